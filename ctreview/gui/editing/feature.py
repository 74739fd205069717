"""Editing intervals at the cursor, and writing their notes and labels."""

from functools import partial

from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import in_trace, sighted_in_trace
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.gestures import placed_time_s
from ctreview.gui.widgets.asking import ask_choice, ask_note
from ctreview.review.audit.editor import NUDGE_S, Edge, Editor
from ctreview.review.model.marks import DEFAULT_LABEL


class EditingFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.EDGES: [
                Action(
                    "take_onset",
                    "Use the detector's onset",
                    partial(self._session.do, lambda editor: editor.take_algorithm_edge("onset")),
                    "O",
                    found_here,
                    short="Detector's (O)",
                ),
                Action(
                    "take_offset",
                    "Use the detector's offset",
                    partial(self._session.do, lambda editor: editor.take_algorithm_edge("offset")),
                    "P",
                    found_here,
                    short="Detector's (P)",
                ),
                Action(
                    "set_onset", "Set the onset at the cursor", lambda: self.set_edge("onset"), "[", in_trace
                ),
                Action(
                    "set_offset",
                    "Set the offset at the cursor",
                    lambda: self.set_edge("offset"),
                    "]",
                    in_trace,
                ),
                Action(
                    "nudge_earlier",
                    "Nudge the last edge earlier",
                    lambda: self.nudge(-1),
                    "Alt+Left",
                    in_trace,
                    repeats=True,
                ),
                Action(
                    "nudge_later",
                    "Nudge the last edge later",
                    lambda: self.nudge(1),
                    "Alt+Right",
                    in_trace,
                    repeats=True,
                ),
                Action("snap", "Snap edges to the nearest spike"),
            ],
            Section.INTERVALS: [
                Action(
                    "add",
                    "&Add a seizure at the cursor",
                    lambda: self.add_at_cursor(excluded=False),
                    "I",
                    in_trace,
                ),
                Action(
                    "exclude",
                    "E&xclude a span at the cursor",
                    lambda: self.add_at_cursor(excluded=True),
                    "X",
                    in_trace,
                ),
                Action("split", "&Split at the cursor", self.split, "S", in_trace),
                Action("merge", "&Merge with the next", self.merge, "M", sighted_in_trace),
                Action(
                    "delete", "&Delete", partial(self._session.do, Editor.delete), "Del Backspace", in_trace
                ),
                Action("note", "&Note…", self.write_note, "N", in_trace),
                Action("label", "&Label…", self.choose_label, "L", in_trace),
                Action("cancel", "Cancel the drag", self._parts.canvas.cancel_gesture, "Esc"),
            ],
        }

    def merge(self) -> None:
        seen_until_s = self._state.viewport.stop_s
        self._session.do(lambda editor: editor.merge(seen_until_s))

    def set_edge(self, edge: Edge) -> None:
        time_s = self._cursor_s()
        self._session.do(lambda editor: editor.move_edge(edge, time_s))

    def split(self) -> None:
        time_s = self._cursor_s()
        self._session.do(lambda editor: editor.split(time_s))

    def nudge(self, direction: int) -> None:
        self._session.do(lambda editor: editor.nudge(direction * NUDGE_S))

    def add_at_cursor(self, *, excluded: bool) -> None:
        """Add an interval that starts at the cursor and lasts a tenth of the view."""
        onset_s, viewport = self._cursor_s(), self._state.viewport
        offset_s = min(round(onset_s + viewport.span_s / 10, 3), viewport.duration_s)
        if excluded:
            self._session.feed.exclude(onset_s, offset_s)
        else:
            self._session.feed.add_seizure(onset_s, offset_s)

    def write_note(self) -> None:
        do = self._do_on_this_review()

        def ask(editor: Editor) -> None:
            field = editor.text_field("note")
            hint = (
                "Any earlier note is hidden in blind review; yours is added to it." if field.is_hidden else ""
            )
            ask_note(self._window, field.shown, hint, lambda note: do(lambda e: e.set_text(field, note)))

        do(ask)

    def choose_label(self) -> None:
        do = self._do_on_this_review()

        def ask(editor: Editor) -> None:
            field, audit = editor.text_field("label"), editor.audit
            seen = [
                mark for mark in audit.layers.seizures if not (audit.blind and mark.status == "unreviewed")
            ]
            used = sorted({DEFAULT_LABEL, *(mark.label for mark in seen)})
            options = (
                ["", *used] if field.is_hidden else list(dict.fromkeys(filter(None, (field.shown, *used))))
            )
            prompt = "What kind of event is this? A label decides nothing."
            if field.is_hidden:
                prompt += " Any earlier label is hidden in blind review; yours is added to it."
            ask_choice(
                self._window,
                "Label",
                prompt,
                options,
                lambda label: do(lambda e: e.set_text(field, label)),
                free=True,
            )

        do(ask)

    def _cursor_s(self) -> float:
        return placed_time_s(self._state, self._state.viewport.cursor_s)


def found_here(feed: Feed) -> bool:
    seen = feed.view.sighted if feed.is_open and feed.view.page is None else None
    return bool(seen and seen.current is not None and seen.cases.algorithm.counts[seen.current])
