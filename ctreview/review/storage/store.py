"""An open review file, which other programs may lock, add to or overwrite."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError, SaveError
from ctreview.review.model.history import Entry, History
from ctreview.review.storage.settings import ReviewSettings, settings_from_json
from ctreview.review.storage.tables import Contents, add_to, read_contents, read_entries_from, write_contents

USUAL_WAIT_S = 3.0
_REVISION = "revision"  # the row that counts the writes of settings, by which an older version is known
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


class Store:
    """A connection to a review. `history` is what the file held when last read; `settings` may be ahead."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._wait_s = USUAL_WAIT_S
        if not path.is_file():
            raise InputError(f"{path}: there is no such review file. Check the name, or open the recording.")
        self.unsaved: set[str] = set()  # the names of settings that wait for the next write
        self.unsaved_entries: list[Entry] = []  # the end of the history, which the file could not take
        self._set_here: set[str] = set()
        self._seen = _file_state(path)
        self._connection, contents = self._connect()
        try:
            with _reading(path):
                self._saved = contents.settings  # the file's, as JSON values
                self.settings = ReviewSettings.from_json(contents.settings)
                self.history = History(contents.imported, contents.entries)
        except BaseException:
            self.close()
            raise

    @property
    def contents(self) -> Contents:
        return Contents(self.settings.to_json(), self.history.imported, self.history.entries)

    def close(self) -> None:
        """Close the connection. It is made again when the store is next used."""
        self._connection.close()
        self._seen = None

    def wait_for_locks(self, wait_s: float) -> None:
        self._wait_s = wait_s
        with suppress(sqlite3.ProgrammingError):  # closed
            self._connection.execute(f"PRAGMA busy_timeout = {round(wait_s * 1000)}")

    def is_locked(self) -> bool:
        """Return whether another program would keep an edit waiting."""
        try:
            with closing(
                sqlite3.connect(f"{self.path.absolute().as_uri()}?mode=rw", timeout=0, uri=True)
            ) as probe:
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
        try:
            with _saving(self.path):
                self._connection.execute("BEGIN IMMEDIATE")
                known = self._saved_entries
                with _reading(self.path):
                    latest = read_entries_from(self._connection, len(known))
                # The last known entry is read too, to see that it is still there.
                if known and [entry.outline for entry in latest[:1]] != [known[-1].outline]:
                    self._seen = None
                    raise self._replaced()
                self._record_others(latest[1:] if known else latest)
                yield entries
                written = json.loads(json.dumps(self.settings.to_json(self.unsaved)))
                if written:
                    written[_REVISION] = self._saved.get(_REVISION, 0) + 1
                if entries or written or self.unsaved_entries:
                    add_to(self._connection, written, self.unsaved_entries + entries)
                self._connection.execute("COMMIT")
        except BaseException:
            with suppress(sqlite3.Error):
                self._connection.rollback()
            raise
        self._seen = _file_state(self.path)
        self._saved = self._saved | written
        self.unsaved.clear()
        self.unsaved_entries.clear()
        for entry in entries:
            self.history.record(entry)

    def catch_up(self) -> None:
        """Take in what other programs have added. Raises `SaveError` if the file has lost anything."""
        state = _file_state(self.path)
        if state is None:
            raise ReviewReplaced(f"{self.path}: the review has been moved or deleted, or its drive is gone.")
        if state == self._seen:
            return
        # A new connection, since SQLite trusts its cached pages after a file was overwritten in place.
        try:
            connection, contents = self._connect()
        except SaveError:
            raise
        except InputError as error:
            raise self._replaced() from error
        self._connection.close()
        self._connection = connection
        self._seen = None
        if list(contents.imported) != list(self.history.imported):
            raise self._replaced()
        self._take_in(list(contents.entries))
        with _reading(self.path):
            self._take_in_settings(contents.settings)
        self._seen = state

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
        self.settings = replace(self.settings, **settings_from_json(adopted))
        self._saved = on_disk

    def _take_in(self, on_disk: list[Entry]) -> None:
        known = self._saved_entries
        if on_disk[: len(known)] != known:
            raise self._replaced()
        self._record_others(on_disk[len(known) :])

    @property
    def _saved_entries(self) -> list[Entry]:
        entries = self.history.entries
        return entries[: -len(self.unsaved_entries)] if self.unsaved_entries else entries

    def _record_others(self, entries: list[Entry]) -> None:
        if entries and self.unsaved_entries:  # the two logs have parted
            raise self._replaced()
        for entry in entries:
            self.history.record(entry)

    def _replaced(self) -> ReviewReplaced:
        return ReviewReplaced(
            f"{self.path}: another program, such as one that syncs folders, has put another version in "
            "the place of this review, and that lacks edits which were made here."
        )

    def _connect(self) -> tuple[sqlite3.Connection, Contents]:
        with _reading(self.path):
            # The worker opens a review and the window then uses it, one at a time.
            connection = sqlite3.connect(
                self.path, timeout=self._wait_s, isolation_level=None, check_same_thread=False
            )
            try:
                contents = read_contents(connection, self.path)
                # A commit outlasts a power cut; on macOS that takes the full sync.
                connection.executescript("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON")
            except BaseException:
                connection.close()
                raise
        return connection, contents


def _file_state(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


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
