"""Recordings with several channels at mixed rates, written as a rig writes them."""

import edfio
import numpy as np

from tests.lab import RATE_HZ, START, bursts

EMG_RATE_HZ = 500


def muscle(spans, duration_s=180, factor=6, rate_hz=EMG_RATE_HZ, seed=0):
    """Noise that is `factor` times as large in each span."""
    samples = np.random.default_rng(seed).normal(0, 0.01, round(duration_s * rate_hz))
    for onset_s, offset_s in spans:
        samples[round(onset_s * rate_hz) : round(offset_s * rate_hz)] *= factor
    return samples


def write_channels(path, channels, start=START):
    """`channels` maps each name to its samples, rate and unit."""
    signals = [
        edfio.EdfSignal(np.asarray(samples, float), rate_hz, label=name, physical_dimension=unit)
        for name, (samples, rate_hz, unit) in channels.items()
    ]
    edfio.Edf(signals, recording=edfio.Recording(startdate=start.date()), starttime=start.time()).write(path)
    return path


def write_animal(path, chewing=((30, 36),), prefix="", start=START):
    """The usual EEG, an EMG with hum and bursts, and a temperature that rises by 0.01 °C a second."""
    hum = 0.05 * np.sin(2 * np.pi * 50 * np.arange(180 * EMG_RATE_HZ) / EMG_RATE_HZ)
    channels = {
        f"{prefix}EEG": (bursts(), RATE_HZ, "mV"),
        f"{prefix}EMG": (muscle(chewing) + hum, EMG_RATE_HZ, "mV"),
        f"{prefix}Temp": (36 + np.arange(180) / 100, 1, "degC"),
    }
    return write_channels(path, channels, start)


def write_two_animals(path, chewing=((30, 36),), other_chewing=((70, 78),)):
    channels = {
        "EEG1": (bursts(), RATE_HZ, "mV"),
        "EMG1": (muscle(chewing), EMG_RATE_HZ, "mV"),
        "EEG2": (bursts(), RATE_HZ, "mV"),
        "EMG2": (muscle(other_chewing), EMG_RATE_HZ, "mV"),
    }
    return write_channels(path, channels)
