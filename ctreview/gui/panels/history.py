"""The log of edits, newest first."""

from collections.abc import Sequence

from ctreview.core.timetext import format_time
from ctreview.core.words import counted
from ctreview.gui.panels.table import Column, Table
from ctreview.gui.viewer.stage import Stage
from ctreview.review.history import Entry
from ctreview.review.marks import Mark


class HistoryTable(Table):
    def __init__(self, stage: Stage) -> None:
        self._stage, self._session = stage, stage.session
        columns = [
            Column("When", lambda row: self._entry(row).at[:19].replace("T", " "), "2000-00-00 00:00:00"),
            Column("Who", lambda row: self._entry(row).reviewer, "A. Reviewer"),
            Column("What", lambda row: self._entry(row).description, "undo move offset"),
            Column("Before", lambda row: self._describe(self._entry(row).before)),
            Column("After", lambda row: self._describe(self._entry(row).after)),
        ]
        super().__init__("History of edits", columns, self._in_full)
        self.pressed.connect(lambda index: stage.viewport.frame(*self._entry(index.row()).span_s))
        stage.changed.connect(lambda: self.display(len(self._session.audit.review.history.entries)))

    def _entry(self, row: int) -> Entry:
        return self._session.audit.review.history.entries[-1 - row]

    def _describe(self, marks: Sequence[Mark]) -> str:
        if len(marks) != 1:
            return counted(len(marks), "interval") if marks else "nothing"
        mark = marks[0]
        onset = format_time(mark.onset_s, self._stage.clock_start, 2)
        return f"{onset}, {mark.offset_s - mark.onset_s:.2f} s, {mark.status}" + f", “{mark.note}”" * bool(
            mark.note
        )

    def _in_full(self, row: int) -> str:
        entry = self._entry(row)
        change = f"Before: {self._describe(entry.before)}\nAfter: {self._describe(entry.after)}"
        return f"{change}\nParameters: {entry.parameters}" + "\nMade in blind review" * entry.blind
