"""Layouts that particular programs write, and the advice for those that are not read."""

from datetime import datetime, timedelta

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.formats.recordings import is_recording, open_recording

UV = np.random.default_rng(0).integers(-90, 90, (3, 3000))
NEUROSCOPE = """<?xml version='1.0'?>
<parameters version="1.0">
 <acquisitionSystem>
  <nBits>16</nBits> <nChannels>3</nChannels> <samplingRate>20000</samplingRate>
  <voltageRange>65.536</voltageRange> <amplification>1000</amplification> <offset>0</offset>
 </acquisitionSystem>
 <fieldPotentials> <lfpSamplingRate>1250</lfpSamplingRate> </fieldPotentials>
 <video> <samplingRate>30</samplingRate> </video>
</parameters>"""


def assert_holds(signal, channel, rate_hz):
    assert signal.rate_hz == pytest.approx(rate_hz)
    np.testing.assert_allclose(signal.samples_mv, UV[channel] / 1000, atol=1e-6)


@pytest.mark.parametrize(("suffix", "rate_hz"), [(".dat", 20_000), (".lfp", 1250), (".eeg", 1250)])
def test_neuroscope(tmp_path, suffix, rate_hz):
    path = tmp_path / f"a{suffix}"
    UV.T.astype("<i2").tofile(path)
    (tmp_path / "a.xml").write_text(NEUROSCOPE)
    assert is_recording(path)
    assert_holds(ct.read_signal(path, 2), 2, rate_hz)
    assert_holds(ct.read_signal(path, 1, 500, "uV", raw="int16,3"), 1, 500)
    (tmp_path / "a.xml").write_text(NEUROSCOPE.replace(">1000<", ">0<"))
    with pytest.raises(InputError, match=r"a\.xml has no usable amplification"):
        open_recording(path)


def test_neurodent_is_never_read_with_its_channels_scrambled(tmp_path):
    path = tmp_path / "Cage 2-0_ColMajor.bin"
    UV.astype("<f4").tofile(path)
    for raw in (None, "float32,3"):
        with pytest.raises(InputError, match=r"one channel after another, as Cage 2-0_Meta\.csv"):
            open_recording(path, raw)
    rows = "".join(f"{n},C-{n},500,µV,float32\n" for n in (3, 1, 2))
    (tmp_path / "Cage 2-0_Meta.csv").write_text(
        f"BinColumn,Label,SampleRate,Units,Precision\n{rows}", "utf-8"
    )
    assert_holds(ct.read_signal(path, "C-3"), 2, 500)
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(InputError, match="cut short"):
        open_recording(path)


def test_plain_hdf5_with_attributes(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.attrs["start_time"] = "2025-01-14T09:00:00"
        file.create_dataset("rat/eeg", data=UV).attrs.update(fs=250, unit="uV", labels=["L", "R", "EMG"])
    signal = ct.read_signal(tmp_path / "a.h5", "R")
    assert_holds(signal, 1, 250)
    assert signal.start == datetime(2025, 1, 14, 9)


def test_hdf5_in_windows(tmp_path, notes, monkeypatch):
    monkeypatch.setattr("ctreview.formats.recordings.parts.arrays.BLOCK_SAMPLES", 700)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["data"] = UV.T.reshape(6, 500, 3)
    assert_holds(ct.read_signal(tmp_path / "a.h5", 2, 100, "uV"), 2, 100)
    assert "windows by samples by channels" in notes[0]


def test_a_rate_for_each_channel(tmp_path):
    arrays = {"EEG": UV[0], "EMG": UV[1], "sf": [305.0, 610.0]}
    savemat(tmp_path / "a.mat", {"data": arrays | {"channels": ["EEG", "EMG"]}})
    assert_holds(ct.read_signal(tmp_path / "a.mat", "EMG", unit="uV"), 1, 610)
    savemat(tmp_path / "a.mat", arrays)
    with pytest.raises(ChoiceNeeded, match="both 305 Hz and 610 Hz"):
        ct.read_signal(tmp_path / "a.mat", "EMG", unit="uV")


@pytest.mark.parametrize(
    ("spelling", "is_dated"),
    [
        (lambda time: f"{time.hour}:{time.minute}:{time.second}.{time:%f}", False),
        (lambda time: f"{time:%d/%m/%Y  %H:%M:%S.%f}", False),  # the 12th, then the 13th
        (lambda time: f"{time:%Y/%m/%d  %H:%M:%S.%f}", True),
    ],
)
def test_columns_of_clock_times_through_midnight(tmp_path, spelling, is_dated):
    start = datetime(2025, 1, 12, 23, 59, 45)
    rows = (f"{spelling(start + timedelta(seconds=i / 100))},{value}\n" for i, value in enumerate(UV[0]))
    (tmp_path / "a.txt").write_text("Time,EEG (uV)\n" + "".join(rows))
    signal = ct.read_signal(tmp_path / "a.txt")
    assert_holds(signal, 0, 100)
    assert signal.start == (start if is_dated else None)


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_neuroplayer_text_with_several_channels(tmp_path, separator):
    above = (
        "Interval= 0.002\nDateTime= 14-Jan-2025 09:00:00\nTimeFormat= \nChannelTitle= 7, 12, 15\nRange= 27\n"
    )
    rows = (separator.join([f"{i / 500:.3f}", *map(str, row)]) + "\n" for i, row in enumerate(UV.T))
    (tmp_path / "a.txt").write_text(above + "".join(rows))
    assert [each.name for each in open_recording(tmp_path / "a.txt").channels] == ["7", "12", "15"]
    assert_holds(ct.read_signal(tmp_path / "a.txt", "12", unit="uV"), 1, 500)


@pytest.mark.parametrize(
    ("name", "head", "advice"),
    [
        ("a.nex", b"NEX1", "Choose or export"),
        ("a.kcd", b"", "Choose or export"),
        ("a.dat", b"RIFF", "Choose or export"),
        ("a.dat", b"MATLAB 5.0", r"begins like a \.mat file"),
        ("a.he5", b"\x89HDF", r"begins like a \.h5 file"),
    ],
)
def test_a_layout_is_not_suggested_for_a_file_with_a_header(tmp_path, name, head, advice):
    (tmp_path / name).write_bytes(head + UV.astype("<i2").tobytes())
    with pytest.raises(InputError, match=advice) as raised:
        open_recording(tmp_path / name)
    assert "--raw" not in str(raised.value)
