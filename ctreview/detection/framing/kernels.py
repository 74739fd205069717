"""Sums over samples and frames. No result depends on where in its array a sample lies."""

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.jit import kernel
from ctreview.detection.framing.correlation import correlate

_BLOCK = 512  # results worked on together, which stay in the processor's cache


@kernel
def bridge_short_gaps(samples: Samples, longest: int) -> Samples:
    """Return a copy with a line across each gap of up to `longest` samples, and NaN in the others."""
    bridged = samples.copy()
    last_present = -1
    for i in range(len(samples)):
        if not np.isfinite(samples[i]):
            bridged[i] = np.nan
            continue
        if last_present >= 0 and 1 < i - last_present <= longest + 1:
            slope = (samples[i] - samples[last_present]) / (i - last_present)
            for k in range(last_present + 1, i):
                bridged[k] = samples[last_present] + slope * (k - last_present)
        last_present = i
    return bridged


@kernel
def frame_means(sizes: Samples, wave: Samples, frame: int) -> Samples:
    """Return each frame's mean size; NaN where the wave is flat, as when a transmitter is out of reach."""
    means = np.zeros(len(sizes) // frame, dtype=np.float32)
    for first in range(0, len(means), _BLOCK // 4):
        block = means[first : first + _BLOCK // 4]
        for place in range(frame):  # across the frames, so that no sum waits for the one before
            source = sizes[first * frame + place :: frame]
            for f in range(len(block)):
                block[f] += source[f]
    for f in range(len(means)):
        start = f * frame
        moved = start + 1
        while moved < start + frame and wave[moved] == wave[start]:
            moved += 1
        means[f] = means[f] / frame if moved < start + frame and 0 < means[f] < np.inf else np.nan
    return means


@kernel
def best_lags(by_lag: Samples, lags: Samples) -> tuple[Samples, Samples]:
    """Return the highest value in each column, and the lag of its row. numpy is slow at this."""
    highest = by_lag[0].copy()
    best = np.full(by_lag.shape[1], lags[0])
    for k in range(1, len(lags)):
        row = by_lag[k].copy()
        lag = lags[k]
        for f in range(len(highest)):
            best[f] = lag if row[f] > highest[f] else best[f]
            highest[f] = max(highest[f], row[f])
    return highest, best


def window_sums(values: Samples, width: int) -> Samples:
    """Sum the `width` values around each. The width is odd."""
    beyond = np.zeros(width // 2, dtype=np.float32)
    return correlate(np.concatenate((beyond, values, beyond)), np.ones(width, dtype=np.float32))


@kernel
def window_sums_within(values: Samples, width: int, breaks: Ints) -> Samples:
    """Sum the `width` values around each, not reaching across any of the sorted `breaks`."""
    sums = np.empty_like(values)
    reach = width // 2
    for k in range(len(breaks) + 1):
        start = breaks[k - 1] if k else 0
        stop = breaks[k] if k < len(breaks) else len(values)
        part = values[start:stop]
        totals = sums[start:stop]
        total = 0.0
        for i in range(min(reach, len(part))):
            total += part[i]
        for i in range(len(part)):
            entering = np.float64(part[i + reach]) if i + reach < len(part) else 0.0
            leaving = np.float64(part[i - reach - 1]) if i > reach else 0.0
            total += entering - leaving
            totals[i] = total
    return sums


def middle(values: Samples, length: int) -> Samples:
    """Return the `length` values that are left when as many are dropped from each end."""
    start = (len(values) - length) // 2
    return values[start : start + length]
