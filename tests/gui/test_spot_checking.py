"""The spot check in the window, by mouse and by keys."""

from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLabel, QPlainTextEdit

from ctreview.gui.spot_check.dialog import SpotCheckDialog
from ctreview.project.spot_checks import read_spot_checks
from ctreview.review.storage.stored import read_review
from tests.gui.test_project import open_folder
from tests.lab import DETECTED, write_recording


def begin(user):
    user.menu("spot_check")
    user.accept_dialog()
    return user.dialog(SpotCheckDialog)


def drag(rows, row, from_s, to_s):
    QTest.mousePress(rows, Qt.MouseButton.LeftButton, pos=rows.point_at(row, from_s).toPoint())
    QTest.mouseRelease(rows, Qt.MouseButton.LeftButton, pos=rows.point_at(row, to_s).toPoint())


def words_of(dialog):
    return " ".join(label.text() for label in dialog.findChildren(QLabel))


def stored_check(tmp_path):
    return read_review(tmp_path / "rat.edf.ctreview").settings.spot_checks[-1]


def test_a_recording_is_checked_by_mouse_while_blind_and_an_edit_makes_that_stale(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=[(a + 1, b - 1) for a, b in DETECTED]))
    user.menu("blind")
    dialog = begin(user)
    assert "rat" not in words_of(dialog) + dialog.windowTitle()
    for row, stretch in enumerate(stored_check(tmp_path).stretches):
        start_s, stop_s = stretch.span_s
        for onset_s, offset_s in DETECTED:
            if start_s < offset_s and onset_s < stop_s:
                # A little inside, since some begin just where their stretch does.
                drag(dialog.rows, row, max(onset_s - start_s + 0.03, -1), min(offset_s - start_s + 0.03, 31))
    user.click("Finish for good", dialog)
    result = user.dialog().findChild(QPlainTextEdit).toPlainText()
    assert "100% (95% interval 100% to 100%) of the true count and 75% " in result  # 42 s of 56
    user.click("Close", user.dialog())
    user.menu("spot_check")
    user.accept_dialog()  # a stray Enter must not put a new check in its place
    assert user.dialog().findChild(QPlainTextEdit).toPlainText() == result
    user.click("Draw a new", user.dialog())
    user.click("Cancel", user.dialog())
    user.press("R")
    user.menu("spot_check")
    assert "is stale" in words_of(user.dialog())


def test_keys_mark_and_every_answer_outlasts_quitting(user, launch, tmp_path):
    rows = begin(user).rows
    for key in ("Down", "Ctrl+Right", "Space", "Right", "Right", "Shift+Right", "Return"):
        QTest.keySequence(rows, key)
    assert "only one edge" in words_of(user.dialog())
    QTest.keySequence(rows, "Space")
    stretch = stored_check(tmp_path).stretches[1]
    assert [round(edge_s - stretch.span_s[0], 2) for edge_s in stretch.marks_s[0]] == [3, 4.1]
    QTest.keySequence(rows, "Escape")
    user.window.close()

    user = launch().open(tmp_path / "rat.edf")
    user.menu("spot_check")
    rows = user.dialog(SpotCheckDialog).rows
    drag(rows, 1, 4.1, 9)
    assert round(stored_check(tmp_path).stretches[1].marked.time_s) == 6
    drag(rows, 1, 6, 6)
    assert stored_check(tmp_path).stretches[1].marks_s == ()
    user.click("Undo", user.dialog())
    assert stored_check(tmp_path).stretches[1].marked.seizures == 1
    user.click("Go on later", user.dialog())


def test_a_project_is_checked_as_a_whole_and_its_paragraph_says_so(launch, tmp_path):
    for name in ("a", "b"):
        write_recording(tmp_path, name)
    open_folder(user := launch(), tmp_path)
    dialog = begin(user)
    user.click("All are marked", dialog)
    user.click("Finish for good", dialog)
    user.click("Close", user.dialog())
    (check,) = read_spot_checks(tmp_path)
    assert check.is_done and len(check.digests) == 2
    user.menu("methods")
    text = user.dialog().findChild(QPlainTextEdit).toPlainText()
    assert "in 2 sessions" in text and "As a spot check, 12 stretches" in text
