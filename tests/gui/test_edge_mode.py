"""The edge mode, edges in tiles, and the notices that keep a review unfinished."""

import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest

from ctreview.gui.gallery.layout import pieces_of
from tests.gui.driver import LEFT
from tests.lab import write_edf, write_list
from tests.trains import RATE_HZ, with_trains

TRAINS = [(20, 26), (50, 55), (80, 91)]
PERIOD_S = 1 / 7


def opened(launch, folder, marked, size=1):
    if marked:
        write_list(folder / "rat.csv", marked)
    user = launch().open(write_edf(folder / "rat.edf", with_trains(TRAINS, size=size), rate_hz=RATE_HZ))
    user.choose(user.window.tables.filters.order, "by time")
    return user


@pytest.mark.parametrize("size", [1, -1])
def test_six_presses_correct_both_edges_and_bring_the_next_case(launch, tmp_path, size):
    marked = [(20 + 2 * PERIOD_S, 26 - 2 * PERIOD_S), (50 - 2 * PERIOD_S, 55 + PERIOD_S), TRAINS[2]]
    user = opened(launch, tmp_path, marked, size)
    user.press("E", "Ctrl++")
    panel = user.window.edges
    assert panel.onset.isVisible() and panel.offset.isVisible()
    user.press("Left", "Left", "Space", "Right", "Right", "Return")
    assert user.audit.review.intervals[0] == pytest.approx(TRAINS[0], abs=0.01)
    assert panel.onset.view_s == pytest.approx((marked[1][0] - 1, marked[1][0] + 1))
    user.press("Right", "Space", "Left", "Return")
    assert user.audit.review.intervals[1] == pytest.approx(TRAINS[1], abs=0.01)
    user.press("Return", "Esc")
    assert user.canvas.isVisible() and user.notice.startswith("Done")


def test_a_click_in_the_edge_mode_puts_the_edge_on_a_spike(launch, tmp_path):
    user = opened(launch, tmp_path, TRAINS)
    user.click("Edges")
    view = user.window.edges.offset
    QTest.mouseClick(view, LEFT, pos=QPoint(round(view.x_of(25.04)), view.height() // 2))
    user.click("Keep, and next")
    assert user.audit.review.intervals[0] == pytest.approx((20, 25), abs=0.01)
    assert user.audit.selection.current == 1


def test_an_edge_is_dragged_in_a_tile_and_a_click_on_it_only_marks(launch, tmp_path):
    user = opened(launch, tmp_path, TRAINS)
    user.press("G")
    tiles = user.window.gallery.tiles
    rect = tiles.grid.rect(1)
    (piece,) = pieces_of(user.window.feed.view.page.tiles[1], rect.width())
    start, end = (QPoint(rect.left() + round(piece.x(time_s)), rect.center().y()) for time_s in (55, 54))
    QTest.mouseClick(tiles, LEFT, pos=start)
    assert user.window.feed.view.page.tiles[1].is_marked
    QTest.mousePress(tiles, LEFT, pos=start)
    QTest.mouseMove(tiles, end)
    QTest.mouseRelease(tiles, LEFT, pos=end)
    assert user.audit.review.intervals[1] == pytest.approx((50, 54), abs=0.05)
    assert [tile.status for tile in user.window.feed.view.page.tiles] == ["", "edited", ""]


def test_a_brief_interval_under_a_long_train_is_not_done(launch, tmp_path):
    user = opened(launch, tmp_path, [*TRAINS[:2], (84, 85.2)])
    user.press("A", "A", "A")
    assert user.notice.startswith("Not finished: in 1 decided case")
    assert "leaves out" in user.window.case_bar.headline.text()
    user.click("Show them")
    user.click("Take the proposed edges for all")
    assert user.notice.startswith("Done")
    assert list(user.audit.review.intervals) == [*TRAINS[:2], pytest.approx(TRAINS[2], abs=0.25)]
    user.press("Ctrl+Z", "K")
    assert user.notice.startswith("Done") and user.audit.review.intervals[2] == (84, 85.2)


def test_with_no_list_the_window_asks_once_and_grades_nothing(launch, tmp_path):
    user = opened(launch, tmp_path, None)
    assert user.notice.startswith("What are you looking for?")
    user.click("Absences in rats")
    assert (user.audit.parameters.method, user.notice) == ("rhythm", "")
    user.window.close()
    user = launch().open(tmp_path / "rat.edf")
    assert (user.audit.parameters.method, user.audit.settings.sought) == ("rhythm", "rat-absences")
    assert user.notice == ""
    user.press("A", "A", "A")
    assert user.notice.startswith("Done")
    for figure in ("AUC", "DFI"):
        assert not any(letter.isalpha() for letter in user.cell(figure, "reviewed"))
