"""CSV, TSV and whitespace text."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import islice

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.formats.annotations.cells import is_missing, is_time, parse_date
from ctreview.formats.annotations.header import SAMPLE_ROWS, is_header
from ctreview.formats.annotations.kinds import MOST_KINDS
from ctreview.formats.annotations.shaping import shape_table
from ctreview.formats.annotations.table import MAX_COLUMNS, Table, TableRow, check_size
from ctreview.formats.words import UNIT_WORDS, role_of, unit_of, words_of

_SEPARATORS = ("\t", ";", ",", "|", " ")
_EXPORT_START = "onset_s,offset_s,duration_s,label,"
_GLUED_NUMBERS = re.compile(r"[\d.,:+-]+(?:[;|\t ]+[\d.,:+-]+)+")
_WORD = re.compile(r'"([^"]*)"|([^ \t\r\n]+)')
_MNE_ORIGIN = re.compile(r"^# orig_time : (.+)$", re.MULTILINE)


def read_delimited(source: str, text: str) -> Table:
    check_size(source, max(text.count("\n"), text.count("\r")) - SAMPLE_ROWS, 0)
    head = text[:100_000]
    separator = _separator(head)
    if separator != " " and _is_one_line_of_labels(text, separator):
        text = text.replace(separator, "\n")
        check_size(source, text.count("\n") - 1, 0)
    rows = []
    try:
        for row in _split(text, separator):
            if row.number % 4096 == 0:
                report_progress("Reading the annotations")
            check_size(source, 0, len(row.cells))
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"{source}: not a table ({error}). Save the list as CSV.") from error
    table = shape_table(Table(source, rows, decimal="," if separator == ";" else None))
    check_size(source, len(table.rows), 0)
    if separator == " " and not table.roles:
        _rejoin_words(table)
    if origin := _MNE_ORIGIN.search(head):
        with suppress(ValueError):
            table.origin = datetime.fromisoformat(origin[1].strip()).replace(tzinfo=None)
    return table


def _separator(head: str) -> str:
    if head.startswith(_EXPORT_START):
        return ","
    best = max(_SEPARATORS, key=lambda each: _fit(head, each))
    return "\t" if best == " " and _is_one_label_a_line(head) else best


def _fit(head: str, separator: str) -> float:
    """Count the rows that this separator cuts cleanly into times.

    Rows below a header weigh more than any titles.
    """
    fit, has_header = 0.0, False
    with suppress(csv.Error):
        for row in islice(_split(head, separator), SAMPLE_ROWS):
            if len(row.cells) > MAX_COLUMNS:  # refused later, unless another separator suits
                fit += 0.001
            if not 2 <= len(row.cells) <= MAX_COLUMNS:
                continue
            others = [str(cell).strip() for cell in row.cells if not is_time(cell)]
            if len(others) == len(row.cells):
                if is_header(row) and separator == " ":
                    fit += 0.01
                elif is_header(row):
                    has_header = True
                    fit += SAMPLE_ROWS if row.number == len(head.rstrip().splitlines()) else 1.5
            elif any(map(_GLUED_NUMBERS.fullmatch, others)):
                fit += 0.1
            elif not row.text(0).startswith("#"):
                fit += SAMPLE_ROWS if has_header else 1
    return fit


def _is_one_label_a_line(head: str) -> bool:
    """Return whether the lines are repeated labels such as `Stage 2`, whose space parts no columns."""
    lines = [line for line in head.splitlines()[:SAMPLE_ROWS] if line.strip()]
    distinct = set(lines)
    has_times = any(sum(map(is_time, line.split())) > 1 for line in distinct)
    return len(distinct) <= min(MOST_KINDS, len(lines) / 2) and not has_times


def _is_one_line_of_labels(text: str, separator: str) -> bool:
    """Return whether the text is one line of epochs, more of them than a table may have columns."""
    cells = text.strip().split(separator) if len(text.strip().splitlines()) == 1 else []
    return len(cells) > MAX_COLUMNS and 1 < len(set(cells)) <= MOST_KINDS


def _split(text: str, separator: str) -> Iterator[TableRow]:
    lines = io.StringIO(text, newline="")
    if separator == " ":
        return (TableRow(number, _split_words(line)) for number, line in enumerate(lines, 1))
    trim = not text.startswith(_EXPORT_START)  # our own notes keep their spaces
    try:
        records = list(csv.reader(lines, delimiter=separator, skipinitialspace=trim, strict=True))
    except csv.Error:  # a stray quotation mark must not swallow the rows below it
        lines.seek(0)
        records = [
            next(csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=trim))
            for line in lines
        ]
    return (TableRow(number, cells) for number, cells in enumerate(records, 1))


def _split_words(line: str) -> list[str]:
    cells: list[str] = []
    for quoted, bare in _WORD.findall(line):
        word = quoted or bare
        joined = f"{cells[-1]} {word}" if cells else ""
        if cells and (word.isalpha() or (":" in word and parse_date(cells[-1]))) and is_time(joined):
            cells[-1] = joined  # a date and its time, a time and "pm", or a number and its unit
        else:
            cells.append(word)
    return cells


def _rejoin_words(table: Table) -> None:
    """Rejoin headings such as `Start time (s)` and labels such as `stage 5`, which spaces cut up."""
    if len({len(row.cells) for row in table.rows}) > 1 or any(_ends_in_words(row) for row in table.rows):
        table.rows = [_with_one_label(row) for row in table.rows]
    headings: list[str] = []
    for word in filter(None, table.header) if table.header[:1] != [""] or _too_long(table) else table.header:
        words = words_of(word)
        trailing = word[:1] in "([" or set(words) <= {"time", "in", "no", "number", *UNIT_WORDS}
        if headings and words and trailing and word.lower() != "index":
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    width = max((len(row.cells) for row in table.rows), default=len(headings))
    if len(table.header) == width:
        return
    if len(headings) > width and sum(bool(role_of(each)) for each in headings[width:]):
        # The names cannot be matched to the columns; a unit that they agree on still holds.
        units = {unit_of(each) for each in headings if role_of(each)} - {None}
        headings = [f"({units.pop()})"] * width if len(units) == 1 else []
    table.header = headings


def _too_long(table: Table) -> bool:
    return all(len(row.cells) < len(table.header) for row in table.rows)


def _ends_in_words(row: TableRow) -> bool:
    return len(row.cells) > 2 and not any(map(is_time, row.cells[-2:]))


def _with_one_label(row: TableRow) -> TableRow:
    timed = False
    for i, cell in enumerate(row.cells):
        if is_time(cell):
            timed = True
        elif timed and not is_missing(cell):
            rest = row.cells[i:]
            if len(rest) > 2 and is_time(rest[1]) and is_time(rest[2]):
                continue  # a name between an index and the times
            return TableRow(row.number, [*row.cells[:i], " ".join(map(str, rest))])
    return row
