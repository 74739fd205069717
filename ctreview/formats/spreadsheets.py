"""Tables that are meant to be opened in a spreadsheet. Users' text stays text in them."""

from collections.abc import Container, Iterable, Sequence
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
    shaded: Container[tuple[int, int]] = ()  # each a position among the `rows`, and a column


def write_workbook(draft: Path, sheets: Iterable[Sheet]) -> None:
    """Write the sheets as a workbook. Raises `OSError`. A cell of None is left blank."""
    import xlsxwriter

    with draft.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        shade = book.add_format({"italic": True, "bg_color": "#FFE9B3"})
        for name, header_rows, rows, shaded in sheets:
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 0, _FIRST_COLUMN_CHARACTERS)
            sheet.set_column(1, max([2, *map(len, header_rows)]) - 1, _COLUMN_CHARACTERS)
            sheet.freeze_panes(len(header_rows), 1)
            for number, row in enumerate(chain(header_rows, rows)):
                for column, cell in enumerate(row):
                    is_shaded = (number - len(header_rows), column) in shaded
                    style = bold if number < len(header_rows) else shade if is_shaded else None
                    if isinstance(cell, str):  # a file's name may hold bytes that are no text
                        sheet.write_string(number, column, cell.encode(errors="replace").decode(), style)
                    elif cell is not None:
                        sheet.write_number(number, column, cell, style)
                    elif is_shaded:
                        sheet.write_blank(number, column, None, style)
