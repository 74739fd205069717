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
from ctreview.formats.annotations.header import SAMPLE_ROWS, find_header, is_header
from ctreview.formats.annotations.table import MAX_COLUMNS, Row, Table, check_size
from ctreview.formats.words import UNIT_WORDS, role_of, unit_of, words_of

_SEPARATORS = ("\t", ";", ",", "|", " ")
_EXPORT_START = "onset_s,offset_s,duration_s,label,"
_GLUED_NUMBERS = re.compile(r"[\d.,:+-]+(?:[;|\t ]+[\d.,:+-]+)+")
_WORD = re.compile(r'"([^"]*)"|([^ \t\r\n]+)')
_MNE_ORIGIN = re.compile(r"^# orig_time : (.+)$", re.MULTILINE)


def read_delimited(source: str, text: str) -> Table:
    check_size(source, max(text.count("\n"), text.count("\r")) - SAMPLE_ROWS, 0)
    head = text[:100_000]
    separator = "," if text.startswith(_EXPORT_START) else max(_SEPARATORS, key=lambda each: _fit(head, each))
    rows = []
    try:
        for row in _split(text, separator):
            if row.number % 4096 == 0:
                report_progress("Reading the annotations")
            check_size(source, 0, len(row.cells))
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"{source}: not a table ({error}). Save the list as CSV.") from error
    table = find_header(Table(source, rows, decimal="," if separator == ";" else None))
    check_size(source, len(table.rows), 0)
    if separator == " ":
        _rejoin_words(table)
    if origin := _MNE_ORIGIN.search(head):
        with suppress(ValueError):
            table.origin = datetime.fromisoformat(origin[1].strip()).replace(tzinfo=None)
    return table


def _fit(head: str, separator: str) -> float:
    """How many rows this separator cuts cleanly into times."""
    fit = 0.0
    with suppress(csv.Error):
        for row in islice(_split(head, separator), SAMPLE_ROWS):
            if len(row.cells) > MAX_COLUMNS:  # refused later, unless another separator suits
                fit += 0.001
            if not 2 <= len(row.cells) <= MAX_COLUMNS:
                continue
            others = [str(cell).strip() for cell in row.cells if not is_time(cell)]
            if len(others) < len(row.cells):
                fit += 0.1 if any(map(_GLUED_NUMBERS.fullmatch, others)) else 1
            elif is_header(row):
                fit += 0.01 if separator == " " else 1.5
    return fit


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    if separator == " ":
        return (Row(number, _split_words(line)) for number, line in enumerate(lines, 1))
    trim = not text.startswith(_EXPORT_START)  # our own notes keep their spaces
    try:
        records = list(csv.reader(lines, delimiter=separator, skipinitialspace=trim, strict=True))
    except csv.Error:  # a stray quotation mark must not swallow the rows below it
        lines.seek(0)
        records = [
            next(csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=trim))
            for line in lines
        ]
    return (Row(number, cells) for number, cells in enumerate(records, 1))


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
    """Spaces also cut up headings such as `Start time (s)` and labels such as `stage 5`."""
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


def _ends_in_words(row: Row) -> bool:
    return len(row.cells) > 2 and not any(map(is_time, row.cells[-2:]))


def _with_one_label(row: Row) -> Row:
    timed = False
    for i, cell in enumerate(row.cells):
        if is_time(cell):
            timed = True
        elif timed and not is_missing(cell):
            rest = row.cells[i:]
            if len(rest) > 2 and is_time(rest[1]) and is_time(rest[2]):
                continue  # a name between an index and the times
            return Row(row.number, [*row.cells[:i], " ".join(map(str, rest))])
    return row
