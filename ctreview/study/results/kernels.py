"""The compiled loops that measure one seizure."""

import math

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.jit import kernel

LOWEST_HZ, HIGHEST_HZ = 1.5, 20.0
EDGE_S = 1.0  # how much of a seizure gives its frequency at the start, and at the end
SEGMENT_S = 4.0  # of Welch's spectrum
_STEPS_A_HZ = 10
_BASELINE_S = 0.5
_NEARLY_AS_HIGH = 0.95  # of the highest peak of the autocorrelation, where there is no noise
_SEARCH_FACTOR = 1.2  # around the period's frequency, for the peak of the spectrum
_LEAST_SHARE = 0.005  # of all the power, for a peak of the spectrum to be more than leakage
_EDGE_FACTOR = 1.8  # around the seizure's frequency; under 2, so that no harmonic is taken
_LEAST_CORRELATION = 0.1  # of one cycle with the next, however long the seizure
_RHYTHM_Z = 3.0  # standard errors of that correlation
_SLOW_HZ = 4.5  # taking off the baseline leaves noise a hump under this
_SLOW_RHYTHM_Z = 4.0
_SPIKES_Z = 3.0  # standard errors of the skewness
_SPIKE_SPACING = 0.6  # of a period
_SMALLEST_SPIKE = 1 / 3  # of the median one


@kernel
def summarise_blocks(samples: Samples, block: int, summary: Samples, first: int) -> None:
    """Fill the rows of `summary`, from column `first`, with each block's mean, low and high."""
    for column in range(len(samples) // block):
        values = samples[column * block : (column + 1) * block]
        total = low = high = values[0]
        for i in range(1, block):
            total += values[i]
            low, high = min(low, values[i]), max(high, values[i])
        if not math.isfinite(total):
            total = low = high = np.float32(np.nan)
        summary[0, first + column] = total / np.float32(block)
        summary[1, first + column], summary[2, first + column] = low, high


@kernel
def measure_seizure(summary: Samples, rate_hz: float, measures: Floats) -> None:
    """Fill in peak_hz, amplitude_mv, start_hz, end_hz and spike_count, as far as they can be known."""
    means, lows, highs = summary[0], summary[1], summary[2]
    count = len(means)
    if 2 * np.isfinite(means).sum() <= count:
        return
    reach = max(1, round(_BASELINE_S * rate_hz / 2))
    wave = _centred(_centred(means, reach), reach)  # once leaves too much of a slow sway
    smooth = np.zeros_like(wave)  # or a narrow spike would match itself only at whole lags
    for i in range(1, count - 1):
        smooth[i] = (wave[i - 1] + wave[i] + wave[i] + wave[i + 1]) / np.float32(4)
    peak_hz = _fundamental_hz(wave, smooth, rate_hz, LOWEST_HZ, HIGHEST_HZ)
    if math.isnan(peak_hz):
        measures[1] = _median_range(lows, highs, count)
        return
    period, edge = rate_hz / peak_hz, min(round(EDGE_S * rate_hz), count // 2)
    low_hz, high_hz = max(LOWEST_HZ, peak_hz / _EDGE_FACTOR), min(HIGHEST_HZ, peak_hz * _EDGE_FACTOR)
    measures[1] = _median_range(lows, highs, min(count, math.ceil(period)))
    if not _is_rhythmic(wave, period, _SLOW_RHYTHM_Z if peak_hz < _SLOW_HZ else _RHYTHM_Z):
        return
    measures[0] = peak_hz
    measures[2] = _fundamental_hz(wave[:edge], smooth[:edge], rate_hz, low_hz, high_hz)
    measures[3] = _fundamental_hz(wave[-edge:], smooth[-edge:], rate_hz, low_hz, high_hz)
    measures[4] = _count_spikes(wave, max(1, round(_SPIKE_SPACING * period)))


@kernel
def _centred(means: Samples, reach: int) -> Samples:
    """Subtract the mean of the values within `reach`. Missing values become zero."""
    sums, counts = np.zeros(len(means) + 1), np.zeros(len(means) + 1)
    total, known = 0.0, 0
    for i, value in enumerate(means):
        if math.isfinite(value):
            total, known = total + value, known + 1
        sums[i + 1], counts[i + 1] = total, known
    wave = np.zeros_like(means)
    for i, value in enumerate(means):
        if math.isfinite(value):
            start, stop = max(0, i - reach), min(len(means), i + reach + 1)
            wave[i] = value - (sums[stop] - sums[start]) / (counts[stop] - counts[start])
    return wave


@kernel
def _fundamental_hz(wave: Samples, smooth: Samples, rate_hz: float, low_hz: float, high_hz: float) -> float:
    """Find the fundamental: the period tells it from its harmonics, and the spectrum places it."""
    longest = min(math.ceil(rate_hz / low_hz), len(wave) // 2)
    period = _period(smooth, max(2, int(rate_hz / high_hz)), longest)
    if math.isnan(period):
        return np.nan
    first = math.floor(_STEPS_A_HZ * rate_hz / period / _SEARCH_FACTOR)
    last = math.ceil(_STEPS_A_HZ * rate_hz / period * _SEARCH_FACTOR)
    power = _welch(wave, rate_hz, np.arange(first, last + 1) / _STEPS_A_HZ)
    best = power.argmax()
    # A rhythm may have no power at its fundamental.
    is_peak = 0 < best < len(power) - 1 and power[best] > _LEAST_SHARE * np.mean(wave * wave)
    return (first + best if is_peak else round(_STEPS_A_HZ * rate_hz / period)) / _STEPS_A_HZ


@kernel
def _is_rhythmic(wave: Samples, period: float, least_z: float) -> bool:
    """Return whether the wave repeats after `period` samples more than noise would by chance.

    Slow noise matches itself at many lags, so what each sample predicts of the next is taken off first.
    A few cycles can prove little, so less is asked of a wave that is skewed by spikes, as noise is not.
    """
    power = _mean_product(wave, 0)
    slowness = _mean_product(wave, 1) * (len(wave) - 1) / len(wave) / power
    whitened = (wave[1:] - slowness * wave[:-1]).astype(np.float32)
    lag = int(period)
    if lag + 1 >= len(whitened):
        return False
    product = max(_mean_product(whitened, lag), _mean_product(whitened, lag + 1))
    if product <= _LEAST_CORRELATION * _mean_product(whitened, 0):
        return False
    correlation = min(product / _mean_product(whitened, 0), 0.99)
    correlation_z = math.atanh(correlation) * math.sqrt(len(whitened) - lag)
    independent_samples = len(wave) * (1 - slowness**3) / (1 + slowness**3)
    skew_z = abs(np.mean(wave * wave * wave)) / power**1.5 * math.sqrt(independent_samples / 6)
    return correlation_z >= least_z or skew_z >= _SPIKES_Z


@kernel
def _mean_product(wave: Samples, lag: int) -> float:
    total = 0.0
    for i in range(lag, len(wave)):
        total += float(wave[i]) * wave[i - lag]
    return total / (len(wave) - lag)


@kernel
def _period(wave: Samples, shortest: int, longest: int) -> float:
    """Return the lag of the first peak that is nearly the highest, as two periods match as well as one."""
    if longest < shortest:
        return np.nan
    products = np.zeros((longest + 33) // 32 * 32, dtype=np.float32)  # whole vectors are quicker
    padded = np.concatenate((wave, products))
    for i in range(len(wave)):
        later, value = padded[i:], wave[i]
        for lag in range(len(products)):
            products[lag] += value * later[lag]
    heights, lags, highest = np.zeros(longest + 1), np.zeros(longest + 1), 0.0
    for lag in range(shortest, longest + 1):
        before, here, after = products[lag - 1], products[lag], products[lag + 1]
        if before < here >= after:
            shift = (after - before) / (2 * (2 * here - before - after))  # to the top of a parabola
            heights[lag], lags[lag] = here + shift * (after - before) / 4, lag + shift
            highest = max(highest, heights[lag])
    noise = max(0.0, products[0] - highest)  # the more of it, the more the peaks differ by chance
    enough = max(highest / 2, _NEARLY_AS_HIGH * highest - noise / 2)
    for lag in range(shortest, longest + 1):
        if heights[lag] >= enough > 0:
            return lags[lag]
    return np.nan


@kernel
def _welch(wave: Samples, rate_hz: float, frequencies_hz: Floats) -> Floats:
    """Return the mean square at each frequency, in Hann windows that overlap by half or more.

    This is Goertzel's recurrence.
    """
    width = min(len(wave), round(SEGMENT_S * rate_hz))
    steps = math.ceil(2 * (len(wave) - width) / width)
    factors = 2 * np.cos(2 * np.pi * frequencies_hz / rate_hz)
    power, turn = np.zeros_like(factors), 2 * math.cos(2 * math.pi / width)
    for step in range(steps + 1):
        start = step * (len(wave) - width) // max(1, steps)
        last, before = np.zeros_like(factors), np.zeros_like(factors)
        cosine, earlier_cosine = 1.0, turn / 2
        for value in wave[start : start + width]:
            tapered = value * (1 - cosine)
            cosine, earlier_cosine = turn * cosine - earlier_cosine, cosine
            for k in range(len(factors)):
                last[k], before[k] = tapered + factors[k] * last[k] - before[k], last[k]
        power += last * last + before * before - factors * last * before
    return power * 2 / width**2 / (steps + 1)


@kernel
def _median_range(lows: Samples, highs: Samples, cycle: int) -> float:
    ranges, known = np.empty(len(lows) // cycle), 0
    for start in range(0, len(ranges) * cycle, cycle):
        low, high = np.inf, -np.inf
        for i in range(start, start + cycle):
            if not math.isnan(lows[i]):
                low, high = min(low, lows[i]), max(high, highs[i])
        if low <= high:
            ranges[known], known = high - low, known + 1
    return np.median(ranges[:known]) if known else np.nan


@kernel
def _count_spikes(wave: Samples, spacing: int) -> int:
    """Count the peaks on the side to which the wave is skewed, each the highest within `spacing`."""
    upright = wave if (wave * wave * wave).sum() >= 0 else -wave
    heights, found = np.empty(len(wave)), 0
    for i in range(1, len(wave) - 1):
        if upright[i - 1] < upright[i] >= upright[i + 1] and _is_highest(upright, i, spacing):
            heights[found], found = upright[i], found + 1
    return (heights[:found] >= _SMALLEST_SPIKE * np.median(heights[:found])).sum() if found else 0


@kernel
def _is_highest(wave: Samples, peak: int, spacing: int) -> bool:
    """Return whether a peak is the highest within `spacing`; of two that are as high, the first is."""
    for distance in range(2, spacing + 1):
        if peak >= distance and wave[peak - distance] >= wave[peak]:
            return False
        if peak + distance < len(wave) and wave[peak + distance] > wave[peak]:
            return False
    return True
