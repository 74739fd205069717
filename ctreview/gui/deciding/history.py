"""The log of edits, newest first."""

from collections.abc import Sequence

from ctreview.core.timetext import format_time
from ctreview.core.words import counted
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Mark


class HistoryTable(TextTable):
    def __init__(self, state: ViewerState) -> None:
        self._state = state
        columns = [
            TableColumn(
                "When", lambda row: self._entry(row).at[:19].replace("T", " "), "2000-00-00 00:00:00"
            ),
            TableColumn("Who", lambda row: self._entry(row).reviewer, "A. Reviewer"),
            TableColumn("What", lambda row: self._entry(row).description),
            TableColumn("Before", lambda row: self._describe(self._entry(row).before)),
            TableColumn("After", lambda row: self._describe(self._entry(row).after)),
        ]
        super().__init__("History of edits", columns, self._in_full)
        self._log: Sequence[Entry] = ()
        self.pressed.connect(lambda index: self._frame(self._entry(index.row())))
        state.changed.connect(self._display)

    def _display(self) -> None:
        seen = self._state.view.sighted
        self._log = seen.log if seen else ()
        self.display(len(self._log))

    def _frame(self, entry: Entry) -> None:
        if entry.span_s:
            self._state.viewport.frame(*entry.span_s)

    def _entry(self, row: int) -> Entry:
        return self._log[-1 - row]

    def _describe(self, marks: Sequence[Mark]) -> str:
        if len(marks) != 1:
            return counted(len(marks), "interval") if marks else "nothing"
        mark = marks[0]
        onset = format_time(mark.onset_s, self._state.clock_start, 2)
        note = f", “{mark.note}”" if mark.note else ""
        return f"{onset}, {mark.offset_s - mark.onset_s:.2f} s, {mark.status}{note}"

    def _in_full(self, row: int) -> str:
        entry = self._entry(row)
        change = f"Before: {self._describe(entry.before)}\nAfter: {self._describe(entry.after)}"
        blind = "\nMade in blind review" if entry.conditions.blind else ""
        return f"{entry.description}\n{change}\nParameters: {entry.conditions.parameters}{blind}"
