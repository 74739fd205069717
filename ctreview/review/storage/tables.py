"""The tables of a review's SQLite file: writing them whole, adding to them, and reading them."""

import json
import sqlite3
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from ctreview.core.errors import InputError
from ctreview.review.model.actions import LogAction
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Conditions, Mark
from ctreview.review.storage.migrations import action_of, completed_entries, completed_settings
from ctreview.sources.guard import REVIEW_APPLICATION_ID

_Row = tuple[Any, ...]

FORMAT_VERSION = 3
_APPLICATION_ID = int.from_bytes(REVIEW_APPLICATION_ID)

# `details` comes last, since a migration adds it. It is NULL in the rows of formats 1 and 2.
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE imported (
    id INTEGER PRIMARY KEY, onset_us INTEGER, offset_us INTEGER, label TEXT, note TEXT, checksum INTEGER,
    details TEXT
);
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT, checksum INTEGER);
CREATE TABLE log (
    number INTEGER PRIMARY KEY, at TEXT, reviewer TEXT, step TEXT, action TEXT,
    marks_before TEXT, marks_after TEXT, parameters TEXT, blind INTEGER, checksum INTEGER, details TEXT
);
CREATE TRIGGER log_is_kept BEFORE DELETE ON log BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;
CREATE TRIGGER log_is_fixed BEFORE UPDATE ON log BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;
"""


class Contents(NamedTuple):
    settings: dict[str, Any]  # JSON values
    imported: Sequence[Mark]
    entries: Sequence[Entry] = ()


def write_contents(draft: Path, contents: Contents) -> None:
    draft.touch()  # gives the system's own reason when the folder refuses
    with closing(sqlite3.connect(draft)) as connection, connection:
        connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;" + _SCHEMA)
        rows = map(_imported_row, contents.imported)
        connection.executemany("INSERT INTO imported VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        add_to(connection, contents.settings, contents.entries)


def add_to(connection: sqlite3.Connection, settings: Mapping[str, Any], entries: Sequence[Entry]) -> None:
    """Write settings and entries, within the caller's transaction. An older file becomes format 3."""
    if _version(connection) != FORMAT_VERSION:
        connection.execute("ALTER TABLE imported ADD COLUMN details TEXT")
        connection.execute("ALTER TABLE log ADD COLUMN details TEXT")
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    pairs = [(name, json.dumps(value)) for name, value in settings.items()]
    connection.executemany(
        "INSERT OR REPLACE INTO settings VALUES (?, ?, ?)", [(*pair, _checksum(pair, None)) for pair in pairs]
    )
    connection.executemany(
        "INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", map(_entry_row, entries)
    )


def read_contents(connection: sqlite3.Connection, path: Path) -> Contents:
    """Read the whole file. Raise `ValueError`, among others, if it is damaged."""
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
        entries_rows = query("SELECT * FROM log ORDER BY number").fetchall()
    settings = _settings(setting_rows)
    source = settings.get("imported_source", "expert")
    entries = [_entry(row) for row in entries_rows]
    older_count = sum(row[10:] in ((), (None,)) for row in entries_rows)
    entries[:older_count] = completed_entries(entries[:older_count])
    imported = [_imported_mark(row, source) for row in imported_rows]
    return Contents(completed_settings(settings, entries), imported, entries)


def read_settings_if_same_list(
    connection: sqlite3.Connection, imported: Sequence[Mark], entries: Sequence[Entry]
) -> dict[str, Any] | None:
    """Read the settings. Return None for another format, or if the imported marks' sums are not these."""
    if _version(connection) != FORMAT_VERSION:
        return None
    sums = connection.execute("SELECT count(*), sum(onset_us), sum(offset_us) FROM imported").fetchone()
    known_sums = len(imported), sum(m.onset_us for m in imported), sum(m.offset_us for m in imported)
    if tuple(each or 0 for each in sums) != known_sums:
        return None
    return completed_settings(_settings(connection.execute("SELECT * FROM settings").fetchall()), entries)


def _settings(rows: Sequence[_Row]) -> dict[str, Any]:
    settings = {name: json.loads(value) for name, value, _ in (_checked(row, 2) for row in rows)}
    if "recording" not in settings:
        raise ValueError("it names no recording")
    return settings


def read_entries_after(connection: sqlite3.Connection, count: int) -> list[Entry]:
    rows = connection.execute("SELECT * FROM log WHERE number > ? ORDER BY number", (count,))
    return list(map(_entry, rows.fetchall()))


def checksum_of_entry(connection: sqlite3.Connection, number: int) -> int | None:
    """Return what tells an entry from another in its place, without parsing what may be many marks."""
    row = connection.execute("SELECT checksum FROM log WHERE number = ?", (number,)).fetchone()
    return row and row[0]


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _checksum(values: _Row, details: str | None) -> int:
    """Return a row's CRC-32. SQLite does not notice an altered digit, which here would move a seizure."""
    return zlib.crc32((json.dumps(values) + (details or "")).encode())


def _checked(row: _Row, value_count: int) -> _Row:
    """Return the values of a row, and then its details, or None where it has none."""
    values = row[:value_count]
    details = row[-1] if len(row) > value_count + 1 else None
    if _checksum(values, details) != row[value_count]:
        raise ValueError("a row does not match its checksum")
    return *values, details


def _imported_row(mark: Mark) -> _Row:
    values = mark.id, mark.onset_us, mark.offset_us, mark.label, mark.note
    own = _without_defaults(
        {name: getattr(mark, name) for name in ("event_type", "attributes", "type_confirmed")}
    )
    details = json.dumps(own) if own else None
    return *values, _checksum(values, details), details


def _imported_mark(row: _Row, source: str) -> Mark:
    number, onset_us, offset_us, label, note, details = _checked(row, 5)
    mark = Mark(number, onset_us, offset_us, "unreviewed", source, label, onset_us, offset_us, note=note)
    return _mark(mark._asdict() | json.loads(details), []) if details else mark


def _entry_row(entry: Entry) -> _Row:
    """Return the row of an entry. Its marks name their conditions by a position, the entry's own being 0."""
    positions = {entry.conditions: 0}

    def as_json(marks: Sequence[Mark]) -> str:
        stored = [_without_defaults(mark._asdict()) for mark in marks]
        for fields in stored:
            if "conditions" in fields:
                fields["conditions"] = positions.setdefault(fields["conditions"], len(positions))
        return json.dumps(stored)

    values = (
        *(entry.at, entry.reviewer, entry.step, entry.action.value),
        *(as_json(entry.before), as_json(entry.after)),
        *(entry.conditions.parameters, int(entry.conditions.blind)),
    )
    details = json.dumps({"action": entry.details, "conditions": [each._asdict() for each in positions]})
    return *values, _checksum(values, details), details


def _entry(row: _Row) -> Entry:
    at, reviewer, step, action, before, after, parameters, blind, details = _checked(row[1:], 8)
    if details is None:
        what = action_of(action)
        conditions = [Conditions(parameters=parameters, blind=bool(blind))]
    else:
        stored = json.loads(details)
        what = LogAction(action), stored["action"]
        conditions = [Conditions(**fields) for fields in stored["conditions"]]
    marks = [tuple(_mark(fields, conditions) for fields in json.loads(text)) for text in (before, after)]
    return Entry(at, reviewer, step, *what, marks[0], marks[1], conditions[0])


def _without_defaults(fields: dict[str, Any]) -> dict[str, Any]:
    defaults = Mark._field_defaults
    return {name: value for name, value in fields.items() if name not in defaults or value != defaults[name]}


def _mark(fields: dict[str, Any], conditions: Sequence[Conditions]) -> Mark:
    if "attributes" in fields:
        fields["attributes"] = tuple(map(tuple, fields["attributes"]))
    if fields.get("conditions") is not None:
        fields["conditions"] = conditions[fields["conditions"]]
    return Mark(**fields)
