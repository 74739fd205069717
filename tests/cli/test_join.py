import json
import sys
from datetime import datetime, timedelta

import pytest

import ctreview as ct
from ctreview.formats.recordings.timeline.text import Timeline
from ctreview.sources.joining import write_timeline
from tests.lab import open_and_close, read_rows
from tests.timelines import SEIZURES, START, noise, write_file, write_part, write_series


@pytest.fixture
def raw(tmp_path):
    for number in range(3):
        write_part(tmp_path / "raw", number, animals=2)
    return tmp_path / "raw"


def test_a_timeline_serves_every_command_and_moves_with_its_files(command, raw, tmp_path):
    assert "Choose one by name or index with --channel" in command("join raw -o rat.timeline", 2).err
    printed = command("join raw -o rat.timeline --channel 0")
    assert (
        printed.out
        == "Wrote rat.timeline: channel EEG of 3 files, 3 min from 2025-01-06 23:58:00, with no gap.\n"
    )
    (tmp_path / "moved").mkdir()
    for name in ("raw", "rat.timeline"):
        (tmp_path / name).rename(tmp_path / "moved" / name)
    assert json.loads(command("info moved/rat.timeline --json").out)["duration_s"] == 180
    command("detect moved/rat.timeline -o found.csv")
    found = [
        (round(float(row["onset_s"])), round(float(row["offset_s"])))
        for row in read_rows(tmp_path / "found.csv")
    ]
    assert found == SEIZURES
    assert command("cases moved/rat.timeline").out.count("match") == 4
    assert "TP" in command("score moved/rat.timeline").out


def test_a_folder_grows_and_named_files_do_not(command, raw, tmp_path):
    command("join raw -o all.timeline --channel EEG")
    command("join raw/rat_1.edf raw/rat_0.edf -o two.timeline --channel Other --no-lists")
    write_part(raw, 3, animals=2)
    assert [ct.read_signal(tmp_path / f"{name}.timeline").duration_s for name in ("all", "two")] == [240, 120]
    assert "no annotations" in command("score two.timeline", 2).err


def test_a_folder_of_two_animals_needs_a_pattern(command, tmp_path):
    for animal in (7, 8):
        for n in range(3):
            start = START + timedelta(seconds=30 * n)
            write_file(tmp_path / f"rat{animal}_{start:%Y%m%d_%H%M%S}.edf", noise(30, animal + 10 * n), start)
    assert '"rat7_*.edf" (3 files), "rat8_*.edf" (3 files)' in command("join . -o x.timeline", 2).err
    assert "of 3 files" in command("join . -o x.timeline --pattern rat8_*.edf").out


@pytest.mark.parametrize(("answer", "words"), [("yes", "no gap"), ("no", "1 gap of 60 min")])
def test_daylight_saving_is_answered_by_a_flag(command, tmp_path, answer, words):
    for name, start in (("a", datetime(2025, 3, 30, 1, 59, 30)), ("b", datetime(2025, 3, 30, 3))):
        write_file(tmp_path / f"{name}.edf", noise(30, ord(name)), start)
    assert "--daylight-saving yes or no" in command("join . -o x.timeline", 2).err
    assert not (tmp_path / "x.timeline").exists()
    assert words in command(f"join . -o x.timeline --daylight-saving {answer}").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("raw -o raw/rat_0.edf", "ends in .timeline"),
        ("nowhere -o x.timeline", "no such file or folder"),
        (". -o x.timeline", "no recording lies directly in it"),
        ("raw raw/rat_0.edf -o x.timeline", "either one folder"),
        ("raw -o own.timeline", "never replaces a recording"),
    ],
)
def test_refusals(command, raw, tmp_path, line, words):
    (tmp_path / "own.timeline").write_text('folder = "raw"')
    assert words in command(f"join {line} --channel EEG", 2).err


def test_the_cohort_takes_a_timeline_once_and_notices_its_growth(command, raw, tmp_path):
    command("join raw -o raw/rat.timeline --channel EEG")
    tables = []
    for _ in range(2):
        command("cohort raw -o out --workers 1")
        tables.append(read_rows(tmp_path / "out" / "cohort.csv"))
        write_part(raw, 3, animals=2, seizures=[(190, 196)])
    assert [{row["session"] for row in table} for table in tables] == [{"rat"}, {"rat"}]
    assert tables[0] != tables[1]


def test_a_file_without_a_list_is_named_wherever_its_time_counts(command, raw):
    command("join raw -o raw/rat.timeline --channel 0")
    assert "no list" not in command("score raw/rat.timeline").err
    (raw / "rat_1.csv").unlink()
    for line in ("score raw/rat.timeline", "results raw -o results"):
        assert 'no list for 1 file of 3 ("rat_1.edf")' in command(line).err
    (raw / "rat_1.csv").write_text("onset_s,offset_s\n")
    assert "no list" not in command("score raw/rat.timeline").err


def test_two_animals_do_not_share_lists_in_silence(command, raw):
    assert command("join raw -o raw/a.timeline --channel 0").err == ""
    assert command("join raw -o raw/b.timeline --channel 1 --no-lists").err == ""
    shared = '"a.timeline", "c.timeline" take the same files\' lists'
    assert shared in command("join raw -o raw/c.timeline --channel 1").err
    assert shared in command("results raw -o results").err
    open_and_close(raw / "rat_0.edf", signal={"channel": "EEG"})
    assert "may be another animal's" in command("score raw/rat_0.edf --channel Other").err


def test_the_commands_for_folders_suggest_only_their_own_flags(command, tmp_path):
    write_series(tmp_path / "unlisted", with_list=False)
    assert "(--against detected)" in command("results unlisted -o unlisted", 2).err
    command("results unlisted -o unlisted --against detected")
    assert "Give them such a name." in command("cohort unlisted -o cohort", 2).err


@pytest.mark.parametrize("line", ["export rat.timeline -o out.csv", "methods rat.timeline.ctreview"])
def test_what_is_written_from_a_review_says_when_the_recording_has_grown(command, tmp_path, line):
    timeline = write_series(tmp_path, (0, 1))
    open_and_close(timeline)
    assert command(line).err == ""
    write_part(tmp_path, 2)
    assert "60.0 s of the recording is not scored" in command(line).err
    open_and_close(timeline)
    assert command(line).err == ""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some of these names")
@pytest.mark.parametrize("name", ["rat\n1.edf", "rat\\1.edf", "rat\udce91.edf"])
def test_a_name_that_no_timeline_can_hold_is_told_and_breaks_nothing(tmp_path, command, name):
    write_part(tmp_path, 0)
    write_part(tmp_path, 1).rename(tmp_path / name)
    assert "Rename it" in command("join . -o rat.timeline").err
    with pytest.warns(ct.InputWarning, match="Rename it"):
        assert ct.read_signal(tmp_path / "rat.timeline").duration_s == 60
    with pytest.raises(ct.InputError, match="Rename it"):
        write_timeline(Timeline(tmp_path / "named.timeline", files=("rat_0.edf", name)))
    assert not (tmp_path / "named.timeline").exists()
