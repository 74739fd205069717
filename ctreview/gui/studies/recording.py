"""The window with the paper's analyses of the open recording."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters
from ctreview.gui.studies.window import AnalysisWindow
from ctreview.scoring.rules import Reference, Rules
from ctreview.study.exhibits import Analysis, Choice
from ctreview.study.recording import RecordingStudy

_HINT = "Click a point, a cell or a row to apply its parameters to the viewer."


class Subject(NamedTuple):
    """The open recording, as it stands."""

    name: str
    signal: Signal
    parameters: DetectorParameters
    rules: Rules
    original: Reference
    reviewed: Reference
    original_is_detectors_own: bool
    reviewed_is_detectors_own: bool


class StudyWindow(AnalysisWindow):
    chosen = pyqtSignal(object, object)  # parameters and rules
    reads_files = False

    def __init__(self, source: Callable[[], Subject], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._source = source
        self._study: RecordingStudy | None = None
        self._resting_status = _HINT
        self.apply_button = self.button("Apply optimal set", "Use it in the viewer.", self._apply_optimal)
        self.actions_row.addWidget(self.apply_button)
        self.pages.figure.pointed_at.connect(self._point_at)
        self.pages.picked.connect(self._apply)
        self.run()

    def run(self) -> None:
        subject, name = self._source(), self.reference_name
        study = RecordingStudy(
            subject.name,
            subject.signal,
            subject.parameters,
            getattr(subject, name),
            name,
            subject.rules,
            subject.original_is_detectors_own if name == "original" else subject.reviewed_is_detectors_own,
        )

        def work() -> Analysis:
            report_progress("Preparing")
            from ctreview.study.recording_analysis import analyse_recording

            return analyse_recording(study)

        def done(analysis: Analysis) -> None:
            self._study = study
            self.apply_button.setEnabled(study.optimal is not None)
            self.display(analysis)
            self._rest(_HINT)

        self.setWindowTitle(f"Study of {subject.name}")
        self._study = None
        self.apply_button.setEnabled(False)
        self.report_start = subject.signal.path.parent if subject.signal.path else Path.home()
        self.begin()
        self.worker.submit("analysis", work, done, self.fail)

    def _rest(self, status: str) -> None:
        self._resting_status = status
        self.status.setText(status)

    def _point_at(self, choice: Choice | None) -> None:
        self.status.setText(
            f"{choice.value}: {choice.parameters.describe()}" if choice else self._resting_status
        )

    def _apply(self, choice: Choice) -> None:
        self._rest(f"Applied. {choice.value}: {choice.parameters.describe()}")
        self.chosen.emit(choice.parameters, choice.rules)

    def _apply_optimal(self) -> None:
        if self._study and self._study.optimal:
            self._apply(Choice(self._study.optimal[1].parameters, self._study.rules, "The optimal set"))
