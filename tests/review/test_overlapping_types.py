"""What is detected within an event of another type."""

import json

import pytest

import ctreview as ct
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.request import Request
from tests.lab import DETECTED, bursts, read_rows, write_edf
from tests.study.results.experiments import analysis_in, cells_of


@pytest.fixture
def recording(tmp_path):
    return write_edf(tmp_path / "mouse.edf", bursts())


@pytest.fixture
def editor(recording):
    """A list whose convulsions hold most of the second detection, and all of the third, which is listed."""
    first, second, third = DETECTED[:3]
    recording.with_suffix(".csv").write_text(
        "onset_s,offset_s,label,Racine\n"
        f"{first[0]},{first[1]},SWD,\n"
        f"{second[0] - 5},{second[1] - 0.2},convulsion,4\n"
        f"{third[0] - 3},{third[1] + 3},convulsion,\n"
        f"{third[0]},{third[1]},SWD,\n"
        f"{DETECTED[3][0] + 1},,spike,\n"
    )
    audit = open_without_samples(Request(recording), "AB")
    yield Editor(audit)
    audit.review.close()


def case_of(editor, position):
    return editor.audit.cases.at(DETECTED[position][0] + 0.5)


def statuses(editor):
    return [editor.audit.verdicts.status(case_of(editor, position)) for position in range(4)]


def test_only_a_mere_detection_in_another_types_event_needs_no_decision(editor, command, tmp_path):
    audit = editor.audit
    assert statuses(editor) == ["to do", "other type", "to do", "to do"]
    editor.go_to(case_of(editor, 0))
    editor.decide("accept")
    audit.remember()
    left = len(audit.cases) - 2
    assert audit.outcome.undecided == left
    assert f"{left} cases had not been decided" in command("methods mouse.edf").out
    command("cases mouse.edf -o cases.csv")
    assert [row["status"] for row in read_rows(tmp_path / "cases.csv")].count("to do") == left


def test_it_is_no_false_detection_until_that_event_is_rejected(editor, command):
    audit = editor.audit
    false = len(audit.findings.detection.seizures) - 3
    assert [each.score.events.false_detections for each in audit.scores] == [false, false]
    assert json.loads(command("score mouse.edf --json").out)["events"]["false_detections"] == false
    classes = audit.scores.original.score.detail
    assert (len(classes.seizures), len(classes.gaps)) == (len(classes.is_tp), len(classes.is_tn))
    audit.review.reject(*DETECTED[1], event_type="convulsive")
    audit.follow_log()
    assert statuses(editor)[1] == "to do"
    assert [each.score.events.false_detections for each in audit.scores] == [false, false + 1]


def test_the_results_caution_while_counted_events_of_two_types_overlap(editor, tmp_path):
    (caution,) = [text for text in analysis_in(tmp_path).cautions if "overlap" in text]
    assert caution.startswith("Some seizures overlap convulsive seizures")
    assert f"1 in “mouse”, the first at {DETECTED[2][0]:.1f} s" in caution
    editor.audit.review.reject(*DETECTED[2])
    editor.audit.review.add(*DETECTED[3])  # it holds a spike
    analysis = analysis_in(tmp_path)
    assert not [text for text in analysis.cautions if "overlap" in text]
    assert cells_of(analysis, "totals", "count") == [(2,), (2,), (1,)]


def test_a_stage_key_on_a_seizure_case_spares_a_convulsions_stage(editor):
    review = editor.audit.review
    editor.go_to(case_of(editor, 1))
    with pytest.raises(ct.InputError, match="convulsive seizure that has Racine stage 4"):
        editor.stage(2)
    assert not review.history.has_edits
    review.accept(*DETECTED[2], event_type="convulsive")
    editor.audit.follow_log()
    editor.go_to(case_of(editor, 2))
    assert editor.stage(2).onset_s == DETECTED[2][0] - 3
    assert [mark.racine for mark in review.marks if mark.event_type == "convulsive"] == [4, 2]


def test_the_methods_tell_a_retyped_event_from_one_accepted_as_annotated(editor, command):
    editor.go_to(case_of(editor, 0))
    editor.accept_as("convulsive")
    editor.audit.review.accept(0, 180, event_type="convulsive")
    text = command("methods mouse.edf").out
    assert "began from 2 convulsive seizures" in text
    assert "The outcome: 2 accepted as annotated, 1 that had been annotated as another type." in text


def test_the_methods_speak_of_no_edges_for_spikes(editor, command):
    for position, event_type in ((4, "spike"), (5, "convulsive")):
        editor.go_to(case_of(editor, position))
        editor.accept_as(event_type)
    convulsions, spikes = command("methods mouse.edf").out.split("Spikes in ")
    assert "Of the 6 onsets and offsets, ctreview placed 2." in convulsions
    assert "onsets and offsets" not in spikes


def test_a_short_list_grades_no_detector_once_it_is_mostly_accepted_detections(editor):
    are_ungraded = []
    for position in (3, 4, 5):
        editor.go_to(case_of(editor, position))
        editor.decide("accept")
        are_ungraded.append(editor.audit.outcome.is_detectors_own)
    assert are_ungraded == [False, False, True]
