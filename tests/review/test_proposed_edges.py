"""What Accept keeps, and when a review is finished."""

import numpy as np
import pytest

import ctreview as ct
from ctreview.review.audit.edges import EdgeEditor
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.view import AuditView
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.review.storage.settings import Arrangement
from tests.lab import editor_of, read_rows, write_edf
from tests.released.observe import printed
from tests.spans import intervals
from tests.trains import RATE_HZ, with_trains

WHOLE, BROKEN, SMALL = (20, 31), (50, 65), (90, 96)
TRAINS = [WHOLE, BROKEN, SMALL]


def samples():
    """The paper's detector finds the first train, two fragments of the second, and none of the third."""
    return with_trains([WHOLE, (50, 53), (61, 65)]) + with_trains(
        [(53 + 1 / 7, 61 - 1 / 7), SMALL], size=0.4, noise_mv=0
    )


PARAMETERS = ct.Parameters(alpha=0.15, beta=0.13, xi=None)


@pytest.fixture
def open_editor(tmp_path):
    reviews = []

    def start(*marked, before=lambda review: None, parameters=PARAMETERS):
        signal = ct.Signal(samples(), RATE_HZ)
        reviews.append(ct.open_review(tmp_path / "r.ctreview", signal, intervals(*marked), "AB"))
        before(reviews[-1])
        editor = editor_of(reviews[-1], signal, parameters)
        editor.audit.change_settings(arrangement=Arrangement("time", descending=False))
        return editor

    yield start
    for review in reviews:
        review.close()


def kept(editor):
    return np.array(list(editor.audit.review.intervals))


def about(*spans):
    return pytest.approx(np.array(spans), abs=0.25)


def statuses(editor):
    return [editor.audit.verdicts.shown_status(case) for case in range(len(editor.audit.cases))]


def accept_detections(review):
    for span in ct.detect(ct.Signal(samples(), RATE_HZ), PARAMETERS).seizures:
        review.accept(*span)


@pytest.mark.parametrize("is_draft", [False, True])
@pytest.mark.parametrize("by_page", [False, True])
def test_accept_keeps_whole_discharges_whatever_found_them(open_editor, is_draft, by_page):
    editor = open_editor()
    assert editor.audit.cases.algorithm.counts.tolist() == [1, 2, 0]
    if is_draft:
        editor.start_from_detections()
    if by_page:
        gallery = Gallery(editor)
        gallery.open()
        gallery.decide_rest("accept")
    else:
        for _ in TRAINS:
            editor.decide("accept")
    assert kept(editor) == about(*TRAINS)
    assert [mark.source for mark in editor.audit.review.marks] == ["algorithm", "algorithm", "rhythm"]
    assert editor.audit.progress == (3, 3)


def test_two_discharges_under_one_detection_stay_two(open_editor):
    editor = open_editor(parameters=ct.Parameters(alpha=0.15, beta=0.13, tau_ns=25, xi=None))
    assert editor.audit.cases.trains.counts.tolist() == [2, 1]
    editor.decide("accept")
    assert kept(editor) == about(WHOLE, BROKEN)


def test_a_rejected_case_is_decided_and_can_come_back_whole(open_editor):
    editor = open_editor()
    for verdict, status in (("reject", "rejected"), ("accept", "added")):
        editor.go_to(1)
        editor.decide(verdict)
        assert statuses(editor)[1] == status
    assert kept(editor) == about(BROKEN)
    assert not editor.audit.layers.rejected


def test_the_exports_say_where_each_edge_came_from(open_editor, tmp_path):
    editor = open_editor((20.1, 31))
    editor.move_edge("offset", 30.9)
    editor.go_to(1)
    editor.take_algorithm_edge("onset")
    editor.decide("accept")
    review = editor.audit.review
    assert review.marks[1].onset_s == editor.audit.findings.detection.seizures[1][0]
    review.export_csv(tmp_path / "list.csv")
    review.export_history(tmp_path / "trail.csv")
    for name in ("list.csv", "trail.csv"):
        sources = [(row["onset_source"], row["offset_source"]) for row in read_rows(tmp_path / name)]
        assert sources[:2] == [("expert", "manual"), ("algorithm", "spikes")]
    text = methods_paragraph(review.stored, editor.audit.outcomes)
    assert "Of the 4 onsets and offsets, ctreview placed 1 from" in text
    assert "and 1 was set by hand in the review." in text


@pytest.mark.parametrize(("verdict", "edges"), [("accept", 6), ("unsure", 4)])
def test_the_methods_do_not_call_an_unsure_case_a_seizure(open_editor, verdict, edges):
    editor = open_editor()
    for each in ("accept", "accept", verdict):
        editor.decide(each)
    text = methods_paragraph(editor.audit.review.stored, editor.audit.outcomes)
    assert ("contributed 1 further seizure" in text) == (verdict == "accept")
    assert f"Of the {edges} onsets and offsets" in text


@pytest.mark.parametrize("marked", [(24, 25.2), (10, 40)])
def test_an_experts_edges_stay_but_need_another_look_if_far_off(open_editor, marked):
    editor = open_editor(marked)
    for verdict in ("accept", "reject", "reject"):
        editor.decide(verdict)
    assert (statuses(editor)[0], editor.audit.progress) == ("check edges", (2, 3))
    assert editor.audit.selection.current == 0
    editor.decide("accept")
    assert (kept(editor).tolist(), editor.audit.progress) == ([list(marked)], (3, 3))
    assert statuses(open_editor(marked))[0] == "accepted"
    editor.move_edge("onset", marked[0] + 0.1)
    assert statuses(editor)[0] == "check edges"
    editor.decide("accept")
    assert statuses(editor)[0] == "check edges", "only K confirms an edge that was set by hand"


def test_edges_that_differ_a_little_need_no_other_look(open_editor):
    editor = open_editor((21, 30))
    editor.decide("accept")
    assert statuses(editor)[0] == "accepted"


def test_accepting_matches_confirms_no_edges_unseen(open_editor):
    editor = open_editor((50, 53), (61, 65))
    for _ in range(2):
        editor.accept_matches()
        assert statuses(editor)[1] == "check edges"


def test_one_step_mends_an_earlier_review_and_one_undoes_it(open_editor):
    editor = open_editor(before=accept_detections)
    before = editor.audit.review.marks
    assert statuses(editor) == ["added", "check edges", "to do"]
    assert EdgeEditor(editor).take_proposed_on_show() == 2
    assert kept(editor) == about(WHOLE, BROKEN)
    assert statuses(editor) == ["added", "added", "to do"]
    editor.undo_or_redo("undo")
    assert editor.audit.review.marks == before


def test_that_step_decides_nothing_and_spares_hidden_and_confirmed_cases(open_editor):
    editor = open_editor((24, 25), (52, 54), (91, 92))
    EdgeEditor(editor).keep()
    editor.audit.change_settings(arrangement=Arrangement(kind="boundary"))
    assert EdgeEditor(editor).take_proposed_on_show() == 1
    assert kept(editor) == about((24, 25), BROKEN, (91, 92))
    assert statuses(editor) == ["accepted", "to do", "to do"]


def test_a_detectors_edges_are_mended_by_accept_unless_they_are_kept(open_editor):
    editor = open_editor(before=accept_detections)
    editor.go_to(1)
    EdgeEditor(editor).keep()
    assert (len(kept(editor)), statuses(editor)[1]) == (3, "added")
    editor.undo_or_redo("undo")
    editor.decide("accept")
    assert kept(editor)[1:] == about(BROKEN)


def test_an_overlooked_case_leaves_the_review_unfinished_until_it_is_dismissed(open_editor):
    editor = open_editor()
    for _ in range(2):
        editor.decide("accept")
    editor.audit.remember()
    assert not editor.audit.review.settings.progress.is_done
    editor.dismiss_suggestions()
    editor.audit.remember()
    assert editor.audit.review.settings.progress.is_done


def test_blind_review_does_not_show_that_a_person_placed_the_edges(open_editor):
    editor = open_editor((24, 25.2))
    assert AuditView(editor, Gallery(editor)).misfit
    editor.audit.set_blind(True)
    editor.go_to(0)
    view = AuditView(editor, Gallery(editor))
    assert (view.trains, view.misfit) == ([], None)


@pytest.mark.parametrize(("marked", "is_graded"), [((), False), (TRAINS, True)])
def test_a_list_of_accepted_detections_grades_no_detector(open_editor, marked, is_graded):
    editor = open_editor(*marked)
    for _ in TRAINS:
        editor.decide("accept")
    assert editor.audit.outcome.is_detectors_own != is_graded


def test_confirming_edges_leaves_a_case_unsure_and_walks_through_its_intervals(open_editor):
    editor = open_editor(WHOLE, (50, 53), (61, 65))
    editor.decide("unsure")
    editor.go_to(0)
    onsets_s = [editor.target.onset_s for _ in range(3) if EdgeEditor(editor).confirm_and_go_on()]
    assert onsets_s == pytest.approx([50, 61, 90], abs=0.25)
    assert statuses(editor) == ["unsure", "accepted", "to do"]


def test_the_command_lists_what_accept_would_keep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "rat.edf", samples(), rate_hz=RATE_HZ)
    printed("cases rat.edf --alpha 0.15 --beta 0.13 --xi off -o cases.csv")
    rows = read_rows(tmp_path / "cases.csv")
    proposed = sorted((float(row["proposed_onset_s"]), float(row["proposed_offset_s"])) for row in rows)
    assert np.array(proposed) == about(*TRAINS)
