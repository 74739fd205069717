"""The window with an experiment's tables and figures."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QWidget

from ctreview.core.errors import collect_warnings
from ctreview.core.folders import data_folder
from ctreview.core.progress import report_progress
from ctreview.detection.parameter_set import presets
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.gui.project.window_fields import WindowFields
from ctreview.gui.studies.type_fields import TypeFields
from ctreview.gui.studies.window import AnalysisWindow
from ctreview.gui.widgets.fields import ChoiceBox
from ctreview.project.settings import read_settings, write_settings
from ctreview.study.cohort.executors import this_machine
from ctreview.study.exhibits import Analysis
from ctreview.study.parameter_sets import saved_names, set_named
from ctreview.study.results.bin_length import DEFAULT_BIN, format_bin, parse_bin_s
from ctreview.study.results.experiment import Experiment, gather
from ctreview.study.results.plan import ResultsPlan

_BASES = {
    "reviewed": "Reviewed, or the original list where there is no review",
    "original": "The original list",
    "detected": "Detected",
}
_BINS = ("5 min", "10 min", "20 min", "30 min", "1 h", "2 h", "12 h", "24 h")
_FOLLOW_AFTER_MS = 2000
_NO_DESIGN = "Press Design to give each recording its animal, its group and the time of the dose."


class ResultsWindow(AnalysisWindow):
    outdated = "A review has changed since these numbers were worked out. They follow in a moment."

    windows_changed = pyqtSignal()
    design_wanted = pyqtSignal()

    def __init__(self, folder: Path, parent: QWidget | None = None) -> None:
        super().__init__(parent, _BASES, "Seizures", "Which seizures are counted.")
        self.folder = folder
        self._following = QTimer(self, singleShot=True, interval=_FOLLOW_AFTER_MS, timeout=self._follow)
        self.setWindowTitle("Results")
        with collect_warnings():  # a damaged file is reported when a set is saved
            self.preset = ChoiceBox(
                {name: name for name in (*presets(), *saved_names())}, lambda _: self.run()
            )
        self.preset.setMaximumWidth(200)
        self.add_field("Preset", self.preset, "The detector's parameters, for the detected seizures.")
        self.bin = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, minimumWidth=90)
        self.bin.addItems(_BINS)
        self.bin.setCompleter(None)
        self.bin.setCurrentIndex(_BINS.index(format_bin(parse_bin_s(DEFAULT_BIN))))
        self.bin.activated.connect(self._take_bin)
        self.bin.lineEdit().editingFinished.connect(self._take_bin)
        self.bin.lineEdit().setAccessibleName("Length of a bin")
        self.add_field("Bins of", self.bin, "Choose or type any length, such as 90 s, 45 min or 7 d.")
        self.types = TypeFields()
        self.types.edited.connect(self.run)
        self.add_row(self.types)
        self.windows = WindowFields()
        self.windows.edited.connect(self.run)
        self.add_row(self.windows)
        self.design_button = self.button(
            "Design…", "Each recording's animal, group, light cycle and dose.", self.design_wanted.emit
        )
        self.actions_row.addWidget(self.design_button)
        self.report_button.setToolTip(
            "A web page, each figure as SVG, each table as CSV, and an Excel workbook."
        )
        self.run()

    def note_edit(self) -> None:
        """Work the results out again, once the edits pause."""
        super().note_edit()
        self._following.start()

    def run(self) -> None:
        self._following.stop()
        folder = self.folder
        basis = self.reference_name
        preset = self.preset.currentText()
        self._bin_text = bin_text = self.bin.currentText()
        typed_windows = self.windows.typed
        pooled = self.types.pooled
        all_types_scored = self.types.all_scored.isChecked()
        self.preset.setEnabled(basis == "detected")

        def work() -> tuple[Experiment, Analysis]:
            bin_s = parse_bin_s(bin_text)
            if typed_windows:
                _save_windows(folder, typed_windows)
            plan = ResultsPlan(
                basis == "reviewed", set_named(preset) if basis == "detected" else None, pooled=pooled
            )
            experiment = replace(
                gather(folder, None, plan, this_machine()), all_types_scored=all_types_scored
            )
            report_progress("Summing up")
            from ctreview.study.results.analysis import analyse_results

            return experiment, analyse_results(experiment, bin_s)

        def done(made: tuple[Experiment, Analysis]) -> None:
            experiment, analysis = made
            self.windows.display(experiment.windows)
            self.types.display({name for each in experiment.sessions for name in each.measured.by_type})
            if typed_windows:
                self.windows_changed.emit()
            beside = experiment.folder.resolve().parent
            self.report_start = Path.home() if beside == data_folder().resolve() else beside
            self.setWindowTitle(analysis.title)
            self.display(analysis, [] if experiment.table_path else [_NO_DESIGN])
            self.status.setText(f"{analysis.source} Click a seizure or an animal's dot to open its trace.")

        self.begin()
        self.worker.submit("analysis", work, done, self.fail)

    def _follow(self) -> None:
        if self.worker.is_doing("report"):  # running again would take its pages from under it
            self._following.start()
        elif self.isVisible():
            self.run()

    def _take_bin(self) -> None:
        if self.isVisible() and self.bin.currentText() != self._bin_text:
            self.run()


def _save_windows(folder: Path, typed: dict[str, str]) -> None:
    """Keep the windows in the project, so that the command line gives the same results."""
    settings = read_settings(folder)
    windows = AnalysisWindows.parse(**settings.protocol.windows.as_text() | typed)
    write_settings(folder, replace(settings, protocol=replace(settings.protocol, windows=windows)))
