"""Types of event in the window, on a simulated mouse."""

import pytest

from ctreview.formats.demo import write_recording
from ctreview.review.outcome import outcomes_by_type
from ctreview.review.storage.stored import read_review
from ctreview.scoring.events import overlaps_any
from tests.detection.mice import simulated_mouse


@pytest.fixture
def mouse():
    return simulated_mouse(duration_s=900)


@pytest.fixture
def recording(tmp_path, mouse):
    write_recording(tmp_path / "mouse.edf", mouse.signal)
    return tmp_path / "mouse.edf"


def lane_names(user):
    return [lane.name for lane in user.window.state.lanes]


def test_with_one_type_nothing_shows_of_the_others(user):
    assert user.window.tables.filters.event_type.isHidden()
    assert lane_names(user) == ["Expert", "Algorithm", "Reviewed", "Excluded"]


def test_a_case_or_a_page_is_accepted_as_another_type_in_one_step(user):
    review = user.audit.review
    user.press("Alt+2")
    assert [(mark.onset_s, mark.event_type) for mark in review.marks[:2]] == [
        (10.1, "convulsive"),
        (50, "seizure"),
    ]
    assert "convulsive" in lane_names(user) and user.window.feed.view.row(0).words == "convulsive"
    user.press("4")
    assert (review.marks[1].event_type, review.marks[1].racine) == ("convulsive", 4)
    user.press("G", "Alt+3")
    assert user.audit.progress[0] == 7 and not user.audit.layers.seizures
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert {(mark.event_type, mark.status) for mark in review.marks} == {("seizure", "unreviewed")}


def test_a_lab_adds_a_type_which_gets_a_key(user):
    user.menu("accept_as_own")
    dialog = user.dialog()
    user.type_into(dialog.focusWidget().lineEdit(), "HPD")
    user.press("Alt+4", "Ctrl+4")
    assert (user.audit.event_type, len(user.audit.layers.seizures)) == ("hpd", 2)


def test_what_is_sought_goes_to_its_track_with_its_own_detector_and_evidence(launch, recording, mouse):
    user = launch().open(recording)
    user.click("Convulsive")
    assert (user.audit.event_type, user.audit.parameters.method) == ("convulsive", "long")
    assert user.window.viewport.span_s >= 80
    assert (user.audit.cases.evidence["flattening"] > 0).any()
    user.press("3", "5")
    assert "simulated" not in user.window.scores.remarks.text()
    user.press("Ctrl+3")
    assert user.audit.parameters.method == "spikes" and user.window.viewport.span_s == 5
    assert "simulated spikes only" in user.window.scores.remarks.text()
    user.window.feed.set_parameters(user.audit.parameters.with_level(9))
    user.settle()
    user.press("A", "PgDown", "I", "Ctrl+2")
    assert user.audit.progress == (2, 2)
    user.choose(user.window.tables.filters.event_type, "spikes")
    assert user.audit.parameters.level == 9
    user.window.session.save()
    outcomes = outcomes_by_type(read_review(f"{recording}.ctreview"))
    assert {name: (len(each.events), each.basis) for name, each in outcomes.items()} == {
        "convulsive": (2, "reviewed"),
        "spike": (2, "unfinished review"),
    }
    assert overlaps_any(mouse.convulsions, outcomes["convulsive"].events).all()
    assert sorted(mark.racine for mark in outcomes["convulsive"].marks) == [3, 5]
