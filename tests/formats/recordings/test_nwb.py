from datetime import datetime

import h5py
import numpy as np
import pytest

from ctreview.core.errors import InputError
from ctreview.formats.recordings import open_recording, read_signal

COUNTS = np.arange(600, dtype=np.int16).reshape(300, 2)


@pytest.fixture
def file(tmp_path):
    with h5py.File(tmp_path / "rat.nwb", "w") as file:
        file["session_start_time"] = "2024-01-02T10:30:00+02:00"
        yield file


def add(file, name, kind, **datasets):
    group = file.create_group(name)
    group.attrs["neurodata_type"] = np.bytes_(kind)
    group.update(datasets)
    return group


@pytest.mark.parametrize("data", [COUNTS, COUNTS.T])
def test_conversion_and_orientation(file, tmp_path, data):
    series = add(
        file,
        "processing/lfp/EEG",
        "ElectricalSeries",
        data=data,
        electrodes=[0, 1],
        starting_time=0.5,
        channel_conversion=[1.0, 2],
    )
    series["starting_time"].attrs["rate"] = 100.0
    series["data"].attrs.update(conversion=1e-6, offset=1e-4, unit=np.bytes_("volts"))
    file.close()
    signal = read_signal(tmp_path / "rat.nwb", "processing/lfp/EEG[1]")
    assert (signal.rate_hz, signal.start) == (100, datetime(2024, 1, 2, 10, 30, 0, 500_000))
    np.testing.assert_allclose(signal.samples_mv, COUNTS[:, 1] * 0.002 + 0.1, atol=1e-6)


def test_timestamps_and_marks(file, tmp_path):
    add(
        file,
        "acquisition/EEG",
        "ElectricalSeries",
        data=COUNTS[:, 0] / 1e6,
        timestamps=np.r_[50:150, 350:550] / 100,
    )
    add(file, "acquisition/notes", "AnnotationSeries", data=["drug"], timestamps=[0.75])
    add(file, "intervals/seizures", "TimeIntervals", start_time=[1.0], stop_time=[1.25])
    add(
        file,
        "intervals/epochs",
        "TimeIntervals",
        start_time=[4.0],
        stop_time=[5.0],
        tags=["a", "b"],
        tags_index=[2],
    )
    file["acquisition/loop"] = file["acquisition"]
    file.close()
    signal = read_signal(tmp_path / "rat.nwb")
    assert (signal.rate_hz, signal.gaps.onsets_s.tolist(), signal.gaps.offsets_s.tolist()) == (100, [1], [3])
    assert open_recording(signal.path).events() == [
        (0.25, None, "drug"),
        (0.5, 0.25, "seizures"),
        (3.5, 1, "a b"),
    ]


def test_a_dataset_that_claims_more_than_the_file_holds(file, tmp_path):
    series = add(file, "acquisition/EEG", "ElectricalSeries", starting_time=0.0)
    series.create_dataset("data", (3 * 10**9,), "i2", chunks=(1000,))
    file.close()
    with pytest.raises(InputError, match="more than it can hold"):
        open_recording(tmp_path / "rat.nwb")
