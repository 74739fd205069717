import sqlite3
import sys
import threading

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QMessageBox

import ctreview as ct
from ctreview.core.folders import data_folder
from ctreview.core.progress import report_progress
from ctreview.gui.shell.crash import CrashReporter
from ctreview.gui.widgets.worker import Worker
from ctreview.review.export import EXPORT_FORMATS
from ctreview.review.storage.store import connect
from ctreview.review.storage.stored import read_review
from tests.gui.driver import LEFT, PLAIN, WAIT_MS
from tests.lab import MARKED, bursts, write_edf, write_list, write_recording
from tests.spans import intervals


def endless():
    while True:
        report_progress("Working", 0.5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_bytes(b"<b>no recording</b>" * 50), "bad.edf"),
        (lambda path: path.write_bytes(write_edf(path, bursts()).read_bytes()[:300]), "bad.edf"),
        (lambda path: write_edf(path, np.zeros(2000)), "flat"),
    ],
)
def test_a_bad_file_gets_one_message_and_leaves_the_review_alone(user, tmp_path, make, message):
    user.press("A")
    audit = user.audit
    make(tmp_path / "bad.edf")
    user.open(tmp_path / "bad.edf")
    assert message in user.message()
    assert user.dialog().textFormat() == Qt.TextFormat.PlainText
    user.click("Close", user.dialog())
    user.press("A")
    assert (user.audit, audit.progress) == (audit, (2, 7))
    assert not (tmp_path / "bad.edf.ctreview").exists()


def test_the_channel_is_asked_once_and_remembered(launch, tmp_path):
    recording = write_edf(tmp_path / "rat.edf", bursts(), bursts([(60, 70)]))
    user = launch().open(recording)
    assert not user.window.session.is_open
    user.dialog().accept()
    user.settle()
    user.window.close()
    again = launch().open(recording)
    assert (again.dialogs(), again.audit.signal.channel) == ([], "EEG 1")


def test_unreadable_annotations_offer_a_way_on(launch, tmp_path):
    recording = write_recording(tmp_path)
    (tmp_path / "rat.csv").write_bytes(b"\x00\x01\x02" * 99)
    user = launch().open(recording)
    assert "rat.csv" in user.message()
    user.click("Open without annotations", user.dialog())
    user.press("Ctrl+I")
    user.choose_file(write_list(tmp_path / "list.csv", MARKED))
    assert user.audit.expert == user.audit.review.intervals == intervals(*MARKED)


def test_other_annotations_can_join_as_a_rater_or_start_afresh(user, tmp_path):
    other = write_list(tmp_path / "other.csv", MARKED[:2])
    user.press("A", "Ctrl+I")
    user.choose_file(other)
    user.click("Add as a rater")
    assert (list(user.audit.settings.raters), user.audit.progress[0]) == (["other"], 1)
    user.press("Ctrl+I")
    user.choose_file(other)
    user.click("Start over")
    assert user.audit.review.intervals == intervals(*MARKED[:2])
    assert "The earlier one is kept as" in user.notice


def test_repairs_are_shown(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=[(10, 16), (15, 20)]))
    assert "rat.csv" in user.notice
    assert "overlap" in user.window.tables.messages.toPlainText()


def test_a_moved_recording_is_located(user, launch, tmp_path):
    user.press("A")
    user.window.close()
    moved = (tmp_path / "rat.edf").rename(tmp_path / "renamed.edf")
    again = launch().open(tmp_path / "rat.edf.ctreview")
    again.click("Locate it", again.dialog())
    again.choose_file(moved)
    assert again.audit.progress == (1, 7)


def test_a_second_window_is_warned_and_loses_nothing(user, launch, tmp_path):
    second = launch().open(tmp_path / "rat.edf")
    assert "also open in another window" in second.notice
    second.choose(second.window.tables.filters.order, "by time")
    second.press("Down", "A")
    user.settle()
    user.press("A")
    assert user.audit.progress == (2, 7)


def test_a_folder_lists_progress_and_scores(launch, tmp_path):
    for name, marked in (("T2M", MARKED), ("T10M", MARKED[:5]), ("T3M", None)):
        write_recording(tmp_path, name, marked)
    user = launch()
    user.press("Ctrl+Shift+O")
    user.choose_file(tmp_path)
    assert user.audit.signal.path.name == "T2M.edf"
    user.press("Ctrl+P")
    table = user.window.project.page.sessions
    assert user.column(table, "Session") == ["T2M", "T3M", "T10M"]
    scores = user.column(table, "DFI")
    assert [bool(score) for score in scores] == [True, False, True]
    user.press("Return")
    user.press(*"AAAAAAA")
    user.click("Next recording")
    user.press("A", "Ctrl+P")
    assert user.column(table, "Progress")[:2] == ["finished", "1 of 7 decided"]
    assert user.column(table, "DFI") == scores
    user.window.close()
    again = launch()
    again.window.opener.open_path(tmp_path)
    again.settle()
    assert again.audit.signal.path.name == "T3M.edf", "the first with work left"


def test_dropping_a_recording_with_its_annotations(launch, tmp_path):
    user, dropped = launch(), QMimeData()
    paths = write_list(tmp_path / "list.csv", MARKED), write_recording(tmp_path, marked=None)
    dropped.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, dropped, LEFT, PLAIN))
    user.settle()
    assert user.audit.expert == intervals(*MARKED)


@pytest.mark.parametrize("name", [name for name in EXPORT_FORMATS if name != "csv"])
def test_every_export_is_in_the_menu(user, tmp_path, name):
    user.press("A")
    user.menu(f"export_{name}")
    path = tmp_path / f"rat{EXPORT_FORMATS[name].ending}"
    assert user.dialog().selectedFiles() == [path.as_posix()]
    user.choose_file(path)
    assert path.stat().st_size > 100
    if name not in ("summary", "history"):
        assert ct.read_intervals(path) == intervals(*MARKED)


def test_an_edit_that_cannot_be_saved_is_made_in_another_place(user, launch, tmp_path, monkeypatch):
    def connect_to_read_only_share(path, wait_s):
        connection = connect(path, wait_s)
        connection.execute(f"PRAGMA query_only = {path.name == 'rat.edf.ctreview'}")
        return connection

    user.press("A")
    monkeypatch.setattr("ctreview.review.storage.store.connect", connect_to_read_only_share)
    user.press("A")
    assert "could not be saved" in user.message()
    assert (user.window.status.saved.text(), user.audit.progress[0]) == ("Not saved", 1)
    user.click("Keep the review in another place", user.dialog())
    user.choose_file(tmp_path / "safe.ctreview")
    assert (user.window.status.saved.text(), user.audit.progress[0]) == ("Saved", 2)
    user.window.close()
    assert len(read_review(tmp_path / "safe.ctreview").history.entries) == 2
    assert launch().open(tmp_path / "rat.edf").audit.progress[0] == 2


def test_a_refused_export_offers_another_place(user, tmp_path):
    user.press("Ctrl+E")
    user.choose_file(tmp_path / "rat.csv")
    assert "never replaces" in user.message()
    user.click("Choose another place", user.dialog())
    user.choose_file(tmp_path / "out.csv")
    assert ct.read_intervals(tmp_path / "out.csv") == intervals(*MARKED)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_logged(user, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", CrashReporter(user.window).report)
    with monkeypatch.context() as broken:
        broken.setattr(user.window.session.handle.editor, "decide", lambda _: 1 / 0)
        user.press("A")
    assert "ZeroDivisionError" in user.dialog(QMessageBox).detailedText()
    user.click("Close", user.dialog())
    user.window.session.worker.submit("job", lambda: sqlite3.connect(), print, print)
    user.settle()
    user.click("Close", user.dialog())
    user.press("A")
    assert user.audit.progress[0] == 1
    log = (data_folder() / "errors.log").read_text()
    assert "ZeroDivisionError" in log and "TypeError" in log


def test_an_overtaken_result_is_never_shown(qtbot, no_leaked_threads):
    worker, shown, dropped, running, go_on = Worker(), [], [], threading.Event(), threading.Event()

    def slow():
        running.set()
        go_on.wait()
        return "first"

    worker.submit("job", slow, shown.append, print, dropped.append)
    running.wait()
    worker.submit("job", lambda: "second", shown.append, print)
    with qtbot.waitSignal(worker.idle):
        worker.submit("job", lambda: "third", shown.append, print)
        go_on.set()
    worker.close()
    assert (shown, dropped) == (["third"], ["first"])


def test_review_goes_on_during_a_job_which_can_be_cancelled(user, qtbot):
    session, before = user.window.session, user.audit.parameters
    with qtbot.waitSignal(user.window.status.progress.shown, timeout=WAIT_MS):
        session.worker.submit("job", endless, print, print)
        session.feed.set_parameters(before.with_level(0.5))
    qtbot.keyClick(user.canvas, "A")
    assert (user.audit.progress[0], user.window.status.progress.activity.text()) == (1, "Working…")
    user.click("Cancel")
    assert user.audit.parameters == session.feed.wanted == before


def test_closing_in_mid_job_stops_the_worker(user, qtbot):
    worker = user.window.session.worker
    with qtbot.waitSignal(worker.progressed):
        worker.submit("job", endless, print, print)
    user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name == "ctreview worker"]
