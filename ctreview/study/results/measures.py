"""What each seizure is like: its frequency, its size and its spikes."""

from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import US_PER_S, Intervals, as_intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import CHUNK_SAMPLES, Signal, require_signal
from ctreview.study.results import kernels

if TYPE_CHECKING:
    import pandas as pd

SHAPE_COLUMNS = ("peak_hz", "amplitude_mv", "start_hz", "end_hz", "spike_count")
_WORKING_RATE_HZ = 100  # the least that a faster recording is averaged down to
_REPORT_EVERY = 256
_LONGEST_UNSEEN_US = US_PER_S  # a longer pause in the scoring could hide a seizure


def measure(signal: Signal, intervals: Intervals) -> "pd.DataFrame":
    """Measure each seizure. docs/results.md defines the measures.

    Args:
        signal: The recording.
        intervals: The seizures, from a list, a detection or a review; or (onset, offset) pairs.

    Returns:
        A row for each seizure, with `onset_s`, `offset_s`, `duration_s`, `peak_hz`, `amplitude_mv`,
        `start_hz`, `end_hz`, `spike_count`, `since_previous_s` and `onset_clock`. What cannot be known,
        such as the frequency of less than two cycles, is missing.

    Example:
        >>> list(ct.measure(signal, [(10, 16)])["duration_s"])
        [6.0]
    """
    require_signal(signal)
    seizures = as_intervals("intervals", intervals)
    frame = seizures.to_frame()
    frame[list(SHAPE_COLUMNS)] = measure_shapes(signal, seizures)
    frame["since_previous_s"] = since_previous_s(seizures, signal.gaps)
    frame["onset_clock"] = on_the_clock(seizures, signal.start)
    return frame


def measure_shapes(signal: Signal, seizures: Intervals) -> Floats:
    """Return a row for each seizure, with a column for each of `SHAPE_COLUMNS`."""
    block = max(1, int(signal.rate_hz // _WORKING_RATE_HZ))
    piece = CHUNK_SAMPLES // block * block
    edges = np.rint(np.column_stack((seizures.onsets_s, seizures.offsets_s)) * signal.rate_hz)
    shapes = np.full((len(seizures), len(SHAPE_COLUMNS)), np.nan)
    for position, (start, stop) in enumerate(edges.clip(0, signal.length).astype(np.int64).tolist()):
        if position % _REPORT_EVERY == 0:
            report_progress("Measuring the seizures", position / len(seizures))
        summary = np.empty((3, (stop - start) // block), dtype=np.float32)
        for first in range(start, stop, piece):
            samples = signal.stretch(first, min(first + piece, stop))
            kernels.summarise_blocks(samples, block, summary, (first - start) // block)
        kernels.measure_seizure(summary, signal.rate_hz / block, shapes[position])
    return shapes


def since_previous_s(seizures: Intervals, unscored: Intervals) -> Floats:
    """Return the time since the offset before; NaN for the first, and across unscored time."""
    pauses = Intervals.from_us(seizures.offsets_us[:-1], seizures.onsets_us[1:])
    was_seen = pauses.time_covered_us(unscored) <= _LONGEST_UNSEEN_US
    return np.append(np.nan, np.where(was_seen, pauses.durations_s, np.nan))[: len(seizures)]


def on_the_clock(seizures: Intervals, start: datetime | None) -> np.ndarray:
    """Return the date and time of each onset, as the recording's own clock showed it."""
    first = np.datetime64(start.replace(tzinfo=None) if start else "NaT", "us")
    return first + seizures.onsets_us.astype("timedelta64[us]")
