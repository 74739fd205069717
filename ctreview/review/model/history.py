"""The log of edits, which is undo, crash recovery and the audit trail in one."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.review.model.actions import LogAction, describe_action
from ctreview.review.model.marks import Conditions, Mark, labelled_intervals
from ctreview.review.model.tracks import Layers, Tracks


class Entry(NamedTuple):
    """One row of the log: the marks `before` gave way to the marks `after`.

    An event is something that happened to the recording, such as a change of channel. It cannot be undone,
    and its marks, if it has any, are those of the Expert layer. An import cannot be undone either: it puts
    rows of a list into both the Expert and the Reviewed layer, where no edit has ever reached.
    """

    at: str
    reviewer: str
    step: str  # "do", "undo", "redo", "event" or "import"
    action: LogAction
    details: Mapping[str, Any]  # JSON values
    before: tuple[Mark, ...]
    after: tuple[Mark, ...]
    conditions: Conditions

    @property
    def action_text(self) -> str:
        return describe_action(self.action, self.details)

    @property
    def description(self) -> str:
        return f"{self.step} {self.action_text}" if self.step in ("undo", "redo") else self.action_text

    @property
    def span_s(self) -> tuple[float, float] | None:
        marks = self.before + self.after
        if not marks:
            return None
        return min(m.onset_us for m in marks) / US_PER_S, max(m.offset_us for m in marks) / US_PER_S


class History:
    """The state that the imported marks and the log add up to."""

    def __init__(self, imported: Sequence[Mark], entries: Iterable[Entry]) -> None:
        """Replay the log. Raise `LookupError` or `ValueError` if it does not hold together."""
        self.imported = imported
        self.expert = list(imported)  # with the rows that a longer recording has let in since
        self._expert_intervals: dict[str, Intervals] = {}
        self.expert_types = {mark.event_type for mark in imported}
        self.entries: list[Entry] = []
        self.undoable: list[Entry] = []
        self.redoable: list[Entry] = []
        marks = {mark.id: mark for mark in imported}
        self.next_id = max(marks, default=0) + 1
        for entry in entries:
            if entry.step != "event":
                if any(marks.pop(mark.id) != mark for mark in entry.before):
                    raise ValueError(f"edit {len(self.entries) + 1} does not follow from those before it")
                marks.update((mark.id, mark) for mark in entry.after)
            self._stack(entry)
        self.tracks = Tracks().changed((), marks.values())
        if self.tracks.has_overlaps():
            raise ValueError("its intervals overlap")

    @property
    def layers(self) -> Layers:
        """The track of the seizures."""
        return self.tracks.layers()

    @property
    def has_edits(self) -> bool:
        return bool(self.undoable or self.redoable)

    def expert_intervals(self, event_type: str) -> Intervals:
        """Return one type's Expert layer. It is kept, since no edit changes it."""
        if event_type not in self._expert_intervals:
            marks = [mark for mark in self.expert if mark.event_type == event_type]
            self._expert_intervals[event_type] = labelled_intervals(marks)
        return self._expert_intervals[event_type]

    def copy(self) -> "History":
        """Return a copy that later edits do not reach."""
        twin = copy.copy(self)
        twin.entries = list(self.entries)
        twin.undoable = list(self.undoable)
        twin.redoable = list(self.redoable)
        return twin

    def record(self, entry: Entry) -> None:
        if entry.step != "event":
            self.tracks = self.tracks.changed(entry.before, entry.after)
        self._stack(entry)

    def _stack(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.next_id = max([self.next_id, *(mark.id + 1 for mark in entry.after)])
        if entry.step in ("event", "import"):
            if entry.before or entry.after:
                gone = set(entry.before)
                self.expert = [mark for mark in self.expert if mark not in gone] + list(entry.after)
                self._expert_intervals = {}  # a new one, since copies share the old
                self.expert_types = self.expert_types | {mark.event_type for mark in entry.after}
        elif entry.step == "undo":
            self.redoable.append(self.undoable.pop())
        elif entry.step == "redo":
            self.undoable.append(self.redoable.pop())
        else:
            self.undoable.append(entry)
            self.redoable.clear()
