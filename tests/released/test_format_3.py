"""A review of format 3 and a corrected clock, of a simulated recording; and the way there from format 2."""

import shutil
from datetime import datetime
from pathlib import Path

import ctreview as ct
from ctreview.formats.clock_file import clock_path
from ctreview.review.model.actions import LogAction
from ctreview.review.outcome import outcomes_by_type
from ctreview.review.storage.stored import read_review
from tests.lab import write_recording

HERE = Path(__file__).parent


def test_a_review_opens_with_its_tracks_its_conditions_and_its_coverage(tmp_path):
    path = shutil.copy(HERE / "review-3.ctreview", tmp_path)
    stored = read_review(path)
    outcomes = outcomes_by_type(stored)
    counts = {name: (len(outcome.events), outcome.scored_s) for name, outcome in outcomes.items()}
    assert counts == {"seizure": (6, 175), "convulsive": (1, 175), "spike": (1, 175)}
    assert outcomes["convulsive"].marks[0].attributes == (("racine", 4),)
    assert outcomes["seizure"].marks[1].edge_sources == ("manual", "expert")
    assert [(mark.onset_s, mark.label) for mark in stored.history.tracks.states] == [(20, "NREM")]
    assert [mark.conditions.blind for mark in (*stored.layers.rejected, outcomes["seizure"].marks[0])] == [
        True,
        False,
    ]
    with ct.open_review(path) as review:
        assert review.redo() and review.marks[0].note == "undone"
        assert sum(iter(review.undo, False)) == 8
        assert {mark.status for mark in review.history.tracks} == {"unreviewed"}


def test_a_review_of_format_2_keeps_its_rows_and_its_sample_through_a_change(tmp_path):
    path = shutil.copy(HERE / "review-2.ctreview", tmp_path)
    before = read_review(path)
    with ct.open_review(path) as review:
        review.set_note(review.marks[0].id, "seen again")
    after = read_review(path)
    assert (after.history.entries[:-1], after.history.entries[-1].action) == (
        before.history.entries,
        LogAction.NOTE,
    )
    assert after.settings == before.settings and after.settings.samples


def test_a_corrected_clock_holds(tmp_path):
    recording = write_recording(tmp_path)
    shutil.copy(HERE / "clock-1.clock", clock_path(recording))
    assert ct.read_signal(recording).start == datetime(2024, 3, 5, 22, 58)
