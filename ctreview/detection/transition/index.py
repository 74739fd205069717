"""The block index as the state machine reads it."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.envelope import Envelope, envelope_of
from ctreview.core.signal import Signal
from ctreview.detection.noise.level import noise_level


class Index(NamedTuple):
    """The largest sizes in each block and group, divided by the blocks' factors if there are any."""

    peaks: Samples
    group_peaks: Samples
    jumps: Samples
    group_jumps: Samples
    factors: Samples | None


def index_from(signal: Signal, origin: int, samples: Samples, follow_noise: bool) -> Index:
    """Return the index from `origin`, where a group begins, at least as far as those `samples` reach."""
    if not signal.is_in_memory:  # making it costs less than reading the samples did
        envelope = envelope_of(samples)
        positions = origin + BLOCK * np.arange(len(envelope.peaks))
        return _index(envelope, noise_level(signal).factors_of(positions) if follow_noise else None)
    if follow_noise:
        whole = signal.derive("index in units of the noise", lambda: _following(signal))
    else:
        whole = _index(signal.envelope, None)
    block = origin // BLOCK
    group = origin // (BLOCK * GROUP)
    factors = None if whole.factors is None else whole.factors[block:]
    return Index(
        whole.peaks[block:],
        whole.group_peaks[group:],
        whole.jumps[block:],
        whole.group_jumps[group:],
        factors,
    )


def _following(signal: Signal) -> Index:
    return _index(signal.envelope, noise_level(signal).block_factors(len(signal.envelope.peaks)))


def _index(envelope: Envelope, factors: Samples | None) -> Index:
    """Divide the envelope by the factors. That keeps the order of sizes, so it is exact to the last bit."""
    if factors is None:
        return Index(envelope.peaks, envelope.group_peaks, envelope.jumps, envelope.group_jumps, None)
    with np.errstate(over="ignore"):
        peaks = envelope.peaks / factors
        jumps = envelope.jumps / factors
    starts = np.arange(0, len(peaks), GROUP)
    return Index(
        peaks, np.maximum.reduceat(peaks, starts), jumps, np.maximum.reduceat(jumps, starts), factors
    )
