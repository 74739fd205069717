"""The one pass over the samples: what the spikes in each frame are like."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ctreview.core.arrays import Floats, Samples
from ctreview.core.parallel import map_on_cores
from ctreview.core.signal import Signal
from ctreview.detection.rhythm import kernels
from ctreview.detection.rhythm.constants import BandHz, Constants

_WORKING_RATE_HZ = 100  # the least that a faster recording is thinned to
_FILTER_REACH_S = 0.125  # longer would smear one spike into the next
_MAINS_HZ = (50, 60)
_NOTCH_REACH_S = 0.5  # for a notch 1 Hz wide
_BRIDGED_S = 0.1  # a gap this short, such as a lost radio message, loses at most one spike
_PIECE_SAMPLES, _PIECES_A_CHUNK = 1 << 19, 16  # the pieces of a chunk are spread over the cores
ACTIVITY = "Measuring the rhythm"


class Frames(NamedTuple):
    """The measures of the spikes, with one value for each frame."""

    power: Samples  # in the spike band; NaN in gaps
    regularity: Samples  # in the window around it: the power's highest autocorrelation at the band's lags
    spikiness: Samples  # in that window: from 0 for steady power towards 1 for lone spikes
    sharpness: Samples  # in that window: the power in the spike band over that below it; NaN near gaps
    period: Samples  # the lag of that autocorrelation, in frames
    shape_cos: Samples  # these five are those of `kernels.spike_shapes`
    shape_sin: Samples
    shape_weight: Samples
    spike_place: Samples
    spike_height: Samples


class Framing:
    """The filters and lengths for one rate and band. Lengths count samples of the thinned signal."""

    def __init__(self, rate_hz: float, band_hz: BandHz, constants: Constants) -> None:
        self.thinning = max(1, int(rate_hz // _WORKING_RATE_HZ))
        working_hz = rate_hz / self.thinning
        shortest, longest = working_hz / band_hz[1], working_hz / band_hz[0]
        self.frame = round(longest / 2)
        self.frame_s = self.frame / working_hz
        self.lags = np.arange(round(shortest / 2), round(longest) + 1)
        self.faster_lags = round(shortest) - round(shortest / 2)  # the first ones, an octave above the band
        self.spike_reach = round(shortest / 2)
        self.window_frames = constants.window_frames
        self.least_variance, self.faster_share = constants.least_variance, constants.faster_share
        self.longest_bridge = round(_BRIDGED_S * rate_hz)
        self.smoothing_taps = _smoothing_taps(rate_hz, self.thinning)
        self.spike_taps = _band_taps(working_hz, constants.spike_low_hz, constants.spike_high_hz)
        self.wave_taps = _band_taps(working_hz, 0, constants.spike_low_hz).imag * np.float32(math.sqrt(2))
        self.turn = math.pi * (constants.spike_low_hz + constants.spike_high_hz) / working_hz
        self.cycle_taps = np.full(2 * self.frame + 1, 1 / (2 * self.frame + 1), dtype=np.float32)
        # What a frame's values depend on, to either side: the window, a lag, two means and the filter.
        self.reach = (self.window_frames // 2 + 5) * self.frame + len(self.spike_taps) // 2
        self.margin = self.reach * self.thinning + len(self.smoothing_taps) + self.longest_bridge  # unthinned


class FrameReader:
    """Measures frames in pieces at fixed positions, so that no value depends on what else is asked for."""

    def __init__(self, signal: Signal, framing: Framing) -> None:
        self._signal, self._framing = signal, framing
        self.frame_samples = framing.frame * framing.thinning
        self.count = -(-signal.length // self.frame_samples)
        self.piece_frames = max(_PIECE_SAMPLES, 4 * framing.margin) // self.frame_samples
        self.chunk_samples = _PIECES_A_CHUNK * self.piece_frames * self.frame_samples
        self._pieces: dict[int, Samples] = {}  # the last ones asked for, by their first frames

    def samples_behind(self, first: int, stop: int) -> tuple[int, int]:
        """Return the start and stop of the samples that the frames `[first, stop)` depend on."""
        firsts, margin = self._firsts(first, stop), self._framing.margin
        stop = firsts[-1] + self.piece_frames
        return firsts[0] * self.frame_samples - margin, stop * self.frame_samples + margin

    def read(self, first: int, stop: int) -> Frames:
        firsts = self._firsts(first, stop)
        self._pieces = dict(zip(firsts, map_on_cores(ACTIVITY, self._piece, firsts), strict=True))
        columns = np.concatenate(list(self._pieces.values()), axis=1)
        return Frames(*columns[:, first - firsts[0] : stop - firsts[0]])

    def _firsts(self, first: int, stop: int) -> range:
        return range(first // self.piece_frames * self.piece_frames, stop, self.piece_frames)

    def _piece(self, first: int) -> Samples:
        if first in self._pieces:
            return self._pieces[first]
        framing, count = self._framing, min(self.piece_frames, self.count - first)
        start = first * self.frame_samples
        samples = self._signal.stretch(*self.samples_behind(first, first + 1))
        wave = _thinned(samples, min(start, framing.margin), count * framing.frame, framing)
        with np.errstate(all="ignore"):  # gaps and flat stretches give NaN, which marks them
            return np.array(_measure(wave, count, framing), dtype=np.float32)


def _thinned(near: Samples, lead: int, length: int, framing: Framing) -> Samples:
    """Return `length` values at the working rate from `lead`, and `reach` more each side; NaN outside."""
    taps, step = framing.smoothing_taps, framing.thinning
    wave = np.full(length + 2 * framing.reach, np.nan, dtype=np.float32)
    origin = lead - framing.reach * step - len(taps) // 2  # in `near`, of the first tap
    first, stop = max(0, -(origin // step)), min(len(wave), (len(near) - len(taps) - origin) // step + 1)
    if first < stop:
        used = slice(origin + first * step, origin + (stop - 1) * step + len(taps))
        wave[first:stop] = kernels.correlate(near[used], taps, step)
        if not np.isfinite(wave[first:stop]).all():
            bridged = kernels.bridge_short_gaps(near, framing.longest_bridge)
            wave[first:stop] = kernels.correlate(bridged[used], taps, step)
    return wave


def _measure(wave: Samples, count: int, framing: Framing) -> Frames:
    frame, length = framing.frame, count * framing.frame
    real = kernels.correlate(wave, framing.spike_taps.real.copy(), 1)
    imaginary = kernels.correlate(wave, framing.spike_taps.imag.copy(), 1)
    power = real * real + imaginary * imaginary
    # Against the power of its own cycle every spike counts alike, so neither fading nor a knock matters.
    height: Samples = np.divide(power[frame:-frame], kernels.correlate(power, framing.cycle_taps, 1))
    pulses = height[frame:-frame] - kernels.correlate(height, framing.cycle_taps, 1)
    pulses[~np.isfinite(pulses)] = 0

    wide = count + framing.window_frames - 1
    products = kernels.lag_products(
        pulses, (len(pulses) - wide * frame) // 2, wide, frame, np.append(0, framing.lags)
    )
    window = np.full(framing.window_frames, 1 / (framing.window_frames * frame), dtype=np.float32)
    # One call serves all the lags. What it mixes where two rows meet is dropped.
    means = kernels.correlate(products.ravel(), window, 1)
    by_lag = sliding_window_view(means, count)[::wide]
    variance = by_lag[0]
    periods, faster = (framing.lags / frame).astype(np.float32), framing.faster_lags
    covariance, period = kernels.best_lags(by_lag[1 + faster :], periods[faster:])
    regularity = np.clip(covariance / np.maximum(variance, framing.least_variance), 0, 1)
    # A faster rhythm repeats at the band's lags too.
    regularity[by_lag[1 : 1 + faster].max(axis=0) > framing.faster_share * covariance] = 0

    powers, wave_powers = (
        kernels.frame_powers(_middle(values, wide * frame), _middle(wave, wide * frame), frame)
        for values in (power, np.square(kernels.correlate(wave, framing.wave_taps, 1)))
    )
    around = [_middle(values, length + 2 * framing.spike_reach) for values in (real, imaginary, height)]
    return Frames(
        _middle(powers, count),
        regularity,
        variance / (1 + variance),
        np.divide(kernels.correlate(powers, window, 1), kernels.correlate(wave_powers, window, 1)),
        period,
        *kernels.spike_shapes(around[0], around[1], around[2], framing.spike_reach, frame, framing.turn),
    )


def _middle(values: Samples, length: int) -> Samples:
    start = (len(values) - length) // 2
    return values[start : start + length]


def _smoothing_taps(rate_hz: float, thinning: int) -> Samples:
    """Design a filter that keeps muscle from folding into the spike band, and stops mains hum that does."""
    folding_hz = [hz for hz in _MAINS_HZ if hz > rate_hz / thinning / 2]
    if thinning > 1:
        taps = _low_pass(2 * thinning, 0.5 / thinning)
    else:  # any folding has happened, so the notch lies among the spikes and must be narrow
        taps = np.pad([1.0], round(_NOTCH_REACH_S * rate_hz) if folding_hz else 0)
    hums = np.cos(2 * np.pi * np.outer(_tap_times_s(taps, rate_hz), folding_hz))
    return (taps - hums @ np.linalg.lstsq(hums, taps)[0]).astype(np.float32)


def _band_taps(rate_hz: float, low_hz: float, high_hz: float) -> NDArray[np.complex64]:
    """Design a complex band-pass that gives the amplitude and phase of the signal's slope in the band.

    EEG falls with the frequency about as the slope rises, so a narrow spike is not lost in slower waves.
    """
    hz = np.linspace(low_hz, high_hz, 100)
    taper = np.hamming(2 * round(_FILTER_REACH_S * rate_hz) + 1)
    tones = np.exp(-2j * np.pi * np.outer(_tap_times_s(taper, rate_hz), hz))
    taps = taper * (tones * hz).mean(axis=1) * (high_hz - low_hz) / rate_hz
    return (taps - taps.mean()).astype(np.complex64)  # no offset gets through, however large


def _tap_times_s(taps: Floats, rate_hz: float) -> Floats:
    return (np.arange(len(taps)) - len(taps) // 2) / rate_hz


def _low_pass(reach: int, cycles_a_sample: float) -> Floats:
    """Design a low-pass as `scipy.signal.firwin` does, whose import takes longer than a day's detection."""
    taps = np.sinc(2 * cycles_a_sample * np.arange(-reach, reach + 1)) * np.hamming(2 * reach + 1)
    return taps / taps.sum()
