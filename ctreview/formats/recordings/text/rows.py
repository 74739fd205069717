"""Rows of numbers in text, for every text format."""

import csv
import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.formats.text import read_pieces

PIECE_BYTES = 1 << 21
MISSING = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "missing", "-nan"))

_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf)", re.ASCII | re.IGNORECASE)
# By the decimal mark: a number whose thousands are set apart.
_GROUPED = {
    decimal: re.compile(
        rf"[+−-]?[1-9][0-9]{{0,2}}(?:[{other}'’ \xa0\u202f][0-9]{{3}})+(?P<decimals>[{decimal}][0-9]+)?"
    )
    for decimal, other in (".,", ",.")
}


class Lines(NamedTuple):
    """Whole lines of a file."""

    first_line: int
    text: str
    spacing: int = 1  # 2 where an empty line was dropped after each

    def line_of(self, row: int) -> int:
        return self.first_line + row * self.spacing


class Dialect(NamedTuple):
    separator: str  # a space stands for any run of blanks
    decimal: str = "."
    groups_whole_numbers: bool = False  # whether the other mark sets thousands apart even with no decimals

    def split(self, line: str) -> list[str]:
        if self.separator == " ":
            return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        else:
            cells = line.split(self.separator)
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        """Return a cell's number: NaN if it says that its value is missing, None if it is no number."""
        if cell.lower() in MISSING:
            return math.nan
        plain = cell.replace(self.decimal, ".").replace("−", "-")
        if _NUMBER.fullmatch(plain) and not (self.decimal == "," and "." in cell):
            return float(plain)
        grouped = _GROUPED[self.decimal].fullmatch(cell)
        if grouped and (grouped["decimals"] or self.groups_whole_numbers):
            return self.number(re.sub(rf"[^0-9−{self.decimal}-]", "", cell))
        return None


def file_lines(path: Path, activity: str | None = None) -> Iterator[Lines]:
    line = 1
    for text, fraction in read_pieces(path, PIECE_BYTES):
        if activity:
            report_progress(activity, fraction)
        yield Lines(line, text)
        line += text.count("\n")


def parse_column(path: Path, lines: Lines, dialect: Dialect, column: int) -> Floats:
    """Return one number for each line."""
    count = lines.text.count("\n")
    if count > 1000 and "\0" not in lines.text:
        values = _parse_quickly(lines.text, dialect, column)
        if values is not None and len(values) == count:
            return values
    values = np.empty(count)
    for i, cell in enumerate(column_cells(lines, dialect, column)):
        value = dialect.number(cell)
        if value is None:
            raise InputError(
                f"{path.name}, line {lines.line_of(i):,}: “{cell[:40]}” is not a number like the others. "
                "Mend or remove that line."
            )
        values[i] = value
    return values


def column_cells(lines: Lines, dialect: Dialect, column: int) -> list[str]:
    rows = map(dialect.split, lines.text.split("\n")[:-1])
    return [cells[column] if column < len(cells) else "" for cells in rows]


def _parse_quickly(text: str, dialect: Dialect, column: int) -> Floats | None:
    """Parse a column with pandas. None where that fails; the slow way then names the line at fault."""
    import pandas as pd

    try:
        table = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+" if dialect.separator == " " else dialect.separator,
            decimal=dialect.decimal,
            header=None,
            usecols=[column],
            dtype=np.float64,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    except ValueError:
        return None
    return table.to_numpy()[:, 0]
