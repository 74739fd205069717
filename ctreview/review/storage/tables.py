"""The tables of a review's SQLite file: writing them whole, and reading them."""

import json
import sqlite3
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from ctreview.core.errors import InputError
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Mark
from ctreview.sources.guard import REVIEW_APPLICATION_ID

Row = tuple[Any, ...]

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(REVIEW_APPLICATION_ID)

_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE imported (
    id INTEGER PRIMARY KEY, onset_us INTEGER, offset_us INTEGER, label TEXT, note TEXT, checksum INTEGER
);
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT, checksum INTEGER);
CREATE TABLE log (
    number INTEGER PRIMARY KEY, at TEXT, reviewer TEXT, step TEXT, action TEXT,
    marks_before TEXT, marks_after TEXT, parameters TEXT, blind INTEGER, checksum INTEGER
);
CREATE TRIGGER log_is_kept BEFORE DELETE ON log BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;
CREATE TRIGGER log_is_fixed BEFORE UPDATE ON log BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;
"""


class Contents(NamedTuple):
    settings: dict[str, Any]
    imported: Sequence[Mark]
    entries: Sequence[Entry] = ()


def write_contents(draft: Path, contents: Contents) -> None:
    draft.touch()  # gives the system's own reason when the folder refuses
    with closing(sqlite3.connect(draft)) as connection, connection:
        connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;" + _SCHEMA)
        rows = [(mark.id, mark.onset_us, mark.offset_us, mark.label, mark.note) for mark in contents.imported]
        connection.executemany("INSERT INTO imported VALUES (?, ?, ?, ?, ?, ?)", map(_sealed, rows))
        add_to(connection, contents.settings, contents.entries)


def add_to(connection: sqlite3.Connection, settings: Mapping[str, Any], entries: Sequence[Entry]) -> None:
    """Format 1 has the same tables, so a file is migrated by its first change."""
    if _version(connection) != FORMAT_VERSION:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    rows = [_sealed((name, json.dumps(value))) for name, value in settings.items()]
    connection.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?, ?)", rows)
    connection.executemany(
        "INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", map(_entry_row, entries)
    )


def read_contents(connection: sqlite3.Connection, path: Path) -> Contents:
    """Raises `ValueError`, among others, for a damaged file."""
    query = connection.execute
    if query("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise ValueError("it is empty, or belongs to another program")
    if (version := _version(connection)) > FORMAT_VERSION:
        raise InputError(
            f"{path}: a newer ctreview wrote this review (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update ctreview to open it. The file was left untouched."
        )
    with connection:  # others cannot write meanwhile, so the rows are parsed afterwards
        query("BEGIN")
        verdict = query("PRAGMA quick_check(1)").fetchone()[0]
        if verdict != "ok":
            raise ValueError(verdict.splitlines()[-1])
        setting_rows = query("SELECT * FROM settings").fetchall()
        imported_rows = query("SELECT * FROM imported ORDER BY id").fetchall()
        log_rows = query("SELECT * FROM log ORDER BY number").fetchall()
    settings = {name: json.loads(value) for name, value in map(_unsealed, setting_rows)}
    if "recording" not in settings:
        raise ValueError("it names no recording")
    source = settings.get("imported_source", "expert")
    imported = [
        Mark(number, onset, offset, "unreviewed", source, label, onset, offset, note=note)
        for number, onset, offset, label, note in map(_unsealed, imported_rows)
    ]
    return Contents(settings, imported, _with_decided_how(list(map(_entry, log_rows))))


def read_entries_from(connection: sqlite3.Connection, number: int) -> list[Entry]:
    rows = connection.execute("SELECT * FROM log WHERE number >= ? ORDER BY number", (number,))
    return list(map(_entry, rows.fetchall()))


def _with_decided_how(entries: list[Entry]) -> list[Entry]:
    """Format 1 did not say how a mark was decided. The edit that made the mark shows it."""

    def lacks_it(mark: Mark) -> bool:
        return not mark.decided_how and mark.status not in ("unreviewed", "excluded", "noted")

    known: dict[Mark, Mark] = {}
    completed = []
    for entry in entries:
        if any(map(lacks_it, entry.before + entry.after)):
            before = tuple(known.get(mark, mark) for mark in entry.before)
            kept = {mark.id: mark.decided_how for mark in before if entry.action in ("note", "label")}
            how = "matches" if entry.action == "accept matches" else "singly"
            for mark in filter(lacks_it, entry.after):
                if entry.step == "do" or mark not in known:
                    known[mark] = mark._replace(decided_how=kept.get(mark.id, how))
            entry = entry._replace(before=before, after=tuple(known.get(mark, mark) for mark in entry.after))
        completed.append(entry)
    return completed


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _sealed(row: Row) -> Row:
    """SQLite does not notice an altered digit, which here would move a seizure."""
    return *row, zlib.crc32(json.dumps(row).encode())


def _unsealed(row: Row) -> Row:
    if _sealed(row[:-1]) != row:
        raise ValueError("a row does not match its checksum")
    return row[:-1]


def _entry(row: Row) -> Entry:
    at, reviewer, step, action, before, after, parameters, blind = _unsealed(row[1:])
    return Entry(at, reviewer, step, action, _marks(before), _marks(after), parameters, bool(blind))


def _entry_row(entry: Entry) -> Row:
    before, after = (json.dumps([mark._asdict() for mark in marks]) for marks in (entry.before, entry.after))
    what = entry.step, entry.action, before, after
    return _sealed((entry.at, entry.reviewer, *what, entry.parameters, int(entry.blind)))


def _marks(text: str) -> tuple[Mark, ...]:
    return tuple(Mark(**fields) for fields in json.loads(text))
