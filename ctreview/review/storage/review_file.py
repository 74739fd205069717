"""An open review: every edit is saved before it returns."""

import getpass
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from ctreview.core.errors import InputError, SaveError, warn
from ctreview.core.event_types import SEIZURE, ByType
from ctreview.core.files import PathLike, dated_name, replacing
from ctreview.review.model.actions import LogAction
from ctreview.review.model.coverage import Coverage
from ctreview.review.model.edits import Draft, Signature
from ctreview.review.model.history import Entry, History
from ctreview.review.model.marks import Conditions, Mark, listed_marks
from ctreview.review.storage.later_lists import later_marks
from ctreview.review.storage.places import UNSAVED, rescue_folders
from ctreview.review.storage.settings import ReviewSettings
from ctreview.review.storage.store import ReviewLocked, ReviewReplaced, Store, write_review_file
from ctreview.review.storage.stored import StoredReview
from ctreview.review.storage.tables import Contents
from ctreview.sources.guard import REVIEW, writing

_WORTH_RESCUING = {"parameters", "raters", "rules", "tolerance_s"}


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


def create_review_file(
    path: Path, settings: ReviewSettings, expert: ByType, *, make_folder: bool = False
) -> None:
    write_review_file(path, _fresh_contents(settings, expert), replacing(path, make_folder=make_folder))


class ReviewFile:
    """The log and the settings of a review, and the file that keeps them."""

    def __init__(self, path: Path, reviewer: str | None) -> None:
        self.reviewer = reviewer or login_name()
        self.conditions = Conditions()  # they go into the log with each edit
        self.event_type = SEIZURE  # whose track the edits go to, and whose settings are in front
        self._store = Store(path)
        self._as_opened = self._store.settings
        self.is_closed = False
        self._own_entries: dict[int, Entry] = {}  # by identity, since comparing their marks is slow

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def history(self) -> History:
        return self._store.history

    @property
    def settings(self) -> ReviewSettings:
        return self._store.settings.for_type(self.event_type)

    @property
    def stored(self) -> StoredReview:
        """A view of what the file holds now."""
        return StoredReview(self.path, self.settings, self.history)

    @property
    def is_saved(self) -> bool:
        return not (self._store.unsaved or self._store.unsaved_entries)

    # The log

    @contextmanager
    def editing(self, action: LogAction, **details: object) -> Iterator[Draft]:
        """Make the draft's changes as one edit. Nothing changes unless the file has taken it."""
        with self._transaction() as entries:
            draft = self._draft(self.history.next_id)
            yield draft
            entries += _as_entries(draft, action, details | draft.details)

    def undo_or_redo(self, step: str) -> bool:
        """Take the step "undo" or "redo". Return False if there is no such edit."""
        with self._transaction() as entries:
            for edit in (self.history.undoable if step == "undo" else self.history.redoable)[-1:]:
                before, after = (edit.after, edit.before) if step == "undo" else (edit.before, edit.after)
                entries.append(_entry(self._signature(), step, edit.action, edit.details, before, after))
        return bool(entries)

    def log_event(self, action: LogAction, details: Mapping[str, Any], **settings: Any) -> None:
        """Record something that happened to the recording, together with the settings that follow."""
        with self._transaction() as entries:
            entries.append(_entry(self._signature(), "event", action, details, (), ()))
            self._set_settings(settings)

    def extend_expert(self, whole: ByType, until_s: float, coverage: Coverage) -> int:
        """Take in the rows of the list that it lacks, and return how many they are.

        They can be had from the list again, so they are shown even if the file cannot take them yet.
        """
        count = len(self.history.expert)
        settings = {"expert_until_s": until_s, "coverage": coverage}
        earlier = {name: getattr(self.settings, name) for name in settings}
        try:
            with self._transaction() as entries:
                entries += self._entries_for_rows(whole)
                self._set_settings(settings)
        except (ReviewLocked, ReviewReplaced):
            self._set_settings(earlier)  # no time is covered without its rows
            raise
        except SaveError as error:
            warn(str(error))
            self._store.record_unsaved(self._entries_for_rows(whole))
            self._set_settings(settings)
        return len(self.history.expert) - count

    def _entries_for_rows(self, whole: ByType) -> list[Entry]:
        untouched, touched = later_marks(whole, self.stored)
        entries = []
        if untouched.new:
            entries.append(_entry(self._signature(), "import", LogAction.IMPORT_ROWS, {}, *untouched))
        if touched.new:
            entries.append(_entry(self._signature(), "event", LogAction.IMPORT_ROWS, {}, *touched))
            draft = self._draft(self.history.next_id + sum(map(len, whole.values())))
            draft.take_in(touched.new)
            entries += _as_entries(draft, LogAction.TAKE_IN_ROWS, {})
        return entries

    # Settings, and other programs

    def remember(self, **settings: Any) -> None:
        """Save fields of `ReviewSettings`. Any that cannot be saved now go with the next write."""
        self._set_settings(settings)
        if not self.is_saved:
            with self._transaction():
                pass

    def note_opened(self) -> None:
        """Take the settings as those of the opening, which are no work to rescue if they cannot be saved."""
        self._as_opened = self._store.settings

    def wait_for_locks(self, wait_s: float) -> None:
        self._store.wait_for_locks(wait_s)

    def is_locked(self) -> bool:
        return self._store.is_locked()

    def catch_up(self) -> None:
        """Take in other programs' edits. Raises `SaveError` if the file is out of reach, or has lost ours."""
        if not self.is_closed:
            self._store.catch_up()

    def was_made_here(self, entry: Entry) -> bool:
        """Return whether an entry of the log came from this object, and not from another program."""
        return id(entry) in self._own_entries

    def caught_up(self) -> StoredReview:
        """Return the review with other programs' edits, or what is in memory if the file is out of reach."""
        with suppress(InputError):
            self.catch_up()
        return self.stored

    # The file as a whole

    def continue_in(self, path: PathLike) -> None:
        """Write the whole review to another file, from memory, and go on there."""
        self._rewrite(Path(path), self._store.contents, writing(path, REVIEW))

    def put_back(self) -> Path | None:
        """Write the whole review from memory over what has taken its place. Returns where that is kept."""
        kept = dated_name(self.path) if self.path.exists() else None
        self._rewrite(self.path, self._store.contents, replacing(self.path, keep_as=kept))
        return kept

    def start_over(self, expert: ByType, **settings: Any) -> Path | None:
        """Begin again from other annotations. Returns the file in which any earlier edits are kept."""
        self.catch_up()
        kept = dated_name(self.path) if self.history.has_edits else None
        old = self._store.settings
        others = {name: replace(own, samples={}, searches={}) for name, own in old.other_types.items()}
        fresh = replace(old, samples={}, searches={}, other_types=others, **settings)
        contents = _fresh_contents(fresh, expert)
        self._rewrite(self.path, contents, replacing(self.path, keep_as=kept))
        return kept

    def close(self) -> None:
        """Close the file. Every edit is saved already.

        If another program has overwritten the file meanwhile, a copy of the review is written beside it.

        Example:
            >>> review.close()
        """
        if self.is_closed:
            return
        try:
            is_at_risk = self._is_at_risk()
        finally:
            self.is_closed = True
        if is_at_risk:
            self._rescue()

    def reopen(self) -> None:
        self.is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _is_at_risk(self) -> bool:
        try:
            self._store.catch_up(thorough=True)
            self.remember()
        except ReviewReplaced:
            return self.history.has_edits
        except InputError:
            names = self._store.unsaved & _WORTH_RESCUING
            return any(
                getattr(self._store.settings, name) != getattr(self._as_opened, name) for name in names
            )
        return False

    def _rescue(self) -> None:
        for folder in rescue_folders(self.path):
            copy = dated_name(folder / self.path.name, UNSAVED)
            with suppress(SaveError):
                is_beside = folder == self.path.parent
                write_review_file(copy, self._store.contents, replacing(copy, make_folder=not is_beside))
                warn(
                    f"{self.path.name} does not hold all of your work, so the whole of it is kept in {copy}."
                )
                return
        warn(f"{self.path} does not hold all of your work, and no copy of it could be written.")

    def _rewrite(self, path: Path, contents: Contents, drafting: AbstractContextManager[Path]) -> None:
        write_review_file(path, contents, drafting)
        self._store = Store(path)

    @contextmanager
    def _transaction(self) -> Iterator[list[Entry]]:
        if self.is_closed:
            raise InputError(f"{self.path}: this review has been closed. Open it again to edit it.")
        with self._store.transaction() as entries:
            yield entries
        self._own_entries.update((id(entry), entry) for entry in entries)

    def _set_settings(self, changes: Mapping[str, Any]) -> None:
        self._store.set_settings(self.settings.as_stored(changes))

    def _signature(self) -> Signature:
        return Signature(
            self.reviewer, datetime.now().astimezone().isoformat(timespec="seconds"), self.conditions
        )

    def _draft(self, next_id: int) -> Draft:
        history = self.history
        draft = Draft(history.tracks, history.expert, next_id, self.stored.duration_s, self._signature())
        draft.event_type = self.event_type
        return draft


def _as_entries(draft: Draft, action: LogAction, details: Mapping[str, Any]) -> list[Entry]:
    before, after = draft.changes()
    return [_entry(draft.signature, "do", action, details, before, after)] if before or after else []


def _entry(
    signature: Signature,
    step: str,
    action: LogAction,
    details: Mapping[str, Any],
    before: Sequence[Mark],
    after: Sequence[Mark],
) -> Entry:
    reviewer, at, conditions = signature
    # As they will be read back, since the log in memory is compared with the file's.
    details = json.loads(json.dumps(details))
    return Entry(at, reviewer, step, action, details, tuple(before), tuple(after), conditions)


def _fresh_contents(settings: ReviewSettings, expert: ByType) -> Contents:
    marks = listed_marks(expert, settings.imported_source, is_sorted=settings.listed_types is not None)
    return Contents(settings.for_type(SEIZURE).to_json(), marks)
