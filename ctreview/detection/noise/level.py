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

    factors: Samples  # of the usable epochs; a gap or a flat stretch takes that of its nearer end
    last_epochs: Ints  # the last epoch that each factor holds for, but the last factor
    epoch_length: int  # in samples
    rate_hz: float
    sigma_mv: float  # of all the usable epochs together; 0 if there is none

    def factors_at(self, times_s: ArrayLike) -> Floats:
        return self.factors_of(np.rint(np.asarray(times_s) * self.rate_hz).astype(np.int64)).astype(float)

    def factors_of(self, positions: Ints) -> Samples:
        """Return the factor at each position. Beyond the recording, that of its nearer end holds."""
        return self.factors[self.last_epochs.searchsorted(positions // self.epoch_length)]

    def block_factors(self, block_count: int) -> Samples:
        factors = self.factors_of(np.arange(0, block_count * BLOCK, self.epoch_length))
        return factors.repeat(self.epoch_length // BLOCK)[:block_count]


def noise_level(signal: Signal) -> NoiseLevel:
    return signal.derive("noise level", lambda: _recall(signal))


def _recall(signal: Signal) -> NoiseLevel:
    measured = signal.kept("noise factors", 0, signal.length, lambda: _measure(signal))
    factors, last_epochs, epoch_length, sigma_mv = measured
    return NoiseLevel(factors, last_epochs, int(epoch_length), signal.rate_hz, float(sigma_mv))


def _measure(signal: Signal) -> list[np.ndarray]:
    epochs = usable_epochs(signal)
    last_epochs = (epochs.numbers[:-1] + epochs.numbers[1:]) // 2
    factors = np.ones(len(last_epochs) + 1)
    sigma_mv = 0.0
    if len(epochs.numbers):
        sizes_mv = np.exp(running_level(epochs))
        samples, their_epochs = _usable_samples(signal, epochs)
        centre_mv, sigma_mv = centre_and_sigma(samples)
        _, sigma_in_sizes = centre_and_sigma((samples - centre_mv) / sizes_mv[their_epochs])
        if sigma_mv > 0 and sigma_in_sizes > 0:
            factors = sizes_mv * sigma_in_sizes / sigma_mv
    return [factors.astype(np.float32), last_epochs, np.array(epochs.length), np.array(sigma_mv)]


def _usable_samples(signal: Signal, epochs: Epochs) -> tuple[Samples, Ints]:
    """Return evenly spaced samples of the usable epochs, and which of those epochs each lies in."""
    stride = max(1, len(epochs.numbers) * epochs.length // _SAMPLES_FOR_SIGMA)
    positions, samples = signal.thinned("Following the noise", stride)
    nearest = epochs.numbers[:-1].searchsorted(positions // epochs.length)
    is_usable = epochs.numbers[nearest] == positions // epochs.length
    return samples[is_usable], nearest[is_usable]
