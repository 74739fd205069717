"""The command `clock`, and what follows a correction."""

import json
from datetime import datetime

import numpy as np
import pytest

from ctreview.formats.clock_file import ClockCorrection, write_correction
from ctreview.project.project import open_project
from tests.lab import accept_first, bursts, open_and_close, read_rows, write_list, write_recording
from tests.timelines import noise, write_file, write_timeline


def test_a_correction_is_shown_kept_and_forgotten(command, tmp_path):
    write_recording(tmp_path)
    assert "from the header" in command("clock rat.edf").out
    command("clock rat.edf --start 2025-03-01T07:00")
    printed = command("clock rat.edf --utc-offset -5").out
    assert printed == "rat.edf: started 2025-03-01 07:00:00 (the rig's local time, UTC-5, set by hand)\n"
    facts = json.loads(command("info rat.edf --json").out)
    assert [facts[key] for key in ("start", "start_source", "start_zone")] == [
        "2025-03-01T07:00:00",
        "user",
        "local",
    ]
    assert "from the header" in command("clock rat.edf --reset").out
    assert not list(tmp_path.glob("*.clock"))


def test_an_export_follows_a_correction_made_after_the_review(command, tmp_path):
    open_and_close(write_recording(tmp_path), accept_first)
    command("clock rat.edf --start 2025-03-01T07:00")
    command("export rat.edf -o out.csv")
    assert read_rows(tmp_path / "out.csv")[0]["onset_clock"].startswith("2025-03-01T07:00")


def test_a_project_follows_a_correction(tmp_path):
    (tmp_path / "day 1").mkdir()
    path = write_recording(tmp_path / "day 1")
    assert open_project(tmp_path).sessions[0].start.year == 2024
    write_correction(path, ClockCorrection(datetime(2025, 3, 1, 7)))
    assert open_project(tmp_path).sessions[0].start.year == 2025


def test_results_say_which_start_is_in_doubt_and_follow_its_correction(command, tmp_path):
    files = {"a_20250114T200000Z": None, "b": datetime(1985, 1, 1, 20)}
    for name, start in files.items():
        write_file(tmp_path / f"{name}.edf", bursts(), start)
        write_list(tmp_path / f"{name}.csv", [(10, 20)])
    rows = "".join(f"{name},{name[0]},07:00,19:00\n" for name in files)
    (tmp_path / "animals.csv").write_text(f"session,animal,lights_on,lights_off\n{rows}")

    def results():
        printed = command("results . -o out --workers 1")
        seizures = read_rows(tmp_path / "out/seizures.csv")
        return [(row["light_phase"], row["onset_clock"][:16]) for row in seizures], printed.out + printed.err

    found, printed = results()
    assert found == [("dark", "2025-01-14T20:00"), ("dark", "")]
    assert "go by a start that is in UTC" in printed
    command("clock a_20250114T200000Z.edf --start 2025-01-14T15:00")
    found, printed = results()
    assert found[0] == ("light", "2025-01-14T15:00")
    assert "go by a start" not in printed


def test_a_file_with_no_header_can_be_given_a_start(command, tmp_path):
    np.arange(3000, dtype="<i2").tofile(tmp_path / "a.dat")
    assert "is not known" in command("clock a.dat").out
    assert "2025-03-01 07:00:00" in command("clock a.dat --start 2025-03-01T07:00").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rat.edf --start 07:00", "is no start"),
        ("rat.edf --start 2025-03-01T07:00+01:00", "with no zone"),
        ("rat.edf --utc-offset 60", "is no time zone"),
        ("rat.edf rat.edf --start 2025-03-01T07:00", "belongs to one recording"),
        ("rat.csv --utc-offset 1", "list of seizures"),
        ("other.edf --utc-offset 1", "no such recording"),
    ],
)
def test_refusals_write_nothing(command, tmp_path, line, message):
    write_recording(tmp_path)
    assert message in command(f"clock {line}", 2).err
    assert not list(tmp_path.glob("*.clock"))


@pytest.mark.parametrize(
    ("day", "second_hour", "later", "is_unclear"),
    [("2025-03-09", 5, "05", False), ("2025-11-02", 3, "03", False), ("2025-11-02", 3, "01", True)],
)
@pytest.mark.parametrize("has_dates", [True, False])
def test_a_dose_and_a_list_on_the_clock_follow_daylight_saving(
    command, tmp_path, day, second_hour, later, is_unclear, has_dates
):
    for number, hour in enumerate((0, second_hour)):
        start = datetime.fromisoformat(day).replace(hour=hour)
        write_file(tmp_path / f"part{number}.edf", noise(4 * 3600, number, rate_hz=2), start, rate_hz=2)
    write_timeline(tmp_path, f'pattern = "part*.edf"\ndaylight_saving.{day} = true')
    date = f"{day} " * has_dates
    rows = "".join(f"{date}{minute}:00,{date}{minute}:08\n" for minute in ("00:30", f"{later}:40"))
    (tmp_path / "rat.csv").write_text(f"onset_clock,offset_clock\n{rows}")
    (tmp_path / "animals.csv").write_text(f"session,animal,dose_at\nrat.timeline,a,{date}{later}:10\n")
    hour = 1 if is_unclear else 4
    for _ in ("worked out", "from the cache"):
        printed = command("results . -o out --workers 1")
        seizures = read_rows(tmp_path / "out/seizures.csv")
        assert [float(row["onset_s"]) for row in seizures] == [1800, hour * 3600 + 2400]
        assert [float(row["duration_s"]) for row in seizures] == [8, 8]
        assert float(seizures[1]["from_dose_s"]) == 1800
        assert ("either side" in printed.out + printed.err) == is_unclear
