"""From the times that a file gives to a rate and runs of evenly spaced samples."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Run, Timing

_LANDMARK_ROWS = 64  # evenness is checked on one time in so many


def place_runs(path: Path, starts_s: ArrayLike, lengths: ArrayLike, rate_hz: float) -> list[Run]:
    """Return runs from the start time and length of each stored stretch. Stretches that touch are joined."""
    counts = np.asarray(lengths, dtype=np.int64)
    times_s, counts = np.asarray(starts_s, dtype=np.float64)[counts > 0], counts[counts > 0]
    if not len(counts):
        return []
    with np.errstate(all="ignore"):
        positions = (times_s - times_s[0]) * rate_hz
    limits.check_limit(path, np.abs(positions).max(), limits.MAX_SAMPLES, "samples, counting its gaps")
    stored = np.cumsum(counts) - counts
    runs: list[Run] = []
    first, missing = 0, 0
    for i, late in enumerate((positions - stored).tolist()):
        # A start time rounded by up to a sample is neither a gap nor an overlap.
        if late - missing < -1.5:
            raise InputError(
                f"{path.name}: its time runs backwards, to {times_s[i]:.10g} s, at sample {stored[i] + 1:,}. "
                "Export each stretch as a file of its own."
            )
        if late - missing > 0.75:
            runs.append(Run(first + missing, int(stored[i]) - first))
            first, missing = int(stored[i]), round(late)
    return [*runs, Run(first + missing, int(counts.sum()) - first)]


def counter_jumps(numbers: Any) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return where each unbroken stretch of a hardware's sample numbers is stored, and where it belongs."""
    firsts, skips = [np.zeros(1, np.int64)], [np.zeros(1, np.int64)]
    for at in range(0, len(numbers), BLOCK_SAMPLES):
        report_progress("Reading the times", at / len(numbers))
        # In the counter's own width, so that its overflow is a step of one like any other.
        steps = np.diff(numbers[at : at + BLOCK_SAMPLES + 1]).view(f"i{numbers.dtype.itemsize}")
        jumps = np.flatnonzero(steps != 1)
        firsts.append(at + jumps + 1)
        skips.append(steps[jumps].astype(np.int64) - 1)
    stored = np.concatenate(firsts)
    return stored, stored + np.cumsum(np.concatenate(skips))


def timing_of_times(path: Path, chunks: Iterable[Floats]) -> Timing:
    """Return the timing of samples that each have a time, perhaps rounded more coarsely than they lie."""
    firsts, starts, ends, marks, mark_times = [0], [], [], [], []
    count, last, longest_step, blur = 0, math.nan, math.nan, 0.0
    for times in filter(len, chunks):
        with np.errstate(all="ignore"):
            steps = np.diff(times, prepend=last if count else times[0])
        if len(wrong := np.flatnonzero(~(np.isfinite(steps) & (steps >= 0)))):
            raise InputError(
                f"{path.name}: the time of sample {count + wrong[0] + 1:,} is missing, or earlier than the "
                "one before. Mend it, or remove the times and give the rate with --rate."
            )
        if not count:
            starts.append(float(times[0]))
        if math.isnan(longest_step):
            longest_step = _longest_ordinary_step(steps[0 if count else 1 :])
        pauses = _pauses(steps, longest_step)
        ordinary = np.delete(steps, pauses if count else [0, *pauses])
        blur = max(blur, float(np.ptp(ordinary)) if len(ordinary) else 0)
        firsts += (count + pauses).tolist()
        starts += times[pauses].tolist()
        ends += (times[pauses] - steps[pauses]).tolist()
        marks.append(count + np.arange(0, len(times), _LANDMARK_ROWS))
        mark_times.append(times[::_LANDMARK_ROWS].copy())
        count, last = count + len(times), float(times[-1])
    lengths = np.diff([*firsts, count])
    span = sum(end - start for start, end in zip(starts, [*ends, last], strict=False))
    if not 1e-12 < span < 1e18:
        return Timing(None, [Run(0, count)])
    rate = _roundest((count - len(firsts)) / span, blur * math.sqrt(len(firsts)) / span + 1e-12)
    rows = np.concatenate(marks)
    run = np.searchsorted(firsts, rows, side="right") - 1
    drift = np.abs(np.concatenate(mark_times) - np.take(starts, run) - (rows - np.take(firsts, run)) / rate)
    if drift.max() > 2 * blur + 2 / rate:
        raise InputError(
            f"{path.name}: its times are not evenly spaced: sample {rows[drift.argmax()] + 1:,} is "
            f"{drift.max() * rate:.0f} samples from its place. Export it at one rate."
        )
    return Timing(rate, place_runs(path, starts, lengths, rate))


def _longest_ordinary_step(steps: Floats) -> float:
    forward = steps[steps > 0]
    if not len(forward):
        return math.nan
    usual = float(np.quantile(forward, 0.5, method="lower"))
    # Times rounded to about the interval often step twice as far, with no sample lost.
    doubled = np.count_nonzero((forward > 1.5 * usual) & (forward < 2.5 * usual))
    return usual * (2.5 if doubled > max(3, 0.02 * len(forward)) else 1.5)


def _pauses(steps: Floats, longest_step: float) -> np.ndarray:
    """Return where the long steps are. Among repeated times, only one longer than its neighbours counts."""
    moves = np.flatnonzero(steps)
    sizes = np.pad(steps[moves], 1)
    apart = np.diff(moves, prepend=moves[:1] - 1, append=moves[-1:] + 1) > 1
    if not apart.any():
        return np.flatnonzero(steps > longest_step)
    rounded = (apart[:-1] | apart[1:]) & (sizes[1:-1] / 1.5 <= np.maximum(sizes[:-2], sizes[2:]))
    return moves[(sizes[1:-1] > longest_step) & ~rounded]


def _roundest(rate: float, uncertainty: float) -> float:
    """Return the rate with the fewest digits that the times allow."""
    for digits in range(3, 13):
        rounded = float(f"{rate:.{digits}g}")
        if abs(rounded - rate) <= rate * uncertainty:
            return rounded
    return rate
