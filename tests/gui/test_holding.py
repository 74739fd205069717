"""Whatever happens meanwhile, an answer goes to the recording that it was asked for, and reaches the disk."""

import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QComboBox, QPlainTextEdit

import ctreview as ct
from ctreview.gui.opening import opener
from ctreview.review.storage.stored import read_review
from tests.gui.driver import WAIT_MS
from tests.lab import MARKED, bursts, read_rows, write_edf, write_list, write_recording
from tests.review.test_nothing_lost import overwrite_in_place


@contextmanager
def slow_opening(user):
    """The reading is done, but its result is held back until the end. Keys do not wait for it."""
    read, go_on, prepare = threading.Event(), threading.Event(), opener.prepare

    def held_back(request, **options):
        prepared = prepare(request, **options)
        read.set()
        go_on.wait()
        return prepared

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(opener, "prepare", held_back)
        patch.setattr(user, "settle", lambda: None)
        try:
            yield read
        finally:
            go_on.set()
    user.settle()


@contextmanager
def locked(user):
    with closing(sqlite3.connect(user.audit.review.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        yield


def answer_note(user, text):
    field = user.dialog().findChild(QPlainTextEdit)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.settle()


@pytest.fixture
def two_rats(launch, tmp_path):
    write_recording(tmp_path, "rat1")
    write_recording(tmp_path, "rat2", MARKED[:2])
    user = launch()
    user.press("Ctrl+Shift+O")
    user.choose_file(tmp_path)
    return user


def test_an_export_asked_for_while_the_next_recording_loads_is_of_the_first(two_rats, tmp_path):
    with slow_opening(two_rats):
        two_rats.press("Ctrl+PgDown", "Ctrl+E")
    assert two_rats.audit.signal.path.name == "rat2.edf"
    two_rats.dialog().accept()
    two_rats.settle()
    assert [row["recording"] for row in read_rows(tmp_path / "rat1-reviewed.csv")] == ["rat1.edf"] * 7


def test_a_note_and_a_rater_go_to_the_review_that_they_were_asked_for(two_rats, tmp_path):
    user = two_rats
    with slow_opening(user):
        user.press("Ctrl+PgDown", "N")
    answer_note(user, "chewing")
    assert "rat1.edf" in user.window.status.message.text()
    with slow_opening(user):
        user.press("Ctrl+PgDown")
        user.menu("add_rater")
    user.choose_file(write_list(tmp_path / "second.csv", MARKED[2:]))
    first, second = (read_review(tmp_path / f"{name}.edf.ctreview") for name in ("rat1", "rat2"))
    assert [mark.onset_s for mark in first.history.layers.seizures if mark.note] == [50]
    assert (second.history.entries, list(second.settings.raters), first.settings.raters) == (
        [],
        ["second"],
        {},
    )


def test_a_time_that_is_being_typed_stays_with_its_recording(two_rats, tmp_path):
    field = two_rats.window.case_bar.fields["onset"]
    with slow_opening(two_rats):
        two_rats.press("Ctrl+PgDown")
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, "49")
    assert (49, 54) in read_review(tmp_path / "rat1.edf.ctreview").certain
    assert two_rats.audit.review.history.entries == []


@pytest.mark.parametrize("listed", [MARKED, MARKED[:2]], ids=["the same list", "another"])
def test_an_edit_and_a_setting_made_during_an_import_stay_on_the_screen(user, tmp_path, listed):
    user.press("Ctrl+I")
    with slow_opening(user) as read:
        user.choose_file(write_list(tmp_path / "other.csv", listed))
        assert read.wait(WAIT_MS / 1000)
        user.window.menus.actions["accept"].trigger()
        user.type_into(user.settings.detector.fields["tau_ns"], "4")
    assert (user.audit.progress, user.audit.parameters.tau_ns) == ((1, 7), 4)
    assert ("other.csv" in user.notice) == (listed != MARKED)


def test_blind_notes_and_labels_are_added_to_the_hidden_ones(launch, tmp_path):
    recording = write_edf(tmp_path / "rat.edf", bursts([(10, 16)]))
    (tmp_path / "rat.csv").write_text("onset_s,offset_s,label,note\n10,16,absence,seen on video\n")
    user = launch().open(recording)
    user.press("Ctrl+B", "N")
    answer_note(user, "")
    user.press("L")
    assert user.dialog().findChild(QComboBox).findText("absence") == -1
    user.dialog().accept()
    user.settle()
    assert not user.audit.review.history.has_edits
    user.press("N")
    answer_note(user, "short")
    assert user.column(user.window.tables.cases, "Note") == [""]
    (mark,) = user.audit.review.marks
    assert (mark.label, mark.note) == ("absence", "seen on video\nshort")


def test_a_widget_is_given_nothing_that_tells_who_proposed_a_blind_case(user):
    user.press("Ctrl+B")
    offered = {name: value for name, value in vars(user.window.feed.view).items() if name[0] != "_"}
    assert offered["sighted"] is None
    assert [name for name, value in offered.items() if isinstance(value, ct.Intervals)] == ["excluded"]
    assert {
        type(value).__name__ for value in offered.values() if "ctreview.review" in type(value).__module__
    } == {"Arrangement", "ShownMontage"}


def test_settings_wait_for_a_lock_and_the_window_says_so(user, qtbot, tmp_path):
    saved = user.window.status.saved
    with locked(user):
        user.menu("add_rater")
        user.choose_file(write_list(tmp_path / "second.csv", MARKED[2:]))
        user.type_into(user.settings.detector.fields["alpha"], "0.15")
        assert (saved.text(), user.dialogs()) == ("Not saved", [])
    qtbot.waitUntil(lambda: saved.text() == "Saved", timeout=WAIT_MS)
    settings = read_review(user.audit.review.path).settings
    assert (list(settings.raters), settings.parameters["alpha"]) == (["second"], 0.15)


def test_an_edit_waits_for_a_lock_and_is_then_made(user, qtbot):
    with locked(user):
        user.press("A")
        assert "Waiting for the review's file" in user.message()
    qtbot.waitUntil(lambda: not user.dialogs(), timeout=WAIT_MS)
    assert (len(read_review(user.audit.review.path).history.entries), user.window.status.saved.text()) == (
        1,
        "Saved",
    )


def test_a_review_that_a_sync_program_overwrites_is_noticed_unasked(user, qtbot, tmp_path):
    path = user.audit.review.path
    older = path.read_bytes()
    user.press("A", "R")
    overwrite_in_place(path, older)
    qtbot.waitUntil(lambda: bool(user.dialogs()), timeout=WAIT_MS)
    assert user.window.status.saved.text() == "Not saved"
    user.click("Put my version back", user.dialog())
    assert (len(read_review(path).history.entries), user.window.status.saved.text()) == (2, "Saved")
    assert [each.read_bytes() for each in tmp_path.glob("*.until-*")] == [older]


def choose_channel(user, name):
    user.menu("channel")
    user.choose(user.dialog().findChild(QComboBox), name)
    user.dialog().accept()
    user.settle()


def test_one_file_holds_several_animals(launch, tmp_path):
    recording = write_edf(tmp_path / "cage.edf", bursts(), bursts([(60, 70)]))
    user = launch().open(recording)
    user.dialog().accept()
    user.settle()
    user.press("A", "A")
    choose_channel(user, "1: EEG 2")
    user.click("Another animal", user.dialog())
    assert user.audit.progress == (0, 1)
    user.press("A", "Ctrl+E")
    user.dialog().accept()
    user.settle()
    assert ct.read_intervals(tmp_path / "cage-channel-EEG 2-reviewed.csv") == user.audit.review.intervals
    choose_channel(user, "0: EEG 1")
    assert (user.dialogs(), user.audit.progress) == ([], (2, 7))
    user.window.close()
    again = launch().open(recording)
    again.choose(again.dialog().findChild(QComboBox), "EEG 2")
    again.dialog().accept()
    again.settle()
    assert again.audit.progress == (1, 1)


def test_calibrating_keeps_the_detector_and_its_times(user):
    fitted = user.audit.parameters
    user.choose(user.settings.detector.preset, "P1")
    user.menu("calibrate")
    now = user.audit.parameters
    assert (now.alpha, now.xi, now.tau_ns, now.tau_s, now.tau_w) == (fitted.alpha, fitted.xi, 0.7, 1, 0.5)
    user.choose(user.window.toolbar.detector_bar.method, "Spike-wave")
    user.type_into(user.settings.detector.fields["sd"], "90")
    user.click("Spikes point up")
    user.menu("calibrate")
    assert user.audit.parameters == ct.SpikeWaveParameters(flipped=True)
