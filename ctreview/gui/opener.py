"""Opening recordings, folders and annotations, and asking whatever that leaves open."""

import os
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.demo import demo_folder
from ctreview.formats.pairing import recordings_in
from ctreview.formats.recordings import RECORDING_SUFFIXES, Recording, is_recording, open_recording
from ctreview.gui.dialogs.asking import ask_file, show_dialog, tell
from ctreview.gui.panels.notices import Notice, Offer
from ctreview.gui.preferences import Preferences
from ctreview.gui.session import Session
from ctreview.review.opening import (
    Annotations,
    AnnotationsUnread,
    Opened,
    RecordingMoved,
    Request,
    SignalUnclear,
    open_audit,
)
from ctreview.review.stored import SUFFIX
from ctreview.review.survey import first_unfinished

ANNOTATION_FILTER = (
    "Annotations (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.edf *.bdf *.mat *.smr *.smrx *.ctreview)"
)
_RECORDING_FILTER = "Recordings and reviews ({})".format(
    " ".join(f"*{end}" for end in sorted({*RECORDING_SUFFIXES, SUFFIX}))
)
_OPENING = "opening"


class Opener(QObject):
    """Until a recording has opened in full, the one on show stays as it is."""

    listed = pyqtSignal(list)  # the recordings of a folder
    noticed = pyqtSignal(object)
    rater_wanted = pyqtSignal(object)  # Annotations
    failed = pyqtSignal(object)  # an InputError, before the user hears of it

    def __init__(self, session: Session, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._preferences, self._window = session, preferences, window
        self.reviewer = preferences.reviewer
        self.asks = True  # False where nobody is there to answer

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        recent = self._preferences.recent
        return next(
            (path if path.is_dir() else path.parent for path in recent if path.parent.is_dir()), Path.home()
        )

    def choose_recording(self) -> None:
        ask_file(self._window, "Open a recording", self.folder, [_RECORDING_FILTER], self.open_path)

    def choose_folder(self) -> None:
        ask_file(self._window, "Open a folder of recordings", self.folder, [], self.open_path)

    def choose_annotations(self) -> None:
        ask_file(
            self._window, "Import annotations", self.folder, [ANNOTATION_FILTER], self.import_annotations
        )

    def choose_channel(self) -> None:
        audit = self._session.audit
        if audit.signal.path:
            self._ask_signal(self._again(), audit.signal.path, audit.review.stored.signal_choices)

    def open_path(self, path: Path) -> None:
        self.open(Request(path))

    def open_dropped(self, paths: list[Path]) -> None:
        """A recording, with or without its annotations; or annotations for the open one."""
        lists = [path for path in paths if not (path.is_dir() or path.suffix == SUFFIX or is_recording(path))]
        others = [path for path in paths if path not in lists]
        if len(others) > 1:
            self.listed.emit(others)
        if others:
            self.open(Request(others[0], annotations=lists[0] if len(lists) == len(others) == 1 else None))
        elif self._session.is_open:
            self.import_annotations(lists[0])
        else:
            self.open_path(lists[0])

    def open_demo(self) -> None:
        self._open_folder(demo_folder, Request(Path()))

    def import_annotations(self, path: Path) -> None:
        self.open(replace(self._again(), annotations=path))

    def open(self, request: Request) -> None:
        if os.path.isdir(request.path):  # noqa: PTH112 - this one never raises
            self._open_folder(lambda: request.path, request)
        else:
            self._open_recording(request)

    def _again(self) -> Request:
        audit = self._session.audit
        return Request(audit.review.path, recording=audit.signal.path)

    def _open_folder(self, find: Callable[[], Path], request: Request) -> None:
        def work() -> tuple[Path, list[Path], Path]:
            report_progress("Looking for recordings")
            folder = find()
            paths = recordings_in(folder) or [folder] * is_recording(folder)
            if not paths:
                raise InputError(
                    f"{folder}: no recording lies directly in this folder. Choose the one that holds them."
                )
            return folder, paths, first_unfinished(paths)

        def done(found: tuple[Path, list[Path], Path]) -> None:
            folder, paths, first = found
            self._preferences.add_recent(folder)
            self.listed.emit(paths)
            self._open_recording(replace(request, path=first))

        self._session.worker.submit(_OPENING, work, done, partial(self._fail, request))

    def _open_recording(self, request: Request) -> None:
        if self._session.is_open:
            self._session.remember()  # the same review may be about to open again
        self._session.worker.submit(
            _OPENING,
            partial(open_audit, request, self.reviewer),
            partial(self._show, request),
            partial(self._fail, request),
            dropped=lambda opened: opened.audit.review.close(),
        )

    def _show(self, request: Request, opened: Opened) -> None:
        self._session.show(opened.audit)
        self._preferences.add_recent(opened.audit.signal.path or request.path)
        if opened.unused_annotations:
            self._offer(opened.unused_annotations, changed=request.annotations is None)

    def _offer(self, annotations: Annotations, changed: bool) -> None:
        again = replace(self._again(), annotations=annotations.path, annotation_choices=annotations.choices)
        problem = "has changed since it was imported" if changed else "is not what this review began from"
        offers = [
            Offer("Add as a rater", lambda: self.rater_wanted.emit(annotations)),
            Offer("Start over from it", lambda: self.open(replace(again, start_over=True))),
        ]
        text = (
            f"{annotations.path.name} {problem}. The review keeps its annotations; "
            "starting over keeps a copy of it."
        )
        self.noticed.emit(Notice(text, offers))

    def _fail(self, request: Request, error: InputError) -> None:
        self.failed.emit(error)
        if not self.asks:
            return
        if isinstance(error, SignalUnclear):
            self._ask_signal(request, error.path, error.choices)
        elif isinstance(error, RecordingMoved):
            locate = partial(self._ask_for, "Locate the recording", _RECORDING_FILTER, request, "recording")
            tell(self._window, "The recording has moved.", str(error), [Offer("Locate it…", locate)])
        elif isinstance(error, AnnotationsUnread):
            self._ask_annotations(request, error)
        else:
            tell(self._window, "That could not be opened.", str(error))

    def _ask_for(self, title: str, name_filter: str, request: Request, field: str) -> None:
        def chosen(path: Path) -> None:
            self.open(replace(request, **{field: path}))  # type: ignore[arg-type]

        ask_file(self._window, title, request.path.parent, [name_filter], chosen)

    def _ask_signal(self, request: Request, path: Path, choices: SignalChoices) -> None:
        from ctreview.gui.dialogs.open_recording import OpenRecordingDialog

        def ask(recording: Recording) -> None:
            dialog = OpenRecordingDialog(recording, choices, self._window)
            show_dialog(
                dialog, lambda _: self._open_recording(replace(request, signal=asdict(dialog.choices())))
            )

        self._session.worker.submit(
            _OPENING, partial(open_recording, path), ask, partial(self._fail, request)
        )

    def _ask_annotations(self, request: Request, error: AnnotationsUnread) -> None:
        offers = [
            Offer(
                "Choose a file…",
                partial(self._ask_for, "Import annotations", ANNOTATION_FILTER, request, "annotations"),
            )
        ]
        if request.path.suffix != SUFFIX:
            offers.append(
                Offer(
                    "Open without annotations", lambda: self.open(replace(request, without_annotations=True))
                )
            )
        explain = partial(tell, self._window, "The annotations could not be read.", str(error), offers)
        if error.path is None or not error.is_question:
            explain()
            return

        def answered(choices: AnnotationChoices) -> None:
            self.open(replace(request, annotations=error.path, annotation_choices=choices))

        declined = explain if request.annotations is None else None
        ask_annotation_choices(
            self._window, error.path, error.signal, request.annotation_choices, answered, declined
        )


def ask_annotation_choices(
    window: QWidget,
    path: Path,
    signal: Signal,
    choices: AnnotationChoices,
    answered: Callable[[AnnotationChoices], None],
    declined: Callable[[], None] | None = None,
) -> None:
    from ctreview.gui.dialogs.import_annotations import ImportAnnotationsDialog

    dialog = ImportAnnotationsDialog(path, signal, choices, window)
    if declined:
        dialog.rejected.connect(declined)
    show_dialog(dialog, lambda _: answered(dialog.choices()))
