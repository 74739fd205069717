"""Residence times: how long the seizure and the non-seizure state last."""

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.intervals import US_PER_S, Intervals

STATES = ("seizure", "non-seizure")
# Five a decade, from a microsecond to past the longest recording. Being fixed, counts can be pooled.
BIN_EDGES_S = 10 ** (np.arange(-30, 51) / 5)


def residence_counts(seizures: Intervals) -> Ints:
    """Count the intervals in each bin, with a row for each of `STATES`."""
    gaps_s = (seizures.onsets_us[1:] - seizures.offsets_us[:-1]) / US_PER_S
    return np.array([np.histogram(times_s, BIN_EDGES_S)[0] for times_s in (seizures.durations_s, gaps_s)])


def density_per_s(counts: Ints) -> Floats:
    return counts / max(1, counts.sum()) / np.diff(BIN_EDGES_S)
