"""The rhythm detector on wide bands, at a band's edge, and on the brief runs of mice."""

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation import MOUSE
from ctreview.core.simulation.waves import Waves
from ctreview.review.cases.findings import find
from tests.detection.mice import clips_in_background
from tests.detection.test_rhythm import USUAL, detected, with_discharges
from tests.lab import write_edf, write_list
from tests.recordings import ALL_CONTROLS, compare, gaers, rig, slowed

WIDE = ct.RhythmParameters(band_hz=(3, 12))
FOR_MICE = USUAL.presets()["mouse"].parameters
SPANS = [(onset_s, onset_s + 4) for onset_s in range(10, 110, 20)]


@pytest.mark.parametrize("rhythm_hz", [3.3, 4, 5, 7, 10])
def test_a_wide_band_finds_slow_and_fast_discharges_alike(rhythm_hz):
    signal = ct.Signal(with_discharges(SPANS, 120, rhythm_hz), 250)
    assert np.array(list(ct.detect(signal, WIDE).seizures)) == pytest.approx(np.array(SPANS), abs=0.35)
    assert WIDE.weigh(signal, ct.Intervals(*np.transpose(SPANS)))["likeness"].min() > 0.5


@pytest.mark.parametrize(
    ("rhythm_hz", "band_hz", "words"),
    [(5.1, (5, 12), "slower ones"), (7.5, (4, 8), "faster ones"), (7, (5, 12), ""), (5.1, (3, 12), "")],
)
def test_discharges_that_crowd_an_edge_get_a_warning(rhythm_hz, band_hz, words):
    signal = ct.Signal(with_discharges(SPANS, 120, rhythm_hz), 250)
    cautions = ct.detect(signal, ct.RhythmParameters(band_hz=band_hz)).cautions
    assert [words in caution for caution in cautions] == ([True] if words else [])


def test_a_list_of_discharges_beyond_the_band_gets_it_too_and_so_does_a_command(command, tmp_path):
    signal = ct.Signal(with_discharges(SPANS, 120, rhythm_hz=3.2), 250)
    findings = find(signal, USUAL, ct.Intervals(*np.transpose(SPANS)))
    assert not findings.detection.seizures and "5 of the 5 measured" in findings.cautions[0]
    write_edf(tmp_path / "rat.edf", with_discharges(SPANS, 120, 5.1) / 50, rate_hz=250)
    assert "--rhythm-band 3.5 12" in command("detect rat.edf --method rhythm").err
    write_list(
        write_edf(tmp_path / "slow.edf", signal.samples_mv / 50, rate_hz=250).with_suffix(".csv"), SPANS
    )
    assert "5 of the 5 measured" in command("score slow.edf --method rhythm").err


def with_run(periods_s, signs=1):
    waves = Waves(np.random.default_rng(0), 250)
    samples = waves.background(40 * 250)
    onsets_s = 20 + np.cumsum([0, *periods_s])
    for onset_s, sign in zip(onsets_s, np.resize(signs, len(onsets_s)), strict=True):
        spike = 14 * sign * waves.discharge(0.1, MOUSE, 5)
        samples[round(onset_s * 250) :][: len(spike)] += spike
    return samples


@pytest.mark.parametrize(
    "periods_s",
    [(0.14, 0.15), (0.13, 0.17, 0.23, 0.3), (0.14, 0.28, 0.14)],
    ids=["three spikes", "slowing", "a skipped beat"],
)
def test_the_mouse_preset_finds_a_brief_run(periods_s):
    signal = ct.Signal(with_run(periods_s), 250)
    found = ct.detect(signal, FOR_MICE).seizures
    assert np.ravel(list(found)) == pytest.approx([20, 20.07 + sum(periods_s)], abs=0.15)
    assert FOR_MICE.weigh(signal, found)["likeness"][0] > 0.35


@pytest.mark.parametrize(
    ("periods_s", "signs"),
    [((0.14,), 1), ((0.1, 0.45, 0.12, 0.7, 0.2), 1), ((0.14, 0.14, 0.14), (1, -1))],
    ids=["two spikes", "uneven", "of either sign"],
)
def test_other_spikes_are_no_run(periods_s, signs):
    assert not detected(with_run(periods_s, signs), 250, FOR_MICE)


@pytest.mark.parametrize("slowing", [1, 1.6])
def test_real_discharges_in_the_wide_band(real_data, slowing):
    known = slowed(gaers(real_data), slowing)
    outcome = compare(ct.detect(known.signal, WIDE).seizures, known)
    assert outcome.found >= 21 and outcome.false <= 2 and outcome.split == 0
    assert bool(ct.detect(known.signal, USUAL).cautions) == (slowing > 1)


def test_real_clips_of_a_mouse(real_data):
    def share_found(kind):
        known = clips_in_background(real_data, kind)
        return compare(ct.detect(known.signal, FOR_MICE).seizures, known).found / len(known.seizures)

    assert share_found("discharges") >= 0.85 and share_found("rejected") <= 0.1
    controls = [rig(real_data, name) for name in ALL_CONTROLS]
    for parameters in (FOR_MICE, WIDE):
        assert sum(len(ct.detect(signal, parameters).seizures) for signal in controls) <= 1
