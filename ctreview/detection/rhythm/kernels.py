"""The loops over samples. No result depends on where in its array a sample lies."""

import numpy as np

from ctreview.core.arrays import Ints, Samples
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
    peaks = _peaks(height, reach)
    sums = np.zeros((5, (len(height) - 2 * reach) // frame), dtype=np.float32)
    for place in peaks:
        i = place + reach
        f = np.uint32(place) // np.uint32(frame)
        # The true peak lies between samples, at the top of a parabola through three of them.
        top = height[i]
        shift = (height[i + 1] - height[i - 1]) / (
            np.float32(2) * (top + top - height[i - 1] - height[i + 1])
        )
        cosine, sine = _cosine_and_sine(np.float32(turn) * shift)
        weight = top / np.sqrt(real[i] * real[i] + imaginary[i] * imaginary[i])
        sums[0, f] += weight * (real[i] * cosine - imaginary[i] * sine)
        sums[1, f] += weight * (real[i] * sine + imaginary[i] * cosine)
        sums[2, f] += top
        if top > sums[4, f]:
            sums[3, f] = (place - f * frame + 0.5 + shift) / frame
            sums[4, f] = top
    return sums


@kernel
def _peaks(height: Samples, reach: int) -> Ints:
    """Return where values are higher than all within `reach`, counted from the first that has that many."""
    count = len(height) - 2 * reach
    middle = height[reach:]
    is_peak = np.ones(count, dtype=np.bool_)
    for distance in range(1, reach + 1):
        before = height[reach - distance :]
        after = height[reach + distance :]
        for i in range(count):
            is_peak[i] &= (middle[i] > before[i]) & (middle[i] >= after[i])
    places = np.empty(count // 2 + 2, dtype=np.int64)
    found = np.uint64(0)
    for i in range(count):  # without a branch, which would be mispredicted at every peak
        places[found] = i
        found += np.uint64(is_peak[i])
    return places[:found]


@kernel
def _cosine_and_sine(angle: np.float32) -> tuple[np.float32, np.float32]:
    """Return both by their series, which is quicker, and good to four decimals within a radian."""
    square = angle * angle
    one = np.float32(1)
    cosine = one - square * (np.float32(1 / 2) - square * (np.float32(1 / 24) - square * np.float32(1 / 720)))
    sine = one - square * (np.float32(1 / 6) - square * (np.float32(1 / 120) - square * np.float32(1 / 5040)))
    return cosine, angle * sine


@kernel
def powers(real: Samples, imaginary: Samples) -> Samples:
    return real * real + imaginary * imaginary


@kernel
def pulses_of(height: Samples, cycle_means: Samples) -> Samples:
    """Return the heights less the means of their cycles, and 0 in gaps."""
    pulses = np.empty_like(cycle_means)
    for i in range(len(pulses)):
        pulse = height[i] - cycle_means[i]
        pulses[i] = pulse if np.isfinite(pulse) else np.float32(0)
    return pulses


@kernel
def regularities(
    by_lag: Samples, count: int, periods: Samples, faster: int, least_variance: float, faster_share: float
) -> Samples:
    """Return rows of regularity, period and spikiness for `count` frames.

    `by_lag` has a row of variances, and then one of covariances for each of the `periods`. The first
    `faster` of those lie above the band.
    """
    results = np.empty((3, count), dtype=np.float32)
    period = results[1]
    period[:] = periods[faster]
    above = np.full(count, -np.inf, dtype=np.float32)
    highest = np.full(count, -np.inf, dtype=np.float32)
    for k in range(faster):
        row = by_lag[1 + k]
        for f in range(count):
            above[f] = max(above[f], row[f])
    for k in range(faster, len(periods)):
        row = by_lag[1 + k]
        candidate = periods[k]
        for f in range(count):
            period[f] = candidate if row[f] > highest[f] else period[f]
            highest[f] = max(highest[f], row[f])
    variance = by_lag[0]
    for f in range(count):
        regularity = min(max(highest[f] / max(variance[f], np.float32(least_variance)), 0), 1)
        # A faster rhythm repeats at the band's lags too.
        results[0, f] = 0 if above[f] > np.float32(faster_share) * highest[f] else regularity
        results[2, f] = variance[f] / (np.float32(1) + variance[f])
    return results


@kernel
def smoothed_powers(power: Samples) -> Samples:
    """Average each frame with its neighbours. Beside a gap or an end, it stands in for the missing one."""
    smoothed = np.empty_like(power)
    for f in range(len(power)):
        before = power[f - 1] if f > 0 and np.isfinite(power[f - 1]) else power[f]
        after = power[f + 1] if f + 1 < len(power) and np.isfinite(power[f + 1]) else power[f]
        smoothed[f] = np.float32(0.25) * before + np.float32(0.5) * power[f] + np.float32(0.25) * after
    return smoothed
