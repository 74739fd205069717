"""What holds for every detector that gives a second opinion."""

import json

import numpy as np
import pytest

import ctreview as ct
from ctreview.detection.detectors import (
    DETECTORS,
    parameters_from_json,
    parameters_to_json,
    sweep,
    weigher_for,
)
from ctreview.detection.framing import reader
from ctreview.detection.interface import WeighingParameters
from ctreview.scoring.events import overlaps_any
from tests.detection.mice import simulated_mouse

WEIGHERS = [detector() for detector in DETECTORS if issubclass(detector, WeighingParameters)]
each_weigher = pytest.mark.parametrize("weigher", WEIGHERS, ids=lambda weigher: weigher.method)


def truths(mouse):
    return {"seizure": mouse.seizures, "convulsive": mouse.convulsions, "spike": mouse.spikes}


@each_weigher
def test_its_own_type_is_likelier_than_the_other_types_and_the_look_alikes(weigher):
    mouse = simulated_mouse()
    by_type = truths(mouse)
    own = by_type.pop(weigher.event_type)
    features = weigher.weigh(mouse.signal, own)
    assert list(features) == [feature.name for feature in weigher.features]
    assert np.percentile(features["likeness"], 20) > 0.35
    assert overlaps_any(own, weigher.suggestions(mouse.signal)).mean() >= 0.9
    look_alikes = mouse.look_alikes.where(~overlaps_any(mouse.look_alikes, own))
    for others in (*by_type.values(), look_alikes):
        assert np.median(weigher.weigh(mouse.signal, others)["likeness"]) < 0.35


@each_weigher
def test_no_result_depends_on_where_chunks_end(weigher, monkeypatch):
    mouse = simulated_mouse(100)
    samples = mouse.signal.samples_mv.copy()
    samples[70_000:70_900] = np.nan

    def results():
        signal = ct.Signal(samples, 100)
        swept = [list(seizures) for _, seizures in sweep(signal, weigher)]
        return swept, weigher.weigh(signal, truths(mouse)[weigher.event_type])

    whole = results()
    monkeypatch.setattr(reader, "_PIECE_SAMPLES", 2000)
    monkeypatch.setattr(reader, "_PIECES_A_CHUNK", 2)
    np.testing.assert_equal(results(), whole)


@each_weigher
@pytest.mark.parametrize(
    "samples", [[1], np.ones(40), np.zeros(9000), np.full(9000, np.nan), [1e38, -1e38] * 900]
)
def test_a_recording_with_nothing_in_it_has_no_event(weigher, samples):
    signal = ct.Signal(samples, 500)
    assert not ct.detect(signal, weigher).seizures and not weigher.suggestions(signal)
    assert not np.any(weigher.weigh(signal, ct.Intervals([0, 1e5], [1, 2e5]))["likeness"] > 0)
    assert len(weigher.weigh(signal, ct.Intervals())["likeness"]) == 0


@each_weigher
def test_too_slow_a_signal_is_refused_for_detection_and_gets_no_opinion(weigher):
    signal = ct.Signal(np.random.default_rng(0).normal(size=6400), 64)
    with pytest.raises(ct.InputError, match="64 samples a second are too few"):
        ct.detect(signal, weigher)
    assert np.isnan(weigher.weigh(signal, ct.Intervals([1], [20]))["likeness"]).all()
    assert not weigher.suggestions(signal)


@each_weigher
def test_it_is_chosen_for_its_type_and_can_be_stored(weigher):
    changed = weigher.with_level(2 * weigher.level)
    assert weigher_for(weigher.event_type, ct.Parameters()) == weigher
    assert weigher_for(weigher.event_type, changed) is changed
    assert weigher_for("a lab's own", changed) is None
    assert parameters_from_json(json.loads(json.dumps(parameters_to_json(changed)))) == changed
