"""Samples stored in chunks that each have a time stamp, which counts for more than the nominal rate."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.formats.recordings.parts.timing import place_runs
from ctreview.formats.recordings.recording import Timing

_NOMINAL_ERROR = 0.1  # old systems cut the interval to whole microseconds, which is worth some 3%
_FEWEST_STEPS = 3


class ChunkTimes:
    """The times of a channel's chunks. `jitter_s` is how far a stamp may wander with no sample lost."""

    def __init__(self, starts_s: Floats, lengths: NDArray[np.int64], jitter_s: float) -> None:
        self._starts_s, self.lengths, self._jitter_s = starts_s, lengths, jitter_s

    def rate_hz(self, nominal_hz: float) -> float:
        """Return the rate that the stamps give. The nominal one stands where it misplaces no sample."""
        with np.errstate(all="ignore"):
            steps_s, counts = np.diff(self._starts_s), self.lengths[:-1]
            intervals_s = steps_s / counts
            likely_s = intervals_s[np.abs(intervals_s * nominal_hz - 1) < _NOMINAL_ERROR]
        if len(likely_s) < _FEWEST_STEPS:
            return nominal_hz
        usual_s = np.quantile(likely_s, 0.5, method="lower")
        tolerance_s = max(self._jitter_s, usual_s / 2)
        unbroken = np.abs(steps_s - counts * usual_s) <= tolerance_s
        count, span_s = int(counts[unbroken].sum()), float(steps_s[unbroken].sum())
        if unbroken.sum() < _FEWEST_STEPS or span_s <= 0 or abs(span_s - count / nominal_hz) <= tolerance_s:
            return nominal_hz
        return float(f"{count / span_s:.12g}")

    def timing(self, path: Path, rate_hz: float) -> Timing:
        stored_s = (np.cumsum(self.lengths) - self.lengths) / rate_hz
        with np.errstate(all="ignore"):
            late_s = self._starts_s - self._starts_s[0] - stored_s
            slips_s = np.diff(late_s)
        overlaps_s = np.maximum(self.lengths[:-1] / rate_hz / 2, 2 * self._jitter_s)
        if len(early := np.flatnonzero(~(slips_s >= -overlaps_s))):
            raise InputError(
                f"{path.name}: its time runs backwards, {stored_s[early[0] + 1]:.3f} s into its samples. "
                "Export each stretch as a file of its own."
            )
        # A chunk that is late follows a pause only if all those after it are as late.
        paused_s = np.maximum(np.minimum.accumulate(late_s[::-1])[::-1], 0)
        firsts = np.append(0, np.flatnonzero(slips_s > self._jitter_s) + 1)
        lengths = np.add.reduceat(self.lengths, firsts)
        return Timing(rate_hz, place_runs(path, (stored_s + paused_s)[firsts], lengths, rate_hz))
