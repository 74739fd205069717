"""Making sorted, disjoint intervals of the rows, and saying what that took."""

import math

import numpy as np

from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.core.shell import flag
from ctreview.formats.annotations.clock import RecordingClock
from ctreview.formats.annotations.columns import ColumnLayout
from ctreview.formats.annotations.epochs import names_edges
from ctreview.formats.annotations.labels import marker_pair
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.table import Table, ask
from ctreview.formats.annotations.units import suggest_units

_ROUNDING_S = 0.01  # an end rounded up to just past the recording's is not worth a message


def repair(
    table: Table, layout: ColumnLayout, marks: list[TimedRow], clock: RecordingClock, are_numbers: bool
) -> Intervals:
    marks = _with_length(table, marks)
    marks = _forwards(table, layout, marks)
    marks = _inside(table, marks, clock, are_numbers)
    return _merged(table, marks)


def _with_length(table: Table, marks: list[TimedRow]) -> list[TimedRow]:
    def has_length(mark: TimedRow) -> bool:
        return not math.isnan(mark.offset_s) and _us(mark.onset_s) != _us(mark.offset_s)

    kept = list(filter(has_length, marks))
    if marks and not kept:
        remedy = "Add their ends to the list"
        if not names_edges(marks):
            remedy += " or give the seconds of each epoch, such as --epoch 4"
        if pair := marker_pair(marks):
            remedy += f" or name a start and an end, such as {table.flags.labels(pair)}"
        raise ask(table.source, "the rows mark moments, and none has an end or a length.", remedy)
    table.report((mark.row for mark in marks if not has_length(mark)), "no end, start or length; left out")
    return kept


def _forwards(table: Table, layout: ColumnLayout, marks: list[TimedRow]) -> list[TimedRow]:
    """Swap reversed rows, unless the result suggests a mistyped time that would swallow its neighbours."""
    sound = [mark for mark in marks if mark.offset_s > mark.onset_s]
    if len(sound) == len(marks):
        return marks
    covered = Intervals.union(
        Intervals.unchecked(np.array([m.onset_s for m in sound]), np.array([m.offset_s for m in sound]))
    )
    longest_s = max([60, *(5 * (mark.offset_s - mark.onset_s) for mark in sound)])
    swapped, dropped = [], []
    for mark in marks:
        if mark.offset_s < mark.onset_s:
            if mark.onset_s - mark.offset_s > longest_s or covered.overlapping(mark.offset_s, mark.onset_s):
                dropped.append(mark.row)
            else:
                swapped.append(mark._replace(onset_s=mark.offset_s, offset_s=mark.onset_s))
    if 2 * len(sound) < len(marks) and (len(marks) > 2 or not sound):
        as_durations = table.flags.columns({"onset": layout.onset, "duration": layout.offset})
        raise ask(
            f"{table.source}, row {min(dropped + [mark.row for mark in swapped])}",
            "here and in most rows the offset comes before the onset. The column may hold durations.",
            f"Mend the rows, or if so give {as_durations}",
        )
    table.report((mark.row for mark in swapped), "the offset came before the onset; they were swapped")
    table.report(dropped, "the offset comes long before the onset, or before another row; left out")
    return sound + swapped


def _inside(table: Table, marks: list[TimedRow], clock: RecordingClock, are_numbers: bool) -> list[TimedRow]:
    end_s = math.inf if clock.duration_s is None else clock.duration_s
    kept, clipped, outside = [], [], []
    for mark in marks:
        onset_s, offset_s = max(mark.onset_s, 0), min(mark.offset_s, end_s)
        if _us(offset_s) <= _us(onset_s):
            outside.append(mark.row)
            continue
        if _us(mark.onset_s) < 0 or mark.offset_s > end_s + _ROUNDING_S:
            clipped.append(mark.row)
        whole = (onset_s, offset_s) == (mark.onset_s, mark.offset_s)
        kept.append(mark if whole else mark._replace(onset_s=onset_s, offset_s=offset_s))
    extent = "the recording" if math.isinf(end_s) else f"the recording (0 to {end_s:.10g} s)"
    if marks and not kept:
        remedy = (
            "Check that the list is this recording's, and give the true start with --start if it is wrong."
        )
        if are_numbers:
            remedy = suggest_units(table, np.array([mark.onset_s for mark in marks]), clock)
        elif table.recording_began:
            remedy = f"If it is this recording's, give {flag('--start', table.recording_began.isoformat())}"
        raise ask(
            table.source,
            f"every row lies outside {extent}; row {marks[0].row} is at {marks[0].onset_s:.10g} s.",
            remedy,
        )
    table.report(clipped, f"partly outside {extent}; clipped")
    table.report(outside, f"outside {extent}; left out")
    return kept


def _merged(table: Table, marks: list[TimedRow]) -> Intervals:
    if not marks:
        return Intervals()
    marks = sorted(marks, key=lambda mark: mark.onset_s)
    onsets_us, offsets_us = to_us([m.onset_s for m in marks]), to_us([m.offset_s for m in marks])
    reach_us = np.maximum.accumulate(offsets_us)
    firsts = np.flatnonzero(np.append(True, onsets_us[1:] >= reach_us[:-1]))
    stops = np.append(firsts[1:], len(marks))
    groups = [marks[first:stop] for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True)]
    table.report((m.row for group in groups if len(group) > 1 for m in group), "they overlap; merged")
    labels = [group[0].label for group in groups]
    notes = ["; ".join(dict.fromkeys(mark.note for mark in group if mark.note)) for group in groups]
    return Intervals(
        onsets_us[firsts] / US_PER_S,
        reach_us[stops - 1] / US_PER_S,
        labels=labels if any(labels) else (),
        notes=notes if any(notes) else (),
    )


def _us(time_s: float) -> int:
    return round(time_s * US_PER_S)
