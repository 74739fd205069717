"""Which time a review's lists and decisions cover. Whatever they do not cover is unscored."""

from dataclasses import dataclass, field

import numpy as np

from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.scoring.events import overlaps_any


@dataclass(frozen=True)
class Coverage:
    """Each span is a file, or what a file gained between two openings."""

    listed: Intervals = field(default_factory=Intervals)  # the review has the rows of a list for it
    unlisted: Intervals = field(default_factory=Intervals)  # it had no list when it was last opened
    initial: Intervals = field(default_factory=Intervals)  # unlisted, and there before the first decision
    shown: Intervals = field(default_factory=Intervals)  # its cases have been put to the reviewer
    unlisted_is_free: bool | None = None  # whether no list means no seizures; None until that is answered

    @property
    def taken_as_free(self) -> Intervals:
        """The unlisted time that counts as free of seizures, because the other files have lists."""
        if not self.listed or self.unlisted_is_free is False:
            return NO_INTERVALS
        return self.unlisted if self.unlisted_is_free else self.initial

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
