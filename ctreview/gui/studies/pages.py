"""The list of an analysis's figures and tables, beside the chosen one."""

from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtCore import QModelIndex, Qt, pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QListWidget, QStackedWidget, QVBoxLayout, QWidget

from ctreview.core.progress import report_progress
from ctreview.gui.studies.figure_view import FigureView
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.fields import faint_label
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.gui.widgets.worker import Worker
from ctreview.study.exhibits import Analysis, Exhibit, ExhibitTable, Page

if TYPE_CHECKING:
    from ctreview.study.figures.rendering import Picture

_JOB = "page"
_LIST_CHARACTERS = 27
_LIST_MARGIN_PX = 24  # its frame and a scroll bar
_CAPTION_LINES = 3
_WIDEST_CHARACTERS = 40


class Pages(QWidget):
    """A list of figures and tables. Each is worked out and drawn in the worker when it is first chosen."""

    picked = pyqtSignal(object)  # the Choice of a point, a cell or a row

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self._analysis: Analysis | None = None
        self._exhibits: dict[Page, Exhibit] = {}
        self._pictures: dict[Page, tuple[tuple[int, int], Picture]] = {}
        self.shown: Page | None = None
        self.titles = QListWidget()
        self.titles.setAccessibleName("Figures and tables")
        self.titles.setFixedWidth(self.fontMetrics().averageCharWidth() * _LIST_CHARACTERS)
        self.titles.setSpacing(2)
        self.message, self.caption = faint_label(wrap=True), faint_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        # A caption that changed its height would have the figure drawn twice.
        self.caption.setMinimumHeight(self.fontMetrics().lineSpacing() * _CAPTION_LINES)
        self.figure = FigureView()
        self.table: TextTable | None = None
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.figure)
        column, row = QVBoxLayout(), QHBoxLayout(self)
        column.addWidget(self._stack, 1)
        column.addWidget(self.caption)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.titles)
        row.addLayout(column, 1)
        self.titles.currentRowChanged.connect(self._prepare)
        self.titles.itemClicked.connect(self._retry)
        self.figure.resized.connect(lambda: self._prepare() if self.figure.isVisible() else None)
        self.figure.clicked.connect(self.picked)
        worker.idle.connect(self._note_cancelled)

    def display(self, analysis: Analysis) -> None:
        """Show new pages, and keep the same place in the list chosen."""
        row = max(0, self.titles.currentRow())
        self.clear("")
        self.titles.clear()
        self.titles.addItems([page.title for page in analysis.pages])
        self.titles.setFixedWidth(self.titles.sizeHintForColumn(0) + _LIST_MARGIN_PX)
        self.titles.setCurrentRow(min(row, len(analysis.pages) - 1))
        self._analysis = analysis
        self._prepare()

    def clear(self, message: str) -> None:
        self._analysis, self._exhibits, self._pictures = None, {}, {}
        self._say(message)
        self._worker.cancel(_JOB)

    def _say(self, message: str) -> None:
        self.shown = None
        self.message.setText(for_window(message))
        self.caption.clear()
        self._stack.setCurrentWidget(self.message)

    def _note_cancelled(self) -> None:
        if self._analysis and self.shown is None:
            self._say("Cancelled. Click a title on the left to work it out.")

    def _retry(self) -> None:
        if self.shown is None and not self._worker.is_doing(_JOB):
            self._prepare()

    def _prepare(self) -> None:
        if self._analysis is None:
            return
        page, source = self._analysis.pages[self.titles.currentRow()], self._analysis.source
        self.figure.resize(self._stack.size())  # the stack sizes only the widget on top
        size_px, known = self.figure.size_px, self._exhibits.get(page)
        if known and page in self._pictures and self._pictures[page][0] == size_px:
            self._show(page, size_px, (known, self._pictures[page][1]))
            self._worker.cancel(_JOB)
            return

        def work() -> tuple[Exhibit, "Picture | None"]:
            from ctreview.study.figures.rendering import to_picture

            exhibit = known or page.build()
            report_progress("Drawing")
            return exhibit, to_picture(exhibit, source, *size_px) if exhibit.draw else None

        if page != self.shown:
            self._say(f"{page.title}…")
        self._worker.submit(
            _JOB, work, partial(self._show, page, size_px), lambda error: self.clear(str(error))
        )

    def _show(self, page: Page, size_px: tuple[int, int], made: tuple[Exhibit, "Picture | None"]) -> None:
        exhibit, picture = made
        self.shown, self._exhibits[page] = page, exhibit
        self.caption.setText(exhibit.full_caption)
        if picture:
            self._pictures[page] = size_px, picture
            if picture is not self.figure.picture:
                self.figure.display(picture)
            self.figure.setAccessibleDescription(exhibit.caption)
            self._stack.setCurrentWidget(self.figure)
            return
        if self.table:
            self.table.deleteLater()
        self.table = _table_view(page.title, exhibit.table)
        self.table.clicked.connect(self._pick_row)
        self.table.activated.connect(self._pick_row)
        self._stack.addWidget(self.table)
        self._stack.setCurrentWidget(self.table)

    def _pick_row(self, index: QModelIndex) -> None:
        if self.shown and (choice := self._exhibits[self.shown].choice_of_row(index.row())):
            self.picked.emit(choice)


def _table_view(name: str, numbers: ExhibitTable) -> TextTable:
    rows, texts = numbers.shown_rows, numbers.text_columns

    def column(position: int, heading: str) -> TableColumn:
        indent = "   " if position in texts and position else ""  # off the number to its left
        cells = [indent + for_window(row[position]) for row in rows]
        widest = max([indent + heading, *cells], key=len)[:_WIDEST_CHARACTERS] + "00"
        last = position == len(numbers.header) - 1
        return TableColumn(
            indent + heading, cells.__getitem__, "" if last else widest, numeric=position not in texts
        )

    view = TextTable(name, [column(*each) for each in enumerate(numbers.headings)])
    view.display(len(rows))
    return view
