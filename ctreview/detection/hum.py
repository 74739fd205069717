"""Where mains hum falls in a spectrum."""

import math

import numpy as np

from ctreview.core.arrays import Flags

_MAINS_HZ = (50, 60, 100, 120, 150, 180)


def are_clear_of_hum(frequencies_hz: np.ndarray, rate_hz: float, width_hz: float) -> Flags:
    """Return which frequencies lie over `width_hz` from the mains and its harmonics, aliased at this rate."""
    aliased_hz = [abs(math.remainder(mains_hz, rate_hz)) for mains_hz in _MAINS_HZ]
    return np.abs(frequencies_hz[:, None] - aliased_hz).min(axis=1) > width_hz
