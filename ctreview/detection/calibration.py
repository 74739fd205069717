"""Measuring a recording's noise, so that thresholds can be scaled to it."""

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.conditioning import without_baseline
from ctreview.core.errors import InputError
from ctreview.core.signal import Signal

_MAD_TO_SIGMA = 1.4826
_OFF_CENTRE_RATIO = 1.5


def refuse_flat(signal: Signal) -> None:
    envelope = signal.envelope
    if not np.fmin.reduce(envelope.lows) < np.fmax.reduce(envelope.highs):
        raise InputError(
            f"{signal.name}: the channel is flat (its samples are all equal, or all missing). "
            "Choose another channel."
        )


def centre_and_sigma_mv(signal: Signal) -> tuple[float, float]:
    """The median, and a standard deviation that seizures and artefacts barely move."""
    centre_mv, sigma_mv = signal.derive("noise", lambda: _centre_and_sigma(_thinned(signal)))
    if not sigma_mv > 0:
        raise InputError(
            f"{signal.name}: the channel is flat (half or more of its samples are equal, or all are "
            "missing), so no threshold can be fitted to it. Choose another channel."
        )
    return centre_mv, sigma_mv


def is_off_centre(signal: Signal) -> bool:
    """Whether an offset or a drift, more than the noise, makes up the signal's size."""
    centre_and_sigma_mv(signal)  # refuses a flat channel, which removal would turn into rounding noise
    size_mv = _MAD_TO_SIGMA * float(np.median(np.abs(_thinned(signal))))
    _, sigma_mv = _centre_and_sigma(_present(without_baseline(signal, _stride(signal))))
    return size_mv > _OFF_CENTRE_RATIO * sigma_mv


def _stride(signal: Signal) -> int:
    return max(1, len(signal.samples_mv) // 1_000_000)


def _thinned(signal: Signal) -> Samples:
    return _present(signal.samples_mv[:: _stride(signal)])


def _present(samples: Samples) -> Samples:
    return samples[np.isfinite(samples)]


def _centre_and_sigma(samples: Samples) -> tuple[float, float]:
    if not len(samples):
        return 0.0, 0.0
    centre = np.median(samples)
    return float(centre), _MAD_TO_SIGMA * float(np.median(np.abs(samples - centre), overwrite_input=True))
