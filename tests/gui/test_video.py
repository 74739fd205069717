"""The video in the window. Each frame has the recording's time drawn into it."""

import shutil
import sys
from contextlib import closing

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, QRectF, Qt, QUrl
from PyQt6.QtGui import QDropEvent, QImage, QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QDoubleSpinBox, QSpinBox

from ctreview.formats.video.frames import WHOLE
from ctreview.formats.video.reader import VideoReader
from ctreview.gui.video import clip
from ctreview.gui.video.picture import fitted
from ctreview.gui.widgets.preferences import Preferences
from ctreview.project.blinding import Blinding
from ctreview.project.settings import ProjectSettings, write_settings
from ctreview.review.opening.request import Request
from tests.gui.driver import LEFT, PLAIN, WAIT_MS
from tests.lab import MARKED, write_recording
from tests.video.films import read_time_ms, steady_ms, write_film

FRAME_MS = 200
# The recording starts at 23:58:00. Nothing was filmed from 80 to 100 s.
FILMS = {"rat_20240305_235800.mp4": (0, 31), "rat_20240305_235831.avi": (31, 80)}
FILMS |= {"rat_20240305_235940.webm": (100, 180)}


def rat(time_ms):
    """It jumps about, except in the first seizure."""
    picture = np.full((96, 160), 60, np.uint8)
    left = 20 if 10_000 <= time_ms <= 16_000 else time_ms // 20 % 50
    picture[50:80, left : left + 20] = 230
    return picture


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    folder = tmp_path_factory.mktemp("films")
    for name, (start_s, stop_s) in FILMS.items():
        write_film(folder / name, steady_ms(stop_s - start_s, 5), first_ms=1000 * start_s, scene=rat)
    return folder


@pytest.fixture(autouse=True)
def without_strip(private_home):
    """Measuring it would make every key press wait."""
    Preferences(None)["movement"] = False


@pytest.fixture
def watcher(launch, films, tmp_path):
    shutil.copytree(films, tmp_path, dirs_exist_ok=True)
    return open_by_time(launch, write_recording(tmp_path))


def open_anew(user, recording):
    user.window.opener.open_path(recording)
    user.settle()


def open_by_time(launch, recording):
    user = launch()
    open_anew(user, recording)
    user.choose(user.window.tables.filters.order, "by time")
    return user


def on_screen_ms(user):
    """Read from what the panel paints."""
    view, shown = user.window.video.panel.picture, user.window.video.player.shown
    image = view.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(
        image.height(), -1
    )
    if not (shown and shown.picture):
        assert rows[: image.height() // 4, : image.width()].max() < 40
        return None
    left, top, width, height = fitted(shown.picture, QRectF(view.rect())).toRect().getRect()
    return read_time_ms(rows[top : top + height, left : left + width])


def frame_of(time_s):
    return round(time_s * 1000) // FRAME_MS * FRAME_MS


def click(user, time_s):
    user.window.viewport.frame(time_s, time_s)
    user.click_at(user.point(time_s))
    user.settle()


def test_each_case_shows_its_onset_and_never_a_stale_frame(watcher):
    def press_and_look(key):
        QTest.keySequence(watcher.canvas, QKeySequence(key))
        at_once = on_screen_ms(watcher)
        watcher.settle()
        return at_once, on_screen_ms(watcher)

    assert on_screen_ms(watcher) == 10_000
    assert [press_and_look(key) for key in ("Down", "Down", ".", "Up", "Down", "Down", "Down")] == [
        (30_000, 30_000),  # the next case is decoded ahead
        (50_000, 50_000),
        (50_000, 50_200),
        (None, 30_000),
        (50_000, 50_000),
        (70_000, 70_000),
        (None, None),
    ]
    watcher.press("Up", "Up", "Down", "Down", "Down")  # each overtakes the one before
    assert (on_screen_ms(watcher), watcher.window.video.panel.clock.text()) == (
        120_000,
        "Placed by the time in its name",
    )


def test_steps_cross_joins_and_gaps_and_an_edge_is_set_at_the_playhead(watcher):
    click(watcher, 30.7)
    watcher.press(".", ".", ".", "{")  # faster than the frames come
    assert (on_screen_ms(watcher), watcher.target.onset_s) == (31_200, 31.2)
    watcher.press(",", ",")
    assert on_screen_ms(watcher) == 30_800
    click(watcher, 79.9)
    watcher.press(".")
    viewport = watcher.window.viewport
    assert (on_screen_ms(watcher), viewport.start_s < 100 < viewport.stop_s) == (100_000, True)


def test_space_plays_the_case_with_the_right_frames_and_marks_in_the_gallery(watcher, qtbot):
    player, seen = watcher.window.video.player, []
    onset_s, offset_s = watcher.window.feed.view.focus_s
    player.changed.connect(lambda: player.shown and seen.append((player.playhead_s, on_screen_ms(watcher))))
    watcher.press(*"<<<")
    assert player.speed == 0.25
    seen.clear()
    QTest.keySequence(watcher.canvas, QKeySequence("Space"))
    qtbot.waitUntil(lambda: player.playhead_s > onset_s - 3, timeout=WAIT_MS)
    watcher.press("Space", *">>>>>>")
    paused_s = player.playhead_s
    assert (player.is_playing, player.speed, paused_s < onset_s) == (False, 8, True)
    watcher.click("Play")
    qtbot.waitUntil(lambda: not player.is_playing, timeout=WAIT_MS)
    times_s = [time_s for time_s, _ in seen]
    assert (times_s[0], times_s[-1], times_s) == (onset_s - 3, offset_s + 2, sorted(times_s))
    assert all(-1 <= time_s * 1000 - drawn_ms < FRAME_MS for time_s, drawn_ms in seen)
    watcher.press("G", "Right", "Space")
    page = watcher.window.feed.view.page
    assert (page.tiles[1].is_marked, player.is_playing) == (True, False)
    assert on_screen_ms(watcher) == frame_of(page.tiles[1].span_s[0])


def test_the_onset_shows_through_the_playhead(watcher):
    watcher.press("Down")
    onset_s = watcher.target.onset_s
    assert watcher.window.video.player.playhead_s == onset_s
    picture = watcher.canvas.grab().toImage()
    x_px = watcher.point(onset_s).x()
    theme = watcher.window.preferences.theme
    assert picture.pixelColor(x_px - 1, 36) == theme.accent  # the handle
    beside = [picture.pixelColor(x_px + step, y_px) for step in (-1, 0, 1) for y_px in range(50, 62)]
    assert theme.accent in beside and theme.caution not in beside


def test_blind_the_playhead_does_not_show_the_detector_s_onset(watcher):
    watcher.press("Ctrl+B")
    visited_s = set()
    for _ in range(7):
        visited_s.add(watcher.window.video.player.playhead_s)
        watcher.press("Down")
    assert {MARKED[0][0], 72} <= visited_s


def test_the_strip_shows_stillness_and_a_cage_is_remembered(watcher, tmp_path):
    video, view = watcher.window.video, watcher.window.video.panel.picture
    watcher.menu("movement")
    place = fitted(video.player.shown.picture, QRectF(view.rect())).toRect()
    QTest.mousePress(view, LEFT, pos=QPoint(place.left(), place.center().y()))
    QTest.mouseRelease(view, LEFT, pos=QPoint(place.center().x(), place.bottom() + 9))
    watcher.settle()
    assert video.player.area == pytest.approx((0, 0.5, 0.5, 1), abs=0.02)
    assert video.player.shown.picture.width() == pytest.approx(80, abs=2)
    assert (video.meter.share_at(13), video.meter.share_at(8) > 0.05) == (0, True)
    strip = video.strip.area

    def line_px(time_s):
        image, x_px = watcher.canvas.grab().toImage(), watcher.point(time_s).x()
        rows = range(round(strip.top()) + 1, round(strip.bottom()))
        return max(y_px for y_px in rows if image.pixelColor(x_px, y_px) == watcher.window.state.theme.accent)

    assert line_px(14.3) > strip.bottom() - 6 and line_px(18.3) < strip.center().y()
    area = video.player.area
    watcher.menu("movement")
    open_anew(watcher, tmp_path / "rat.edf")
    assert watcher.window.video.player.area == area
    watcher.menu("choose_area")
    watcher.dialog().findChildren(QSpinBox)[2].setValue(25)
    watcher.click("OK", watcher.dialog())
    assert watcher.window.video.player.area.right == 0.25
    QTest.mouseDClick(watcher.window.video.panel.picture, LEFT)
    assert watcher.window.video.player.area == WHOLE


def test_an_assumed_start_is_shown_until_moments_are_matched(launch, tmp_path):
    write_film(tmp_path / "rat.mp4", steady_ms(170, 5))
    user = open_by_time(launch, write_recording(tmp_path))
    assert user.window.video.panel.clock.text().startswith("Start assumed")
    user.menu("video_clock")
    QTest.keyClicks(user.dialog().findChild(QDoubleSpinBox), "-2,4")
    user.click("OK", user.dialog())
    assert (on_screen_ms(user), user.window.video.panel.clock.text()) == (12_400, "Offset set to −2.40 s")
    for playhead_s, cursor_s in ((7.7, 12), (152.1, 155)):  # the frames at 10 s and at 150 s
        click(user, playhead_s)
        user.hover(user.point(cursor_s))
        user.press("Shift+V")
    assert on_screen_ms(user) == 150_000
    open_anew(user, tmp_path / "rat.edf")
    click(user, 83.6)
    assert on_screen_ms(user) == 80_000
    assert user.window.video.panel.clock.text().startswith("Matched twice; loses")
    user.menu("reset_video_clock")
    assert user.window.video.panel.clock.text().startswith("Start assumed")


def test_a_clip_has_the_frames_over_the_trace_and_replaces_no_video(watcher, tmp_path, monkeypatch):
    monkeypatch.setattr("ctreview.gui.video.commands._BEFORE_S", 0.4)
    monkeypatch.setattr("ctreview.gui.video.commands._AFTER_S", -5.5)
    video = tmp_path / next(iter(FILMS))
    before = video.read_bytes()
    watcher.menu("save_clip")
    watcher.choose_file(video)
    assert "never replaces" in watcher.message() and video.read_bytes() == before
    watcher.click("Choose another", watcher.dialog())
    watcher.choose_file(tmp_path / "out.mp4")
    with closing(VideoReader(tmp_path / "out.mp4")) as reader:
        first, last = (reader.around(time_s)[0].colours().copy() for time_s in (0.1, 0.9))
        assert reader.duration_s == pytest.approx(1, abs=0.1)
    assert [read_time_ms(pixels[:540, 30:930]) for pixels in (first, last)] == [9600, 10_400]
    left, top, width, height = clip.TRACE.toRect().getRect()
    is_ink = first[top : top + height, left : left + width, :3].max(axis=2) < 140
    assert np.ptp(is_ink[:, -width // 2 :].nonzero()[0]) > 3 * np.ptp(is_ink[:, 100:250].nonzero()[0])


def test_a_damaged_video_gets_one_message_and_the_review_goes_on(launch, films, tmp_path):
    shutil.copytree(films, tmp_path, dirs_exist_ok=True)
    damaged = tmp_path / next(iter(FILMS))
    damaged.write_bytes(damaged.read_bytes()[:3000])
    user = open_by_time(launch, write_recording(tmp_path))
    user.press("A", "A")
    assert (on_screen_ms(user), user.audit.progress[0]) == (50_000, 2)
    assert [notice.text.partition(".mp4: ")[2][:16] for notice in user.window.notices.posted] == [
        "cannot be played"
    ]


def test_with_no_video_the_window_is_as_it_was(watcher, tmp_path):
    window = watcher.window
    watcher.menu("movement")
    assert window.video.beside.dock.isVisible() and window.viewport.width_px > 600
    open_anew(watcher, write_recording(tmp_path, "other"))
    assert not (window.video.beside.dock.isVisible() or window.video.strip.scene())
    assert "Vide&o" not in [action.text() for action in window.menuBar().actions() if action.isVisible()]
    watcher.press("Space", ".", "{")
    assert not watcher.audit.review.history.has_edits and not window.video.player.is_playing


def test_with_no_video_there_is_nothing_to_play(watcher):
    watcher.menu("no_video")
    watcher.press("Space")
    assert not watcher.window.video.player.is_playing and not watcher.window.video.beside.dock.isVisible()


def test_two_cameras_are_asked_about_and_the_answer_is_kept(launch, films, tmp_path):
    for name in ("rat_top.mp4", "rat_side.mp4"):
        shutil.copy(films / next(iter(FILMS)), tmp_path / name)
    user = open_by_time(launch, write_recording(tmp_path))
    assert "rat_side.mp4, rat_top.mp4" in user.notice and not user.window.video.beside.dock.isVisible()
    user.click("Choose…")
    user.choose_file(tmp_path / "rat_top.mp4")
    open_anew(user, tmp_path / "rat.edf")
    assert (user.window.video.panel.file.text(), user.window.notices.posted) == ("rat_top.mp4", [])
    user.menu("no_video")
    open_anew(user, tmp_path / "rat.edf")
    assert (user.window.video.beside.dock.isVisible(), user.window.notices.posted) == (False, [])
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(tmp_path / "rat_side.mp4"))])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, LEFT, PLAIN))
    user.settle()
    assert (user.window.video.panel.file.text(), on_screen_ms(user)) == ("rat_side.mp4", 10_000)


def test_videos_that_were_named_keep_their_start_and_a_floating_panel_takes_keys(
    launch, films, tmp_path, qtbot
):
    user, tape = launch(), shutil.copy(films / next(iter(FILMS)), tmp_path / "tape.mp4")
    user.window.opener.open(Request(write_recording(tmp_path), videos=(tape,), video_start_s=-3))
    user.settle()
    open_anew(user, tmp_path / "rat.edf")
    click(user, 20.1)
    dock = user.window.video.beside.dock
    dock.setFloating(True)
    dock.activateWindow()
    qtbot.waitUntil(dock.isActiveWindow)
    QTest.keyClick(dock.windowHandle(), Qt.Key.Key_Period)
    user.settle()
    assert on_screen_ms(user) == 23_200


def test_the_panel_s_width_on_a_large_screen_does_not_crowd_a_small_one(watcher, launch, tmp_path):
    watcher.window.resize(2400, 1400)
    watcher.menu("reset_panels")
    assert watcher.window.video.beside.dock.width() > 700
    watcher.window.close()
    again = launch()
    open_anew(again, tmp_path / "rat.edf")
    assert again.window.video.beside.dock.width() < again.window.width() / 3


def test_without_pyav_there_is_one_message(launch, films, tmp_path, monkeypatch):
    shutil.copytree(films, tmp_path, dirs_exist_ok=True)
    monkeypatch.setitem(sys.modules, "av", None)
    user = open_by_time(launch, write_recording(tmp_path))
    user.press("A", "Space")
    assert "pip install av" in user.notice and len(user.window.notices.posted) == 1
    assert (user.audit.progress[0], user.window.video.beside.dock.isVisible()) == (1, False)


def test_in_a_blind_project_the_caption_has_the_code_and_no_name(launch, films, tmp_path):
    shutil.copytree(films, tmp_path, dirs_exist_ok=True)
    write_settings(tmp_path, ProjectSettings(blinding=Blinding().switched_on("PI")))
    user = launch()
    open_anew(user, write_recording(tmp_path))
    panel = user.window.video.panel
    assert panel.isVisible() and panel.file.text().endswith(user.audit.code)
    assert panel.time.text().startswith("00:0")
