import json
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.folders import data_folder
from ctreview.study.parameter_sets import delete_set, save_set, saved_names
from tests.lab import bursts, parameters_named

SAMPLE = (Path(__file__).parents[1] / "released" / "parameter-sets-1.json").read_text()


def noise(size_mv=0.02, rate_hz=1000, offset_mv=0):
    return ct.Signal(np.random.default_rng(0).normal(offset_mv, size_mv, 20_000), rate_hz)


def drifting():
    return ct.Signal(bursts([], 600) * np.linspace(1, 0.2, 120_000), 200)


def store(text, encoding="utf-8"):
    data_folder().mkdir(exist_ok=True)
    (data_folder() / "parameter-sets.json").write_text(text, encoding)


@pytest.mark.parametrize("signal", [noise(), noise(rate_hz=92.6), noise(rate_hz=5000), noise(offset_mv=3)])
def test_the_presets_are_the_detectors_own(signal):
    assert parameters_named("Auto", signal) == ct.Parameters.calibrated(signal)
    assert parameters_named("p1", signal) == ct.Parameters.preset("P1")


def test_a_fixed_set_is_saved_replaced_and_deleted_whatever_the_case():
    save_set("Mine", ct.Parameters(alpha=0.2, xi=None))
    save_set("another", ct.Parameters())
    save_set(" MINE ", ct.Parameters(alpha=0.3, xi=None))
    assert saved_names() == ["another", "MINE"]
    assert parameters_named("mine", noise(5)) == ct.Parameters(alpha=0.3, xi=None)
    delete_set("mine")
    with pytest.raises(ct.InputError, match=r"no parameter set “mine”.*absence, .*, another"):
        parameters_named("mine", noise())


def test_a_calibrated_set_follows_the_noise_the_rate_and_the_offset_of_another_recording():
    slow, other = noise(rate_hz=100), noise(0.5, offset_mv=9)
    fitted = ct.Parameters.calibrated(slow)
    save_set("mine", fitted.with_level(0.1 * fitted.scale), slow)
    applied, expected = parameters_named("mine", other), ct.Parameters.calibrated(other)
    assert astuple(applied)[:-2] == pytest.approx(astuple(expected.with_level(0.1 * expected.scale))[:-2])
    assert applied.conditioning.remove_baseline


def test_a_calibrated_set_starts_to_follow_a_drift_unless_that_was_turned_off():
    steady, fading = noise(), drifting()
    save_set("steady", ct.Parameters.calibrated(steady), steady)
    save_set("on", ct.Parameters.calibrated(fading), fading)
    save_set("off", replace(ct.Parameters.calibrated(fading), follow_noise=False), fading)
    save_set("fixed", ct.Parameters(), steady)
    following = [
        [name for name in saved_names() if parameters_named(name, signal).follow_noise]
        for signal in (steady, fading)
    ]
    assert following == [["on"], ["on", "steady"]]


def test_a_set_of_format_1_keeps_fixed_thresholds_after_the_file_is_written_again():
    store(SAMPLE)
    before = parameters_named("Our rats", drifting())
    save_set("another", ct.Parameters())
    assert json.loads((data_folder() / "parameter-sets.json").read_text())["format_version"] == 2
    assert parameters_named("Our rats", drifting()) == before and not before.follow_noise


def test_a_set_that_is_older_than_a_preset_keeps_its_name():
    store(SAMPLE.replace("Our rats", "p2"))
    assert parameters_named("P2", noise()).tau_ns == 4
    save_set("P2", ct.Parameters(tau_ns=5))
    assert parameters_named("P2", noise()).tau_ns == 5
    delete_set("P2")
    assert parameters_named("P2", noise()) == ct.Parameters.preset("P2")
    with pytest.raises(ct.InputError, match="built-in"):
        save_set("P2", ct.Parameters())


def test_a_baseline_span_does_not_travel():
    save_set("draft", ct.SpikeWaveParameters(sd=6, baseline_s=(1, 2)))
    assert parameters_named("draft", noise()) == ct.SpikeWaveParameters(sd=6)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_stays_readable(encoding):
    store(SAMPLE, encoding)
    rats = parameters_named("Our rats", noise())
    assert (rats.alpha / rats.scale, rats.xi / rats.scale, rats.tau_ns) == pytest.approx((0.09, 0.2, 4))
    conditioning = ct.Conditioning(notch_hz=50, band_hz=(1, 70))
    assert parameters_named("draft", noise()) == ct.SpikeWaveParameters(4, True, None, conditioning)


@pytest.mark.parametrize("name", ["", "  ", "AUTO", "p3", "two\nlines", "x" * 61])
def test_a_bad_name_is_refused(name):
    with pytest.raises(ct.InputError, match="name"):
        save_set(name, ct.Parameters())


@pytest.mark.parametrize(
    "text",
    ["", "[]", SAMPLE[:200], SAMPLE.replace("0.09", "-1"), SAMPLE.replace('_version": 1', '_version": 3')],
    ids=["empty", "a list", "cut short", "impossible value", "newer"],
)
def test_an_unreadable_file_is_kept_and_the_presets_still_work(text):
    store(text)
    with pytest.raises(ct.InputError, match=r"parameter-sets\.json"):
        save_set("mine", ct.Parameters())
    assert (data_folder() / "parameter-sets.json").read_text() == text
    with pytest.warns(ct.InputWarning):
        assert saved_names() == []
    assert parameters_named("P3", noise()) == ct.Parameters()
