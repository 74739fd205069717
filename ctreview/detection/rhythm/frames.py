"""The one pass over the samples: what the spikes in each frame are like."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Samples
from ctreview.detection.framing.filters import slope_taps
from ctreview.detection.framing.kernels import best_lags, correlate, frame_means, lag_products, middle
from ctreview.detection.framing.reader import FrameMeter, Piece
from ctreview.detection.framing.thinning import Thinning
from ctreview.detection.rhythm import kernels
from ctreview.detection.rhythm.constants import BandHz, Constants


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


class Framing(FrameMeter):
    """The filters and lengths for one rate and band. Lengths count samples of the thinned signal."""

    activity = "Measuring the rhythm"

    def __init__(self, rate_hz: float, band_hz: BandHz, constants: Constants) -> None:
        self.thinning = Thinning(rate_hz)
        working_hz = self.thinning.working_hz
        shortest, longest = working_hz / band_hz[1], working_hz / band_hz[0]
        self.frame = round(longest / 2)
        self.lags = np.arange(round(shortest / 2), round(longest) + 1)
        self.faster_lags = round(shortest) - round(shortest / 2)  # the first ones, an octave above the band
        self.fastest_frames = shortest / self.frame
        self.spike_reach = round(shortest / 2)
        self.window_frames = constants.window_frames
        self.least_variance, self.faster_share = constants.least_variance, constants.faster_share
        self.spike_taps = slope_taps(working_hz, constants.spike_low_hz, constants.spike_high_hz)
        self.wave_taps = slope_taps(working_hz, 0, constants.spike_low_hz).imag * np.float32(math.sqrt(2))
        self.turn = math.pi * (constants.spike_low_hz + constants.spike_high_hz) / working_hz
        self.cycle_taps = np.full(2 * self.frame + 1, 1 / (2 * self.frame + 1), dtype=np.float32)
        # What a frame's values depend on, to either side: the window, a lag, two means and the filter.
        self.reach = (self.window_frames // 2 + 5) * self.frame + len(self.spike_taps) // 2

    def measure(self, piece: Piece) -> Frames:
        return _measure(piece.wave, piece.frame_count, self)


def _measure(wave: Samples, count: int, framing: Framing) -> Frames:
    frame, length = framing.frame, count * framing.frame
    real = correlate(wave, framing.spike_taps.real.copy(), 1)
    imaginary = correlate(wave, framing.spike_taps.imag.copy(), 1)
    power = real * real + imaginary * imaginary
    # Against the power of its own cycle every spike counts alike, so neither fading nor a knock matters.
    height: Samples = np.divide(power[frame:-frame], correlate(power, framing.cycle_taps, 1))
    pulses = height[frame:-frame] - correlate(height, framing.cycle_taps, 1)
    pulses[~np.isfinite(pulses)] = 0

    wide = count + framing.window_frames - 1
    products = lag_products(
        pulses, (len(pulses) - wide * frame) // 2, wide, frame, np.append(0, framing.lags)
    )
    window = np.full(framing.window_frames, 1 / (framing.window_frames * frame), dtype=np.float32)
    # One call serves all the lags. What it mixes where two rows meet is dropped.
    means = correlate(products.ravel(), window, 1)
    by_lag = sliding_window_view(means, count)[::wide]
    variance = by_lag[0]
    periods, faster = (framing.lags / frame).astype(np.float32), framing.faster_lags
    covariance, period = best_lags(by_lag[1 + faster :], periods[faster:])
    regularity = np.clip(covariance / np.maximum(variance, framing.least_variance), 0, 1)
    # A faster rhythm repeats at the band's lags too.
    regularity[by_lag[1 : 1 + faster].max(axis=0) > framing.faster_share * covariance] = 0

    powers, wave_powers = (
        frame_means(middle(values, wide * frame), middle(wave, wide * frame), frame)
        for values in (power, np.square(correlate(wave, framing.wave_taps, 1)))
    )
    around = [middle(values, length + 2 * framing.spike_reach) for values in (real, imaginary, height)]
    return Frames(
        middle(powers, count),
        regularity,
        variance / (1 + variance),
        np.divide(correlate(powers, window, 1), correlate(wave_powers, window, 1)),
        period,
        *kernels.spike_shapes(around[0], around[1], around[2], framing.spike_reach, frame, framing.turn),
    )
