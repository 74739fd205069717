"""The classification, as walks along two sorted lists of whole microseconds.

An interval's *strength* is the largest overlap ratio it reaches: infinite when it lies within a
reference interval or holds one. It is TP, or TN, exactly when its strength exceeds rho.
"""

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.jit import kernel

HOLDS_A_SEIZURE = -1.0  # the strength of a gap that no rho makes TN


@kernel
def _strengths(
    onsets: Ints, offsets: Ints, other_onsets: Ints, other_offsets: Ints, by_own_length: np.bool_
) -> Floats:
    strengths = np.zeros(len(onsets))
    first = 0
    for i in range(len(onsets)):
        while first < len(other_onsets) and other_offsets[first] <= onsets[i]:
            first += 1
        k = first
        while k < len(other_onsets) and other_onsets[k] < offsets[i]:
            own, other = offsets[i] - onsets[i], other_offsets[k] - other_onsets[k]
            overlap = min(offsets[i], other_offsets[k]) - max(onsets[i], other_onsets[k])
            ratio = np.inf if overlap == min(own, other) else overlap / (own if by_own_length else other)
            strengths[i] = max(strengths[i], ratio)
            k += 1
    return strengths


@kernel
def gaps_between(onsets: Ints, offsets: Ints, whole: bool, duration: int) -> tuple[Ints, Ints]:
    """Return the intervals between seizures; with `whole`, also those before and after them all."""
    starts, stops, count = np.empty(len(onsets) + 1, np.int64), np.empty(len(onsets) + 1, np.int64), 0
    for i in range(0 if whole else 1, len(onsets) + (1 if whole else 0)):
        starts[count] = offsets[i - 1] if i > 0 else 0
        stops[count] = onsets[i] if i < len(onsets) else duration
        count += stops[count] > starts[count]
    return starts[:count], stops[:count]


@kernel
def classify(
    onsets: Ints, offsets: Ints, expert_onsets: Ints, expert_offsets: Ints, whole: bool, duration: int
) -> tuple[Floats, Floats, int]:
    """Return the strengths of the detections and of their gaps, and the detections' total time."""
    starts, stops = gaps_between(onsets, offsets, whole, duration)
    expert_starts, expert_stops = gaps_between(expert_onsets, expert_offsets, whole, duration)
    gap_strengths = _strengths(starts, stops, expert_starts, expert_stops, np.bool_(True))
    k = 0
    for i in range(len(starts)):
        while k < len(expert_onsets) and expert_onsets[k] < starts[i]:
            k += 1
        if k < len(expert_onsets) and expert_offsets[k] <= stops[i]:
            gap_strengths[i] = HOLDS_A_SEIZURE
    total = 0
    for i in range(len(onsets)):
        total += offsets[i] - onsets[i]
    return _strengths(onsets, offsets, expert_onsets, expert_offsets, np.bool_(False)), gap_strengths, total
