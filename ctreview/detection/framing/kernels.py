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
            weights, source = taps[phase::step], samples[first * step + phase :: step]
            for i in range(len(block) + len(weights) - 1):
                gathered[i] = source[i]
            _add_weighted(block, gathered, weights)
    return results


@kernel
def _add_weighted(totals: Samples, values: Samples, weights: Samples) -> None:
    """Add the weighted values to the totals, four weights at a time, since stores cost more than sums."""
    whole = len(weights) // 4 * 4
    for k in range(0, whole, 4):
        a, b, c, d, part = weights[k], weights[k + 1], weights[k + 2], weights[k + 3], values[k:]
        for i in range(len(totals)):
            totals[i] += (a * part[i] + b * part[i + 1]) + (c * part[i + 2] + d * part[i + 3])
    for k in range(whole, len(weights)):
        a, part = weights[k], values[k:]
        for i in range(len(totals)):
            totals[i] += a * part[i]


@kernel
def bridge_short_gaps(samples: Samples, longest: int) -> Samples:
    """Return a copy with a line across each gap of up to `longest` samples, and NaN in the others."""
    bridged, last_present = samples.copy(), -1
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
    means = np.empty(len(sizes) // frame, dtype=np.float32)
    for f in range(len(means)):
        part = sizes[f * frame : (f + 1) * frame]
        values = wave[f * frame : (f + 1) * frame]
        total, moves = np.float32(0), False
        for i in range(frame):
            total += part[i]
            moves |= values[i] != values[0]
        means[f] = total / frame if moves and 0 < total < np.inf else np.nan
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
        for place in range(frame):
            early = spare * frame + place - lags[k] // 2
            late = early + lags[k]
            earlier, later = rows[early % frame, early // frame :], rows[late % frame, late // frame :]
            for f in range(count):
                totals[f] += earlier[f] * later[f]
    return sums


@kernel
def best_lags(by_lag: Samples, lags: Samples) -> tuple[Samples, Samples]:
    """Return the highest value in each column, and the lag of its row. numpy is slow at this."""
    highest, best = by_lag[0].copy(), np.full(by_lag.shape[1], lags[0])
    for k in range(1, len(lags)):
        row, lag = by_lag[k].copy(), lags[k]
        for f in range(len(highest)):
            best[f] = lag if row[f] > highest[f] else best[f]
            highest[f] = max(highest[f], row[f])
    return highest, best


@kernel
def window_sums(values: Samples, width: int, breaks: Ints) -> Samples:
    """Sum the `width` values around each, not reaching across any of the sorted `breaks`."""
    sums, reach = np.empty_like(values), width // 2
    for k in range(len(breaks) + 1):
        start = breaks[k - 1] if k else 0
        stop = breaks[k] if k < len(breaks) else len(values)
        part, totals = values[start:stop], sums[start:stop]
        total = 0.0
        for i in range(min(reach, len(part))):
            total += part[i]
        for i in range(len(part)):
            if i + reach < len(part):
                total += part[i + reach]
            if i > reach:
                total -= part[i - reach - 1]
            totals[i] = total
    return sums


def middle(values: Samples, length: int) -> Samples:
    """Return the `length` values that are left when as many are dropped from each end."""
    start = (len(values) - length) // 2
    return values[start : start + length]
