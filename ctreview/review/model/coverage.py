"""Which time a review's lists and decisions cover. Whatever they do not cover is unscored."""

from dataclasses import dataclass, field, replace

import numpy as np

from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.scoring.events import overlaps_any


@dataclass(frozen=True)
class Coverage:
    """The spans that a review's lists and decisions cover.

    Each span is a file, or what a file gained between two openings.
    """

    listed: Intervals = field(default_factory=Intervals)  # the review has the rows of a list for it
    unlisted: Intervals = field(default_factory=Intervals)  # it had no list when it was last opened
    initial: Intervals = field(default_factory=Intervals)  # unlisted, and there before the first decision
    shown: Intervals = field(default_factory=Intervals)  # its cases have been put to the reviewer
    said_free: Intervals = field(
        default_factory=Intervals
    )  # unlisted, and free of seizures on the reviewer's word
    unlisted_is_unscored: bool = False  # the reviewer said so, which holds for later files too

    @property
    def unanswered(self) -> Intervals:
        """The unlisted time, among files that have lists, of which the reviewer has said nothing."""
        if not self.listed or self.unlisted_is_unscored:
            return NO_INTERVALS
        return self.unlisted.without(self.said_free)

    @property
    def presumed_free(self) -> Intervals:
        """The unanswered time that counts as free of seizures, as it does without a review."""
        return self.initial.without(self.said_free) if self.unanswered else NO_INTERVALS

    @property
    def taken_as_free(self) -> Intervals:
        return Intervals.union(self.said_free, self.presumed_free)

    def answered(self, spans: Intervals, *, free_of_seizures: bool) -> "Coverage":
        """Return the coverage with an answer. "No seizures" holds only for the spans asked about."""
        if not free_of_seizures:
            return replace(self, unlisted_is_unscored=True)
        return replace(
            self, said_free=Intervals.union(self.said_free, spans.where(spans.lie_within(self.unlisted)))
        )

    def decided(self, decisions: Intervals, open_cases: Intervals, has_detector: bool) -> Intervals:
        """Return the time that the reviewer's own work covers.

        A review with no list counts from its first decision on, as an unfinished one. Any other span counts
        once none of its cases is left.
        """
        if not (self.listed or decisions) and open_cases:
            return NO_INTERVALS
        initial = NO_INTERVALS if self.listed else self.initial
        later = self.shown.without(Intervals.union(self.listed, initial))
        is_open = overlaps_any(later, open_cases)
        # A span with no case waits for the earlier ones, or quiet hours would count before busy ones.
        is_reached = has_detector & (np.cumsum(is_open) == 0)
        return Intervals.union(initial, later.where(~is_open & (is_reached | overlaps_any(later, decisions))))
