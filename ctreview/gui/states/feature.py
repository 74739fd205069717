"""The lane of states: keeping it current, and correcting it at the cursor."""

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QPoint

from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.states import NO_STATE, PROPOSED, SLEEP_STATES, STATES, time_in
from ctreview.detection.sleep.powers import EPOCH_S
from ctreview.gui.feature.actions import Action, Actions, Menu, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import in_trace
from ctreview.gui.feature.menus import Menus
from ctreview.gui.session.feed import Feed
from ctreview.gui.states.commands import HypnogramImport, StateProposal
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.review.audit.change import Change
from ctreview.review.model.tracks import Layer
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import source_of
from ctreview.review.states import current_states
from ctreview.sources.hypnograms import listed_states
from ctreview.sources.source import Source

_MENU_TITLE = "S&tates"
_KEYS = dict(zip(STATES, ("Shift+W", "Shift+N", "Shift+R"), strict=True))


class StatesFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._proposal = StateProposal(parts)
        self._import = HypnogramImport(parts)
        self._listed = NO_INTERVALS
        self._listed_for: Signal | None = None
        self._shown_marks: Layer | None = None
        self._proposal.proposed.connect(self._offer_to_exclude)
        self._session.feed.opened.connect(self._start_afresh)
        self._session.feed.changed.connect(self._follow_review)

    def actions(self) -> Actions:
        epochs = [
            self._correction(f"epoch_{state}", f"This epoch is {state}", partial(self.set_epoch, state), key)
            for state, key in _KEYS.items()
        ]
        bouts = [
            Action(f"bout_{state}", f"This bout is {state}", partial(self.set_bout, state), enabled=in_trace)
            for state in STATES
        ]
        clear = self._correction("bout_none", "This bout has no state", partial(self.set_bout, NO_STATE))
        exclude = self._correction("exclude_sleep", "E&xclude all sleep", self.exclude_sleep)
        return {
            Section.IMPORT: [
                Action("import_hypnogram", "Import a hypnogram…", self._import.ask, after="import_excluded")
            ],
            Section.INTERVALS: [
                Menu("states", _MENU_TITLE, [*epochs, *bouts, clear, exclude], after="label")
            ],
            Section.SLEEP: [Action("sleep", "&Propose sleep", self._proposal.start)],
        }

    def add_widgets(self, menus: Menus) -> None:
        def pop_up(place: QPoint) -> None:
            menus.by_title[_MENU_TITLE].popup(place)

        self._parts.canvas.states_menu_wanted.connect(pop_up)
        self._session.feed.leaving.connect(menus.by_title[_MENU_TITLE].close)

    def set_epoch(self, state: str) -> None:
        """Set the state of the epoch at the cursor, and move the cursor on to the next."""
        viewport = self._state.viewport
        onset_s = min(viewport.cursor_s // EPOCH_S, math.ceil(viewport.duration_s / EPOCH_S) - 1) * EPOCH_S
        following_s = viewport.cursor_s + EPOCH_S
        self._session.feed.set_state(onset_s, onset_s + EPOCH_S, state)
        viewport.pan(EPOCH_S / viewport.span_s)
        viewport.put_cursor(viewport.x(following_s))  # at the recording's end the view cannot move

    def set_bout(self, state: str) -> None:
        """Set the state of the bout at the cursor, or of the whole stretch there that has none."""
        states = self._state.hypnogram
        viewport = self._state.viewport
        edges_s = sorted({0.0, *states.onsets_s.tolist(), *states.offsets_s.tolist(), viewport.duration_s})
        following = min(bisect_right(edges_s, viewport.cursor_s), len(edges_s) - 1)
        self._session.feed.set_state(edges_s[following - 1], edges_s[following], state)

    def exclude_sleep(self) -> None:
        states = self._state.hypnogram
        if not (sleep := time_in(states, *SLEEP_STATES)):
            self._session.feed.refused.emit("No bout is NREM or REM, so there is no sleep to exclude.")
            return
        label = "proposed sleep" if PROPOSED in states.notes else "sleep"
        self._session.do(lambda editor: editor.exclude(sleep, label))

    def _correction(self, name: str, text: str, run: Callable[[], object], key: str = "") -> Action:
        return Action(name, text, run, key, self._has_lane, repeats=bool(key))

    def _has_lane(self, feed: Feed) -> bool:
        return in_trace(feed) and bool(self._state.hypnogram)

    def _offer_to_exclude(self, text: str) -> None:
        handle = self._session.handle

        def exclude() -> None:
            if handle == self._session.handle:
                self.exclude_sleep()

        self.noticed.emit(Notice(text, [Offer("Exclude them", exclude)], is_warning=False))

    def _start_afresh(self) -> None:
        self._listed = NO_INTERVALS
        self._listed_for = None
        self._shown_marks = None

    def _follow_review(self) -> None:
        if not self._session.is_open:
            return
        audit = self._session.audit
        tracks = audit.review.history.tracks
        if tracks.states is not self._shown_marks:
            self._shown_marks = tracks.states
            self._state.show_hypnogram(current_states(tracks, self._listed))
        if audit.signal is not self._listed_for and audit.signal.path and not audit.is_partial:
            self._listed_for = audit.signal
            source = source_of(Request(audit.signal.path), audit.review.stored)
            self._session.after_painting(partial(self._read_listed, source, audit.signal))

    def _read_listed(self, source: Source, signal: Signal) -> None:
        def done(listed: Intervals) -> None:
            if signal is self._listed_for and self._session.is_open and (listed or self._listed):
                self._listed = listed
                self._shown_marks = None
                self._session.feed.changed.emit(Change.NOTHING)  # for the lane, and then for the menus

        self._session.worker.submit("listed states", partial(listed_states, source, signal), done, self._tell)
