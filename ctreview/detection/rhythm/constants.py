"""These are the numbers that the method rests on.

`python -m tests.benchmarks sensitivity` prints how the results move with each. The level and the spike band's
edges matter most.
"""

from typing import NamedTuple

BandHz = tuple[float, float]

RODENT_BAND_HZ = (5.0, 12.0)
LOWEST_HZ = 1
HIGHEST_HZ = 20  # a faster rhythm has fewer than two harmonics in the spike band
DEFAULT_LEVEL = 0.4


class Constants(NamedTuple):
    """The method's constants. A frame is half of the band's longest period: 0.1 s for rodents."""

    spike_low_hz: float = 13  # above theta and most of a spindle
    spike_high_hz: float = 42  # under mains hum
    window_frames: int = 11  # five of the slowest cycles: fewer line up by chance
    sustained_frames: int = 21  # a rhythm that arose by chance seldom holds for two windows
    shape_frames: int = 81  # enough spikes that bursts of muscle do not agree by chance
    least_variance: float = 0.5  # that of two tones beating, as theta and its harmonic do
    faster_share: float = 0.7  # what repeats nearly as well at a shorter lag is faster than the band
    background_s: float = 300  # several times the longest discharge
    background_share: float = 0.2  # still background when seizures fill most of the time
    full_amplitude: float = 1.7  # over the background: spikes then have two thirds of the power
    full_sharpness: float = 1.5  # spikes outweigh their waves, and theta's harmonics do not
    least_strength: float = 0.3  # background EEG seldom reaches it
    edge_drop: float = 0.6  # a sudden fall to this share of the amplitude ends a train
    edge_rise: float = 1 / 3  # as does sinking to this share of its height over what follows
    beat_spread: float = 0.08  # of one period against the usual one
    missed_beat: float = 2  # what it costs: about as much as a clear spike earns
    chance_regularity: float = 1 / 3  # noise stays under it for a quarter of the time, a heartbeat does not
    join_frames: int = 10  # a pause of under a second does not end a discharge


CONSTANTS = Constants()
