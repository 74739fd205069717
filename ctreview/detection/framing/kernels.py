"""Filters and sums over samples. No result depends on where in its array a sample lies."""

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.jit import kernel

NO_BREAKS = np.empty(0, dtype=np.int64)
_BLOCK = 512  # results worked on together, which stay in the processor's cache


@kernel
def correlate(samples: Samples, taps: Samples, step: int) -> Samples:
    """Return `np.correlate(samples, taps)[::step]`, summed in an order that compiles to vector code."""
    results = np.zeros((len(samples) - len(taps)) // step + 1, dtype=np.float32)
    gathered = np.empty(_BLOCK + len(taps), dtype=np.float32)
    for first in range(0, len(results), _BLOCK):
        block = results[first : first + _BLOCK]
        if step == 1:
            _add_weighted(block, samples[first:], taps)
            continue
        for phase in range(step):
            weights = taps[phase::step]
            source = samples[first * step + phase :: step]
            for i in range(len(block) + len(weights) - 1):
                gathered[i] = source[i]
            _add_weighted(block, gathered, weights)
    return results


@kernel
def _add_weighted(totals: Samples, values: Samples, weights: Samples) -> None:
    """Add the weighted values to the totals, four weights at a time, since stores cost more than sums."""
    whole = len(weights) // 4 * 4
    for k in range(0, whole, 4):
        a = weights[k]
        b = weights[k + 1]
        c = weights[k + 2]
        d = weights[k + 3]
        part = values[k:]
        for i in range(len(totals)):
            totals[i] += (a * part[i] + b * part[i + 1]) + (c * part[i + 2] + d * part[i + 3])
    for k in range(whole, len(weights)):
        weight = weights[k]
        part = values[k:]
        for i in range(len(totals)):
            totals[i] += weight * part[i]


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
def lag_products(pulses: Samples, start: int, count: int, frame: int, lags: Ints) -> Samples:
    """Sum the products of values that lie a lag apart, for each lag and around each frame."""
    # With a row for each place in a frame, the sums run along rows.
    spare = lags.max() // frame + 1
    rows = np.empty((frame, count + 2 * spare), dtype=np.float32)
    for place in range(frame):
        source = pulses[start - spare * frame + place :: frame]
        for f in range(rows.shape[1]):
            rows[place, f] = source[f]
    sums = np.zeros((len(lags), count), dtype=np.float32)
    for k in range(len(lags)):
        totals = sums[k]
        lag = lags[k]
        origin = spare * frame - lag // 2
        for early in range(origin, origin + frame - 1, 2):  # two places at a time, to save stores
            earlier = rows[early % frame, early // frame :]
            later = rows[(early + lag) % frame, (early + lag) // frame :]
            next_earlier = rows[(early + 1) % frame, (early + 1) // frame :]
            next_later = rows[(early + 1 + lag) % frame, (early + 1 + lag) // frame :]
            for f in range(count):
                totals[f] += earlier[f] * later[f] + next_earlier[f] * next_later[f]
        if frame % 2:
            early = origin + frame - 1
            earlier = rows[early % frame, early // frame :]
            later = rows[(early + lag) % frame, (early + lag) // frame :]
            for f in range(count):
                totals[f] += earlier[f] * later[f]
    return sums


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


@kernel
def window_sums(values: Samples, width: int, breaks: Ints) -> Samples:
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
