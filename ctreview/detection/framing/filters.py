"""The taps of the filters."""

import numpy as np
from numpy.typing import NDArray

from ctreview.core.arrays import Floats, Samples

_FILTER_REACH_S = 0.125  # longer would smear one spike into the next
_MAINS_HZ = (50, 60)
_NOTCH_REACH_S = 0.5  # for a notch 1 Hz wide


def smoothing_taps(rate_hz: float, thinning: int) -> Samples:
    """Design a filter that keeps muscle from folding into the spike band, and stops mains hum that does."""
    folding_hz = [hz for hz in _MAINS_HZ if hz > rate_hz / thinning / 2]
    if thinning > 1:
        taps = _low_pass(2 * thinning, 0.5 / thinning)
    else:  # any folding has happened, so the notch lies among the spikes and must be narrow
        taps = np.pad([1.0], round(_NOTCH_REACH_S * rate_hz) if folding_hz else 0)
    hums = np.cos(2 * np.pi * np.outer(_tap_times_s(taps, rate_hz), folding_hz))
    return (taps - hums @ np.linalg.lstsq(hums, taps)[0]).astype(np.float32)


def slope_taps(rate_hz: float, low_hz: float, high_hz: float) -> NDArray[np.complex64]:
    """Design a complex band-pass that gives the amplitude and phase of the signal's slope in the band.

    EEG falls with the frequency about as the slope rises, so a narrow spike is not lost in slower waves.
    """
    hz = np.linspace(low_hz, high_hz, 100)
    taper = np.hamming(2 * round(_FILTER_REACH_S * rate_hz) + 1)
    tones = np.exp(-2j * np.pi * np.outer(_tap_times_s(taper, rate_hz), hz))
    taps = taper * (tones * hz).mean(axis=1) * (high_hz - low_hz) / rate_hz
    return (taps - taps.mean()).astype(np.complex64)  # no offset gets through, however large


def band_pass_taps(rate_hz: float, low_hz: float, high_hz: float) -> Samples:
    """Design a band-pass that keeps a spike's shape and sign."""
    reach = round(_FILTER_REACH_S * rate_hz)
    return (_low_pass(reach, high_hz / rate_hz) - _low_pass(reach, low_hz / rate_hz)).astype(np.float32)


def _tap_times_s(taps: Floats, rate_hz: float) -> Floats:
    return (np.arange(len(taps)) - len(taps) // 2) / rate_hz


def _low_pass(reach: int, cycles_a_sample: float) -> Floats:
    """Design a low-pass as `scipy.signal.firwin` does, whose import takes longer than a day's detection."""
    taps = np.sinc(2 * cycles_a_sample * np.arange(-reach, reach + 1)) * np.hamming(2 * reach + 1)
    return taps / taps.sum()
