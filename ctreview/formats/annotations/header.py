"""Finding where a table starts: its header, if any, below whatever titles there are."""

from collections import Counter

from ctreview.formats.annotations.cells import is_missing, is_time
from ctreview.formats.annotations.table import Table, TableRow
from ctreview.formats.annotations.units import unit_in_titles
from ctreview.formats.words import (
    NOTE_HEADINGS,
    UNIT_WORDS,
    counts_epochs,
    may_head_labels,
    role_of,
    words_of,
)

SAMPLE_ROWS = 300  # a table must start within these
_PATTERN_WORDS = {"hh", "mm", "ss", "sss", "in"}


def is_header(row: TableRow) -> bool:
    """Return whether the row names an onset, and an end or a label."""
    if any(map(is_time, row.cells)):
        return False
    headings = [cell for cell in row.cells if isinstance(cell, str)]
    roles = {role[0] for role in map(role_of, headings) if role}
    labelled = any(may_head_labels(each) or " ".join(words_of(each)) in NOTE_HEADINGS for each in headings)
    has_onset = "onset" in roles or any(map(counts_epochs, headings))
    return has_onset and (len(roles) > 1 or labelled)


def find_header(table: Table) -> Table:
    """Move the header out of the rows, and drop titles and empty rows."""
    rows = [row for row in table.rows if not row.is_blank]
    counts = [sum(map(is_time, row.cells)) for row in rows[:SAMPLE_ROWS]]
    usual = Counter(min(count, 2) for count in counts if count)
    needed = 2 if usual[2] >= usual[1] or (usual[2] and counts[-1] >= 2) else 1
    first = next((i for i, count in enumerate(counts) if count >= needed), len(counts))
    named = [i for i in range(len(counts)) if not counts[i] and is_header(rows[i])]
    above = [i for i in named if i < first]
    # A header below a few rows of details, such as "Rate, 1000, Gain, 10", is still the header.
    position = above[-1] if above else next((i for i in named if i < 20 and _are_details(rows[:i])), None)
    if position is None and first and first < len(counts) and not counts[first - 1]:
        position = first - 1 - (first > 1 and _is_units(rows[first - 1]))
        if sum(not is_missing(cell) for cell in rows[position].cells) < 2:
            position = None
    if position is None:
        if first <= 1 and _numbers_columns(rows):
            first = 1
            counts[0] *= bool(rows[0].text(0))  # above an index column it cannot be a seizure
        table.skipped = [row.number for row, count in zip(rows[:first], counts, strict=False) if count]
        table.rows, table.unit = rows[first:], unit_in_titles(rows[:first])
        return table
    header = rows[position]
    table.unit = unit_in_titles(rows[:position]) or unit_in_titles([header], in_passing=False)
    table.header = [header.text(i).strip().lstrip("#% ") for i in range(len(header.cells))]
    table.rows = rows[position + 1 :]
    if table.rows and _is_units(table.rows[0]):
        units = table.rows.pop(0)
        table.header = [f"{name} {units.text(i)}".strip() for i, name in enumerate(table.header)]
    if table.rows and table.header[0] and _has_row_names(table):
        table.header.insert(0, "")
    return table


def _are_details(rows: list[TableRow]) -> bool:
    return not any(is_time(row.cells[0]) for row in rows)


def _is_units(row: TableRow) -> bool:
    if any(map(is_time, row.cells)):
        return False
    cells = [set(words_of(row.text(i))) for i in range(len(row.cells))]
    units = sum(bool(words) and words <= UNIT_WORDS.keys() | _PATTERN_WORDS for words in cells)
    return units >= min(2, max(1, sum(map(bool, cells))))


def _numbers_columns(rows: list[TableRow]) -> bool:
    """Return whether the first row is 0, 1, 2, as pandas heads unnamed columns."""
    if len(rows) < 2:
        return False
    names = [rows[0].text(i) for i in range(len(rows[0].cells))]
    numbered = [name for name in names if name] == [str(i) for i in range(sum(map(bool, names)))]
    return numbered and (not names[0] or "." in rows[1].text(0))


def _has_row_names(table: Table) -> bool:
    """Return whether each row begins with its number under no heading, as R writes it."""
    return all(
        len(row.cells) == len(table.header) + 1 and row.text(0) == str(i) and row.cells[-1] != ""
        for i, row in enumerate(table.rows, 1)
    )
