"""Timelines in the window: joining, growing, filling in, and finding one's way."""

import threading
from datetime import datetime, timedelta

import pytest
from PyQt6.QtCore import Qt, QTime
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QComboBox, QFileDialog, QLabel

import ctreview as ct
from ctreview.core.signal import CHUNK_SAMPLES
from ctreview.gui.days.chart import dark_colour, light_colour
from ctreview.gui.days.dialog import DaysDialog
from ctreview.gui.opening import following
from ctreview.review.opening import preparing
from ctreview.review.storage.stored import read_review
from tests.arrivals import by_results
from tests.gui.driver import LEFT, WAIT_MS
from tests.lab import RATE_HZ, bursts, write_list
from tests.timelines import START, noise, write_file, write_part, write_series, write_timeline

HOUR_S = 3600


def open_folder(user, folder):
    user.press("Ctrl+Shift+O")
    user.choose_file(folder)


def statuses(user):
    return {(mark.onset_s, mark.offset_s): mark.status for mark in user.audit.review.marks}


def test_files_that_follow_one_another_are_joined_for_each_animal_that_is_named(launch, tmp_path):
    for number in range(3):
        write_part(tmp_path, number, animals=2)
    open_folder(user := launch(), tmp_path)
    page = user.window.project.page
    page.tabs.setCurrentIndex(1)
    user.type_cell(page.design, 0, "Animal", "m3")
    user.type_cell(page.design, 1, "Animal", "control")
    assert not list(tmp_path.glob("*.timeline"))
    user.click("Confirm")
    user.accept_dialog()
    sessions = {each.animal: each for each in user.window.project.keeper.view.project.sessions}
    user.open(sessions["control"].path)
    assert (user.audit.signal.channel, user.audit.signal.duration_s) == ("Other", 180)


def test_files_that_are_kept_apart_stay_so_and_can_be_joined_later(launch, tmp_path):
    for number in range(2):
        write_part(tmp_path, number)
    open_folder(user := launch(), tmp_path)
    user.click("Joining files")
    user.click("Search the subfolders", user.dialog())
    user.accept_dialog()
    user.press("Return")
    user.choose(user.dialog().findChild(QComboBox), "Any large")
    user.accept_dialog()
    user.press("Return")
    user.press("A")
    open_folder(user, tmp_path)
    assert (user.dialogs(), user.audit.signal.path.name) == ([], "rat_0.edf")

    user.press("Ctrl+P")
    user.click("Joining files")
    user.click("Search the subfolders", user.dialog())
    user.accept_dialog()
    user.press("Return")
    assert "decisions from 1 earlier review" in user.notice
    user.click("Take them in")
    assert "Took in 1 decision" in user.notice and user.audit.progress == (1, 3)


def test_the_window_asks_about_daylight_saving(launch, tmp_path):
    for name, start in (("a", datetime(2025, 3, 30, 1, 59, 30)), ("b", datetime(2025, 3, 30, 3))):
        write_file(tmp_path / f"{name}.edf", noise(30, ord(name)), start)
    user = launch().open(write_timeline(tmp_path))
    assert "jumps forward by an hour between a.edf and b.edf" in user.message()
    user.click("The clock changed", user.dialog())
    assert user.audit.signal.duration_s == 60


def test_a_timeline_is_still_followed_after_it_failed_to_open_anew(launch, tmp_path, qtbot, monkeypatch):
    def fail(*_):
        raise ct.InputError("The disk is full.")

    monkeypatch.setattr(following, "_LOOK_EVERY_MS", 20)
    user = launch().open(write_series(tmp_path, (1,)))
    monkeypatch.setattr("ctreview.gui.opening.opener.begin", fail)
    user.open(user.audit.signal.path)
    assert "The disk is full." in user.message()
    user.dialog().accept()
    write_part(tmp_path / "new", 2)
    for path in sorted((tmp_path / "new").iterdir()):
        path.rename(tmp_path / path.name)
    qtbot.waitUntil(lambda: user.window.viewport.duration_s == 120, timeout=WAIT_MS)


def test_new_files_add_their_cases_and_move_nothing(launch, tmp_path, qtbot, monkeypatch):
    monkeypatch.setattr(following, "_LOOK_EVERY_MS", 20)
    user = launch().open(write_series(tmp_path, (1,)))
    user.press("A", "Right")
    viewport, decided = user.window.viewport, statuses(user)
    before = viewport.start_s, viewport.span_s, user.window.feed.view.target, user.audit.parameters
    write_part(tmp_path / "new", 2)
    write_part(tmp_path / "new", 0)
    for path in sorted((tmp_path / "new").iterdir()):
        path.rename(tmp_path / path.name)
    qtbot.waitUntil(lambda: viewport.duration_s == 120, timeout=WAIT_MS)
    assert (viewport.start_s, viewport.span_s, user.window.feed.view.target, user.audit.parameters) == before
    assert (statuses(user), user.audit.progress) == (decided | {(90, 96): "unreviewed"}, (1, 3))
    assert "has grown to 2 min" in user.window.status.message.text()
    qtbot.waitUntil(lambda: "before the timeline's start: rat_0.edf" in user.notice, timeout=WAIT_MS)
    user.press("Ctrl+Z")
    assert user.audit.progress == (0, 3) and len(statuses(user)) == 3


@pytest.fixture
def slow_rest(tmp_path, monkeypatch):
    """A timeline whose later, louder part is not indexed until the event is set."""
    later_s, may_go_on, prepare = (
        round(1.1 * CHUNK_SAMPLES / RATE_HZ),
        threading.Event(),
        following.prepare_to_follow,
    )
    for name, start_s, gain in (("a", 0, 1), ("b", later_s, 1.3)):
        write_file(tmp_path / f"{name}.edf", gain * bursts(), START + timedelta(seconds=start_s))
        write_list(tmp_path / f"{name}.csv", [(10, 16)])
    monkeypatch.setattr(preparing, "_QUICK_CHUNKS", 0)
    monkeypatch.setattr(following, "prepare_to_follow", lambda *given: may_go_on.wait() and prepare(*given))
    yield write_timeline(tmp_path), may_go_on
    may_go_on.set()


def test_a_first_opening_shows_the_beginning_and_then_is_as_any_other(launch, slow_rest, qtbot):
    (timeline, may_go_on), user = slow_rest, launch()
    user.window.opener.open_path(timeline)
    qtbot.waitUntil(lambda: "while the rest is indexed" in user.notice, timeout=WAIT_MS)
    assert user.audit.progress == (0, 7)
    user.window.menus.actions["accept"].trigger()
    user.window.session.save()
    decided, first_parameters = statuses(user), user.audit.parameters
    assert read_review(user.audit.review.path).settings.parameters is None  # a kill now would cost only time
    may_go_on.set()
    user.settle()
    assert first_parameters != user.audit.parameters == ct.Parameters.calibrated(ct.read_signal(timeline))
    assert decided.items() < statuses(user).items()
    assert (user.audit.progress, len(user.audit.expert)) == ((1, 14), 2)
    assert "indexed" not in user.notice


def test_what_was_not_indexed_is_not_scored_and_an_export_says_so(launch, slow_rest, qtbot, tmp_path):
    timeline, user = slow_rest[0], launch()
    user.window.opener.open_path(timeline)
    qtbot.waitUntil(lambda: "while the rest is indexed" in user.notice, timeout=WAIT_MS)
    user.window.menus.actions["export"].trigger()
    dialog = user.dialog(QFileDialog)
    dialog.selectFile(str(tmp_path / "exported.csv"))
    dialog.accept()
    qtbot.waitUntil(lambda: "3 min of the recording is not scored" in user.notice, timeout=WAIT_MS)
    seizures, _, scored_s = by_results(tmp_path)
    assert (list(seizures), scored_s) == ([(10, 16)], 180)


def test_the_window_asks_once_what_a_file_with_no_list_means(launch, tmp_path):
    write_part(tmp_path, 2, with_list=False)
    user = launch().open(timeline := write_series(tmp_path, (0, 1)))
    assert 'no list for "rat_2.edf"' in user.notice
    user.click("Not scored")
    assert (user.audit.outcome.scored_s, user.audit.scores.original.score.fp) == (120, 0)
    assert "no list" not in user.open(timeline).notice


def test_that_question_goes_when_the_list_comes(launch, tmp_path, qtbot, monkeypatch):
    monkeypatch.setattr(following, "_LOOK_EVERY_MS", 20)
    write_part(tmp_path, 2, with_list=False)
    user = launch().open(write_series(tmp_path, (0, 1)))
    assert "no list" in user.notice
    write_list(tmp_path / "draft", [(30, 36)]).rename(tmp_path / "rat_2.csv")
    qtbot.waitUntil(lambda: "no list" not in user.notice, timeout=WAIT_MS)
    assert len(user.audit.expert) == 4


@pytest.fixture
def days(launch, tmp_path):
    """Three minutes from 23:58 on 6 January, and three from 11:58 on the 8th."""
    for name, start in (("a", START), ("b", START + timedelta(hours=36))):
        write_file(tmp_path / f"{name}.edf", bursts()[::10], start, rate_hz=20)
    write_list(tmp_path / "b.csv", [(10, 16)])
    return launch().open(write_timeline(tmp_path))


def centre_s(user):
    return sum(user.window.state.view_s) / 2


def go_to(user, text):
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), text)


def test_one_can_go_to_a_date_and_time(days):
    assert days.column(days.window.tables.cases, "Time")[0][:6] in ("6 Jan ", "7 Jan ", "8 Jan ")
    for text, expected_s in (
        ("2025-01-08 11:59", 36 * HOUR_S + 60),
        ("9:58:30", 34 * HOUR_S + 30),
        ("75", 75),
    ):
        days.press("Ctrl+G")
        go_to(days, text)
        assert centre_s(days) == expected_s
    days.press("Ctrl+G")
    for text, words in (("noon", "not a date or a time"), ("2025-02-01", "runs from 2025-01-06 23:58:00")):
        go_to(days, text)
        assert words in days.dialog().findChild(QLabel).text()


def test_the_overview_of_days_shows_seizure_time_but_not_in_blind_review(days):
    def red_columns():
        image, red = days.window.overview.grab().toImage(), days.window.state.theme.classes["TP"]
        return [x for x in range(image.width()) if image.pixelColor(x, image.height() - 5) == red]

    days.window.viewport.centre_on(18 * HOUR_S)
    assert 0 < len(red_columns()) < 10 and min(red_columns()) > 0.95 * days.window.overview.width()
    days.press("Ctrl+B")
    days.window.viewport.centre_on(18 * HOUR_S)
    assert not red_columns()


def test_the_chart_of_days_shows_progress_and_goes_where_it_is_clicked(days, launch):
    days.press("A", "Ctrl+D")
    dialog = days.dialog(DaysDialog)
    chart = dialog.chart
    assert (len(chart.days), chart.days.cases.sum() - chart.days.to_do.sum()) == (3, 1)
    QTest.mouseClick(chart, LEFT, pos=chart.point_of(12.2 * HOUR_S).toPoint())
    assert centre_s(days) == pytest.approx(12.2 * HOUR_S, abs=120)
    assert dialog.read_out.text() == "Tue 7 Jan, 12:00–12:15: no data; 0 cases, 0 to do"
    QTest.keyClick(chart, Qt.Key.Key_Left)
    assert centre_s(days) == pytest.approx(11.95 * HOUR_S, abs=120)


def test_the_dark_phase_is_set_and_remembered(launch, tmp_path):
    write_file(tmp_path / "a.edf", noise(24 * HOUR_S, rate_hz=2), datetime(2025, 1, 6), rate_hz=2)

    def is_dark_at_noon(user):
        chart, theme = user.dialog(DaysDialog).chart, user.window.state.theme
        colour = chart.grab().toImage().pixelColor(chart.point_of(12.5 * HOUR_S).toPoint())
        return {dark_colour(theme).rgb(): True, light_colour(theme).rgb(): False}[colour.rgb()]

    user = launch().open(tmp_path / "a.edf")
    user.press("Ctrl+D")
    assert not is_dark_at_noon(user)
    for name, hour in (("lights_on", 22), ("lights_off", 10)):
        user.dialog().lights[name].setTime(QTime(hour, 0))
    assert is_dark_at_noon(user)
    user.window.close()
    user = launch().open(tmp_path / "a.edf")
    user.press("Ctrl+D")
    assert is_dark_at_noon(user)
