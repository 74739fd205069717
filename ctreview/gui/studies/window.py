"""What the windows of a recording's study, of a cohort and of results share.

Whatever loads matplotlib is imported inside a job, where it cannot stall the windows.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PyQt6.QtCore import QSize, Qt, QUrl
from PyQt6.QtGui import QCloseEvent, QDesktopServices, QKeySequence, QShortcut
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ctreview.core.errors import InputError
from ctreview.gui.studies.pages import Pages
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.asking import ask_file, tell
from ctreview.gui.widgets.fields import ChoiceBox, ElidedLabel, plain_label, tint, tooltip
from ctreview.gui.widgets.progress import ProgressStrip
from ctreview.gui.widgets.theme import theme_of
from ctreview.gui.widgets.worker import Worker
from ctreview.study.exhibits import Analysis
from ctreview.study.report_folder import REPORT_NAME, WORKBOOK_NAME, folder_for_report

_LARGEST = QSize(1560, 960)
_SHARE_OF_SCREEN = 0.92
_REFERENCES = {"original": "the original annotations", "reviewed": "the reviewed annotations"}
_OUTDATED = "The review has changed since these numbers were worked out."
_REFERENCE_TIP = "Accepting detections in a review raises the detector's score."


class AnalysisWindow(QWidget):
    """A row of controls, the findings, the pages and a status line. Subclasses give `run`."""

    reads_files = True  # which other windows and programs can change unnoticed
    outdated = f"{_OUTDATED} Press Update."

    def __init__(
        self,
        parent: QWidget | None,
        references: Mapping[str, str] = _REFERENCES,
        reference_label: str = "Against",
        reference_tip: str = _REFERENCE_TIP,
    ) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.worker = Worker(self)
        self.analysis: Analysis | None = None
        self.report: Path | None = None
        self.report_start = Path.home()  # where the choice of its folder begins
        self._reference_names = list(references)
        self._awaited = False
        self._is_outdated = False
        self._report_folder: Path | None = None  # where to save the analysis that is being run
        self.reference = ChoiceBox(references, lambda _: self.run())
        self.controls, self.actions_row = QHBoxLayout(), QHBoxLayout()
        self.add_field(reference_label, self.reference, reference_tip)
        self.run_button = self.button("Update", "Run again on things as they stand now.", self.run)
        self.report_button = self.button(
            "Save report…",
            "A web page, with each figure as SVG and its numbers as CSV.",
            self._ask_for_folder,
        )
        self.open_button = self.button(
            "Open report", "Show the saved report in a browser.", self._open_report
        )
        self.findings, self.cautions = plain_label(wrap=True), plain_label(wrap=True)
        for label in (self.findings, self.cautions):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pages, self.status, self.progress = Pages(self.worker), ElidedLabel(), ProgressStrip(self.worker)
        self._lay_out()
        self.worker.idle.connect(self._note_cancelled)
        self.worker.warned.connect(self._add_cautions)
        QShortcut(QKeySequence.StandardKey.Close, self).activated.connect(self.close)
        if screen := self.screen():
            self.resize(_LARGEST.boundedTo(screen.availableSize() * _SHARE_OF_SCREEN))
        self.pages.titles.setFocus()

    def run(self) -> None:
        raise NotImplementedError

    @property
    def reference_name(self) -> str:
        return self._reference_names[self.reference.currentIndex()]

    def add_field(self, name: str, field: QWidget, tip: str) -> None:
        field.setAccessibleName(name)
        field.setToolTip(tooltip(tip))
        self.controls.addWidget(plain_label(name))
        self.controls.addWidget(field)
        self.controls.addSpacing(10)

    def add_row(self, fields: QWidget) -> None:
        """Add a second row of controls, under the first."""
        self._column.insertWidget(1, fields)

    def button(self, title: str, tip: str, clicked: Callable[[], object]) -> QPushButton:
        button = QPushButton(title)
        button.setAccessibleName(title)
        button.setToolTip(tooltip(tip))
        button.clicked.connect(lambda: clicked())
        return button

    def begin(self) -> None:
        """Take the last results off the screen, so that none is seen under the new settings."""
        self._awaited = False
        self._is_outdated = False
        self.analysis = None
        self.pages.clear("Working…")
        self._awaited = True
        for label in (self.findings, self.cautions, self.status):
            label.setText("")
        self.cautions.hide()
        self.report_button.setEnabled(False)

    def display(self, analysis: Analysis, remarks: Sequence[str] = ()) -> None:
        self._awaited, self.analysis = False, analysis
        self.findings.setText("\n".join(analysis.findings))
        self.cautions.clear()
        self._add_cautions([*([self.outdated] if self._is_outdated else []), *remarks, *analysis.cautions])
        self.report_button.setEnabled(True)
        self._column.activate()  # the figure is drawn for the room that these labels leave
        self.pages.display(analysis)
        if folder := self._report_folder:
            self._report_folder = None
            self._save(analysis, folder)

    def note_edit(self) -> None:
        """Say that the numbers on show, or being worked out, are from before an edit."""
        if self.analysis and not self._is_outdated:
            self._add_cautions([self.outdated])
        self._is_outdated = True

    def fail(self, error: InputError) -> None:
        self._awaited = False
        self.pages.clear(str(error))
        if self._report_folder:
            self._report_folder = None
            self._tell_unsaved(error)

    def save_report(self, folder: Path) -> None:
        """Save the report of things as they stand now, running again first if they may have changed."""
        if self.analysis and not (self.reads_files or self._is_outdated):
            self._save(self.analysis, folder)
        else:
            self._report_folder = folder
            self.run()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self.worker.close()

    def _save(self, analysis: Analysis, folder: Path) -> None:
        def saved(report: Path) -> None:
            self.report = report
            workbook = f", {WORKBOOK_NAME} for Prism" if analysis.workbook else ""
            self.status.setText(f"Saved {REPORT_NAME}{workbook}, the figures and the tables in {folder}")
            self.open_button.show()

        self.worker.submit("report", lambda: _write_report(analysis, folder), saved, self._tell_unsaved)

    def _tell_unsaved(self, error: InputError) -> None:
        tell(self, "The report was not saved.", str(error))

    def _lay_out(self) -> None:
        top, bottom, self._column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addLayout(self.controls)
        top.addWidget(self.run_button)
        top.addStretch()
        top.addLayout(self.actions_row)
        top.addWidget(self.report_button)
        bottom.addStrut(self.open_button.sizeHint().height())  # so that progress never resizes the figure
        bottom.addWidget(self.status, 1)
        bottom.addWidget(self.progress)
        bottom.addWidget(self.open_button)
        self._column.addLayout(top)
        self._column.addWidget(self.findings)
        self._column.addWidget(self.cautions)
        self._column.addWidget(self.pages, 1)
        self._column.addLayout(bottom)
        self.open_button.hide()

    def _add_cautions(self, cautions: list[str]) -> None:
        self.cautions.setText(" ".join([self.cautions.text(), *map(for_window, cautions)]).strip())
        self.cautions.setVisible(bool(self.cautions.text()))
        tint(self.cautions, theme_of(self).caution)

    def _note_cancelled(self) -> None:
        if self._awaited:
            self._awaited = False
            self._report_folder = None
            self.pages.clear("Cancelled. Press Update to go on.")

    def _ask_for_folder(self) -> None:
        ask_file(self, "Choose where to save the report's folder", self.report_start, [], self._save_within)

    def _save_within(self, chosen: Path) -> None:
        self.save_report(folder_for_report(chosen, self.windowTitle()))

    def _open_report(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.report)))


def _write_report(analysis: Analysis, folder: Path) -> Path:
    from ctreview.study.report import write_report

    return write_report(analysis, folder)
