import numpy as np
import pytest

import ctreview as ct
from ctreview.detection.edges.spikes import spikes_near
from ctreview.detection.edges.trains import spike_trains
from tests.spans import intervals
from tests.trains import RATE_HZ, spike_times_s, with_trains


def trains_in(samples, *marked):
    return np.array(
        list(spike_trains(ct.Signal(samples, RATE_HZ), ct.RhythmParameters(), intervals(*marked)))
    )


@pytest.mark.parametrize(("size", "rhythm_hz"), [(1, 7), (0.5, 6), (-0.5, 7), (4, 9)])
def test_the_edges_depend_on_neither_size_nor_pace(size, rhythm_hz):
    spans = [(20, 31), (33, 37)]
    samples = with_trains(spans, size=size, rhythm_hz=rhythm_hz)
    assert trains_in(samples, (22, 23), (26, 35)) == pytest.approx(np.array(spans), abs=0.25)


def test_a_train_within_a_longer_seizure_does_not_stand_for_it():
    samples = with_trains([(20, 24)])
    assert len(trains_in(samples, (20, 50))) == 1
    samples[24 * RATE_HZ : 50 * RATE_HZ] *= 10
    assert len(trains_in(samples, (20, 50))) == 0


@pytest.mark.parametrize("name", ["rigs/long-seizure-rat", "mice/kainate"])
def test_real_long_seizures_keep_the_edges_of_their_detections(real_data, name):
    stored = np.load(real_data / f"{name}.npz")
    signal = ct.Signal(stored["samples"], float(stored["fs"]))
    detected = ct.detect(signal, ct.Parameters.calibrated(signal)).seizures
    assert not detected.time_covered_us(spike_trains(signal, ct.RhythmParameters(), detected)).any()


@pytest.mark.parametrize(("size", "rhythm_hz"), [(1, 7), (-1, 7), (0.5, 6), (1, 11), (1, 3)])
def test_steps_go_from_spike_to_spike_in_both_directions(size, rhythm_hz):
    signal = ct.Signal(with_trains([(20, 26)], size=size, rhythm_hz=rhythm_hz), RATE_HZ)
    times_s = spike_times_s((20, 26), rhythm_hz)
    for direction, expected_s in ((1, times_s), (-1, times_s[::-1])):
        steps_s = [spikes_near(signal, at_s, (20, 26)).next_s(at_s, direction) for at_s in expected_s[:-1]]
        assert steps_s == pytest.approx(expected_s[1:], abs=0.01)


def test_one_step_crosses_the_background_to_the_first_spike():
    signal = ct.Signal(with_trains([(20, 26)]), RATE_HZ)
    assert spikes_near(signal, 19.7, (19.7, 26)).next_s(19.7, 1) == pytest.approx(20, abs=0.01)


def test_snapping_passes_over_a_larger_peak_of_the_other_sign():
    samples = with_trains([(20, 26)])
    samples[round(21.06 * RATE_HZ)] = 1
    spikes = spikes_near(ct.Signal(samples, RATE_HZ), 21.05, (20, 26))
    assert spikes.nearest_s(21.05) == pytest.approx(21, abs=0.01)


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
@pytest.mark.parametrize("time_s", [0, 5, 10, 50])
def test_without_spikes_an_edge_still_steps_and_does_not_snap(value, time_s):
    spikes = spikes_near(ct.Signal(np.full(10 * RATE_HZ, value), RATE_HZ), time_s, (time_s, time_s + 1))
    assert spikes.nearest_s(time_s) == time_s
    assert time_s < spikes.next_s(time_s, 1) < time_s + 0.2
