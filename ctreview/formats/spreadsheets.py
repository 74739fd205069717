"""Tables that are meant to be opened in a spreadsheet. Users' text stays text in them."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

EXCEL_ENCODING = "utf-8-sig"  # without the mark, Excel on Windows reads a CSV file in the local code page
_COLUMN_CHARACTERS, _FIRST_COLUMN_CHARACTERS = 14, 30

Cell = str | int | float | None


class Sheet(NamedTuple):
    name: str
    header_rows: Sequence[Sequence[Cell]]
    rows: Sequence[Sequence[Cell]]


def write_workbook(draft: Path, sheets: Iterable[Sheet]) -> None:
    """Write the sheets as a workbook. Raises `OSError`. A cell of None is left blank."""
    import xlsxwriter

    with draft.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        for name, header_rows, rows in sheets:
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 0, _FIRST_COLUMN_CHARACTERS)
            sheet.set_column(1, max([2, *map(len, header_rows)]) - 1, _COLUMN_CHARACTERS)
            sheet.freeze_panes(len(header_rows), 1)
            for number, row in enumerate(chain(header_rows, rows)):
                style = bold if number < len(header_rows) else None
                for column, cell in enumerate(row):
                    if isinstance(cell, str):  # a file's name may hold bytes that are no text
                        sheet.write_string(number, column, cell.encode(errors="replace").decode(), style)
                    elif cell is not None:
                        sheet.write_number(number, column, cell, style)
