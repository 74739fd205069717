"""What the results need of one recording: its seizures, measured, and what they rest on."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.clock_changes import ClockChange
from ctreview.core.errors import InputError
from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import Intervals
from ctreview.core.start_time import StartTime
from ctreview.detection.parameter_set import ParameterSet
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.opening.outcomes import session_outcomes
from ctreview.review.outcome import NOTHING_SCORED, Outcome
from ctreview.review.states import current_states
from ctreview.sources.hypnograms import listed_states
from ctreview.sources.loader import load
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.hypnogram import Hypnogram
from ctreview.study.results.measures import SHAPE_COLUMNS, measure_shapes
from ctreview.study.results.pooling import with_pooled

_NO_SEIZURES = "Review it, give it a list under the same name, or count detections (--against detected)."
_NOTHING_TO_COUNT = f"It has no review and no annotations. {_NO_SEIZURES}"
_INTERVAL_FIELDS = ("seizures", "unscored", "dismissed", "left_out")


class Verdict(NamedTuple):
    """What the review says of one seizure, in the words of its export."""

    label: str
    status: str
    decided_how: str
    racine: int | None = None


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
    event_type: str = SEIZURE
    search_note: str = ""  # says so if these events were only come upon
    lists_nothing: bool = False
    other_types: "tuple[Measured, ...]" = ()  # the session's further types of event
    clock_changes: tuple[ClockChange, ...] = ()

    @property
    def by_type(self) -> "dict[str, Measured]":
        return {each.event_type: each for each in (self, *self.other_types)}

    @property
    def dated_start(self) -> datetime | None:
        return self.start_time.dated if self.start_time else self.start


@dataclass(frozen=True)
class ResultsPlan:
    """The work of measuring each recording's seizures.

    With a `detector`, its seizures count. A recording with no review keeps its original ones.
    """

    reviewed: bool = True
    detector: ParameterSet | None = None
    signal_flags: dict[str, Any] = field(default_factory=dict)
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    pooled: tuple[str, ...] = ()  # types of event to count as one
    same_animal = False  # another channel's seizures are never counted for this one

    def study(self, job: Job, warnings: list[str]) -> Measured:
        if not (self.detector or job.review or job.source.find_annotations()):  # spares the long reading
            raise InputError(_NOTHING_TO_COUNT)
        loaded = load(job.source)
        signal = loaded.signal
        if not (self.detector or job.review) and loaded.is_timeline_without_lists():
            raise InputError(_NOTHING_TO_COUNT)
        detector = self.detector.for_signal(signal) if self.detector else None
        by_type = session_outcomes(loaded, job.review, reviewed=self.reviewed, detector=detector)
        outcomes = with_pooled(by_type, self.pooled)
        if all(outcome.uncovered and not outcome.scored_s for outcome in outcomes):
            raise InputError(f"{NOTHING_SCORED} {_NO_SEIZURES}")
        tracks = job.review.history.tracks if job.review else None
        states = current_states(tracks, listed_states(job.source, signal))
        hypnogram = Hypnogram.of(states, signal)

        def measured(outcome: Outcome) -> Measured:
            return Measured(
                signal.channel,
                signal.duration_s,
                signal.start_time.moment if signal.start_time else None,
                outcome.basis,
                outcome.undecided,
                outcome.events,
                outcome.unscored,
                measure_shapes(signal, outcome.events),
                _shared(
                    [
                        Verdict(mark.label_or_type, mark.status, mark.decided_how, mark.racine)
                        for mark in outcome.marks
                    ]
                ),
                warnings,
                outcome.dismissed,
                outcome.left_out,
                hypnogram,
                start_time=signal.start_time,
                event_type=outcome.event_type,
                search_note=outcome.describe_search(),
                lists_nothing=outcome.lists_nothing,
                clock_changes=signal.clock_changes,
            )

        first, *others = map(measured, outcomes)
        return replace(first, other_types=tuple(others))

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
            "other_types": list(map(self.outcome_to_json, outcome.other_types)),
        }

    def outcome_from_json(self, stored: dict[str, Any]) -> Measured:
        converted: dict[str, Any] = {
            "start": stored["start"] and datetime.fromisoformat(stored["start"]),
            "start_time": stored["start_time"] and StartTime.from_json(stored["start_time"]),
            **{name: Intervals(*stored[name]) for name in _INTERVAL_FIELDS},
            "shapes": np.array(stored["shapes"], dtype=np.float64).reshape(-1, len(SHAPE_COLUMNS)),
            "hypnogram": Hypnogram.from_json(stored["hypnogram"]),
            "verdicts": _shared([Verdict(*verdict) for verdict in stored["verdicts"]]),
            "other_types": tuple(map(self.outcome_from_json, stored["other_types"])),
            "clock_changes": tuple(ClockChange(*each) for each in stored["clock_changes"]),
        }
        return Measured(**stored | converted)


def _shared(verdicts: list[Verdict]) -> list[Verdict]:
    """Make equal verdicts one object, since a study may have millions."""
    distinct = {verdict: verdict for verdict in verdicts}
    return [distinct[verdict] for verdict in verdicts]
