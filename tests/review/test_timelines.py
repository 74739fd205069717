"""The review of a timeline, as its files come and go."""

import shutil
from datetime import timedelta
from pathlib import Path

import pytest

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.review.opening.outcomes import session_outcome
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve_unasked
from ctreview.review.opening.steps import open_audit
from ctreview.review.storage.stored import read_review
from ctreview.sources.joining import keep_places
from ctreview.sources.loader import load
from ctreview.sources.pairing import recordings_in
from tests.lab import read_rows, write_list
from tests.timelines import SEIZURES, START, noise, write_file, write_part, write_series, write_timeline

RELEASED = Path(__file__).parents[1] / "released"


def reopened(path, edit=lambda review: None, **request):
    """The status of each interval after the edit, the warnings, and what was opened."""
    with collect_warnings() as warnings:
        opened = open_audit(Request(path, **request), "AB")
    with opened.audit.review as review:
        edit(review)
        return (
            {(mark.onset_s, mark.offset_s): mark.status for mark in review.marks},
            "\n".join(warnings),
            opened,
        )


def test_each_files_lists_are_shifted_and_a_seizure_across_a_join_is_one(tmp_path):
    timeline = write_series(tmp_path)
    write_list(tmp_path / "rat_2_sleep.csv", [(5, 20)])
    statuses, _, opened = reopened(timeline)
    assert list(statuses) == SEIZURES
    assert list(opened.audit.review.excluded) == [(125, 140)]
    assert [opened.audit.cases.kind(case) for case in range(4)] == ["match"] * 4


def test_a_list_named_after_the_timeline_comes_first(tmp_path):
    timeline = write_series(tmp_path)
    write_list(tmp_path / "rat.csv", [(100, 130)])
    assert list(reopened(timeline)[0]) == [(100, 130)]


def test_a_damaged_list_holds_up_no_other_and_is_taken_in_once_mended(tmp_path):
    timeline = write_series(tmp_path)
    (tmp_path / "rat_2.csv").write_bytes(b"\0\1\2" * 20)
    statuses, warnings, _ = reopened(timeline, lambda review: review.accept(10, 16))
    assert list(statuses) == SEIZURES[:3]
    assert "The list of rat_2.edf is left out" in warnings
    write_list(tmp_path / "rat_2.csv", [(30, 36)])
    assert list(reopened(timeline)[0]) == SEIZURES


@pytest.mark.parametrize("first", [(0,), (0, 2), (0, 1)])
def test_later_files_bring_their_rows_and_touch_no_decision(tmp_path, first):
    timeline = write_series(tmp_path, first)
    reopened(timeline, lambda review: review.accept(10, 16))
    for number in {0, 1, 2} - set(first):
        write_part(tmp_path, number)
    statuses, warnings, opened = reopened(timeline)
    assert statuses == dict.fromkeys(SEIZURES, "unreviewed") | {(10, 16): "accepted"}
    assert (list(opened.audit.expert), opened.unused_annotations) == (SEIZURES, None)
    assert "not those" not in warnings
    assert reopened(timeline, lambda review: review.undo())[:2] == (dict.fromkeys(SEIZURES, "unreviewed"), "")


def test_a_decided_half_of_a_seizure_stays_as_decided_when_the_other_arrives(tmp_path):
    timeline = write_series(tmp_path, (0,))
    reopened(timeline, lambda review: review.accept(57, 60))
    write_part(tmp_path, 1)
    statuses, _, opened = reopened(timeline)
    assert (statuses[57, 60], list(opened.audit.expert)) == ("accepted", SEIZURES[:3])
    assert reopened(timeline, lambda review: review.undo())[0][57, 60] == "unreviewed"


def test_a_last_file_that_grows_extends_it(tmp_path):
    timeline = write_series(tmp_path, (0, 1), with_list=False)
    whole = (last := tmp_path / "rat_1.edf").read_bytes()
    last.write_bytes(whole[: len(whole) // 3])
    reopened(timeline, lambda review: review.accept(10, 16))
    last.write_bytes(whole)
    statuses, warnings, opened = reopened(timeline)
    assert (statuses, len(opened.audit.cases)) == ({(10, 16): "added"}, 3)
    assert warnings == "rat.timeline, channel EEG has grown to 2 min. The review goes on."


def test_a_changed_list_is_offered_and_does_not_hold_up_later_ones(tmp_path):
    timeline = write_series(tmp_path, (0, 1))
    reopened(timeline, lambda review: review.accept(10, 16))
    write_list(tmp_path / "rat_1.csv", [(0, 4), (31, 35)])
    write_part(tmp_path, 2)
    assert list(reopened(timeline)[0]) == SEIZURES
    assert (91, 95) in list(reopened(timeline)[2].unused_annotations.events["seizure"])


@pytest.mark.parametrize("number", [0, 1, 2])
def test_the_decisions_in_a_missing_file_are_kept(tmp_path, number):
    timeline = write_series(tmp_path)
    decided = reopened(timeline, lambda review: review.accept(0, 180))[0]
    for path in tmp_path.glob(f"rat_{number}.*"):
        path.unlink()
    statuses, warnings, opened = reopened(timeline)
    assert (statuses, opened.unused_annotations) == (decided, None)
    assert warnings.startswith(f"rat.timeline: 1 file is missing: rat_{number}.edf") and "\n" not in warnings
    write_part(tmp_path, number)
    assert reopened(timeline)[:2] == (decided, "")


def damage(path, how):
    data = path.read_bytes()
    path.write_bytes({"late": data[:-2] + b"\x11\x22", "cut": data[:-2000]}.get(how, data))
    if how == "other":
        write_file(path, noise(60), START + timedelta(seconds=60))


@pytest.mark.parametrize("how", ["other", "late", "cut"])
def test_a_changed_file_is_warned_of_until_it_is_back(tmp_path, how):
    timeline = write_series(tmp_path)
    reopened(timeline, lambda review: review.accept(10, 16))
    damage(tmp_path / "rat_1.edf", how)
    for choices in ({}, {}, {"channel": "EEG"}):
        _, warnings, opened = reopened(timeline, signal=choices)
        assert "the samples are not those" in warnings and "moved: rat_1.edf." in warnings
        assert (60, 120) in unscored_by_commands(timeline)
        assert opened.audit.outcome.unscored.without(ct.Intervals([180], [240])).total_s == 60
        write_part(tmp_path, 3)
    write_part(tmp_path, 1)
    _, warnings, opened = reopened(timeline)
    assert "not those" not in warnings and not opened.audit.outcome.unscored


def unscored_by_commands(timeline):
    with collect_warnings():
        resolved = resolve_unasked(Request(timeline))
        unscored = session_outcome(load(resolved.source), resolved.review).unscored
    return [(unscored.onsets_s[0], unscored.offsets_s[-1])] if unscored else []


def test_a_review_of_format_2_raises_no_false_alarm_and_learns_its_files(tmp_path):
    timeline = write_series(tmp_path)
    shutil.copy(RELEASED / "review-2-of-timeline.ctreview", f"{timeline}.ctreview")
    assert "not those" not in reopened(timeline)[1]
    damage(tmp_path / "rat_1.edf", "late")
    assert unscored_by_commands(timeline) == [(60, 120)]


def test_a_file_is_known_while_it_is_missing(tmp_path):
    timeline = write_series(tmp_path)
    reopened(timeline)
    (tmp_path / "rat_1.edf").unlink()
    assert list(reopened(timeline)[2].signal.present_spans) == [(0, 60), (120, 180)]
    damage(write_part(tmp_path, 1), "late")
    assert "moved: rat_1.edf." in reopened(timeline)[1]


def test_a_new_timeline_takes_no_decision_from_a_changed_file(tmp_path, command):
    reopened(write_series(tmp_path), lambda review: [review.accept(10, 16), review.accept(90, 95)])
    damage(tmp_path / "rat_1.edf", "late")
    assert "Took in 1 decision" in command("join . -o new.timeline --with-reviews").out


@pytest.mark.parametrize(
    "line", ['channel = "Other"', 'channel = "EEG"\nreference = "Other"', 'channel = "X"']
)
def test_an_edited_channel_does_not_change_the_reviews(tmp_path, line):
    timeline = write_series(tmp_path, animals=2)
    timeline.write_text('channel = "EEG"\n' + timeline.read_text())
    reopened(timeline, lambda review: review.accept(10, 16))
    timeline.write_text(timeline.read_text().replace('channel = "EEG"', line))
    for _ in range(2):
        _, warnings, opened = reopened(timeline)
        assert opened.signal.channel == read_review(f"{timeline}.ctreview").channel == "EEG"
        assert "its review is of EEG" in warnings and "not those" not in warnings


@pytest.mark.parametrize("change", ["an earlier file", "the first is gone", "a script placed them"])
def test_without_its_places_a_timeline_shifts_no_decision(tmp_path, change):
    timeline = write_series(tmp_path, (1, 2))
    decided = reopened(timeline, lambda review: review.accept(90, 96))[0]
    write_timeline(tmp_path)
    if change == "the first is gone":
        (tmp_path / "rat_1.edf").unlink()
    else:
        write_part(tmp_path, 0)
    if change == "a script placed them":
        keep_places(ct.read_signal(timeline))
    statuses, warnings, opened = reopened(timeline)
    assert statuses == decided and "not those" not in warnings
    assert abs(opened.signal.between(90, 96)).max() > 0.15


@pytest.mark.parametrize(
    "text", ['pattern = "*.edf"', 'pattern = "rat_?.edf"', 'files = ["rat_0.edf", "rat_1.edf"]']
)
def test_a_renamed_file_keeps_its_place(tmp_path, text):
    write_series(tmp_path, (0, 1))
    timeline = write_timeline(tmp_path, text)
    decided = reopened(timeline, lambda review: review.accept(0, 120))[0]
    for path in tmp_path.glob("rat_1.*"):
        path.rename(path.with_stem("second"))
    for _ in range(2):
        statuses, warnings, opened = reopened(timeline)
        assert (statuses, warnings, len(opened.signal.gaps)) == (decided, "", 0)
    assert [file.name for file in read_review(f"{timeline}.ctreview").files] == ["rat_0.edf", "second.edf"]
    assert "rat_1" not in timeline.read_text()


def test_another_animals_file_does_not_take_the_place_of_a_missing_one(tmp_path):
    write_series(tmp_path)
    timeline = write_timeline(tmp_path, 'pattern = "rat_*.edf"')
    reopened(timeline)
    (tmp_path / "rat_1.edf").unlink()
    write_file(tmp_path / "mouse_1.edf", noise(60), START + timedelta(seconds=60))
    assert list(reopened(timeline)[2].signal.gaps) == [(60, 120)]


def test_a_file_from_before_the_start_shifts_no_edit_of_a_script(tmp_path):
    timeline = write_series(tmp_path, (1, 2))
    with ct.open_review(tmp_path / "own.ctreview", ct.read_signal(timeline)) as review:
        review.add(30, 35)
    write_part(tmp_path, 0)
    with pytest.warns(ct.InputWarning, match="before the timeline's start"):
        signal = ct.read_signal(timeline)
    with ct.open_review(tmp_path / "own.ctreview", signal) as review:
        assert abs(signal.between(*review.intervals[0])).max() > 0.15


def test_the_export_gives_each_seizures_file_and_its_time_there(tmp_path, command):
    timeline = write_series(tmp_path, (0, 2))
    reopened(timeline, lambda review: review.add(70, 75))
    command("export rat.timeline -o out.csv")
    rows = read_rows(tmp_path / "out.csv")
    assert list(rows[0])[14:17] == ["decided_how", "file", "onset_in_file_s"]
    places = [(row["file"], row["onset_in_file_s"]) for row in rows]
    assert places == [("rat_0.edf", "10.0"), ("rat_0.edf", "57.0"), ("", ""), ("rat_2.edf", "30.0")]
    assert rows[-1]["onset_clock"] == "2025-01-07T00:00:30.000"


def test_a_folder_lists_a_timeline_in_place_of_its_files(tmp_path):
    timeline = write_series(tmp_path)
    (tmp_path / "other.bdf").write_bytes((tmp_path / "rat_0.edf").read_bytes())
    assert recordings_in(tmp_path) == [tmp_path / "other.bdf", timeline]


def review_the_files(folder, second_half):
    def first(review):
        review.move(review.marks[0].id, onset_s=9)
        review.accept(57, 60)
        review.add(40, 42, note="chewing?")

    def second(review):
        getattr(review, second_half)(0, 4)
        review.reject(30, 35)
        review.exclude(50, 55)

    reopened(write_part(folder, 0), first)
    reopened(write_part(folder, 1), second)
    write_part(folder, 2)


@pytest.mark.parametrize(("second_half", "across"), [("accept", "accepted"), ("reject", "unreviewed")])
def test_the_files_own_reviews_are_taken_in_as_one_edit(tmp_path, command, second_half, across):
    review_the_files(tmp_path, second_half)
    assert "2 earlier reviews can be taken in" in command("join . -o rat.timeline").out
    assert "from 2 earlier reviews" in command("join . -o rat.timeline --with-reviews").out
    statuses, _, opened = reopened(tmp_path / "rat.timeline")
    assert statuses == {(9, 16): "edited", (40, 42): "added", (57, 64): across, (150, 156): "unreviewed"}
    layers = opened.audit.layers
    assert (list(layers.rejected.covered), list(layers.excluded.intervals)) == ([(90, 95)], [(110, 115)])
    original = read_review(tmp_path / "rat_0.edf.ctreview").history.layers.seizures.marks[1]
    assert layers.seizures.marks[1][1:] == original[1:]
    assert reopened(tmp_path / "rat.timeline", lambda review: review.undo())[0] == dict.fromkeys(
        SEIZURES, "unreviewed"
    )


def test_a_new_timeline_with_an_earlier_start_takes_in_the_old_ones_review(tmp_path, command):
    reopened(write_series(tmp_path, (1, 2)), lambda review: review.accept(90, 96))
    write_part(tmp_path, 0)
    command("join . -o all.timeline --with-reviews")
    expected = dict.fromkeys(SEIZURES, "unreviewed") | {(150, 156): "accepted"}
    assert reopened(tmp_path / "all.timeline")[0] == expected


def test_joining_again_under_the_same_name_shifts_no_edit(tmp_path, command):
    timeline = write_series(tmp_path, (1, 2))
    before = reopened(timeline, lambda review: review.accept(90, 96))[0]
    timeline.unlink()
    write_part(tmp_path, 0)
    assert "before the timeline's start: rat_0.edf" in command("join . -o rat.timeline").err
    statuses, warnings, _ = reopened(timeline)
    assert statuses == before and "not those" not in warnings
