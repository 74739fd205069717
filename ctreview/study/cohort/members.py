"""The recordings of a cohort, and which animal and day each belongs to."""

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ctreview.core.errors import InputError, warn
from ctreview.core.files import unguard_text
from ctreview.formats.annotations.table import quote, quote_all
from ctreview.formats.pairing import recordings_in, session_name
from ctreview.formats.text import read_text

TABLE_NAME = "animals.csv"
_MAX_BYTES = 1 << 20
_PAPER_NAME = re.compile(r"(?<![^\W_])([A-Z]{1,2})([0-9]{1,3})[A-Z](?![^\W_])")
_HEADINGS = {
    "session": ("session", "recording", "file"),
    "animal": ("animal", "rat", "mouse", "subject"),
    "day": ("day",),
}


@dataclass(frozen=True)
class Member:
    path: Path
    session: str  # unique within the cohort
    animal: str | None
    day: str | None


def members_of(folder: Path, table: Path | None = None) -> list[Member]:
    """The table, by default `animals.csv` in the folder, overrules what the names say."""
    if table is None and (folder / TABLE_NAME).exists():
        table = folder / TABLE_NAME
    paths = [path for path in recordings_in(folder) if not (table and path.resolve() == table.resolve())]
    if not paths:
        raise InputError(f"{folder}: holds no recordings. Choose the folder that they lie directly in.")
    listed = read_animals(table) if table else {}
    unused, members = set(listed), []
    uses = Counter(map(session_name, paths))
    for path in paths:
        session = session_name(path)
        names = [name.casefold() for name in (path.name, path.stem, session)]
        unused -= set(names)
        animal, day = next((listed[name] for name in names if name in listed), None) or animal_and_day(
            session
        )
        members.append(Member(path.absolute(), session if uses[session] == 1 else path.name, animal, day))
    if unused:
        warn(f"{table}: the folder has no recording named {quote_all(sorted(unused))}.")
    if twice := [session for session, count in uses.items() if count > 1]:
        warn(f"Several files are named {quote_all(twice)}. Each counts, so move away any that is a copy.")
    return members


def animal_and_day(session: str) -> tuple[str | None, str | None]:
    """From a word such as `T2M` in the name: animal T, day 2."""
    matches = _PAPER_NAME.findall(session)
    return matches[0] if len(matches) == 1 else (None, None)


def read_animals(path: Path) -> dict[str, tuple[str, str | None]]:
    """The animal and day of each session, whose name is case-folded."""
    columns: dict[str, int] = {}
    listed: dict[str, tuple[str, str | None]] = {}
    for number, cells in _rows(path):
        if not columns:
            columns = _columns(cells)
            continue
        session, animal, day = (
            cells[columns[name]] if columns.get(name, len(cells)) < len(cells) else "" for name in _HEADINGS
        )
        if not (session or animal) or _columns(cells):
            continue
        if not (session and animal):
            raise InputError(f"{path}, row {number}: give both a session and an animal.")
        if listed.setdefault(session.casefold(), (animal, day or None)) != (animal, day or None):
            raise InputError(f"{path}, row {number}: {quote(session)} is listed twice. Keep one of the rows.")
    if not columns:
        raise InputError(
            f"{path}: the table needs a header with the columns session and animal, and may have day."
        )
    return listed


def _columns(cells: list[str]) -> dict[str, int]:
    """Empty unless the row is the header."""
    words = [cell.casefold() for cell in cells]
    found = {
        name: words.index(word) for name, own in _HEADINGS.items() for word in own[::-1] if word in words
    }
    return found if {"session", "animal"} <= set(found) else {}


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """Split at whichever separator shows the header. (The reader of lists goes by times; here are none.)"""
    too_large = path.exists() and not (path.is_file() and path.stat().st_size <= _MAX_BYTES)
    if too_large or "\0" in (text := read_text(path)):
        raise InputError(f"{path}: not a table of animals in text of up to 1 MB. Save it as CSV.")
    for separator in ",;\t|":
        reader = csv.reader(text.splitlines(), delimiter=separator, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            rows = [(reader.line_num, [unguard_text(cell.strip()) for cell in cells]) for cells in reader]
            if any(_columns(cells) for _, cells in rows):
                return rows
    return []
