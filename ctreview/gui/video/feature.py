"""How the video's parts are wired to each other and to the window."""

from pathlib import Path

from PyQt6.QtGui import QAction

from ctreview.core.errors import InputError
from ctreview.formats.video.library import LibraryMissing
from ctreview.gui.feature.actions import Actions, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.menus import Menus
from ctreview.gui.video.actions import video_actions
from ctreview.gui.video.bands import MovementBand, Playhead
from ctreview.gui.video.beside import BesideTrace
from ctreview.gui.video.commands import VideoCommands, case_at_hand
from ctreview.gui.video.meter import MovementMeter
from ctreview.gui.video.panel import VideoPanel
from ctreview.gui.video.player import Player
from ctreview.gui.video.store import VideoStore
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Span
from ctreview.sources.video_names import in_natural_order
from ctreview.sources.videos import is_video

_PAGE_LEAD = 0.1  # of the view, behind the playhead when it turns the page


class VideoFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._feed = parts.session.feed
        self._canvas = parts.canvas
        self.player, self.store = Player(self), VideoStore(self._session, self)
        self.beside = BesideTrace(self._state.preferences)
        self.meter = MovementMeter(self._state, self.player)
        self.commands = VideoCommands(parts, self.player, self.store)
        self.strip, self._playhead = (
            MovementBand(self._state, self.meter),
            Playhead(self._canvas, self.player),
        )
        self._only_with_video: list[QAction] = []
        self._told: set[str] = set()
        self._tile_s: Span | None = None
        self._connect()

    def actions(self) -> Actions:
        return video_actions(self.commands, self.player, self.beside, self._state.viewport)

    def workers(self) -> list[Worker]:
        return [self.store.worker, self.player.worker, self.meter.worker]

    def add_widgets(self, menus: Menus) -> None:
        actions = menus.actions
        menu = menus.by_title[Section.PLAY.menu_title]
        self.panel = VideoPanel(self._state, self.player, self.store, actions, self.commands.play_case)
        self.beside.add(self.panel, actions["video_panel"])
        menus.context.addAction(actions["match_frame"])
        actions["reset_panels"].triggered.connect(self.beside.reset)
        self._only_with_video = [menu.menuAction(), actions["match_frame"]]
        for action in self._only_with_video:
            action.setVisible(False)

    def take_dropped(self, paths: list[Path]) -> bool:
        """Take the paths if they are videos for the recording on show, and return whether they were."""
        are_ours = self._feed.is_open and bool(paths) and all(map(is_video, paths))
        if are_ours:
            self.store.choose(self._session.handle, in_natural_order(paths))
        return are_ours

    def _connect(self) -> None:
        feed, store, player = self._feed, self.store, self.player
        store.emptied.connect(self._empty)
        store.found.connect(self._take_files)
        store.adjusted.connect(self._adjust)
        store.failed.connect(self._explain)
        feed.leaving.connect(self._release)
        feed.moved.connect(self._go_to_case)
        feed.changed.connect(self._follow_gallery)
        self._canvas.clicked.connect(player.seek)
        self._state.preferences.changed.connect(self._show_strip)
        player.advanced.connect(self._keep_in_view)
        player.changed.connect(self._redraw_playhead)
        self.meter.changed.connect(self.strip.update)
        for worker in self.workers():
            worker.warned.connect(self._warn_once)

    def _release(self) -> None:
        self.beside.remember()
        self.store.worker.cancel()
        self.player.release()
        self.meter.release()

    def _empty(self) -> None:
        self._told.clear()
        self._feed.has_video = False
        self.player.release()
        self.meter.release()
        self._load()
        self._playhead.hide()

    def _load(self) -> None:
        settings = self.store.settings
        self.player.load(settings.footage(self.store.files), settings.area, self._state.viewport.duration_s)

    def _take_files(self) -> None:
        has_video = self._feed.has_video = bool(self.store.files)
        self._load()
        self.beside.offer(has_video)
        for each in (*self._only_with_video, self._playhead):
            each.setVisible(has_video)
        self._show_strip()
        if has_video:
            self.player.seek(self._state.viewport.start_s)
            self._go_to_case()
        self._feed.changed.emit(Change.NOTHING)  # for the actions that need a video

    def _adjust(self) -> None:
        self._load()
        self.player.seek(self.player.playhead_s)

    def _show_strip(self) -> None:
        if self._feed.is_open:
            is_wanted = self._feed.has_video and self._state.preferences["movement"]
            self._canvas.show_bands([self.strip] if is_wanted else [])

    def _go_to_case(self) -> None:
        view = self._feed.view
        if self._feed.has_video and (span_s := case_at_hand(view)):
            self.player.seek(span_s[0])
            if not view.page and view.current_row is not None and view.current_row + 1 < view.row_count:
                self.player.expect(view.row(view.current_row + 1).onset_s)

    def _follow_gallery(self) -> None:
        view = self._feed.view
        earlier_s, self._tile_s = self._tile_s, case_at_hand(view) if view.page else None
        if self._tile_s != earlier_s:
            self._go_to_case()

    def _keep_in_view(self, former_s: float) -> None:
        """Turn the page to follow the playhead, unless the reviewer has scrolled away from it."""
        viewport, time_s = self._state.viewport, self.player.playhead_s
        was_in_view = viewport.start_s <= former_s <= viewport.stop_s
        if was_in_view and not viewport.start_s <= time_s <= viewport.stop_s:
            lead = _PAGE_LEAD if time_s > former_s else 1 - _PAGE_LEAD
            viewport.show(time_s - lead * viewport.span_s, viewport.span_s)

    def _redraw_playhead(self) -> None:
        if self.player.is_playing:
            self.beside.dock.show()
        self._playhead.update()

    def _explain(self, error: InputError) -> None:
        offers = [] if isinstance(error, LibraryMissing) else [Offer("Choose…", self.commands.choose_videos)]
        self.noticed.emit(Notice(str(error), [*offers, Offer("Use no video", self.commands.use_none)]))

    def _warn_once(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self._told:
                self._told.add(warning)
                self.noticed.emit(Notice(warning))
