"""The main window: where the panels go, and how they are wired together."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import (
    QApplication,
    QMainWindow,
    QPlainTextEdit,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ctreview.gui.actions import PANELS, RECENT
from ctreview.gui.analyses import Analyses
from ctreview.gui.commands import Commands
from ctreview.gui.dialogs.asking import show_dialog
from ctreview.gui.dialogs.help import about_dialog, help_dialog
from ctreview.gui.docks import Docks
from ctreview.gui.guidance import guidance
from ctreview.gui.menus import Menus
from ctreview.gui.opener import Opener
from ctreview.gui.panels.case_bar import CaseBar
from ctreview.gui.panels.case_table import CaseFilters, CaseTable
from ctreview.gui.panels.detector import ConditioningPanel, DetectorPanel
from ctreview.gui.panels.fields import TypingGuard
from ctreview.gui.panels.history import HistoryTable
from ctreview.gui.panels.notices import Notice, NoticeBar
from ctreview.gui.panels.raters import RatersPanel
from ctreview.gui.panels.recordings import RecordingsTable
from ctreview.gui.panels.scores import ScoresPanel
from ctreview.gui.panels.scoring import ScoringPanel
from ctreview.gui.panels.status import StatusBar
from ctreview.gui.panels.welcome import Welcome
from ctreview.gui.preferences import Preferences
from ctreview.gui.saver import Saver
from ctreview.gui.session import Session
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.viewer.overview import Overview
from ctreview.gui.viewer.stage import Stage
from ctreview.gui.viewer.viewport import Viewport
from ctreview.gui.worker import Worker

_LOWER_SHARE, _MOST_LOWER_PX = 0.3, 300  # of the height, for the case and the table


class MainWindow(QMainWindow):
    # What the table of actions calls on
    session: Session
    stage: Stage
    viewport: Viewport
    canvas: Canvas
    opener: Opener
    saver: Saver
    commands: Commands
    analyses: Analyses
    docks: Docks

    def __init__(self) -> None:
        super().__init__(windowTitle="ctreview", acceptDrops=True, animated=False)
        self.preferences, self.session = Preferences(self), Session(self)
        self._apply_theme()
        self.stage = Stage(self.session, self.preferences, self)
        self.viewport, self.canvas = self.stage.viewport, Canvas(self.stage)
        self.opener = Opener(self.session, self.preferences, self)
        self.commands = Commands(self.canvas, self.opener, self)
        self.saver, self.analyses = Saver(self.session, self), Analyses(self.session, self)
        self.menus = Menus(self, self.session, self.preferences, lambda run: run(self))
        self.status = StatusBar(self.session, self.preferences)
        self.setStatusBar(self.status)
        self._build_centre()
        self._build_docks()
        self._connect()
        TypingGuard(self.canvas).watch(self)
        if not self.restoreGeometry(self.preferences.stored_bytes("geometry")):
            self.resize(self.screen().availableSize())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def workers(self) -> list[Worker]:
        return [self.session.worker, self.canvas.measures.worker, self.recordings.worker]

    def open_following(self) -> None:
        if path := self.recordings.following():
            self.opener.open_path(path)
        else:
            self.status.say("No other recording in the list has cases left to do.")

    def show_help(self) -> None:
        show_dialog(help_dialog(self, self.menus.keyed(), self.preferences.theme))

    def show_about(self) -> None:
        show_dialog(about_dialog(self))

    def _build_centre(self) -> None:
        actions = self.menus.actions
        self.welcome = Welcome(actions, self.preferences, self.session.worker)
        self.notices, self.overview = NoticeBar(self.preferences), Overview(self.stage)
        self.case_bar, self.cases = CaseBar(self.stage, actions), CaseTable(self.stage)
        self.filters, self.history = CaseFilters(self.stage), HistoryTable(self.stage)
        self.raters = RatersPanel(self.session, actions)
        self.messages = QPlainTextEdit(
            readOnly=True, accessibleName="Messages", focusPolicy=Qt.FocusPolicy.TabFocus
        )
        self.messages.setPlaceholderText("What was repaired or noticed while reading files is listed here.")
        self.tabs = QTabWidget(
            documentMode=True, focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName="Tables"
        )
        for title, page in (
            ("Cases", self.cases),
            ("History", self.history),
            ("Raters", self.raters),
            ("Messages", self.messages),
        ):
            self.tabs.addTab(page, title)
        self.tabs.setCornerWidget(self.filters)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(_column(self.notices, self.overview, self.canvas))
        self._splitter.addWidget(_column(self.case_bar, self.tabs))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._splitter)
        self.setCentralWidget(self._pages)

    def _build_docks(self) -> None:
        self.recordings, self.detector = (
            RecordingsTable(self.session),
            DetectorPanel(self.session, self.viewport),
        )
        self.scoring, self.conditioning = ScoringPanel(self.session), ConditioningPanel(self.session)
        self.scores = ScoresPanel(self.session, self.preferences)
        panels = {"Detector": self.detector, "Scoring": self.scoring, "Conditioning": self.conditioning}
        menu = self.menus.by_title[PANELS.title]
        self.docks = Docks(self, self.preferences, menu, self.recordings, panels, self.scores)

    def _connect(self) -> None:
        session, opener = self.session, self.opener
        session.opened.connect(self._show_audit)
        session.changed.connect(self._guide)
        session.cautioned.connect(lambda text: self._post(Notice(text)))
        session.worker.warned.connect(self._post_warnings)
        opener.listed.connect(self._list_recordings)
        for signal in (opener.noticed, self.commands.noticed):
            signal.connect(self._post)
        for signal in (self.commands.said, self.saver.wrote):
            signal.connect(self.status.say)
        for signal in (self.welcome.chosen, self.recordings.chosen):
            signal.connect(opener.open_path)
        for signal in (self.commands.presets_changed, self.analyses.presets_changed):
            signal.connect(self.detector.list_presets)
        self.canvas.read_out.connect(self.status.read_out)
        self.canvas.menu_wanted.connect(self.menus.context.popup)
        self.preferences.changed.connect(self._apply_theme)
        self.menus.by_title[RECENT.title].aboutToShow.connect(self._list_recent)

    def _apply_theme(self) -> None:
        palette = self.preferences.theme.palette()
        if QApplication.palette() != palette:
            QApplication.setPalette(palette)

    def _list_recent(self) -> None:
        menu = self.menus.by_title[RECENT.title]
        menu.clear()
        for path in self.preferences.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(self.opener.open_path, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _list_recordings(self, paths: list[Path]) -> None:
        self.recordings.list_recordings(paths)
        self.docks.offer_recordings(len(paths) > 1)

    def _show_audit(self) -> None:
        signal = self.session.audit.signal
        self.setWindowTitle(f"{signal.name} – ctreview".replace("[*]", "[*][*]"))
        self.notices.clear()
        self.messages.clear()
        if signal.path and signal.path not in self.recordings.paths:
            self._list_recordings([signal.path])
        if self._pages.currentWidget() is self.welcome:
            self._pages.setCurrentWidget(self._splitter)
            self.docks.arrange(with_recordings=len(self.recordings.paths) > 1)
            if not self._splitter.restoreState(self.preferences.stored_bytes("splitter")):
                lower_px = min(round(self.height() * _LOWER_SHARE), _MOST_LOWER_PX)
                self._splitter.setSizes([self.height() - lower_px, lower_px])
        self.canvas.setFocus()

    def _guide(self) -> None:
        audit = self.session.audit
        if self.detector.isEnabled() == audit.blind:
            for page in (self.history, self.raters, self.messages):
                self.tabs.setTabEnabled(self.tabs.indexOf(page), not audit.blind)
            for panel in (self.detector, self.scoring, self.conditioning):
                panel.setEnabled(not audit.blind)
        # A notice that came or went during a drag would move the trace under the mouse.
        if not audit.findings.hasty:
            self.notices.stand(guidance(audit, self.menus.actions, self.recordings.following() is not None))

    def _post(self, notice: Notice) -> None:
        self.notices.post(notice)
        self.messages.appendPlainText(notice.text)

    def _post_warnings(self, texts: list[str]) -> None:
        for text in texts:
            self._post(Notice(text))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.opener.open_dropped(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible():
            self.preferences.file.setValue("geometry", self.saveGeometry())
        if self.session.is_open:
            self.docks.remember()
            self.preferences.file.setValue("splitter", self._splitter.saveState())
        self.preferences.file.sync()
        self.hide()  # a job in mid-compile takes a moment to stop
        self.analyses.close()
        self.session.close()
        for worker in self.workers:
            worker.close()
        event.accept()


def _column(*widgets: QWidget) -> QWidget:
    """The last widget takes the room that is left."""
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget, widget is widgets[-1])
    return holder
