"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

from ctreview.core.errors import InputError
from ctreview.core.progress import Cancelled, report_progress
from ctreview.formats.annotations.shaping import shape_table
from ctreview.formats.annotations.table import MAX_BYTES, Cell, Table, TableRow, check_size

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 4 * MAX_BYTES
MAX_CELLS = 10_000_000
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^<>]*?\br=[\"']([A-Za-z]{1,9})(\d{1,12})[\"'][^<>]*(?<!/)>")
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(source: str, data: bytes) -> list[Table]:
    return [shape_table(table) for table in read_sheets(source, data)]


def read_sheets(source: str, data: bytes) -> list[Table]:
    """Return each sheet with every row as it stands, and no header told apart."""
    from python_calamine import CalamineWorkbook

    tables = []
    try:
        if data.startswith(SIGNATURES[0]):
            _check_archive(source, data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for name in book.sheet_names:
                report_progress("Reading the annotations")
                sheet = book.get_sheet_by_name(name)
                last_row, last_column = sheet.end or (0, 0)
                _check_extent(source, last_row + 1, last_column + 1)
                values = sheet.to_python(skip_empty_area=False)
                rows = [TableRow(number, list(map(_cell, row))) for number, row in enumerate(values, 1)]
                place = f"{source}, sheet {name}" if len(book.sheet_names) > 1 else source
                tables.append(Table(place, rows, name, in_workbook=True))
    except (InputError, Cancelled, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the library's Rust panics are no Exception
        raise InputError(
            f"{source}: cannot be read as a workbook ({str(error)[:100]}). If it is damaged or has a "
            "password, open it in a spreadsheet program and save it again."
        ) from error
    return tables


def _check_archive(source: str, data: bytes) -> None:
    """Refuse a workbook that would take all the memory: the library fills a sheet's whole rectangle."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. Save the list on its own."
            )
        for name in archive.namelist():
            if "worksheets/" in name and (cells := _FILLED_CELL.findall(archive.read(name))):
                letters = max((column.upper() for column, _ in cells), key=lambda each: (len(each), each))
                columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
                _check_extent(source, max(int(row) for _, row in cells), columns)


def _check_extent(source: str, rows: int, columns: int) -> None:
    check_size(source, rows, columns)
    if rows * columns > MAX_CELLS:
        raise InputError(f"{source}: a sheet spans more than {MAX_CELLS:,} cells. Save the list on its own.")


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, date) and value.year <= 1900:  # a time of 24 h or more, formatted as a time of day
        value = (value if isinstance(value, datetime) else datetime.combine(value, time())) - _DAY_ZERO
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.days * 86400 + value.seconds, 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}"
    return str(value)
