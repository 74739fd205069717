import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.review.model.marks import Conditions
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from tests.lab import MARKED, RATE_HZ, START, bursts, open_simple, read_rows, write_recording
from tests.spans import intervals

AWKWARD_TEXTS = [
    "=1+1",
    "+1",
    "-1",
    "@x",
    "<b>bold</b>",
    'a, "b"\nc',
    "'quoted",
    "'=1",
    "µV; 发作",
    "x'); DROP TABLE log;--",
]


@pytest.fixture
def review(tmp_path):
    with open_simple(tmp_path / "rat.ctreview", [(10, 20), (30, 40)]) as review:
        yield review


def listed(review):
    return [(mark.onset_s, mark.offset_s, mark.status) for mark in review.marks]


def test_importing_the_package_loads_no_qt():
    code = (
        "import sys, ctreview; sys.exit(any(name.startswith(('PyQt', 'pyqtgraph')) for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_reviewed_starts_as_a_copy_of_the_expert(review):
    assert listed(review) == [(10, 20, "unreviewed"), (30, 40, "unreviewed")]
    assert not review.undo()
    assert not review.redo()


@pytest.mark.parametrize(
    ("verdict", "with_interval", "without"),
    [
        ("accept", [(10, 20, "accepted")], [(50, 55, "added")]),
        ("reject", [], []),
        ("unsure", [(10, 20, "unsure")], [(50, 55, "unsure")]),
    ],
)
def test_decisions(review, verdict, with_interval, without):
    getattr(review, verdict)(9, 21)
    getattr(review, verdict)(50, 55)
    assert listed(review) == [*with_interval, (30, 40, "unreviewed"), *without]
    assert len(review.history.entries) == 2


def test_accepting_after_rejecting_brings_the_same_interval_back(review):
    first = review.marks[0]
    review.set_note(first.id, "keep")
    review.reject(10, 20)
    review.accept(9, 21)
    assert review.marks[0][:7] == first._replace(status="accepted")[:7]
    assert review.marks[0].note == "keep"
    assert not review.history.layers.rejected


def test_a_moved_interval_is_edited_until_it_is_moved_back(review):
    first = review.marks[0].id
    review.move(first, onset_s=11.5)
    review.accept(12, 13)
    assert listed(review)[0] == (11.5, 20, "edited")
    review.move(first, onset_s=10)
    assert listed(review)[0] == (10, 20, "accepted")


def test_split_and_merge_keep_notes_and_original_edges(review):
    first, second = (mark.id for mark in review.marks)
    review.set_note(first, "one")
    review.set_note(second, "two")
    later = review.split(first, 15)
    assert listed(review)[:2] == [(10, 15, "edited"), (15, 20, "edited")]
    review.merge(second, later)
    whole = review.marks[1]
    assert (whole.onset_s, whole.offset_s, whole.status, whole.note) == (15, 40, "edited", "one\ntwo")
    assert (whole.original_onset_us, whole.original_offset_us) == (10_000_000, 40_000_000)


def test_excluded_spans_that_overlap_become_one(review):
    review.exclude(0, 5)
    review.exclude(8, 9)
    joined = review.exclude(4, 8.5)
    review.move(joined, offset_s=12)
    assert review.excluded == intervals((0, 12))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda r: r.add(15, 25), "overlap the interval from 10.000 to 20.000"),
        (lambda r: r.add(26, 25), "offset after its onset"),
        (lambda r: r.add(-1, 5), "outside the recording"),
        (lambda r: r.add(170, 181), "from 0 to 180.000"),
        (lambda r: r.accept(170, 181), "outside the recording"),
        (lambda r: r.add(float("nan"), 5), "not a time"),
        (lambda r: r.add("1", 5), "not a time"),
        (lambda r: r.move(1, offset_s=31), "overlap"),
        (lambda r: r.move(99, 1), "no interval with the id 99"),
        (lambda r: r.split(1, 10), "not inside"),
        (lambda r: r.merge(1, 1), "two of a kind"),
        (lambda r: r.set_note(1, "x" * 10_001), "at most 10,000"),
    ],
)
def test_an_impossible_edit_is_refused_and_leaves_no_trace(review, edit, message):
    before = review.marks
    with pytest.raises(ct.InputError, match=message):
        edit(review)
    assert review.marks == before
    assert review.history.entries == []
    review.add(1, 2)


def test_an_edit_that_changes_nothing_is_not_logged(review):
    review.accept(10, 20)
    review.accept(10, 20)
    review.move(1, 10, 20)
    assert len(review.history.entries) == 1


def test_undo_and_redo_outlast_reopening(review):
    review.add(50, 55)
    review.delete(1)
    review.undo()
    review.close()
    with ct.open_review(review.path) as again:
        assert again.redo()
        assert again.intervals == intervals((30, 40), (50, 55))
        assert again.undo() and again.undo() and not again.undo()
        assert again.intervals == intervals((10, 20), (30, 40))
    with pytest.raises(ct.InputError, match="has been closed"):
        review.add(1, 2)


def test_the_log_cannot_be_rewritten_and_uses_no_wal(review):
    review.add(1, 2)
    connection = sqlite3.connect(review.path)
    assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
    assert connection.execute("PRAGMA user_version").fetchone() == (3,)
    for statement in ("DELETE FROM log", "UPDATE log SET reviewer = 'X'"):
        with pytest.raises(sqlite3.IntegrityError):
            connection.execute(statement)
    connection.close()


def test_export_has_a_row_for_each_interval(tmp_path):
    signal = ct.Signal(bursts(), RATE_HZ, path=tmp_path / "rat.edf", channel="EEG", start=START)
    with ct.open_review(
        tmp_path / "r.ctreview", signal, intervals((10, 20), (30, 40), (60, 61)), "AB"
    ) as review:
        review.move(1, onset_s=10.25)
        review.reject(30, 40)
        review.accept(130, 135.5)
        review.export_csv(tmp_path / "out.csv")
        review.export_csv(tmp_path / "all.csv", include_rejected=True)
    edited, untouched, added = read_rows(tmp_path / "out.csv")
    assert edited.pop("reviewed_at") == review.history.entries[0].at
    assert (edited.pop("onset_source"), edited.pop("offset_source")) == ("manual", "expert")
    assert [edited.pop(name) for name in ("counted", "event_type", "racine")] == ["1", "seizure", ""]
    assert edited == {
        "onset_s": "10.25", "offset_s": "20.0", "duration_s": "9.75", "label": "seizure", "status": "edited",
        "source": "expert", "original_onset_s": "10.0", "original_offset_s": "20.0", "reviewer": "AB",
        "note": "", "onset_clock": "2024-03-05T23:58:10.250", "recording": "rat.edf", "channel": "EEG",
        "decided_how": "singly",
    }  # fmt: skip
    assert (untouched["status"], untouched["reviewer"], untouched["reviewed_at"]) == ("unreviewed", "", "")
    assert (added["status"], added["source"], added["onset_clock"]) == (
        "added",
        "algorithm",
        "2024-03-06T00:00:10.000",
    )
    assert [row["status"] for row in read_rows(tmp_path / "all.csv")] == [
        "edited",
        "rejected",
        "unreviewed",
        "added",
    ]
    assert ct.read_intervals(tmp_path / "out.csv") == review.intervals


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_text_stays_text_through_the_file_and_the_exports(tmp_path, text):
    with open_simple(tmp_path / "r.ctreview", [], reviewer=text) as review:
        review.add(1, 2, label=text, note=text)
    with ct.open_review(review.path) as review:
        review.export_csv(tmp_path / "out.csv")
        review.export_history(tmp_path / "trail.csv")
    cells = [
        cell
        for name in ("out.csv", "trail.csv")
        for row in read_rows(tmp_path / name)
        for cell in row.values()
    ]
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert sum(cell in (text, "'" + text) for cell in cells) == 6
    back = ct.read_intervals(tmp_path / "out.csv")
    assert (back.labels, back.notes) == ((text,), (text,))


def test_the_audit_trail_tells_who_when_before_after_and_with_what(review, tmp_path):
    review.conditions = Conditions(parameters="alpha 0.1 mV")
    review.move(1, onset_s=11)
    review.undo()
    review.export_history(tmp_path / "trail.csv")
    move, undo = read_rows(tmp_path / "trail.csv")
    assert (move["reviewer"], move["action"], move["parameters"]) == ("AB", "move", "alpha 0.1 mV")
    assert (move["onset_s_before"], move["onset_s_after"], move["status_after"]) == ("10.0", "11.0", "edited")
    assert (undo["action"], undo["onset_s_after"], undo["at"]) == (
        "undo move",
        "10.0",
        review.history.entries[1].at,
    )


def test_format_1_keeps_its_settings(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "released" / "review-1.ctreview", tmp_path / "rat.edf.ctreview")
    with collect_warnings():  # another numpy may draw other noise
        audit = open_audit(Request(write_recording(tmp_path))).audit
    audit.review.close()
    assert (audit.expert, audit.settings.raters) == (intervals(*MARKED), {"second": intervals((10, 16))})
    assert audit.parameters.alpha == 0.10413921759556978
