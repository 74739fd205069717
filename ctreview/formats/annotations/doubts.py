"""Signs, in the columns that were not read, that some of the chosen rows do not belong."""

from dataclasses import astuple
from itertools import pairwise

from ctreview.core.timetext import DAY_S
from ctreview.formats.annotations.cells import parse_date
from ctreview.formats.annotations.columns import ColumnLayout
from ctreview.formats.annotations.flags import EVERY, ONLY
from ctreview.formats.annotations.kinds import fold, kind_of, sorting_kinds
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.selection import Selection
from ctreview.formats.annotations.table import Table, TableRow, ask, quote, quote_all
from ctreview.formats.annotations.times import TimeColumns
from ctreview.formats.words import means_seizure, names_no_seizure, words_of

_PART_WORDS = {"day", "date", "night", "session", "block", "sweep", "tag", "jour", "dia"}


def check_notes(table: Table, layout: ColumnLayout, seizures: list[TimedRow]) -> None:
    doubted = [mark for mark in seizures if mark.note and names_no_seizure(mark.note)]
    if doubted and layout.note is not None:
        table.report(
            (mark.row for mark in doubted),
            f"noted as {quote_all(mark.note for mark in doubted)}, but read as seizures",
            f"To choose by the notes, give {table.flags.columns({'label': table.key_of(layout.note)})}",
        )


def check_unread_columns(
    table: Table, layout: ColumnLayout, selection: Selection, chosen: list[TimedRow], times: TimeColumns
) -> None:
    """Warn of each unread column that sorts the chosen rows into a few kinds."""
    read = {*astuple(layout), *selection} - {layout.status, None if times.have_dates() else layout.date}
    unread = [column for column in range(table.width) if column not in read and column != layout.edge]
    if not unread:
        return
    marks = {mark.row: mark for mark in chosen}
    rows = [row for row in table.rows if row.number in marks]
    for column in unread:
        words = set(words_of(table.heading(column))) - {"recording", "id", "no", "number"}
        if len(words) == 1 and words <= _PART_WORDS:
            if not times.have_dates():
                _check_one_axis(
                    table, column, [(row, marks[row.number]) for row in rows], times.are_numbers()
                )
        elif (kinds := sorting_kinds(table, rows, column)) and not all(map(means_seizure, kinds)):
            pairs = {(fold(marks[row.number].label), fold(kind_of(row.at(column)))) for row in rows}
            if len(pairs) > len({label for label, _ in pairs}):  # or it only repeats the labels
                _report(table, column, kinds, "all were read alike")


def _check_one_axis(
    table: Table, column: int, rows: list[tuple[TableRow, TimedRow]], are_numbers: bool
) -> None:
    """Ask for one day or session if the times begin anew in each."""
    parts: dict[str, list[float]] = {}
    for row, mark in rows:
        if kind := kind_of(row.at(column)):
            parts.setdefault(fold(kind), []).append(mark.onset_s)
    names = sorted(parts, key=_place)
    if any(max(parts[first]) > min(parts[second]) for first, second in pairwise(names)):
        raise ask(
            table.source,
            f"column {quote(table.heading(column))} holds {quote_all(names)}, "
            "and the times begin anew in each, so only one can be read.",
            f"Choose one, such as {table.flags.columns({ONLY + table.key_of(column): names[0]})}",
        )
    if len(names) > 1 and (not are_numbers or max(map(max, parts.values())) < DAY_S):
        _report(table, column, names, "all were read as one recording")


def _report(table: Table, column: int, kinds: list[str], done: str) -> None:
    key = ONLY + table.key_of(column)
    one = next((kind for kind in kinds if kind and not names_no_seizure(kind)), kinds[0])
    table.warn(
        f"column {quote(table.name_of(column))} holds {quote_all(kinds)}; {done}.",
        f"Keep one kind, such as {table.flags.columns({key: one})} or all, with "
        f"{table.flags.columns({key: EVERY})}",
    )


def _place(name: str) -> list[int]:
    """Return a key that sorts days or sessions. Names without a number keep the order of the file."""
    if days := parse_date(name):
        return [days[0] or days[1] or 0]
    return [int(word) for word in words_of(name) if word.isdecimal()]
