"""One gallery across a project's sessions: what is saved where, Undo, and settling by a sample."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from ctreview.core.errors import SaveError
from ctreview.project.project import open_project, save_project
from ctreview.project.reviewing.gallery import ProjectGallery
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.project.view import ProjectView
from ctreview.review.audit.case_keys import by_session
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.page_view import view_of_page
from ctreview.review.methods.accounts import SessionAccount
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.review.methods.sampling import samples
from ctreview.review.model.actions import LogAction
from ctreview.review.storage.stored import read_review
from ctreview.scoring.bounds import most_wrong_in_strata, stratified_sizes
from tests.project.simulated_trial import DOSE_S, write_trial


@pytest.fixture
def reopen(tmp_path):
    """Opens the gallery anew. Earlier ones are not closed first, as after a kill."""
    project = open_project(write_trial(tmp_path))
    protocol = project.settings.protocol.seeking("rat-absences")
    project = save_project(project, replace(project.settings, protocol=protocol))
    galleries = []

    def reopen(sessions=slice(None)):
        galleries.append(gallery := ProjectGallery(ProjectView(project, True)))
        for session in project.sessions[sessions]:
            gallery.add(session, open_without_samples(project.request(session), "AB"))
        gallery.set_order("likely")
        gallery.open()
        return gallery

    yield reopen
    for gallery in galleries:
        gallery.close_reviews()


def places(slots):
    return {(slot.session, slot.span_s) for slot in slots}


def test_a_page_outlasts_a_kill_and_is_undone_and_redone_as_one(reopen):
    gallery = reopen()
    page = gallery.page
    assert len({slot.session for slot in page.slots}) > 3
    reaches_mv = {tile.source.name[:3]: tile.source.reach_mv for tile in view_of_page(gallery).tiles}
    assert max(reaches_mv.values()) > 2 * min(reaches_mv.values())
    gallery.switch_mark(1)
    gallery.decide_rest("accept")
    gallery.decide_rest("reject")

    again = reopen()
    assert again.progress[0] == 47
    assert again.undo_or_redo("undo") == "reject a page"
    again.undo_or_redo("undo")
    assert again.progress[0] == 0
    to_decide = [slot for position, slot in enumerate(again.page.slots) if again.is_among_the_rest(position)]
    assert places(page.slots[1:2]).isdisjoint(places(to_decide))
    assert places(page.slots[2:]) <= places(to_decide)
    again.undo_or_redo("redo")
    assert again.progress[0] == 23
    again.decide_rest("unsure")
    assert not again.can_step("redo")


ACCEPT_PAGES = """
import sys
from pathlib import Path
from ctreview.project.project import open_project
from ctreview.project.reviewing.gallery import ProjectGallery
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.project.view import ProjectView
project = open_project(Path(sys.argv[1]))
gallery = ProjectGallery(ProjectView(project, True))
for session in project.sessions:
    gallery.add(session, open_without_samples(project.request(session), "AB"))
gallery.set_order("likely")
gallery.resize(12)
while True:
    gallery.decide_rest("accept")
    print(gallery.progress[0], flush=True)
"""


def test_a_kill_in_the_middle_of_a_page_loses_no_decision_that_was_shown(reopen):
    command = [sys.executable, "-c", ACCEPT_PAGES, reopen()._view.project.folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as reviewer:
        lines = [reviewer.stdout.readline() for _ in range(2)]
        reviewer.kill()
        shown = int([*lines, *reviewer.stdout][-1])
    assert 24 <= shown <= reopen().progress[0] <= shown + 12


def test_one_model_learns_from_the_decisions_in_all_sessions(reopen):
    gallery = reopen()
    decided = gallery.decide_rest("accept")
    gallery.set_order("unlikely")
    decided += gallery.decide_rest("reject")
    assert max(audit.progress[0] for audit in gallery.audits) < gallery.learning()().examples == decided


def test_a_page_that_cannot_be_saved_whole_shows_as_decided_just_what_is_on_disk(reopen, monkeypatch):
    def fail(*_, **__):
        raise SaveError("The disk is full.")

    gallery = reopen()
    last = max(slot.session for slot in gallery.page.slots)
    monkeypatch.setattr(gallery.audits[last].review, "editing", fail)
    with pytest.raises(SaveError):
        gallery.decide_rest("accept")
    shown = sum(bool(tile.status) for tile in view_of_page(gallery).tiles)
    saved = sum(len(read_review(audit.review.path).history.layers.seizures) for audit in gallery.audits)
    assert 0 < shown == saved < 24


def test_a_sample_takes_from_every_group_and_period_and_is_on_record_in_every_review(reopen):
    gallery = reopen()
    gallery.settling.draw("accept", 0.2)
    drawn = gallery.settling.progress.drawn
    strata = {
        (gallery.sessions[session].design.group, onset_s > DOSE_S)
        for session, cases in by_session(gallery.settling.progress.unseen).items()
        for onset_s in gallery.audits[session].cases.spans.onsets_s[cases]
    }
    assert len(strata) == 4
    assert Gallery(Editor(gallery.audits[0])).settling.progress is None, "no session settles its part alone"
    while gallery.page.slots:
        gallery.decide_rest("accept")
    assert reopen(slice(2)).settling.progress.bound is None, "nor do some of the sessions"

    settled = gallery.settling.settle()
    assert gallery.progress[0] == drawn + settled > 2 * drawn
    for audit in gallery.audits:
        review = read_review(audit.review.path)
        (end,) = (entry.details for entry in review.history.entries if entry.action is LogAction.END_SAMPLE)
        assert (sum(end["pooled"]["drawn"]), len(end["pooled"]["sizes"]), end["wrong"]) == (drawn, 4, 0)
        assert 0 < end["bound"] <= 0.2
        assert "stratified by group and period" in methods_paragraph(review, audit.outcomes)
    accounts = [SessionAccount.of(audit.review.stored, audit.outcome) for audit in gallery.audits]
    (of_all,) = samples(accounts)
    assert f"{settled} were then accepted" in of_all and f"at most {end['bound']:.2%}" in of_all
    assert "at most" not in next(samples(accounts[1:]))
    gallery.undo_or_redo("undo")
    assert gallery.progress[0] == drawn


@pytest.mark.parametrize("wrong", [(60, 0, 0), (0, 0, 30), (30, 12, 3), (8, 8, 8)])
def test_the_stratified_bound_holds_wherever_the_wrong_cases_lie(wrong):
    sizes = (1500, 600, 31)
    drawn = stratified_sizes(sizes, 0.02, 0.025)
    rng = np.random.default_rng(1)
    found = sum(
        rng.hypergeometric(w, size - w, n, 20_000) for w, size, n in zip(wrong, sizes, drawn, strict=True)
    )
    bounds = np.array([most_wrong_in_strata(sizes, drawn, count, 0.025) for count in range(sum(wrong) + 1)])
    assert np.mean(sum(wrong) - found > bounds[found]) <= 0.025
    assert bounds[1] <= 0.02 * (sum(sizes) - sum(drawn)) < bounds[2]


def test_the_advice_to_teach_the_model_goes_with_the_last_case(reopen):
    gallery = reopen(slice(1))
    assert gallery.learned.startswith("Nothing is learned yet")
    while gallery.page.slots:
        gallery.decide_rest("accept")
    assert gallery.learned == ""
