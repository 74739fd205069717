"""From frames to trains of spikes, with their edges and their strength. No level is involved."""

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.jit import kernel
from ctreview.core.runs import joined_runs
from ctreview.detection.framing.kernels import window_sums_within

_FOLLOWING_WINDOWS = 5  # so many that a faded tail does not set their median


def means_within(values: Samples, width: int, starts: Ints, stops: Ints) -> Samples:
    """Average the `width` values around each, not reaching across the edge of a train."""
    edges = np.column_stack((starts, stops)).ravel()
    return window_sums_within(values, width, edges) / window_sums_within(np.ones_like(values), width, edges)


@kernel
def place_edges(
    log_amplitude: Samples, starts: Ints, stops: Ints, window: int, drop: float, rise: float
) -> None:
    """Move each edge to where the amplitude steps. The strength is too smooth to show that."""
    count = len(log_amplitude)
    for k in range(len(starts)):
        start, stop = starts[k], stops[k]
        stops[k] = _follow_fading(log_amplitude[::1], start, stop, window, drop, rise)
        starts[k] = count - _follow_fading(
            log_amplitude[::-1], count - stop, count - start, window, drop, rise
        )


@kernel
def _follow_fading(
    log_amplitude: Samples, start: int, stop: int, window: int, drop: float, rise: float
) -> int:
    """Look for the end again from each new one, so that a train that fades is held to its faded size."""
    previous = np.inf
    while True:
        inside = float(np.nanmean(log_amplitude[max(start, stop - window) : stop]))
        if not inside < previous:  # what grows again is something else, such as a movement
            return stop
        following = log_amplitude[stop : stop + _FOLLOWING_WINDOWS * window]
        following = following[np.isfinite(following)]
        outside = min(inside, float(np.median(following)) if len(following) >= window else 0.0)
        threshold = max(inside + np.log(drop), outside + rise * (inside - outside))
        end = _best_end(log_amplitude, max(stop - window, (start + stop) // 2), stop + window, threshold)
        if end <= stop:
            return end
        stop, previous = end, inside


@kernel
def _best_end(log_amplitude: Samples, first: int, last: int, threshold: float) -> int:
    """Return the place from `first` to `last` that best parts frames above the threshold from those below."""
    end, total, best = first, 0.0, 0.0
    for i in range(first, min(last, len(log_amplitude))):
        if np.isfinite(log_amplitude[i]):
            total += log_amplitude[i] - threshold
        if total > best:
            end, best = i + 1, total
    return end


def join(starts: Ints, stops: Ints, least_pause: int) -> tuple[Ints, Ints]:
    """Drop the trains of under two frames, and join those less than `least_pause` apart."""
    kept = stops - starts >= 2
    starts, stops = np.sort(starts[kept]), np.sort(stops[kept])
    return joined_runs(starts, stops, starts[1:] - stops[:-1] >= least_pause)
