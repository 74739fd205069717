"""Which column holds what: from the user's choice, then the header, then the values."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ctreview.core.errors import InputError
from ctreview.formats.annotations.cells import is_missing, is_time, parse_date
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.shapes import columns_by_values, time_columns
from ctreview.formats.annotations.table import Question, Table, ask, quote, quote_all
from ctreview.formats.words import (
    LABEL_HEADINGS,
    NO,
    NOTE_HEADINGS,
    SUBJECT_WORDS,
    YES,
    asks_if_seizure,
    means_seizure,
    names_no_seizure,
    names_unit,
    role_of,
    split_edge,
    unit_of,
    words_of,
)

_TIME_KEYS = ("onset", "offset", "duration")
_COLUMN_KEYS = (*_TIME_KEYS, "label", "note", "date")
_KEYS = (*_COLUMN_KEYS, "table", "decimal")
_ALIASES = {"sheet": "table", "array": "table", "start": "onset", "end": "offset"}
_COUNTING_HEADINGS = ("event", "events", "marker", "annotation")
_REMEDY = "Name them, or number them from 0: --columns onset=0,offset=1 or --columns onset=0,duration=1."


def texts_of(given: object) -> list[str]:
    """The items of a Python argument, be it a list, an array, an index or a single value."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if given is None or given == "":
        return []
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [f"{item:.15g}" if isinstance(item, float) else str(item) for item in items]


@dataclass(frozen=True)
class ColumnChoice:
    """What `--columns` said: items such as `duration=2`, and items with no key."""

    keyed: dict[str, str]
    bare: list[str]

    @classmethod
    def parse(cls, columns: object) -> "ColumnChoice":
        if isinstance(columns, str):
            columns = next(csv.reader([" ".join(columns[:10_000].splitlines())], skipinitialspace=True))
        elif isinstance(columns, Mapping):
            columns = [f"{key}={value}" for key, value in columns.items()]
        keyed, bare = {}, []
        for item in texts_of(columns):
            key, equals, value = item.partition("=")
            key = _ALIASES.get(key.strip().lower(), key.strip().lower())
            if equals and key in _KEYS:
                keyed[key] = value.strip()
            else:
                bare.append(str(item).strip())
        if keyed.get("decimal", "point") not in ("point", "comma"):
            raise InputError("--columns takes decimal=point or decimal=comma.")
        return cls(keyed, bare)


@dataclass(frozen=True)
class Layout:
    """Column numbers. With neither an offset nor a duration, each row marks a start or an end."""

    onset: int
    offset: int | None = None
    duration: int | None = None
    label: int | None = None
    note: int | None = None
    date: int | None = None
    edge: int | None = None  # says "start" or "end", apart from the label
    status: int | None = None


def find_layout(table: Table, choice: ColumnChoice) -> Layout:
    found = _chosen(table, choice)
    times = {key: column for key in _TIME_KEYS if (column := found.get(key)) is not None}
    if not times:
        times = _times_by_name(table) or columns_by_values(table) or {}
        if not times:
            raise _which_columns(table)
    elif "onset" not in times or len(set(times.values())) < len(times):
        raise ask(table.source, "the onset and the end each need a column of their own.", _REMEDY)
    texts = [column for column in range(table.width) if column not in times.values()]
    names = {column: " ".join(words_of(table.heading(column))) for column in texts}
    markers = len(times) == 1
    if "label" not in found:
        _check_one_recording(table, names)
        found["label"] = _label_column(table, names, markers)
    label = found["label"]
    if markers and label is None and "onset" not in found:
        raise _which_columns(table)
    names.pop(label, None)  # type: ignore[arg-type]
    dates = (c for c in names if (role_of(names[c]) or ("onset",))[0] == "onset" and _holds_dates(table, c))
    return Layout(
        onset=times["onset"],
        offset=times.get("offset"),
        duration=times.get("duration"),
        label=label,
        note=found.get("note", next((c for c in names if names[c] in NOTE_HEADINGS), None)),
        date=found.get("date", next(dates, None)),
        edge=next((c for c in names if markers and _holds_edges(table, c)), None),
        status=next((c for c in names if names[c] == "status"), None),
    )


def _which_columns(table: Table) -> Question:
    among = f" among {quote_all(filter(None, table.header))}" if any(table.header) else ""
    return ask(table.source, f"it is not clear which columns{among} hold the onset and the end.", _REMEDY)


def _chosen(table: Table, choice: ColumnChoice) -> dict[str, int | None]:
    found = {
        key: _column(table, name) if name else None
        for key, name in choice.keyed.items()
        if key in _COLUMN_KEYS
    }
    for name in choice.bare:
        column = _column(table, name)
        role = (role_of(table.heading(column)) or ("",))[0]
        if "onset" not in found:
            key = "onset"
        elif role == "duration" and "duration" not in found:
            key = "duration"
        elif not found.keys() & {"offset", "duration"} and (role or column in time_columns(table)):
            key = "offset"
        elif "label" not in found:
            key = "label"
        else:
            raise ask(table.source, f"it is not clear what column {quote(name)} is for.", _REMEDY)
        found[key] = column
    return found


def _column(table: Table, name: str) -> int:
    if re.fullmatch(r"[0-9]{1,6}", name) and int(name) < table.width:
        return int(name)
    for same in (str.strip, words_of):
        for column, heading in enumerate(table.header):
            if same(name) and same(heading) == same(name):
                return column
    known = f" ({quote_all(table.header)})" if any(table.header) else ""
    problem = f"there is no column {quote(name)}; the columns are 0 to {table.width - 1}{known}."
    raise ask(table.source, problem, "Give one of those in --columns.")


def _times_by_name(table: Table) -> dict[str, int] | None:
    timed = time_columns(table)
    ranked: dict[str, list[tuple[tuple[bool, int, bool], int]]] = {}
    for column, heading in enumerate(table.header):
        values = _values(table, column)
        if (role := role_of(heading)) and (column in timed or not values or role[1] == 0):
            if _holds_dates(table, column):
                continue
            # Where a time is given twice, seconds need the least to be read.
            rank = (column not in timed, role[1], unit_of(heading) != "s")
            ranked.setdefault(role[0], []).append((rank, column))
    if "onset" not in ranked:
        if ranked.keys() == {"offset", "duration"}:
            raise _which_columns(table)
        return None
    for candidates in ranked.values():
        best = [column for rank, column in candidates if rank == min(candidates)[0]]
        units = [unit_of(table.heading(column)) for column in best]
        if len(set(units)) < len(units):  # two raters, say
            raise _which_columns(table)
    times = {role: min(candidates)[1] for role, candidates in ranked.items()}
    if len(times) == 1 and len(timed) > 1:
        by_values = columns_by_values(table)
        if by_values and by_values["onset"] == times["onset"]:
            return by_values
    return times


def _values(table: Table, column: int) -> list[str]:
    """From the rows that hold a time, so that a footer does not make a column of numbers one of words."""
    rows = (row for row in table.rows[:SAMPLE_ROWS] if not is_missing(row.at(column)))
    return [row.text(column).strip() for row in rows if any(map(is_time, row.cells))]


def _holds_dates(table: Table, column: int) -> bool:
    values = _values(table, column)
    return sum(parse_date(value) is not None for value in values) > len(values) / 2


def _holds_edges(table: Table, column: int) -> bool:
    edges = [split_edge(value) for value in _values(table, column)]
    return bool(edges) and all(edge and not rest for rest, edge in edges)


def _label_column(table: Table, names: dict[int, str], markers: bool) -> int | None:
    named = sorted(
        (c for c in names if names[c] in LABEL_HEADINGS), key=lambda c: LABEL_HEADINGS.index(names[c])
    )
    if table.is_export:
        return table.header.index("label")
    values = {column: _values(table, column) for column in names}
    # A column headed "Event" may only count the rows.
    named = [c for c in named if names[c] not in _COUNTING_HEADINGS or not _counts_up(values[c])]
    worded = [
        c
        for c in names
        if values[c]
        and not _all_numbers(values[c])
        and not _holds_dates(table, c)
        and not names_unit(names[c])
        and not SUBJECT_WORDS & set(names[c].split())
        and (markers or names[c] not in NOTE_HEADINGS)
    ]
    ticked = [
        c
        for c in names
        if asks_if_seizure(table.heading(c))
        and values[c]
        and {each.lower() for each in values[c]} <= YES | NO
    ]
    telling = [c for c in (*named, *worded) if any(map(means_seizure, values[c]))]
    filled = [c for c in named if values[c] or not table.rows]
    noted = [c for c in names if names[c] in NOTE_HEADINGS and _sorts_rows(table, c)]
    return next(
        iter([*ticked, *telling, *filled, *noted, *(worded if markers or not table.header else ())]), None
    )


def _sorts_rows(table: Table, column: int) -> bool:
    """Whether notes are really labels: each says that its row is a seizure, or that it is none."""
    notes = {row.text(column) for row in table.rows if any(map(is_time, row.cells))}
    others = {note for note in notes if not means_seizure(note)}
    return set() < others < notes and all(map(names_no_seizure, others))


def _counts_up(values: list[str]) -> bool:
    return 0 < len(set(values)) == len(values) and _all_numbers(values)


def _all_numbers(values: list[str]) -> bool:
    return all(map(is_time, values))


def _check_one_recording(table: Table, names: dict[int, str]) -> None:
    for column, name in names.items():
        words = set(name.split())
        if words & SUBJECT_WORDS and words <= SUBJECT_WORDS | {"id", "name", "no", "number"}:
            kinds = {row.text(column).strip().casefold(): row.text(column) for row in table.rows}
            kinds = {key: text for key, text in kinds.items() if key not in ("", "total", name)}
            if len(kinds) > 1:
                raise ask(
                    table.source,
                    f"column {quote(table.heading(column))} names several recordings "
                    f"({quote_all(kinds.values())}). Take it as the label, and choose one.",
                    f"Give --columns label={column} with --labels.",
                )
