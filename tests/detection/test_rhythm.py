import json
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import ctreview as ct
from ctreview.cli.main import main
from ctreview.core.simulation import MOUSE, RAT, simulate
from ctreview.core.simulation.waves import Waves
from ctreview.detection.detectors import parameters_from_json, parameters_to_json, sweep
from ctreview.detection.framing import reader
from ctreview.detection.rhythm.summary import STEPS, summarise, summary_of
from tests.detection.plain_rhythm import plain_trains
from tests.lab import write_edf
from tests.recordings import CONTROLS, Known, compare, gaers, rig

USUAL = ct.RhythmParameters()
ABSENCE = ct.RhythmParameters.presets()["absence"].parameters


@cache
def simulated(rate_hz=250, animal=RAT, duration_s=1800, per_hour=120):
    simulation = simulate(
        21, duration_s, rate_hz=rate_hz, animal=animal, seizures_per_hour=lambda _: per_hour
    )
    return Known(simulation.signal, simulation.seizures)


def detected(samples, rate_hz, parameters=USUAL):
    return ct.detect(ct.Signal(samples, rate_hz), parameters).seizures


def assert_good(seizures, known):
    outcome = compare(seizures, known)
    onset_error_s, offset_error_s = outcome.median_errors_s
    assert outcome.found >= 0.95 * outcome.seizures and outcome.false <= 0.05 * len(seizures)
    assert onset_error_s <= 0.2 and offset_error_s <= 0.3 and outcome.split == 0
    return outcome


def with_discharges(spans, duration_s=60, rhythm_hz=7, last_size=1):
    waves = Waves(np.random.default_rng(0), 250)
    samples = waves.background(duration_s * 250)
    for onset_s, offset_s in spans:
        wave = 12 * waves.discharge(offset_s - onset_s, RAT, rhythm_hz, last_size)
        samples[round(onset_s * 250) :][: len(wave)] += wave
    return samples


@pytest.mark.parametrize(
    ("rate_hz", "animal", "band_hz"),
    [(92.6, RAT, (5, 12)), (256, MOUSE, (5, 12)), (1000, MOUSE, (6, 9)), (170, RAT, (2.5, 8))],
)
def test_it_equals_the_plain_reference(rate_hz, animal, band_hz):
    samples = simulated(rate_hz, animal, 200, 200).signal.samples_mv.copy()
    samples[round(80 * rate_hz) : round(83 * rate_hz)] = np.nan
    summary = summarise(ct.Signal(samples, rate_hz), band_hz)
    onsets_s, offsets_s, strengths = np.transpose(plain_trains(samples, rate_hz, band_hz))
    assert len(onsets_s) >= 7
    assert summary.trains.onsets_s == pytest.approx(onsets_s)
    assert summary.trains.offsets_s == pytest.approx(offsets_s)
    assert summary.trains.strengths == pytest.approx(strengths, abs=0.6 / STEPS)


@pytest.mark.parametrize("rate_hz", [92.6, 250, 1000])
def test_no_value_depends_on_where_chunks_end(rate_hz, monkeypatch):
    samples = simulated(rate_hz, RAT, 200, 200).signal.samples_mv.copy()
    random = np.random.default_rng(0)
    for start in random.integers(0, len(samples), 80):
        samples[start : start + random.integers(1, 0.13 * rate_hz)] = np.nan
    whole = summarise(ct.Signal(samples, rate_hz), USUAL.band_hz)
    monkeypatch.setattr(reader, "_PIECE_SAMPLES", 1)
    monkeypatch.setattr(reader, "_PIECES_A_CHUNK", 2)
    np.testing.assert_equal(tuple(summarise(ct.Signal(samples, rate_hz), USUAL.band_hz)), tuple(whole))


@pytest.mark.parametrize(
    ("rate_hz", "animal"),
    [(90, RAT), (199, RAT), (1000, RAT), (100, MOUSE), (128, MOUSE), (305, MOUSE), (2000, MOUSE)],
)
def test_simulated_seizures_are_found_among_their_look_alikes(rate_hz, animal):
    known = simulated(rate_hz, animal)
    assert_good(ct.detect(known.signal, USUAL).seizures, known)


@pytest.mark.parametrize("gain", [-1, 1e-6, 1e6])
def test_sign_and_unit_do_not_matter(gain):
    signal = simulated().signal
    assert detected(signal.samples_mv * np.float32(gain), 250) == ct.detect(signal, USUAL).seizures


@pytest.mark.parametrize("hum_hz", [49.95, 60.05])
@pytest.mark.parametrize("rate_hz", [90, 100, 110, 128, 200, 250, 1000])
def test_hum_and_an_offset_far_larger_than_the_eeg_do_not_matter(rate_hz, hum_hz):
    known = simulated(rate_hz, RAT, 900)
    hum = 0.15 * np.sin(2 * np.pi * hum_hz * np.arange(known.signal.length) / rate_hz)
    assert_good(detected(known.signal.samples_mv + hum + 30, rate_hz), known)


@pytest.mark.parametrize("gains", [(1, 1, 0.2, 0.2), (1, 1, 5, 5), (1, 0.6, 0.6, 0.1)])
def test_the_background_follows_the_gain(gains):
    known = simulated()
    gain = np.interp(np.arange(known.signal.length) / 250, (0, 900, 900.1, 1800), gains)
    assert_good(detected(known.signal.samples_mv * gain, 250), known)


def test_lost_samples_are_bridged_and_gaps_hold_no_seizure():
    known = simulated()
    samples = known.signal.samples_mv + 5
    samples[np.random.default_rng(0).random(len(samples)) < 0.02] = np.nan
    assert_good(detected(samples, 250), known)
    for filling in (np.nan, np.inf, 0):
        samples = with_discharges([(10, 20), (40, 50)])
        samples[15 * 250 : 45 * 250] = filling
        assert np.ravel(list(detected(samples, 250))) == pytest.approx([10, 15, 45, 50], abs=0.3)


@pytest.mark.parametrize("length_s", [3, 8, 25])
def test_a_seizure_that_fades_to_a_quarter_is_neither_cut_short_nor_split(length_s):
    spans = [(onset_s, onset_s + length_s) for onset_s in range(10, 1000, 50)]
    samples = with_discharges(spans, 1020, last_size=0.25)
    outcome = assert_good(detected(samples, 250), Known(None, ct.Intervals(*np.transpose(spans))))
    assert outcome.offset_errors_s.min() > -1


def test_dense_seizures_hardly_raise_the_background():
    spans = [(onset_s, onset_s + 10) for onset_s in range(10, 590, 30)]
    dense, quiet = (summarise(ct.Signal(with_discharges(each, 600), 250), (5, 12)) for each in (spans, []))
    between = np.arange(len(dense.amplitude)) * dense.frame_s % 30 < 9
    assert np.nanmedian(quiet.amplitude[between] / dense.amplitude[between]) < 1.08
    known = simulated(per_hour=170)
    assert known.seizures.total_s > known.signal.duration_s / 3
    assert_good(ct.detect(known.signal, USUAL).seizures, known)


def test_the_band_and_the_least_duration_choose_what_counts():
    slow = with_discharges([(20, 30)], rhythm_hz=3)
    assert (len(detected(slow, 250)), len(detected(slow, 250, ABSENCE))) == (0, 1)
    assert len(detected(with_discharges([(20, 30)], rhythm_hz=7), 250, ABSENCE)) == 0
    signal = ct.Signal(with_discharges([(0, 4), (20, 20.7), (55, 60)]), 250)
    found = ct.detect(signal, USUAL)
    assert (len(found.seizures), len(found.discharges), found.open_start, found.open_end) == (
        2,
        1,
        True,
        True,
    )
    assert len(ct.detect(signal, USUAL.presets()["mouse"].parameters).seizures) == 3


def test_a_sweep_reads_the_samples_once_and_keeps_little():
    signal = ct.Signal(simulated().signal.samples_mv, 250)
    summary = summary_of(signal, USUAL.band_hz)
    del signal.samples_mv
    found = [set(seizures) for _, seizures in sweep(signal, USUAL)]
    assert all(higher <= lower for lower, higher in pairwise(found))
    assert len(found[0]) > len(found[-1])
    assert sum(np.asarray(part).nbytes for part in summary) < 65 * signal.duration_s


@pytest.mark.parametrize(
    "samples", [[1], np.ones(40), np.zeros(9000), np.full(9000, np.nan), [1e38, -1e38] * 900]
)
@pytest.mark.parametrize("rate_hz", [90, 1000])
def test_a_recording_with_nothing_in_it_has_no_seizure(samples, rate_hz):
    assert len(detected(samples, rate_hz)) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: detected(np.ones(900), 64), "64 samples a second are too few"),
        (lambda: ct.RhythmParameters(level=0), "level is 0"),
        (lambda: ct.RhythmParameters(min_duration_s=np.nan), "min_duration_s is nan"),
        (lambda: ct.RhythmParameters(band_hz=7), "a low and a high"),
        (lambda: ct.RhythmParameters(band_hz=(12, 5)), "from 12 to 5 Hz"),
        (lambda: ct.RhythmParameters(band_hz=(5, 60)), "from 1 to 20 Hz"),
    ],
)
def test_bad_values_get_a_message(call, message):
    with pytest.raises(ct.InputError, match=message):
        call()


def test_the_flags_and_the_stored_form(tmp_path, capsys):
    path = write_edf(tmp_path / "rat.edf", with_discharges([(20, 30)]) / 50, rate_hz=250)
    path.with_suffix(".csv").write_text("onset_s,offset_s\n20,30\n")
    flags = "--json --method rhythm --level 0.5 --rhythm-band 6 10 --min-duration 2 --band 1 70"
    assert main(["score", str(path), *flags.split()]) == 0
    scores = json.loads(capsys.readouterr().out)
    expected = ct.RhythmParameters(0.5, (6, 10), 2, ct.Conditioning(band_hz=(1, 70)))
    assert (scores["events"]["found"], scores["parameters"]["band_hz"]) == (1, [6, 10])
    assert parameters_from_json(json.loads(json.dumps(parameters_to_json(expected)))) == expected


def test_the_real_gaers_recording(real_data):
    known = gaers(real_data)
    assert assert_good(ct.detect(known.signal, USUAL).seizures, known).false <= 1


def test_other_real_recordings(real_data):
    assert sum(len(ct.detect(rig(real_data, name), USUAL).seizures) for name in CONTROLS) <= 1
    ((onset_s, offset_s),) = ct.detect(rig(real_data, "human-absence"), ABSENCE).seizures
    assert onset_s < 9.5 and offset_s > 15
