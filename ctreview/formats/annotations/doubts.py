"""Signs, in the columns that were not read, that some rows are not this recording's seizures."""

from itertools import pairwise

from ctreview.core.errors import warn
from ctreview.formats.annotations.cells import is_missing, parse_date
from ctreview.formats.annotations.columns import Layout
from ctreview.formats.annotations.marks import Mark, fold
from ctreview.formats.annotations.table import Table, ask, quote, quote_all
from ctreview.formats.words import names_no_seizure, words_of

_PART_WORDS = {"day", "date", "night", "session", "block", "sweep", "tag", "jour", "dia"}


def check_notes(table: Table, layout: Layout, seizures: list[Mark]) -> None:
    doubted = [mark for mark in seizures if names_no_seizure(mark.note)]
    table.report(
        (mark.row for mark in doubted),
        f"noted as {quote_all(mark.note for mark in doubted)}, but read as seizures. To choose by the "
        f"notes, give --columns label={layout.note} with --labels",
    )


def check_one_axis(table: Table, layout: Layout, seizures: list[Mark], are_numbers: bool) -> None:
    """Where a column counts days or sessions, each may have its own zero."""
    onsets_s = {mark.row: mark.onset_s for mark in seizures}
    for column, heading in enumerate(table.header):
        words = set(words_of(heading)) - {"recording", "id", "no", "number"}
        used = column in (layout.onset, layout.label) or (column == layout.date and not are_numbers)
        if used or len(words) != 1 or not words <= _PART_WORDS:
            continue
        parts: dict[str, list[float]] = {}
        for row in table.rows:
            if row.number in onsets_s and not is_missing(row.at(column)):
                parts.setdefault(fold(row.text(column)), []).append(onsets_s[row.number])
        if len(parts) < 2:
            continue
        names = sorted(parts, key=_place)
        named = f"column {quote(heading)} holds {quote_all(names)}"
        remedy = f"--columns label={column} with --labels."
        if any(max(parts[first]) > min(parts[second]) for first, second in pairwise(names)):
            problem = f"{named}, and the times begin anew in each. Take it as the label, and choose one."
            raise ask(table.source, problem, f"Give {remedy}")
        if are_numbers and max(onsets_s.values()) < 86_400:
            warn(f"{table.source}: {named}; all were read as one recording. To choose one, give {remedy}")


def _place(name: str) -> list[int]:
    """Names without a number keep the order of the file."""
    if days := parse_date(name):
        return [days[0] or days[1] or 0]
    return [int(word) for word in words_of(name) if word.isdecimal()]
