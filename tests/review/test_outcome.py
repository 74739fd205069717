"""Seizures are divided only by the time in which they were looked for. Every file has 120 an hour."""

import json
import sqlite3

import pytest

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded, collect_warnings
from ctreview.project.project import open_project
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve
from ctreview.review.opening.steps import open_audit
from ctreview.review.storage import store
from ctreview.review.storage.stored import read_review
from ctreview.study.cohort.statuses import work_out_statuses
from tests.arrivals import IN_FILE, accept_all, agreed_outcome, arrive, by_cohort, by_results, list_arrives
from tests.lab import MARKED, accept_first, bursts, open_and_close, write_edf, write_list, write_recording
from tests.spans import intervals
from tests.study.cohorts import IN_A_THREAD
from tests.timelines import write_series, write_timeline


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "lab").mkdir()
    return tmp_path / "lab"


@pytest.fixture
def counted(lab, tmp_path):
    def count():
        seizures, _, scored_s = agreed_outcome(lab / "rat.timeline", tmp_path)
        return len(seizures), scored_s

    return count


def test_files_that_arrive_after_the_review_are_unscored_until_it_has_them(lab, counted, command):
    arrive(lab, 0, 3)
    open_and_close(timeline := write_timeline(lab), accept_all)
    arrive(lab, 1, 2)
    assert counted() == (4, 120)
    assert "2 min of the recording is not scored" in command("export lab/rat.timeline -o out.csv").err
    assert not work_out_statuses(open_project(lab), IN_A_THREAD).popitem()[1].is_finished
    open_and_close(timeline)
    assert counted() == (8, 240)


@pytest.mark.parametrize("edits", [(), (accept_first,)])
def test_lists_that_arrive_after_a_first_look_leave_their_files_unscored(lab, counted, edits):
    arrive(lab, 0)
    arrive(lab, 1, 2, 3, with_list=False)
    open_and_close(timeline := write_timeline(lab), *edits)
    for number in (1, 2, 3):
        list_arrives(lab, number)
    assert counted() == (2, 60)
    open_and_close(timeline)
    assert counted() == (8, 240)


def test_a_first_look_with_no_list_at_all_does_not_hide_the_lists_that_come(lab, counted):
    arrive(lab, 0, 1, with_list=False)
    open_and_close(write_timeline(lab))
    for number in (0, 1):
        list_arrives(lab, number)
    assert counted() == (4, 120)


def test_a_damaged_list_is_no_time_free_of_seizures(lab, counted, command):
    arrive(lab, 0, 1)
    (lab / "rat_1.csv").write_bytes(b"\0\1\2" * 20)
    timeline = write_timeline(lab)
    assert by_results(lab)[2] == 60
    open_and_close(timeline, accept_first)
    assert counted() == (2, 60)
    assert 'the list of "rat_1.edf" cannot be read' in command("methods lab/rat.timeline").err
    open_and_close(timeline, accept_all)
    assert counted() == (4, 120)


@pytest.mark.parametrize(("is_free", "scored_s"), [(None, 120), (True, 120), (False, 60)])
def test_a_file_with_no_list_is_what_the_reviewer_says(lab, counted, command, is_free, scored_s):
    arrive(lab, 0)
    arrive(lab, 1, with_list=False)
    answers = (
        []
        if is_free is None
        else [lambda editor: editor.audit.take_unlisted_as(intervals((60, 120)), free_of_seizures=is_free)]
    )
    open_and_close(write_timeline(lab), *answers)
    assert counted() == (2, scored_s)
    assert ("counts as free of seizures" in command("score lab/rat.timeline").err) == (is_free is None)
    open_and_close(lab / "rat.timeline", accept_first)
    arrive(lab, 2, with_list=False)
    open_and_close(lab / "rat.timeline")
    assert counted() == (2, scored_s), "no answer makes a later file free of seizures"


@pytest.mark.parametrize("with_list", [True, False])
def test_growth_adds_no_false_positives_in_the_commands_or_the_window(lab, with_list):
    arrive(lab, 0, 1, with_list=with_list)
    open_and_close(timeline := write_timeline(lab), accept_all)
    before = by_cohort(lab).curves[0].auc
    arrive(lab, 2, 3, with_list=False)
    assert by_cohort(lab).curves[0].auc == before == 1
    assert open_and_close(timeline)[0].audit.scores.reviewed.score.fp == 0
    assert by_cohort(lab).curves[0].auc == 1


def test_a_script_that_only_opens_a_grown_recording_scores_none_of_the_new_part(lab, counted):
    arrive(lab, 0, with_list=False)
    timeline = write_timeline(lab)
    with ct.open_review(f"{timeline}.ctreview", ct.read_signal(timeline), IN_FILE) as review:
        review.accept(0, 60)
    arrive(lab, 1, with_list=False)
    ct.open_review(review.path, ct.read_signal(timeline), IN_FILE).close()
    assert counted() == (2, 60)


def test_another_channel_never_counts_the_first_ones_seizures(tmp_path, command):
    write_list(tmp_path / "cage.csv", MARKED)
    cage = write_edf(tmp_path / "cage.edf", bursts(), bursts([]))
    open_and_close(cage, accept_first, signal={"channel": "EEG 1"})
    assert "no review" in command("results . -o out --workers 1 --channel 'EEG 2'", status=2).err


def test_a_timelines_first_animal_opens_once_a_second_has_a_review(tmp_path):
    write_series(tmp_path, animals=2)
    timeline = write_timeline(tmp_path, 'pattern = "*.edf"\nchannel = "EEG"')
    open_and_close(timeline, accept_first)
    open_and_close(timeline, signal={"channel": "Other"}, same_animal=False)
    opened = [open_audit(answer).audit for answer in resolve(Request(timeline)).answers.values()]
    assert [(audit.signal.channel, audit.progress[0]) for audit in opened] == [("EEG", 1), ("Other", 0)]
    for audit in opened:
        audit.review.close()


def test_a_pair_with_a_reviewed_channel_is_taken_for_the_same_animals(tmp_path):
    cage = write_edf(tmp_path / "cage.edf", bursts(), bursts([(60, 70)]) / 2, bursts([(80, 90)]) / 3)
    open_and_close(cage, accept_first, signal={"channel": "EEG 1"})
    question = resolve(Request(cage, {"channel": "EEG 2", "reference": "EEG 1"}))
    assert list(question.answers) == ["The same animal", "Another animal"]
    open_audit(question.answers["The same animal"]).audit.review.close()
    assert open_and_close(cage)[0].audit.signal.channel == "EEG 2 minus EEG 1"
    audit = open_and_close(cage, signal={"channel": "EEG 1"})[0].audit
    assert (audit.signal.channel, audit.progress[0]) == ("EEG 1", 1)
    with pytest.raises(ChoiceNeeded):
        open_and_close(cage, signal={"channel": "EEG 3"})


def test_two_windows_keep_each_others_settings(tmp_path):
    recording = write_recording(tmp_path)
    first, second = (open_audit(Request(recording)).audit for _ in range(2))
    first.set_blind(True)
    first.change_settings(raters={"AB": intervals((1, 2))})
    second.change_settings(raters={"CD": intervals((3, 4))})
    for audit in (first, second) * 3:
        audit.remember()
        audit.review.catch_up()
        audit.follow_log()
    written = first.review.path.read_bytes()
    for audit in (first, second):
        audit.remember()
        audit.review.close()
    settings = read_review(first.review.path).settings
    assert (list(settings.raters), settings.blind_seed) == (["AB", "CD"], first.settings.blind_seed)
    assert (list(first.settings.raters), first.review.path.read_bytes()) == (["AB", "CD"], written)


def test_each_decision_keeps_what_it_was_made_under(tmp_path):
    def decide_twice(editor):
        accept_first(editor)
        editor.audit.set_blind(True)
        editor.go_to(2)
        editor.decide("accept")

    audit = open_and_close(write_recording(tmp_path), decide_twice)[0].audit
    first, second = (
        mark.conditions for mark in read_review(audit.review.path).history.layers.seizures.marks[:2]
    )
    assert (first.method, first.blind, second.blind) == (audit.parameters.method, False, True)
    assert json.loads(first.parameters_json)["alpha"] == audit.parameters.alpha


def test_a_review_whose_detector_is_absent_opens_with_its_decisions(tmp_path, command):
    recording = write_recording(tmp_path)
    path = open_and_close(recording, accept_first)[0].audit.review.path
    with ct.open_review(path) as review:
        review.remember(parameters=review.settings.parameters | {"method": "ours"})
    for line in ("cases rat.edf", "methods rat.edf", "results . -o out --workers 1"):
        assert "its detector cannot be used" in command(line).err
    opened, (warning,) = open_and_close(recording)
    assert (opened.audit.progress[0], "ours" in warning) == (1, True)


def test_each_person_has_a_review_of_their_own(tmp_path):
    path = open_and_close(write_recording(tmp_path), accept_first)[0].audit.review.path
    for name in ("AB", "ab"):
        with ct.open_review(path, reviewer=name, independent=True) as own:
            assert (own.intervals, {mark.status for mark in own.marks}) == (
                intervals(*MARKED),
                {"unreviewed"},
            )
            own.reject(*MARKED[0])
    with ct.open_review(path, reviewer="AB", independent=True) as own, ct.open_review(path) as shared:
        assert (len(own.marks), shared.marks[0].status) == (len(MARKED) - 1, "accepted")
    assert open_and_close(tmp_path / "rat.edf")[0].audit.review.path == path


def test_growth_that_cannot_be_saved_is_on_show_and_is_saved_afterwards(lab, counted, monkeypatch):
    def refuse(*_):
        raise sqlite3.OperationalError("database or disk is full")

    arrive(lab, 0)
    open_and_close(timeline := write_timeline(lab), accept_first)
    arrive(lab, 1)
    with monkeypatch.context() as patch, collect_warnings() as warnings:
        patch.setattr(store, "add_to", refuse)
        audit = open_audit(Request(timeline)).audit
    assert (len(audit.expert), audit.review.is_saved) == (4, False)
    assert any("could not be saved" in warning for warning in warnings)
    with audit.review:
        editor = Editor(audit)
        editor.go_to(3)
        editor.decide("reject")
    assert counted() == (3, 120)
