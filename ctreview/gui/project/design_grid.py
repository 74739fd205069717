"""The table in which a project's design is mended or entered. The lab's own sheet is never written."""

import csv
import io

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QBrush, QColor, QKeyEvent, QKeySequence
from PyQt6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ctreview.formats.animals import COLUMNS
from ctreview.gui.project.words import ROLE_TIPS, ROLE_TITLES
from ctreview.gui.widgets.fields import tooltip
from ctreview.project.form import FormRow, form_columns, form_rows
from ctreview.project.view import ProjectView

_NARROWEST_PX = 84


class DesignGrid(QTableWidget):
    """A grid that types, pastes, copies and clears over a selection, as a spreadsheet does."""

    typed = pyqtSignal(list)  # each changed FormRow, with its new cells by column

    def __init__(self) -> None:
        super().__init__(accessibleName="Design", tabKeyNavigation=False, wordWrap=False)
        self._columns: list[str] = []
        self._rows: list[FormRow] = []
        self.horizontalHeader().setMinimumSectionSize(_NARROWEST_PX)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)

    @property
    def row_number(self) -> int | None:
        """The number of the current row in the design, if it is in it."""
        return self._rows[self.currentRow()].number if self.currentRow() >= 0 else None

    def show_project(self, view: ProjectView, caution: QColor) -> None:
        self._columns = form_columns(view.project)
        self._rows = [] if view.is_blinded else form_rows(view.project)
        self.setRowCount(len(self._rows))
        self.setColumnCount(len(self._columns))
        self._show_headings(view)
        self.setVerticalHeaderLabels(["+" if row.number is None else str(row.number) for row in self._rows])
        problems = {problem.row: problem.message for problem in view.problems if problem.row is not None}
        for position, row in enumerate(self._rows):
            problem = "" if row.number is None else problems.get(row.number, "")
            for column, name in enumerate(self._columns):
                if self.item(position, column) is None:
                    self.setItem(position, column, QTableWidgetItem())
                item = self.item(position, column)
                item.setText(row.cells.get(name, ""))
                item.setToolTip(tooltip(problem))
                item.setBackground(caution if problem else QBrush())
        self.horizontalHeader().resizeSections(QHeaderView.ResizeMode.ResizeToContents)

    def go_to(self, number: int) -> None:
        """Select a row of the design by its number."""
        for position, row in enumerate(self._rows):
            if row.number == number:
                self.setCurrentCell(position, 0)

    def commitData(self, editor: QWidget) -> None:
        before = self.currentItem().text()
        super().commitData(editor)
        if (text := self.currentItem().text()) != before:
            self._fill(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._fill("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.setFocus()
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())
        else:
            super().keyPressEvent(event)

    def event(self, event: QKeyEvent) -> bool:
        """Keep plain keys from the window's actions, since they begin the typing in a cell."""
        is_offered = event.type() == QKeyEvent.Type.ShortcutOverride
        if is_offered and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            event.accept()
            return True
        return super().event(event)

    def _show_headings(self, view: ProjectView) -> None:
        table = view.project.table
        roles = view.project.roles
        for column, name in enumerate(self._columns):
            heading = table.heading(name) if name in table.header else name
            role = roles.get(heading, name)
            title = ROLE_TITLES[role]
            is_own_name = heading in COLUMNS or heading.casefold() == title.casefold()
            item = QTableWidgetItem(title if is_own_name else f"{heading}\n({title.lower()})")
            item.setToolTip(tooltip(ROLE_TIPS.get(role, "")))
            self.setHorizontalHeaderItem(column, item)
            self.setColumnHidden(column, view.is_blind and (role == "group" or role not in COLUMNS))

    def _selected(self) -> list[QTableWidgetItem]:
        items = [item for item in self.selectedItems() if not self.isColumnHidden(item.column())]
        return sorted(items, key=lambda item: (item.row(), item.column()))

    def _fill(self, text: str) -> None:
        self._send({(item.row(), item.column()): text for item in self._selected()})

    def _paste(self, text: str) -> None:
        block = list(csv.reader(text.splitlines(), delimiter="\t"))
        if len(block) == 1 and len(block[0]) == 1:
            self._fill(block[0][0])
        elif corner := next(iter(self._selected()), None):
            columns = [i for i in range(corner.column(), self.columnCount()) if not self.isColumnHidden(i)]
            rows = zip(range(corner.row(), self.rowCount()), block, strict=False)
            self._send(
                {
                    (row, column): cell
                    for row, cells in rows
                    for column, cell in zip(columns, cells, strict=False)
                }
            )

    def _send(self, texts: dict[tuple[int, int], str]) -> None:
        by_row: dict[int, dict[str, str]] = {}
        for (row, column), text in texts.items():
            self.item(row, column).setText(text)
            if text != self._rows[row].cells.get(self._columns[column], ""):
                by_row.setdefault(row, {})[self._columns[column]] = text
        if by_row:
            self.typed.emit([(self._rows[row], cells) for row, cells in by_row.items()])

    def _copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for item in self._selected():
            rows.setdefault(item.row(), []).append(item.text())
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows.values())
        QApplication.clipboard().setText(text.getvalue())
