"""Editing intervals at the cursor, and writing their notes and labels."""

from ctreview.core.intervals import Intervals
from ctreview.gui.commands.base import Commands
from ctreview.gui.dialogs.asking import ask_choice, ask_note
from ctreview.gui.viewer.gestures import placed_time_s
from ctreview.review.audit.editor import Edge, Editor
from ctreview.review.model.marks import DEFAULT_LABEL

_NUDGE_S = 0.02


class EditingCommands(Commands):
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
        self._session.do(lambda editor: editor.nudge(direction * _NUDGE_S))

    def add_at_cursor(self, *, excluded: bool) -> None:
        """A tenth of the view long; its edges can then be set."""
        onset_s, viewport = self._cursor_s(), self._state.viewport
        offset_s = min(round(onset_s + viewport.span_s / 10, 3), viewport.duration_s)
        if excluded:
            self._session.do(lambda editor: editor.exclude(Intervals([onset_s], [offset_s])))
        else:
            self._session.do(lambda editor: editor.add(onset_s, offset_s))

    def write_note(self) -> None:
        do = self._hold()

        def ask(editor: Editor) -> None:
            field = editor.text_field("note")
            hint = (
                "Any earlier note is hidden in blind review; yours is added to it." if field.is_hidden else ""
            )
            ask_note(self._window, field.shown, hint, lambda note: do(lambda e: e.set_text(field, note)))

        do(ask)

    def choose_label(self) -> None:
        do = self._hold()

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
