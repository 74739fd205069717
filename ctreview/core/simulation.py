"""Simulated GAERS-like EEG with a flawed list of seizures, for the demo, the tests and the benchmarks."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal

RATE_HZ = 1000
_NOISE_MV = 0.015
_TYPICAL_STRENGTH = 9  # a seizure's spikes, in units of the noise
_SLOT_S = 50  # each slot holds one seizure, and may hold other events after it
_SLOTS_A_CHUNK = 20


@dataclass(frozen=True)
class Simulation:
    signal: Signal
    seizures: Intervals  # the truth
    annotations: Intervals  # the truth, with errors planted
    errors: Intervals  # where they are, labelled "omitted", "spurious" or "late onset"


def simulate(seed: int, duration_s: float, gain: float = 1) -> Simulation:
    """About 72 seizures an hour, among interictal discharges, spindles and movement artefacts."""
    random = np.random.default_rng(seed)
    samples = _background(random, round(duration_s * RATE_HZ))
    rhythm_hz = random.uniform(6.7, 7.4)
    seizures, marked, errors = [], [], []
    for slot_s in range(0, int(duration_s) - _SLOT_S + 1, _SLOT_S):
        onset_s = slot_s + random.uniform(4, 12)
        length_s = float(np.clip(random.lognormal(np.log(7), 0.5), 2.2, 20))
        strength = random.lognormal(np.log(_TYPICAL_STRENGTH), 0.27)
        _add(samples, onset_s, strength * _spike_waves(random, length_s, rhythm_hz))
        seizures.append((onset_s, onset_s + length_s))
        mark = (onset_s + random.normal(0, 0.08), onset_s + length_s + random.normal(0, 0.12))
        fate = random.random()
        if fate < 0.15 and strength < _TYPICAL_STRENGTH:  # people overlook the smaller ones
            errors.append((*seizures[-1], "omitted"))
        elif fate > 0.95 and length_s > 5:
            marked.append((onset_s + random.uniform(1.5, 3), mark[1]))
            errors.append((*seizures[-1], "late onset"))
        else:
            marked.append(mark)
        other_s, other = slot_s + random.uniform(37, 43), random.random()
        if other < 0.45:
            _add(samples, other_s, random.uniform(5, 9) * _spike_waves(random, random.uniform(0.15, 0.7), 7))
        elif other < 0.7:
            _add(samples, other_s, _spindle(random))
        elif other < 0.8:
            _add(samples, other_s, _artefact(random))
        if other > 0.7 and random.random() < 0.12:
            marked.append((other_s, other_s + random.uniform(2, 4)))
            errors.append((*marked[-1], "spurious"))
    samples *= np.float32(_NOISE_MV * gain)
    return Simulation(
        Signal(samples, RATE_HZ, channel="Simulated EEG"),
        _intervals(seizures),
        _intervals(marked),
        _intervals([error[:2] for error in errors], [error[2] for error in errors]),
    )


def _intervals(spans: list[tuple[float, float]], labels: list[str] | None = None) -> Intervals:
    onsets_s, offsets_s = np.round(np.reshape(spans, (-1, 2)).T, 3)
    return Intervals(onsets_s, offsets_s, labels=labels or ())


def _add(samples: Samples, onset_s: float, wave: Floats) -> None:
    start = round(onset_s * RATE_HZ)
    samples[start : start + len(wave)] += wave


def _background(random: np.random.Generator, count: int) -> Samples:
    """Noise of unit size with a 1/f slope and a theta bump, waxing and waning."""
    samples, chunk = np.empty(count, dtype=np.float32), _SLOTS_A_CHUNK * _SLOT_S * RATE_HZ
    hz = np.fft.rfftfreq(chunk, 1 / RATE_HZ)
    shape = (
        hz / (1.5 + hz) ** 1.75 * (1 + 0.6 * np.exp(-(((hz - 6.5) / 1.5) ** 2))) / np.hypot(1, (hz / 70) ** 2)
    )
    for start in range(0, count, chunk):
        report_progress("Simulating", start / count)
        noise = np.fft.irfft(shape * np.exp(2j * np.pi * random.random(len(hz))))
        noise *= _wander(random, chunk, 8, 0.1) / noise.std()
        samples[start : start + chunk] = noise[: count - start]
    return samples


def _wander(random: np.random.Generator, count: int, period_s: float, spread: float) -> Floats:
    """A factor near 1 that changes about once a period."""
    knots = random.lognormal(0, spread, int(count / RATE_HZ / period_s) + 2)
    return np.interp(np.arange(count) / RATE_HZ / period_s, np.arange(len(knots)), knots)


def _spike_waves(random: np.random.Generator, length_s: float, rhythm_hz: float) -> Floats:
    """Sharp downward spikes, each followed by a slow wave. The rhythm starts fast and slows."""
    time_s = np.arange(round(length_s * RATE_HZ)) / RATE_HZ
    hz = rhythm_hz * (1 + 0.18 * np.exp(-time_s / 0.8)) * _wander(random, len(time_s), 0.4, 0.025)
    phase = np.cumsum(hz) / RATE_HZ % 1

    def bump(centre: float, width: float) -> Floats:
        return np.exp(-(((phase - centre) / width) ** 2))

    cycle = -bump(0.14, 0.055) + 0.42 * bump(0.27, 0.07) + 0.3 * bump(0.55, 0.16) - 0.2 * bump(0.85, 0.08)
    swell = np.minimum(1, 0.7 + time_s / 0.7) * np.minimum(1, 0.6 + (length_s - time_s) / 0.9)
    return cycle * swell * _wander(random, len(time_s), 0.3, 0.12)


def _spindle(random: np.random.Generator) -> Floats:
    """A smooth burst that is no seizure, and that a low threshold takes for one."""
    count = round(random.uniform(2.2, 4.5) * RATE_HZ)
    phase = np.cumsum(random.uniform(2, 4) * _wander(random, count, 0.3, 0.3)) / RATE_HZ
    return random.uniform(2, 5) * np.hanning(count) ** 0.3 * np.sin(2 * np.pi * phase)


def _artefact(random: np.random.Generator) -> Floats:
    """A few abrupt steps that die away, as a knock on the cable gives."""
    wave = np.zeros(2 * RATE_HZ)
    for start in random.integers(0, RATE_HZ, random.integers(2, 6)):
        size = random.choice((-1, 1)) * random.uniform(20, 35)
        wave[start:] += size * np.exp(-np.arange(len(wave) - start) / (0.04 * RATE_HZ))
    return wave
