"""The windows of the studies and the results. They are imported when first asked for."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from ctreview.detection.interface import DetectorParameters
from ctreview.gui.detector.feature import DetectorFeature
from ctreview.gui.dose.feature import DoseFeature
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import sighted, sighted_or_closed
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.session.feed import Feed
from ctreview.gui.spot_check.feature import SpotCheckFeature
from ctreview.gui.studies.szcore import szcore_dialog
from ctreview.gui.widgets.asking import ask_file, form_dialog, show_dialog
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.scoring.rules import Rules
from ctreview.sources.pairing import session_name

if TYPE_CHECKING:
    from ctreview.gui.studies.results import ResultsWindow
    from ctreview.gui.studies.window import AnalysisWindow
    from ctreview.study.exhibits import TraceSpot


class StudiesFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        session = parts.session
        self.study: AnalysisWindow | None = None
        self.cohort: AnalysisWindow | None = None
        self.results: ResultsWindow | None = None
        self._log_length = 0
        self._project = parts.feature(ProjectFeature)
        self._project.keeper.amended.connect(self._follow_project)
        self._project.results_wanted.connect(self.choose_results)
        parts.feature(SpotCheckFeature).checked.connect(self._follow_project)
        session.gallery_edited.connect(self._follow_project)
        session.left.connect(self._close_study)
        session.feed.opened.connect(self._start_afresh)
        session.feed.changed.connect(self._note_edits)
        session.feed.changed.connect(lambda: self.close() if session.audit.blind else None)

    def actions(self) -> Actions:
        return {
            Section.ANALYSE: [
                Action(
                    "study",
                    "The detector against this &recording's list…",
                    self.open_study,
                    enabled=_has_a_list,
                    tip="The paper's ROC curves and maps of parameters",
                ),
                Action("cohort", "A &cohort…", self.choose_cohort, enabled=sighted_or_closed),
                Action(
                    "results",
                    "R&esults…",
                    self.choose_results,
                    "Ctrl+R",
                    sighted_or_closed,
                    "The tables, figures and Prism workbook of the open project, or of a folder",
                    "Results",
                ),
                Action("methods", "&Methods paragraph…", self.show_methods, enabled=self._has_methods),
                Action("szcore", "&SzCORE scores…", self.open_szcore, enabled=sighted),
            ]
        }

    def open_study(self) -> None:
        from ctreview.gui.studies.recording import StudyWindow, Subject

        def subject() -> Subject:
            audit = self._session.audit
            name = session_name(audit.signal.path) if audit.signal.path else audit.signal.name
            references = audit.scores.original.reference, audit.scores.reviewed.reference
            return Subject(
                name,
                audit.signal,
                audit.parameters,
                audit.settings.rules,
                *references,
                audit.review.stored.expert_is_detector,
                audit.review.stored.reviewed_is_detector,
            )

        if self.study is None or not self.study.isVisible():
            self._close_study()
            self.study = StudyWindow(subject, self._window)
            self.study.chosen.connect(self._apply)
        _bring_up(self.study)

    def choose_cohort(self) -> None:
        start = self._state.preferences.recent_folder
        ask_file(self._window, "Choose the cohort's folder", start, [], self.open_cohort)

    def open_cohort(self, folder: Path) -> None:
        from ctreview.gui.studies.cohort import CohortWindow

        _dispose(self.cohort)
        self.cohort = CohortWindow(folder, self._chosen_rules, self._window)
        self.cohort.sets_changed.connect(self._parts.feature(DetectorFeature).panel.detector.list_presets)
        _bring_up(self.cohort)

    def choose_results(self) -> None:
        view = self._project.keeper.view
        if view and view.is_confirmed:
            self._open_results(view.project.folder)
        else:
            title = "Choose the folder with the experiment's recordings"
            ask_file(self._window, title, self._state.preferences.recent_folder, [], self._open_results)

    def show_methods(self) -> None:
        """Write up the open project, or else the review on show."""
        self._session.save()
        if folder := self._project.folder:
            self._session.worker.submit(
                "methods", partial(_methods_of, folder), self._show_paragraph, self._tell
            )
        else:
            audit = self._session.audit
            self._show_paragraph(methods_paragraph(audit.review.stored, audit.outcomes))

    def _has_methods(self, feed: Feed) -> bool:
        return sighted_or_closed(feed) if self._project.folder else sighted(feed)

    def _show_paragraph(self, paragraph: str) -> None:
        text = QPlainTextEdit(
            paragraph, readOnly=True, accessibleName="Methods paragraph", minimumWidth=600, minimumHeight=260
        )
        dialog = form_dialog(self._window, "Methods paragraph", text)
        dialog.findChild(DialogButtons).ok.setText("Copy")
        show_dialog(dialog, lambda _: QApplication.clipboard().setText(paragraph))

    def open_szcore(self) -> None:
        if seen := self._session.feed.view.sighted:
            show_dialog(szcore_dialog(self._window, seen, self._session.worker))

    def close(self) -> None:
        self._close_study()
        _dispose(self.cohort)
        _dispose(self.results)
        self.cohort = self.results = None

    def _open_results(self, folder: Path) -> None:
        from ctreview.gui.studies.results import ResultsWindow

        self._session.save()  # the results read the review from its file
        if self.results and self.results.isVisible() and self.results.folder.resolve() == folder.resolve():
            _bring_up(self.results)
            return
        _dispose(self.results)
        self.results = ResultsWindow(folder, self._window)
        self.results.windows_changed.connect(self._project.keeper.look)
        self.results.windows_changed.connect(self._parts.feature(DoseFeature).look_up)
        self.results.design_wanted.connect(lambda: self._show_design(folder))
        self.results.pages.picked.connect(lambda spot: self._show_spot(folder, spot))
        _bring_up(self.results)

    def _show_design(self, folder: Path) -> None:
        self._project.show_design(folder)
        _bring_up(self._window)

    def _show_spot(self, folder: Path, spot: "TraceSpot") -> None:
        self._project.show_session_named(folder, spot.session, spot.span_s)
        _bring_up(self._window)

    def _follow_project(self) -> None:
        if self.results:
            self.results.note_edit()
        self._parts.feature(DoseFeature).look_up()

    def _chosen_rules(self) -> Rules:
        return self._session.audit.settings.rules if self._session.is_open else Rules()

    def _start_afresh(self) -> None:
        self._close_study()
        self._log_length = len(self._session.audit.review.history.entries)

    def _note_edits(self) -> None:
        log_length = len(self._session.audit.review.history.entries)
        if log_length != self._log_length:
            self._log_length = log_length
            for window in filter(None, (self.study, self.cohort, self.results)):
                window.note_edit()

    def _close_study(self) -> None:
        _dispose(self.study)
        self.study = None

    def _apply(self, parameters: DetectorParameters, rules: Rules) -> None:
        self._session.feed.change_settings(rules=rules)
        self._session.feed.set_parameters(parameters)


def _has_a_list(feed: Feed) -> bool:
    seen = feed.view.sighted if sighted(feed) else None
    return bool(seen and any(each.reference.total_us for each in seen.scores))


def _methods_of(folder: Path) -> str:
    from ctreview.study.cohort.executors import this_machine
    from ctreview.study.results.experiment import gather
    from ctreview.study.results.methods import project_methods
    from ctreview.study.results.plan import ResultsPlan

    return project_methods(gather(folder, None, ResultsPlan(), this_machine()))


def _bring_up(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()


def _dispose(window: QWidget | None) -> None:
    if window:
        window.close()
        window.deleteLater()
