"""The two tables of a list's preview: the file's cells, and the intervals that were read."""

from collections.abc import Sequence
from itertools import islice

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from ctreview.core.intervals import Intervals
from ctreview.core.timetext import format_time
from ctreview.formats.annotations.preview import Preview

SHOWN_ROWS = 200
_SHOWN_COLUMNS = 40
_SHOWN_LETTERS = 60


class _PreviewTable(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        across, down = self.horizontalHeader(), self.verticalHeader()
        across.setStretchLastSection(True)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().lineSpacing() + 8)

    def _fill(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(headings)
        for i, row in enumerate(rows):
            for column, text in enumerate(row):
                self.setItem(i, column, QTableWidgetItem(shortened(text)))
        self.resizeColumnsToContents()


class FileTable(_PreviewTable):
    def display(self, preview: Preview) -> None:
        columns = range(min(preview.width, _SHOWN_COLUMNS))
        rows = preview.table.rows[:SHOWN_ROWS] if preview.table else []
        headings = [column_name(preview, column) for column in columns]
        self._fill(headings, [[row.text(column) for column in columns] for row in rows])
        self.setVerticalHeaderLabels([str(row.number) for row in rows])


class ResultTable(_PreviewTable):
    def display(self, found: Intervals | None) -> None:
        rows = [
            [format_time(onset_s), format_time(offset_s), f"{offset_s - onset_s:.3f} s"]
            for onset_s, offset_s in islice(found or (), SHOWN_ROWS)
        ]
        self._fill(["Onset", "Offset", "Duration"], rows)


def column_name(preview: Preview, column: int) -> str:
    return shortened(preview.table.heading(column) if preview.table else "") or f"Column {column + 1}"


def shortened(text: str) -> str:
    return " ".join(text[:_SHOWN_LETTERS].split()) + "…" * (len(text) > _SHOWN_LETTERS)
