import numpy as np
import pytest
from scipy import signal as scipy_signal

import ctreview as ct
from ctreview.core.simulation import MOUSE, RAT, simulate
from tests.lab import START

RATES_HZ = (92.593, 250, 1000, 4096)


def spike_waves(phase):
    """One sharp downward spike and a wave in each cycle, 1 mV from the one to the other."""
    within = phase % 1
    return -0.75 * np.exp(-(((within - 0.3) / 0.09) ** 2)) + 0.25 * np.exp(-(((within - 0.7) / 0.15) ** 2))


def measured(samples, rate_hz):
    return ct.measure(ct.Signal(samples, rate_hz), [(0, len(samples) / rate_hz)]).iloc[0]


def welch_peak_hz(samples, rate_hz, highest_hz=25):
    segment = min(len(samples), round(4 * rate_hz))
    hz, power = scipy_signal.welch(samples, rate_hz, nperseg=segment, nfft=round(100 * rate_hz))
    return hz[power[hz < highest_hz].argmax()]


@pytest.mark.parametrize("rate_hz", RATES_HZ)
@pytest.mark.parametrize(("hz", "duration_s"), [(2.9, 6), (5.53, 1.5), (7.26, 3), (9.4, 21), (14.02, 2)])
def test_frequency_spikes_and_amplitude_agree_with_scipy(rate_hz, hz, duration_s):
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    samples = 0.4 * spike_waves(hz * time_s) + np.random.default_rng(0).normal(0, 0.001, len(time_s))
    row = measured(samples, rate_hz)
    spikes, waves = (
        scipy_signal.find_peaks(each, height=0.05, distance=0.6 * rate_hz / hz)
        for each in (-samples, samples)
    )
    assert row.peak_hz == pytest.approx(welch_peak_hz(samples, rate_hz), abs=0.061)
    assert row.peak_hz == pytest.approx(hz, abs=0.051)
    assert row.spike_count == pytest.approx(len(spikes[0]), abs=1)
    peak_to_peak_mv = np.median(spikes[1]["peak_heights"]) + np.median(waves[1]["peak_heights"])
    assert row.amplitude_mv == pytest.approx(peak_to_peak_mv, rel=0.05)


@pytest.mark.parametrize("harmonics", [(1, 2), (1, 3), (1, 1.5, 2), (0, 1, 1, 1)])
def test_the_peak_is_the_fundamental_where_a_harmonic_is_stronger(harmonics):
    time_s = np.arange(2500) / 500
    samples = sum(size * np.cos(2 * np.pi * 6.3 * order * time_s) for order, size in enumerate(harmonics, 1))
    assert welch_peak_hz(samples, 500, 40) > 12
    assert measured(samples, 500).peak_hz == 6.3


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slowing_rhythm_on_a_sway_with_hum(sign):
    time_s = np.arange(8000) / 1000
    phase = 9.5 * time_s - 0.2 * time_s**2  # 9.3 Hz at 0.5 s, and 6.5 Hz at 7.5 s
    disturbance = 40 + np.sin(2 * np.pi * 0.4 * time_s) + 0.1 * np.sin(2 * np.pi * 50 * time_s)
    row = measured(sign * spike_waves(phase) + disturbance, 1000)
    assert (row.start_hz, row.end_hz) == pytest.approx((9.3, 6.5), abs=0.11)
    assert row.spike_count == pytest.approx(phase[-1], abs=1)


@pytest.mark.parametrize("animal", [RAT, MOUSE])
def test_simulated_discharges_have_their_animals_rhythm(animal):
    simulation = simulate(5, 1800, rate_hz=250, animal=animal)
    frame = ct.measure(simulation.signal, simulation.seizures)
    assert frame.peak_hz.between(animal.rhythm_hz[0], 1.15 * animal.rhythm_hz[1]).mean() >= 0.95
    assert (frame.start_hz - frame.end_hz).median() > 0.3
    assert (frame.spike_count / frame.duration_s / frame.peak_hz).median() == pytest.approx(1, abs=0.05)


def test_real_discharges_agree_with_scipy(real_data):
    signal = ct.read_signal(real_data / "gaers" / "gaers-s1.edf")
    with pytest.warns(ct.InputWarning):
        seizures = ct.read_intervals(real_data / "gaers" / "gaers-s1-original.mat")
    sections = scipy_signal.butter(2, 3, "highpass", fs=signal.rate_hz, output="sos")
    stretches = (scipy_signal.sosfiltfilt(sections, signal.between(*each)) for each in seizures)
    expected = [welch_peak_hz(each, signal.rate_hz, 11) for each in stretches]
    # Their rhythms slow down, and scipy drops the end that fills no segment. A segment resolves 0.25 Hz.
    assert ct.measure(signal, seizures).peak_hz.tolist() == pytest.approx(expected, abs=0.25)


def test_what_cannot_be_known_is_missing():
    samples = spike_waves(7 * np.arange(100 * 200) / 200)
    samples[12 * 200 : 12 * 200 + 9] = samples[20 * 200 : 30 * 200] = np.nan
    samples[40 * 200 : 50 * 200] = 0
    spans = [(1, 1.001), (2, 2.2), (10, 15), (21, 29), (35, 38), (41, 49), (98, 105), (110, 120)]
    frame = ct.measure(ct.Signal(samples, 200, start=START), spans)
    assert frame.peak_hz.fillna(0).tolist() == [0, 0, 7, 0, 7, 0, 7, 0]
    assert frame.amplitude_mv.isna().tolist() == [True, False, False, True, False, False, False, True]
    assert frame.since_previous_s.fillna(0).tolist() == [0, 0.999, 7.8, 6, 6, 3, 49, 5]
    assert str(frame.onset_clock[7]) == "2024-03-05 23:59:50"
    assert np.isnan(ct.measure(ct.Signal(samples, 200), [(10, 15), (35, 38)]).since_previous_s[1])


def test_no_seizures_give_the_columns_and_wrong_arguments_a_message():
    signal = ct.Signal(np.ones(10), 1)
    assert list(ct.measure(signal, [])) == list(ct.measure(signal, [(0, 10)]))
    with pytest.raises(ct.InputError, match="a Signal"):
        ct.measure(np.ones(10), [])


def test_a_seizure_longer_than_a_chunk_is_measured_whole(monkeypatch):
    samples = spike_waves(7.3 * np.arange(9001) / 1000)
    whole = measured(samples, 1000)
    monkeypatch.setattr("ctreview.study.results.measures.CHUNK_SAMPLES", 1234)
    assert measured(samples, 1000).equals(whole)


@pytest.mark.parametrize("slope", [0, 1, 2], ids=["white", "pink", "brown"])
@pytest.mark.parametrize("duration_s", [1, 4, 60])
def test_noise_has_an_amplitude_and_no_frequency(slope, duration_s):
    spectrum = np.fft.rfft(np.random.default_rng(0).normal(size=100 * duration_s * 250))
    samples = np.fft.irfft(spectrum / np.arange(1, len(spectrum) + 1) ** (slope / 2))
    frame = ct.measure(ct.Signal(samples, 250), [(i * duration_s, (i + 1) * duration_s) for i in range(100)])
    assert frame[["peak_hz", "start_hz", "end_hz", "spike_count"]].notna().any(axis=1).sum() <= 3
    assert frame.amplitude_mv.notna().all()
