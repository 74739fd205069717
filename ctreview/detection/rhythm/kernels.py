"""The loops over samples. No result depends on where in its array a sample lies."""

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.jit import kernel


@kernel
def spike_shapes(
    real: Samples, imaginary: Samples, height: Samples, reach: int, frame: int, turn: float
) -> Samples:
    """Return five rows that describe the spikes of each frame.

    The first three sum height times cos(phase), sin(phase) and 1 over its spikes, at their peaks.
    The last two are its highest spike's place, as a share of the frame, and height: 0 if it has none.

    A spike is higher than all within `reach`, and the arrays have that many values to spare at each end.
    The phase advances by about `turn` a sample.
    """
    count = len(height) - 2 * reach
    middle, is_peak = height[reach:], np.ones(count, dtype=np.bool_)
    for distance in range(1, reach + 1):
        before, after = height[reach - distance :], height[reach + distance :]
        for i in range(count):
            is_peak[i] &= (middle[i] > before[i]) & (middle[i] >= after[i])
    sums = np.zeros((5, count // frame), dtype=np.float32)
    for place in np.flatnonzero(is_peak):
        i, f = int(place) + reach, place // frame
        # The true peak lies between samples, at the top of a parabola through three of them.
        left, top, right = height[i - 1], height[i], height[i + 1]
        shift = (right - left) / (2 * (2 * top - left - right))
        angle = np.float32(turn * shift)
        cosine, sine, weight = np.cos(angle), np.sin(angle), top / np.sqrt(real[i] ** 2 + imaginary[i] ** 2)
        sums[0, f] += weight * (real[i] * cosine - imaginary[i] * sine)
        sums[1, f] += weight * (real[i] * sine + imaginary[i] * cosine)
        sums[2, f] += top
        if top > sums[4, f]:
            sums[3, f], sums[4, f] = (place - f * frame + 0.5 + shift) / frame, top
    return sums
