"""Learning from the reviewer, settling by a sample, and the record of it."""

import numpy as np
import pytest

import ctreview as ct
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.view import AuditView
from ctreview.review.cases.learning import learn
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.review.model.actions import LogAction
from ctreview.review.outcome import outcomes_by_type
from ctreview.review.storage.settings import Arrangement
from ctreview.review.storage.stored import read_review
from ctreview.scoring.events import overlaps_any
from tests.lab import editor_of, read_rows, simulated_hours
from tests.reviewer import Reviewer


@pytest.fixture
def editor(tmp_path):
    simulation = simulated_hours()
    with ct.open_review(tmp_path / "r.ctreview", simulation.signal, simulation.annotations, "AB") as review:
        editor = editor_of(review, simulation.signal)
        editor.audit.remember()
        yield editor


@pytest.fixture
def gallery(editor):
    gallery = Gallery(editor)
    gallery.open()
    return gallery


def learned(audit, reviewer="AB"):
    return learn(audit.cases, audit.verdicts, audit.review.history.entries, reviewer, None)


def decide_truly(editor, cases):
    is_seizure = overlaps_any(editor.audit.cases.spans, simulated_hours().seizures)
    for verdict, chosen in (("accept", is_seizure), ("reject", ~is_seizure)):
        editor.decide_together(
            verdict, [case for case in cases if chosen[case]], "page", LogAction.DECIDE_PAGE
        )


def accept_the_sample(gallery):
    while gallery.page.slots:
        gallery.decide_rest("accept")


def test_a_simulated_reviewer_ends_with_the_true_list(editor):
    outcome = Reviewer(editor, simulated_hours().seizures).review_all()
    assert editor.audit.progress == (outcome.cases, outcome.cases)
    assert outcome.precision >= 0.99 and outcome.recall >= 0.97


def test_the_model_is_checked_only_on_decisions_that_came_after_its_fit(editor):
    cases = np.random.default_rng(0).permutation(len(editor.audit.cases))[:200].tolist()
    for first in range(0, 200, 20):
        decide_truly(editor, cases[first : first + 20])
    result = learned(editor.audit)
    assert result.examples == 200
    assert 100 < result.checked < 200 - 12
    assert result.foretold >= 0.9 * result.checked


def test_the_model_follows_this_reviewer_and_not_the_truth(editor):
    audit = editor.audit
    is_long = audit.cases.spans.durations_s > 6
    for verdict, chosen in (("accept", is_long), ("reject", ~is_long)):
        editor.decide_together(verdict, np.flatnonzero(chosen)[:100].tolist(), "page", LogAction.DECIDE_PAGE)
    foretold = learned(audit).model.log_odds(audit.cases.model_inputs) > 0
    assert (foretold == is_long)[audit.verdicts.to_do].mean() > 0.85
    assert learned(audit, "CD").examples == 0


def test_nothing_is_learned_from_cases_that_nobody_saw(editor, gallery):
    assert editor.accept_matches() > 50
    gallery.settling.draw("accept", 0.1)
    seen = len(gallery.settling.progress.unseen)
    accept_the_sample(gallery)
    assert gallery.settling.settle() > 0
    editor.decide_together(
        "reject", np.flatnonzero(editor.audit.verdicts.to_do)[:5].tolist(), "page", LogAction.DECIDE_PAGE
    )
    assert learned(editor.audit).examples == seen + 5


def test_learning_moves_no_row(editor):
    decide_truly(editor, range(100))
    audit = editor.audit
    audit.change_settings(arrangement=Arrangement("learned"))
    rows = audit.selection.queue.rows.tolist()
    audit.take_learned(learned(audit))
    assert audit.learned.examples and audit.selection.queue.rows.tolist() == rows


def test_settling_is_one_step_and_the_record_tells_seen_from_unseen(editor, gallery, tmp_path):
    review, settling = editor.audit.review, gallery.settling
    settling.draw("accept", 0.05)
    drawn = len(settling.progress.unseen)
    with pytest.raises(ct.InputError, match="look at all of it"):
        settling.settle()
    accept_the_sample(gallery)
    settled = settling.settle()
    to_check = editor.audit.cases.spans.where(editor.audit.verdicts.needs_look)
    assert overlaps_any(to_check, simulated_hours().errors).all()  # the onsets that were planted late
    assert editor.audit.progress[0] == drawn + settled - len(to_check)

    review.export_csv(tmp_path / "out.csv")
    rows = read_rows(tmp_path / "out.csv")
    assert list(rows[0])[14] == "decided_how"  # where release 0.2.0 put it
    ways = [row["decided_how"] for row in rows]
    assert ways.count("page") >= drawn and ways.count("sample") >= settled
    assert {row["decided_how"] for row in rows if row["status"] == "unreviewed"} == {""}

    (sample,) = read_review(review.path).settings.samples.values()
    again = np.random.default_rng(sample.seed).choice(len(sample.onsets_us), drawn, replace=False)
    assert (sample.drawn, sample.wrong, sample.settled) == (again.tolist(), 0, settled)
    paragraph = methods_paragraph(review.stored, outcomes_by_type(review.stored))
    assert f"seed {sample.seed}" in paragraph and f"at most {sample.bound:.2%}" in paragraph

    editor.undo_or_redo("undo")
    assert editor.audit.progress[0] + editor.audit.verdicts.needs_look.sum() == drawn
    assert "1 other sample settled nothing" in methods_paragraph(
        review.stored, outcomes_by_type(review.stored)
    )


def test_a_failed_sample_offers_a_narrower_group_at_a_higher_price(editor, gallery):
    settling = gallery.settling
    first = settling.offer("accept", 0.05)
    settling.draw("accept", 0.05)
    editor.decide_together("reject", settling.progress.unseen[:4].tolist(), "page", LogAction.DECIDE_PAGE)
    editor.decide_together("accept", settling.progress.unseen.tolist(), "page", LogAction.DECIDE_PAGE)
    assert not settling.progress.holds
    narrower = settling.narrower_offer()
    assert len(narrower.group) < len(first.group) - first.size
    assert narrower.attempt == 2


def test_a_failed_sample_cannot_be_judged_again_until_it_passes(editor, gallery):
    settling = gallery.settling
    settling.draw("accept", 0.05)
    drawn = settling.progress.unseen.tolist()
    editor.decide_together("reject", drawn[:2], "page", LogAction.DECIDE_PAGE)
    editor.decide_together("reject", drawn[2:4], "page", LogAction.DECIDE_PAGE)
    editor.undo_or_redo("undo")
    editor.decide_together("accept", drawn, "page", LogAction.DECIDE_PAGE)
    assert len(Gallery(editor).settling.progress.wrong) == 4
    with pytest.raises(ct.InputError, match="No sample has shown"):
        settling.settle()


@pytest.mark.parametrize("how", ["sample", "page"])
def test_a_bound_is_withdrawn_while_a_case_of_its_group_has_another_verdict(editor, gallery, how):
    audit = editor.audit
    decide_truly(editor, range(60))
    audit.take_learned(learned(audit))
    gallery.settling.draw("accept", 0.1)
    case = int(gallery.settling.progress.unseen[0] if how == "page" else gallery.settling.progress.rest[0])
    accept_the_sample(gallery)
    gallery.settling.settle()
    paragraph = methods_paragraph(audit.review.stored, audit.outcomes)
    assert "a logistic regression" in paragraph and "at most" in paragraph and "never errs" in paragraph
    editor.go_to(case)
    editor.decide("reject")
    paragraph = methods_paragraph(audit.review.stored, audit.outcomes)
    assert "no bound is claimed" in paragraph and "at most" not in paragraph


def test_giving_up_or_reopening_does_not_cheapen_the_next_try(editor, gallery):
    first = gallery.settling.offer("accept", 0.05)
    gallery.settling.draw("accept", 0.05)
    unseen = gallery.settling.progress.unseen.tolist()
    reopened = Gallery(editor).settling
    assert reopened.progress.unseen.tolist() == unseen
    reopened.give_up()
    assert Gallery(editor).settling.offer("accept", 0.05).size > first.size


def test_a_sample_settles_its_group_in_blind_review_too(editor, gallery):
    editor.audit.set_blind(True)
    gallery.settling.draw("accept", 0.1)
    gallery.open()
    while gallery.settling.progress.bound is None:
        assert not any(tile.kind or tile.detected for tile in AuditView(editor, gallery).page.tiles)
        gallery.decide_rest("accept")
    assert gallery.settling.settle() > 0


def test_the_methods_command_says_who_decided_how_many_in_which_way(editor, gallery, command):
    editor.decide("accept")
    editor.audit.set_blind(True)
    on_a_page = gallery.decide_rest("reject")
    editor.audit.remember()
    text = command("methods r.ctreview").out
    assert f"ctreview {ct.__version__}" in text and editor.audit.parameters.describe() in text
    assert f"1 one at a time; {on_a_page} on pages" in text and "AB decided" in text
    assert f"{on_a_page} of these decisions were made blind" in text and "unfinished" in text


def test_the_odd_ones_say_so_when_they_return_and_undo_brings_back_their_marks(editor, gallery):
    first_page = [slot.span_s for slot in gallery.page.slots]
    for position in (0, 5):
        gallery.switch_mark(position)
    gallery.decide_rest("accept")
    assert gallery.page.returned == set()
    gallery.turn(-1)
    assert [gallery.page.slots[at].span_s for at in sorted(gallery.page.returned)] == first_page[0:6:5]
    editor.undo_or_redo("undo")
    gallery.show_change(first_page[1:5] + first_page[6:])
    page = gallery.page
    assert ([slot.span_s for slot in page.slots], page.marked, page.returned) == (first_page, {0, 5}, set())
