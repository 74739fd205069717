"""Which column holds the labels, where the user has not said."""

from collections.abc import Sequence

from ctreview.formats.annotations.cells import is_time, parse_time
from ctreview.formats.annotations.epochs import EPOCH_HEADING
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.kinds import fold, is_code, kind_of, kinds_in, sorting_kinds
from ctreview.formats.annotations.shapes import fill_time, holds_edges, sample_values
from ctreview.formats.annotations.table import Table, ask, quote_all
from ctreview.formats.words import (
    LABEL_HEADINGS,
    NO,
    NO_EVENT,
    NOTE_HEADINGS,
    YES,
    asks_if_seizure,
    describes_events,
    holds_measures,
    may_head_labels,
    means_asleep,
    means_awake,
    means_seizure,
    names_no_seizure,
    names_source,
    names_unit,
)

_COUNTING_HEADINGS = ("event", "events", "marker", "annotation")
_MOST_WORDS = 3


def find_label_column(table: Table, names: dict[int, str], times: dict[str, int]) -> int | None:
    """Return the column of labels, or None.

    `names` has the heading, in plain words, of each column that is still free.
    """
    if table.is_export:
        return table.header.index("label")
    are_moments = len(times) == 1
    values = {column: sample_values(table, column) for column in names}
    named = sorted(
        (c for c in names if names[c] in LABEL_HEADINGS), key=lambda c: LABEL_HEADINGS.index(names[c])
    )
    # A column headed "Event" may only count the rows.
    counting = [c for c in named if names[c] in _COUNTING_HEADINGS and _counts_up(values[c])]
    noted = [c for c in names if names[c] in NOTE_HEADINGS]
    others = [
        c
        for c in names
        if values[c] and not (names_unit(names[c]) or names_source(names[c]) or c in named or c in noted)
    ]
    named = [c for c in named if c not in counting]
    worded = [c for c in (*others, *(noted if are_moments else ())) if not all(map(is_time, values[c]))]
    worded.sort(key=lambda c: holds_edges(table, c))
    ticked = [
        c for c in others if asks_if_seizure(table.heading(c)) and set(map(fold, values[c])) <= YES | NO
    ]
    telling = [c for c in (*named, *worded) if any(map(means_seizure, values[c]))]
    filled = [c for c in named if values[c] or not table.rows]
    for column in (*ticked, *telling, *filled):
        return column
    sorting = _sorting_columns(table, others, fills_time=are_moments or _fills_time(table, times))
    as_labels = [c for c in noted if _notes_are_labels(table, c)]
    return next(iter([*as_labels, *sorting, *(worded if are_moments or not table.header else ())]), None)


def column_with_labels(table: Table, wanted: Sequence[str]) -> int | None:
    """Return the one column of a table of epochs that holds all the labels that the user named, if any."""
    if not wanted or table.heading(0) != EPOCH_HEADING or table.width < 3:
        return None
    labels = {fold(kind_of(item.rpartition("=")[2])) for each in wanted for item in each.split(",")}
    holding = [c for c in range(1, table.width) if labels <= set(map(fold, kinds_in(table.rows, c)))]
    return holding[0] if len(holding) == 1 else None


def _sorting_columns(table: Table, columns: list[int], fills_time: bool) -> list[int]:
    """Return the columns that may say what each row is, the likeliest first.

    Rows that leave no time between them cannot all be seizures, so there any kinds will do.
    """
    ranks: dict[int, int] = {}
    for column in columns:
        heading = table.heading(column)
        kinds, sorts = kinds_in(table.rows, column), bool(sorting_kinds(table, table.rows, column))
        are_names = all(kind and len(kind.split()) <= _MOST_WORDS for kind in kinds)  # and not remarks
        kinds = list(filter(None, kinds))
        are_words = not any(map(is_time, kinds))
        if not kinds or holds_edges(table, column):
            continue
        if any(map(_names_state, kinds)) and not describes_events(heading):
            ranks[column] = 0
        elif may_head_labels(heading) and (are_words or all(map(is_code, kinds))):
            ranks[column] = 1 if are_words else 2
        elif sorts and are_words and are_names and not describes_events(heading):
            ranks[column] = 3
        elif fills_time and (sorts or (column == table.width - 1 and _are_codes(table, column, kinds))):
            ranks[column] = 4
    ordered = sorted(ranks, key=ranks.__getitem__)
    rivals = [column for column in ordered if ranks[column] == ranks[ordered[0]]]
    if fills_time and len(rivals) > 1 and ranks[ordered[0]] != 3:  # two scorers, or two animals
        raise ask(
            table.source,
            f"several columns may hold the labels: {quote_all(table.name_of(c) for c in rivals)}.",
            f"Choose one, such as {table.flags.columns({'label': table.key_of(rivals[0])})}",
        )
    return ordered


def _are_codes(table: Table, column: int, kinds: list[str]) -> bool:
    return not holds_measures(table.heading(column)) and all(is_code(k) or fold(k) in YES | NO for k in kinds)


def _names_state(kind: str) -> bool:
    """Return whether a label names sleep, waking or background. A single letter does not count."""
    return 1 < len(kind) < 20 and (means_awake(kind) or means_asleep(kind) or fold(kind) in NO_EVENT)


def _fills_time(table: Table, times: dict[str, int]) -> bool:
    end = times.get("offset", times.get("duration"))
    pairs = (
        (parse_time(row.at(times["onset"])), parse_time(row.at(end))) for row in table.rows[:SAMPLE_ROWS]
    )
    spans = [(a.value, b.value + (0 if "offset" in times else a.value)) for a, b in pairs if a and b]
    return fill_time(spans)


def _notes_are_labels(table: Table, column: int) -> bool:
    """Return whether each note says that its row is a seizure, or that it is none."""
    notes = set(kinds_in(table.rows, column, most=len(table.rows)))
    others = {note for note in notes if not means_seizure(note)}
    return set() < others < notes and all(map(names_no_seizure, others))


def _counts_up(values: list[str]) -> bool:
    return 0 < len(set(values)) == len(values) and all(map(is_time, values))
