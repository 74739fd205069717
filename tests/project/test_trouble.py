import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.project.trouble import troubles_of

RATE_HZ = 250
PART = slice(100 * RATE_HZ, 220 * RATE_HZ)  # a fifth of the recording


@pytest.fixture(scope="module")
def clean():
    return simulate(1, 600, rate_hz=RATE_HZ).signal.samples_mv


def hum(samples):
    return samples + 0.5 * np.sin(2 * np.pi * 50 * np.arange(len(samples)) / RATE_HZ)


def knocks(samples):
    return samples + 5 * (np.arange(len(samples)) % 50 == 0)


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("flat", lambda samples: 0.002),
        ("clipped", lambda samples: np.clip(100 * samples, -2, 2)),
        ("noisy", hum),
        ("gaps", lambda samples: np.nan),
        ("artefact", knocks),
    ],
)
def test_each_trouble_is_found_with_its_share(kind, spoil):
    # No seizures, within which the paper's detector sees no artefact
    samples = simulate(1, 600, rate_hz=RATE_HZ, seizures_per_hour=lambda _: 0).signal.samples_mv.copy()
    samples[PART] = spoil(samples[PART])
    assert dict(troubles_of(ct.Signal(samples, RATE_HZ)))[kind] == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("gain", [0.01, 1, 50])
def test_a_clean_signal_has_none_at_any_gain(clean, gain):
    assert troubles_of(ct.Signal(gain * clean, RATE_HZ)) == []
