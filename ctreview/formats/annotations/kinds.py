"""Columns that sort the rows into a few kinds: labels, animals, days, raters."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ctreview.formats.annotations.cells import Form, is_missing, is_time, parse_time
from ctreview.formats.annotations.table import Cell, Table, TableRow
from ctreview.formats.words import holds_measures

MOST_KINDS = 24


@lru_cache(maxsize=4096)
def fold(label: str) -> str:
    """Normalise a label, so that those that differ only in letter case or spacing are equal."""
    return " ".join(unicodedata.normalize("NFC", label).split()).casefold()


@lru_cache(maxsize=4096)
def kind_of(cell: Cell) -> str:
    """Return the cell as a name. A code is the same however it was printed: 1, 1.0 or 1.000e+00."""
    if is_missing(cell):
        return ""
    time = parse_time(cell)
    if time and time.form is Form.NUMBER and not time.unit and time.value % 1 == 0 and abs(time.value) < 1e9:
        return str(int(time.value))
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def is_code(kind: str) -> bool:
    return kind.removeprefix("-").isdecimal()


def kinds_in(rows: Iterable[TableRow], column: int, most: int = MOST_KINDS) -> list[str]:
    """Return a column's different values, blank included, in the rows with a time; none if too many."""
    seen: set[Cell] = set()
    kinds: dict[str, str] = {}
    for row in rows:
        if (cell := row.at(column)) not in seen and any(map(is_time, row.cells)):
            seen.add(cell)
            kinds.setdefault(fold(kind_of(cell)), kind_of(cell))
            if len(kinds) > most:
                return []
    return list(kinds.values())


def sorting_kinds(table: Table, rows: list[TableRow], column: int) -> list[str]:
    """Return the kinds into which a column sorts these rows; none for measures or serial numbers."""
    kinds = kinds_in(rows, column)
    filled = list(filter(None, kinds))
    if len(kinds) < 2 or holds_measures(table.heading(column)):
        return []
    if any(map(is_time, filled)) and not all(is_code(kind) or not is_time(kind) for kind in filled):
        return []
    only_numbered = len({re.sub(r"\d+", "", kind) for kind in kinds}) == 1
    count = sum(any(map(is_time, row.cells)) for row in rows[: 2 * MOST_KINDS])
    return [] if only_numbered and len(kinds) == count else kinds
