"""The states of vigilance. A hypnogram is `Intervals` with states as labels and their sources as notes."""

from itertools import pairwise

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.intervals import US_PER_S, Intervals

WAKE = "wake"
NREM = "NREM"
REM = "REM"
STATES = (WAKE, NREM, REM)
SLEEP_STATES = (NREM, REM)
NO_STATE = ""  # of time whose state the reviewer has taken away

# Where a bout came from
LISTED = "listed"
PROPOSED = "proposed"
MANUAL = "manual"

STATE_COLUMNS = ("onset_s", "offset_s", "state", "source")  # of a hypnogram that ctreview writes


def time_in(hypnogram: Intervals, *states: str) -> Intervals:
    """Return the bouts that are in any of these states, without their labels."""
    return hypnogram.where(np.array([label in states for label in hypnogram.labels], dtype=bool))


def bouts_at(hypnogram: Intervals, times_us: Ints) -> Ints:
    """Return the position of the bout at each time, and -1 where there is none."""
    positions = hypnogram.onsets_us.searchsorted(times_us, side="right") - 1
    offsets_us = np.append(hypnogram.offsets_us, 0)
    return np.where(times_us < offsets_us[positions], positions, -1)


def overlay(below: Intervals, above: Intervals) -> Intervals:
    """Return one hypnogram laid over another. Where the upper one says `NO_STATE`, there is none."""
    edges_us = np.unique(np.r_[below.onsets_us, below.offsets_us, above.onsets_us, above.offsets_us])
    lower = bouts_at(below, edges_us[:-1]).tolist()
    upper = bouts_at(above, edges_us[:-1]).tolist()
    onsets_us: list[int] = []
    offsets_us: list[int] = []
    kinds: list[tuple[str, str]] = []
    for (onset_us, offset_us), low, high in zip(pairwise(edges_us.tolist()), lower, upper, strict=True):
        shown, position = (above, high) if high >= 0 else (below, low)
        if position < 0 or shown.labels[position] == NO_STATE:
            continue
        kind = (shown.labels[position], shown.notes[position])
        if kinds and kinds[-1] == kind and offsets_us[-1] == onset_us:
            offsets_us[-1] = offset_us
        else:
            onsets_us.append(onset_us)
            offsets_us.append(offset_us)
            kinds.append(kind)
    return Intervals(
        np.divide(onsets_us, US_PER_S),
        np.divide(offsets_us, US_PER_S),
        labels=[state for state, _ in kinds],
        notes=[source for _, source in kinds],
    )


def without(hypnogram: Intervals, spans: Intervals) -> Intervals:
    """Return the hypnogram with no state in these spans."""
    blanks = [NO_STATE] * len(spans)
    return overlay(hypnogram, Intervals(spans.onsets_s, spans.offsets_s, labels=blanks, notes=blanks))
