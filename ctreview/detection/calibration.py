"""Measuring a recording's noise, so that thresholds can be scaled to it."""

from collections.abc import Callable

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.conditioning import without_baseline
from ctreview.core.errors import InputError
from ctreview.core.runs import run_edges
from ctreview.core.signal import Signal

_MAD_TO_SIGMA = 1.4826
_OFF_CENTRE_RATIO = 1.5
_PADDING_SAMPLES = 8  # even a coarse converter seldom gives EEG the same value more often in a row
_PADDING_SHARE = 0.1  # less than this moves the sigma by under an eighth
_LEAST_LIVE_S = 10  # less than this is a dead channel's glitches


def refuse_flat(signal: Signal) -> None:
    if not np.fmin.reduce(signal.extremes.lows) < np.fmax.reduce(signal.extremes.highs):
        raise InputError(
            f"{signal.name}: the channel is flat (its samples are all equal, or all missing). "
            "Choose another channel."
        )


def centre_and_sigma_mv(signal: Signal) -> tuple[float, float]:
    """Return the median, and a standard deviation that seizures and artefacts barely move."""
    centre_mv, sigma_mv = _noise_mv(signal)[:2]
    if not sigma_mv > 0:
        raise InputError(
            f"{signal.name}: the channel is flat (half or more of its samples are equal, or all are "
            "missing), so no threshold can be fitted to it. Choose another channel."
        )
    return centre_mv, sigma_mv


def is_off_centre(signal: Signal) -> bool:
    """Return whether an offset or a drift, more than the noise, makes up the signal's size."""
    centre_and_sigma_mv(signal)  # refuses a flat channel, which removal would turn into rounding noise

    def measure() -> list[Floats]:
        centred = without_baseline(signal, _stride(signal))
        return [np.array(centre_and_sigma(_without_padding(_present(centred), signal)))]

    _, sigma_mv = _measured_once(signal, "noise without the baseline", measure)
    return _noise_mv(signal)[2] > _OFF_CENTRE_RATIO * sigma_mv


def _noise_mv(signal: Signal) -> list[float]:
    """Return the centre, the sigma, and the sigma about zero."""

    def measure() -> list[Floats]:
        _, samples = signal.thinned("Measuring the noise", _stride(signal))
        samples = _without_padding(samples, signal)
        size_mv = _MAD_TO_SIGMA * float(np.median(np.abs(samples))) if len(samples) else 0
        return [np.array([*centre_and_sigma(samples), size_mv])]

    return _measured_once(signal, "noise", measure)


def _measured_once(signal: Signal, name: str, measure: Callable[[], list[Floats]]) -> list[float]:
    return signal.derive(name, lambda: signal.kept(name, 0, signal.length, measure)[0].tolist())


def _stride(signal: Signal) -> int:
    """Return the step that leaves about a million samples, also where most of the time is gaps."""
    present = signal.length - round(signal.gaps.total_s * signal.rate_hz)
    return max(1, min(signal.length, 2 * present) // 1_000_000)


def _present(samples: Samples) -> Samples:
    return samples[np.isfinite(samples)]


def _without_padding(samples: Samples, signal: Signal) -> Samples:
    """Leave out runs of equal samples, such as the zeros between clips, if they would shrink the sigma."""
    starts, stops = run_edges(samples[1:] == samples[:-1]).reshape(-1, 2).T
    is_long = stops - starts >= _PADDING_SAMPLES
    steps = np.zeros(len(samples) + 1, dtype=np.int8)
    steps[starts[is_long]] += 1
    steps[stops[is_long] + 1] -= 1
    live: Samples = samples[np.cumsum(steps[:-1], dtype=np.int8) == 0]
    is_padded = len(live) <= (1 - _PADDING_SHARE) * len(samples)
    has_signal = len(live) * _stride(signal) >= _LEAST_LIVE_S * signal.rate_hz
    return live if is_padded and has_signal else samples


def centre_and_sigma(samples: Samples | Floats) -> tuple[float, float]:
    """Return the median and the robust standard deviation of samples that are all present."""
    if not len(samples):
        return 0.0, 0.0
    centre = np.median(samples)
    return float(centre), _MAD_TO_SIGMA * float(np.median(np.abs(samples - centre), overwrite_input=True))
