"""Correcting the start in the window."""

from datetime import datetime

from ctreview.gui.clock.dialog import ClockDialog
from ctreview.gui.days.dialog import DaysDialog
from tests.lab import bursts, read_rows
from tests.timelines import write_file


def test_a_start_that_is_typed_holds_here_and_for_the_commands(user, command, tmp_path):
    user.press("A")
    marks = list(user.audit.review.history.entries)
    user.menu("start")
    dialog = user.dialog(ClockDialog)
    dialog.start.setText("02/01/2025 09:00")
    assert not dialog.ok.isEnabled()
    assert "is no start" in dialog.message.text()
    user.type_into(dialog.start, "2025-02-01 21:15")
    user.settle()
    assert user.audit.signal.start == datetime(2025, 2, 1, 21, 15)
    assert list(user.audit.review.history.entries) == marks
    user.audit.review.export_csv(tmp_path / "out.csv")
    assert read_rows(tmp_path / "out.csv")[0]["onset_clock"].startswith("2025-02-01T21:15")
    assert "2025-02-01 21:15:00 (the rig's local time, set by hand)" in command("info rat.edf").out


def test_the_dark_phase_says_what_is_doubtful_of_the_start(launch, tmp_path):
    user = launch().open(write_file(tmp_path / "rat_20250114T140000Z.edf", bursts(), None))
    user.menu("days")
    days = user.dialog(DaysDialog)
    assert days.doubt.isVisible()
    assert "is in UTC" in days.doubt.text()
    days.close()
    user.menu("start")
    dialog = user.dialog(ClockDialog)
    user.choose(dialog.zone, "UTC−05:00")
    user.click("OK", dialog)
    assert user.audit.signal.start == datetime(2025, 1, 14, 9)
    user.menu("days")
    assert "is taken from the file's name" in days.doubt.text()
    days.close()
