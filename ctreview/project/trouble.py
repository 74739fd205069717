"""What is wrong with a session's signal, as shares of its time."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.progress import with_progress
from ctreview.core.signal import Signal
from ctreview.detection.detectors import detect
from ctreview.detection.parameter_set import default_set
from ctreview.detection.result import ARTEFACT_LIMIT

EPOCH_S = 10
_FLAT_SIZE = 0.05  # of the median epoch's range
_CLIPPED_SAMPLES = 3  # of an epoch, at the recording's very highest or lowest value
_EEG_HZ = (1, 40)
_NOISE_TO_HZ = 200  # noise is what lies between the EEG and this, mains hum included
_LIMITS = {"flat": 0.01, "clipped": 0.05, "noisy": 0.1, "gaps": 0.001, "artefact": ARTEFACT_LIMIT}


class Trouble(NamedTuple):
    kind: str  # flat, clipped, noisy, gaps or artefact
    share: float  # of the session's time

    def __str__(self) -> str:
        return f"{self.kind} {self.share:.0%}" if self.share >= 0.095 else f"{self.kind} {self.share:.1%}"


def troubles_of(signal: Signal) -> list[Trouble]:
    """Return each kind of trouble that covers more than its limit. Artefacts are the paper's detector's."""
    spans = with_progress("Checking the signal", signal.trimmed_spans())
    parts = [signal.kept(f"trouble-{span[0]}", *span, partial(_epochs, signal, *span))[0] for span in spans]
    lows, highs, at_low, at_high, is_noisy = np.concatenate(parts, axis=1)
    shares = {"gaps": signal.gaps.total_s / signal.duration_s}
    if len(lows):
        is_flat = highs - lows <= _FLAT_SIZE * np.median(highs - lows)
        at_limit = np.where(lows == lows.min(), at_low, 0) + np.where(highs == highs.max(), at_high, 0)
        shares["flat"] = float(is_flat.mean())
        shares["clipped"] = float((at_limit >= _CLIPPED_SAMPLES)[~is_flat].sum() / len(lows))
        shares["noisy"] = float(is_noisy[~is_flat].sum() / len(lows))
    if shares.get("flat", 0) < 0.5:  # or else no threshold can be fitted
        shares["artefact"] = detect(signal, default_set().for_signal(signal)).artefact_share
    return [Trouble(kind, shares[kind]) for kind, limit in _LIMITS.items() if shares.get(kind, 0) > limit]


def _epochs(signal: Signal, start: int, stop: int) -> list[Floats]:
    """Return a column for each whole epoch: its extremes, how many samples reach each, and if it is noisy."""
    samples = signal.stretch(start, stop)
    size = signal.sample_count(EPOCH_S)
    epochs = samples[: len(samples) // size * size].reshape(-1, size)
    lows = np.fmin.reduce(epochs, axis=1)
    highs = np.fmax.reduce(epochs, axis=1)
    columns = np.array(
        [
            lows,
            highs,
            np.count_nonzero(epochs == lows[:, None], axis=1),
            np.count_nonzero(epochs == highs[:, None], axis=1),
            _is_noisy(epochs[:, : signal.sample_count(1)].astype(np.float64), signal.rate_hz),
        ]
    )
    return [columns[:, np.isfinite(lows) & np.isfinite(highs)]]


def _is_noisy(seconds: Floats, rate_hz: float) -> np.ndarray:
    """Return whether each second has more power above the EEG's band than in it, or a level spectrum."""
    frequencies_hz = np.fft.rfftfreq(seconds.shape[1], 1 / rate_hz)
    in_eeg = (frequencies_hz >= _EEG_HZ[0]) & (frequencies_hz <= _EEG_HZ[1])
    above = (frequencies_hz > _EEG_HZ[1]) & (frequencies_hz <= _NOISE_TO_HZ)
    if not (above.any() and in_eeg.any()):
        return np.zeros(len(seconds), dtype=bool)
    seconds = np.nan_to_num(seconds, nan=0, posinf=0, neginf=0)
    centred = seconds - seconds.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * np.hanning(seconds.shape[1]))) ** 2
    most_above = min(1, 0.5 * above.sum() / in_eeg.sum())  # for each unit of power in the EEG's band
    return power[:, above].sum(axis=1) > most_above * power[:, in_eeg].sum(axis=1)
