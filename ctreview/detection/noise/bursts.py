"""Seizures and artefacts that last so long that a running level would take them for background."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Flags, Floats

_PART_S = 10

# Lengths, in parts
_BEFORE = 6  # the background that a burst stands out from
_RISE = 2  # a gain seldom doubles this fast, unless it steps
_SHORTEST = 5  # the running level passes over shorter ones by itself
_LONGEST = 30  # what stays loud for longer is a new level

_JUMP_RATIO = 2
_BACK_RATIO = 1.2  # within the wander of the background, for a burst that dies away slowly


def in_long_bursts(log_sizes: Floats, epoch_s: float) -> Flags:
    """Flag the epochs where the size jumps up, and drops or is back within five minutes."""
    inside = np.zeros(len(log_sizes), dtype=bool)
    part_length = max(1, round(_PART_S / epoch_s))
    lead = _BEFORE + _RISE
    if len(log_sizes) < _SHORTEST * part_length:
        return inside
    parts = _medians(sliding_window_view(log_sizes, part_length)[::part_length])
    loudness = sliding_window_view(parts, _SHORTEST).min(axis=1)
    # The quieter of the first seconds stand in for the time before the recording.
    earlier = np.concatenate((np.full(lead, np.percentile(log_sizes[:part_length], 25)), parts))
    backgrounds = _medians(sliding_window_view(earlier, _BEFORE))[: len(loudness)]
    has_dropped = np.zeros(len(parts), dtype=bool)
    after = parts[_SHORTEST + _RISE :]
    has_dropped[_SHORTEST + _RISE :] = after < loudness[: len(after)] - math.log(_JUMP_RATIO)
    for start in np.flatnonzero(loudness > backgrounds + math.log(_JUMP_RATIO)).tolist():
        ends = slice(start, start + _LONGEST + 1)
        is_over = has_dropped[ends] | (parts[ends] < backgrounds[start] + math.log(_BACK_RATIO))
        if is_over.any():
            first = max(0, start - _RISE)
            stop = start + is_over.argmax() + 1
            inside[first * part_length : stop * part_length] = True
    return inside


def _medians(rows: Floats) -> Floats:
    """Return each row's upper median. For short rows, sorting is several times faster than np.median."""
    return np.sort(rows)[:, rows.shape[1] // 2]
