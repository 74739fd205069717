"""From a lab's folder, with no lists, to the workbook for Prism, with keys and the mouse alone."""

import openpyxl
import pytest
from PyQt6.QtTest import QTest

from ctreview.study.figures.rendering import to_picture
from tests.gui.driver import LEFT, WAIT_MS
from tests.gui.test_project import confirm, open_folder
from tests.lab import read_rows
from tests.project.simulated_trial import (
    DOSE_S,
    SESSION_S,
    group_of,
    is_seizure,
    simulations,
    true_seizures,
    write_trial,
)


@pytest.fixture
def reviewer(launch, tmp_path):
    open_folder(user := launch(), write_trial(tmp_path / "trial"))
    confirm(user)
    user.press("G")
    return user


def decide_page(user):
    """Mark the fewer kind, and decide the rest."""
    tiles = user.window.gallery.tiles
    truth = [is_seizure(tile.source.name, tile.span_s) for tile in user.window.feed.page.tiles]
    accepts = 2 * sum(truth) >= len(truth)
    for position in (position for position, each in enumerate(truth) if each != accepts):
        QTest.mouseClick(tiles, LEFT, pos=tiles.grid.rect(position).center())
    user.press("A" if accepts else "R")


def test_from_the_folder_to_the_workbook_and_back_to_a_seizure(reviewer, qtbot, tmp_path):
    user = reviewer
    while user.window.feed.page.tiles:
        decide_page(user)
    assert user.notice.startswith("Done.")
    user.press("Ctrl+R")
    results = user.window.analyses.results
    qtbot.waitUntil(lambda: results.analysis is not None, timeout=WAIT_MS)
    (documents := tmp_path / "documents").mkdir()
    (documents / "thesis.txt").touch()
    results.pages.titles.setCurrentRow([page.key for page in results.analysis.pages].index("seizures"))
    user.click("Save report", results)
    user.choose_file(documents)
    qtbot.waitUntil(lambda: results.report is not None and not results.worker.busy, timeout=WAIT_MS)
    report = results.report.parent
    assert {each.name for each in documents.iterdir()} == {"thesis.txt", report.name}
    assert "results.xlsx for Prism" in results.status.text()

    recordings = read_rows(report / "recordings.csv")
    assert {(row["basis"], float(row["unscored_s"])) for row in recordings} == {("reviewed", 0)}
    groups, animals, *rows = openpyxl.load_workbook(report / "results.xlsx")["window"].values
    counts = next(row for row in rows if row[0] == "count")
    found = {(animals[n], groups[1 if n <= 4 else 5]): counts[n] for n in range(1, 9)}
    true = {
        (rat, group_of(day, channel)): sum(DOSE_S <= onset_s < SESSION_S for onset_s, _ in each.seizures)
        for (rat, day, channel), each in simulations().items()
    }
    assert found == true

    for key in ("time-course", "differences", "raster"):
        page = next(page for page in results.analysis.pages if page.key == key)
        picture = to_picture(page.build(), "", 800, 400)
        spots = {picture.choice_at(x, y) for x in range(0, 400, 8) for y in range(0, 400, 8)} - {None}
        assert len({spot.session for spot in spots if is_seizure(spot.session, spot.span_s)}) > 3

    row = {name.lstrip("\ufeff"): cell for name, cell in read_rows(report / "seizures.csv")[5].items()}
    user.click_row(results.pages.table, 5)
    assert user.window.windowTitle().startswith(row["session"])
    assert user.target.onset_s == pytest.approx(float(row["onset_s"]))
    analysis = results.analysis
    user.press("Ctrl+R")
    assert user.window.analyses.results is results and results.analysis is analysis
    results.close()
    user.press("Ctrl+P")
    assert set(user.column(user.window.project.page.sessions, "Progress")) == {"finished"}


def test_a_tile_opens_its_session_and_the_gallery_reopens_where_it_was(reviewer, launch):
    user = reviewer
    total = user.window.feed.page.total
    assert total >= sum(map(len, true_seizures().values()))
    user.press("A", "Right")
    tile = user.window.feed.page.tiles[1]
    user.press("Return")
    assert user.window.windowTitle().startswith(tile.source.name)
    assert user.target[:2] == tile.edges[0]
    user.press("R", "Return")
    page = user.window.feed.page
    assert (page.tiles[1].status, page.rest) == ("rejected", 23)
    user.press("Ctrl+Z")
    assert user.window.feed.page.progress[0] == 24
    user.window.close()

    again = launch()
    again.click_item(again.window.welcome.recent, "trial")
    assert again.window.feed.page.progress == (24, total)
    again.press("Ctrl+Z")
    assert again.window.feed.page.progress == (0, total)


def test_a_page_from_before_all_sessions_joined_stays_until_the_reviewer_asks(reviewer):
    user = reviewer
    page = user.window.feed.page
    early = {tile.source.name for tile in page.tiles}
    assert {tile.source.name for tile in page.following()} - early
    assert "before all sessions had joined" in user.notice
    user.click("Lay it out again")
    assert len({tile.source.name for tile in user.window.feed.page.tiles}) > len(early)
    assert "joined" not in user.notice
