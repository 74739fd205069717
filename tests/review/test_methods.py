"""The methods paragraph says only what happened."""

import random
import re
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pytest

from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.findings import find
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.review.opening.file_reviews import find_earlier_reviews, take_in
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.review.outcome import outcomes_by_type
from ctreview.review.scorers.sessions import adjudicate_session
from ctreview.review.storage.stored import read_review
from tests.lab import DETECTED, accept_first, open_and_close, write_recording
from tests.scorers import TRUE, score
from tests.timelines import write_part

RELEASED = Path(__file__).parents[1] / "released"


class Decided(NamedTuple):
    verdict: str
    reviewer: str
    parameters: str
    is_hidden: bool
    was_never_lifted: bool


def play_random_history(recording, seed):
    """Work on a recording at random. Return each case's standing decision, kept apart from the log."""
    chance = random.Random(seed)
    audit = open_audit(Request(recording), "AB").audit
    editor = Editor(audit)
    first = audit.parameters
    states, undone = [{}], []
    was_lifted = False
    decided_in_sight = set()
    with audit.review:
        if seed % 2:
            audit.set_blind(True)
        for _ in range(chance.randint(3, 25)):
            step = chance.choices(["decide", "level", "blind", "name", "undo", "redo"], [9, 2, 1, 1, 2, 1])[0]
            if step == "decide":
                case = chance.randrange(len(DETECTED))
                earlier = states[-1].get(case)
                verdict = chance.choice(
                    [
                        each
                        for each in ("accept", "reject", "unsure")
                        if not earlier or each != earlier.verdict
                    ]
                )
                editor.go_to(case)
                editor.decide(verdict)
                decided = Decided(
                    verdict, audit.review.reviewer, audit.parameters.describe(), audit.blind, not was_lifted
                )
                states.append({**states[-1], case: decided})
                undone.clear()
                decided_in_sight |= set() if audit.blind else {case}
            elif step == "level":
                parameters = first.with_level(first.level * chance.choice([1.02, 1.05]))
                audit.take_findings(find(audit.signal, parameters, audit.expert))
            elif step == "blind":
                was_lifted |= audit.blind
                audit.set_blind(not audit.blind)
            elif step == "name":
                audit.review.reviewer = chance.choice(["AB", "CD"])
            else:
                source, target = (states, undone) if step == "undo" else (undone, states)
                if len(source) > (step == "undo"):
                    target.append(source.pop())
                editor.undo_or_redo(step)
        audit.remember()
    in_use = audit.parameters.describe()
    return [
        each._replace(was_never_lifted=each.was_never_lifted and case not in decided_in_sight)
        for case, each in states[-1].items()
    ], in_use


def assert_true_of(text, decisions, case_count, in_use):
    stated = {name: int(count) for name, count in re.findall(r"(\w+) decided (\d+) interval", text)}
    assert stated == Counter(each.reviewer for each in decisions)
    verdicts = Counter(each.verdict for each in decisions)
    assert f"list holds {case_count - verdicts['reject'] - verdicts['unsure']} seizure" in text
    assert ("unfinished" in text) == (len(decisions) < case_count)
    used = Counter(each.parameters for each in decisions)
    for words in {*used, *in_use}:
        assert (f"({words})" in text) == (words in used)
        assert len(used) < 2 or words not in used or f"{used[words]} were made under ({words})" in text
    blind = sum(each.is_hidden and each.was_never_lifted for each in decisions)
    claimed = re.search(r"(\w+) of these decisions were made blind", text)
    assert (claimed[1] if claimed else "0") == ("All" if blind and blind == len(decisions) else str(blind))
    after_sight = re.search(r"For (\d+), that was hidden at the time", text)
    assert int(after_sight[1] if after_sight else 0) == sum(each.is_hidden for each in decisions) - blind


@pytest.mark.parametrize("seed", range(5))
def test_the_paragraphs_of_reviews_and_of_their_project_hold_for_random_histories(seed, tmp_path, command):
    everything = []
    all_in_use = set()
    for number in range(2):
        recording = write_recording(tmp_path, f"rat{number}", DETECTED)
        decisions, in_use = play_random_history(recording, 2 * seed + number)
        assert_true_of(command(f"methods {recording.name}").out, decisions, len(DETECTED), {in_use})
        everything += decisions
        all_in_use.add(in_use)
    assert_true_of(command("methods . --workers 1").out, everything, 2 * len(DETECTED), all_in_use)


def test_decisions_taken_in_from_a_sighted_review_are_not_called_blind(tmp_path, command):
    for number in range(2):
        write_part(tmp_path, number)
    open_and_close(sorted(tmp_path.glob("*.edf"))[0], accept_first)
    command("join . -o rat.timeline")

    def take_in_while_blind(editor):
        editor.audit.set_blind(True)
        take_in(editor.audit.review, find_earlier_reviews(editor.audit.signal))
        editor.audit.follow_log()
        editor.go_to(len(editor.audit.cases) - 1)
        editor.decide("accept")

    open_and_close(tmp_path / "rat.timeline", take_in_while_blind)
    text = command("methods rat.timeline").out
    assert "decided 2 intervals" in text and "1 of these decisions were made blind" in text


def test_accepted_detections_are_told_from_events_added_by_hand(tmp_path, command):
    recording = write_recording(tmp_path)
    audit = open_audit(Request(recording), "AB").audit
    with audit.review:
        editor = Editor(audit)
        editor.go_to(audit.cases.at(33))  # a detection that the list lacks
        editor.decide("accept")
        audit.review.add(1, 2)
    assert "The outcome: 1 accepted from the detections, 1 added by hand." in command("methods rat.edf").out


def test_a_detector_is_named_once(tmp_path, command):
    recording = write_recording(tmp_path, "rat", DETECTED)
    audit = open_audit(Request(recording), "AB").audit
    with audit.review:
        audit.take_findings(find(audit.signal, RhythmParameters(), audit.expert))
        editor = Editor(audit)
        editor.go_to(0)
        editor.decide("accept")
    assert "came from ctreview's rhythm detector (level 0.4, " in command("methods rat.edf").out


def test_a_search_of_an_earlier_release_is_reported_with_its_own_time_and_only_if_finished(tmp_path):
    stored = read_review(shutil.copy(RELEASED / "review-2.ctreview", tmp_path))
    (search,) = stored.settings.searches.values()
    count = len(search.spans_s)

    def paragraph_with(**changes):
        recording = replace(stored.settings.recording, duration_s=5 * 3600)
        searches = {1: replace(search, scored_s=2 * 3600, **changes)}
        review = replace(stored, settings=replace(stored.settings, recording=recording, searches=searches))
        return methods_paragraph(review, outcomes_by_type(review))

    assert re.search(r"now lasts 5.0 h, had 2.0 h to search.*missed an hour", paragraph_with(seen=count))
    only_drawn = paragraph_with(seen=0, found=[])
    assert "1 search for missed seizures remained unfinished" in only_drawn and "an hour" not in only_drawn
    assert "the record does not say which" in only_drawn  # of its sample's classifier


def test_the_decisions_behind_a_consensus_are_explained(tmp_path, command):
    recording = write_recording(tmp_path)
    own = [read_review(score(recording, name, TRUE, independent=True)) for name in ("AB", "CD")]
    assert adjudicate_session(Request(recording), "PI").disputed == 0
    count = sum(bool(mark.decided_how) for review in own for mark in review.history.tracks)
    assert (
        f"what they agreed on, the result rests on {count} decisions." in command("methods . --workers 1").out
    )
