"""What the results need of one recording: its seizures, measured, and what they rest on."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.detection.detectors import detect, parameters_from_json
from ctreview.detection.parameter_set import ParameterSet
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.cases.cases import Proposals
from ctreview.review.cases.findings import find
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.model.marks import DEFAULT_LABEL
from ctreview.review.model.tracks import Layer
from ctreview.review.references import choose_reference, past_the_end, spans_not_taken_in
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.loader import Loaded, load
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.measures import SHAPE_COLUMNS, measure_shapes

REVIEWED, UNFINISHED, ORIGINAL, DETECTED = "reviewed", "unfinished review", "original", "detected"
_NO_SEIZURES = "Review it, give it a list under the same name, or count detections (--against detected)."
_NOTHING_TO_COUNT = f"It has no review and no annotations. {_NO_SEIZURES}"
_INTERVAL_FIELDS = ("seizures", "unscored", "dismissed", "left_out")


class Verdict(NamedTuple):
    """What the review says of one seizure, in the words of its export."""

    label: str
    status: str
    decided_how: str


@dataclass(frozen=True, eq=False)
class Measured:
    """A seizure that lies wholly in unscored time is not among the `seizures`."""

    channel: str | None
    duration_s: float
    start: datetime | None
    basis: str
    undecided: int  # cases; without a review, every seizure
    seizures: Intervals
    unscored: Intervals
    shapes: Floats
    verdicts: list[Verdict]
    warnings: list[str]
    dismissed: Intervals = field(default_factory=Intervals)  # overlooked cases that were rejected unseen
    left_out: Intervals = field(default_factory=Intervals)  # events that lie wholly in unscored time


class _Chosen(NamedTuple):
    basis: str
    seizures: Intervals
    unscored: Intervals
    verdicts: list[Verdict]
    undecided: int | None = None  # None without a review
    dismissed: Intervals = NO_INTERVALS


@dataclass(frozen=True)
class ResultsPlan:
    """With a `detector`, its seizures count. A recording with no review keeps its original ones."""

    reviewed: bool = True
    detector: ParameterSet | None = None
    signal_flags: dict[str, Any] = field(default_factory=dict)
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)

    def study(self, job: Job, warnings: list[str]) -> Measured:
        if not (self.detector or job.review or job.source.find_annotations()):  # spares the long reading
            raise InputError(_NOTHING_TO_COUNT)
        loaded = load(job.source)
        signal = loaded.signal
        if not (self.detector or job.review) and loaded.is_timeline_without_lists():
            raise InputError(_NOTHING_TO_COUNT)
        if self.detector:
            chosen = _detected(loaded, job.review, self.detector)
        elif self.reviewed and job.review:
            chosen = _reviewed(loaded, job.review)
        else:
            chosen = _original(loaded, job.review)
        is_scored = ~chosen.seizures.lie_within(Intervals.union(chosen.unscored, past_the_end(signal)))
        seizures = chosen.seizures.where(is_scored)
        return Measured(
            signal.channel,
            signal.duration_s,
            signal.start,
            chosen.basis,
            len(seizures) if chosen.undecided is None else chosen.undecided,
            seizures,
            chosen.unscored.before(signal.duration_s),
            measure_shapes(signal, seizures),
            _shared([verdict for verdict, kept in zip(chosen.verdicts, is_scored, strict=True) if kept]),
            warnings,
            chosen.dismissed,
            chosen.seizures.where(~is_scored),
        )

    def outcome_to_json(self, outcome: Measured) -> dict[str, Any]:
        return vars(outcome) | {
            "start": outcome.start and outcome.start.isoformat(),
            **{
                name: [spans.onsets_s.tolist(), spans.offsets_s.tolist()]
                for name, spans in vars(outcome).items()
                if name in _INTERVAL_FIELDS
            },
            "shapes": outcome.shapes.tolist(),
        }

    def outcome_from_json(self, stored: dict[str, Any]) -> Measured:
        converted: dict[str, Any] = {
            "start": stored["start"] and datetime.fromisoformat(stored["start"]),
            **{name: Intervals(*stored[name]) for name in _INTERVAL_FIELDS},
            "shapes": np.array(stored["shapes"], dtype=np.float64).reshape(-1, len(SHAPE_COLUMNS)),
            "verdicts": _shared([Verdict(*verdict) for verdict in stored["verdicts"]]),
        }
        return Measured(**stored | converted)


def _shared(verdicts: list[Verdict]) -> list[Verdict]:
    """Equal ones become one object, since a study may have millions."""
    distinct = {verdict: verdict for verdict in verdicts}
    return [distinct[verdict] for verdict in verdicts]


def _original(loaded: Loaded, review: StoredReview | None) -> _Chosen:
    named = choose_reference(loaded, review, reviewed=False)
    seizures = named.reference.uncut
    labels = seizures.labels or [""] * len(seizures)
    verdicts = [Verdict(label or DEFAULT_LABEL, "unreviewed", "") for label in labels]
    basis = DETECTED if named.is_detectors_own else ORIGINAL
    return _Chosen(basis, seizures, named.reference.excluded, verdicts)


def _detected(loaded: Loaded, review: StoredReview | None, detector: ParameterSet) -> _Chosen:
    signal, exclusions = loaded.signal, loaded.exclusions()
    detection = detect(signal, detector.for_signal(signal))
    for caution in detection.cautions:
        warn(caution)
    listed = spans_not_taken_in(exclusions, review)
    unscored = Intervals.union(signal.gaps, listed, review.excluded if review else NO_INTERVALS)
    verdicts = [Verdict(DEFAULT_LABEL, "unreviewed", "")] * len(detection.seizures)
    return _Chosen(DETECTED, detection.seizures, unscored, verdicts)


def _reviewed(loaded: Loaded, review: StoredReview) -> _Chosen:
    unscored = choose_reference(loaded, review, reviewed=True).reference.excluded
    if (grown_s := loaded.signal.duration_s - review.duration_s) > 1:
        warn(f"It has grown by {format_duration(grown_s)} since it was reviewed. That part is not scored.")
        unscored = Intervals.union(unscored, Intervals([review.duration_s], [MAX_TIME_S]))
    undecided = _undecided_cases(loaded.signal, review)
    if undecided and not (review.expert or review.history.has_edits):
        raise InputError(f"It has no annotations, and nothing in its review is decided. {_NO_SEIZURES}")
    marks = [mark for mark in review.history.layers.seizures if mark.status != "unsure"]
    verdicts = [Verdict(mark.label, mark.status, mark.decided_how) for mark in marks]
    dismissed = Layer([mark for mark in review.history.layers.rejected if mark.decided_how == "dismissed"])
    basis = UNFINISHED if undecided else REVIEWED
    return _Chosen(basis, review.certain, unscored, verdicts, undecided, dismissed.covered)


def _undecided_cases(signal: Signal, review: StoredReview) -> int:
    """As the window counts them, without its suggestions. A script's review has no detector."""
    layers = review.history.layers
    if review.settings.parameters is None:
        is_open = np.array([mark.status == "unreviewed" for mark in layers.seizures], dtype=bool)
        hidden = Intervals.union(review.excluded, past_the_end(signal))
        return int((is_open & ~layers.seizures.intervals.lie_within(hidden)).sum())
    settings, expert = review.settings, review.expert
    findings = find(signal, parameters_from_json(review.settings.parameters), expert, preview=True)
    proposals = Proposals(expert, findings, list(settings.raters.values()), settings.tolerance_s)
    cases = proposals.cases(layers.seizures.intervals)
    return int(Verdicts(cases, layers, past_the_end(signal)).to_do.sum())
