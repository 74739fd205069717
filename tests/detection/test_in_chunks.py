"""No result depends on having the samples in one array."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctreview as ct
from ctreview.core.blocks import BLOCK
from ctreview.core.signal import CHUNK_SAMPLES
from ctreview.core.simulation import simulate
from ctreview.detection.detectors import DETECTORS
from ctreview.detection.indicators import measure_windows
from ctreview.detection.noise.level import NoiseLevel, noise_level
from ctreview.detection.parameter_set import default_set
from ctreview.detection.sleep.staging import propose_states
from ctreview.detection.transition import search
from ctreview.review.cases.findings import find
from tests.detection.drifting import gains, with_gain
from tests.detection.literal import in_samples, literal_detect
from tests.detection.test_transition import parameter_sets, signals
from tests.lab import simulated


class OnRequest(ct.Signal):
    """Has no array to offer, and hands out copies of what is asked for."""

    def __init__(self, samples, rate_hz):
        super().__init__(samples, rate_hz)
        self._hidden, self.longest = self.samples_mv, 0
        del self.samples_mv

    def stretch(self, start, stop):
        part = self._hidden[max(0, start) : max(0, stop)].copy()
        part.flags.writeable = False
        self.longest = max(self.longest, len(part))
        return part


@settings(max_examples=400)
@given(signals(), parameter_sets())
def test_transitions_across_the_ends_of_chunks_equal_the_literal_ones(samples, parameters):
    samples = np.concatenate((samples, samples[::-1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_CHUNK_GROUPS", 1)
        found = in_samples(ct.detect(OnRequest(samples, 1), parameters), 1)
    assert found == literal_detect(samples, 1, parameters)


@settings(max_examples=300)
@given(signals(), parameter_sets(), st.integers(0, 2**32), st.sampled_from([1, 3]), st.sampled_from([1, 99]))
def test_thresholds_that_move_equal_the_literal_ones(samples, parameters, seed, epoch_blocks, chunk_groups):
    samples, epoch_length = np.concatenate((samples, samples[::-1])), epoch_blocks * BLOCK
    choices = np.array([0.3, 0.5, 1, 1, 1.25, 2], dtype=np.float32)  # most keep the ties
    factors = np.random.default_rng(seed).choice(choices, -(-len(samples) // epoch_length))
    signal = OnRequest(samples, 1)
    level = NoiseLevel(factors, np.arange(len(factors) - 1), epoch_length, rate_hz=1, sigma_mv=1)
    signal.derive("noise level", lambda: level)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_CHUNK_GROUPS", chunk_groups)
        found = in_samples(ct.detect(signal, replace(parameters, follow_noise=True)), 1)
    assert found == literal_detect(samples, 1, parameters, factors.repeat(epoch_length)[: len(samples)])


def test_the_noise_of_a_signal_that_is_read_on_request_is_followed_alike():
    steady = ct.Signal(np.tile(simulate(1, 1500, easy=True).signal.samples_mv, 6), 1000)
    gain = gains(steady.duration_s)["step at 0.6, down"]
    whole = with_gain(steady, gain)
    on_request = OnRequest(whole.samples_mv, 1000)
    parameters = ct.Parameters.calibrated(on_request)
    assert parameters.follow_noise and parameters == ct.Parameters.calibrated(whole)
    assert on_request.longest < whole.length / 2
    times_s = np.arange(0.5, 9000, 7)
    error = noise_level(on_request).factors_at(times_s) / gain(times_s)
    assert error.max() / error.min() < 1.35


@pytest.mark.parametrize("detector", DETECTORS, ids=lambda detector: detector.method)
def test_a_signal_that_is_read_on_request_gives_the_same_findings(detector, monkeypatch):
    monkeypatch.setattr(search, "_CHUNK_GROUPS", 512)
    simulation = simulated()
    samples = np.tile(simulation.signal.samples_mv, 6)
    samples[CHUNK_SAMPLES - 50 : CHUNK_SAMPLES + 50] = np.nan
    on_request, whole = OnRequest(samples, 1000), ct.Signal(samples, 1000)

    def results(signal):
        findings = find(signal, default_set(detector).for_signal(signal), simulation.annotations)
        return (
            (findings.detection.seizures, [each["likeness"].tolist() for each in findings.evidence]),
            (
                signal.gaps,
                signal.fingerprint,
                propose_states(signal),
                signal.outline(0, 9000, 100)[1].tolist(),
            ),
            measure_windows(signal, np.arange(1.0, 9000, 500)).variance_mv2.tolist(),
            ct.Conditioning(remove_baseline=True, notch_hz=50).apply(signal).fingerprint,
        )

    assert results(on_request) == results(whole)
    assert on_request.longest < len(samples) / 2
