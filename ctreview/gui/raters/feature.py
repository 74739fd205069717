"""Adding and removing raters, and starting from their vote."""

from functools import partial
from itertools import count
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.signal import Signal
from ctreview.core.words import counted
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import in_trace, sighted
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.opening.opener import ANNOTATION_FILTER, ask_annotation_choices
from ctreview.gui.session.feed import Feed
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import ask_choice, ask_file, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.lists import read_list
from ctreview.review.storage.own_reviews import scorer_name, scorers_of
from ctreview.review.storage.places import is_review
from ctreview.review.storage.settings import EXPERT
from ctreview.review.storage.stored import read_review
from ctreview.sources.loader import Annotations

_MOST_RATERS = 8


class RatersFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        parts.feature(OpeningFeature).opener.rater_wanted.connect(self.take_rater)

    def actions(self) -> Actions:
        return {
            Section.RATERS: [
                Action("add_rater", "Add a rater…", self.add_rater, enabled=sighted),
                Action(
                    "next_disagreement",
                    "Next &disagreement of raters",
                    partial(self._session.do, Editor.next_disagreement, frame=True),
                    "D",
                    lambda feed: with_raters(feed) and in_trace(feed),
                    short="Next disagreement (D)",
                ),
                Action(
                    "start_from_majority",
                    "Start from the majority vote",
                    self.start_from_majority,
                    "",
                    with_raters,
                    "Replaces the Reviewed lane; Undo brings it back",
                ),
                Action("remove_rater", "Remove a rater…", self.remove_rater, enabled=with_raters),
            ]
        }

    def add_rater(self) -> None:
        chosen = partial(self._read_rater, self._session.handle, choices=AnnotationChoices())
        title = "Add a rater's annotations or review"
        ask_file(self._window, title, self._state.preferences.recent_folder, [ANNOTATION_FILTER], chosen)

    def take_rater(self, handle: ReviewHandle, annotations: Annotations) -> None:
        self._session.do(partial(_add_rater, annotations), handle=handle)

    def remove_rater(self) -> None:
        do = self._do_on_this_review()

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

    def start_from_majority(self) -> None:
        start = partial(self._do_on_this_review(), Editor.start_from_majority, frame=True)
        if self._session.audit.review.history.undoable:
            text = "Every interval in it, decided or not, gives way to the vote. Undo brings them back."
            tell(self._window, "This replaces the Reviewed lane.", text, [Offer("Replace it", start)])
        else:
            start()

    def _read_rater(self, handle: ReviewHandle, path: Path, choices: AnnotationChoices) -> None:
        signal = handle.audit.signal

        def failed(error: InputError) -> None:
            if isinstance(error, ChoiceNeeded):
                ask_annotation_choices(
                    self._window, path, signal, choices, partial(self._read_rater, handle, path)
                )
            else:
                self._tell(error)

        self._session.worker.submit(
            f"rater {path}",
            partial(_read_opinion, path, choices, signal),
            partial(self.take_rater, handle),
            failed,
        )


def _read_opinion(path: Path, choices: AnnotationChoices, signal: Signal) -> Annotations:
    """Read a rater's list. A review will do only if its events are someone's answers."""
    if is_review(path):
        review = read_review(path)
        if not scorers_of(review):
            raise InputError(
                f"{path.name}: nothing in it is decided, so it is nobody's opinion. Choose another."
            )
        if left := sum(mark.status == "unreviewed" for mark in review.history.tracks):
            warn(f"{path.name} is unfinished: {counted(left, 'listed event')} in its lane had no decision.")
    return read_list(path, choices, signal)


def _add_rater(annotations: Annotations, editor: Editor) -> None:
    raters = editor.audit.settings.raters
    path = annotations.path
    stem = (is_review(path) and scorer_name(read_review(path))) or path.stem
    if len(raters) >= _MOST_RATERS:
        raise InputError(f"There is room for {_MOST_RATERS} raters. Remove one first.")
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    name = next(name for name in names if name not in (EXPERT, *raters))
    editor.audit.change_settings(raters={**raters, name: annotations.of_type(editor.audit.event_type)})


def with_raters(feed: Feed) -> bool:
    return bool(feed.is_open and feed.view.sighted and feed.view.sighted.raters)
