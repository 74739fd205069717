"""The one pass over the samples: what the spikes in each frame are like."""

import math
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.detection.framing.correlation import correlate, lag_products
from ctreview.detection.framing.filters import slope_taps
from ctreview.detection.framing.kernels import frame_means, middle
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
        shortest = working_hz / band_hz[1]
        longest = working_hz / band_hz[0]
        self.frame = round(longest / 2)
        self.lags = np.arange(round(shortest / 2), round(longest) + 1)
        self.faster_lags = round(shortest) - round(shortest / 2)  # the first ones, an octave above the band
        self.fastest_frames = shortest / self.frame
        self.spike_reach = round(shortest / 2)
        self.window_frames = constants.window_frames
        self._lags_from_zero = np.concatenate(([0], self.lags, [0]))
        self._periods = (self.lags / self.frame).astype(np.float32)
        self._least_variance = constants.least_variance
        self._faster_share = constants.faster_share
        self.spike_taps = slope_taps(working_hz, constants.spike_low_hz, constants.spike_high_hz)
        self.wave_taps = slope_taps(working_hz, 0, constants.spike_low_hz).imag * np.float32(math.sqrt(2))
        self.turn = math.pi * (constants.spike_low_hz + constants.spike_high_hz) / working_hz
        self._real_taps = self.spike_taps.real.copy()
        self._imaginary_taps = self.spike_taps.imag.copy()
        self._window_taps = np.full(self.window_frames, 1 / (self.window_frames * self.frame), np.float32)
        self._cycle_taps = np.full(2 * self.frame + 1, 1 / (2 * self.frame + 1), dtype=np.float32)
        # What a frame's values depend on, to either side: the window, a lag, two means and the filter.
        self.reach = (self.window_frames // 2 + 5) * self.frame + len(self.spike_taps) // 2

    def measure(self, piece: Piece) -> Frames:
        frame = self.frame
        count = piece.frame_count
        real = correlate(piece.wave, self._real_taps)
        imaginary = correlate(piece.wave, self._imaginary_taps)
        power = kernels.powers(real, imaginary)
        # Against the power of its own cycle every spike counts alike, so neither fading nor a knock matters.
        height = correlate(power, self._cycle_taps)
        np.divide(power[frame:-frame], height, out=height)
        pulses = kernels.pulses_of(height[frame:-frame], correlate(height, self._cycle_taps))
        regularity, period, spikiness = self._regularities(pulses, count)

        wide_length = (count + self.window_frames - 1) * frame
        wave = middle(piece.wave, wide_length)
        slow_power = correlate(piece.wave, self.wave_taps)
        slow_power *= slow_power
        powers = frame_means(middle(power, wide_length), wave, frame)
        slow_powers = frame_means(middle(slow_power, wide_length), wave, frame)
        sharpness = correlate(powers, self._window_taps)
        sharpness /= correlate(slow_powers, self._window_taps)

        length = count * frame + 2 * self.spike_reach
        shapes = kernels.spike_shapes(
            middle(real, length),
            middle(imaginary, length),
            middle(height, length),
            self.spike_reach,
            frame,
            self.turn,
        )
        return Frames(middle(powers, count), regularity, spikiness, sharpness, period, *shapes)

    def _regularities(self, pulses: Samples, count: int) -> Samples:
        """Return rows of regularity, period and spikiness."""
        wide = count + self.window_frames - 1
        start = (len(pulses) - wide * self.frame) // 2
        # One call serves all the lags. What it mixes where two rows meet is not used, nor is the spare row.
        products = lag_products(pulses, start, wide, self.frame, self._lags_from_zero)
        means = correlate(products.ravel(), self._window_taps)
        by_lag = means[: (len(self.lags) + 1) * wide].reshape(-1, wide)
        return kernels.regularities(
            by_lag, count, self._periods, self.faster_lags, self._least_variance, self._faster_share
        )
