"""Measures of the signal over a sliding window, shown to the reviewer as further evidence."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal

WINDOW_S = 1
AUTOCORRELATION_LAG_S = 0.01
HIGHEST_FREQUENCY_HZ = 40
_BATCH_SAMPLES = 1 << 20


class Indicators(NamedTuple):
    """The measures of sliding windows: one value or row each, and NaN where a window lacks a sample."""

    variance_mv2: Floats
    autocorrelation: Floats
    power_db: Floats  # against frequency, relative to 1 mV² a hertz
    frequencies_hz: Floats


def measure_windows(signal: Signal, centres_s: Floats) -> Indicators:
    width = max(4, signal.sample_count(WINDOW_S))
    lag = min(signal.sample_count(AUTOCORRELATION_LAG_S), width - 1)
    taper = np.hanning(width)
    frequencies_hz = np.fft.rfftfreq(2 * width, 1 / signal.rate_hz).astype(np.float64)
    frequencies_hz = frequencies_hz[frequencies_hz <= HIGHEST_FREQUENCY_HZ]
    variance, autocorrelation = np.full((2, len(centres_s)), np.nan)
    power = np.full((len(centres_s), len(frequencies_hz)), np.nan)
    starts = np.rint(centres_s * signal.rate_hz).astype(np.int64) - width // 2
    whole = np.flatnonzero((starts >= 0) & (starts + width <= signal.length))
    batch = max(1, _BATCH_SAMPLES // width)
    with np.errstate(all="ignore"):  # gaps and flat stretches give NaN, which is drawn as nothing
        for first in range(0, len(whole), batch):
            report_progress("Measuring the view", first / len(whole))
            rows = whole[first : first + batch]
            windows = np.array([signal.stretch(start, start + width) for start in starts[rows]], np.float64)
            windows -= windows.mean(axis=1, keepdims=True)
            variance[rows] = (windows**2).mean(axis=1)
            autocorrelation[rows] = (windows[:, lag:] * windows[:, :-lag]).sum(axis=1) / (
                width * variance[rows]
            )
            spectra = np.fft.rfft(windows * taper, 2 * width)[:, : len(frequencies_hz)]
            power[rows] = 2 * np.abs(spectra) ** 2 / (signal.rate_hz * (taper**2).sum())
        return Indicators(variance, autocorrelation, 10 * np.log10(power), frequencies_hz)
