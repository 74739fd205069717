"""Which intervals of a layer belong to which case."""

from functools import cached_property

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals


class Members:
    """The intervals of one layer, grouped by the case that holds them."""

    def __init__(self, layer: Intervals, spans: Intervals) -> None:
        self.layer = layer
        self.cases = spans.onsets_us.searchsorted(layer.onsets_us, side="right") - 1  # of each interval
        self.counts = np.bincount(self.cases, minlength=len(spans))
        self.firsts = np.cumsum(self.counts) - self.counts

    def positions(self, case: int) -> slice:
        return slice(self.firsts[case], self.firsts[case] + self.counts[case])

    def of(self, case: int) -> Intervals:
        part = self.positions(case)
        return Intervals.from_us(self.layer.onsets_us[part], self.layer.offsets_us[part])

    def first(self, values: np.ndarray) -> Floats:
        """Return the value of each case's first interval; NaN where it has none."""
        return np.where(self.counts > 0, np.append(values, np.nan)[self.firsts], np.nan)

    def totals(self, values: np.ndarray) -> Floats:
        """Return the sum of the values of each case's intervals."""
        return np.bincount(self.cases, values, len(self.counts)).astype(np.float64, copy=False)

    @cached_property
    def edges_us(self) -> Floats:
        """The first onset and the last offset in each case."""
        last = np.append(self.layer.offsets_us, np.nan)[self.firsts + self.counts - 1]
        return np.array([self.first(self.layer.onsets_us), np.where(self.counts > 0, last, np.nan)])
