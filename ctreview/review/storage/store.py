"""An open review file, which other programs may lock, add to or overwrite."""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from ctreview.core.errors import InputError, SaveError
from ctreview.core.stamps import FileStamp, file_stamp
from ctreview.review.model.history import Entry, History
from ctreview.review.storage.settings import ReviewSettings, settings_from_json
from ctreview.review.storage.tables import (
    Contents,
    add_to,
    checksum_of_entry,
    read_contents,
    read_entries_after,
    read_settings_if_same_list,
    write_contents,
)

USUAL_WAIT_S = 3.0
_REVISION = "revision"  # the row that counts the writes of settings, by which an older version is known
_MOST_BYTES_READ_WHOLE = 300_000  # which takes under a frame
_OUT_OF_REACH = ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_IOERR")


class ReviewLocked(SaveError):
    """Another program holds the file. That passes, so it is worth trying again."""


class ReviewReplaced(SaveError):
    """The file no longer holds all that was saved in it."""


def write_review_file(path: Path, contents: Contents, drafting: AbstractContextManager[Path]) -> None:
    """Write a whole review through `replacing` or the guard. It appears complete, or not at all."""
    with drafting as draft, _saving(path):
        write_contents(draft, contents)
        # A journal left by a deleted review would be rolled back into this one.
        Path(f"{path}-journal").unlink(missing_ok=True)


class _NewEntries(NamedTuple):
    entries: list[Entry]
    last_checksum: int | None  # of the log's last entry, by which a file is known to continue it


class Store:
    """A review's file. `history` is what it held when last read; `settings` may be ahead.

    It is open only while it is read or written, since Windows lets nobody rename or replace an open file.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._wait_s = USUAL_WAIT_S
        if not path.is_file():
            raise InputError(f"{path}: there is no such review file. Check the name, or open the recording.")
        self.unsaved: set[str] = set()  # the names of settings that wait for the next write
        self.unsaved_entries: list[Entry] = []  # the end of the history, which the file could not take
        self._set_here: set[str] = set()
        self._seen = _stamp_if_there(path)
        self._is_checked = True  # every row has been read since another program last touched the file
        contents, self._last_checksum = self._read()
        with _reading(path):
            self._saved = contents.settings  # the file's, as JSON values
            self.settings = ReviewSettings.from_json(contents.settings)
            self.history = History(contents.imported, contents.entries)

    @property
    def contents(self) -> Contents:
        return Contents(self.settings.to_json(), self.history.imported, self.history.entries)

    def wait_for_locks(self, wait_s: float) -> None:
        self._wait_s = wait_s

    def is_locked(self) -> bool:
        """Return whether another program would keep an edit waiting."""
        try:
            with closing(connect(self.path, wait_s=0)) as probe:
                probe.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            return _has_code(error, "SQLITE_BUSY")
        return False

    def set_settings(self, values: Mapping[str, Any]) -> None:
        """Change settings in memory. They go to the disk with the next `transaction`."""
        changes = {name: value for name, value in values.items() if getattr(self.settings, name) != value}
        self.settings = replace(self.settings, **changes)
        self.unsaved.update(changes)
        self._set_here.update(changes)

    def record_unsaved(self, entries: list[Entry]) -> None:
        """Add entries to the history in memory. They go to the disk with the next `transaction`."""
        self.unsaved_entries += entries
        for entry in entries:
            self.history.record(entry)

    @contextmanager
    def transaction(self) -> Iterator[list[Entry]]:
        """Lock the file and catch up with it. Entries put in the list are saved on the way out, or none."""
        self.catch_up()
        entries: list[Entry] = []
        # Closing the connection undoes what was not committed.
        with _saving(self.path), closing(connect(self.path, self._wait_s)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            with _reading(self.path):
                new = self._read_new_entries(connection)
            if new is None:
                self._seen = None
                raise self._replaced()
            self._record_others(new)
            yield entries
            written = json.loads(json.dumps(self.settings.to_json(self.unsaved)))
            if written:
                written[_REVISION] = self._saved.get(_REVISION, 0) + 1
            if entries or written or self.unsaved_entries:
                add_to(connection, written, self.unsaved_entries + entries)
            last_checksum = checksum_of_entry(connection, len(self.history.entries) + len(entries))
            connection.execute("COMMIT")
        self._last_checksum = last_checksum
        self._seen = _stamp_if_there(self.path)
        self._saved = self._saved | written
        self.unsaved.clear()
        self.unsaved_entries.clear()
        for entry in entries:
            self.history.record(entry)

    def catch_up(self, *, thorough: bool = False) -> None:
        """Take in what other programs have added. Raise `SaveError` if the file has lost anything.

        Of a large file only the additions are read. So damage to its older rows shows only if `thorough`.
        """
        stamp = _stamp_if_there(self.path)
        if stamp is None:
            raise ReviewReplaced(f"{self.path}: the review has been moved or deleted, or its drive is gone.")
        if stamp == self._seen and (self._is_checked or not thorough):
            return
        may_skip = not thorough and stamp.size_bytes > _MOST_BYTES_READ_WHOLE
        try:
            additions = self._read_additions() if may_skip else None
            self._is_checked = False
            settings, new = additions or self._check_whole_file()
        except ReviewReplaced:
            self._seen = None
            raise
        except SaveError:
            raise
        except InputError as error:
            self._seen = None
            raise self._replaced() from error
        self._seen = None
        self._record_others(new)
        with _reading(self.path):
            self._take_in_settings(settings)
        self._seen = stamp

    def _read_new_entries(self, connection: sqlite3.Connection) -> _NewEntries | None:
        """Return what follows the known entries, or None if the last of those is no longer there."""
        count = len(self._saved_entries)
        if checksum_of_entry(connection, count) != self._last_checksum:
            return None
        entries = read_entries_after(connection, count)
        return _NewEntries(entries, checksum_of_entry(connection, count + len(entries)))

    def _read_additions(self) -> tuple[dict[str, Any], _NewEntries] | None:
        """Return the file's settings and new entries, or None if it seems to be another version."""
        with _reading(self.path), closing(connect(self.path, self._wait_s)) as connection:
            connection.execute("BEGIN")
            settings = read_settings_if_same_list(connection, self.history.imported, self.history.entries)
            new = self._read_new_entries(connection) if settings else None
        return (settings, new) if settings and new else None

    def _check_whole_file(self) -> tuple[dict[str, Any], _NewEntries]:
        """Return the file's settings and new entries, if it still holds everything else."""
        contents, last_checksum = self._read()
        known = self._saved_entries
        if list(contents.imported) != list(self.history.imported) or contents.entries[: len(known)] != known:
            raise self._replaced()
        self._is_checked = True
        return contents.settings, _NewEntries(list(contents.entries[len(known) :]), last_checksum)

    def _take_in_settings(self, on_disk: dict[str, Any]) -> None:
        """Adopt what others have set, unless a change made here is waiting or has been overwritten."""
        changed = {name for name in on_disk | self._saved if on_disk.get(name) != self._saved.get(name)}
        if on_disk.get(_REVISION, 0) < self._saved.get(_REVISION, 0):
            self.unsaved |= changed & self._set_here
        adopted = {name: on_disk[name] for name in changed - self.unsaved if name in on_disk}
        if "raters" in changed & self.unsaved:  # two windows may each add one
            before = self._saved.get("raters", {})
            added = {name: times for name, times in on_disk.get("raters", {}).items() if name not in before}
            adopted["raters"] = added | self.settings.to_json(["raters"])["raters"]
        if "other_types" in changed & self.unsaved:  # two windows may each be at a type of their own
            before = self._saved.get("other_types", {})
            here = json.loads(json.dumps(self.settings.to_json(["other_types"])))["other_types"]
            own = {name: each for name, each in here.items() if each != before.get(name)}
            adopted["other_types"] = on_disk.get("other_types", {}) | own
        self.settings = replace(self.settings, **settings_from_json(adopted))
        self._saved = on_disk

    @property
    def _saved_entries(self) -> list[Entry]:
        entries = self.history.entries
        return entries[: -len(self.unsaved_entries)] if self.unsaved_entries else entries

    def _record_others(self, new: _NewEntries) -> None:
        if new.entries and self.unsaved_entries:  # the two logs have parted
            raise self._replaced()
        for entry in new.entries:
            self.history.record(entry)
        self._last_checksum = new.last_checksum

    def _replaced(self) -> ReviewReplaced:
        return ReviewReplaced(
            f"{self.path}: another program, such as one that syncs folders, has put another version in "
            "the place of this review, and that lacks edits which were made here."
        )

    def _read(self) -> tuple[Contents, int | None]:
        """Return the whole file, and the checksum of its last entry."""
        with _reading(self.path), closing(connect(self.path, self._wait_s)) as connection:
            contents = read_contents(connection, self.path)
            return contents, checksum_of_entry(connection, len(contents.entries))


def connect(path: Path, wait_s: float) -> sqlite3.Connection:
    """Open a review that exists. SQLite would otherwise make an empty file in the place of a lost one."""
    # Even slashes are escaped, since SQLite refuses a URI with a host, as that of \\server\share would have.
    uri = f"file:{quote(os.fsencode(path), safe='')}?mode=rw"
    connection = sqlite3.connect(uri, timeout=wait_s, isolation_level=None, uri=True)
    try:
        # A commit outlasts a power cut; on macOS that takes the full sync.
        connection.executescript("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON")
    except BaseException:
        connection.close()
        raise
    return connection


def _stamp_if_there(path: Path) -> FileStamp | None:
    try:
        return file_stamp(path)
    except OSError:
        return None


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (sqlite3.Error, ValueError, LookupError, TypeError, OverflowError) as error:
        is_locked = _has_code(error, "SQLITE_BUSY")
        if is_locked or _has_code(error, *_OUT_OF_REACH):
            raise (ReviewLocked if is_locked else SaveError)(
                f"{path}: the review cannot be read just now ({error}). Close other programs that "
                "hold it, check that you may read and write its folder, and try again."
            ) from error
        raise InputError(
            f"{path}: this is a damaged review, or none at all ({error}). It was left untouched. "
            "Restore it from a backup, or move it away to start a new review."
        ) from error


@contextmanager
def _saving(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        start = f"{path}: the change could not be saved ({error}). Every earlier edit is kept."
        if _has_code(error, "SQLITE_BUSY"):
            raise ReviewLocked(
                f"{start} Another program holds the file; close it, or wait for it."
            ) from error
        raise SaveError(
            f"{start} Make room or allow writing there, or keep the review in another place."
        ) from error


def _has_code(error: Exception, *codes: str) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(codes)
