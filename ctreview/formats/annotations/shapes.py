"""Telling the time columns apart by their values, where no header names them."""

from collections.abc import Iterable
from itertools import pairwise, permutations

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.timetext import DAY_S
from ctreview.formats.annotations.cells import Form, is_missing, is_time, parse_time
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.table import Table
from ctreview.formats.words import names_whole, role_of, split_edge, unit_of

_MOST_COLUMNS = 8
_ROUNDING_S = 0.11
LAST_SECOND_S = 1.01  # some lists end a row at 59 and begin the next at 60
FEWEST_EPOCHS = 6  # fewer rows are evenly spaced by chance


def time_columns(table: Table) -> list[int]:
    """Return the columns in which at least half of what is filled in reads as a time."""
    rows = table.rows[:SAMPLE_ROWS]
    columns = []
    for column in range(max((len(row.cells) for row in rows), default=0)):
        filled = [row.at(column) for row in rows if not is_missing(row.at(column))]
        if filled and 2 * sum(map(is_time, filled)) >= len(filled):
            columns.append(column)
    return columns


def sample_values(table: Table, column: int) -> list[str]:
    """Return a column's first values from the rows that hold a time, which leaves out a footer."""
    rows = (row for row in table.rows[:SAMPLE_ROWS] if not is_missing(row.at(column)))
    return [row.text(column).strip() for row in rows if any(map(is_time, row.cells))]


def holds_edges(table: Table, column: int) -> bool:
    """Return whether a column says only "start" and "stop", and "point" for a row that is neither."""
    edges = [split_edge(value) for value in set(sample_values(table, column)) if value.lower() != "point"]
    return bool(edges) and all(edge and not rest for rest, edge in edges)


def holds_whole_length(table: Table, column: int, onset: int) -> bool:
    """Return whether a length is the video's or the recording's: it says so, or holds every onset."""
    heading = table.heading(column)
    if names_whole(heading):
        return True
    values = _values(table, [onset, column])[0]
    lengths, units = values[column], {unit_of(table.heading(each)) for each in (onset, column)}
    if not len(lengths) or len(units) > 1 or lengths.min() <= values[onset].max():
        return False
    return role_of(heading) != ("duration", 0) or (len(lengths) > 1 and not np.ptp(lengths))


def fill_time(spans: Iterable[tuple[float, float]]) -> bool:
    """Return whether most spans begin where the one before ends, as the rows of a hypnogram do."""
    touching = [abs(first[1] - second[0]) < LAST_SECOND_S for first, second in pairwise(sorted(spans))]
    return len(touching) > 1 and sum(touching) >= 0.8 * len(touching)


def columns_by_values(table: Table) -> dict[str, int] | None:
    """Return the time columns of the one reading that makes a sensible list, if there is just one."""
    columns = time_columns(table)
    if len(columns) == 1:
        return {"onset": columns[0]}
    if not columns or len(columns) > _MOST_COLUMNS:
        return None
    values, numeric = _values(table, columns)
    if not len(values[columns[0]]):
        return None
    for onset, offset, duration in permutations(columns, 3):
        lengths = _lengths(values[onset], values[offset], numeric[onset])
        agree = np.mean(np.abs(lengths - values[duration]) <= _ROUNDING_S) >= 0.8
        if agree and numeric[onset] == numeric[offset] and _is_list(values[onset], lengths):
            return {"onset": onset, "offset": offset, "duration": duration}
    if len(columns) == 2 and _are_epochs(*values.values()):
        return {"onset": columns[0]}
    if len(columns) > 2 and _counts_rows(values[columns[0]]):
        columns = columns[1:]
    pairs = [
        {"onset": onset, "offset": offset}
        for onset, offset in pairwise(columns)
        if numeric[onset] == numeric[offset]
        and _is_list(values[onset], _lengths(values[onset], values[offset], numeric[onset]))
    ]
    if pairs or len(columns) > 2 or table.header:  # a heading that is not a duration's may be anything
        return pairs[0] if len(pairs) == 1 else None
    onsets, lengths = values[columns[0]], values[columns[1]]
    short = not numeric[columns[0]] or np.mean(lengths <= onsets / 2) >= 0.5
    if short and _is_list(onsets, lengths) and not _counts_rows(onsets):
        return {"onset": columns[0], "duration": columns[1]}
    return None


def _values(table: Table, columns: list[int]) -> tuple[dict[int, Floats], dict[int, bool]]:
    parsed = [[parse_time(row.at(column)) for column in columns] for row in table.rows[:SAMPLE_ROWS]]
    whole = [[time for time in row if time] for row in parsed if all(row)]
    values = {
        column: np.array([row[i].value + DAY_S * (row[i].days[0] or row[i].days[1] or 0) for row in whole])
        for i, column in enumerate(columns)
    }
    numeric = {column: all(row[i].form is Form.NUMBER for row in whole) for i, column in enumerate(columns)}
    return {column: np.clip(each, -1e15, 1e15) for column, each in values.items()}, numeric


def _lengths(onsets: Floats, offsets: Floats, numeric: bool) -> Floats:
    lengths = offsets - onsets
    return lengths if numeric else np.where(lengths < -DAY_S / 2, lengths + DAY_S, lengths)


def _is_list(onsets: Floats, lengths: Floats) -> bool:
    """Return whether few rows are reversed or overlap. Rows of no length are markers, and may be many."""
    order = np.argsort(onsets)
    overlaps = np.sum((onsets + lengths)[order][:-1] > onsets[order][1:])
    return bool(np.any(lengths > 0) and overlaps + np.sum(lengths < 0) <= len(onsets) / 3)


def _are_epochs(onsets: Floats, codes: Floats) -> bool:
    """Return whether these are evenly spaced times beside a few whole numbers, which are then codes."""
    steps, kinds = np.diff(onsets), np.unique(codes)
    is_even = len(onsets) >= FEWEST_EPOCHS and np.ptp(steps) < _ROUNDING_S
    are_codes = len(kinds) <= len(codes) / 2 and not np.any(kinds % 1)
    return bool(is_even and are_codes and (len(kinds) > 1 or not kinds[0]))


def _counts_rows(values: Floats) -> bool:
    return values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))
