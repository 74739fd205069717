"""Choices, units and messages, which are the same for every format."""

import numpy as np
import pytest

from ctreview.core import sample_cache
from ctreview.core.errors import ChoiceNeeded, InputError, InputWarning
from ctreview.core.progress import Cancelled, listening
from ctreview.formats.recordings import RECORDING_SUFFIXES, is_recording, open_recording, read_signal
from ctreview.formats.recordings.units import millivolts_per
from tests.formats.recordings.writers import wave_mv

WAVES = np.array([wave_mv(3000, seed) for seed in range(4)])


@pytest.fixture
def four(tmp_path):
    path = tmp_path / "four.npz"
    np.savez(
        path,
        data=WAVES * [[1], [1000], [1], [1]],
        fs=500,
        labels=["EEG", "0", "X", "X"],
        units=["mV", "uV", "mV", "mmHg"],
    )
    return path


@pytest.fixture
def bare(tmp_path):
    np.save(tmp_path / "bare.npy", WAVES[0])
    return tmp_path / "bare.npy"


@pytest.mark.parametrize(
    ("units", "factor"),
    [
        (["V", " Volt", "Volts", "volts"], 1000),
        (["mV", "MV", "millivolts"], 1),
        (["uV", "UV", "µV", "μV", "ÂµV", "microvolts"], 0.001),
        (["nV"], 1e-6),
        (["", None, "mmHG", "dB", "pA", "kV", "mV/s", "?V"], None),
    ],
)
def test_units(units, factor):
    assert [millivolts_per(unit) for unit in units] == [factor] * len(units)


@pytest.mark.parametrize(
    ("channel", "row"), [("EEG", 0), (" eeg", 0), (0, 0), ("0", 1), ("2", 2), (np.int64(1), 1)]
)
def test_a_channel_by_name_or_index(four, channel, row):
    np.testing.assert_allclose(read_signal(four, channel).samples_mv, WAVES[row], atol=1e-7)


@pytest.mark.parametrize("channel", [None, "X", "EMG", 4, -1, 1.5])
def test_an_unclear_channel_is_asked_for(four, channel):
    with pytest.raises(ChoiceNeeded, match=r"four.npz.*--channel.*2 “X”"):
        read_signal(four, channel)


def test_the_only_voltage_needs_no_choice(tmp_path):
    np.savez(tmp_path / "a.npz", data=WAVES[:2], fs=500, labels=["Heat", "EEG"], units=["degC", "mV"])
    assert read_signal(tmp_path / "a.npz").channel == "EEG"


def test_what_the_file_lacks_is_asked_for(bare, four):
    for keywords, flags in [({}, "--unit.*--rate"), ({"unit": "mV"}, "--rate"), ({"rate_hz": 500}, "--unit")]:
        with pytest.raises(ChoiceNeeded, match=flags):
            read_signal(bare, **keywords)
    with pytest.raises(ChoiceNeeded, match="mmHg"):
        read_signal(four, 3)
    signal = read_signal(bare, rate_hz=500, unit="V", gain=-0.001)
    assert signal.duration_s == 6
    np.testing.assert_allclose(signal.samples_mv, -WAVES[0], atol=1e-7)


@pytest.mark.parametrize(
    "keywords",
    [{"gain": 0}, {"gain": np.nan}, {"gain": "x"}, {"rate_hz": 0}, {"rate_hz": np.inf}, {"unit": "pA"}],
)
def test_impossible_choices(four, keywords):
    with pytest.raises(InputError, match=r"four.npz.*--(gain|rate|unit)"):
        read_signal(four, "EEG", **keywords)


def test_overruling_the_file_is_reported(four, notes):
    assert read_signal(four, "EEG", rate_hz=250, unit="V", gain=0.001).rate_hz == 250
    assert ["states 500 Hz" in notes[0], "says mV" in notes[1], len(notes)] == [True, True, 2]


@pytest.mark.parametrize(("unit", "word"), [("V", "large"), ("uV", "small")])
def test_implausible_amplitudes(bare, unit, word):
    with pytest.warns(InputWarning, match=f"too {word} for EEG"):
        read_signal(bare, rate_hz=500, unit=unit)


def test_a_reference_is_subtracted_in_millivolts(four):
    signal = read_signal(four, "EEG", gain=2, reference="0")
    np.testing.assert_allclose(signal.samples_mv, 2 * (WAVES[0] - WAVES[1]), atol=1e-7)
    assert signal.channel == "EEG minus 0"
    for reference, problem in [("EEG", "same channel"), (3, "no known voltage"), ("Y", "--reference")]:
        with pytest.raises(InputError, match=problem):
            read_signal(four, "EEG", reference=reference)


def test_progress_and_cancelling(four):
    def cancel(activity, fraction):
        raise Cancelled

    with listening(cancel), pytest.raises(Cancelled):
        read_signal(four, "EEG")


def test_a_long_channel_goes_to_the_cache(four, monkeypatch):
    monkeypatch.setattr(sample_cache, "MAX_IN_MEMORY_BYTES", 100)
    signal = read_signal(four, "EEG")
    assert sample_cache.cache_size_bytes() == 4 * 3000
    np.testing.assert_allclose(signal.samples_mv, WAVES[0], atol=1e-7)


@pytest.mark.parametrize("suffix", [*RECORDING_SUFFIXES, ".docx"])
@pytest.mark.parametrize("content", [None, b"", b"Dear colleague,\nhere are the rats.\n" * 50])
def test_missing_empty_and_wrong_files(tmp_path, suffix, content):
    path = tmp_path / f"rat{suffix}"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"rat{suffix}"):
        read_signal(path)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder"):
        open_recording(tmp_path)


def test_pickles_are_refused(tmp_path):
    objects = np.array([{"a": 1}], dtype=object)
    np.save(tmp_path / "a.npy", objects)
    np.savez(tmp_path / "a.npz", objects=objects)
    for name in ("a.npy", "a.npz"):
        with pytest.raises(InputError, match="pickled"):
            open_recording(tmp_path / name)


def test_an_array_cut_short(bare):
    bare.write_bytes(bare.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut short"):
        open_recording(bare)


def test_an_array_with_its_times_in_the_first_column(tmp_path):
    times_s = np.r_[0:1000, 2000:4000] / 250
    np.save(tmp_path / "a.npy", np.column_stack([times_s, WAVES[0]]).astype(">f8"))
    signal = read_signal(tmp_path / "a.npy", unit="mV")
    assert (signal.rate_hz, signal.gaps.onsets_s.tolist(), signal.duration_s) == (250, [4], 16)
    assert is_recording(tmp_path / "a.npy")


def test_nothing_but_missing_samples(tmp_path):
    np.save(tmp_path / "a.npy", np.full(10, np.nan))
    with pytest.raises(InputError, match="every sample is missing"):
        read_signal(tmp_path / "a.npy", rate_hz=100, unit="mV")
