"""The table in which an experiment's design is entered."""

import csv
import io
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QKeySequence
from PyQt6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ctreview.core.errors import InputError, collect_warnings
from ctreview.formats.animals import TABLE_NAME, tidy
from ctreview.formats.names import NearMatch
from ctreview.gui.widgets.asking import tell
from ctreview.gui.widgets.fields import faint_label, plain_label, tooltip
from ctreview.gui.widgets.notices import Offer
from ctreview.study.results.design_sheet import DesignSheet

_HEADINGS = {
    "session": ("Session", "The recording's name."),
    "animal": ("Animal", "Sessions with the same name here are of one animal."),
    "day": ("Day", "For your own use."),
    "group": ("Group", "Such as a treatment or a genotype. An animal may be in several."),
    "lights_on": ("Lights on", "A time of day, such as 07:00."),
    "lights_off": ("Lights off", "A time of day, such as 19:00."),
    "dose_s": ("Dose, from start (s)", "From the recording's start, such as 1800 or 30 min."),
    "dose_at": ("Dose, on the clock", "Such as 10:30; with its date in a recording of several days."),
}
_HINT = (
    "Only Session and Animal are needed. Give times of day as 07:00, and the dose in one of its two columns. "
    "What you type goes into all selected cells, and a block can be pasted from a spreadsheet."
)
_BLIND = "Groups are hidden while a recording in this folder is under blind review."
_SIZE_PX, _NARROWEST_PX = (1040, 520), 96


class DesignGrid(QTableWidget):
    """Types, pastes, copies and clears over a selection, as a spreadsheet does."""

    def __init__(self, sheet: DesignSheet) -> None:
        super().__init__(len(sheet.rows), len(sheet.header), accessibleName="Design")
        for column, name in enumerate(sheet.header):
            title, tip = _HEADINGS.get(name, (name, "A column of your own, which is kept."))
            heading = QTableWidgetItem(title)
            heading.setToolTip(tooltip(tip))
            self.setHorizontalHeaderItem(column, heading)
            self.setColumnHidden(column, column in sheet.hidden_columns)
            for row, cells in enumerate(sheet.rows):
                self.setItem(row, column, QTableWidgetItem(cells[column]))
        header = self.horizontalHeader()
        header.setMinimumSectionSize(_NARROWEST_PX)
        header.resizeSections(QHeaderView.ResizeMode.ResizeToContents)
        header.setStretchLastSection(True)
        self.setCurrentCell(0, 1)

    @property
    def rows(self) -> list[list[str]]:
        columns = range(self.columnCount())
        return [[self.item(row, column).text() for column in columns] for row in range(self.rowCount())]

    def commitData(self, editor: QWidget) -> None:
        before = self.currentItem().text()
        super().commitData(editor)
        if (typed := self.currentItem().text()) != before:
            self._fill(typed)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._fill("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # the dialog would take it for Save
            self.setFocus()
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())
        else:
            super().keyPressEvent(event)

    def _selected(self) -> list[QTableWidgetItem]:
        items = [item for item in self.selectedItems() if not self.isColumnHidden(item.column())]
        return sorted(items, key=lambda item: (item.row(), item.column()))

    def _fill(self, text: str) -> None:
        for item in self._selected():
            item.setText(text)

    def _paste(self, text: str) -> None:
        block = list(csv.reader(text.splitlines(), delimiter="\t"))
        if len(block) == 1 and len(block[0]) == 1:
            self._fill(block[0][0])
        elif corner := next(iter(self._selected()), None):
            columns = [i for i in range(corner.column(), self.columnCount()) if not self.isColumnHidden(i)]
            for row, cells in zip(range(corner.row(), self.rowCount()), block, strict=False):
                for column, cell in zip(columns, cells, strict=False):
                    self.item(row, column).setText(cell)

    def _copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for item in self._selected():
            rows.setdefault(item.row(), []).append(item.text())
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows.values())
        QApplication.clipboard().setText(text.getvalue())


class DesignDialog(QDialog):
    """Edits the design. It stays open until the table is sound and saved, so that no typing is lost."""

    saved = pyqtSignal(list)  # the warnings of saving

    def __init__(self, sheet: DesignSheet, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=f"Design of {sheet.folder.resolve().name}")
        self._sheet = sheet
        self._meant_to_differ: set[tuple[str, str]] = set()
        self.grid, kinds = DesignGrid(sheet), QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        buttons.button(kinds.Save).setToolTip(tooltip(f"As {TABLE_NAME}, beside the recordings."))
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for remark in filter(None, (sheet.problem, _BLIND if sheet.is_blind else "")):
            column.addWidget(plain_label(remark, wrap=True))
        for widget in (self.grid, faint_label(_HINT, wrap=True), buttons):
            column.addWidget(widget)
        self.resize(*_SIZE_PX)

    def reject(self) -> None:
        if self.grid.rows == [list(row) for row in self._sheet.rows]:
            super().reject()
        else:
            offers = [Offer("Save", self._save), Offer("Discard the changes", super().reject)]
            tell(self, "The design has changed.", "It is not saved yet.", offers)

    def _save(self) -> None:
        self.grid.setFocus()  # ends the typing in a cell
        sheet = replace(self._sheet, rows=self.grid.rows)
        try:
            if matches := [match for match in sheet.check() if match.names not in self._meant_to_differ]:
                self._ask(matches[0])
                return
            with collect_warnings() as warnings:
                sheet.save()
        except InputError as error:
            tell(self, "The design was not saved.", str(error))
            return
        self.accept()
        self.saved.emit(warnings)

    def _ask(self, match: NearMatch) -> None:
        offers = [
            Offer(f"Yes, call both “{name.replace('&', '&&')}”", partial(self._rename, match, name))
            for name in match.names
        ]
        if not match.is_respelling:
            offers.append(Offer("No", partial(self._keep_apart, match)))
        advice = "If not, cancel and make their names differ by more." if match.is_respelling else ""
        tell(self, match.question, advice, offers)

    def _rename(self, match: NearMatch, name: str) -> None:
        for row in range(self.grid.rowCount()):
            item = self.grid.item(row, self._sheet.header.index(match.column))
            if tidy(item.text()) in match.names:
                item.setText(name)
        self._save()

    def _keep_apart(self, match: NearMatch) -> None:
        self._meant_to_differ.add(match.names)
        self._save()
