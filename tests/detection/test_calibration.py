import numpy as np
import pytest
from scipy.signal import resample_poly

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.detection.detectors import parameters_from_json, parameters_to_json
from tests.lab import bursts

DISGUISES = {
    "other units": lambda x, rate: (x * 1000, rate),
    "a small gain": lambda x, rate: (x * 0.003, rate),
    "the other sign": lambda x, rate: (-x, rate),
    "about 1 kHz": lambda x, rate: (resample_poly(x, 11, 1), rate * 11),
    "about 5 kHz": lambda x, rate: (resample_poly(x, 54, 1), rate * 54),
    "an offset": lambda x, rate: (x + 3, rate),
    "a drift": lambda x, rate: (x + np.linspace(-2, 2, len(x)) + np.sin(np.arange(len(x)) / rate / 20), rate),
}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_the_real_recording_in_disguise(real_data, disguise):
    original = ct.read_signal(real_data / "gaers" / "gaers-s1.edf")
    signal = ct.Signal(*DISGUISES[disguise](original.samples_mv, original.rate_hz))
    found = ct.detect(signal, ct.Parameters.calibrated(signal)).seizures
    assert ct.score(found, ct.read_intervals(real_data / "gaers" / "gaers-s1.csv")).events.found >= 15
    assert len(found) <= 40


@pytest.mark.parametrize(("rate_hz", "widening"), [(100, 10), (1000, 1), (4000, 1)])
def test_alpha_is_five_sigma_and_the_rest_follows(rate_hz, widening):
    samples = np.random.default_rng(0).normal(0, 0.03, 50_000).astype(np.float32)
    samples[:100] = np.nan
    present = samples[100:]
    sigma = 1.4826 * np.median(np.abs(present - np.median(present)))
    parameters = ct.Parameters.calibrated(ct.Signal(samples, rate_hz))
    g = 5 * sigma / 0.075
    assert (parameters.scale, parameters.alpha, parameters.beta, parameters.xi) == pytest.approx(
        (g, 0.075 * g, 0.065 * g, 0.2 * g * widening)
    )
    assert not parameters.conditioning


def test_an_offset_turns_baseline_removal_on_and_the_detector_honours_it():
    centred, shifted = ct.Signal(bursts(), 200), ct.Signal(bursts() + 0.5, 200)
    parameters = ct.Parameters.calibrated(shifted)
    assert parameters.conditioning.remove_baseline
    expected = ct.detect(centred, ct.Parameters.calibrated(centred)).seizures
    assert ct.detect(shifted, parameters).seizures.onsets_s == pytest.approx(expected.onsets_s, abs=0.02)
    assert parameters_from_json(parameters_to_json(parameters)) == parameters


@pytest.mark.parametrize(
    "samples", [np.full(999, 0.3), np.full(999, np.nan), np.r_[np.zeros(600), np.arange(399)]]
)
def test_a_flat_channel_cannot_be_calibrated(samples):
    with pytest.raises(ct.InputError, match=r"flat.*another channel"):
        ct.Parameters.calibrated(ct.Signal(samples, 100))


def test_the_presets_and_the_papers_grid():
    assert ct.Parameters.preset("general") == ct.Parameters.preset("P3") == ct.Parameters()
    assert ct.Parameters.preset("P1") == ct.Parameters(tau_ns=0.7, tau_s=1, tau_w=0.5)
    assert ct.Parameters.preset("P2") == ct.Parameters(tau_ns=2, tau_s=1)
    assert ct.Parameters().sweep_levels() == [thousandths / 1000 for thousandths in range(20, 101, 5)]


@pytest.mark.parametrize(
    "values",
    [
        {"alpha": 0},
        {"beta": 0.08},
        {"tau_w": -1},
        {"tau_s": 0.5},
        {"tau_ns": 0.5},
        {"step": 2},
        {"xi": 0},
        {"alpha": "1"},
    ],
)
def test_impossible_parameters_are_refused_by_name(values):
    with pytest.raises(ct.InputError, match=next(iter(values))):
        ct.Parameters(**values)


@pytest.mark.parametrize("padding_s", [2, 20])
@pytest.mark.parametrize("offset_mv", [0, 1])
def test_clips_padded_with_zeros_are_calibrated_on_the_clips(padding_s, offset_mv):
    simulation = simulate(1, 240, rate_hz=250, easy=True)
    clips = simulation.signal.samples_mv.reshape(-1, 8 * 250) + offset_mv
    padded = ct.Signal(np.pad(clips, ((0, 0), (0, padding_s * 250))).ravel(), 250)
    joined = ct.Parameters.calibrated(ct.Signal(clips.ravel(), 250))
    parameters = ct.Parameters.calibrated(padded)
    assert parameters.conditioning == joined.conditioning
    if not offset_mv:  # the steps between an offset and the zeros are themselves artefacts
        assert parameters.alpha == pytest.approx(joined.alpha, rel=0.02)
        for each in (parameters, ct.SpikeWaveParameters(), ct.RhythmParameters()):
            assert len(ct.detect(padded, each).seizures) >= len(simulation.seizures) - 1
