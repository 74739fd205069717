"""The rhythm detector as its package's docstring tells it: whole arrays, float64, no chunks and no kernels.

Only the filters' taps and the lengths come from the product. test_rhythm.py checks the taps by their effect.
"""

from typing import NamedTuple

import numpy as np

from ctreview.detection.rhythm.constants import CONSTANTS
from ctreview.detection.rhythm.frames import Framing

WINDOW = CONSTANTS.window_frames
FURTHEST = 20 * WINDOW


class Spikes(NamedTuple):
    """One value for each frame. Times and periods count frames."""

    times: np.ndarray
    heights: np.ndarray
    shapes: np.ndarray
    periods: np.ndarray


def around(values, position, width, start=0, stop=None):
    stop = len(values) if stop is None else stop
    return values[max(start, position - width // 2) : min(stop, position + width // 2 + 1)]


def beyond_background(log_amplitude):
    return 1 - np.exp(-2 * np.fmax(log_amplitude, 0))


def plain_frames(samples, framing):
    frame, step = framing.frame, framing.thinning.step
    count, spare = -(-len(samples) // (frame * step)), 100 * frame
    padded = np.pad(samples.astype(float), spare * step, constant_values=np.nan)
    wave = np.correlate(padded, framing.thinning.taps, "same")[::step]
    band = np.correlate(wave, framing.spike_taps.conj(), "same")
    power, cycle = abs(band) ** 2, np.ones(2 * frame + 1) / (2 * frame + 1)
    height = power / np.convolve(power, cycle, "same")
    pulses = np.nan_to_num(height - np.convolve(height, cycle, "same"))
    waves = np.correlate(wave, framing.wave_taps, "same") ** 2
    powers, regularity, sharpness, periods, weights, times, heights = np.zeros((7, count))
    shapes = np.zeros(count, complex)
    for f in range(count):
        start = spare + f * frame
        powers[f] = power[start : start + frame].mean()
        window = np.arange(start - WINDOW // 2 * frame, start + (WINDOW // 2 + 1) * frame)
        products = [
            np.mean(pulses[window - lag // 2] * pulses[window - lag // 2 + lag]) for lag in framing.lags
        ]
        variance = max(np.mean(pulses[window] ** 2), CONSTANTS.least_variance)
        sharpness[f] = power[window].mean() / waves[window].mean()
        faster, in_band = np.split(products, [framing.faster_lags])
        periods[f] = framing.lags[len(faster) + in_band.argmax()] / frame
        if faster.max() <= CONSTANTS.faster_share * in_band.max():
            regularity[f] = np.clip(in_band.max() / variance, 0, 1)
        for i in range(start, start + frame):
            if height[i] == around(height, i, 2 * framing.spike_reach + 1).max():
                curve, slope, _ = np.polyfit((-1, 0, 1), height[i - 1 : i + 2], 2)
                shift = -slope / (2 * curve)
                shapes[f] += height[i] * np.exp(1j * (np.angle(band[i]) + framing.turn * shift))
                weights[f] += height[i]
                if height[i] > heights[f]:
                    times[f], heights[f] = (i - spare + 0.5 + shift) / frame, height[i]
    return powers, regularity, sharpness, weights, Spikes(times, heights, shapes, periods)


def plain_log_amplitude(powers, frame_s):
    logs = np.full(len(powers), np.nan)
    for f in np.flatnonzero(np.isfinite(powers)):
        sides = [
            powers[k] if 0 <= k < len(powers) and np.isfinite(powers[k]) else powers[f]
            for k in (f - 1, f + 1)
        ]
        logs[f] = np.log(powers[f] / 2 + sum(sides) / 4) / 2
    windows = [logs[f : f + WINDOW] for f in range(0, len(logs), WINDOW)]
    means = np.array([np.nanmean(each) if np.isfinite(each).any() else np.nan for each in windows])
    span = 2 * round(CONSTANTS.background_s / 2 / (WINDOW * frame_s))
    for first in range(0, len(means), span // 10):
        near = sorted(mean for mean in around(means, first, span) if np.isfinite(mean))
        logs[first * WINDOW : (first + span // 10) * WINDOW] -= near[
            int(len(near) * CONSTANTS.background_share)
        ]
    return logs


def plain_end(logs, start, stop):
    previous = np.inf
    while (inside := np.nanmean(logs[max(start, stop - WINDOW) : stop])) < previous:
        following = [value for value in logs[stop : stop + 5 * WINDOW] if np.isfinite(value)]
        outside = min(inside, np.median(following) if len(following) >= WINDOW else 0)
        threshold = max(
            inside + np.log(CONSTANTS.edge_drop), outside + CONSTANTS.edge_rise * (inside - outside)
        )
        first = max(stop - WINDOW, (start + stop) // 2)
        end = first + np.argmax([0, *np.nancumsum(logs[first : stop + WINDOW] - threshold)])
        if end <= stop:
            return end
        stop, previous = end, inside
    return stop


def plain_last_on_beat(spikes, logs, inside, beyond, frame_s):
    """The frames `inside` the train and `beyond` it are listed outwards."""
    period, shape = np.median(spikes.periods[inside]), np.angle(spikes.shapes[inside].sum())
    chance = 1 + np.log(frame_s * (CONSTANTS.spike_high_hz - CONSTANTS.spike_low_hz))
    way, best = [*inside, *beyond], max(inside[-(WINDOW // 2) :], key=lambda f: spikes.heights[f])
    totals = {best: 0}
    for f in way[way.index(best) + 1 :]:
        recent = logs[way[: way.index(f)][-(WINDOW // 2) :]].mean()
        if abs(f - best) > WINDOW or not np.exp(logs[f] - recent) >= CONSTANTS.edge_drop:
            break
        links = [
            total
            - (abs(spikes.times[f] - spikes.times[other]) / period - beats) ** 2
            / (2 * beats * CONSTANTS.beat_spread**2)
            - (beats - 1) * CONSTANTS.missed_beat
            for other, total in totals.items()
            for beats in (1, 2)
            if abs(f - other) <= 5
        ]
        if links and spikes.heights[f]:
            earned = min(spikes.heights[f] - chance, chance) + np.cos(np.angle(spikes.shapes[f]) - shape)
            totals[f] = earned + max(links)
            best = max(totals, key=totals.get)
    return spikes.times[best], period


def plain_extended(spikes, logs, regularity, start, stop, frame_s):
    count, inside = len(logs), list(range(start, stop))
    near = regularity[max(0, start - FURTHEST) : stop + FURTHEST]
    if len(inside) < 2 or (near < CONSTANTS.chance_regularity).sum() < (len(near) - len(inside)) / 4:
        return start, stop
    before, after = range(max(0, start - FURTHEST + 1), start), range(stop, min(count, stop + FURTHEST))
    first, _ = plain_last_on_beat(spikes, logs, inside[:WINDOW][::-1], before[::-1], frame_s)
    last, period = plain_last_on_beat(spikes, logs, inside[-WINDOW:], after, frame_s)
    return min(start, int(first)), max(stop, min(count, int(last + period / 2 + 1)))


def joined(spans, least_pause):
    result = []
    for start, stop in sorted(span for span in spans if span[1] - span[0] >= 2):
        if result and start - result[-1][1] < least_pause:
            result[-1][1] = max(result[-1][1], stop)
        else:
            result.append([start, stop])
    return result


def plain_trains(samples, rate_hz, band_hz):
    """The onset, offset and strength of each train, in samples that have no brief gap or flat stretch."""
    framing = Framing(rate_hz, band_hz, CONSTANTS)
    with np.errstate(invalid="ignore"):
        powers, regularity, sharpness, weights, spikes = plain_frames(samples, framing)
    logs, count = plain_log_amplitude(powers, framing.frame_s), len(powers)
    shapes, weights = spikes.shapes * beyond_background(logs), weights * beyond_background(logs)
    cosines, pairs = np.zeros((2, count))
    for f in range(count):
        for other in around(range(count), f, WINDOW):
            if other != f:
                cosines[f] += (shapes[f] * shapes[other].conj()).real
                pairs[f] += weights[f] * weights[other]

    means = np.array([np.nansum(around(logs, f, WINDOW)) / WINDOW for f in range(count)])
    prominence = np.clip(means / np.log(CONSTANTS.full_amplitude), 0, 1) * np.isfinite(logs)
    product = prominence * regularity * np.fmin(sharpness / CONSTANTS.full_sharpness, 1)

    def sameness(f, *window):
        return np.sqrt(max(around(cosines, f, *window).sum() / max(around(pairs, f, *window).sum(), 1), 0))

    def strength(f, start, stop):
        mean = around(product, f, CONSTANTS.sustained_frames, start, stop).mean()
        return mean * sameness(f, CONSTANTS.shape_frames, start, stop) if np.isfinite(logs[f]) else 0

    likely = product * [sameness(f, WINDOW) for f in range(count)] >= CONSTANTS.least_strength
    cores = joined(np.flatnonzero(np.diff([0, *likely, 0])).reshape(-1, 2).tolist(), WINDOW // 2)
    spans = [(count - plain_end(logs[::-1], count - b, count - a), plain_end(logs, a, b)) for a, b in cores]
    spans = [plain_extended(spikes, logs, regularity, *span, framing.frame_s) for span in spans]
    return [
        (
            (start + 0.5) * framing.frame_s,
            (stop - 0.5) * framing.frame_s,
            max(strength(f, start, stop) for f in range(start, stop)),
        )
        for start, stop in joined(spans, CONSTANTS.join_frames)
    ]
