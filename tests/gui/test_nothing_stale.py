"""What is on show, or saved, follows the review: after an edit, in a second window, and after quitting."""

import pytest

import ctreview as ct
from tests.gui.driver import WAIT_MS
from tests.gui.test_gallery import page, statuses
from tests.gui.test_studies import settle
from tests.lab import read_rows


def test_results_are_saved_as_they_stand_after_edits_here_and_elsewhere(user, qtbot, tmp_path_factory):
    user.menu("results")
    user.choose_file(user.audit.review.path.parent)
    results = user.window.analyses.results
    settle(qtbot, results)
    listed = len(user.audit.layers.seizures)
    user.press("R")
    assert "has changed since" in results.cautions.text()
    outdated = results.analysis
    qtbot.waitUntil(lambda: results.analysis not in (None, outdated), timeout=WAIT_MS)
    settle(qtbot, results)
    assert "has changed since" not in results.cautions.text()

    user.window.session._looking.stop()  # so that the window knows nothing of the next edit
    with ct.open_review(user.audit.review.path) as review:
        review.reject(*review.intervals[0])
    folder = tmp_path_factory.mktemp("report")
    results.save_report(folder)
    qtbot.waitUntil(lambda: results.report is not None, timeout=WAIT_MS)
    assert len(read_rows(folder / "seizures.csv")) == listed - 2


@pytest.fixture
def second(user, launch, tmp_path):
    """Another window on the same review. Neither looks at the file until the test lets it."""
    other = launch().open(tmp_path / "rat.edf")
    other.choose(other.window.tables.filters.order, "by time")
    for each in (user, other):
        each.window.session._looking.stop()
    return other


@pytest.mark.parametrize(("view", "key"), [(["G"], "R"), ([], "R"), ([], "Del"), ([], "Ctrl+Z")])
def test_a_key_never_reverses_what_another_window_has_just_decided(user, second, view, key):
    second.press(*["Down"] * 6, "U", *view)
    user.settle()
    user.window.session.save()
    user.press("G", "A")
    decided = statuses(user)
    second.settle()
    second.press(key)
    assert "in another window" in second.window.status.message.text()
    assert statuses(second) == decided


def test_a_window_is_told_when_another_changes_its_decisions(user, second):
    second.press("A")
    user.settle()
    user.window.session.save()
    assert not user.notice
    user.press("R")
    second.window.session.save()
    assert statuses(second)[0] == "rejected"
    assert "changed 1 decision that you made here" in second.window.notices.posted[-1].text


def marked(user):
    return [position for position, tile in enumerate(page(user).tiles) if tile.is_marked]


def test_odd_marks_outlast_leaving_the_page_and_quitting(user, launch, tmp_path):
    user.press("G", "Right", "Space", "Right", "Space", "Right", "Space", "Space", "PgDown", "G", "Up", "Up")
    user.press("G")
    user.window.close()

    user = launch().open(tmp_path / "rat.edf")
    user.press("G", "PgUp")
    assert marked(user) == [1, 2]
    user.press("A")
    user.window.close()

    user = launch().open(tmp_path / "rat.edf")
    user.press("G")
    assert [(tile.was_odd, tile.is_marked) for tile in page(user).tiles] == [(True, False)] * 2
    user.press("Ctrl+Z")
    assert marked(user) == [1, 2]
