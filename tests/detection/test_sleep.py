import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.detection.sleep import propose_sleep


def with_slow_waves(*spans_s, rate_hz=200, duration_s=900):
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    samples = np.random.default_rng(0).normal(0, 0.02, len(time_s))
    for onset_s, offset_s in spans_s:
        samples += 0.1 * np.sin(2 * np.pi * 2 * time_s) * ((onset_s <= time_s) & (time_s < offset_s))
    return samples


@pytest.mark.parametrize("rate_hz", [92.593, 200, 1000])
def test_slow_wave_stretches_are_proposed_to_within_an_epoch(rate_hz):
    spans_s = [(0, 60), (302, 421), (800, 900)]
    proposed = propose_sleep(ct.Signal(with_slow_waves(*spans_s, rate_hz=rate_hz), rate_hz))
    np.testing.assert_allclose(list(proposed), spans_s, atol=4)


def test_a_short_burst_is_not_sleep_and_a_short_arousal_does_not_end_it():
    proposed = propose_sleep(ct.Signal(with_slow_waves((100, 120), (400, 460), (468, 540)), 200))
    assert list(proposed) == [(400, 540)]


def test_seizures_are_not_taken_for_sleep():
    assert len(propose_sleep(simulate(1, 900).signal)) == 0


def test_a_long_discharge_that_also_raises_slow_power_is_not_sleep():
    samples = with_slow_waves((300, 400))
    samples[60_000:80_000] += 0.3 * np.sin(2 * np.pi * 7 * np.arange(20_000) / 200)
    assert len(propose_sleep(ct.Signal(samples, 200))) == 0


@pytest.mark.parametrize("filler", [np.nan, np.inf, 0, 0.3])
def test_missing_or_flat_stretches_do_not_set_the_waking_level(filler):
    samples = with_slow_waves((700, 800))
    # A slower background than white noise, as in real EEG, so that only the rise tells sleep from waking.
    samples += 0.02 * np.sin(2 * np.pi * 3 * np.arange(len(samples)) / 200)
    samples[: 400 * 200] = filler
    assert list(propose_sleep(ct.Signal(samples, 200))) == [(700, 800)]


@pytest.mark.parametrize(
    "signal",
    [ct.Signal([1, 2, 3], 200), ct.Signal(np.zeros(20_000), 200), ct.Signal(np.arange(500) % 3, 0.1)],
    ids=["shorter than an epoch", "flat", "too slow to hold the band"],
)
def test_nothing_is_proposed_where_nothing_can_be_measured(signal):
    assert len(propose_sleep(signal)) == 0
