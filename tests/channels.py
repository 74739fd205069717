"""Recordings with several channels at mixed rates, written as a rig writes them."""

from functools import cache

import edfio
import numpy as np

from ctreview.core.simulation.recording import simulate
from tests.lab import RATE_HZ, START

EMG_RATE_HZ = 500


@cache
def discharges():
    """Three simulated minutes, and the first of their discharges."""
    simulation = simulate(3, 180, rate_hz=RATE_HZ, seizures_per_hour=lambda _: 120, easy=True)
    return simulation.signal.samples_mv, simulation.seizures[0]


def muscle(spans, duration_s=180, factor=6, rate_hz=EMG_RATE_HZ, seed=0):
    """Noise that is `factor` times as large in each span."""
    samples = np.random.default_rng(seed).normal(0, 0.01, round(duration_s * rate_hz))
    for onset_s, offset_s in spans:
        samples[round(onset_s * rate_hz) : round(offset_s * rate_hz)] *= factor
    return samples


def write_channels(path, channels, start=START, record_s=None):
    """`channels` maps each name to its samples, rate and unit."""
    signals = [
        edfio.EdfSignal(np.asarray(samples, float), rate_hz, label=name, physical_dimension=unit)
        for name, (samples, rate_hz, unit) in channels.items()
    ]
    edfio.Edf(
        signals,
        recording=edfio.Recording(startdate=start.date()),
        starttime=start.time(),
        data_record_duration=record_s,
    ).write(path)
    return path


def write_animal(path, prefix="", start=START):
    """An EEG, an EMG with hum and a burst in the first discharge, and a temperature that rises."""
    eeg, chewing = discharges()
    hum = 0.05 * np.sin(2 * np.pi * 50 * np.arange(180 * EMG_RATE_HZ) / EMG_RATE_HZ)
    channels = {
        f"{prefix}EEG": (eeg, RATE_HZ, "mV"),
        f"{prefix}EMG": (muscle([chewing]) + hum, EMG_RATE_HZ, "mV"),
        f"{prefix}Temp": (36 + np.arange(180) / 100, 1, "degC"),
    }
    return write_channels(path, channels, start)


def write_two_animals(path, start=START):
    """Both have the same EEG. Only the second chews."""
    eeg, chewing = discharges()
    channels = {
        "EEG1": (eeg, RATE_HZ, "mV"),
        "EMG1": (muscle([]), EMG_RATE_HZ, "mV"),
        "EEG2": (eeg, RATE_HZ, "mV"),
        "EMG2": (muscle([chewing]), EMG_RATE_HZ, "mV"),
    }
    return write_channels(path, channels, start)
