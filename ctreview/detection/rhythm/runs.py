"""Brief runs of large spikes, as mice have: too few for a rhythm to show, so they are judged one by one.

Times count frames, of which the band's longest period has two.
"""

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.jit import kernel
from ctreview.detection.rhythm.constants import Constants
from ctreview.detection.rhythm.frames import Frames

_LEAST_SIZE = 4  # of a spike's peak over the background's amplitude: noise reaches about 3
_FULL_SIZE = 6  # twice what noise reaches
_LEAST_HEIGHT = 2  # of its power over that of its own cycle: the steady power of theta has 1
_SMALLEST_SHARE = 0.5  # of the third largest spike: a smaller peak is one of the waves between them
_FEWEST_SPIKES = 3  # the fewest that can be evenly spaced
_MOST_SPIKES = 20  # more fill two windows, which is enough for their rhythm to show
_MOST_QUICKENING = 0.75  # a period over the one before it
_MOST_SLOWING = 1.5  # likewise: halfway to a skipped beat, since these runs slow down as they end
_SKIP_SPREAD = 0.15  # how far a skipped beat may be from twice its neighbour
_SLOWEST_FRAMES = 10 / 3  # a run may slow to 3 Hz where the band ends at 5
_CHANCE_EVENNESS = 1 / 3  # about the share of periods that random pops of a like rate keep by that rule


@kernel
def find_runs(frames: Frames, amplitude: Samples, fastest: float, constants: Constants) -> Floats:
    """Return rows of the onset, offset and strength of each run. `fastest` is the band's shortest period."""
    heights = frames.spike_height
    sizes = np.sqrt(heights) * amplitude
    spikes = np.flatnonzero((sizes > _LEAST_SIZE) & (heights > _LEAST_HEIGHT))
    runs = np.empty((3, len(spikes) // _FEWEST_SPIKES))
    count = 0
    first = 0
    for stop in range(1, len(spikes) + 1):
        if stop < len(spikes) and spikes[stop] - spikes[stop - 1] <= constants.join_frames:
            continue
        if _FEWEST_SPIKES <= stop - first <= _MOST_SPIKES:
            onset, offset, strength = _judge(frames, sizes, spikes[first:stop], fastest, constants)
            if strength > 0:
                runs[0, count] = onset
                runs[1, count] = offset
                runs[2, count] = strength
                count += 1
        first = stop
    return runs[:, :count].copy()


@kernel
def _judge(
    frames: Frames, sizes: Samples, spikes: Ints, fastest: float, constants: Constants
) -> tuple[float, float, float]:
    """Return the onset, offset and strength of the evenly spaced spikes among those in these frames."""
    spikes = _main_spikes(frames, sizes, spikes, fastest)
    times = spikes + frames.spike_place[spikes].astype(np.float64)
    is_even = np.zeros(len(spikes), dtype=np.bool_)
    even_count = 0
    period = 0.0
    for k in range(len(spikes) - 2):
        earlier = times[k + 1] - times[k]
        later = times[k + 2] - times[k + 1]
        shorter = min(earlier, later)
        follows_on = _MOST_QUICKENING < later / earlier < _MOST_SLOWING
        skips_a_beat = abs(max(earlier, later) / (2 * shorter) - 1) < _SKIP_SPREAD
        if shorter < _SLOWEST_FRAMES and (follows_on or (skips_a_beat and len(spikes) > _FEWEST_SPIKES)):
            is_even[k : k + 3] = True
            even_count += 1
            period = shorter
    if not even_count:
        return 0.0, 0.0, 0.0
    even = spikes[is_even]
    cosines = 0.0
    sines = 0.0
    for frame in even:
        phase = np.arctan2(frames.shape_sin[frame], frames.shape_cos[frame])
        cosines += np.cos(phase)
        sines += np.sin(phase)
    sameness = np.hypot(cosines, sines) / len(even)
    evenness = (even_count / (len(spikes) - 2) - _CHANCE_EVENNESS) / (1 - _CHANCE_EVENNESS)
    size = (np.sort(sizes[even])[len(even) // 2] - _LEAST_SIZE) / (_FULL_SIZE - _LEAST_SIZE)
    sharpness = frames.sharpness[even[len(even) // 2]] / constants.full_sharpness
    strength = sameness * evenness * min(size, 1.0) * (sharpness if sharpness < 1 else 1.0)
    return times[is_even][0] - 0.5, times[is_even][-1] + period / 2, strength  # the last spike has its wave


@kernel
def _main_spikes(frames: Frames, sizes: Samples, spikes: Ints, fastest: float) -> Ints:
    """Leave out the small spikes, and the lesser of two that are too close for the band: a polyspike."""
    least = _SMALLEST_SHARE * np.sort(sizes[spikes])[-_FEWEST_SPIKES]
    is_main = sizes[spikes] > least
    for k in range(len(spikes) - 1):
        first = spikes[k]
        second = spikes[k + 1]
        if second + frames.spike_place[second] - first - frames.spike_place[first] < fastest:
            is_main[k if sizes[first] < sizes[second] else k + 1] = False
    main: Ints = spikes[is_main]
    return main
