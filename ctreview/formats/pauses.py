"""True time, which runs on through a pause, and MNE's time, which counts only the stored samples."""

from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.intervals import NO_INTERVALS, US_PER_S, Intervals, to_us

# MNE joins the stretches of these end to end. It fills the pauses of Neuralynx, and so keeps true time.
_JOINED_BY_MNE = (".edf", ".bdf", ".rec", ".vhdr", ".vmrk", ".eeg")


def pauses_unseen_by_mne(recording: Path | None, gaps: Intervals) -> Intervals:
    """Return the gaps for which the file stores nothing.

    If it cannot be opened, all its gaps are taken for such.
    """
    if not gaps or recording is None or recording.suffix.lower() not in _JOINED_BY_MNE:
        return NO_INTERVALS
    from ctreview.formats.recordings import open_recording

    with suppress(InputError, OSError, IndexError), collect_warnings():
        rate_hz, runs = open_recording(recording).timing(0)
        edges = np.array([(a.position + a.length, b.position) for a, b in pairwise(runs)]).reshape(-1, 2)
        if rate_hz:
            return Intervals(*(edges / rate_hz).T)
    return gaps


def to_stored_us(times_us: Ints, pauses: Intervals) -> Ints:
    return times_us - pauses.time_before_us(times_us)


def to_true_s(stored_s: Floats, pauses: Intervals, *, are_ends: bool) -> Floats:
    """Convert stored times to true ones. At a join, an onset goes after the pause and an end before it."""
    joins_us = to_stored_us(pauses.onsets_us, pauses)
    passed = joins_us.searchsorted(to_us(np.nan_to_num(stored_s)), side="left" if are_ends else "right")
    return stored_s + np.append(0, np.cumsum(pauses.offsets_us - pauses.onsets_us))[passed] / US_PER_S
