"""What the first lines of a table of samples say about the rest."""

import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.name_times import time_in_text
from ctreview.core.start_time import StartTime
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.rates import SECONDS_IN, Rate, rate_in_text
from ctreview.formats.recordings.text.rows import MISSING, Dialect
from ctreview.formats.recordings.units import GAIN_NAME, millivolts_per, split_unit
from ctreview.formats.text import read_pieces
from ctreview.formats.words import split_camel_case

CLOCK = re.compile(r"(?:(\S+)(?: +|T))??(\d{1,4}):(\d\d?):(\d\d?(?:[.,]\d+)?)(Z|[+-]\d\d:?\d\d)?", re.ASCII)
COMMENT = r"#(?![A-Z/0]+[!?]|N/A)"  # but not a spreadsheet's error, such as #VALUE!

_HEAD_BYTES = 1 << 16
_HEAD_LINES = 400
_DIALECTS = [Dialect(each, mark) for mark in ".," for each in "\t;,| "]
# Alone, these head other things than the time: HR is the heart rate.
_TIME_BY_UNIT = {"t", *SECONDS_IN} - {"h", "hr", "d", "day", "days", "ns"}
_TIME_WORDS = {
    "t",
    "time",
    "times",
    "timestamp",
    "timestamps",
    "datetime",
    "elapsed",
    "zeit",
    "temps",
    "tiempo",
}
_INDEX_WORDS = {"index", "idx", "sample", "samples", "n", "no", "row", "unnamed"}
_LIST_WORDS = {"onset", "onsets", "start", "begin", "end", "stop", "duration", "offsets"}
_STATED_GAIN = re.compile(rf"\b({GAIN_NAME})[^\w\n]{{1,5}}(\d[\d.]*(?:,\d+)?(?:e[+-]?\d+)?)", re.IGNORECASE)
_TIME_UNIT = re.compile(r"\btime[ _]?units?\W+([^\W\d_]+)", re.IGNORECASE)
_STATED_UNIT = re.compile(r"\bunits?\W+(\w+)", re.IGNORECASE)
_STATED_START = re.compile(
    r'^[#%" ]*(?:date ?/? ?time|time|recording on|(?:recording )?start(?:ed|[ _]?(?:date|time)){0,2})'
    r'[" ]*[:=,;\t](.*)',
    re.MULTILINE | re.IGNORECASE,
)
_SETTING = re.compile(r"\w+=")
_THOUSANDS = {mark: re.compile(rf"[+−-]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+") for mark in ".,"}


@dataclass
class TableLayout:
    """An export that is recognised for certain has a subclass, which knows what this has to work out."""

    dialect: Dialect
    first_line: int  # of the samples
    headings: list[str]  # one a column; blank where the file has none
    rows: list[list[str]]  # the first ones
    preamble: str

    def numbers(self, column: int) -> Floats | None:
        """Return a column's first numbers.

        None for a column of text. One stray word does not make it that.
        """
        values = [self.dialect.number(row[column]) for row in self.rows]
        words = values.count(None)
        numbers = np.array([np.nan if value is None else value for value in values])
        return None if words > np.count_nonzero(~np.isnan(numbers)) else numbers

    def is_clock(self, column: int) -> bool:
        return bool(CLOCK.fullmatch(self.rows[0][column]))

    def time_column(self) -> int | None:
        if len(self.headings) < 2:
            return None
        columns = range(len(self.headings))
        named = [i for i in columns if self.is_clock(i) or _names_time(self.headings[i])]
        # Elapsed time is usually finer than a clock beside it, and any time is better than a row number.
        rising = [i for i in columns[:2] if i < columns[-1] and self._rises(i)]
        found = sorted(named, key=self.is_clock) or sorted(rising, key=self.counts_rows)
        return found[0] if found else None

    def seconds_per_time(self, column: int) -> float | None:
        words = _words(" ".join([*_TIME_UNIT.findall(self.preamble), self.headings[column]]))
        units = [SECONDS_IN[word] for word in words if word in SECONDS_IN]
        return 1 if self.is_clock(column) else units[-1] if units else None

    def unknown_time_unit(self, column: int) -> str | None:
        stated = split_unit(self.headings[column])[1] or "".join(_TIME_UNIT.findall(self.preamble)[:1])
        return None if self.seconds_per_time(column) else stated or None

    def signal_columns(self) -> list[int]:
        time = self.time_column()
        return [
            i
            for i, heading in enumerate(self.headings)
            if i != time
            and (numbers := self.numbers(i)) is not None
            and (heading or not np.isnan(numbers).all())
            and not (time is not None and (_names_time(heading) or self.counts_rows(i)))
        ]

    def counts_rows(self, column: int) -> bool:
        numbers = self.numbers(column)
        unnamed = set(_words(self.headings[column])) <= _INDEX_WORDS | {"0", "number"}
        return column < 2 and unnamed and numbers is not None and bool((_steps(numbers) == 1).all())

    def stated_rate(self) -> Rate:
        return rate_in_text(self.preamble)

    def stated_start(self) -> StartTime | None:
        """Return the clock when the file's own time was zero."""
        starts = (start_in_text(text.strip(' \t",;')) for text in _STATED_START.findall(self.preamble))
        return next(filter(None, starts), None)

    def stated_length(self) -> int | None:
        return None

    def begins_with_counts(self, row_count: int) -> bool:
        """Return whether the first row only says how many follow it."""
        columns, count = self.signal_columns(), row_count - 1
        if not columns or len(self.rows) < 10 or any(self.rows[0][i] != str(count) for i in columns):
            return False
        values = [each[1:] for i in columns if (each := self.numbers(i)) is not None]
        return not np.any(np.abs(values) > count / 2)

    def alias(self, column: int) -> str | None:
        return None

    def stated_gain(self) -> str | None:
        gains = _STATED_GAIN.findall(self.preamble)
        others = (f"{name} of {value}" for name, value in gains if not re.fullmatch(r"1([.,]0*)?", value))
        return next(others, None)

    def name_and_unit(self, column: int) -> tuple[str, str | None]:
        name, unit = split_unit(self.headings[column])
        stated = [each for each in _STATED_UNIT.findall(self.preamble) if millivolts_per(each)]
        return name or f"Column {column + 1}", unit or (stated[0] if len(set(stated)) == 1 else None)

    def lists_intervals(self) -> bool:
        """Return whether it is headed like a seizure list, or has a column of ends beside one of onsets."""
        if any(_LIST_WORDS.intersection(_words(heading)) for heading in self.headings):
            return True
        columns = [each for i in range(min(4, len(self.headings))) if (each := self.numbers(i)) is not None]
        return len(self.rows) > 2 and any(
            (onsets < offsets).all()
            and np.mean(offsets[:-1] <= onsets[1:]) > 0.9
            and (_steps(offsets) > 0).all()
            for onsets, offsets in pairwise(columns)
        )

    def looks_like_signal(self) -> bool:
        if self.lists_intervals() or len(self.rows) * len(self.headings) < _HEAD_LINES / 2:
            return False
        time = self.time_column()
        if len(self.rows) < _HEAD_LINES / 4 or (
            time is not None and not (self.is_clock(time) or self._rises(time))
        ):
            return False
        # No signal rises all the time, but a column of onsets does.
        columns = [each for i in self.signal_columns() if (each := self.numbers(i)) is not None]
        return bool(columns) and not any((_steps(each) > 0).all() for each in columns[:2])

    def _rises(self, column: int) -> bool:
        """Return whether a column rises evenly, as times do."""
        numbers = self.numbers(column)
        if numbers is None or len(numbers) < 3 or not np.isfinite(numbers).all():
            return False
        steps = _steps(numbers)
        if not ((steps >= 0) & (steps < 1e18)).all() or np.mean(steps > 0) < 0.05:
            return False
        usual = np.median(steps[steps > 0])
        return bool(np.mean(np.isclose(steps[steps > 0], usual, rtol=0.02)) >= 0.5)


def start_in_text(text: str) -> StartTime | None:
    """Return the start in a date and a time; None if either is missing, or day and month could be swapped."""
    with suppress(ValueError):
        if "-" in text[:5] and ":" in text:
            return StartTime.of_datetime(datetime.fromisoformat(text))
    if clock := CLOCK.fullmatch(text):
        day = time_in_text(f"{clock[1]} 00:00")
        into_day_s = int(clock[2]) * 3600 + int(clock[3]) * 60 + float(clock[4].replace(",", "."))
        return StartTime(day).later(into_day_s) if day and not clock[5] else None
    moment = time_in_text(text)
    return StartTime(moment) if moment else None


def read_head(path: Path) -> list[str]:
    lines: list[str] = []
    for text, _ in read_pieces(path, _HEAD_BYTES):
        lines += text.split("\n")[:-1]
        if len(lines) >= _HEAD_LINES or len(text) * len(lines) > _HEAD_BYTES * _HEAD_LINES / 4:
            break
    return lines[:_HEAD_LINES]


def find_layout(path: Path, head: list[str]) -> TableLayout:
    filled = [(number, line) for number, line in enumerate(head, 1) if line.strip(' \t,;|"')]
    dialect = _find_dialect([line for _, line in filled])
    rows = [(number, dialect.split(line)) for number, line in filled]
    numeric = [(number, cells) for number, cells in rows if _is_data(dialect, cells)]
    if not numeric:
        raise InputError(f"{path.name}: it holds no columns of numbers. Choose a recording.")
    width = Counter(len(cells) for _, cells in numeric).most_common(1)[0][0]
    limits.check_limit(path, width, limits.MAX_CHANNELS, "columns")
    # A line such as "Rate,1000" or "Time,1,2" above the table has words where the table has numbers.
    # One with decimals too is a faulty row, which must not pass for a heading.
    worded = Counter(_worded(dialect, cells) for _, cells in numeric).most_common(1)[0][0]
    first_line = next(
        (
            number
            for number, cells in numeric
            if len(cells) >= width and (_worded(dialect, cells) <= worded or _has_decimals(dialect, cells))
        ),
        numeric[0][0],
    )
    above = [line for number, line in filled if number < first_line]
    body = [(cells + [""] * width)[:width] for number, cells in numeric if number >= first_line]
    if len(body) > 2 and _numbers_its_columns(body):
        first_line = next(number for number, _ in numeric if number > first_line)
        return TableLayout(dialect, first_line, body[0], body[1:], "\n".join(above))
    return TableLayout(dialect, first_line, _headings(dialect, above, width), body, "\n".join(above))


def _find_dialect(lines: list[str]) -> Dialect:
    sample = lines[-40:]

    def fit(dialect: Dialect) -> int:
        cells = (cell for line in sample for cell in dialect.split(line)[:20] if cell.lower() not in MISSING)
        return sum(dialect.number(cell) is not None or bool(CLOCK.fullmatch(cell)) for cell in cells)

    comma_marks = [each for each in _DIALECTS if each.decimal == "," and each.separator != ","]
    dialect = max(comma_marks if _commas_are_decimal(lines) else _DIALECTS, key=fit)
    rows = [dialect.split(line)[:20] for line in lines]
    for mark, decimal in (",.", ".,"):
        if _sets_thousands_apart(mark, rows):
            return Dialect(dialect.separator, decimal, groups_whole_numbers=True)
    return dialect


def _sets_thousands_apart(mark: str, rows: list[list[str]]) -> bool:
    """Return whether the mark groups thousands, as in `1,046` beside 998, and never stands otherwise."""
    marked = [(i, cell) for row in rows for i, cell in enumerate(row) if mark in cell and _is_digits(cell)]
    if not marked or not all(_THOUSANDS[mark].fullmatch(cell) for _, cell in marked):
        return False
    columns = {i for i, _ in marked}
    return any(re.fullmatch(r"[+−-]?[0-9]{3}", row[i]) for row in rows for i in columns if i < len(row))


def _is_digits(cell: str) -> bool:
    return bool(re.fullmatch(r"[+−-]?[0-9.,]+", cell))


def _commas_are_decimal(lines: list[str]) -> bool:
    """Return whether `0,052` is one number. A heading, a leading zero or a signed zero tells."""
    rows = [line for line in lines if re.fullmatch(r"[\d\s;|,:+−eE-]+", line)]
    if len(rows) < len(lines) / 2 or not any("," in row for row in rows):
        return False
    if any(re.search(r",\d*,|,\D|,$", row) for row in rows):
        return False
    if any(re.search(r"\d[;|\t ]+[\d+−-]|,0\d|[−-]0,", row) for row in rows):
        return True
    above = lines[: lines.index(rows[0])]
    return bool(above) and "," not in above[-1]


def _is_data(dialect: Dialect, cells: list[str]) -> bool:
    return (
        bool(cells)
        and not re.match(COMMENT, cells[0])
        and len(_worded(dialect, cells)) < sum(map(bool, cells))
    )


def _worded(dialect: Dialect, cells: list[str]) -> frozenset[int]:
    return frozenset(
        i for i, cell in enumerate(cells) if dialect.number(cell) is None and not CLOCK.fullmatch(cell)
    )


def _has_decimals(dialect: Dialect, cells: list[str]) -> bool:
    decimals = any(dialect.decimal in cell and dialect.number(cell) is not None for cell in cells)
    return decimals and not re.search(
        r"[^\W\d_]{2}.*[:=]$|rate|freq|interval|gain|^fs", cells[0], re.IGNORECASE
    )


def _numbers_its_columns(rows: list[list[str]]) -> bool:
    """Return whether the first row is pandas' 0, 1, 2 for unnamed columns, above values with decimals."""
    names = rows[0][1:] if rows[0][0] == "" else rows[0]
    counted = names == [str(i) for i in range(len(names))]
    return counted and all(re.search(r"[.,]", row[-1]) for row in rows[1:]) and len(rows[0]) > 1


def _headings(dialect: Dialect, above: list[str], width: int) -> list[str]:
    def cells_of(line: str) -> list[str]:
        line = unicodedata.normalize("NFKC", line).lstrip("#% ")
        if width == 1:
            return [] if re.search("[:=]", line) else [line.strip(' \t";,')]
        cells = dialect.split(re.sub(r" +(?=[(\[])", "", line) if dialect.separator == " " else line)
        return cells[:width] if not any(cells[width:]) else []

    if above and _SETTING.match(above[-1]):
        # Settings in LabChart's manner, as converters write them. The times have no title.
        titles = (line.removeprefix("ChannelTitle=") for line in above if line.startswith("ChannelTitle="))
        line = next(titles, "").strip()
        listed = [name.strip() for name in line.split(",")]
        if len(listed) in (width - 1, width):
            names = listed
        else:
            names = [line] if width <= 2 and dialect.separator == " " else dialect.split(line)
        return ([""] * width + names)[-width:]
    rows = [[*cells, ""][:width] for cells in map(cells_of, above[-2:])]
    if not rows or len(rows[-1]) != width:
        return [""] * width
    units = [cell.strip("()[]-") for cell in rows[-1]]
    are_units = any(map(millivolts_per, units)) or set(units) <= {"", *SECONDS_IN}
    if len(rows[0]) == width and len(rows) == 2 and are_units:
        return [f"{name} ({unit})" if unit else name for name, unit in zip(rows[0], units, strict=True)]
    return rows[-1]


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", split_camel_case(heading).casefold())


def _names_time(heading: str) -> bool:
    words = set(_words(heading))
    if millivolts_per(split_unit(heading)[1]) or not words:
        return False
    return bool(words & _TIME_WORDS - {"t"}) or words <= _TIME_BY_UNIT


def _steps(numbers: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.diff(numbers)
