"""Simulated trains of spikes, each spike at a known time."""

import numpy as np

RATE_HZ = 250


def spike_times_s(span, rhythm_hz=7):
    """Return the times of a train's spikes. The first is at its onset."""
    return np.arange(span[0], span[1] + 1e-9, 1 / rhythm_hz)


def with_trains(spans, duration_s=120, size=1, rhythm_hz=7, noise_mv=0.01):
    """Return noise with a train of downward spikes, each followed by its wave, in each span."""
    time_s = np.arange(duration_s * RATE_HZ) / RATE_HZ
    samples = np.random.default_rng(0).normal(0, noise_mv, len(time_s))
    for spike_s in np.concatenate([spike_times_s(span, rhythm_hz) for span in spans]):
        near = slice(max(0, round((spike_s - 0.1) * RATE_HZ)), round((spike_s + 0.2) * RATE_HZ))
        since_s = time_s[near] - spike_s
        spike = -0.2 * np.exp(-((since_s / 0.008) ** 2))
        wave = 0.06 * np.exp(-(((since_s - 0.045) / 0.022) ** 2))
        samples[near] += size * (spike + wave)
    return samples
