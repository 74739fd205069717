"""Two scorers: their own reviews, their agreement, their consensus, and the table that comes of it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.errors import InputError, SaveError, collect_warnings
from ctreview.project.agreement_words import agreement_figure
from ctreview.project.project import open_project
from ctreview.project.scoring_methods import agreement_sentences
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.opinions import ScorerOpinion, opinions_in
from ctreview.review.cases.findings import find
from ctreview.review.methods.accounts import SessionAccount
from ctreview.review.methods.blinding import blinding
from ctreview.review.opening import steps
from ctreview.review.opening.request import PersonQuestion, Request
from ctreview.review.opening.resolver import resolve, resolve_unasked
from ctreview.review.outcome import outcomes_by_type
from ctreview.review.scorers.consensus import adjudicate, take_answer
from ctreview.review.scorers.sessions import adjudicate_session
from ctreview.review.storage.places import all_reviews_of
from ctreview.review.storage.stored import read_review
from tests.lab import MARKED, bursts, write_edf, write_list, write_recording
from tests.scorers import AB, CD, TRUE, opened_by, score
from tests.spans import intervals
from tests.study.results.experiments import analysis_in, rows_of
from tests.trains import RATE_HZ as TRAINS_RATE_HZ
from tests.trains import with_trains


@pytest.fixture
def rat(tmp_path):
    (tmp_path / "study").mkdir()
    return write_recording(tmp_path / "study")


def pairs_of(command, path):
    return json.loads(command(f"agreement {path.as_posix()} --json").out)["pairs"]


def counted(rat):
    with collect_warnings() as warnings:
        review = resolve_unasked(Request(rat)).review
    return review and review.path.name, " ".join(warnings)


def test_a_second_name_is_asked_and_sees_nothing_of_the_first(rat):
    score(rat, "AB", AB)
    first = opened_by("AB", Request(rat, reviewer="AB"))
    with first.audit.review:
        first.audit.change_settings(raters={"EF": intervals(*CD)})
        first.audit.remember()
    question = resolve(Request(rat, reviewer="CD"))
    assert isinstance(question, PersonQuestion) and question.scorers == "AB"
    audit = opened_by("CD", question.own).audit
    with audit.review as own:
        assert own.path.name == "rat.edf.reviewer-CD.ctreview"
        assert (own.intervals, own.history.entries, audit.settings.raters) == (intervals(*MARKED), [], {})
        assert audit.progress[0] == 0
    assert resolve(Request(rat, reviewer="CD")).review.path == own.path
    assert resolve(Request(rat, reviewer="AB")).review.path.name == "rat.edf.ctreview"


def test_own_reviews_follow_a_rename_a_move_and_growth(rat):
    score(rat, "AB", AB)
    score(rat, "CD", CD, independent=True)
    folder = rat.parent.rename(rat.parent.with_name("moved"))
    (folder / "rat.edf").unlink()
    write_list((folder / "rat.csv").rename(folder / "G17.csv"), MARKED)
    renamed = write_edf(folder / "G17.edf", bursts())
    with opened_by("CD", Request(renamed, reviewer="CD")).audit.review as own:
        assert own.intervals == intervals(*CD)
    names = [path.name for path in all_reviews_of(renamed).values()]
    assert names == ["G17.edf.ctreview", "G17.edf.reviewer-CD.ctreview"]
    write_edf(renamed, np.concatenate([bursts(), bursts()]))
    audit = opened_by("CD", Request(renamed, reviewer="CD")).audit
    with audit.review as own:
        assert own.intervals == intervals(*CD)
        assert own.stored.duration_s == 360 and audit.verdicts.to_do.any()


def test_an_own_review_of_a_read_only_folder_is_found_again(rat, monkeypatch):
    score(rat, "AB", AB)
    create = steps.create_review_file

    def refusing(path, *contents, **options):
        if path.parent == rat.parent:
            raise SaveError("read-only")
        create(path, *contents, **options)

    monkeypatch.setattr(steps, "create_review_file", refusing)
    path = score(rat, "CD", CD, independent=True)
    assert path.parent != rat.parent
    assert resolve(Request(rat, reviewer="CD")).review.path == path


def test_agreement_by_hand_and_a_review_with_no_decisions_is_no_opinion(rat, command):
    score(rat, "AB", AB, independent=True)
    opened_by("EF", Request(rat)).audit.review.close()
    assert pairs_of(command, rat) == []
    score(rat, "CD", CD, independent=True)
    (pair,) = pairs_of(command, rat.parent)
    time_s = np.arange(0.005, 180, 0.01)
    a, b = (np.any([(time_s > on) & (time_s < off) for on, off in each], axis=0) for each in (AB, CD))
    by_chance = a.mean() * b.mean() + (1 - a.mean()) * (1 - b.mean())
    assert (pair["first"], pair["second"]) == ("AB", "CD")
    assert pair["kappa"] == pytest.approx(((a == b).mean() - by_chance) / (1 - by_chance))
    assert pair["f1"] == pytest.approx(6 / 7)
    assert pair["median_onset_distance_s"] == pytest.approx(0.2)
    assert pair["mean_offset_difference_s"] == pytest.approx((5 * 0.2 - 1.4) / 6)
    assert "AB      CD" in command("agreement study/rat.edf").out


def test_only_the_time_that_both_have_scored_is_compared(rat, command):
    signal = ct.read_signal(rat)
    path = rat.with_name("rat.edf.ctreview")
    for name in ("AB", "CD"):
        with ct.open_review(path, signal, intervals((10, 16), (50, 54), (90, 95)), name, True) as review:
            review.accept(10, 16)
            if name == "AB":
                review.reject(50, 54)
                review.reject(90, 95)
                review.add(120, 140)
            else:
                review.unsure(50, 54)
                review.exclude(110, 150)
    (pair,) = pairs_of(command, rat)
    assert (pair["kappa"], pair["f1"], pair["scored_s"]) == (1, 1, 180 - 4 - 5 - 40)


def test_the_command_gives_the_published_kappas_of_three_experts(real_data, tmp_path, command):
    for infant in json.loads((real_data / "raters" / "expected.json").read_text()):
        samples = np.random.default_rng(0).normal(0, 0.05, 50 * infant["duration_s"])
        recording = write_edf(tmp_path / f"{infant['infant']}.edf", samples, rate_hz=50)
        signal = ct.read_signal(recording)
        for name in "ABC":
            marked = ct.read_intervals(real_data / "raters" / f"infant{infant['infant']}-{name}.csv")
            with ct.open_review(f"{recording}.ctreview", signal, marked, name, independent=True) as review:
                review.accept(0, signal.duration_s)
        kappas = {pair["first"] + pair["second"]: pair["kappa"] for pair in pairs_of(command, recording)}
        assert kappas == pytest.approx(infant["cohen_kappa"], abs=1e-4)


def test_nobodys_answers_count_in_silence(rat):
    score(rat, "CD", CD, independent=True)
    name, warning = counted(rat)
    assert name == "rat.edf.reviewer-CD.ctreview" and "only CD" in warning
    score(rat, "EF", AB, independent=True)
    name, warning = counted(rat)
    assert name is None and "none counts" in warning
    score(rat, "AB", AB)
    name, warning = counted(rat)
    assert name == "rat.edf.ctreview" and "AB count, and not those of CD and EF" in warning
    assert "no whole consensus" in " ".join(analysis_in(rat.parent).cautions)


@pytest.mark.parametrize("first_is_independent", [False, True])
def test_the_consensus_of_two_who_err_gives_the_true_table(rat, command, first_is_independent):
    first = read_review(score(rat, "AB", AB, first_is_independent))
    second = score(rat, "CD", CD, independent=True)
    second_bytes = second.read_bytes()
    before = pairs_of(command, rat)
    assert adjudicate_session(Request(rat), "PI") == (4, 3)

    editor = opened_by("PI", Request(rat, reviewer="PI"))
    audit = editor.audit
    with audit.review as consensus:
        assert [round(audit.cases.spans[case][0]) for case in np.flatnonzero(audit.verdicts.to_do)] == [
            30,
            50,
            70,
        ]
        assert audit.outcome.basis == "unfinished review"
        for at_s, scorer in ((33, 1), (52, 1), (74, 0)):
            editor.go_to(audit.cases.at(at_s))
            take_answer(editor, scorer)
        with pytest.raises(InputError, match="Every disagreement is decided"):
            editor.next_disagreement()
        assert "what AB and CD agree on" in consensus.history.undoable[-4].action_text
        audit.remember()

    analysis = analysis_in(rat.parent)
    rows = rows_of(analysis, "seizures")
    found = [(float(row["onset_s"]), float(row["offset_s"])) for row in rows]
    expected = [(30.1, 36.1) if on == 30 else (69.9, 77.9) if on == 70 else (on, off) for on, off in TRUE]
    assert np.allclose(found, expected)
    assert [row["decided_how"] for row in rows] == ["agreed", "singly", "singly", *["agreed"] * 4]
    assert {row["basis"] for row in rows} == {"reviewed"}
    assert "consensus" not in " ".join(analysis.cautions)

    kept = read_review(rat.with_name("rat.edf.reviewer-AB.ctreview"))
    assert kept.history.entries == first.history.entries and kept.certain == intervals(*AB)
    assert second.read_bytes() == second_bytes
    assert pairs_of(command, rat) == before
    assert "In 1 session, a consensus counts" in " ".join(agreement_sentences(open_project(rat.parent)))


def test_adjudicating_again_keeps_the_verdicts_and_takes_in_later_edits(rat):
    score(rat, "AB", AB)
    score(rat, "CD", CD, independent=True)
    adjudicate_session(Request(rat), "PI")
    with ct.open_review(f"{rat}.ctreview", reviewer="PI") as consensus:
        consensus.accept(30, 36)
    with ct.open_review(f"{rat}.ctreview", reviewer="CD", independent=True) as own:
        own.reject(160, 166)
    assert "lacks some answers of CD" in counted(rat)[1]
    assert adjudicate_session(Request(rat), "PI") == (3, 3)
    assert counted(rat) == ("rat.edf.ctreview", "")
    statuses = {round(mark.onset_s): mark.status for mark in read_review(f"{rat}.ctreview").layers.seizures}
    assert (statuses[30], statuses[160]) == ("added", "unreviewed")


def test_adjudication_waits_until_both_have_finished(rat):
    score(rat, "AB", AB)
    with pytest.raises(InputError, match="two people"):
        adjudicate_session(Request(rat), "PI")
    editor = opened_by("CD", Request(rat, reviewer="CD", independent=True))
    with editor.audit.review:
        editor.decide("reject")
    with pytest.raises(InputError, match="CD has 6 cases left"):
        adjudicate_session(Request(rat), "PI")
    assert read_review(f"{rat}.ctreview").certain == intervals(*AB)


def test_a_type_that_one_scorer_gave_a_case_is_adjudicated_too(rat):
    score(rat, "AB", TRUE)
    score(rat, "CD", TRUE, independent=True)
    with ct.open_review(f"{rat}.ctreview", reviewer="CD", independent=True) as own:
        own.add(170, 178, event_type="convulsive", racine=4)
    assert adjudicate_session(Request(rat), "PI").disputed == 1
    (mark,) = read_review(f"{rat}.ctreview").of_type("convulsive").layers.seizures
    assert (mark.status, mark.racine) == ("unreviewed", 4)
    assert counted(rat) == ("rat.edf.ctreview", "")


def test_the_overlooked_cases_of_a_reopened_blind_review_are_shuffled_among_the_rest(tmp_path):
    trains = [(10 + 15 * number, 15 + 15 * number) for number in range(16)]
    samples = with_trains(trains[::2], 260) + with_trains(trains[1::2], 260, 0.4, noise_mv=0)
    signal = ct.Signal(samples, TRAINS_RATE_HZ)
    parameters = ct.Parameters(alpha=0.15, beta=0.13, xi=None)
    with ct.open_review(tmp_path / "r.ctreview", signal, intervals(), "AB") as review:
        first = find(signal, parameters, intervals(), with_opinion=False)
        audit = Audit(review, signal, first, replace(review.settings, blind_seed=1))
        audit.take_findings(find(signal, parameters, intervals(), first))
        rows = np.flatnonzero(audit.cases.of_kind("overlooked")[audit.selection.queue.rows])
    assert len(rows) == 8 and rows.max() > 10


def test_edits_after_adjudication_do_not_raise_the_agreement(rat, command):
    score(rat, "AB", AB)
    score(rat, "CD", CD, independent=True)
    before = pairs_of(command, rat)
    adjudicate_session(Request(rat), "AB")
    with ct.open_review(f"{rat}.ctreview", reviewer="CD", independent=True) as own:
        own.accept(50, 54)
        own.reject(30, 37)
    assert pairs_of(command, rat) == before
    adjudicate_session(Request(rat), "AB")
    assert pairs_of(command, rat) == before
    assert "leaves out 2 edits" in command("agreement study").out
    assert "leaves out 2 edits" in " ".join(agreement_sentences(open_project(rat.parent)))
    audit = opened_by("AB", Request(rat, reviewer="AB")).audit
    with audit.review:
        assert opinions_in(audit.review.stored, audit.outcome, audit.signal) == []


def test_an_adjudicated_case_is_not_called_blind_to_who_proposed_it(rat):
    opinions = []
    for name, spans in (("AB", AB), ("CD", CD)):
        own = read_review(score(rat, name, spans, independent=True))
        opinions.append(ScorerOpinion.of_outcome(name, outcomes_by_type(own)["seizure"], own))
    editor = opened_by("PI", Request(rat, reviewer="PI", independent=False))
    with editor.audit.review as review:
        editor.audit.set_blind(True)
        adjudicate(editor, opinions)
        review.accept(30, 36)
        account = SessionAccount.of(review.stored, outcomes_by_type(review.stored)["seizure"])
    assert list(blinding([account])) == [
        "5 of these decisions were made blind to who had proposed the interval.",
        "For 1, the adjudicator was shown each scorer's name and answer.",
    ]


def test_the_methods_give_the_share_the_disputes_the_adjudicator_and_the_identical_edges(rat, command):
    score(rat, "AB", TRUE)
    score(rat, "CD", [(onset, 76.5 if onset == 70 else offset) for onset, offset in TRUE], independent=True)
    adjudicate_session(Request(rat), "AB")
    project = open_project(rat.parent)
    project = replace(project, settings=project.with_second_scorer("CD", 25))
    text = " ".join(agreement_sentences(project))
    assert "CD was given 1 of 1 session to score" in text and "25%" not in text
    assert "differed on 1 of 7 cases. AB (one of the scorers) adjudicated." in text
    assert "Of the 14 edges compared, 13 were identical" in text
    assert f"kappa over time was {pairs_of(command, rat)[0]['kappa']:.3f}," in text
    assert [agreement_figure(value) for value in (0.997, 0.9997, 1)] == ["0.997", ">0.999", "1.000"]
