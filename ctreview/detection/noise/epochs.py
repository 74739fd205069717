"""The size of the signal in each epoch of about a second."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.blocks import BLOCK
from ctreview.core.jit import kernel
from ctreview.core.parallel import map_on_cores
from ctreview.core.signal import CHUNK_SAMPLES, Signal, Span
from ctreview.detection.noise.bursts import in_long_bursts

_LEAST_RATE_HZ = 90  # thinning to this keeps the band of the EEG, and measures every rig alike
_FLAT_SHARE = 0.02  # of the median size: no working electrode is that quiet


class Epochs(NamedTuple):
    """The usable epochs: those that are not flat, mostly missing, or part of a long burst."""

    length: int  # in samples, and whole blocks of the index
    length_s: float
    numbers: Ints  # which epochs of the recording they are
    log_sizes: Floats  # of the mean distance from the epoch's mean
    log_fast_sizes: Floats  # of the mean second difference, which slow waves barely touch

    def count_in(self, time_s: float) -> int:
        return max(1, round(time_s / self.length_s))


def usable_epochs(signal: Signal) -> Epochs:
    return signal.derive("epochs", lambda: _measure(signal))


def _measure(signal: Signal) -> Epochs:
    length = BLOCK * max(1, round(signal.rate_hz / BLOCK))
    stride = max(1, int(signal.rate_hz / _LEAST_RATE_HZ))

    def sizes_of_chunk(span: Span) -> Floats:
        (sizes,) = signal.kept(
            f"epochs-{span[0]}", *span, lambda: [_sizes(signal.stretch(*span), length, stride)]
        )
        return sizes

    spans = signal.trimmed_spans(length * max(1, CHUNK_SAMPLES // length), grid=length)
    parts = map_on_cores("Measuring the noise", sizes_of_chunk, spans)
    numbers = np.concatenate([np.arange(start, stop, length) // length for start, stop in spans])
    sizes, fast_sizes = np.concatenate(parts, axis=1)
    usable = np.flatnonzero((sizes > 0) & (fast_sizes > 0))
    if len(usable):
        usable = usable[sizes[usable] > _FLAT_SHARE * np.median(sizes[usable])]
    length_s = length / signal.rate_hz
    usable = usable[~in_long_bursts(np.log(sizes[usable]), length_s)]
    return Epochs(length, length_s, numbers[usable], np.log(sizes[usable]), np.log(fast_sizes[usable]))


@kernel
def _sizes(samples: Samples, length: int, stride: int) -> Floats:
    """Return the size and the fast size of each epoch, as two rows; 0 where under half of it is present."""
    sizes = np.zeros((2, (len(samples) + length - 1) // length))
    present = np.empty(length // stride + 1)
    for epoch in range(sizes.shape[1]):
        count, total = 0, 0.0
        for sample in samples[epoch * length : (epoch + 1) * length : stride]:
            if np.isfinite(sample):
                present[count] = sample
                count += 1
                total += sample
        if 2 * count < len(present):
            continue
        mean, size, fast_size = total / count, 0.0, 0.0
        for i in range(count - 2):
            size += abs(present[i] - mean)
            fast_size += abs(present[i] - 2 * present[i + 1] + present[i + 2])
        sizes[0, epoch], sizes[1, epoch] = size / (count - 2), fast_size / (count - 2)
    return sizes
