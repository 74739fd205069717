"""The one outcome of a session: which events count, over what time, and how much is left to decide."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np

from ctreview.core.event_types import SEIZURE, event_type_named, in_order
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.review.model.marks import Mark, listed_marks
from ctreview.review.model.tracks import Layer, Layers
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.rules import Reference

# What an outcome rests on
REVIEWED = "reviewed"
UNFINISHED = "unfinished review"
ORIGINAL = "original"
DETECTED = "detected"

NOTHING_SCORED = (
    "None of its time is scored: no list that was read covers it, and nothing in its review is decided."
)

_SLIVER_S = 0.05  # lengths that are worked out from a stored rate are not exact


class OpenCases(NamedTuple):
    spans: Intervals
    undecided: int
    total: int  # of all cases, with the decided ones


@dataclass(frozen=True, eq=False)
class Outcome:
    """A session's events of one type, and the time in which they were scored.

    Its parts are worked out when they are asked for, so that the window can make one at every edit.
    """

    source: str  # REVIEWED, ORIGINAL or DETECTED
    duration_s: float
    gaps: Intervals
    excluded: Intervals
    uncovered: Intervals  # recorded time that no list and no decision covers
    layers: Layers
    find_open_cases: Callable[[], OpenCases] | None = None  # None without a review
    is_accepted_detections: bool = False  # a detector proposed most of the events
    event_type: str = SEIZURE
    found_with: str | None = None  # the type whose cases led to these events, if none were sought of its own
    lists_nothing: bool = False  # its list has no row, and so tells that no seizure of any type came
    other_types: Intervals = field(default_factory=Intervals)  # their time, in which a detection is not false

    @classmethod
    def of_list(
        cls,
        source: str,
        signal: Signal,
        events: Intervals,
        excluded: Intervals,
        uncovered: Intervals,
        event_type: str = SEIZURE,
    ) -> Self:
        """Return the outcome of events that nobody has reviewed."""
        empty = Layer([])
        layers = Layers(Layer(listed_marks({event_type: events}, "expert")), empty, empty, empty)
        return cls(
            source,
            signal.duration_s,
            signal.gaps,
            excluded,
            uncovered.without(excluded),
            layers,
            event_type=event_type,
        )

    @cached_property
    def unscored(self) -> Intervals:
        unscored = Intervals.union(self.gaps, self.excluded, self.uncovered, self.layers.seizures.unsure)
        return unscored.without(past_the_end(self.duration_s))

    @property
    def scored_s(self) -> float:
        return round(self.duration_s - self.unscored.total_s, 6)

    @cached_property
    def marks(self) -> Sequence[Mark]:
        """The events that count: those that are not unsure, and not wholly in unscored time."""
        return [self.layers.seizures.marks[position] for position in np.flatnonzero(self._counts)]

    @cached_property
    def events(self) -> Intervals:
        return self.layers.seizures.intervals.where(self._counts)

    @property
    def left_out(self) -> Intervals:
        """The events that do not count only because their time is not scored."""
        certain = self.layers.seizures.certain
        return certain.where(certain.lie_within(self._hidden))

    @property
    def dismissed(self) -> Intervals:
        """The overlooked cases that were rejected unseen."""
        return Layer([mark for mark in self.layers.rejected if mark.decided_how == "dismissed"]).covered

    @property
    def undecided(self) -> int:
        """How many cases are left; without a review, every event."""
        return self.find_open_cases().undecided if self.find_open_cases else len(self.events)

    @property
    def basis(self) -> str:
        return UNFINISHED if self.source == REVIEWED and self.undecided else self.source

    @property
    def is_detectors_own(self) -> bool:
        """Whether the events came from a detector, so that they can give none a grade."""
        return self.source == DETECTED or self.is_accepted_detections

    @property
    def reference_name(self) -> str:
        return REVIEWED if self.source == REVIEWED else ORIGINAL

    @property
    def reference(self) -> Reference:
        """The events and the scored time, for scoring a detector."""
        return reference_of(self.layers.seizures.certain, self.duration_s, self.unscored, self.other_types)

    def describe_search(self) -> str:
        """Return a sentence if these events were only come upon, or else nothing."""
        if not self.found_with:
            return ""
        return (
            f"The {event_type_named(self.event_type).plural} are those found among the "
            f"{event_type_named(self.found_with).plural} or added singly; there was no search for them."
        )

    def describe_uncovered(self) -> str:
        """Return a sentence on the time that nobody has scored, or nothing if there is none."""
        if not self.uncovered:
            return ""
        return (
            f"{format_duration(self.uncovered.total_s)} of the recording is not scored, since no list that "
            "was taken in and no finished review covers it, or its file has changed. The window takes in "
            "lists as it opens or indexes."
        )

    @cached_property
    def _hidden(self) -> Intervals:
        return Intervals.union(self.unscored, past_the_end(self.duration_s))

    @cached_property
    def _counts(self) -> np.ndarray:
        return ~self.layers.seizures.intervals.lie_within(self._hidden)


def review_outcome(
    review: StoredReview,
    signal: Signal | None = None,
    find_open_cases: Callable[[], OpenCases] | None = None,
    *,
    excluded: Intervals = NO_INTERVALS,
    outdated: Intervals = NO_INTERVALS,
    changed: Intervals | None = None,
) -> Outcome:
    """Return the outcome of the type of event that a review is seen from.

    Args:
        review: As it stands. Later edits do not reach the outcome.
        signal: The recording as it is now. Without it, it is taken to be as the review knows it.
        find_open_cases: Without it, the cases that are left are as the window last noted them.
        excluded: Spans to leave out besides the review's own.
        outdated: Time that has got a list since the review found none for it.
        changed: The time of files whose samples are not those reviewed; without it, as last noted.
    """
    own_layers = review.layers
    tracks = review.history.tracks.as_labelled
    event_type = review.event_type
    if own_layers.seizures and not tracks.layers(event_type).seizures:  # all are labelled as something else
        event_type = next(iter(tracks.event_types), event_type)
    coverage = review.type_coverage
    duration_s = signal.duration_s if signal else review.duration_s
    gaps = signal.gaps if signal else review.gaps
    excluded = Intervals.union(review.excluded, excluded)
    absent = Intervals.union(gaps, excluded, past_the_end(duration_s))
    open_cases = cache(find_open_cases or (lambda: _noted_open_cases(review, own_layers, absent)))
    uncovered = uncovered_by_lists(review, duration_s, absent, outdated)
    if uncovered:
        has_detector = review.settings.parameters is not None
        initial = coverage.initial.without(outdated)
        decided = replace(coverage, initial=initial).decided(
            own_layers.decided, open_cases().spans, has_detector
        )
        uncovered = _without_slivers(uncovered.without(decided))
    if changed := review.settings.recording.changed_s if changed is None else changed:
        uncovered = Intervals.union(uncovered, changed.without(absent))
    return Outcome(
        REVIEWED,
        duration_s,
        gaps,
        excluded,
        uncovered,
        tracks.layers(event_type),
        open_cases,
        review.reviewed_is_detector,
        event_type,
        lists_nothing=review.lists_nothing,
        other_types=tracks.time_of_other_types(event_type),
    )


def outcomes_by_type(
    review: StoredReview, outcome_of: Callable[[StoredReview], Outcome] = review_outcome
) -> dict[str, Outcome]:
    """Return the outcome of each type of which a review says anything, and of one at least.

    A type that was never sought, but has events, counts over the time of the first type that was.
    """
    tracks = review.history.tracks
    sought = review.sought_types or tracks.event_types or [SEIZURE]
    own = [outcome_of(review.of_type(name)) for name in sought]
    outcomes = {each.event_type: each for each in own if each.scored_s} or {own[0].event_type: own[0]}
    first = next(iter(outcomes.values()))
    for name in set(tracks.as_labelled.event_types) - set(outcomes):
        layers = tracks.as_labelled.layers(name)
        outcomes[name] = replace(
            first,
            layers=layers,
            event_type=name,
            found_with=first.event_type,
            other_types=tracks.time_of_other_types(name),
        )
    return {name: outcomes[name] for name in in_order(outcomes)}


def total_cases(outcomes: Iterable[Outcome]) -> tuple[int, int]:
    """Return how many cases of all types are undecided, and how many there are."""
    finders = {each.find_open_cases for each in outcomes if each.find_open_cases}
    cases = [find() for find in finders]
    return sum(each.undecided for each in cases), sum(each.total for each in cases)


def uncovered_by_lists(
    review: StoredReview, duration_s: float, absent: Intervals, outdated: Intervals = NO_INTERVALS
) -> Intervals:
    """Return the time, other than the `absent`, of which the review's Expert layer says nothing."""
    coverage = review.type_coverage
    covered = Intervals.union(coverage.listed, coverage.taken_as_free.without(outdated), absent)
    return _without_slivers(Intervals([0], [duration_s]).without(covered))


def reference_of(
    events: Intervals, duration_s: float, unscored: Intervals, other_types: Intervals
) -> Reference:
    """Return the events to score against. Those past the end of a recording that was cut are not scored."""
    if events and events.offsets_s[-1] > duration_s:
        unscored = Intervals.union(unscored, past_the_end(duration_s))
    return Reference(events, duration_s, unscored, other_types)


def past_the_end(duration_s: float) -> Intervals:
    return Intervals([duration_s], [MAX_TIME_S])


def absent_from(signal: Signal, changed: Intervals = NO_INTERVALS) -> Intervals:
    """Return the time in which a case cannot be looked at, also in files whose samples have `changed`."""
    return Intervals.union(signal.gaps, changed, past_the_end(signal.duration_s))


def _without_slivers(spans: Intervals) -> Intervals:
    return spans.where(spans.durations_s > _SLIVER_S)


def _noted_open_cases(review: StoredReview, layers: Layers, absent: Intervals) -> OpenCases:
    """Return the unreviewed marks. If the window noted more cases, they may lie anywhere."""
    unreviewed = layers.seizures.intervals.without(layers.seizures.decided)
    unreviewed = unreviewed.where(~unreviewed.lie_within(absent))
    noted = review.settings.progress
    if noted and noted.cases and noted.cases - noted.decided > len(unreviewed):
        return OpenCases(review.coverage.shown, noted.cases - noted.decided, noted.cases)
    return OpenCases(unreviewed, len(unreviewed), len(layers.seizures) + len(layers.rejected))
