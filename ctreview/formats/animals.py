"""The table that says which animal, day and group each recording belongs to, as it was typed."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings, warn
from ctreview.core.files import read_head, unguard_text
from ctreview.formats.annotations.cells import is_missing
from ctreview.formats.annotations.table import TableRow, quote_all
from ctreview.formats.annotations.workbook import SIGNATURES, read_sheets
from ctreview.formats.text import read_text
from ctreview.formats.words import role_of, words_of

TABLE_NAME = "animals.csv"
_TABLE_NAMES = (TABLE_NAME, "animals.xlsx", "animals.xls", "animals.ods", "animals.tsv", "animals.txt")
_MAX_BYTES = 1 << 20
_HEAD_BYTES = 16_384
_MOST_TITLE_ROWS = 100
_ANIMAL_WORD = re.compile(rb"animal|rat(?!ion|er)|mouse|subject", re.IGNORECASE)
_SHEET_SUFFIXES = (".xlsx", ".xls", ".ods", ".csv", ".tsv")
# The headings that each column may have, without their spaces. Where a table has several, the first counts.
_HEADINGS = {
    "session": ("session", "recording", "file", "filename", "recordingfile", "eegfile", "folder", "path"),
    "animal": ("animal", "rat", "mouse", "subject", "animalid", "ratid", "mouseid", "subjectid"),
    "day": ("day",),
    "group": ("group",),
    "lights_on": ("lightson", "lighton", "lightsonat", "lightsontime", "lightontime"),
    "lights_off": ("lightsoff", "lightoff", "lightsoffat", "lightsofftime", "lightofftime"),
    "dose_s": ("doses", "dosesec", "doseseconds", "dosetimes"),
    "dose_at": ("doseat", "dosedat", "doseclock"),
    "date": ("date", "recordingdate", "sessiondate", "experimentdate", "testdate", "dateofrecording"),
    "box": ("box", "rig", "chamber", "cage"),
    "channel": ("channel", "channels", "eegchannel", "eegchannels", "ch", "chan"),
}
_FILLERS = ("id", "name", "no", "number", "hh", "mm", "ss", "dd", "yy", "yyyy")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
COLUMNS = tuple(_HEADINGS)
GROUP_WORDS = {"group", "treatment", "genotype", "condition", "strain", "drug", "arm", "compound"}


@dataclass(frozen=True)
class AnimalsTable:
    path: Path
    header: Sequence[str]  # a column that ctreview knows has its name in `COLUMNS`
    rows: Sequence[TableRow]  # of tidy text
    typed_header: Sequence[str] = ()  # as the file has it

    def cell(self, row: TableRow, column: str) -> str:
        return row.text(self.header.index(column)) if column in self.header else ""

    def filled_cells(self, column: str) -> list[str]:
        return [cell for row in self.rows if not is_missing(cell := self.cell(row, column))]

    def heading(self, column: str) -> str:
        """Return a column's heading as it was typed."""
        position = self.header.index(column)
        return self.typed_header[position] if position < len(self.typed_header) else column


def tidy(text: str) -> str:
    """Remove the differences that nobody can see, such as a no-break space for a space."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def session_key(name: str) -> str:
    return tidy(name).casefold()


def table_in(folder: Path) -> Path | None:
    """Return the folder's `animals.csv`, or else a spreadsheet of that name."""
    found: list[Path] = []
    with suppress(OSError):  # listing the recordings will say what is wrong
        found = [path for path in sorted(folder.iterdir()) if path.name.casefold() in _TABLE_NAMES]
    found.sort(key=lambda path: _TABLE_NAMES.index(path.name.casefold()))
    found = [path for path in found if is_animals_table(path)]
    if len(found) > 1:
        warn(f"{found[0].name} is the table of animals, and {found[1].name} is passed over.")
    return next(iter(found), None)


def sheets_like_designs(folder: Path) -> list[Path]:
    """Return the folder's spreadsheets that list animals, whatever they are named."""
    paths: list[Path] = []
    with suppress(OSError):  # listing the recordings will say what is wrong
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SHEET_SUFFIXES)
    return [path for path in paths if not path.name.startswith((".", "~$")) and _may_be_design(path)]


def _may_be_design(path: Path) -> bool:
    head = read_head(path, _HEAD_BYTES)
    if head.startswith(SIGNATURES) or _ANIMAL_WORD.search(head.replace(b"\0", b"")):  # spares reading lists
        with suppress(InputError), collect_warnings():
            return any(_heads_a_design(each.header, each.typed_header) for each in _tables(path).values())
    return False


def is_animals_table(path: Path) -> bool:
    with suppress(InputError), collect_warnings():
        return path.name.casefold() == TABLE_NAME or bool(_tables(path))
    return False


def read_table(path: Path) -> AnimalsTable:
    tables = _tables(path)
    if not tables:
        raise InputError(
            f"{path}: the table needs a header with the column animal, and one or more of session, "
            f"{', '.join(COLUMNS[2:])}."
        )
    if len(tables) > 1:
        raise ChoiceNeeded(
            f"{path}: the sheets {quote_all(tables)} each list animals. Save the right one as {TABLE_NAME}."
        )
    return next(iter(tables.values()))


def _tables(path: Path) -> dict[str, AnimalsTable]:
    """Return the file's tables of animals, by the name of their sheet."""
    too_large = path.exists() and not (path.is_file() and path.stat().st_size <= _MAX_BYTES)
    if not too_large and (data := read_head(path, _MAX_BYTES)).startswith(SIGNATURES):
        sheets = read_sheets(str(path), data)
        return {sheet.name: table for sheet in sheets if (table := _table_among(path, sheet.rows))}
    if too_large or "\0" in (text := read_text(path).rstrip("\0\x1a")):
        raise InputError(f"{path}: not a table of animals of up to 1 MB. Save it as CSV.")
    return next(({"": table} for rows in _splittings(text) if (table := _table_among(path, rows))), {})


def _splittings(text: str) -> Iterator[list[TableRow]]:
    """Yield the rows as split at each separator in turn."""
    # The reader of lists finds its separator by the times, and here there may be none.
    for separator in ",;\t| ":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            yield [TableRow(reader.line_num, cells) for cells in reader]


def _table_among(path: Path, rows: Sequence[TableRow]) -> AnimalsTable | None:
    """Return the table under the first header, without titles, remarks and repeated headers."""
    header: list[str] = []
    typed_header: list[str] = []
    kept: list[TableRow] = []
    for position, row in enumerate(rows):
        if not header and position > _MOST_TITLE_ROWS:
            break
        cells = [tidy(unguard_text(row.text(i).strip())) for i in range(len(row.cells))]
        if not header:
            header = _as_header(cells)
            typed_header = cells
        elif any(cells) and cells != typed_header and not _is_remark(cells):
            kept.append(TableRow(row.number, cells))
    return AnimalsTable(path, header, kept, typed_header) if header else None


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def _as_header(cells: list[str]) -> list[str]:
    """Return the row as a header; empty unless it names the animal and something about it."""
    keys = ["".join(word for word in words_of(cell) if word not in _FILLERS) for cell in cells]
    header = list(cells)
    for column, headings in _HEADINGS.items():
        if found := [keys.index(heading) for heading in headings if heading in keys]:
            header[found[0]] = column
    is_header = "animal" in header and ("session" in header or _heads_a_design(header, cells))
    return header if is_header else []


def _heads_a_design(header: Sequence[str], typed: Sequence[str]) -> bool:
    """Return whether it says more than the animal, and heads no list of seizures or table of results."""
    if not any(name in COLUMNS or GROUP_WORDS & set(words_of(name)) for name in set(header) - {"animal"}):
        return False
    roles = {role[0] for role in map(role_of, typed) if role and role[1] == 0}
    return "undecided" not in typed and not ("onset" in roles and len(roles) > 1)
