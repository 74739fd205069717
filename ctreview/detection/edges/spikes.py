"""The single spikes around an edge, for snapping to them and stepping along them."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.signal import Signal

_SMOOTHING_S = 0.003  # half-width, well under a spike's, so that noise does not move its peak
_WAVE_S = 0.05  # half-width of the mean that is taken off, which leaves spikes and lessens their waves
_POLARITY_S = 10  # of a discharge: more would add little, and a seizure can last minutes
_BEAT_S = 2  # beside an edge. Rhythm and size change along a discharge, so they are measured there
_PERIODS_S = (1 / 14, 1 / 2.5)  # from the fastest discharges of rodents to the slowest of people
_FUNDAMENTAL_SHARE = 0.7  # the shortest lag that repeats nearly as well as the best is the period
_CLEAR_SHARE = 0.5  # of a spike's height: a lower peak is taken for background
_OWN_PERIODS = 1 / 3  # an edge this near a spike is on it
_JUMP_PERIODS = 3.5  # a step inwards crosses up to three beats of background to reach a clear spike


@dataclass(frozen=True)
class Spikes:
    """The peaks of one sign near an edge, about one a period. Beyond the train they are background."""

    times_s: Floats
    heights_mv: Floats
    usual_height_mv: float  # of the discharge's spikes
    period_s: float
    middle_s: float  # of the discharge

    def nearest_s(self, time_s: float) -> float:
        """Return the time of the nearest high peak within a period, or `time_s` if there is none."""
        distances_s = np.abs(self.times_s - time_s)
        near = distances_s <= self.period_s
        if not near.any():
            return time_s
        near &= self.heights_mv >= _CLEAR_SHARE * self.heights_mv[near].max()
        return float(self.times_s[near][distances_s[near].argmin()])

    def next_s(self, time_s: float, direction: int) -> float:
        """Return the time of the next spike: later if `direction` is 1, and earlier if it is -1."""
        periods = direction * (self.times_s - time_s) / self.period_s
        ahead = (periods > _OWN_PERIODS) & (periods <= _JUMP_PERIODS)
        is_clear = self.heights_mv >= _CLEAR_SHARE * self.usual_height_mv
        is_on_spike = np.any(is_clear & (np.abs(periods) <= _OWN_PERIODS))
        is_inwards = direction * (self.middle_s - time_s) > 0
        if is_inwards and not is_on_spike and np.any(ahead & is_clear):
            ahead &= is_clear
        if not ahead.any():  # a gap, or a flat trace
            return time_s + direction * self.period_s
        return float(self.times_s[ahead][periods[ahead].argmin()])


def spikes_near(signal: Signal, time_s: float, discharge_s: tuple[float, float]) -> Spikes:
    """Return the spikes around a time, with the polarity that they have in a discharge."""
    onset_s, offset_s = discharge_s
    middle_s = (onset_s + offset_s) / 2
    reach_s = float(np.clip(offset_s - onset_s, _BEAT_S, _POLARITY_S)) / 2
    _, inside = _sharp_part(signal, middle_s - reach_s, middle_s + reach_s)
    # The median of the seconds' skews, so that one artefact does not decide.
    skews = [np.sum(second**3) for second in np.array_split(inside, round(2 * reach_s))]
    polarity = 1 if np.median(skews) > 0 else -1

    beat_from_s = max(onset_s, min(time_s - _BEAT_S / 2, offset_s - _BEAT_S))
    beat_until_s = max(min(beat_from_s + _BEAT_S, offset_s), beat_from_s + 2 * _PERIODS_S[1])
    beat = polarity * _sharp_part(signal, beat_from_s, beat_until_s)[1]
    period = _period(beat, signal)
    usual_heights = beat[_peaks(beat, period)]

    first, around = _sharp_part(signal, time_s - _BEAT_S, time_s + _BEAT_S)
    around *= polarity
    peaks = _peaks(around, period)
    usual_height_mv = float(np.median(usual_heights)) if len(usual_heights) else 0
    times_s = (first + peaks) / signal.rate_hz
    return Spikes(times_s, around[peaks], usual_height_mv, period / signal.rate_hz, middle_s)


def _sharp_part(signal: Signal, start_s: float, stop_s: float) -> tuple[int, Floats]:
    """Return a stretch's first sample number, and its samples less their slow waves. Gaps are 0."""
    first = max(0, round(start_s * signal.rate_hz))
    samples = signal.between(start_s, stop_s).astype(np.float64)
    smoothed = _moving_mean(samples, int(_SMOOTHING_S * signal.rate_hz))
    sharp = smoothed - _moving_mean(samples, signal.sample_count(_WAVE_S))
    return first, np.where(np.isfinite(samples), sharp, 0)


def _moving_mean(samples: Floats, half_width: int) -> Floats:
    """Return the mean of the samples that are present around each."""
    present = np.isfinite(samples)
    padded = np.pad([np.where(present, samples, 0), present], ((0, 0), (half_width + 1, half_width)))
    running = padded.cumsum(axis=1)
    totals, counts = running[:, 2 * half_width + 1 :] - running[:, : len(samples)]
    return np.asarray(totals / np.maximum(counts, 1))


def _period(beat: Floats, signal: Signal) -> int:
    """Return the number of samples from one upward spike to the next."""
    shortest, longest = map(signal.sample_count, _PERIODS_S)
    pulses = np.maximum(beat, 0)
    if not pulses.any():
        return shortest
    spectrum = np.fft.rfft(pulses - pulses.mean(), 2 * (len(pulses) + longest))
    repeats = np.fft.irfft(np.abs(spectrum) ** 2)[shortest : longest + 1]
    lags = _peaks(repeats, shortest)
    good_lags = lags[repeats[lags] >= _FUNDAMENTAL_SHARE * repeats.max()]
    return shortest + int(good_lags[0]) if len(good_lags) else shortest


def _peaks(values: Floats, period: int) -> Ints:
    """Return the positions of the positive values that are the highest within half a period and a little."""
    from scipy.ndimage import maximum_filter1d  # slow to load, and few reviews need it

    highest = maximum_filter1d(values, 2 * (period // 2 + 1) + 1) if len(values) else values
    return np.flatnonzero((values == highest) & (np.diff(values, prepend=0) != 0) & (values > 0))
