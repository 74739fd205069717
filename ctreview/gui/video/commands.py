"""What the video's actions do."""

from dataclasses import replace

from ctreview.core.errors import InputError
from ctreview.core.timetext import format_duration
from ctreview.formats.video.frames import WHOLE
from ctreview.gui.export.feature import ExportFeature
from ctreview.gui.feature.base import Commands, WindowParts
from ctreview.gui.video.clip import LONGEST_CLIP_S, Clip
from ctreview.gui.video.dialogs import ask_area, ask_offset, ask_videos
from ctreview.gui.video.player import Player
from ctreview.gui.video.store import VideoStore, recording_path
from ctreview.gui.video.words import describe_clock
from ctreview.gui.viewer.gestures import placed_time_s
from ctreview.review.audit.editor import Edge, Span
from ctreview.review.audit.view import AuditView
from ctreview.review.storage.video import MatchedMoment
from ctreview.sources.videos import in_natural_order

_BEFORE_S, _AFTER_S = 3, 2  # of a case, so that the animal is seen to stop and to go on


def case_at_hand(view: AuditView) -> Span | None:
    """Return the span of the current case; in the gallery, of the one under its cursor."""
    if view.page is None:
        return view.focus_s
    return view.page.tiles[view.page.cursor].span_s if view.page.tiles else None


class VideoCommands(Commands):
    def __init__(self, parts: WindowParts, player: Player, store: VideoStore) -> None:
        super().__init__(parts)
        self._player, self._store = player, store

    def play_case(self) -> None:
        """Play the case, pause, or go on after a pause. With no case in view, play on."""
        player, span_s = self._player, self._with_margins()
        if player.is_playing:
            player.pause()
        elif player.is_paused:
            player.resume()
        elif span_s:
            player.play(*span_s)
        else:
            self.play_on()

    def play_on(self) -> None:
        """Play from the playhead, or from the start of the view if the playhead is outside it."""
        player, viewport = self._player, self._state.viewport
        if player.is_playing:
            player.pause()
        else:
            is_in_view = viewport.start_s <= player.playhead_s <= viewport.stop_s
            player.play(player.playhead_s if is_in_view else viewport.start_s, viewport.duration_s)

    def set_edge(self, edge: Edge) -> None:
        do, target = self._do_on_this_review(), self._state.view.target
        self._player.catch_up()
        time_s = placed_time_s(self._state, self._player.playhead_s)
        do(lambda editor: editor.move_edge(edge, time_s, target))

    def choose_videos(self) -> None:
        handle = self._session.handle
        ask_videos(
            self._window,
            recording_path(handle).parent,
            lambda paths: self._store.choose(handle, in_natural_order(paths)),
        )

    def find_by_name(self) -> None:
        self._store.choose(self._session.handle, None)

    def use_none(self) -> None:
        self._store.choose(self._session.handle, [])

    def choose_area(self) -> None:
        handle, store = self._session.handle, self._store
        ask_area(
            self._window,
            store.settings.area,
            lambda area: store.save(handle, replace(store.settings_of(handle), area=area)),
        )

    def show_whole(self) -> None:
        self._store.set_area(WHOLE)

    def set_offset(self) -> None:
        handle, store, footage = self._session.handle, self._store, self._player.footage
        file = footage.file_near(self._player.playhead_s)
        ask_offset(
            self._window,
            f"{file.path.name}\n{describe_clock(store.settings, footage, file)[0]}.",
            footage.clock.offset_s,
            lambda offset_s: store.save(handle, store.settings_of(handle).with_offset(footage, offset_s)),
        )

    def match(self) -> None:
        """Say that the frame on show was filmed at the cursor."""
        player, store, time_s = self._player, self._store, round(self._state.viewport.cursor_s, 3)
        player.catch_up()
        moment = player.shown.moment if player.shown else None
        try:
            if moment is None or moment.file is None or moment.frame is None:
                raise InputError("There is no frame to match. Click or step to one first.")
            matched = MatchedMoment(time_s, player.footage.name_of(moment.file), moment.frame.time_s)
            settings = store.settings.with_moment(player.footage, matched)
        except InputError as error:
            self._session.feed.refused.emit(str(error))
            return
        store.save(self._session.handle, settings)
        player.seek(time_s)
        advice = " Match a second moment, far from it, to correct drift." if len(settings.moments) < 2 else ""
        self._session.said.emit(f"That frame has moved by {time_s - moment.time_s:+.2f} s.{advice}")

    def reset_clock(self) -> None:
        self._store.save(self._session.handle, replace(self._store.settings, moments=()))

    def save_clip(self) -> None:
        """Save a clip of the case, or else of the view."""
        span_s = self._with_margins() or self._state.view_s
        if span_s[1] - span_s[0] > LONGEST_CLIP_S:
            self._session.feed.refused.emit(
                f"A clip lasts at most {format_duration(LONGEST_CLIP_S)}. Choose a shorter case."
            )
            return
        clip = Clip(self._state, self._player, self._store.settings, span_s)
        self._parts.feature(ExportFeature).save_clip(clip.save, span_s[0])

    def _with_margins(self) -> Span | None:
        """Return the case's span with its margins, or None if the view has left it."""
        view, viewport = self._state.view, self._state.viewport
        span_s = case_at_hand(view)
        if span_s is None or (
            not view.page and (span_s[1] < viewport.start_s or span_s[0] > viewport.stop_s)
        ):
            return None
        return max(0, span_s[0] - _BEFORE_S), min(span_s[1] + _AFTER_S, viewport.duration_s)
