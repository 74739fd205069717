"""The factor by which thresholds follow the background."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK
from ctreview.core.signal import Signal
from ctreview.detection.calibration import centre_and_sigma
from ctreview.detection.noise.epochs import Epochs, usable_epochs
from ctreview.detection.noise.running import running_level

_SAMPLES_FOR_SIGMA = 200_000  # they give it to about 0.3%


@dataclass(frozen=True, eq=False)
class NoiseLevel:
    """The noise of a recording over time: in each epoch, `sigma_mv` times that epoch's factor."""

    factors: Samples
    epoch_length: int  # in samples
    rate_hz: float
    sigma_mv: float  # of all the usable epochs together; 0 if there is none

    def factors_at(self, times_s: ArrayLike) -> Floats:
        return self.factors_of(np.rint(np.asarray(times_s) * self.rate_hz).astype(np.int64)).astype(float)

    def factors_of(self, positions: Ints) -> Samples:
        """Return the factor at each position. Beyond the recording, that of its nearer end holds."""
        return self.factors.take(positions // self.epoch_length, mode="clip")

    def block_factors(self, block_count: int) -> Samples:
        return self.factors.repeat(self.epoch_length // BLOCK)[:block_count]


def noise_level(signal: Signal) -> NoiseLevel:
    return signal.derive("noise level", lambda: _recall(signal))


def _recall(signal: Signal) -> NoiseLevel:
    factors, epoch_length, sigma_mv = signal.kept("noise level", 0, signal.length, lambda: _measure(signal))
    return NoiseLevel(factors, int(epoch_length), signal.rate_hz, float(sigma_mv))


def _measure(signal: Signal) -> list[np.ndarray]:
    epochs = usable_epochs(signal)
    count = -(-signal.length // epochs.length)
    factors, sigma_mv = np.ones(count), 0.0
    if len(epochs.numbers):
        # A gap or a flat stretch takes the level of its nearer end.
        midpoints = (epochs.numbers[:-1] + epochs.numbers[1:]) / 2
        sizes_mv = np.exp(running_level(epochs))[midpoints.searchsorted(np.arange(count))]
        samples, their_epochs = _usable_samples(signal, epochs)
        centre_mv, sigma_mv = centre_and_sigma(samples)
        _, sigma_in_sizes = centre_and_sigma((samples - centre_mv) / sizes_mv[their_epochs])
        if sigma_mv > 0 and sigma_in_sizes > 0:
            factors = sizes_mv * sigma_in_sizes / sigma_mv
    return [factors.astype(np.float32), np.array(epochs.length), np.array(sigma_mv)]


def _usable_samples(signal: Signal, epochs: Epochs) -> tuple[Samples, Ints]:
    """Return evenly spaced samples of the usable epochs, and the epoch of each."""
    stride = max(1, len(epochs.numbers) * epochs.length // _SAMPLES_FOR_SIGMA)
    samples = signal.thinned("Following the noise", stride)
    their_epochs = np.arange(0, signal.length, stride) // epochs.length
    is_usable = np.isfinite(samples) & np.isin(their_epochs, epochs.numbers, kind="table")
    return samples[is_usable], their_epochs[is_usable]
