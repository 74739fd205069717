"""Two scorers in the window."""

from ctreview.project.project import open_project
from ctreview.project.scoring_methods import agreement_sentences
from ctreview.review.storage.stored import read_review
from tests.gui.test_project import confirm, open_folder
from tests.lab import write_recording
from tests.project.studies import write_crossover
from tests.scorers import AB, CD, score
from tests.spans import intervals


def give_name(user, name):
    user.menu("reviewer")
    user.answer(name)


def test_a_second_name_is_asked_and_gets_a_review_of_its_own(launch, tmp_path):
    rat = write_recording(tmp_path)
    score(rat, "AB", AB)
    user = launch().open(rat)
    give_name(user, "CD")
    assert "reviewed by AB" in user.message()
    user.click("Begin my own", user.dialog())
    assert "CD's own review" in user.window.windowTitle()
    assert user.window.tables.history.model().rowCount() == 0
    assert not user.window.menus.actions["agreement"].isEnabled()
    user.press("R")
    assert read_review(f"{rat}.ctreview").certain == intervals(*AB)
    assert launch().open(rat).audit.review.path.name == "rat.edf.reviewer-CD.ctreview"


def test_an_unfinished_scorer_is_kept_from_the_others_answers_or_is_not_independent(launch, tmp_path):
    rat = write_recording(tmp_path)
    score(rat, "AB", AB)
    user = launch().open(rat)
    give_name(user, "CD")
    user.click("Begin my own", user.dialog())
    user.press("R")
    user.menu("own_review")
    assert "Finish your own review first" in user.message()
    user.click("Close", user.dialog())
    assert user.audit.review.settings.owner == "CD"
    assert user.window.menus.actions["own_review"].isChecked()
    user.open(rat.with_name("rat.edf.ctreview"))
    user.press("R")
    user.open(rat)
    user.press("R")
    user.press("R")
    sentences = " ".join(agreement_sentences(open_project(tmp_path)))
    assert "AB and CD both scored" in sentences and "leaves out 3 edits" in sentences


def test_the_name_is_asked_once(launch, tmp_path):
    rat = write_recording(tmp_path)
    for is_first in (True, False):
        user = launch()
        user.window.scorers.ask_name_once()
        user.open(rat)
        assert ("What is your name?" in user.notice) == is_first
        user.window.close()


def test_agreement_and_adjudication_with_both_answers_on_show(launch, tmp_path):
    rat = write_recording(tmp_path)
    score(rat, "AB", AB)
    score(rat, "CD", CD, independent=True)
    user = launch().open(rat)
    user.menu("agreement")
    table = user.dialog().findChild(type(user.window.tables.raters.table))
    assert [user.column(table, title) for title in ("Scorer", "Against", "Event F1")] == [
        ["AB"],
        ["CD"],
        ["0.857"],
    ]
    user.click("Close", user.dialog())
    user.menu("adjudicate")
    user.click("Adjudicate", user.dialog())
    assert user.window.feed.view.row_count == 3
    keys = {
        "AB: no seizure; CD: 6.0 s": "F8",
        "AB: 4.0 s; CD: no seizure": "R",
        "AB: 8.0 s; CD: 6.4 s": "F7",
    }
    while keys:
        user.press("D")
        user.press(keys.pop(user.window.case_bar.headline.text().partition(". ")[2]))
    assert user.notice.startswith("Done")
    assert user.audit.review.intervals.total_s == 56


def test_a_second_scorer_gets_a_random_share_of_each_group(launch, tmp_path):
    page = open_folder(user := launch(), write_crossover(tmp_path))
    confirm(user)
    user.click("Second scorer")
    user.answer("CD")
    share = open_project(tmp_path).as_seen_by("CD").sessions
    assert sorted(each.design.group for each in share) == ["ETX", "Vehicle"]
    give_name(user, "CD")
    assert user.column(page.sessions, "Session") == [each.name for each in share]
    assert not user.window.menus.actions["results"].isEnabled()
    user.press("Return")
    assert user.audit.review.settings.owner == "CD"
