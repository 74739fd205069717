import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest

from ctreview.core.folders import data_folder
from ctreview.review.storage.settings import Arrangement
from ctreview.review.storage.stored import read_review
from tests.desktop import TOOLS, running, virtual_screen
from tests.gui.driver import WAIT_MS
from tests.lab import open_and_close, read_rows, write_recording


@pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason=f"needs {', '.join(TOOLS)}")
def test_a_walk_with_real_keys_and_mouse(qtbot, tmp_path):
    """Open, decide, quit in mid-review, resume, finish, export and quit again."""
    recording, export = write_recording(tmp_path), tmp_path / "out.csv"

    by_time = Arrangement("time", descending=False)
    open_and_close(recording, lambda editor: editor.audit.change_settings(arrangement=by_time))

    def xdotool(line):
        done = subprocess.run(
            ["xdotool", *line], env=desktop, capture_output=True, text=True, timeout=WAIT_MS / 1000
        )
        return done.stdout.strip()

    def wait_for(title):
        qtbot.waitUntil(
            lambda: xdotool(["getwindowfocus", "getwindowname"]).startswith(title), timeout=WAIT_MS
        )

    def wait_for_edits(count):
        review = tmp_path / "rat.edf.ctreview"
        qtbot.waitUntil(lambda: len(read_review(review).history.entries) == count, timeout=WAIT_MS)

    def answer_file_dialog(key, title, path):
        xdotool(["key", key])
        wait_for(title)
        xdotool(["type", str(path)])
        xdotool(["key", "Return"])
        wait_for("rat.edf")

    @contextmanager
    def window(*arguments):
        command = [sys.executable, "-W", "error", "-m", "ctreview", *arguments]
        with running(command, env=desktop, stderr=subprocess.PIPE, text=True) as process:
            yield
            xdotool(["key", "ctrl+q"])
            complaints = process.communicate(timeout=WAIT_MS / 1000)[1]
        assert process.returncode == 0, complaints
        assert "Traceback" not in complaints and "QThread" not in complaints

    with virtual_screen("1366x768") as desktop:
        with window():
            wait_for("ctreview")
            answer_file_dialog("ctrl+o", "Open a recording", recording)
            xdotool(["key", "a", "a", "r", "o", "a"])
            wait_for_edits(4)
        with window(recording):
            wait_for("rat.edf")
            xdotool(["key", "ctrl+z", "ctrl+y", "Down", "a", "a", "shift+a", *["Next"] * 12])  # Next is PgDn
            wait_for_edits(9)
            drag = "mousemove 800 250 keydown shift mousedown 1 mousemove 860 250 mouseup 1 keyup shift"
            xdotool(drag.split())
            wait_for_edits(10)
            answer_file_dialog("ctrl+e", "Export", export)
            qtbot.waitUntil(export.exists, timeout=WAIT_MS)
    statuses = [row["status"] for row in read_rows(export)]
    assert statuses == ["accepted", "added", "edited", *["accepted"] * 4, "added"]
    assert not (data_folder() / "errors.log").exists()
    assert not list(tmp_path.glob("*.lock"))
