"""The windows of the paper's studies. They load matplotlib, so they are imported when first asked for."""

from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.detection.detectors import AnyParameters
from ctreview.formats.pairing import session_name
from ctreview.gui.dialogs.asking import ask_file, show_dialog
from ctreview.gui.dialogs.szcore import szcore_dialog
from ctreview.gui.session import Session
from ctreview.scoring.rules import Rules


class Analyses(QObject):
    presets_changed = pyqtSignal()

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self.study: QWidget | None = None
        self.cohort: QWidget | None = None
        session.opened.connect(self._close_study)
        session.changed.connect(lambda: self.close() if session.audit.blind else None)

    def open_study(self) -> None:
        from ctreview.gui.studies.recording import StudyWindow, Subject

        def subject() -> Subject:
            audit = self._session.audit
            name = session_name(audit.signal.path) if audit.signal.path else audit.signal.name
            references = audit.original.reference, audit.reviewed.reference
            return Subject(name, audit.signal, audit.parameters, audit.rules, *references)

        if self.study is None or not self.study.isVisible():
            self._close_study()
            self.study = StudyWindow(subject, self._window)
            self.study.chosen.connect(self._apply)
        _bring_up(self.study)

    def choose_cohort(self, start: Path) -> None:
        ask_file(self._window, "Choose the cohort's folder", start, [], self.open_cohort)

    def open_cohort(self, folder: Path) -> None:
        from ctreview.gui.studies.cohort import CohortWindow

        _dispose(self.cohort)
        self.cohort = CohortWindow(folder, self._window)
        self.cohort.sets_changed.connect(self.presets_changed)
        _bring_up(self.cohort)

    def open_szcore(self) -> None:
        show_dialog(szcore_dialog(self._window, self._session))

    def close(self) -> None:
        self._close_study()
        _dispose(self.cohort)
        self.cohort = None

    def _close_study(self) -> None:
        _dispose(self.study)
        self.study = None

    def _apply(self, parameters: AnyParameters, rules: Rules) -> None:
        self._session.adjust(rules=rules)
        self._session.set_parameters(parameters)


def _bring_up(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()


def _dispose(window: QWidget | None) -> None:
    if window:
        window.close()
        window.deleteLater()
