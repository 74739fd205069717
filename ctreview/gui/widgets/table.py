"""A table that asks for the text of just the cells on screen."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PyQt6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QRect, Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from ctreview.gui.widgets.fields import tooltip

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TEXT, _ALIGNMENT, _TIP = (
    role.value
    for role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ToolTipRole)
)
_PADDING_PX = 16
_MARGIN = "  "  # keeps a figure clear of the text in the next column


class TableColumn(NamedTuple):
    title: str
    text: Callable[[int], str]  # of a row
    widest: str = ""  # sets the width; a column without it takes the room that is left
    tip: str = ""
    numeric: bool = False


class _TextModel(QAbstractTableModel):
    def __init__(
        self, columns: Sequence[TableColumn], row_tip: Callable[[int], str] | None, parent: QTableView
    ) -> None:
        super().__init__(parent)
        self.columns, self.count, self._row_tip = columns, 0, row_tip
        self.shown: dict[int, list[str]] = {}  # the rows as they were painted
        self.prefixes: dict[int | None, str] = {}

    def texts(self, row: int) -> list[str]:
        return [" ".join(column.text(row).splitlines()) + _MARGIN * column.numeric for column in self.columns]

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent and parent.isValid() else self.count

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.columns)

    def data(self, index: QModelIndex, role: int = _TEXT) -> Any:
        if role == _TEXT:
            row = index.row()
            if row not in self.shown:
                self.shown[row] = self.texts(row)
            return self.shown[row][index.column()]
        if role == _ALIGNMENT:
            return _RIGHT if self.columns[index.column()].numeric else _LEFT
        if role == _TIP:
            if self._row_tip:
                return tooltip(self._row_tip(index.row()))
            column = self.columns[index.column()]
            return None if column.widest else tooltip(column.text(index.row()))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        column = self.columns[section]
        return {
            _TEXT: self.prefixes.get(section, "") + column.title + _MARGIN * column.numeric,
            _TIP: tooltip(column.tip),
            _ALIGNMENT: _RIGHT if column.numeric else _LEFT,
        }.get(role)


class TextTable(QTableView):
    """A table of text. It takes the focus only by Tab, so that keys stay with the window's actions."""

    def __init__(
        self, name: str, columns: Sequence[TableColumn], row_tip: Callable[[int], str] | None = None
    ) -> None:
        super().__init__(
            accessibleName=name, focusPolicy=Qt.FocusPolicy.TabFocus, showGrid=False, wordWrap=False
        )
        self._model = _TextModel(columns, row_tip, self)
        self.setModel(self._model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        metrics, rows, header = self.fontMetrics(), self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setMinimumSectionSize(metrics.height())
        rows.setDefaultSectionSize(metrics.height() + 5)
        header.setSelectionModel(QItemSelectionModel(self._model, self))  # or each new row would repaint it
        header.setSectionsClickable(False)
        for position, column in enumerate(columns):
            if column.widest:
                header.resizeSection(
                    position, max(map(metrics.horizontalAdvance, (column.widest, column.title))) + _PADDING_PX
                )
            else:
                header.setSectionResizeMode(position, QHeaderView.ResizeMode.Stretch)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scrollTo(self.currentIndex())

    def mark_heading(self, position: int | None, prefix: str) -> None:
        """Mark the sorted column in its title, since Qt's own arrow covers a right-aligned heading."""
        if self._model.prefixes != {position: prefix}:
            self._model.prefixes = {position: prefix}
            self.horizontalHeader().viewport().update()

    def display(self, count: int, selected: int | None = None) -> None:
        """Show the changed rows. The scroll position stays, unless another row is now selected."""
        model, root = self._model, QModelIndex()
        painted, model.shown = model.shown, {}
        for row, texts in painted.items():  # painting a row costs far more than comparing it
            line = QRect(0, self.rowViewportPosition(row), self.viewport().width(), self.rowHeight(row))
            if row < count and self.isVisible() and line.intersects(self.viewport().rect()):
                model.shown[row] = model.texts(row)
                if model.shown[row] != texts:
                    self.viewport().update(line)
        if count > model.count:
            model.beginInsertRows(root, model.count, count - 1)
            model.count = count
            model.endInsertRows()
        elif count < model.count:
            self.selectionModel().clear()
            model.beginRemoveRows(root, count, model.count - 1)
            model.count = count
            model.endRemoveRows()
        if selected is None:
            self.selectionModel().clear()
        elif selected != self.currentIndex().row() or not self.selectionModel().hasSelection():
            self.setCurrentIndex(model.index(selected, 0))
