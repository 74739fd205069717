"""The events that some level would detect, so that a new level costs no more than a comparison."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Flags, Floats
from ctreview.core.intervals import Intervals

SUGGESTION_SHARE = 0.8  # of the level: what reaches this is suggested to a reviewer
_ROUNDING_S = 1e-6


class Candidates(NamedTuple):
    """Sorted and disjoint intervals, each with the highest level at which it is detected."""

    onsets_s: Floats
    offsets_s: Floats
    strengths: Floats

    def at(self, level: float, min_duration_s: float = 0) -> tuple[Intervals, Intervals]:
        """Return those that reach the level: the ones that last long enough, and the briefer ones."""
        strong = self.strengths >= level
        onsets_s = self.onsets_s[strong]
        offsets_s = self.offsets_s[strong]
        lasting = offsets_s - onsets_s > min_duration_s - _ROUNDING_S
        return (
            Intervals.unchecked(onsets_s[lasting], offsets_s[lasting]),
            Intervals.unchecked(onsets_s[~lasting], offsets_s[~lasting]),
        )

    def where(self, kept: Flags) -> "Candidates":
        return Candidates(*(values[kept] for values in self))

    def are_outdone_by(self, other: "Candidates") -> Flags:
        """Return which of these overlap just one of the others, and that one is at least as strong."""
        firsts = other.offsets_s.searchsorted(self.onsets_s, side="right")
        stops = other.onsets_s.searchsorted(self.offsets_s)
        outdone: Flags = (stops == firsts + 1) & (np.append(other.strengths, 0)[firsts] >= self.strengths)
        return outdone

    def merged_with(self, other: "Candidates") -> "Candidates":
        """Return both sets as one. Those that overlap are joined, and take the higher strength."""
        onsets_s, offsets_s, strengths = map(np.concatenate, zip(self, other, strict=True))
        if not len(onsets_s):
            return self
        order = np.argsort(onsets_s)
        onsets_s = onsets_s[order]
        reached_s = np.maximum.accumulate(offsets_s[order])
        firsts = np.flatnonzero(np.append(True, onsets_s[1:] > reached_s[:-1]))
        return Candidates(
            onsets_s[firsts],
            np.maximum.reduceat(reached_s, firsts),
            np.maximum.reduceat(strengths[order], firsts),
        )
