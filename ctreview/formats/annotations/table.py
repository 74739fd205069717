"""The rows of a list as they stand in the file, the limits on them, and how messages point at them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.formats.annotations.flags import Flags

MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_BYTES = 64 << 20
_MOST_RUNS_LISTED = 20  # of rows, in one message

Cell = str | float


class TableRow(NamedTuple):
    number: int  # as a spreadsheet would show it
    cells: Sequence[Cell]

    @property
    def is_blank(self) -> bool:
        return not any(cell != "" and str(cell).strip() for cell in self.cells)

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        cell = self.at(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Table:
    """A text file, a sheet, an array, or the events of a recording."""

    source: str  # what messages call it
    rows: list[TableRow]
    name: str = ""
    header: list[str] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows above a list with no header that hold a number
    origin: datetime | None = None  # the moment that the file says its times count from
    recording_began: datetime | None = None  # by the list's account, which serves if there is no other
    roles: dict[str, int] = field(default_factory=dict)  # the columns, where the format fixes them
    decimal: str | None = None  # the decimal mark that the separator implies
    unit: str | None = None  # of time, as stated outside the headings
    rate_hz: float | None = None  # stated beside the times, which may then count samples
    in_recording: bool = False
    in_workbook: bool = False
    row_noun: str = "row"
    lists_nothing: bool = False  # it has comments, or says "none", and has no row
    refusal: str | None = None  # why it cannot be read, should it be the one that is wanted
    flags: Flags = field(default_factory=Flags)

    @property
    def width(self) -> int:
        return max([len(self.header), *(len(row.cells) for row in self.rows)])

    @property
    def is_export(self) -> bool:
        """Whether ctreview wrote it, so that every row is a seizure whatever its label."""
        return {"onset_s", "offset_s", "label", "status", "source"} <= set(self.header)

    def heading(self, column: int | None) -> str:
        return self.header[column] if column is not None and column < len(self.header) else ""

    def name_of(self, column: int) -> str:
        """Return what messages call a column."""
        return self.heading(column) or str(column)

    def key_of(self, column: int) -> str:
        """Return what `--columns` calls a column: its heading if that is one plain word, or its number."""
        heading = self.heading(column).lower()
        is_plain = heading.isascii() and heading.isalpha()
        return (
            heading
            if is_plain and [each.lower() for each in self.header].count(heading) == 1
            else str(column)
        )

    def warn(self, problem: str, remedy: str = "", place: str = "") -> None:
        """Warn of a problem, leaving off the remedy if its flag would not reach this list."""
        helps = remedy and self.flags.can_help(remedy)
        warn(f"{self.source}{place}: {problem}" + (f" {remedy}" if helps else ""))

    def report(self, numbers: Iterable[int], what: str, remedy: str = "") -> None:
        """Say what was done about these rows, if there are any."""
        if listed := list_rows(numbers, self.row_noun):
            self.warn(f"{what}.", remedy, f", {listed}")


class ListChoiceNeeded(ChoiceNeeded):
    """A question that keeps the problem apart from the flag, for callers that have no such flag."""

    problem = remedy = ""


def ask(source: str, problem: str, remedy: str) -> ListChoiceNeeded:
    question = ListChoiceNeeded(f"{source}: {problem} {remedy}")
    question.problem, question.remedy = f"{source}: {problem}", remedy
    return question


def check_size(source: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise InputError(
            f"{source}: a list may have up to {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns, and this has "
            "more. Check that it is the list of seizures and not the recording."
        )


def list_rows(numbers: Iterable[int], noun: str = "row") -> str:
    """Return a text such as `rows 2-5, 9 and 30 more`."""
    ordered = sorted(set(numbers))
    runs: list[list[int]] = []
    for number in ordered:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = ", ".join(
        str(first) if first == last else f"{first}{', ' if last == first + 1 else '-'}{last}"
        for first, last in runs[:_MOST_RUNS_LISTED]
    )
    rest = sum(last - first + 1 for first, last in runs[_MOST_RUNS_LISTED:])
    return shown and f"{noun}{'s' * (len(ordered) > 1)} {shown}" + (f" and {rest:,} more" if rest else "")


def quote(text: str) -> str:
    """Quote a user's text, short and on one line."""
    line = " ".join("".join(each if each.isprintable() else " " for each in text[:200]).split())
    return f'"{line[:40]}{"..." * (len(line) > 40)}"'


def quote_all(texts: Iterable[str], most: int = 12) -> str:
    distinct = list(dict.fromkeys(texts))
    rest = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(map(quote, distinct[:most])) + rest
