"""Noticing what other windows and programs do to the open review."""

from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Mark
from ctreview.review.review import Review


class OtherWindows:
    def __init__(self, review: Review) -> None:
        self._review = review
        self._entries_seen = len(review.history.entries)
        self._own_marks: set[Mark] = set()

    def take_edits(self) -> list[Entry]:
        """Return the edits that others have made since this was last asked."""
        added = self._review.history.entries[self._entries_seen :]
        self._entries_seen += len(added)
        is_own = self._review.was_made_here
        self._own_marks.update(mark for entry in added if is_own(entry) for mark in entry.after)
        return [entry for entry in added if not is_own(entry) and entry.step in ("do", "undo", "redo")]

    def overruled(self, entry: Entry) -> list[Mark]:
        """Return the marks that were made in this window, and that the entry has replaced."""
        return [mark for mark in entry.before if mark in self._own_marks]
