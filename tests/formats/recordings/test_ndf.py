from datetime import datetime

import numpy as np
import pytest

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.formats.recordings import open_recording, read_signal
from tests.formats.recordings.rig_writers import START_S, transmitted, write_ndf

COUNTS = (40_000 + 300 * np.sin(np.arange(20 * 512) * 2 * np.pi * 7 / 512)).round()


def counts_read(path, channel="3"):
    return read_signal(path, channel, unit="uV").samples_mv * 1000 + 40_000


@pytest.mark.parametrize("payload", [0, 2, 16])
@pytest.mark.parametrize("phase", [0, 20, 46])
def test_each_transmitter_is_a_channel_at_its_own_rate(tmp_path, payload, phase):
    ticks = np.random.default_rng(0).integers(0, 20 * 32_768, 600)
    messages = np.r_[
        transmitted(3, COUNTS, phase=phase),
        transmitted(21, COUNTS[::2], period=128),
        transmitted(22, np.repeat(COUNTS, 4), period=16, phase=1),
        np.c_[ticks, np.full(600, 9), ticks % 65_536],  # interference
    ]
    path = write_ndf(tmp_path / "a.ndf", messages, 20, payload=payload)
    channels = open_recording(path).channels
    assert [(each.name, each.rate_hz) for each in channels] == [("3", 512), ("21", 256), ("22", 2048)]
    np.testing.assert_allclose(counts_read(path), COUNTS, atol=4)
    np.testing.assert_allclose(counts_read(path, "No21"), COUNTS[::2], atol=4)


def test_lost_doubled_and_corrupt_messages(tmp_path, notes):
    counts = COUNTS.copy()
    counts[5000:5005] += [400, 1500, 3000, 1500, 400]  # a true spike
    messages = transmitted(3, counts)
    messages[[1001, 2001, 2002], 2] = [900, 65_000, 64_000]
    off_beat, on_beat = (
        messages[3000:3010] + np.array([30, 0, 9000]),
        messages[4000:4010] + np.array([-1, 0, 450]),
    )
    kept = np.arange(len(counts)) % 50 != 25
    path = write_ndf(tmp_path / "a.ndf", np.r_[messages[kept], messages[6000:6020], off_beat, on_beat], 20)
    np.testing.assert_allclose(counts_read(path), counts, atol=6)
    assert notes == [
        "a.ndf: 2.0% of the samples of transmitter 3 were lost or corrupt, "
        "and are filled in from their neighbours.",
        "a.ndf: transmitter 3 has 3 samples leaping away and back as corrupt ones do, which were filled in "
        "from their neighbours.",
    ]


@pytest.mark.parametrize("period", [256, 128, 64])
def test_true_spikes_of_a_few_ms_are_kept_at_any_rate(tmp_path, notes, period):
    times_s = np.arange(20 * 32_768 // period) * period / 32_768
    peaks_s = np.arange(0.5, 19, 0.2) + np.random.default_rng(0).uniform(0, 0.05, 93)
    spikes = np.maximum(0, 1 - np.abs(times_s[:, None] - peaks_s) / 0.004).sum(axis=1)  # 1 mV is 2,439 steps
    counts = COUNTS[: len(times_s)] + np.rint(2439 * spikes).astype(int)
    messages = transmitted(3, counts, period=period)
    messages[10, 2] = 900
    read = counts_read(write_ndf(tmp_path / "a.ndf", messages, 20))
    np.testing.assert_allclose(read - np.median(read - counts), counts, atol=100)
    assert "has 1 sample leaping" in notes[0]
    assert any("which were kept" in note for note in notes) == (period > 64)


def test_a_long_loss_is_a_gap_whether_transmitter_or_receiver_fell_silent(tmp_path, notes):
    messages = np.delete(transmitted(3, COUNTS), np.s_[1024:2048], axis=0)
    signal = read_signal(write_ndf(tmp_path / "a.ndf", messages, 20, silent_s=(10, 13)), unit="uV")
    np.testing.assert_allclose(list(signal.gaps), [(2, 4), (10, 13)], atol=0.01)
    np.testing.assert_allclose(signal.samples_mv[-512:] * 1000 + 40_000, COUNTS[-512:], atol=6)
    assert "skips ahead at 10.0 s" in notes[0]


@pytest.mark.parametrize("drift", [-1e-4, 1e-4])
def test_time_is_the_receivers_though_the_transmitter_drifts(tmp_path, drift):
    counts = np.tile(COUNTS, 6)
    counts[60_000:60_005] += [400, 1500, 3000, 1500, 400]
    path = write_ndf(tmp_path / "a.ndf", transmitted(3, counts, drift=drift), 120)
    assert counts_read(path).argmax() == round(60_002 * (1 + drift))


def test_bytes_lost_from_the_file_are_reported(tmp_path, notes):
    path = write_ndf(tmp_path / "a.ndf", transmitted(3, COUNTS), 20)
    data = path.read_bytes()
    path.write_bytes(data[: 1024 + 4 * 6400] + data[1024 + 4 * 6400 + 1 :])
    assert read_signal(path, unit="uV").duration_s == 10
    assert "damaged after 10.0 s" in notes[0]


@pytest.mark.parametrize(("created", "hour"), [("02-Jan-2024 05:30:01", 5), ("14-Sep-2024 16:39:17", 10)])
def test_the_start_is_in_the_name_and_its_zone_in_the_header(tmp_path, created, hour):
    path = write_ndf(tmp_path / f"M{START_S}.ndf", transmitted(3, COUNTS), 2, created=created)
    assert open_recording(path).start == datetime(2024, 1, 2, hour, 30)


def test_questions_and_refusals(tmp_path, notes):
    path = write_ndf(tmp_path / "a.ndf", np.r_[transmitted(3, COUNTS), transmitted(5, COUNTS)], 2)
    with pytest.raises(ChoiceNeeded, match="input range over 65,536"):
        read_signal(path, "3")
    assert read_signal(path, "1", unit="uV").channel == "5"
    assert "no transmitter 1" in notes[0]
    path.write_bytes(path.read_bytes()[:1030])
    with pytest.raises(InputError, match="clock messages"):
        open_recording(path)


@pytest.mark.parametrize(("number", "name"), [("7", "control-theta-rat"), ("8", "long-seizure-rat")])
def test_a_real_file_against_another_decoding(real_data, notes, number, name):
    path = real_data / "rigs/M1361626536.ndf"
    assert [each.name for each in open_recording(path).channels] == ["7", "8"]
    signal = read_signal(path, number, unit="uV", gain=0.41)
    other_mv = np.load(real_data / f"rigs/{name}.npz")["samples"]
    assert (signal.rate_hz, signal.length, len(signal.gaps)) == (512, 51_200, 0)
    assert signal.start == datetime(2013, 2, 23, 13, 35, 36)
    assert np.corrcoef(signal.samples_mv, other_mv)[0, 1] > 0.98
    assert np.abs(np.diff(signal.samples_mv)).max() < 0.3  # its corrupt messages leap by 4 to 17 mV
