"""Choosing how a list is read, with the file on one side and the result on the other."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QWidget,
)

from ctreview.core.event_types import counted_events
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.annotations.preview import Preview, Previewer
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.opening.list_form import ListForm
from ctreview.gui.opening.list_tables import SHOWN_ROWS, FileTable, ResultTable
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import bold
from ctreview.gui.widgets.worker import Worker


class ImportAnnotationsDialog(QDialog):
    """The dialog that asks how a list is read. Import is enabled only while the choices give a list."""

    previewed = pyqtSignal()  # the dialog now shows the result of the latest choices

    def __init__(
        self,
        path: PathLike,
        signal: Signal | None,
        choices: AnnotationChoices,
        parent: QWidget | None = None,
        *,
        for_exclusions: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(
            f"Import {'excluded spans' if for_exclusions else 'annotations'} from {Path(path).name}"
        )
        self._for_exclusions = for_exclusions
        self._previewer = Previewer(Path(path), signal, for_exclusions=for_exclusions)
        self._worker = Worker(self)
        self._form = ListForm(choices, signal, for_exclusions=for_exclusions)
        self._form.changed.connect(self._read)
        self._build()
        self._read()

    def choices(self) -> AnnotationChoices:
        return self._form.choices

    def done(self, result: int) -> None:
        self._worker.close()
        super().done(result)

    def _build(self) -> None:
        self._file_view = FileTable("The file")
        self._result_view = ResultTable("The spans" if self._for_exclusions else "The seizures")
        self._outcome = QLabel("Reading…")
        self._messages = QPlainTextEdit()
        self._messages.setReadOnly(True)
        self._messages.setTabChangesFocus(True)
        self._messages.setAccessibleName("Messages")
        self._messages.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        buttons = DialogButtons(self, "Import")
        buttons.keep_enter_for_ok()
        self._import = buttons.ok

        grid = QGridLayout(self)
        for column, title in enumerate((QLabel("How to read it"), QLabel("The file"), self._outcome)):
            grid.addWidget(bold(title), 1, column)
        grid.addLayout(self._form, 2, 0)
        grid.addWidget(self._file_view, 2, 1)
        grid.addWidget(self._result_view, 2, 2)
        grid.addWidget(self._messages, 0, 0, 1, 3)
        grid.addWidget(buttons, 3, 0, 1, 3)
        grid.setSpacing(8)
        grid.setColumnStretch(1, 6)
        grid.setColumnStretch(2, 5)
        self._form.focus_on_onset()
        self.resize(1180, 600)

    def _read(self) -> None:
        self._import.setEnabled(False)
        work = partial(self._previewer.preview, self.choices())
        self._worker.submit(
            "preview", work, self._show, lambda error: self._show(Preview(messages=[str(error)]))
        )

    def _show(self, preview: Preview) -> None:
        self._form.display(preview)
        self._file_view.display(preview)
        found, messages = preview.intervals, preview.messages
        if self._form.is_unticked:
            found = None
            messages = [f"Tick the labels {('to exclude' if self._for_exclusions else 'that mean seizure')}."]
        self._result_view.display(found)
        self._outcome.setText("No result yet" if found is None else self._describe(found, preview))
        self._messages.setPlainText("\n".join(messages) or "Every row was read as it stands.")
        self._import.setEnabled(found is not None)
        self.previewed.emit()

    def _describe(self, found: Intervals, preview: Preview) -> str:
        by_type = ", ".join(counted_events(len(rows), name) for name, rows in preview.events.items())
        count = by_type or counted(len(found), "span" if self._for_exclusions else "seizure")
        shown = f" ({SHOWN_ROWS} shown)" if len(found) > SHOWN_ROWS else ""
        return f"{count}, {format_duration(found.total_s)} in all{shown}"
