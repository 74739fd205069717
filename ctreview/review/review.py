"""An open review: every edit is saved before it returns."""

import getpass
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from ctreview.core.errors import InputError, require_kind, warn
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals, as_intervals
from ctreview.core.signal import Signal
from ctreview.review.edits import Draft
from ctreview.review.export import export_review
from ctreview.review.history import Entry, History
from ctreview.review.marks import DEFAULT_LABEL, Mark, labelled_intervals, proposed_marks
from ctreview.review.store import Store, write_review_file
from ctreview.review.stored import StoredReview, describe_recording


def open_review(
    path: PathLike, signal: Signal | None = None, expert: Intervals | None = None, reviewer: str | None = None
) -> "Review":
    """Resume the review at `path`, or create it for `signal` with `expert` as its annotations."""
    path, expert = Path(path), None if expert is None else as_intervals("expert", expert)
    require_kind("signal", signal, Signal | None, "a Signal, or nothing to resume a review")
    require_kind("reviewer", reviewer, str | None, "a name")
    if signal is not None and not os.path.lexists(path):
        source = str(expert.read_from.absolute()) if expert is not None and expert.read_from else None
        imported = proposed_marks(expert or Intervals(), "expert")
        write_review_file(path, imported, {"recording": describe_recording(signal), "expert_from": source})
    review = Review(path, reviewer)
    try:
        if signal is not None:
            review.stored.warn_if_changed(signal)
        if expert is not None and expert != review.stored.expert:
            warn(
                f"{path.name} began from other annotations. It keeps those; the ones given now are not used."
            )
    except BaseException:  # a warning can be turned into an error
        review.close()
        raise
    return review


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


class Review:
    """Times are seconds from the first sample. Intervals are named by the ids in `marks`."""

    def __init__(self, path: Path, reviewer: str | None) -> None:
        self.reviewer = reviewer or login_name()
        self.parameters_text = ""  # these two go into the log with each edit
        self.blind = False
        self._store = Store(path)
        self._closed = False

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def history(self) -> History:
        return self._store.history

    @property
    def stored(self) -> StoredReview:
        """A view of what the file holds now."""
        return StoredReview(self.path, self._store.settings, self.history)

    @property
    def marks(self) -> list[Mark]:
        """The Reviewed layer in order of time, each interval with its `id` and `status`."""
        return list(self.history.layers.seizures)

    @property
    def intervals(self) -> Intervals:
        """The Reviewed layer."""
        return labelled_intervals(self.marks)

    @property
    def excluded(self) -> Intervals:
        return self.history.layers.excluded.intervals

    def accept(self, onset_s: float, offset_s: float) -> None:
        """Confirm the intervals in this stretch. If it has none, add it as a detection."""
        self._decide("accept", onset_s, offset_s)

    def reject(self, onset_s: float, offset_s: float) -> None:
        """Remove the intervals in this stretch. If it has none, record the refusal."""
        self._decide("reject", onset_s, offset_s)

    def unsure(self, onset_s: float, offset_s: float) -> None:
        """Mark the intervals in this stretch `unsure`. If it has none, add it so marked."""
        self._decide("unsure", onset_s, offset_s)

    def add(self, onset_s: float, offset_s: float, label: str = DEFAULT_LABEL, note: str = "") -> int:
        """Add an interval, and return its id."""
        with self.editing("add") as draft:
            return draft.add(onset_s, offset_s, label, note)

    def exclude(self, onset_s: float, offset_s: float) -> int:
        """Leave a span out of the scores, and return its id."""
        with self.editing("exclude") as draft:
            return draft.exclude(onset_s, offset_s)

    def move(self, mark_id: int, onset_s: float | None = None, offset_s: float | None = None) -> None:
        with self.editing("move") as draft:
            draft.move(mark_id, onset_s, offset_s)

    def split(self, mark_id: int, at_s: float) -> int:
        """Cut an interval in two, and return the id of the later part."""
        with self.editing("split") as draft:
            return draft.split(mark_id, at_s)

    def merge(self, first_id: int, last_id: int) -> int:
        """Join two intervals and any between them, and return the id of the whole."""
        with self.editing("merge") as draft:
            return draft.merge(first_id, last_id)

    def delete(self, mark_id: int) -> None:
        with self.editing("delete") as draft:
            draft.delete(mark_id)

    def set_note(self, mark_id: int, note: str) -> None:
        with self.editing("note") as draft:
            draft.describe([draft.find(mark_id)], note=note)

    def set_label(self, mark_id: int, label: str) -> None:
        with self.editing("label") as draft:
            draft.describe([draft.find(mark_id)], label=label)

    def undo(self) -> bool:
        """Take back the last edit. False if there is none."""
        return self._retrace("undo")

    def redo(self) -> bool:
        """Make the last undone edit again. False if there is none."""
        return self._retrace("redo")

    def export_csv(self, path: PathLike, *, include_rejected: bool = False) -> None:
        export_review(self.caught_up(), path, "csv-with-rejected" if include_rejected else "csv")

    def export_history(self, path: PathLike) -> None:
        """Write the audit trail as CSV."""
        export_review(self.caught_up(), path, "history")

    def close(self) -> None:
        self._store.close()
        self._closed = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def editing(self, action: str) -> Iterator[Draft]:
        """Make the draft's changes as one edit. Nothing changes unless the file has taken it."""
        with self._transaction():
            history, at = self.history, _now()
            draft = Draft(history.layers, history.next_id, self.stored.duration_s, self.reviewer, at)
            yield draft
            entry = self._entry(at, "do", action, *draft.outcome())
            if entry.before or entry.after:
                self._store.append(entry)
        if entry.before or entry.after:
            history.record(entry)

    def caught_up(self) -> StoredReview:
        """`stored`, with any edits that another program has made meanwhile."""
        self._store.catch_up()
        return self.stored

    def remember(self, **settings: Any) -> None:
        """Save settings, given as JSON values, where they differ from those stored."""
        changed = {name: value for name, value in settings.items() if self._store.settings.get(name) != value}
        if changed:
            self._store.save_settings(changed)

    def continue_in(self, path: Path) -> None:
        """Write the whole review to another file, from memory, and go on there."""
        self._rewrite(path, list(self.history.imported), self.history.entries)

    def start_over(self, expert: Intervals) -> Path | None:
        """Begin again from other annotations. Returns the file in which any earlier edits are kept."""
        kept = None
        with self._transaction():
            if self.history.entries:
                kept = self.path.with_suffix(f".until-{datetime.now():%Y%m%d-%H%M%S-%f}{self.path.suffix}")
                write_review_file(kept, self.history.imported, self._store.settings, self.history.entries)
        self._rewrite(self.path, proposed_marks(expert, "expert"), [])
        return kept

    def _rewrite(self, path: Path, imported: list[Mark], entries: list[Entry]) -> None:
        old, in_place = self._store, path == self.path
        if in_place:
            old.close()  # Windows replaces no open file
        try:
            write_review_file(path, imported, old.settings, entries)
        except InputError:
            if in_place and path.exists():
                self._store = Store(path)
            raise
        self._store = Store(path)
        old.close()

    def _decide(self, verdict: str, onset_s: float, offset_s: float) -> None:
        stretch = Intervals([onset_s], [offset_s])
        with self.editing(verdict) as draft:
            proposals = draft.layers.once_rejected(stretch.onsets_us[0], stretch.offsets_us[0]) or stretch
            draft.decide(verdict, onset_s, offset_s, proposals, "algorithm")

    def _retrace(self, step: str) -> bool:
        with self._transaction():
            stack = self.history.undoable if step == "undo" else self.history.redoable
            if not stack:
                return False
            edit = stack[-1]
            before, after = (edit.after, edit.before) if step == "undo" else (edit.before, edit.after)
            entry = self._entry(_now(), step, edit.action, before, after)
            self._store.append(entry)
        self.history.record(entry)
        return True

    def _transaction(self) -> AbstractContextManager[None]:
        if self._closed:
            raise InputError(f"{self.path}: this review has been closed. Open it again to edit it.")
        return self._store.transaction()

    def _entry(
        self, at: str, step: str, action: str, before: tuple[Mark, ...], after: tuple[Mark, ...]
    ) -> Entry:
        return Entry(at, self.reviewer, step, action, before, after, self.parameters_text, self.blind)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
