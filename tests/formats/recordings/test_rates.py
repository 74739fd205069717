import numpy as np
import pytest
from scipy.io import savemat

from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.recordings import read_signal

EEG = np.random.default_rng(0).normal(0, 0.03, 3000).round(5)
TIMES_S = np.arange(len(EEG)) / 500


@pytest.fixture
def table(tmp_path):
    def table(head, times=None):
        rows = map(str, EEG) if times is None else map("{},{}".format, times, EEG)
        (tmp_path / "a.csv").write_text("\n".join([head, *rows, ""]), "utf-8")
        return tmp_path / "a.csv"

    return table


@pytest.fixture
def mat(tmp_path):
    def mat(**fields):
        savemat(tmp_path / "a.mat", {"lfp": EEG, "unit": "mV", **fields})
        return tmp_path / "a.mat"

    return mat


@pytest.mark.parametrize(
    ("line", "rate_hz"),
    [
        ("Sampling rate: 1 000 Hz", 1000),
        ("Sampling rate: 1\u202f024 Hz", 1024),
        ("Sampling rate: 1,000 Hz", 1000),
        ("Sampling rate: 20'000", 20_000),
        ("Sampling rate: 1.000 kHz", 1000),
        ("fs = 1.0e+03", 1000),
        ("Sampling rate (kHz): 0.5", 500),
        ("Sampling interval: 2 ms", 500),
        ("Sample period (us): 500", 2000),
        ("Video rate: 25\nSampling rate: 500", 500),
    ],
)
def test_a_rate_above_a_table(table, line, rate_hz):
    assert read_signal(table(f"{line}\nEEG (mV)")).rate_hz == pytest.approx(rate_hz)


@pytest.mark.parametrize(
    ("head", "unit_s"),
    [
        ("Time (hrs)", 3600),
        ("Time (days)", 86_400),
        ("Zeit (Minuten)", 60),
        ("Time unit: min\nTime", 60),
        ("Sampling rate: 500\nTime", 1e-3),
        ("Sampling rate: 500\nSample", 1 / 500),
    ],
)
def test_units_of_a_column_of_times(table, head, unit_s):
    assert read_signal(table(f"{head},EEG (mV)", TIMES_S / unit_s)).rate_hz == pytest.approx(500)


@pytest.mark.parametrize(
    ("head", "times"),
    [
        ("Sampling rate: 1000\nTime (s),EEG (mV)", TIMES_S),
        ("Sampling rate: 512\nTime,EEG (mV)", TIMES_S),
        ("Time (ZT),EEG (mV)", TIMES_S / 60),
        ("Sampling rate: 1.000 Hz\nEEG (mV)", None),
        ("Sampling rate: 2000\nfs: 500\nEEG (mV)", None),
    ],
)
def test_a_doubtful_rate_in_a_table_is_asked_for(table, notes, head, times):
    with pytest.raises(ChoiceNeeded, match="right rate with --rate"):
        read_signal(table(head, times))
    assert read_signal(table(head, times), rate_hz=500).duration_s == 6


@pytest.mark.parametrize(
    "fields",
    [
        {"fs": 30_000, "fs_lfp": 500},
        {"fs": 30_000, "lfpFs": 500},
        {"fs": 500, "fs_emg": 2000, "emg": np.zeros(5), "offset": 3},
        {"fs_kHz": 0.5},
        {"dt_ms": 2},
        {"dt": 2, "time_units": "ms"},
        {"time": TIMES_S / 60, "time_units": "min"},
        {"time_min": TIMES_S / 60},
        {"time": TIMES_S * 1000, "fs": 500, "gain": 1},
    ],
)
def test_a_rate_beside_an_array(mat, fields):
    assert read_signal(mat(**fields)).rate_hz == pytest.approx(500)


@pytest.mark.parametrize(
    "fields",
    [{"fs": 2000, "time": TIMES_S}, {"fs": 2000, "fs_new": 500}, {"time": TIMES_S, "time_units": "ticks"}],
)
def test_a_doubtful_rate_beside_an_array_is_asked_for(mat, fields):
    with pytest.raises(ChoiceNeeded, match="right rate with --rate"):
        read_signal(mat(**fields))
    assert read_signal(mat(**fields), rate_hz=500).duration_s == 6


@pytest.mark.parametrize("name", ["scale", "gain", "bitVolts", "scale_factor"])
def test_a_factor_that_is_not_applied_is_reported(mat, table, notes, name):
    for path in (mat(fs=500, **{name: 0.5}), table(f"fs: 500\n{name}: 0.5\nEEG (mV)")):
        read_signal(path, gain=0.5)
        assert not notes
        np.testing.assert_allclose(read_signal(path).samples_mv, EEG, atol=1e-6)
        assert f"{name} of 0.5 was not applied" in notes[0]
        assert "--gain" in notes.pop()
