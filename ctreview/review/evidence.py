"""How much a stretch of signal looks like a spike-wave discharge, in figures that a person can read."""

import math
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.intervals import Intervals
from ctreview.core.jit import kernel
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.detection.detectors import Sweep
from ctreview.detection.spike_wave import SPIKE_WAVE_BAND_HZ
from ctreview.scoring.events import overlaps_any

_RHYTHM_RATE_HZ = 100  # averaging down to this keeps a spike, and costs little
_MEASURED_S = 10  # from the middle of a longer interval, so that an endless one costs no more
_BATCH = 1024
_TELLING_DURATION_S, _TELLING_RHYTHM = 2, 0.5


class Evidence(NamedTuple):
    """One value for each interval."""

    amplitude_mv: Floats  # root mean square
    rhythm: Floats  # the highest autocorrelation at lags of 5-12 Hz
    agreement: Floats  # how many levels of the sweep detect it
    likeness: Floats  # all of these and the duration, as one figure from 0 to 1


def weigh(signal: Signal, intervals: Intervals, swept: Sweep) -> Evidence:
    amplitude_mv, rhythm = _measure(signal, intervals)
    agreement = np.zeros(len(intervals))
    for _, seizures in swept:
        agreement += overlaps_any(intervals, seizures)
    noise_mv = signal.derive("typical amplitude", lambda: _typical_amplitude_mv(signal))
    durations_s = intervals.durations_s
    with np.errstate(invalid="ignore"):  # a flat stretch has no amplitude to compare
        factors = np.array(
            [
                durations_s / (durations_s + _TELLING_DURATION_S),
                np.nan_to_num(amplitude_mv / (amplitude_mv + noise_mv)),
                (agreement + 1) / (len(swept) + 1),
            ]
        )
    # Rhythm counts most: artefacts and sleep are long and large too.
    likeness = np.clip(rhythm / _TELLING_RHYTHM, 0, 1) * np.cbrt(factors.prod(axis=0))
    return Evidence(amplitude_mv, rhythm, agreement, likeness)


def _typical_amplitude_mv(signal: Signal) -> float:
    onsets_s = np.linspace(0, signal.duration_s, 200, endpoint=False)
    amplitudes_mv = _measure(signal, Intervals.unchecked(onsets_s, onsets_s + 1))[0]
    return float(np.median(amplitudes_mv[amplitudes_mv > 0])) if amplitudes_mv.any() else 0.0


def _measure(signal: Signal, intervals: Intervals) -> Floats:
    factor = max(1, int(signal.rate_hz // _RHYTHM_RATE_HZ))
    low_hz, high_hz = SPIKE_WAVE_BAND_HZ
    lags = math.ceil(signal.rate_hz / factor / high_hz), math.floor(signal.rate_hz / factor / low_hz)
    margins_s = np.maximum(intervals.durations_s - _MEASURED_S, 0) / 2
    edges = np.array([intervals.onsets_s + margins_s, intervals.offsets_s - margins_s]) * signal.rate_hz
    starts, stops = np.clip(np.rint(edges), 0, len(signal.samples_mv)).astype(np.int64)
    results = np.zeros((2, len(intervals)))
    for first in range(0, len(intervals), _BATCH):
        report_progress("Weighing the evidence", first / len(intervals))
        part = slice(first, first + _BATCH)
        _measure_spans(signal.samples_mv, starts[part], stops[part], factor, lags, *results[:, part])
    return results


@kernel
def _measure_spans(
    samples: Samples,
    starts: Ints,
    stops: Ints,
    factor: int,
    lags: tuple[int, int],
    amplitudes: Floats,
    rhythms: Floats,
) -> None:
    for span in range(len(starts)):
        count = (stops[span] - starts[span]) // factor
        wave, mean, power = np.empty(count), 0.0, 0.0
        for k in range(count):
            total = 0.0
            for i in range(starts[span] + k * factor, starts[span] + (k + 1) * factor):
                total += samples[i]
            wave[k] = total / factor if np.isfinite(total) else 0.0
            mean += wave[k] / count
        for k in range(count):
            wave[k] -= mean
            power += wave[k] * wave[k]
        if power > 0:
            amplitudes[span] = np.sqrt(power / count)
            for lag in range(lags[0], lags[1] + 1):
                total = 0.0
                for k in range(lag, count):
                    total += wave[k] * wave[k - lag]
                rhythms[span] = max(rhythms[span], total / power)
