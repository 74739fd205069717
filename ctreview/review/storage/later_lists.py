"""The rows that a review takes from its lists after it has begun. The Expert layer only ever gains."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Flags, Ints
from ctreview.core.event_types import ByType, in_order
from ctreview.core.intervals import Intervals
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.review.model.marks import Mark, listed_marks
from ctreview.review.model.tracks import Layer
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.events import overlaps_any

LENGTH_ROUNDING_S = 1e-3  # a length that is worked out from a stored rate is not exact

_Row = tuple[float, float, str, str]  # with its label and its note


class LaterMarks(NamedTuple):
    cut_short: list[Mark]  # those of the Expert layer that give way to a longer one with the same id
    new: list[Mark]


def later_marks(whole: ByType, review: StoredReview) -> tuple[LaterMarks, LaterMarks]:
    """Return marks for the rows that the Expert layer lacks: where no edit has reached, and where one has."""
    groups = LaterMarks([], []), LaterMarks([], [])
    next_id = review.history.next_id
    for event_type, rows in whole.items():
        _add_later_marks(groups, rows, review.of_type(event_type), next_id)
        next_id += len(rows)
    return groups


def _add_later_marks(
    groups: tuple[LaterMarks, LaterMarks], whole: Intervals, review: StoredReview, next_id: int
) -> None:
    history = review.history
    event_type = review.event_type
    rows = _of_rows(_rows(whole, ~_is_among(whole, review.expert)))
    if not rows:
        return
    first_us = int(rows.onsets_us[0])

    def layer_of(marks: Iterable[Mark]) -> Layer:
        """Leave out the weeks before the new rows, which would hold up the window."""
        return Layer([mark for mark in marks if mark.offset_us >= first_us and mark.event_type == event_type])

    known = layer_of(history.expert)
    edits = (entry for entry in history.entries if entry.step == "do")
    changed = (mark for entry in edits for mark in (*entry.before, *entry.after))
    edited = layer_of(mark for mark in changed if mark.layer != "excluded")
    lengthened = set[Mark]()
    has_shorter, is_touched = (
        overlaps_any(rows, each).tolist() for each in (known.intervals, edited.covered)
    )
    is_sorted = review.settings.listed_types is not None
    marks = listed_marks({event_type: rows}, review.settings.imported_source, next_id, is_sorted=is_sorted)
    for position, mark in enumerate(marks):
        there = known.overlapping(mark.onset_us, mark.offset_us) if has_shorter[position] else []
        shorter = [each for each in there if each not in lengthened]
        lengthened.update(shorter)
        groups[is_touched[position]].cut_short.extend(shorter)
        groups[is_touched[position]].new.append(mark._replace(id=shorter[0].id) if shorter else mark)


def expert_with_later_rows(listed: ByType, review: StoredReview, signal: TimelineSignal) -> ByType | None:
    """Return a timeline's Expert layer with the new rows; None if a list has changed, and none is new."""
    known = review.expert_by_type
    grown = {
        name: _with_later_rows(listed.get(name, Intervals()), review.of_type(name), signal)
        for name in in_order([*known, *listed])
    }
    whole = {name: known[name] if rows is None else rows for name, rows in grown.items()}
    has_changed = any(rows is None for rows in grown.values())
    return None if has_changed and have_same_events(whole, known) else whole


def have_same_events(first: ByType, second: ByType, before_s: float | None = None) -> bool:
    """Return whether two lists have the same times in each type, or the same up to a time."""

    def events(listed: ByType) -> ByType:
        cut = {name: rows if before_s is None else rows.before(before_s) for name, rows in listed.items()}
        return {name: rows for name, rows in cut.items() if rows}

    return events(first) == events(second)


def _with_later_rows(listed: Intervals, review: StoredReview, signal: TimelineSignal) -> Intervals | None:
    """Do the same for one type.

    A row stays if its file or its list has gone. One that was cut off at a file's end is lengthened.
    """
    expert = review.expert
    is_lost, is_new = ~_is_among(expert, listed), ~_is_among(listed, expert)
    listed_files, expert_files = _files_of(listed, signal), _files_of(expert, signal)
    has_list = np.isin(expert_files, listed_files).all(axis=0) & (expert.onsets_s < signal.duration_s)
    is_at_end = expert.offsets_s >= review.expert_until_s - LENGTH_ROUNDING_S
    is_lengthened = is_lost & (
        (is_at_end & expert.lie_within(listed))
        | expert.lie_within(listed.where(listed_files[0] != listed_files[1]))
    )
    if has_changed := bool(np.any(is_lost & has_list & ~is_lengthened)):
        is_later = listed.offsets_s > review.expert_until_s
        is_new &= is_later | ~np.isin(listed_files[1], expert_files)
    is_new &= ~overlaps_any(listed, expert.where(~is_lengthened))
    is_lengthened &= overlaps_any(expert, listed.where(is_new))
    if not is_new.any():
        return None if has_changed else expert
    return _of_rows([*_rows(expert, ~is_lengthened), *_rows(listed, is_new)])


def _is_among(rows: Intervals, others: Intervals) -> Flags:
    """Return which of the rows the others have too, to the microsecond."""
    if not others:
        return np.zeros(len(rows), dtype=bool)
    nearest = others.onsets_us.searchsorted(rows.onsets_us).clip(max=len(others) - 1)
    return (others.onsets_us[nearest] == rows.onsets_us) & (others.offsets_us[nearest] == rows.offsets_us)


def _files_of(rows: Intervals, signal: TimelineSignal) -> Ints:
    """Return the numbers of the files in which each begins and ends, as two rows."""
    last_s = np.maximum(rows.onsets_s, rows.offsets_s - 1 / signal.rate_hz)
    return np.array([signal.part_numbers(rows.onsets_s), signal.part_numbers(last_s)])


def _of_rows(rows: list[_Row]) -> Intervals:
    onsets_s, offsets_s, labels, notes = zip(*rows, strict=True) if rows else ((),) * 4
    return Intervals(onsets_s, offsets_s, labels=labels, notes=notes)


def _rows(intervals: Intervals, kept: Flags) -> list[_Row]:
    blanks = [""] * len(intervals)
    labels = intervals.labels or blanks
    notes = intervals.notes or blanks
    positions = np.flatnonzero(kept).tolist()
    spans = zip(positions, intervals.onsets_s[kept].tolist(), intervals.offsets_s[kept].tolist(), strict=True)
    return [(onset_s, offset_s, labels[k], notes[k]) for k, onset_s, offset_s in spans]
