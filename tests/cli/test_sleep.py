from datetime import timedelta

import pytest

from tests.lab import START, read_rows
from tests.sleeping import NIGHT, eeg_of, emg_of, write_sleeper
from tests.timelines import write_file, write_timeline


@pytest.mark.parametrize("names", [("EEG", "EMG"), ("A", "B")])
def test_states_are_written_as_proposed(command, tmp_path, names):
    write_sleeper(tmp_path / "rat.edf", names=names)
    assert "Wrote 6 proposed bouts" in command(f"sleep rat.edf --emg {names[1]} -o states.csv").out
    rows = read_rows(tmp_path / "states.csv")
    assert list(rows[0]) == ["onset_s", "offset_s", "state", "source"]
    assert [(row["state"], row["source"]) for row in rows] == [(state, "proposed") for state, _ in NIGHT]


def test_without_the_emg_nrem_is_printed_and_the_emg_is_suggested(command, tmp_path):
    write_sleeper(tmp_path / "rat.edf", names=("EEG", "EMG"))
    printed = command("sleep rat.edf")
    assert [line.split(",")[2] for line in printed.out.splitlines()] == ["state", "NREM", "NREM"]
    assert "--emg EMG" in printed.err


def test_a_recording_without_sleep_gets_none_and_a_reason(command, tmp_path):
    write_sleeper(tmp_path / "rat.edf", [("wake", 600)])
    printed = command("sleep rat.edf --emg 1")
    assert printed.out == "onset_s,offset_s,state,source\n"
    assert "No sleep was found" in printed.err


def test_a_wrong_emg_is_refused(command, tmp_path):
    write_sleeper(tmp_path / "rat.edf", [("wake", 8)])
    assert "Neck EMG" in command("sleep rat.edf --emg muscle", status=2).err
    assert "one channel" in command("sleep rat.edf --channel EEG --emg EEG", status=2).err


def test_a_timeline_is_staged_but_for_its_gap(command, tmp_path):
    for number in (0, 1):
        channels = {"EEG": eeg_of(NIGHT, seed=number), "EMG": emg_of(NIGHT)}
        write_file(
            tmp_path / f"{number}.edf", channels, START + timedelta(seconds=1000 * number), rate_hz=200
        )
    write_timeline(tmp_path)
    command("sleep rat.timeline --emg EMG -o states.csv")
    rows = read_rows(tmp_path / "states.csv")
    assert [row["state"] for row in rows] == 2 * [state for state, _ in NIGHT]
    assert (float(rows[5]["offset_s"]), float(rows[6]["onset_s"])) == (900, 1000)


def test_a_timelines_emg_may_have_its_own_rate(command, tmp_path):
    write_sleeper(tmp_path / "day.edf")
    write_timeline(tmp_path)
    lines = command("sleep rat.timeline --emg 1").out.splitlines()
    assert [line.split(",")[2] for line in lines[1:]] == [state for state, _ in NIGHT]
