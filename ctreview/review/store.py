"""The review's SQLite file."""

import json
import sqlite3
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError, SaveError
from ctreview.core.files import replacing
from ctreview.review.history import Entry, History
from ctreview.review.marks import Mark

Row = tuple[Any, ...]

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"ctrv")
_WAIT_FOR_LOCK_S = 3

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
_INSERT_ENTRY = "INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
_PUT_SETTING = "INSERT OR REPLACE INTO settings VALUES (?, ?, ?)"


def write_review_file(
    path: Path,
    imported: Sequence[Mark],
    settings: Mapping[str, Any],
    entries: Sequence[Entry] = (),
    *,
    make_folder: bool = False,
) -> None:
    """Write a whole review. It appears at `path` complete, or not at all."""
    with replacing(path, make_folder=make_folder) as draft, _saving(path):
        draft.touch()  # gives the system's own reason when the folder refuses
        with closing(sqlite3.connect(draft)) as connection, connection:
            connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;" + _SCHEMA)
            rows = [(mark.id, mark.onset_us, mark.offset_us, mark.label, mark.note) for mark in imported]
            connection.executemany("INSERT INTO imported VALUES (?, ?, ?, ?, ?, ?)", map(_sealed, rows))
            connection.executemany(_PUT_SETTING, _setting_rows(settings))
            connection.executemany(_INSERT_ENTRY, map(_entry_row, entries))
        # A journal left by a deleted review would be rolled back into this one.
        Path(f"{path}-journal").unlink(missing_ok=True)


class Store:
    """An open review file. `history` and `settings` are what it held when last read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise InputError(f"{path}: there is no such review file. Check the name, or open the recording.")
        with self._reading():
            # The worker opens a review and the window then uses it, one at a time.
            self._connection = sqlite3.connect(
                path, timeout=_WAIT_FOR_LOCK_S, isolation_level=None, check_same_thread=False
            )
        try:
            with self._reading():
                self._load()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Lock the file and take in what another program added to it. Commits on the way out."""
        try:
            with _saving(self.path):
                self._connection.execute("BEGIN IMMEDIATE")
                self._take_new_entries()
                yield
                self._connection.execute("COMMIT")
        except BaseException:
            with suppress(sqlite3.Error):
                self._connection.rollback()
            raise

    def catch_up(self) -> None:
        """What is in memory can still be exported when the file is out of reach."""
        with suppress(InputError):
            self._take_new_entries()

    def _take_new_entries(self) -> None:
        with self._reading():
            entries = self._entries_after(len(self.history.entries))
        for entry in entries:
            self.history.record(entry)

    def append(self, entry: Entry) -> None:
        self._connection.execute(_INSERT_ENTRY, _entry_row(entry))

    def save_settings(self, values: Mapping[str, Any]) -> None:
        """They hold in memory even if they cannot be saved, and so go along to another place."""
        rows = _setting_rows(values)
        self.settings.update((name, json.loads(text)) for name, text, _ in rows)
        with _saving(self.path), self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            self._connection.executemany(_PUT_SETTING, rows)

    def _load(self) -> None:
        query = self._connection.execute
        if query("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise ValueError("it is empty, or belongs to another program")
        version = query("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: a newer ctreview wrote this review (format {version}; this one reads up to "
                f"{FORMAT_VERSION}). Update ctreview to open it. The file was left untouched."
            )
        query("PRAGMA synchronous = EXTRA")  # a commit outlasts a power cut
        with self._connection:
            query("BEGIN")
            verdict = query("PRAGMA quick_check(1)").fetchone()[0]
            if verdict != "ok":
                raise ValueError(verdict.splitlines()[-1])
            self.settings: dict[str, Any] = {
                name: json.loads(value) for name, value in map(_unsealed, query("SELECT * FROM settings"))
            }
            if "recording" not in self.settings:
                raise ValueError("it names no recording")
            imported = [
                Mark(number, onset, offset, "unreviewed", "expert", label, onset, offset, note=note)
                for number, onset, offset, label, note in map(
                    _unsealed, query("SELECT * FROM imported ORDER BY id")
                )
            ]
            self.history = History(imported, self._entries_after(0))

    def _entries_after(self, number: int) -> list[Entry]:
        rows = self._connection.execute("SELECT * FROM log WHERE number > ? ORDER BY number", (number,))
        return [
            Entry(at, reviewer, step, action, _marks(before), _marks(after), parameters, bool(blind))
            for at, reviewer, step, action, before, after, parameters, blind in (
                _unsealed(row[1:]) for row in rows.fetchall()
            )
        ]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (sqlite3.Error, ValueError, LookupError, TypeError, OverflowError) as error:
            if getattr(error, "sqlite_errorname", "").startswith(
                ("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_IOERR")
            ):
                raise InputError(
                    f"{self.path}: the review cannot be read just now ({error}). Close other programs that "
                    "hold it, check that you may read and write its folder, and try again."
                ) from error
            raise InputError(
                f"{self.path}: this is a damaged review, or none at all ({error}). It was left untouched. "
                "Restore it from a backup, or move it away to start a new review."
            ) from error


@contextmanager
def _saving(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise SaveError(
            f"{path}: the change could not be saved ({error}). Every earlier edit is kept. "
            "Make room or allow writing there, or keep the review in another place."
        ) from error


def _sealed(row: Row) -> Row:
    """SQLite does not notice an altered digit, which here would move a seizure."""
    return *row, zlib.crc32(json.dumps(row).encode())


def _unsealed(row: Row) -> Row:
    if _sealed(row[:-1]) != row:
        raise ValueError("a row does not match its checksum")
    return row[:-1]


def _setting_rows(settings: Mapping[str, Any]) -> list[Row]:
    return [_sealed((name, json.dumps(value))) for name, value in settings.items()]


def _entry_row(entry: Entry) -> Row:
    before, after = (json.dumps([mark._asdict() for mark in marks]) for marks in (entry.before, entry.after))
    what = entry.step, entry.action, before, after
    return _sealed((entry.at, entry.reviewer, *what, entry.parameters, int(entry.blind)))


def _marks(text: str) -> tuple[Mark, ...]:
    return tuple(Mark(**fields) for fields in json.loads(text))
