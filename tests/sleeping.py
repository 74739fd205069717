"""A simulated animal that sleeps, with its EMG."""

import edfio
import numpy as np

import ctreview as ct
from ctreview.core.simulation.waves import RAT, Waves
from tests.lab import START

NIGHT = [("wake", 200), ("NREM", 240), ("REM", 80), ("wake", 120), ("NREM", 160), ("wake", 100)]
_MUSCLE_MV = {"wake": 0.05, "NREM": 0.015, "REM": 0.01}


def hypnogram(bouts):
    """Lay (state, seconds) pairs end to end."""
    offsets_s = np.cumsum([length_s for _, length_s in bouts])
    return ct.Intervals([0, *offsets_s[:-1]], offsets_s, labels=[state for state, _ in bouts])


def eeg_of(bouts, discharges=(), rate_hz=200, seed=0, size=9):
    waves = Waves(np.random.default_rng(seed), rate_hz)
    truth = hypnogram(bouts)
    samples = waves.background(round(truth.total_s * rate_hz))
    for (onset_s, offset_s), state in zip(truth, truth.labels, strict=True):
        if state != "wake":
            wave = (waves.sleep if state == "NREM" else waves.theta)(offset_s - onset_s)
            samples[round(onset_s * rate_hz) :][: len(wave)] += wave * (1 if state == "NREM" else 0.5)
    for onset_s, offset_s in discharges:
        wave = size * waves.discharge(offset_s - onset_s, RAT, 7)
        samples[round(onset_s * rate_hz) :][: len(wave)] += wave
    return 0.015 * samples


def emg_of(bouts, rate_hz=200, seed=0):
    sizes_mv = np.repeat([_MUSCLE_MV[state] for state, _ in bouts], [s * rate_hz for _, s in bouts])
    return np.random.default_rng(seed).normal(0, sizes_mv)


def write_sleeper(path, bouts=NIGHT, discharges=(), seed=0, names=("EEG", "Neck EMG")):
    """Write an EDF file whose EMG has twice the rate of its EEG."""
    signals = [
        edfio.EdfSignal(eeg_of(bouts, discharges, seed=seed), 200, label=names[0], physical_dimension="mV"),
        edfio.EdfSignal(emg_of(bouts, 400, seed), 400, label=names[1], physical_dimension="mV"),
    ]
    edfio.Edf(signals, recording=edfio.Recording(startdate=START.date()), starttime=START.time()).write(path)
    return path


def by_epoch(states, duration_s):
    """Return the state in the middle of each 4 s, and "" where there is none."""
    middles_s = np.arange(2, duration_s, 4)
    labels = np.full(len(middles_s), "", dtype=object)
    for (onset_s, offset_s), state in zip(states, states.labels, strict=True):
        labels[(onset_s <= middles_s) & (middles_s < offset_s)] = state
    return labels


def agreement(states, truth, only=None):
    """Return the share of epochs that have the true state, or that are right about one state."""
    found = by_epoch(states, truth.total_s)
    true = by_epoch(truth, truth.total_s)
    return np.mean((found == only) == (true == only) if only else found == true)
