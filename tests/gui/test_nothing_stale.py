"""What is on show, or saved, follows the review: after an edit, in a second window, and after quitting."""

import ctreview as ct
from tests.gui.driver import WAIT_MS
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
    user.click("Update", results)
    settle(qtbot, results)
    assert "has changed since" not in results.cautions.text()

    user.window.session._looking.stop()  # so that the window knows nothing of the next edit
    with ct.open_review(user.audit.review.path) as review:
        review.reject(*review.intervals[0])
    folder = tmp_path_factory.mktemp("report")
    results.save_report(folder)
    qtbot.waitUntil(lambda: results.report is not None, timeout=WAIT_MS)
    assert len(read_rows(folder / "seizures.csv")) == listed - 2
