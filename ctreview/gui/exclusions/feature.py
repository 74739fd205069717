"""Excluding the spans of a list, or those that may be sleep."""

from functools import partial
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.intervals import Intervals
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.detection.sleep import propose_sleep
from ctreview.formats.annotations import ExclusionsUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.opening.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import ask_file
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.importing import exclusion_settings
from ctreview.sources.loader import Exclusions, load_exclusions


class ExclusionsFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.IMPORT: [
                Action("import_excluded", "Import excluded spans…", self.import_exclusions, after="import")
            ],
            Section.SLEEP: [Action("sleep", "&Propose sleep to exclude", self.propose_sleep)],
        }

    def propose_sleep(self) -> None:
        handle, do = self._session.handle, self._do_on_this_review()

        def done(spans: Intervals) -> None:
            if handle != self._session.handle:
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

        self._session.worker.submit("sleep", partial(propose_sleep, handle.audit.signal), done, self._tell)

    def import_exclusions(self) -> None:
        handle = self._session.handle
        choices = handle.audit.review.settings.annotation_choices.lent_to(AnnotationChoices())
        chosen = partial(self._read_exclusions, handle, choices=choices)
        ask_file(
            self._window,
            "Import excluded spans",
            self._state.preferences.recent_folder,
            [ANNOTATION_FILTER],
            chosen,
        )

    def _read_exclusions(self, handle: ReviewHandle, path: Path, choices: AnnotationChoices) -> None:
        signal = handle.audit.signal

        def done(exclusions: Exclusions) -> None:
            self._session.do(partial(_exclude, exclusions), handle=handle)

        def failed(error: InputError) -> None:
            if isinstance(error, ChoiceNeeded | ExclusionsUnclear):
                again = partial(self._read_exclusions, handle, path)
                ask_annotation_choices(self._window, path, signal, choices, again, for_exclusions=True)
            else:
                self._tell(error)

        work = partial(load_exclusions, path, signal, choices)
        self._session.worker.submit(f"exclusions {path}", work, done, failed)


def _exclude(exclusions: Exclusions, editor: Editor) -> None:
    review = editor.audit.review
    editor.exclude(exclusions.spans, exclusions.path.name)
    review.remember(**exclusion_settings(exclusions, review.stored))
