"""The menu commands that ask something, or need the worker, before they act on the review."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PyQt6.QtCore import QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.intervals import Intervals
from ctreview.core.sample_cache import cache_size_bytes, clear_cache
from ctreview.core.timetext import format_duration, format_time
from ctreview.core.words import counted
from ctreview.detection.sleep import propose_sleep
from ctreview.formats.annotations import read_excluded
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.recordings import Recording, open_recording
from ctreview.gui.dialogs.asking import ask_choice, ask_file, ask_note, form_dialog, show_dialog, tell
from ctreview.gui.opener import ANNOTATION_FILTER, Opener, ask_annotation_choices
from ctreview.gui.panels.fields import plain_label
from ctreview.gui.panels.notices import Notice, Offer
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.viewer.gestures import placed_time_s
from ctreview.gui.worker import Result
from ctreview.review.audit import EXPERT
from ctreview.review.channels import OtherChannel, read_other_channel
from ctreview.review.editor import Edge, Editor
from ctreview.review.marks import DEFAULT_LABEL
from ctreview.review.opening import Annotations, read_annotations
from ctreview.study.parameter_sets import delete_set, save_set, saved_names

_MOST_RATERS, _MOST_CHANNELS = 8, 8
_NUDGE_S = 0.02
_MOST_UNASKED = 4  # intervals that one key decides


class Commands(QObject):
    said = pyqtSignal(str)
    noticed = pyqtSignal(object)
    presets_changed = pyqtSignal()

    def __init__(self, canvas: Canvas, opener: Opener, window: QWidget) -> None:
        super().__init__(window)
        self._canvas, self._opener, self._window = canvas, opener, window
        self._stage, self._session = canvas.stage, canvas.stage.session
        opener.rater_wanted.connect(self._take_rater)

    def decide(self, verdict: str) -> None:
        audit = self._session.audit
        decide = partial(self._session.do, lambda editor: editor.decide(verdict), frame=True)
        count = 0 if audit.current is None else len(audit.verdicts.marks(audit.current))
        if count <= _MOST_UNASKED:
            decide()
        else:
            text = "One long detection joins them. With better thresholds, each would be a case of its own."
            tell(
                self._window,
                f"This decides {count} intervals at once.",
                text,
                [Offer("Decide them all", decide)],
            )

    def retrace(self, step: Literal["undo", "redo"]) -> None:
        audit = self._session.audit
        count = len(audit.review.history.entries)
        self._session.do(lambda editor: editor.retrace(step), frame=True)
        for entry in audit.review.history.entries[count:][-1:]:
            if self._session.editor.target is None:
                self._stage.viewport.frame(*entry.span_s)
            where = format_time(entry.span_s[0], self._stage.clock_start, 1)
            self.said.emit(f"{'Undid' if step == 'undo' else 'Redid'} “{entry.action}” at {where}.")

    def start_from_majority(self) -> None:
        start = partial(self._session.do, Editor.start_from_majority, frame=True)
        if self._session.audit.review.history.undoable:
            text = "Every interval in it, decided or not, gives way to the vote. Undo brings them back."
            tell(self._window, "This replaces the Reviewed lane.", text, [Offer("Replace it", start)])
        else:
            start()

    def merge(self) -> None:
        self._session.do(lambda editor: editor.merge(self._stage.viewport.stop_s))

    def set_edge(self, edge: Edge) -> None:
        self._session.do(lambda editor: editor.move_edge(edge, self._cursor_s()))

    def split(self) -> None:
        self._session.do(lambda editor: editor.split(self._cursor_s()))

    def nudge(self, direction: int) -> None:
        self._session.do(lambda editor: editor.nudge(direction * _NUDGE_S))

    def add_at_cursor(self, *, excluded: bool) -> None:
        """A tenth of the view long; its edges can then be set."""
        onset_s, viewport = self._cursor_s(), self._stage.viewport
        offset_s = min(round(onset_s + viewport.span_s / 10, 3), viewport.duration_s)
        self._session.do(
            lambda e: e.exclude(Intervals([onset_s], [offset_s])) if excluded else e.add(onset_s, offset_s)
        )

    def accept_matches(self) -> None:
        self._session.do(
            lambda e: self.said.emit(f"Accepted {counted(e.accept_matches(), 'match', 'matches')}."),
            frame=True,
        )

    def write_note(self) -> None:
        def answered(note: str) -> None:
            self._session.do(lambda editor: editor.set_text("note", note))

        self._session.do(lambda editor: ask_note(self._window, editor.text("note"), answered))

    def choose_label(self) -> None:
        def answered(label: str) -> None:
            self._session.do(lambda editor: editor.set_text("label", label or DEFAULT_LABEL))

        def ask(editor: Editor) -> None:
            used = sorted({DEFAULT_LABEL, *(mark.label for mark in editor.audit.layers.seizures)})
            options = list(dict.fromkeys(filter(None, (editor.text("label"), *used))))
            ask_choice(
                self._window,
                "Label",
                "What kind of event is this? A label decides nothing.",
                options,
                answered,
                free=True,
            )

        self._session.do(ask)

    def name_reviewer(self) -> None:
        def answered(name: str) -> None:
            preferences = self._stage.preferences
            preferences.reviewer = name
            self._opener.reviewer = preferences.reviewer
            if self._session.is_open:
                self._session.audit.review.reviewer = preferences.reviewer

        prompt = "Whose name goes with the edits from now on?"
        ask_choice(self._window, "Reviewer", prompt, [self._opener.reviewer], answered, free=True)

    def save_parameters(self) -> None:
        def answered(name: str) -> None:
            self._change_presets(lambda: save_set(name, self._session.wanted, self._session.audit.signal))

        prompt = "A name for these parameters. It will be among the presets of every recording."
        ask_choice(self._window, "Save the parameters", prompt, ["", *saved_names()], answered, free=True)

    def delete_parameters(self) -> None:
        def answered(name: str) -> None:
            self._change_presets(lambda: delete_set(name))

        if names := saved_names():
            ask_choice(self._window, "Delete saved parameters", "Which set?", names, answered, free=False)
        else:
            self.said.emit("No parameters have been saved.")

    def use_best(self, annotations: str) -> None:
        curve = getattr(self._session.audit, annotations).curve
        if curve.best is None:
            self._session.refused.emit(curve.warning)
        else:
            self._session.set_parameters(curve.variants[curve.best])

    def clear_cache(self) -> None:
        before = cache_size_bytes()
        clear_cache()
        tell_freed = (
            f"Freed {(before - cache_size_bytes()) / 1e6:,.0f} MB. "
            "What open recordings use goes when they close."
        )
        self.said.emit(tell_freed)

    def propose_sleep(self) -> None:
        def done(spans: Intervals) -> None:
            if not spans:
                self.said.emit(
                    "No stretch looks like sleep: 1–4 Hz power never stays raised for half a minute."
                )
                return
            text = (
                f"{counted(len(spans), 'stretch', 'stretches')}, {format_duration(spans.total_s)} in all, "
                "may be sleep. "
            )
            text += "Once excluded, each can be checked, moved or deleted, and Undo takes them all back."
            self._stage.viewport.frame(*spans[0])
            exclude = partial(self._session.do, lambda editor: editor.exclude(spans, "sleep"))
            self.noticed.emit(Notice(text, [Offer("Exclude them", exclude)], is_warning=False))

        self._submit("sleep", partial(propose_sleep, self._session.audit.signal), done)

    def import_exclusions(self) -> None:
        def chosen(path: Path) -> None:
            def done(spans: Intervals) -> None:
                self._session.do(lambda editor: editor.exclude(spans, path.name))

            self._submit("exclusions", partial(read_excluded, path, self._session.audit.signal), done)

        ask_file(self._window, "Import excluded spans", self._opener.folder, [ANNOTATION_FILTER], chosen)

    def add_rater(self) -> None:
        chosen = partial(self._read_rater, choices=AnnotationChoices())
        ask_file(
            self._window,
            "Add a rater's annotations or review",
            self._opener.folder,
            [ANNOTATION_FILTER],
            chosen,
        )

    def remove_rater(self) -> None:
        def answered(name: str) -> None:
            self._session.adjust(
                raters={key: each for key, each in self._session.audit.raters.items() if key != name}
            )

        ask_choice(
            self._window,
            "Remove a rater",
            "Whose lane?",
            list(self._session.audit.raters),
            answered,
            free=False,
        )

    def choose_other_channels(self) -> None:
        if path := self._session.audit.signal.path:
            self._submit("channels", partial(open_recording, path), self._ask_channels)

    def _ask_channels(self, recording: Recording) -> None:
        audit, names = self._session.audit, QListWidget(accessibleName="Channels")
        shown = {channel.index for channel in self._canvas.other_channels}
        for index, channel in enumerate(recording.channels):
            item = QListWidgetItem(channel.name, names)
            item.setCheckState(Qt.CheckState.Checked if index in shown else Qt.CheckState.Unchecked)

        def accepted(_: object) -> None:
            ticked = [
                row for row in range(names.count()) if names.item(row).checkState() == Qt.CheckState.Checked
            ]
            choices = audit.review.stored.signal_choices
            if len(ticked) > _MOST_CHANNELS:
                self._session.refused.emit(
                    f"There is room for {_MOST_CHANNELS} channels, so the first are shown."
                )

            def work() -> list[OtherChannel]:
                return [read_other_channel(recording, index, choices) for index in ticked[:_MOST_CHANNELS]]

            self._submit("channels", work, self._canvas.show_channels)

        prompt = plain_label("Show these under the detection channel:")
        show_dialog(form_dialog(self._window, "Other channels", prompt, names), accepted)

    def _read_rater(self, path: Path, choices: AnnotationChoices) -> None:
        signal = self._session.audit.signal

        def failed(error: InputError) -> None:
            if isinstance(error, ChoiceNeeded):
                ask_annotation_choices(self._window, path, signal, choices, partial(self._read_rater, path))
            else:
                self._tell(error)

        self._submit(
            f"rater {path}", partial(read_annotations, path, choices, signal), self._take_rater, failed
        )

    def _take_rater(self, annotations: Annotations) -> None:
        audit = self._session.audit
        if len(audit.raters) >= _MOST_RATERS:
            self._session.refused.emit(f"There is room for {_MOST_RATERS} raters. Remove one first.")
            return
        stem = annotations.path.stem
        names = (stem, *(f"{stem} ({count})" for count in range(2, _MOST_RATERS + 4)))
        name = next(name for name in names if name not in (EXPERT, *audit.raters))
        self._session.adjust(raters={**audit.raters, name: annotations.seizures})

    def _submit(
        self,
        name: str,
        work: Callable[[], Result],
        done: Callable[[Result], None],
        failed: Callable[[InputError], None] | None = None,
    ) -> None:
        self._session.worker.submit(name, work, done, failed or self._tell)

    def _change_presets(self, change: Callable[[], None]) -> None:
        try:
            change()
        except InputError as error:
            self._tell(error)
        self.presets_changed.emit()

    def _tell(self, error: InputError) -> None:
        tell(self._window, "That could not be done.", str(error))

    def _cursor_s(self) -> float:
        return placed_time_s(self._stage, self._stage.viewport.cursor_s)
