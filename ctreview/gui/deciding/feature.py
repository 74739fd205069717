"""Deciding cases, singly or many at once, and taking that back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

from ctreview.core.timetext import format_time
from ctreview.core.words import counted
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.asking import tell
from ctreview.gui.widgets.notices import Offer
from ctreview.review.audit.editor import Editor
from ctreview.review.storage.settings import ALL

_MOST_UNASKED = 4  # intervals that one key decides


class DecidingFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.UNDO: [
                Action("undo", "&Undo", lambda: self.undo_or_redo("undo"), "Ctrl+Z", can_undo),
                Action("redo", "&Redo", lambda: self.undo_or_redo("redo"), "Ctrl+Shift+Z Ctrl+Y", can_redo),
            ],
            Section.DECIDE: [
                Action(
                    "accept",
                    "&Accept: a seizure",
                    lambda: self.decide("accept"),
                    "A",
                    has_case,
                    short="Accept (A)",
                ),
                Action(
                    "reject",
                    "&Reject: no seizure",
                    lambda: self.decide("reject"),
                    "R",
                    has_case,
                    short="Reject (R)",
                ),
                Action("unsure", "&Unsure", lambda: self.decide("unsure"), "U", has_case, short="Unsure (U)"),
                Action(
                    "next",
                    "&Next case",
                    partial(self._session.do, lambda editor: editor.step(1), frame=True),
                    "Down",
                    repeats=True,
                ),
                Action(
                    "previous",
                    "&Previous case",
                    partial(self._session.do, lambda editor: editor.step(-1), frame=True),
                    "Up",
                    repeats=True,
                ),
                Action("accept_matches", "Accept all &matches", self.accept_matches, "Shift+A", sighted),
                Action(
                    "start_from_detections",
                    "Start from the detections",
                    partial(self._session.do, Editor.start_from_detections, frame=True),
                    enabled=has_no_list,
                ),
                Action(
                    "show_suggestions",
                    "Show the &overlooked cases",
                    self.show_suggestions,
                    enabled=has_suggestions,
                ),
                Action(
                    "dismiss_suggestions",
                    "Dismiss the overlooked cases",
                    self.dismiss_suggestions,
                    enabled=has_suggestions,
                ),
            ],
            Section.REVIEWER: [
                Action("blind", "&Blind review", self.switch_blind, "Ctrl+B", checked=is_blind)
            ],
        }

    def decide(self, verdict: str) -> None:
        self.decide_with(lambda editor: editor.decide(verdict))

    def decide_with(self, decision: Callable[[Editor], None]) -> None:
        """Decide the current case, if the reviewer can see it."""
        if self._is_out_of_sight():
            self._state.frame_selection()
            self._session.said.emit(
                "Nothing was decided, since this case was out of sight. Press the key again."
            )
            return
        audit, do = self._session.audit, self._do_on_this_review()
        case, onset_s = audit.selection.current, audit.selection.position_s
        count = 0 if case is None else len(audit.verdicts.marks(case))

        def decide(editor: Editor) -> None:
            """Decide the case that was current at the key press, even if another is current by now."""
            if onset_s is not None and editor.audit.selection.position_s != onset_s:
                editor.go_to(editor.audit.cases.at(onset_s))
            decision(editor)

        if count <= _MOST_UNASKED:
            do(decide, frame=True)
            if self._session.feed.view.is_visiting:
                self._session.browse(lambda gallery: gallery.open())
        else:
            text = "One long detection joins them. With better thresholds, each would be a case of its own."
            offer = Offer("Decide them all", partial(do, decide, frame=True))
            tell(self._window, f"This decides {count} intervals at once.", text, [offer])

    def _is_out_of_sight(self) -> bool:
        """Return whether the case is outside the view, where deciding it would wrongly record it as seen."""
        span_s, (start_s, stop_s) = self._state.view.focus_s, self._state.view_s
        return (
            span_s is not None
            and (span_s[1] < start_s or stop_s < span_s[0])
            and span_s[0] < self._state.viewport.duration_s
        )

    def accept_matches(self) -> None:
        def accept(editor: Editor) -> None:
            self._session.said.emit(f"Accepted {counted(editor.accept_matches(), 'match', 'matches')}.")

        self._session.do(accept, frame=True)

    def show_suggestions(self) -> None:
        feed = self._session.feed
        feed.change_settings(arrangement=replace(feed.view.arrangement, kind="overlooked", status=ALL))

    def dismiss_suggestions(self) -> None:
        def dismiss(editor: Editor) -> None:
            self._session.said.emit(f"Dismissed {counted(editor.dismiss_suggestions(), 'suggestion')}.")

        self._session.do(dismiss, frame=True)

    def undo_or_redo(self, step: Literal["undo", "redo"]) -> None:
        done = "Undid" if step == "undo" else "Redid"
        if change := self._session.detecting.undo_or_redo(step):
            self._session.said.emit(f"{done} {change}.")
            return
        entries = self._session.audit.review.history.entries
        count = len(entries)
        self._session.do(lambda editor: editor.undo_or_redo(step), frame=True)
        if len(entries) > count and entries[-1].step == step and (span_s := entries[-1].span_s):
            changed_s = [(mark.onset_s, mark.offset_s) for mark in entries[-1].before + entries[-1].after]
            self._session.browse_session(lambda gallery: gallery.show_change(changed_s))
            are_states = any(mark.status == "state" for mark in entries[-1].before + entries[-1].after)
            if self._session.feed.view.target is None or are_states:
                self._state.viewport.frame(*span_s)
            where = format_time(span_s[0], self._state.clock_start, 1)
            self._session.said.emit(f"{done} “{entries[-1].action_text}” at {where}.")

    def switch_blind(self) -> None:
        self._session.do(lambda editor: editor.audit.set_blind(not editor.audit.blind), frame=True)


def can_undo(feed: Feed) -> bool:
    return feed.is_open and feed.view.can_undo


def can_redo(feed: Feed) -> bool:
    return feed.is_open and feed.view.can_redo


def has_case(feed: Feed) -> bool:
    return feed.is_open and feed.view.current_row is not None


def has_no_list(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and not feed.view.sighted.layers.seizures)


def has_suggestions(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and feed.view.sighted.open_suggestions)


def is_blind(feed: Feed) -> bool:
    return feed.is_open and feed.view.blind
