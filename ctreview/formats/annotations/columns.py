"""Which column holds what: from the user's choice, then the header, then the values."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ctreview.formats.annotations.cells import parse_date, parse_day
from ctreview.formats.annotations.flags import COLUMN_KEYS, TIME_KEYS, ColumnChoice
from ctreview.formats.annotations.label_column import find_label_column
from ctreview.formats.annotations.racine import heads_racine_stages
from ctreview.formats.annotations.shapes import (
    columns_by_values,
    holds_edges,
    holds_whole_length,
    sample_values,
    time_columns,
)
from ctreview.formats.annotations.table import ListChoiceNeeded, Table, ask, quote, quote_all
from ctreview.formats.words import NOTE_HEADINGS, counts_epochs, role_of, unit_of, words_of

_DATE_WORDS = {"date", "datum", "fecha"}


@dataclass(frozen=True)
class ColumnLayout:
    """The number of the column that holds each thing.

    With neither an offset nor a duration, each row is an epoch, a start or an end.
    """

    onset: int
    offset: int | None = None
    duration: int | None = None
    label: int | None = None
    note: int | None = None
    date: int | None = None
    edge: int | None = None  # says "start" or "end", apart from the label
    status: int | None = None
    racine: int | None = None

    @property
    def has_ends(self) -> bool:
        return self.offset is not None or self.duration is not None


def find_layout(table: Table, choice: ColumnChoice, taken: Collection[int] = ()) -> ColumnLayout:
    """Work out which column holds what. `taken` are those that choose the rows, such as by animal."""
    found = _chosen(table, choice)
    has_times = any(found.get(key) is not None for key in TIME_KEYS)
    found = {key: column for key, column in table.roles.items() if not (has_times and key in TIME_KEYS)} | {
        key: column for key, column in found.items() if has_times or key not in TIME_KEYS
    }
    times = {key: column for key in TIME_KEYS if (column := found.get(key)) is not None}
    if not times:
        times = _times_by_name(table) or columns_by_values(table) or {}
        if not times:
            raise _which_columns(table)
    elif "onset" not in times or len(set(times.values())) < len(times):
        raise ask(table.source, "the onset and the end each need a column of their own.", _name_them(table))
    free = [column for column in range(table.width) if column not in (*times.values(), *taken)]
    names = {column: " ".join(words_of(table.heading(column))) for column in free}
    dates = (c for c in range(table.width) if c not in times.values() and _dates_the_onsets(table, c))
    date = found.get("date", next(dates, None))
    names.pop(date, None)  # type: ignore[arg-type]
    label = found["label"] if "label" in found else find_label_column(table, names, times)
    are_moments = len(times) == 1
    if are_moments and label is None and "onset" not in found and table.rows:
        raise _which_columns(table)
    names.pop(label, None)  # type: ignore[arg-type]
    return ColumnLayout(
        onset=times["onset"],
        offset=times.get("offset"),
        duration=times.get("duration"),
        label=label,
        note=found.get("note", next((c for c in names if names[c] in NOTE_HEADINGS), None)),
        date=date,
        edge=next((c for c in names if are_moments and holds_edges(table, c)), None),
        status=next((c for c in names if names[c] == "status"), None),
        racine=next((c for c in free if heads_racine_stages(table.heading(c))), None),
    )


def column_called(table: Table, name: str) -> int:
    """Find a column by its number from 0, or by its heading."""
    if re.fullmatch(r"[0-9]{1,6}", name) and int(name) < table.width:
        return int(name)
    for same in (str.strip, words_of):
        for column, heading in enumerate(table.header):
            if same(name) and same(heading) == same(name):
                return column
    known = f" ({quote_all(table.header)})" if any(table.header) else ""
    problem = f"there is no column {quote(name)}; the columns are 0 to {table.width - 1}{known}."
    raise ask(table.source, problem, "Name one of those in --columns instead.")


def _name_them(table: Table) -> str:
    timed = time_columns(table)
    if len(timed) < 2:
        return "A list needs a column of onsets and one of ends or lengths, or else a label for each epoch."
    onset, end = timed[:2]
    return (
        f"Name them or number them from 0, such as {table.flags.columns({'onset': onset, 'offset': end})} "
        f"or {table.flags.columns({'onset': onset, 'duration': end})}"
    )


def _which_columns(table: Table) -> ListChoiceNeeded:
    among = f" among {quote_all(filter(None, table.header))}" if any(table.header) else ""
    problem = f"it is not clear which columns{among} hold the onset and the end."
    return ask(table.source, problem, _name_them(table))


def _chosen(table: Table, choice: ColumnChoice) -> dict[str, int | None]:
    found = {
        key: column_called(table, name) if name else None
        for key, name in choice.keyed.items()
        if key in COLUMN_KEYS
    }
    for name in choice.bare:
        column = column_called(table, name)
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
            raise ask(table.source, f"it is not clear what column {quote(name)} is for.", _name_them(table))
        found[key] = column
    return found


def _times_by_name(table: Table) -> dict[str, int] | None:
    timed = time_columns(table)
    ranked: dict[str, list[tuple[tuple[bool, int, bool], int]]] = {}
    for column, heading in enumerate(table.header):
        values = sample_values(table, column)
        if (role := role_of(heading)) and (column in timed or not values or role[1] == 0):
            if _are_dates(values):
                continue
            # Where a time is given twice, seconds need the least to be read.
            rank = (column not in timed, role[1], unit_of(heading) != "s")
            ranked.setdefault(role[0], []).append((rank, column))
    if "onset" not in ranked:
        if ranked.keys() == {"offset", "duration"}:
            raise _which_columns(table)
        numbered = [c for c in timed if counts_epochs(table.heading(c))]
        return {"onset": numbered[0]} if numbered and not ranked else None
    onset = min(ranked["onset"])[1]
    if lengths := [
        each for each in ranked.pop("duration", []) if not holds_whole_length(table, each[1], onset)
    ]:
        ranked["duration"] = lengths
    for candidates in ranked.values():
        best = [column for rank, column in candidates if rank == min(candidates)[0]]
        units = [unit_of(table.heading(column)) for column in best]
        if len(set(units)) < len(units):  # two raters, say
            raise _which_columns(table)
    times = {role: min(candidates)[1] for role, candidates in ranked.items()}
    if len(times) == 1 and len(timed) > 1:
        by_values = columns_by_values(table)
        is_length = by_values and role_of(table.heading(by_values.get("offset")))
        if by_values and by_values["onset"] == onset and not (is_length and is_length[0] == "duration"):
            return by_values
    return times


def _dates_the_onsets(table: Table, column: int) -> bool:
    heading = table.heading(column)
    words, values = set(words_of(heading)), sample_values(table, column)
    if (role_of(heading) or ("onset",))[0] != "onset" or not values:
        return False
    if _are_dates(values):
        return True
    if len(words) == 1 and words <= _DATE_WORDS and len(set(values)) > 1:
        return True  # dates that are not understood must not be passed over
    may_be_dates = not words or words <= {*_DATE_WORDS, "day", "start", "onset", "recording"}
    return may_be_dates and all(parse_day(value) for value in values)


def _are_dates(values: list[str]) -> bool:
    return sum(parse_date(value) is not None for value in values) > len(values) / 2
