import os
import subprocess
import sys
from datetime import datetime

import edfio
import numpy as np
import pytest

from ctreview.core.errors import InputError
from ctreview.formats.recordings import is_recording, open_recording, read_signal
from tests.formats.recordings.writers import edf_header, wave_mv, write_edf_plus


@pytest.mark.parametrize(
    ("kind", "signal_kind", "name"),
    [(edfio.Edf, edfio.EdfSignal, "a.edf"), (edfio.Bdf, edfio.BdfSignal, "A.BDF")],
)
def test_agrees_with_edfio_on_each_channel_at_its_own_rate(tmp_path, kind, signal_kind, name):
    # The fast channel makes records long enough for the reader to seek past it.
    signals = [
        signal_kind(wave_mv(rate * 20, rate) * 1000 + 30, rate, label=f"E{rate}", physical_dimension="uV")
        for rate in (250, 20_000, 3)
    ]
    kind(signals, annotations=[edfio.EdfAnnotation(1.5, 2, "sz"), edfio.EdfAnnotation(19, None, "é")]).write(
        tmp_path / name
    )
    for written in signals:
        signal = read_signal(tmp_path / name, written.label)
        assert signal.rate_hz == written.sampling_frequency
        np.testing.assert_allclose(signal.samples_mv, written.data / 1000, atol=1e-7)
    assert open_recording(tmp_path / name).events() == [(1.5, 2, "sz"), (19, None, "é")]


@pytest.mark.parametrize("variant", ["EDF+D", "EDF+C"])
def test_pauses_keep_true_time(tmp_path, variant):
    path = write_edf_plus(
        tmp_path / "a.edf",
        [0.25, 1.25, 100.25],
        variant=variant,
        annotation=b"+100.75\x150.5\x14d\xe9but\x14",
    )
    signal = read_signal(path)
    assert (signal.gaps.onsets_s.tolist(), signal.gaps.offsets_s.tolist()) == ([2], [100])
    assert signal.between(100.5, 100.51) == pytest.approx([0.25])
    assert open_recording(path).events() == [(100.5, 0.5, "début")]
    assert signal.start == open_recording(path).start == datetime(2024, 1, 2, 10, 30, 0, 250_000)


@pytest.mark.parametrize(
    "header",
    [
        {"unit": b"\xb5V"},
        {"unit": "µV".encode()},
        {"span": ("-32768,0", "32767,0")},
        {"records": -1},
        {"date": "00.00.00"},
    ],
)
def test_messy_headers_read_like_clean_ones(tmp_path, header):
    signal = read_signal(write_edf_plus(tmp_path / "a.edf", [0, 1], **header))
    np.testing.assert_allclose(signal.samples_mv, np.arange(200) / 1000, atol=1e-7)


def test_a_placeholder_is_no_start(tmp_path):
    edfio.Edf([edfio.EdfSignal(wave_mv(100), 100, physical_dimension="mV")]).write(tmp_path / "a.edf")
    assert read_signal(tmp_path / "a.edf").start is None


def test_a_header_that_claims_too_much_gives_what_is_there(tmp_path, notes):
    path = write_edf_plus(tmp_path / "a.edf", [0, 1, 2], records=99_999_999)
    os.truncate(path, path.stat().st_size - 1)
    assert read_signal(path).duration_s == 2
    assert "2 of its 99,999,999 records" in notes[0]


@pytest.mark.parametrize(
    ("onsets_s", "header", "message"),
    [
        ([0, 1], {"span": (5, 5)}, "cannot be calibrated"),
        ([0, 5, 3], {}, "runs backwards"),
        ([0, 20_000_000], {}, "worth of gaps, and the limit"),
        ([0, 10**15], {}, "and the limit"),
        ([0, "x"], {}, "record 2 does not say"),
        ([], {}, "before its first whole record"),
        ([0], {"record_s": 0}, "said to last"),
    ],
)
def test_refusals(tmp_path, onsets_s, header, message):
    with pytest.raises(InputError, match=f"a.edf.*{message}"):
        read_signal(write_edf_plus(tmp_path / "a.edf", onsets_s, **header))


def test_annotations_alone_are_no_recording(tmp_path):
    path = tmp_path / "a.edf"
    header = edf_header([("EDF Annotations", "", -1, 1, 10)], 1, variant="EDF+C", record_s=0)
    path.write_bytes(header + b"+0\x14\x14\0+3\x152\x14sz\x14".ljust(20, b"\0"))
    assert open_recording(path).events() == [(3, 2, "sz")]
    assert not is_recording(path)
    with pytest.raises(InputError, match="holds no signal"):
        read_signal(path)


def test_reading_loads_no_heavy_library(tmp_path):
    # numba loads scipy's top level by itself, to check its version.
    code = (
        "import sys; from ctreview.formats.recordings import read_signal; read_signal(sys.argv[1]);"
        "print({'pandas', 'scipy.io', 'scipy.signal', 'h5py', 'neo', 'openreadout'} & sys.modules.keys())"
    )
    command = [sys.executable, "-c", code, write_edf_plus(tmp_path / "a.edf", [0])]
    assert subprocess.run(command, capture_output=True, check=True, text=True).stdout.strip() == "set()"
