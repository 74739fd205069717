import json

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation import RAT
from ctreview.core.simulation.waves import Waves
from tests.detection.mice import simulated_mouse
from tests.lab import write_edf, write_list
from tests.recordings import ALL_CONTROLS, Known, compare, gaers, long_seizures, rig

USUAL = ct.LongSeizureParameters()
RATE_HZ = 200


def assert_whole(signal, truth):
    outcome = compare(ct.detect(signal, USUAL).seizures, Known(signal, truth))
    assert (outcome.found, outcome.false, outcome.split) == (len(truth), 0, 0)
    assert abs(outcome.onset_errors_s).max() <= 6 and abs(outcome.offset_errors_s).max() <= 3


def recording(event, after=1.0, before=1.0):
    """Ten minutes with one event from 300 to 340 s. `before` and `after` scale the EEG beside it."""
    waves = Waves(np.random.default_rng(0), RATE_HZ)
    samples = waves.background(600 * RATE_HZ)
    samples[150 * RATE_HZ : 300 * RATE_HZ] *= before
    samples[300 * RATE_HZ : 340 * RATE_HZ] += event(waves)
    samples[340 * RATE_HZ : 370 * RATE_HZ] *= after
    return ct.Signal(samples, RATE_HZ)


def convulsion(size):
    return lambda waves: size * waves.convulsion(40)


EVENT = ct.Intervals([300], [340])


@pytest.mark.parametrize("rate_hz", [100, 250])
def test_simulated_convulsions_are_found_whole_among_discharges_and_spikes(rate_hz):
    mouse = simulated_mouse(rate_hz)
    assert_whole(mouse.signal, mouse.convulsions)


def test_sign_unit_offset_hum_and_lost_samples_do_not_matter():
    mouse = simulated_mouse()
    hum = 0.2 * np.sin(2 * np.pi * 50.03 * np.arange(mouse.signal.length) / 250)
    samples = -1e3 * (mouse.signal.samples_mv + hum + 5)
    samples[np.random.default_rng(0).random(len(samples)) < 0.01] = np.nan
    assert_whole(ct.Signal(samples, 250), mouse.convulsions)


def test_a_seizure_that_arises_from_sleep_does_not_take_the_sleep_along():
    assert_whole(recording(convulsion(25), before=1.8), EVENT)


def test_a_weak_seizure_is_kept_for_the_flat_eeg_after_it():
    def weak(waves):
        return 1.6 * waves.background(40 * RATE_HZ)

    assert_whole(recording(weak, after=0.5), EVENT)
    assert not ct.detect(recording(weak), USUAL).seizures


def test_a_long_spike_wave_discharge_is_no_convulsive_seizure():
    found = ct.detect(recording(lambda waves: 12 * waves.discharge(40, RAT, 7)), USUAL)
    assert not found.seizures
    assert np.ravel(list(found.discharges)) == pytest.approx([300, 340], abs=1)


def test_evolution_and_flattening_rank_a_seizure_above_an_artefact_as_loud():
    def likeness(*arguments):
        return USUAL.weigh(recording(*arguments), EVENT)["likeness"][0]

    noise = likeness(lambda waves: 8 * waves.background(40 * RATE_HZ))
    assert noise + 0.1 < likeness(convulsion(15)) < likeness(convulsion(15), 0.4) - 0.2


@pytest.mark.parametrize("filling", [np.nan, 0])
def test_a_brief_dropout_parts_no_seizure_and_a_lost_signal_is_no_flattening(filling):
    samples = recording(convulsion(15)).samples_mv.copy()
    samples[318 * RATE_HZ : 320 * RATE_HZ] = filling
    samples[340 * RATE_HZ : 400 * RATE_HZ] = filling
    signal = ct.Signal(samples, RATE_HZ)
    assert_whole(signal, EVENT)
    features = USUAL.weigh(signal, ct.Intervals([300, 350], [340, 390]))
    assert features["flattening"][0] == 0 and all(np.isnan(values[1]) for values in features.values())


def test_the_flags_and_the_roc_curve(command, tmp_path):
    path = write_edf(tmp_path / "mouse.edf", recording(convulsion(15)).samples_mv / 50, rate_hz=RATE_HZ)
    write_list(path.with_suffix(".csv"), EVENT)
    scores = json.loads(command("score mouse.edf --json --method long --level 3 --edges whole").out)
    assert (scores["events"]["found"], scores["fp"], scores["auc"]) == (1, 0, 1)
    assert command("detect mouse.edf --method long --min-duration 50").out.count("\n") == 1


def test_real_long_seizures_are_found_whole(real_data):
    for known in long_seizures(real_data).values():
        assert_whole(known.signal, known.seizures)


def test_real_controls_and_absence_seizures_give_nothing(real_data):
    signals = [gaers(real_data).signal, *(rig(real_data, name) for name in ALL_CONTROLS)]
    assert [len(ct.detect(signal, USUAL).seizures) for signal in signals] == [0] * len(signals)
