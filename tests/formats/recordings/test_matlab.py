from datetime import datetime

import numpy as np
import pytest
from scipy.io import savemat

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.formats.recordings import is_recording, mat_arrays, open_recording, read_signal
from tests.formats.recordings.writers import wave_mv, write_mat73

WAVE = wave_mv(3000)


def classic(value):
    if isinstance(value, dict):
        return {name: classic(each) for name, each in value.items()}
    if isinstance(value, list):
        cell = np.empty(len(value), dtype=object)
        for i, each in enumerate(value):
            cell[i] = classic(each)
        return cell
    return value


@pytest.fixture(params=["v5", "v7.3"])
def write(request, tmp_path):
    def write(**variables):
        path = tmp_path / "rat.mat"
        if request.param == "v5":
            savemat(path, classic(variables), do_compression=True)
        else:
            write_mat73(path, variables)
        return path

    return write


def waveform(title, values, **fields):
    usual = {"title": title, "interval": 0.001, "scale": 0.001, "offset": 0.01, "units": "mV", "start": 0.5}
    return usual | {"length": len(values), "values": values[:, None]} | fields


def test_an_array_in_a_nested_struct(write):
    seizures = np.array([[1.0, 2], [4, 5], [7, 9]])
    path = write(study={"fs": 500.0, "rat": {"eeg": WAVE, "unit": "mV", "seizures": seizures}})
    signal = read_signal(path)
    assert (signal.channel, signal.rate_hz, is_recording(path)) == ("study.rat.eeg", 500, True)
    np.testing.assert_allclose(read_signal(path, "eeg").samples_mv, WAVE, atol=1e-7)
    np.testing.assert_array_equal(mat_arrays(path)["study.rat.seizures"], seizures)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_matrix_either_way_up(write, turn):
    path = write(data={"trial": [turn([WAVE, -WAVE])], "time": [np.arange(3000) / 400], "label": ["L", "R"]})
    signal = read_signal(path, "R", unit="mV")
    assert signal.rate_hz == 400
    np.testing.assert_allclose(signal.samples_mv, -WAVE, atol=1e-7)


@pytest.mark.parametrize(
    "others", [{}, {"fs": 1000.0, "dt": 0.004}, {"dt": 4.0}, {"time": np.arange(3000.0)}]
)
def test_an_absent_or_doubtful_rate_is_asked_for(write, others):
    with pytest.raises(ChoiceNeeded, match="--rate"):
        read_signal(write(eeg=WAVE, **others), unit="mV")


def test_a_list_is_not_a_recording(write):
    assert not is_recording(write(seizures=np.arange(800.0).reshape(400, 2) ** 1.5))


def test_nesting_has_a_limit(write):
    nested = {"eeg": WAVE}
    for _ in range(101):
        nested = {"a": nested}
    with pytest.raises(InputError, match="nested more than 100 deep"):
        open_recording(write(**nested))


def test_spike2_scales_only_integers(write):
    counts = np.arange(-50, 50)
    path = write(
        Ch1=waveform("Counts", counts.astype(np.int16)),
        Ch2=waveform("Whole", counts.astype(np.float64), units="uV"),
        Ch3={
            "title": "Binned",
            "interval": 0.001,
            "start": 0.0,
            "length": 3000.0,
            "values": np.zeros((3000, 1)),
        },
    )
    assert [channel.name for channel in open_recording(path).channels] == ["Counts", "Whole"]
    np.testing.assert_allclose(read_signal(path, "Counts").samples_mv, counts / 1000 + 0.01, atol=1e-7)
    np.testing.assert_allclose(read_signal(path, "Whole").samples_mv, counts / 1000, atol=1e-7)


def test_spike2_marks_count_from_the_chosen_channel(write):
    codes = np.array([[115, 0, 0, 0]], dtype=np.uint8)
    path = write(
        a=waveform("EEG", WAVE),
        b=waveform("Late", WAVE, start=0.75),
        c={
            "title": "Seizure",
            "length": 2.0,
            "times": np.array([[1.0], [2.5]]),
            "level": np.array([[1.0], [0]]),
        },
        d={"title": "Keyboard", "length": 1.0, "times": 3.0, "codes": codes},
        e={"title": "Notes", "length": 1.0, "times": 3.25, "codes": codes, "text": "drug"},
    )
    recording = open_recording(path)
    assert recording.events("EEG") == [(0.5, 1.5, "Seizure"), (2.5, None, "Keyboard s"), (2.75, None, "drug")]
    assert mat_arrays(path) == {}
    signal = read_signal(path, "Late", reference="EEG")
    assert recording.events(signal.channel)[0].onset_s == 0.25
    np.testing.assert_allclose(signal.samples_mv, WAVE - np.r_[WAVE[250:], [np.nan] * 250], atol=1e-7)
    np.testing.assert_allclose(
        read_signal(path, "EEG", reference="Late").samples_mv,
        WAVE - np.r_[[np.nan] * 250, WAVE[:-250]],
        atol=1e-7,
    )


def test_spike2_times_show_a_pause(write):
    signal = read_signal(
        write(a=waveform("EEG", WAVE, times=(0.5 + np.r_[0:1000, 5000:7000] / 1000)[:, None]))
    )
    assert (signal.gaps.onsets_s.tolist(), signal.gaps.offsets_s.tolist()) == ([1], [5])


@pytest.mark.parametrize("as_integers", [False, True])
def test_labchart(write, as_integers):
    counts = np.arange(300)
    scaling = (
        {"scaleoffset": np.full((2, 2), 5.0), "scaleunits": np.full((2, 2), 1e-6)} if as_integers else {}
    )
    path = write(
        data=(counts - 5).astype(np.int16) if as_integers else counts * 1e-6,
        datastart=np.array([[1.0, 201], [101, -1]]),
        dataend=np.array([[100.0, 300], [200, -1]]),
        samplerate=np.array([[100.0, 100], [100, 0]]),
        titles=["EEG", "Flow"],
        unittext=["V", "L/s"],
        unittextmap=np.array([[1.0, 1], [2, -1]]),
        tickrate=np.array([[200.0], [200]]),
        blocktimes=739_253.5 + np.array([0, 60 / 86_400]),
        com=np.array([[-1.0, 2, 100, 1, 1]]),
        comtext="seizure",
        **scaling,
    )
    signal = read_signal(path)
    assert (signal.start, signal.gaps.offsets_s.tolist()) == (datetime(2024, 1, 2, 12), [60])
    np.testing.assert_allclose(signal.between(60, 61), counts[200:] / 1000, atol=1e-7)
    assert open_recording(path).events() == [(60.5, None, "seizure")]
