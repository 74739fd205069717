import json
import shutil
from dataclasses import replace

import pytest

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.view import AuditView
from ctreview.review.cases.findings import find
from ctreview.review.storage.settings import Arrangement
from ctreview.scoring.agreement import agreement, majority_vote
from ctreview.scoring.events import overlaps_any
from tests.lab import (
    GAERS_UNLABELLED_S,
    MARKED,
    RATE_HZ,
    bursts,
    editor_of,
    open_simple,
    read_rows,
)
from tests.spans import intervals


@pytest.fixture
def editor(tmp_path):
    with open_simple(tmp_path / "r.ctreview") as review:
        editor = editor_of(review, ct.Signal(bursts(), RATE_HZ))
        arrange(editor)
        yield editor


def arrange(editor, **changes):
    editor.audit.change_settings(arrangement=replace(Arrangement("time", descending=False), **changes))


def statuses(editor):
    return [editor.audit.verdicts.status(case) for case in range(len(editor.audit.cases))]


def rounded(editor):
    return [(round(onset), round(offset)) for onset, offset in editor.audit.review.intervals]


def redetect(editor, **changes):
    audit = editor.audit
    audit.take_findings(
        find(audit.signal, replace(audit.parameters, **changes), audit.expert, audit.findings)
    )


def test_every_kind_of_case(editor):
    cases = editor.audit.cases
    assert [cases.kind(case) for case in range(len(cases))] == [
        "match", "extra", "missed", "boundary", "split", "merge", "match"
    ]  # fmt: skip


def test_the_tolerance_decides_what_is_a_match(editor):
    editor.audit.change_settings(tolerance_s=2.5)
    assert editor.audit.cases.kind(3) == "match"


def test_each_decision_advances_to_the_next_case_to_do(editor):
    editor.go_to(5)
    for verdict, following in (("accept", 6), ("reject", 0), ("unsure", 1), ("accept", 2)):
        editor.decide(verdict)
        assert editor.audit.selection.current == following
    assert statuses(editor) == ["unsure", "added", "to do", "to do", "to do", "accepted", "rejected"]
    assert editor.audit.progress == (4, 7)


def test_decisions_outlast_new_parameters(editor):
    editor.go_to(1)
    editor.decide("reject")
    editor.decide("accept")
    redetect(editor, alpha=5, beta=4)
    redetect(editor, alpha=0.17, beta=0.15)
    assert statuses(editor)[:3] == ["to do", "rejected", "accepted"]


def test_a_refusal_does_not_cover_a_much_longer_detection(tmp_path):
    with open_simple(tmp_path / "r.ctreview", []) as review:
        review.reject(120, 122)
        editor = editor_of(review, ct.Signal(bursts(), RATE_HZ))
    assert set(statuses(editor)) == {"to do"}


def test_a_decision_keeps_the_order_the_filter_and_the_row(editor):
    arrange(editor, order="status", status="to do", kind="disagreements")
    rows = editor.audit.selection.queue.rows.tolist()
    editor.decide("reject")
    editor.decide("accept")
    assert editor.audit.selection.queue.rows.tolist() == rows == [1, 2, 3, 4, 5]
    assert editor.audit.selection.current == 3


def test_accepting_matches_is_one_step_and_spares_hidden_rows(editor):
    arrange(editor, kind="extra")
    assert editor.accept_matches() == 0
    arrange(editor)
    assert editor.accept_matches() == 2
    assert statuses(editor) == ["accepted", *["to do"] * 5, "accepted"]
    editor.undo_or_redo("undo")
    assert set(statuses(editor)) == {"to do"}


def test_merging_never_takes_in_a_hidden_case(editor):
    arrange(editor, kind="missed")
    with pytest.raises(ct.InputError, match="hidden by the filter"):
        editor.merge()
    arrange(editor)
    editor.go_to(2)
    editor.merge()
    assert (50, 78) in rounded(editor)


def test_merge_joins_the_intervals_of_a_case_and_split_parts_them(editor):
    editor.go_to(5)
    editor.merge()
    editor.split(125)
    assert rounded(editor)[4:6] == [(120, 125), (125, 140)]
    assert editor.target.onset_s == 125


def test_editing_a_detection_accepts_it_in_the_same_step(editor):
    editor.go_to(1)
    editor.move_edge("onset", 31)
    editor.nudge(0.5)
    mark = editor.target.mark
    assert (mark.onset_s, mark.status, mark.source, mark.original_onset_us) == (
        31.5,
        "added",
        "algorithm",
        30_000_000,
    )
    editor.undo_or_redo("undo")
    editor.undo_or_redo("undo")
    assert editor.audit.review.intervals == intervals(*MARKED)


def test_a_note_or_label_decides_nothing_and_follows_the_decision(editor):
    editor.go_to(1)
    editor.set_text(editor.text_field("note"), "chewing?")
    editor.set_text(editor.text_field("label"), "artefact")
    assert (statuses(editor)[1], editor.text_field("note").shown) == ("to do", "chewing?")
    editor.decide("reject")
    assert [(mark.label, mark.note) for mark in editor.audit.layers.rejected] == [("artefact", "chewing?")]


def test_taking_the_algorithms_edges(editor):
    editor.go_to(3)
    editor.take_algorithm_edge("onset")
    editor.take_algorithm_edge("offset")
    assert editor.target[:2] == editor.audit.findings.detection.seizures[2]
    editor.go_to(2)
    with pytest.raises(ct.InputError, match="found nothing here"):
        editor.take_algorithm_edge("onset")


def test_undo_returns_to_the_edit(editor):
    editor.go_to(2)
    editor.decide("reject")
    editor.go_to(6)
    editor.undo_or_redo("undo")
    assert editor.audit.selection.current == 2


def test_snapping_finds_the_spike(tmp_path):
    samples = bursts()
    samples[4000] = -1
    with open_simple(tmp_path / "r.ctreview") as review:
        editor = editor_of(review, ct.Signal(samples, RATE_HZ))
    assert AuditView(editor, Gallery(editor)).nearest_spike_s(20.05) == 20


def test_edits_move_only_the_reviewed_scores(editor):
    audit = editor.audit
    before = repr(audit.scores.original.score)
    editor.go_to(1)
    editor.decide("accept")
    editor.decide("unsure")
    assert repr(audit.scores.original.score) == before
    assert (audit.scores.original.score.fp, audit.scores.original.score.fn) == (1, 2)
    assert (
        audit.scores.reviewed.score.fp,
        audit.scores.reviewed.score.fn,
        audit.scores.reviewed.score.events.expert_seizures,
    ) == (0, 1, 7)


def test_excluded_spans_are_honoured_by_both_scores_and_need_no_decision(editor):
    audit = editor.audit
    editor.exclude(intervals((25, 60)))
    for standing in (audit.scores.original, audit.scores.reviewed):
        assert (standing.score.fp, standing.score.fn) == (0, 1)  # the split seizure's gap
    assert statuses(editor)[1:3] == ["excluded", "excluded"]


def test_a_moved_alpha_reuses_the_sweep_and_a_moved_beta_does_not(editor):
    audit = editor.audit
    first = audit.findings
    assert find(audit.signal, first.parameters.with_level(0.1234), audit.expert, first).swept is first.swept
    assert (
        find(audit.signal, replace(first.parameters, beta=0.05), audit.expert, first).swept is not first.swept
    )


def test_blind_review_shuffles_and_is_logged(editor):
    audit, orders = editor.audit, set()
    for _ in range(6):
        audit.set_blind(True)
        orders.add(tuple(audit.selection.queue.rows))
    assert len(orders) > 1
    assert {tuple(sorted(order)) for order in orders} == {tuple(range(7))}
    editor.decide("accept")
    assert audit.review.history.entries[-1].conditions.blind


def test_raters_disagreements_and_the_majority(editor):
    audit = editor.audit
    raters = {
        "B": intervals(*MARKED[:1], (30, 36), *MARKED[2:]),
        "C": intervals(*MARKED[:1], (31, 37), *MARKED[2:]),
    }
    audit.change_settings(raters=raters)
    visited = []
    for _ in range(3):
        editor.next_disagreement()
        visited.append(audit.selection.current)
    assert visited == [1, 2, 1]
    editor.start_from_majority()
    assert audit.review.intervals == intervals(*MARKED[:1], (31, 36), *MARKED[2:])
    editor.undo_or_redo("undo")
    assert audit.review.intervals == intervals(*MARKED)


def test_kappa_by_hand():
    (pair,) = agreement({"A": intervals((0, 40)), "B": intervals((20, 50), (90, 100))}, 100)
    assert pair.kappa == pytest.approx((0.6 - 0.52) / (1 - 0.52))
    assert pair.event_f1 == pytest.approx(2 / 3)


def test_agreement_of_three_experts(real_data):
    for infant in json.loads((real_data / "raters" / "expected.json").read_text()):
        raters = {
            name: ct.read_intervals(real_data / "raters" / f"infant{infant['infant']}-{name}.csv")
            for name in "ABC"
        }
        kappas = {pair.first + pair.second: pair.kappa for pair in agreement(raters, infant["duration_s"])}
        assert kappas == pytest.approx(infant["cohen_kappa"], abs=1e-4)
        assert majority_vote(list(raters.values())).total_s == infant["majority_seizure_s"]


def test_planted_errors_come_first(tmp_path):
    early = planted = 0
    for seed in range(20, 26):
        simulation = simulate(seed, 3600, rate_hz=200)
        with ct.open_review(
            tmp_path / f"{seed}.ctreview", simulation.signal, simulation.annotations
        ) as review:
            audit = editor_of(review, simulation.signal).audit
        wrong = overlaps_any(audit.cases.spans, simulation.errors)[audit.selection.queue.rows]
        assert wrong[: wrong.sum()].mean() >= 0.7 and wrong.mean() < 0.3
        early, planted = early + wrong[: wrong.sum()].sum(), planted + len(simulation.errors)
    assert early >= 0.85 * planted


def test_the_queue_of_the_real_recording(real_data, tmp_path, command):
    for name in ("gaers-s1.edf", "gaers-s1.csv"):
        shutil.copyfile(real_data / "gaers" / name, tmp_path / name)
    command("cases gaers-s1.edf -o queue.csv")
    rows = read_rows(tmp_path / "queue.csv")

    def row_at(time_s):
        return next(
            n for n, row in enumerate(rows) if float(row["onset_s"]) - 3 < time_s < float(row["offset_s"])
        )

    assert list(rows[0])[:5] == ["onset_s", "offset_s", "kind", "likeness", "doubt"]
    assert max(map(row_at, GAERS_UNLABELLED_S)) < 7 and row_at(200.5) >= 10 and len(rows) <= 45
    assert rows[row_at(2330.5)]["kind"] == "overlooked"
    assert not list(tmp_path.glob("*.ctreview"))
