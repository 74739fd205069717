"""The command `clock`, and what follows a correction."""

import json

import numpy as np
import pytest

from tests.lab import write_recording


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
