"""Telling the time columns apart by their values, where no header names them."""

from itertools import pairwise, permutations

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.formats.annotations.cells import Form, is_missing, is_time, parse_time
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.table import Table

_MOST_COLUMNS = 8
_ROUNDING_S = 0.11
_DAY_S = 86400


def time_columns(table: Table) -> list[int]:
    """The columns in which at least half of what is filled in reads as a time."""
    rows = table.rows[:SAMPLE_ROWS]
    columns = []
    for column in range(max((len(row.cells) for row in rows), default=0)):
        filled = [row.at(column) for row in rows if not is_missing(row.at(column))]
        if filled and 2 * sum(map(is_time, filled)) >= len(filled):
            columns.append(column)
    return columns


def columns_by_values(table: Table) -> dict[str, int] | None:
    """The columns of the one reading that makes a sensible list, if there is just one."""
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
        column: np.array([row[i].value + _DAY_S * (row[i].days[0] or row[i].days[1] or 0) for row in whole])
        for i, column in enumerate(columns)
    }
    numeric = {column: all(row[i].form is Form.NUMBER for row in whole) for i, column in enumerate(columns)}
    return {column: np.clip(each, -1e15, 1e15) for column, each in values.items()}, numeric


def _lengths(onsets: Floats, offsets: Floats, numeric: bool) -> Floats:
    lengths = offsets - onsets
    return lengths if numeric else np.where(lengths < -_DAY_S / 2, lengths + _DAY_S, lengths)


def _is_list(onsets: Floats, lengths: Floats) -> bool:
    """Whether few of the rows are reversed or overlap. Rows of no length are markers, and may be many."""
    order = np.argsort(onsets)
    overlaps = np.sum((onsets + lengths)[order][:-1] > onsets[order][1:])
    return bool(np.any(lengths > 0) and overlaps + np.sum(lengths < 0) <= len(onsets) / 3)


def _counts_rows(values: Floats) -> bool:
    return values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))
