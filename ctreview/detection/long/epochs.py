"""The one pass over the samples: the line length, the size and any rhythm of each half second."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.jit import kernel
from ctreview.detection.framing.correlation import correlate, lag_products
from ctreview.detection.framing.filters import slope_taps
from ctreview.detection.framing.kernels import best_lags, frame_means, middle
from ctreview.detection.framing.reader import FrameMeter, Piece
from ctreview.detection.framing.thinning import Thinning

_EPOCH_S = 0.5  # far finer than people agree on such a seizure's edges
_BAND_HZ = (2, 40)  # above the sway of a cable, and under mains hum and most muscle
_RHYTHM_HZ = (2.8, 14)  # those of spike-wave discharges, from people's to the fastest of rodents
_RHYTHM_EPOCHS = 3  # four of the slowest cycles
_LEAST_CORRELATION = 0.3  # three standard errors for noise in this band and time


class EpochMeasures(NamedTuple):
    """The measures of the signal, with one value for each epoch."""

    line_length: Samples  # the mean size of the slope; NaN in gaps and flat stretches
    size: Samples  # the mean distance from the epoch's mean
    period_s: Samples  # of the rhythm around it; NaN where there is none


class EpochMeter(FrameMeter):
    activity = "Measuring the line length"

    def __init__(self, rate_hz: float) -> None:
        self.thinning = Thinning(rate_hz)
        working_hz = self.thinning.working_hz
        self.frame = round(_EPOCH_S * working_hz)
        self._taps = slope_taps(working_hz, *_BAND_HZ).imag.copy()
        self._lags = np.arange(round(working_hz / _RHYTHM_HZ[1]), round(working_hz / _RHYTHM_HZ[0]) + 1)
        # The rhythm's window, an epoch for the lags, and the filter.
        self.reach = (_RHYTHM_EPOCHS // 2 + 1) * self.frame + len(self._taps) // 2

    def measure(self, piece: Piece) -> EpochMeasures:
        length = piece.frame_count * self.frame
        wave = middle(piece.wave, length)
        slope = correlate(piece.wave, self._taps)
        line_length = frame_means(np.abs(middle(slope, length)), wave, self.frame)
        return EpochMeasures(line_length, _sizes(wave, self.frame), self._periods_s(slope, piece.frame_count))

    def _periods_s(self, slope: Samples, count: int) -> Samples:
        wide = count + _RHYTHM_EPOCHS - 1
        products = lag_products(slope, self.frame, wide, self.frame, np.append(0, self._lags))
        by_lag = products[:, :count].copy()
        for shift in range(1, _RHYTHM_EPOCHS):
            by_lag += products[:, shift : shift + count]
        periods_s = (self._lags / self.thinning.working_hz).astype(np.float32)
        covariance, period_s = best_lags(by_lag[1:], periods_s)
        # At the shortest lag, slow waves correlate without any rhythm.
        is_rhythmic = (covariance > _LEAST_CORRELATION * by_lag[0]) & (period_s > periods_s[0])
        return np.where(is_rhythmic, period_s, np.float32(np.nan))


@kernel
def _sizes(wave: Samples, epoch: int) -> Samples:
    """Return each epoch's mean distance from its own mean."""
    sizes = np.empty(len(wave) // epoch, dtype=np.float32)
    for k in range(len(sizes)):
        part = wave[k * epoch : (k + 1) * epoch]
        total = np.float32(0)
        for i in range(epoch):
            total += part[i]
        mean = total / np.float32(epoch)
        total = np.float32(0)
        for i in range(epoch):
            total += abs(part[i] - mean)
        sizes[k] = total / epoch
    return sizes
