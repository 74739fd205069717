"""Proposing stretches of sleep, which the expert may then exclude."""

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.runs import run_edges
from ctreview.core.signal import Signal

_EPOCH_S = 4
_DELTA_HZ, _FASTER_HZ = (1, 4), (5, 30)
_SMOOTHING_EPOCHS = 7
_WAKING_PERCENTILE = 25
_RISE = 3
_SHORTEST_S = 30
_CHUNK = 1 << 21


def propose_sleep(signal: Signal) -> Intervals:
    """Half a minute or more in which 1-4 Hz power is three times its waking level and above 5-30 Hz power.

    The second test keeps out spike-wave discharges, which raise the power at every frequency.
    """
    from scipy.ndimage import median_filter

    epoch = signal.sample_count(_EPOCH_S)
    delta, faster = _band_powers(signal, epoch)
    usable = delta > 0
    if not usable.any():
        return Intervals()
    sleepy = (delta > _RISE * np.percentile(delta[usable], _WAKING_PERCENTILE)) & (delta > faster)
    asleep = median_filter(sleepy.astype(np.uint8), _SMOOTHING_EPOCHS).astype(bool)
    edges_s = run_edges(asleep) * epoch / signal.rate_hz
    onsets_s, offsets_s = edges_s[::2], edges_s[1::2]
    lasting = offsets_s - onsets_s >= _SHORTEST_S
    return Intervals(onsets_s[lasting], offsets_s[lasting])


def _band_powers(signal: Signal, epoch: int) -> Floats:
    """Return the power of each epoch in the two bands; 0 for one that is flat or has a missing sample."""
    frequencies_hz, taper = np.fft.rfftfreq(epoch, 1 / signal.rate_hz), np.hanning(epoch)
    bands = np.array(
        [(frequencies_hz >= low) & (frequencies_hz <= high) for low, high in (_DELTA_HZ, _FASTER_HZ)]
    )
    powers = np.zeros((2, signal.length // epoch))
    for chunk in signal.chunks("Looking for sleep", max(1, _CHUNK // epoch) * epoch):
        first, rows = chunk.start // epoch, len(chunk.samples) // epoch
        part = chunk.samples[: rows * epoch].reshape(rows, epoch)
        part = np.where(np.isfinite(part).all(axis=1, keepdims=True), part, 0)
        part -= part[:, :1]  # exact where the mean is not, so a flat epoch keeps no rounding noise
        spectra = np.abs(np.fft.rfft((part - part.mean(axis=1, keepdims=True)) * taper)) ** 2
        powers[:, first : first + rows] = bands @ spectra.T
    return powers
