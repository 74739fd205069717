import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation.waves import Waves
from ctreview.scoring.events import overlaps_any
from tests.detection.mice import simulated_mouse
from tests.lab import write_edf
from tests.recordings import Known, compare

USUAL = ct.SpikeParameters()


def assert_good(signal, truth):
    found = ct.detect(signal, USUAL).seizures
    outcome = compare(found, Known(signal, truth))
    assert outcome.found >= 0.9 * len(truth) and outcome.false <= 0.1 * len(found)
    assert np.percentile(abs(outcome.onset_errors_s), 95) < 0.015
    assert found.durations_s == pytest.approx(0.1)
    return found


def with_spikes(peaks_s, rate_hz=500):
    waves = Waves(np.random.default_rng(0), rate_hz)
    samples = waves.background(60 * rate_hz)
    for peak_s in peaks_s:
        spike = 12 * waves.spike(0.6)
        samples[round((peak_s - 0.3) * rate_hz) :][: len(spike)] += spike
    return samples


def peaks_s(samples, rate_hz=500):
    return ct.detect(ct.Signal(samples, rate_hz), USUAL).seizures.onsets_s + 0.05


@pytest.mark.parametrize("rate_hz", [100, 250, 1000])
def test_simulated_spikes_are_found_outside_seizures(rate_hz):
    mouse = simulated_mouse(rate_hz)
    found = assert_good(mouse.signal, mouse.spikes)
    assert overlaps_any(found, ct.Intervals.union(mouse.seizures, mouse.convulsions)).sum() <= 2


def test_sign_unit_offset_and_lost_samples_do_not_matter():
    mouse = simulated_mouse()
    samples = -1e3 * (mouse.signal.samples_mv + 5)
    samples[np.random.default_rng(0).random(len(samples)) < 0.01] = np.nan
    assert_good(ct.Signal(samples, 250), mouse.spikes)


@pytest.mark.parametrize(("rate_hz", "hum_hz"), [(100, 59.97), (250, 50.03), (1000, 60.03)])
def test_hum_far_larger_than_the_eeg_does_not_matter(rate_hz, hum_hz):
    hum = 10 * np.sin(2 * np.pi * hum_hz * np.arange(60 * rate_hz) / rate_hz)
    assert peaks_s(with_spikes([10, 20], rate_hz) + hum, rate_hz) == pytest.approx([10, 20], abs=0.02)


def test_pops_trains_and_the_edges_of_gaps_are_no_spikes():
    samples = with_spikes([10, 11, 20, 20.25, 20.5, 20.75])
    samples[30 * 500 :] += 25 * np.exp(-np.arange(30 * 500) / 20)
    samples[40 * 500 : 45 * 500] = np.nan
    samples[45 * 500 :] += 40
    assert peaks_s(samples) == pytest.approx([10, 11], abs=0.02)


def test_a_mark_beside_a_spike_is_likelier_than_one_in_the_background():
    samples = with_spikes([10])
    samples[40 * 500 : 45 * 500] = np.nan
    marks = ct.Intervals([10.06, 25, 42], [10.07, 25.01, 42.01])
    beside, background, in_gap = USUAL.weigh(ct.Signal(samples, 500), marks)["likeness"]
    assert beside > 0.7 and background == 0 and np.isnan(in_gap)


def test_the_command_lists_them_and_says_that_none_real_were_tried(command, tmp_path):
    write_edf(tmp_path / "mouse.edf", with_spikes([10, 20]) / 50, rate_hz=500)
    printed = command("detect mouse.edf --method spikes --level 6")
    assert printed.out.count("\n") == 3 and "no labelled real ones" in printed.err
