"""The main window: where the panels go, and how they are wired together."""

from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QMainWindow, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from ctreview.gui.deciding.case_bar import CaseBar
from ctreview.gui.detector.feature import DetectorFeature
from ctreview.gui.edges.feature import EdgesFeature
from ctreview.gui.export.feature import ExportFeature
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import WindowParts
from ctreview.gui.feature.conditions import always, sighted
from ctreview.gui.feature.menus import Menus
from ctreview.gui.gallery.feature import GalleryFeature
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.project_gallery.feature import ProjectGalleryFeature
from ctreview.gui.scorers.feature import ScorersFeature
from ctreview.gui.scores.panel import ScoresPanel
from ctreview.gui.session.learner import Learner
from ctreview.gui.session.session import WindowSession
from ctreview.gui.shell.features import FEATURES
from ctreview.gui.shell.guidance import guidance
from ctreview.gui.shell.help import about_dialog, help_dialog
from ctreview.gui.shell.status import StatusBar
from ctreview.gui.shell.tables import Tables
from ctreview.gui.shell.toolbar import Toolbar
from ctreview.gui.shell.welcome import Welcome
from ctreview.gui.sought.feature import SoughtFeature
from ctreview.gui.studies.feature import StudiesFeature
from ctreview.gui.video.feature import VideoFeature
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.viewer.overview import Overview
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.asking import show_dialog
from ctreview.gui.widgets.docks import Docks
from ctreview.gui.widgets.fields import Scrolling, TypingGuard
from ctreview.gui.widgets.notices import Notice, NoticeBar
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.worker import Worker

_LOWER_SHARE, _MOST_LOWER_PX = 0.285, 330  # of the height, for the case, the tables and the scores
_SCORES_SHARE, _MOST_SCORES_PX = 0.42, 740  # of the width


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__(windowTitle="ctreview", acceptDrops=True, animated=False)
        self.preferences, self.session = Preferences(self), WindowSession(self)
        self.feed = self.session.feed
        self._apply_theme()
        self.state = ViewerState(self.feed, self.preferences, self)
        self.viewport, self.canvas = self.state.viewport, Canvas(self.state)
        self.learner = Learner(self.session, self)
        self.docks = Docks(self, self.preferences)
        self.parts = WindowParts(self, self.session, self.canvas, self.docks)
        self._has_panels = False  # of a recording
        self._build_features()
        self.status = StatusBar(self.feed, self.session.worker, self.preferences)
        self.setStatusBar(self.status)
        self._build_centre()
        self._connect()
        TypingGuard(self._views).watch(self)
        if not self.restoreGeometry(self.preferences.stored_bytes("geometry")):
            self.resize(self.screen().availableSize())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def workers(self) -> list[Worker]:
        return [
            self.session.worker,
            self.canvas.measures.worker,
            self.learner.worker,
            self.scores.worker,
            *(worker for feature in self.parts.features for worker in feature.workers()),
        ]

    @property
    def busy(self) -> bool:
        is_waiting = self.session.busy or self.learner.busy or self.scores.is_behind or self.video.meter.busy
        return is_waiting or any(worker.busy for worker in self.workers)

    def show_help(self) -> None:
        show_dialog(help_dialog(self, self.menus.keyed(), self.preferences.theme))

    def show_about(self) -> None:
        show_dialog(about_dialog(self))

    def _build_features(self) -> None:
        features = self.parts.features
        for kind in FEATURES:
            features.append(kind(self.parts))
        declared = [*(feature.actions() for feature in features), self._own_actions()]
        overrides = [override for feature in features for override in feature.overrides()]
        self.menus = Menus(self, self.state, declared, overrides)
        self.toolbar = Toolbar(self.state, self.menus.actions)
        self.toolbar.place_in(self)
        for feature in features:
            feature.add_widgets(self.menus)
            feature.noticed.connect(self._post)
        self.opener = self.parts.feature(OpeningFeature).opener
        self.project = self.parts.feature(ProjectFeature)
        self.project_gallery = self.parts.feature(ProjectGalleryFeature)
        self.settings = self.parts.feature(DetectorFeature).panel
        self.gallery = self.parts.feature(GalleryFeature).panel
        self.edges = self.parts.feature(EdgesFeature).panel
        self.video = self.parts.feature(VideoFeature)
        self.scorers = self.parts.feature(ScorersFeature)
        self.analyses = self.parts.feature(StudiesFeature)

    def _own_actions(self) -> Actions:
        return {
            Section.QUIT: [Action("quit", "&Quit", self.close, "Ctrl+Q", always)],
            Section.APPEARANCE: [
                Action("scores", "&More scores", lambda: self.docks.switch("More scores"), enabled=sighted),
                Action("reset_panels", "Put the panels back", self._reset_panels),
            ],
            Section.HELP: [
                Action("help", "&Keys, mouse and colours", self.show_help, "? F1", always, short="Help"),
                Action("about", "&About ctreview", self.show_about, enabled=always),
            ],
        }

    def _build_centre(self) -> None:
        actions = self.menus.actions
        self.welcome = Welcome(actions, self.preferences, self.session.worker)
        self.notices, self.overview = NoticeBar(self.preferences), Overview(self.state)
        self.case_bar = CaseBar(self.state, actions)
        self.tables = Tables(self.state, actions)
        self.scores = ScoresPanel(self.feed, self.preferences, actions)
        self._across = _splitter(Qt.Orientation.Horizontal, self.tables, self.scores)
        self.docks.add("More scores", Scrolling(self.scores.further), actions["scores"])
        self.video.beside.setCentralWidget(_column(self.overview, self.canvas))
        self._down = _splitter(
            Qt.Orientation.Vertical, self.video.beside, _column(self.case_bar, self._across)
        )
        self._views = QStackedWidget()
        self._views.addWidget(self._down)
        self._views.addWidget(self.gallery)
        self._views.addWidget(self.edges)
        self._views.addWidget(self.project.page)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(_column(self.notices, self._views))
        self.setCentralWidget(self._pages)

    def _share_the_room(self) -> None:
        """Size the panels by the window and not by the last run, which may have had another screen."""
        lower_px = min(round(self.height() * _LOWER_SHARE), _MOST_LOWER_PX)
        scores_px = min(round(self.width() * _SCORES_SHARE), _MOST_SCORES_PX)
        self._down.setSizes([self._pages.height() - lower_px, lower_px])
        self._across.setSizes([self._pages.width() - scores_px, scores_px])

    def _reset_panels(self) -> None:
        self.docks.reset()
        self._share_the_room()

    def _connect(self) -> None:
        session = self.session
        self.feed.leaving.connect(self._views.setFocus)  # what is being typed belongs to that recording
        self.feed.opened.connect(self._show_audit)
        self.feed.changed.connect(self._guide)
        session.said.connect(self.status.say)
        session.cautioned.connect(lambda text: self._post(Notice(text)))
        session.worker.warned.connect(session.caution)
        self.feed.project_page_changed.connect(self._show_project_gallery)
        session.left.connect(self._show_project)
        self.welcome.chosen.connect(self.opener.open_recent)
        self.canvas.read_out.connect(self.status.read_out)
        self.canvas.menu_wanted.connect(self.menus.context.popup)
        self.preferences.changed.connect(self._apply_theme)

    def _apply_theme(self) -> None:
        palette = self.preferences.theme.palette()
        if QApplication.palette() != palette:
            QApplication.setPalette(palette)

    def _show_audit(self) -> None:
        view = self.feed.view
        whose = f" ({view.owner}'s own review)" if view.owner else ""
        self._start_afresh(self.project.name_of(view.signal) + whose)
        self.overview.setVisible(view.code is None)  # it would show when the seizures stop
        if not self._has_panels:
            # Filling the panels and first painting them each take a frame or two. Keys come in between.
            self.setUpdatesEnabled(False)
            QTimer.singleShot(0, self._paint_again)
            self._has_panels = True
            self._pages.setCurrentIndex(1)
            self.docks.restore()
            self._share_the_room()
        self._views.setFocus()

    def _show_project(self) -> None:
        """Show the project in place of a recording. The side panels are all about one recording."""
        if self._has_panels:
            self._has_panels = False
            self.docks.remember()
            self.docks.hide()
        self._start_afresh(self.project.name_of(None))
        self.notices.stand(None)
        self.toolbar.show_what_applies()
        self._pages.setCurrentIndex(1)
        self._turn_to(self.project.page, self.project.page)

    def _show_project_gallery(self) -> None:
        self._turn_to(self.gallery, self.gallery.tiles)
        self.notices.stand(self.project_gallery.guidance())

    def _start_afresh(self, name: str) -> None:
        self.setWindowTitle(f"{name} – ctreview".replace("[*]", "[*][*]"))
        self.notices.clear()
        self.tables.messages.clear()
        self.status.start_afresh()

    def _turn_to(self, view: QWidget, focus: QWidget) -> None:
        if self._views.focusProxy() is not focus:
            self._views.setCurrentWidget(view)
            self._views.setFocusProxy(focus)
            focus.setFocus()

    def _paint_again(self) -> None:
        self.setUpdatesEnabled(True)

    def _guide(self) -> None:
        view = self.feed.view
        self._turn_to(*self._view_in_use())
        if view.blind:
            for title in ("Settings", "More scores"):
                self.docks.by_title[title].hide()
        # A notice that came or went during a drag would move the trace under the mouse.
        if not view.is_preview:
            may_ask = self.opener.asks and not self.project.is_sought_known
            question = self.parts.feature(SoughtFeature).question() if may_ask else None
            self.notices.stand(question or guidance(view, self.menus.actions, self.project.has_more_to_do))

    def _view_in_use(self) -> tuple[QWidget, QWidget]:
        """Return the view that the mode calls for, and the widget in it that takes the keys."""
        if self.feed.view.page:
            return self.gallery, self.gallery.tiles
        return (self.edges, self.edges) if self.feed.is_editing_edges else (self._down, self.canvas)

    def _post(self, notice: Notice) -> None:
        notice = notice._replace(text=for_window(notice.text))
        self.notices.post(notice)
        self.tables.messages.appendPlainText(notice.text)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not self.video.take_dropped(paths):
            self.opener.open_dropped(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.parts.feature(ExportFeature).worker.finish()  # an export that was asked for is not abandoned
        if self.isVisible():
            self.preferences.file.setValue("geometry", self.saveGeometry())
        if self.session.is_open:
            self.docks.remember()
        self.preferences.file.sync()
        self.hide()  # a job in mid-compile takes a moment to stop
        self.analyses.close()
        self.session.close()
        self.project_gallery.close()
        for worker in self.workers:
            worker.close()
        self.opener.use_mask(None)
        event.accept()


def _splitter(orientation: Qt.Orientation, first: QWidget, second: QWidget) -> QSplitter:
    """Return a splitter whose first widget takes whatever room the window gains."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setStretchFactor(0, 1)
    return splitter


def _column(*widgets: QWidget) -> QWidget:
    """Return the widgets in a column, where the last takes the room that is left."""
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget, widget is widgets[-1])
    return holder
