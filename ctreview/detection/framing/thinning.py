"""Bringing any recording to a working rate of 100 to 200 Hz, without its hum and its briefest gaps."""

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.detection.framing.correlation import thin
from ctreview.detection.framing.filters import smoothing_taps
from ctreview.detection.framing.kernels import bridge_short_gaps

LEAST_RATE_HZ = 90  # spikes reach up to 42 Hz, which must fit under half of it
_WORKING_RATE_HZ = 100  # the least that a faster recording is thinned to
_BRIDGED_S = 0.1  # a gap this short, such as a lost radio message, loses at most one spike


def is_fast_enough(signal: Signal) -> bool:
    """Return whether the rate is high enough to show spikes.

    Example:
        >>> is_fast_enough(ct.Signal([0, 1], rate_hz=64))
        False
    """
    return round(signal.rate_hz) >= LEAST_RATE_HZ


def require_fast_enough(signal: Signal, detector: str) -> None:
    if not is_fast_enough(signal):
        raise InputError(
            f"{signal.name}: {signal.rate_hz:g} samples a second are too few to show spikes. "
            f"The {detector} needs {LEAST_RATE_HZ}. Check the rate, or choose another detector."
        )


class Thinning:
    """The filter and the step that take one rate to its working rate."""

    def __init__(self, rate_hz: float) -> None:
        self.step = max(1, int(rate_hz // _WORKING_RATE_HZ))
        self.working_hz = rate_hz / self.step
        self.taps = smoothing_taps(rate_hz, self.step)
        self._longest_bridge = round(_BRIDGED_S * rate_hz)

    def margin(self, reach: int) -> int:
        """Return how many samples `reach` values at the working rate depend on."""
        return reach * self.step + len(self.taps) + self._longest_bridge

    def wave(self, samples: Samples, origin: int, length: int) -> Samples:
        """Return `length` values, of which the first stands for `samples[origin]`; NaN beyond the ends."""
        taps = self.taps
        step = self.step
        first_tap = origin - len(taps) // 2
        first = max(0, -(first_tap // step))
        stop = min(length, (len(samples) - len(taps) - first_tap) // step + 1)
        if first >= stop:
            return np.full(length, np.nan, dtype=np.float32)
        used = slice(first_tap + first * step, first_tap + (stop - 1) * step + len(taps))
        wave = thin(samples[used], taps, step)
        if not np.isfinite(wave).all():
            bridged = bridge_short_gaps(samples, self._longest_bridge)
            wave = thin(bridged[used], taps, step)
        if len(wave) < length:
            return np.pad(wave, (first, length - stop), constant_values=np.nan)
        return wave
