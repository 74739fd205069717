"""Taking in further lists: excluded spans, proposed sleep, and raters."""

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from PyQt6.QtCore import pyqtSignal

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.intervals import Intervals
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.detection.sleep import propose_sleep
from ctreview.formats.annotations import ExclusionsUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.commands.base import Commands
from ctreview.gui.dialogs.asking import ask_choice, ask_file
from ctreview.gui.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.panels.notices import Notice, Offer
from ctreview.gui.session import Held
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.settings import EXPERT
from ctreview.review.opening.importing import exclusion_settings
from ctreview.review.references import read_list
from ctreview.sources.loader import Annotations, Exclusions, load_exclusions

_MOST_RATERS = 8


class ListCommands(Commands):
    noticed = pyqtSignal(object)

    def propose_sleep(self) -> None:
        held, do = self._session.held, self._hold()

        def done(spans: Intervals) -> None:
            if held != self._session.held:
                return
            if not spans:
                self._session.said.emit(
                    "No stretch looks like sleep: 1–4 Hz power never stays raised for half a minute."
                )
                return
            text = (
                f"{counted(len(spans), 'stretch', 'stretches')}, {format_duration(spans.total_s)} in all, "
                "may be sleep. Once excluded, each can be checked, moved or deleted, and Undo takes them "
                "all back."
            )
            self._state.viewport.frame(*spans[0])
            exclude = partial(do, lambda editor: editor.exclude(spans, "sleep"))
            self.noticed.emit(Notice(text, [Offer("Exclude them", exclude)], is_warning=False))

        self._session.worker.submit("sleep", partial(propose_sleep, held.audit.signal), done, self._tell)

    def import_exclusions(self) -> None:
        held = self._session.held
        choices = held.audit.review.stored.annotation_choices.lent_to(AnnotationChoices())
        self._ask_for_list("Import excluded spans", partial(self._read_exclusions, held, choices=choices))

    def add_rater(self) -> None:
        chosen = partial(self._read_rater, self._session.held, choices=AnnotationChoices())
        self._ask_for_list("Add a rater's annotations or review", chosen)

    def take_rater(self, held: Held, annotations: Annotations) -> None:
        self._session.do(partial(_add_rater, annotations), held=held)

    def remove_rater(self) -> None:
        do = self._hold()

        def remove(name: str, editor: Editor) -> None:
            raters = editor.audit.settings.raters
            editor.audit.change_settings(raters={key: each for key, each in raters.items() if key != name})

        names = list(self._session.audit.settings.raters)
        ask_choice(
            self._window,
            "Remove a rater",
            "Whose lane?",
            names,
            lambda name: do(partial(remove, name)),
            free=False,
        )

    def _ask_for_list(self, title: str, chosen: Callable[[Path], None]) -> None:
        ask_file(self._window, title, self._state.preferences.recent_folder, [ANNOTATION_FILTER], chosen)

    def _read_exclusions(self, held: Held, path: Path, choices: AnnotationChoices) -> None:
        signal = held.audit.signal

        def done(exclusions: Exclusions) -> None:
            self._session.do(partial(_exclude, exclusions), held=held)

        def failed(error: InputError) -> None:
            if isinstance(error, ChoiceNeeded | ExclusionsUnclear):
                again = partial(self._read_exclusions, held, path)
                ask_annotation_choices(self._window, path, signal, choices, again, for_exclusions=True)
            else:
                self._tell(error)

        work = partial(load_exclusions, path, signal, choices)
        self._session.worker.submit(f"exclusions {path}", work, done, failed)

    def _read_rater(self, held: Held, path: Path, choices: AnnotationChoices) -> None:
        signal = held.audit.signal

        def failed(error: InputError) -> None:
            if isinstance(error, ChoiceNeeded):
                ask_annotation_choices(
                    self._window, path, signal, choices, partial(self._read_rater, held, path)
                )
            else:
                self._tell(error)

        self._session.worker.submit(
            f"rater {path}", partial(read_list, path, choices, signal), partial(self.take_rater, held), failed
        )


def _exclude(exclusions: Exclusions, editor: Editor) -> None:
    review = editor.audit.review
    editor.exclude(exclusions.spans, exclusions.path.name)
    review.remember(**exclusion_settings(exclusions, review.stored))


def _add_rater(annotations: Annotations, editor: Editor) -> None:
    raters, stem = editor.audit.settings.raters, annotations.path.stem
    if len(raters) >= _MOST_RATERS:
        raise InputError(f"There is room for {_MOST_RATERS} raters. Remove one first.")
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    name = next(name for name in names if name not in (EXPERT, *raters))
    editor.audit.change_settings(raters={**raters, name: annotations.seizures})
