"""What the results need of one recording: its seizures, measured, and what they rest on."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.intervals import Intervals
from ctreview.core.start_time import StartTime
from ctreview.detection.parameter_set import ParameterSet
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.opening.outcomes import session_outcome
from ctreview.review.outcome import NOTHING_SCORED
from ctreview.review.states import current_states
from ctreview.sources.hypnograms import listed_states
from ctreview.sources.loader import load
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.hypnogram import Hypnogram
from ctreview.study.results.measures import SHAPE_COLUMNS, measure_shapes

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
    start: datetime | None  # its date means nothing unless `start_time` has one
    basis: str
    undecided: int  # cases; without a review, every seizure
    seizures: Intervals
    unscored: Intervals
    shapes: Floats
    verdicts: list[Verdict]
    warnings: list[str]
    dismissed: Intervals = field(default_factory=Intervals)  # overlooked cases that were rejected unseen
    left_out: Intervals = field(default_factory=Intervals)  # events that lie wholly in unscored time
    hypnogram: Hypnogram = field(default_factory=Hypnogram)
    start_time: StartTime | None = None  # where `start` is from, and its zone

    @property
    def dated_start(self) -> datetime | None:
        return self.start_time.dated if self.start_time else self.start


@dataclass(frozen=True)
class ResultsPlan:
    """With a `detector`, its seizures count. A recording with no review keeps its original ones."""

    reviewed: bool = True
    detector: ParameterSet | None = None
    signal_flags: dict[str, Any] = field(default_factory=dict)
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    same_animal = False  # another channel's seizures are never counted for this one

    def study(self, job: Job, warnings: list[str]) -> Measured:
        if not (self.detector or job.review or job.source.find_annotations()):  # spares the long reading
            raise InputError(_NOTHING_TO_COUNT)
        loaded = load(job.source)
        signal = loaded.signal
        if not (self.detector or job.review) and loaded.is_timeline_without_lists():
            raise InputError(_NOTHING_TO_COUNT)
        detector = self.detector.for_signal(signal) if self.detector else None
        outcome = session_outcome(loaded, job.review, reviewed=self.reviewed, detector=detector)
        if outcome.uncovered and not outcome.scored_s:
            raise InputError(f"{NOTHING_SCORED} {_NO_SEIZURES}")
        tracks = job.review.history.tracks if job.review else None
        states = current_states(tracks, listed_states(job.source, signal))
        return Measured(
            signal.channel,
            signal.duration_s,
            signal.start_time.moment if signal.start_time else None,
            outcome.basis,
            outcome.undecided,
            outcome.events,
            outcome.unscored,
            measure_shapes(signal, outcome.events),
            _shared([Verdict(mark.label, mark.status, mark.decided_how) for mark in outcome.marks]),
            warnings,
            outcome.dismissed,
            outcome.left_out,
            Hypnogram.of(states, signal),
            start_time=signal.start_time,
        )

    def outcome_to_json(self, outcome: Measured) -> dict[str, Any]:
        return vars(outcome) | {
            "start": outcome.start and outcome.start.isoformat(),
            "start_time": outcome.start_time and outcome.start_time.to_json(),
            **{
                name: [spans.onsets_s.tolist(), spans.offsets_s.tolist()]
                for name, spans in vars(outcome).items()
                if name in _INTERVAL_FIELDS
            },
            "shapes": outcome.shapes.tolist(),
            "hypnogram": outcome.hypnogram.to_json(),
        }

    def outcome_from_json(self, stored: dict[str, Any]) -> Measured:
        converted: dict[str, Any] = {
            "start": stored["start"] and datetime.fromisoformat(stored["start"]),
            "start_time": stored["start_time"] and StartTime.from_json(stored["start_time"]),
            **{name: Intervals(*stored[name]) for name in _INTERVAL_FIELDS},
            "shapes": np.array(stored["shapes"], dtype=np.float64).reshape(-1, len(SHAPE_COLUMNS)),
            "hypnogram": Hypnogram.from_json(stored["hypnogram"]),
            "verdicts": _shared([Verdict(*verdict) for verdict in stored["verdicts"]]),
        }
        return Measured(**stored | converted)


def _shared(verdicts: list[Verdict]) -> list[Verdict]:
    """Make equal verdicts one object, since a study may have millions."""
    distinct = {verdict: verdict for verdict in verdicts}
    return [distinct[verdict] for verdict in verdicts]
