"""Joining a folder's files in the window, and asking whatever that leaves open."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.formats.recordings import Recording
from ctreview.formats.recordings.timeline.layout import first_recording
from ctreview.formats.recordings.timeline.placing import ClockUnclear
from ctreview.formats.recordings.timeline.text import Timeline
from ctreview.gui.opening.following import clock_offers
from ctreview.gui.widgets.asking import ask_file, show_dialog, tell
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.worker import Worker
from ctreview.review.opening.joining import join
from ctreview.sources.joining import Series, series_among
from ctreview.sources.pairing import Neighbours, recordings_in

_JOINING = "joining"
_KEPT_APART, _MOST_KEPT_APART = "kept_apart", 200


class Joinable(NamedTuple):
    folder: Path
    series: list[Series]
    has_lists: bool  # beside files that may hold several animals

    @classmethod
    def among(cls, folder: Path, paths: list[Path], *, must_be_close: bool = True) -> "Joinable":
        """Return what can be joined. This opens every file's header, so call it in the worker."""
        series, neighbours = series_among(paths, must_be_close=must_be_close), Neighbours()
        shared = [path for each in series if len(each.channels) > 1 for path in each.paths]
        return cls(folder, series, any(map(neighbours.stamps_of_named_after, shared)))


class Joiner:
    def __init__(
        self, worker: Worker, preferences: Preferences, window: QWidget, joined: Callable[[Path], object]
    ) -> None:
        """Call `joined` with the first timeline whenever some have been written."""
        self._worker, self._preferences, self._window, self._joined = worker, preferences, window, joined

    @property
    def kept_apart(self) -> list[str]:
        """Return the folders for which the offer was declined."""
        stored = self._preferences.file.value(_KEPT_APART) or []
        return [stored] if isinstance(stored, str) else list(stored)

    def choose_folder(self) -> None:
        ask_file(
            self._window, "Join the files of a folder", self._preferences.recent_folder, [], self._look_in
        )

    def offer(self, joinable: Joinable, declined: Callable[[], object] | None = None) -> None:
        from ctreview.gui.opening.join import JoinDialog

        def keep_apart() -> None:
            folders = [str(joinable.folder.absolute()), *self.kept_apart]
            self._preferences.file.setValue(_KEPT_APART, folders[:_MOST_KEPT_APART])

        dialog = JoinDialog(*joinable, self._window)
        if declined:
            dialog.rejected.connect(keep_apart)
            dialog.rejected.connect(declined)
        show_dialog(dialog, lambda _: self._write(dialog.timelines(), 0))

    def _look_in(self, folder: Path) -> None:
        def work() -> Joinable:
            joinable = Joinable.among(folder, recordings_in(folder, with_joined=True), must_be_close=False)
            if not joinable.series:
                raise InputError(
                    f"{folder}: no files in it follow one another. They need a start in their headers, or a "
                    "date and time in their names, as in rat7_2025-01-06_09-30-00."
                )
            return joinable

        self._worker.submit(_JOINING, work, self.offer, self._refuse)

    def _write(self, timelines: list[Timeline], position: int) -> None:
        """Write the timelines from `position` on."""
        if position == len(timelines):
            self._joined(timelines[0].path)
            return

        def work() -> object:
            with collect_warnings():  # they come again when it is opened
                return join(timelines[position])

        def done(_: object) -> None:
            self._write(timelines, position + 1)

        self._worker.submit(_JOINING, work, done, partial(self._ask, timelines, position))

    def _ask(self, timelines: list[Timeline], position: int, error: InputError) -> None:
        def answered(question: ClockUnclear, has_changed: bool) -> None:
            answer = {question.day: has_changed}
            self._write(
                [replace(x, daylight_saving={**x.daylight_saving, **answer}) for x in timelines], position
            )

        if isinstance(error, ClockUnclear):
            tell(self._window, "Did the clock change?", error.question, clock_offers(error, answered))
        elif isinstance(error, ChoiceNeeded):
            work = partial(first_recording, timelines[position])
            self._worker.submit(_JOINING, work, partial(self._ask_signal, timelines, position), self._refuse)
        else:
            self._refuse(error)

    def _ask_signal(self, timelines: list[Timeline], position: int, recording: Recording) -> None:
        from ctreview.gui.opening.open_recording import OpenRecordingDialog

        def answered(dialog: OpenRecordingDialog) -> None:
            timelines[position] = replace(timelines[position], choices=dialog.choices())
            self._write(timelines, position)

        show_dialog(OpenRecordingDialog(recording, timelines[position].choices, self._window), answered)

    def _refuse(self, error: InputError) -> None:
        tell(self._window, "Those files could not be joined.", str(error))
