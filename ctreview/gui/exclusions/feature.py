"""Excluding the spans of a list."""

from functools import partial
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.formats.annotations import ExclusionsUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.opening.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import ask_file
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.importing import exclusion_settings
from ctreview.sources.loader import Exclusions, load_exclusions


class ExclusionsFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.IMPORT: [
                Action("import_excluded", "Import excluded spans…", self.import_exclusions, after="import")
            ],
        }

    def import_exclusions(self) -> None:
        handle = self._session.handle
        choices = handle.audit.review.settings.annotation_choices.for_another_list()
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
