"""The power of a signal in a few bands, for each epoch of four seconds."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.progress import with_progress
from ctreview.core.signal import CHUNK_SAMPLES, Signal
from ctreview.detection.hum import are_clear_of_hum

EPOCH_S = 4
_USABLE_SHARE_OF_RATE = 0.45  # above it lies the amplifier's own filter
_HUM_WIDTH_HZ = 1.5


class FrequencyBand(NamedTuple):
    low_hz: float
    high_hz: float
    is_broad: bool = False  # then it leaves out hum, and weighs every frequency alike


def log_powers(signal: Signal, bands: Sequence[FrequencyBand], count: int, delay_s: float = 0) -> Floats:
    """Return log10 of the power, with a row for each band and a column for each of `count` epochs.

    It is NaN for an epoch that is flat or misses a sample. The signal begins `delay_s` after the first epoch.
    """
    length = math.floor(EPOCH_S * signal.rate_hz)
    starts = np.rint((np.arange(count) * EPOCH_S - delay_s) * signal.rate_hz).astype(np.int64)
    powers = np.full((len(bands), count), np.nan)
    for start, stop in with_progress("Staging sleep", signal.trimmed_spans(CHUNK_SAMPLES)):
        epochs = slice(*starts.searchsorted([start, min(stop, signal.length - length + 1)]))
        if len(starts[epochs]):
            measure = partial(_measure, signal, starts[epochs], length, bands)
            variant = (tuple(bands), delay_s, len(starts[epochs]))
            powers[:, epochs] = signal.kept(f"sleep-{start}", start, stop + length, measure, variant)[0]
    return powers


def _measure(signal: Signal, starts: Ints, length: int, bands: Sequence[FrequencyBand]) -> list[Floats]:
    from scipy.fft import rfft  # slow to import

    samples = signal.stretch(int(starts[0]), int(starts[-1]) + length)
    epochs = sliding_window_view(samples, length)[starts - starts[0]]
    epochs[~np.isfinite(epochs).all(axis=1)] = 0
    epochs -= epochs[:, :1].copy()  # exact where the mean is not, so a flat epoch keeps no rounding noise
    epochs -= epochs.mean(axis=1, keepdims=True)
    spectra = rfft(epochs * np.hanning(length).astype(np.float32))
    frequencies_hz = np.arange(spectra.shape[1]) * (signal.rate_hz / length)
    rows = []
    for band in bands:
        power = np.abs(spectra[:, _in_band(frequencies_hz, band, signal.rate_hz)]).astype(float) ** 2
        with np.errstate(divide="ignore"):
            rows.append(np.log10(power).mean(axis=1) if band.is_broad else np.log10(power.mean(axis=1)))
    return [np.where(np.isfinite(rows), rows, np.nan)]


def _in_band(frequencies_hz: Floats, band: FrequencyBand, rate_hz: float) -> Flags:
    high_hz = min(band.high_hz, _USABLE_SHARE_OF_RATE * rate_hz)
    chosen = (frequencies_hz >= band.low_hz) & (frequencies_hz <= high_hz)
    if band.is_broad:
        chosen &= are_clear_of_hum(frequencies_hz, rate_hz, _HUM_WIDTH_HZ)
    return chosen
