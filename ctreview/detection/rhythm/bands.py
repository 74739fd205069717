"""The rhythm's band: the parts in which a wide one is searched, and whether it suits some discharges."""

import math

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.filters import slope_taps
from ctreview.detection.framing.thinning import Thinning
from ctreview.detection.rhythm.constants import CONSTANTS, HIGHEST_HZ, LOWEST_HZ, RODENT_BAND_HZ, BandHz

# A frame suits the slowest rhythm. In a band wider than this it would hold several of the fastest spikes.
_WIDEST_RATIO = RODENT_BAND_HZ[1] / RODENT_BAND_HZ[0]
_MEASURED_COUNT = 24  # discharges: enough to tell a quarter from a few strays
_MEASURED_S = 4  # of each: a few of the slowest cycles
_LEAST_CORRELATION = 0.25  # under it, a stretch has no rhythm to speak of
_EDGE_SHARE = 0.1  # a rhythm wanders by this much, so part of a discharge this near an edge lies beyond it
_CROWD_SHARE = 0.25
_SMALLEST_CROWD = 3


def parts_of(band_hz: BandHz) -> list[BandHz]:
    """Return overlapping bands that together cover this one, the fastest first.

    Example:
        >>> parts_of((3, 12))
        [(5.0, 12.0), (3.0, 7.2)]
    """
    low_hz, high_hz = band_hz
    count = math.ceil(math.log(high_hz / low_hz) / math.log(_WIDEST_RATIO) - 1e-6)
    if count <= 1:
        return [band_hz]
    lows_hz = np.geomspace(high_hz / _WIDEST_RATIO, low_hz, count).tolist()
    return [(round(hz, 6), round(hz * _WIDEST_RATIO, 6)) for hz in lows_hz]


def band_caution(signal: Signal, discharges: Intervals, band_hz: BandHz) -> str | None:
    """Return a warning if the discharges crowd an edge of the band or lie beyond it.

    It reads a few seconds of up to 24 of them, from a signal that `is_fast_enough`.
    """
    chosen = np.linspace(0, len(discharges) - 1, min(len(discharges), _MEASURED_COUNT)).astype(int)
    rhythms_hz = _rhythms_hz(signal, [discharges[k] for k in chosen.tolist()])
    rhythms_hz = rhythms_hz[np.isfinite(rhythms_hz)]
    low_hz, high_hz = band_hz
    slow_hz = rhythms_hz[rhythms_hz < low_hz * (1 + _EDGE_SHARE)]
    fast_hz = rhythms_hz[rhythms_hz > high_hz * (1 - _EDGE_SHARE)]
    crowd = max(_SMALLEST_CROWD, _CROWD_SHARE * len(rhythms_hz))
    if len(slow_hz) >= crowd:
        wider_hz = max(LOWEST_HZ, math.floor(1.5 * min(low_hz, np.median(slow_hz))) / 2), high_hz
        where = f"under {low_hz * (1 + _EDGE_SHARE):.3g} Hz, so slower"
        count = len(slow_hz)
    elif len(fast_hz) >= crowd:
        wider_hz = low_hz, min(HIGHEST_HZ, math.ceil(1.25 * max(high_hz, np.median(fast_hz))))
        where = f"over {high_hz * (1 - _EDGE_SHARE):.3g} Hz, so faster"
        count = len(fast_hz)
    else:
        return None
    return (
        f"The discharges crowd the edge of the rhythm's band, {low_hz:g}–{high_hz:g} Hz: {count} of the "
        f"{len(rhythms_hz)} measured are {where} ones may be missed. Widen the band to "
        "{0:g}–{1:g} Hz, under Settings or with --rhythm-band {0:g} {1:g}.".format(*wider_hz)
    )


def _rhythms_hz(signal: Signal, spans_s: list[tuple[float, float]]) -> Floats:
    """Return the spikes a second in the middle of each span, whatever the band; NaN if it has no rhythm."""
    thinning = Thinning(signal.rate_hz)
    taps = slope_taps(thinning.working_hz, CONSTANTS.spike_low_hz, CONSTANTS.spike_high_hz)
    periods = np.full(len(spans_s), np.nan)
    for k, (onset_s, offset_s) in enumerate(spans_s):
        spare_s = max(0, offset_s - onset_s - _MEASURED_S) / 2
        samples = signal.between(onset_s + spare_s, offset_s - spare_s)
        wave = thinning.wave(samples, 0, len(samples) // thinning.step)
        wave = wave[np.isfinite(wave)].astype(np.float64)
        if len(wave) >= 2 * len(taps):
            amplitude = np.abs(np.convolve(wave - wave.mean(), taps, "same"))
            periods[k] = _period(amplitude - amplitude.mean(), thinning.working_hz)
    return thinning.working_hz / periods


def _period(pulses: Floats, rate_hz: float) -> float:
    """Return the shortest lag at which the pulses repeat nearly as well as at any, between samples."""
    repeats = np.correlate(pulses, pulses, "full")[len(pulses) - 1 :]
    lags = np.arange(round(rate_hz / HIGHEST_HZ), min(round(rate_hz / LOWEST_HZ), len(pulses) - 1))
    lags = lags[(repeats[lags] > repeats[lags - 1]) & (repeats[lags] >= repeats[lags + 1])]
    if not len(lags) or repeats[lags].max() <= _LEAST_CORRELATION * repeats[0]:
        return math.nan
    lag = lags[repeats[lags] >= CONSTANTS.faster_share * repeats[lags].max()][0]
    before, top, after = repeats[lag - 1 : lag + 2]
    return float(lag + (after - before) / (2 * (2 * top - before - after)))
