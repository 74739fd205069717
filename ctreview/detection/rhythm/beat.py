"""Following a train's beat outwards, to spikes that are too faint to raise the amplitude.

Times and periods count frames.
"""

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.jit import kernel
from ctreview.detection.rhythm.constants import Constants
from ctreview.detection.rhythm.frames import Frames

_FURTHEST_WINDOWS = 20
_LINK_FRAMES = 5  # two of the longest periods, when they are late


@kernel
def extend_along_beat(
    frames: Frames, log_amplitude: Samples, starts: Ints, stops: Ints, frame_s: float, constants: Constants
) -> None:
    """Move each edge outwards to the last spike that keeps the train's beat and shape."""
    window, count = constants.window_frames, len(log_amplitude)
    # Noise has one independent power for each second and hertz, and the highest grows as their logarithm.
    chance_height = 1 + np.log(frame_s * (constants.spike_high_hz - constants.spike_low_hz))
    furthest = _FURTHEST_WINDOWS * window
    for k in range(len(starts)):
        start, stop = starts[k], stops[k]
        inner = min(window, stop - start)
        around = frames.regularity[max(0, start - furthest) : stop + furthest]
        never_stops = 4 * (around < constants.chance_regularity).sum() < len(around) - (stop - start)
        if inner < 2 or never_stops:  # the beat would lead on into a heartbeat
            continue
        backwards = np.arange(start + inner - 1, max(-1, start - furthest), -1)
        forwards = np.arange(stop - inner, min(count, stop + furthest))
        first, _ = _last_on_beat(frames, log_amplitude, backwards, inner, chance_height, constants)
        last, period = _last_on_beat(frames, log_amplitude, forwards, inner, chance_height, constants)
        starts[k] = min(start, int(first))
        stops[k] = max(stop, min(count, int(last + period / 2 + 1)))  # the last spike has its wave


@kernel
def _last_on_beat(
    frames: Frames, log_amplitude: Samples, way: Ints, inner: int, chance_height: float, constants: Constants
) -> tuple[float, float]:
    """Return the time at which the best chain of spikes ends, and its period.

    `way` lists the frames in the order of the search. Its first `inner` lie within the train.
    """
    inside, half = way[:inner], constants.window_frames // 2
    period = float(np.median(frames.period[inside]))
    usual_shape = np.arctan2(frames.shape_sin[inside].sum(), frames.shape_cos[inside].sum())
    times, totals = way.astype(np.float64) + frames.spike_place[way], np.full(len(way), -np.inf)
    anchor = max(0, inner - half)
    best = anchor = anchor + int(np.argmax(frames.spike_height[inside[anchor:]]))
    totals[anchor] = 0
    for j in range(anchor + 1, len(way)):
        frame, recent = way[j], log_amplitude[way[max(0, j - half) : j]].mean()
        has_dropped = not log_amplitude[frame] >= recent + np.log(constants.edge_drop)  # or is in a gap
        if has_dropped or j - best > constants.window_frames:
            break
        if frames.spike_height[frame] == 0:
            continue
        height = min(frames.spike_height[frame], 2 * chance_height) - chance_height
        shape = np.cos(np.arctan2(frames.shape_sin[frame], frames.shape_cos[frame]) - usual_shape)
        totals[j] = height + shape + _best_link(times, totals, j, period, constants)
        if totals[j] > totals[best]:
            best = j
    return times[best], period


@kernel
def _best_link(times: Floats, totals: Floats, spike: int, period: float, constants: Constants) -> float:
    """Return the highest total of an earlier spike, less what it costs that this one is off its beat."""
    best = -np.inf
    for earlier in range(max(0, spike - _LINK_FRAMES), spike):
        periods = abs(times[spike] - times[earlier]) / period
        for beats in (1, 2):
            lateness = ((periods - beats) / constants.beat_spread) ** 2 / (2 * beats)
            best = max(best, totals[earlier] - lateness - constants.missed_beat * (beats - 1))
    return best
