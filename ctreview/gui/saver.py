"""Exports and pictures, and what to do when a file cannot be written."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, QTimer
from PyQt6.QtWidgets import QMessageBox, QWidget

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.words import counted
from ctreview.gui.dialogs.asking import ask_place, tell
from ctreview.gui.panels.notices import Offer
from ctreview.gui.session import Held, SaveFailure, Session
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.viewer.picture import ViewPicture
from ctreview.gui.worker import Worker
from ctreview.review.export import EXPORT_FORMATS, export_review
from ctreview.review.storage.places import is_review
from ctreview.review.storage.store import ReviewLocked, ReviewReplaced
from ctreview.sources.pairing import session_name

Write = Callable[[Path, Callable[[InputError], None]], None]  # to this place, or else report the error

_TRY_LOCK_EVERY_MS = 400


class Saver(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._last_folder: Path | None = None
        self.worker = Worker(self)
        self.worker.warned.connect(session.caution)
        session.save_failed.connect(self._explain)
        session.feed.opened.connect(self._forget_folder)

    def export(self, format_name: str) -> None:
        held, export = self._session.held, EXPORT_FORMATS[format_name]

        def write(path: Path, failed: Callable[[InputError], None]) -> None:
            stored, (decided, cases) = held.audit.review.caught_up().as_it_is_now(), held.audit.progress
            left = f" Still to do: {counted(cases - decided, 'case')}." if decided < cases else ""
            self.worker.submit(
                str(path),
                partial(export_review, stored, path, format_name),
                lambda _: self._session.said.emit(f"Exported {path}.{left}"),
                failed,
            )

        self._ask(held, f"Export {held.audit.signal.name}", export.ending, export.title, write)

    def save_picture(self, canvas: Canvas, suffix: str) -> None:
        picture = ViewPicture(canvas)

        def write(path: Path, failed: Callable[[InputError], None]) -> None:
            try:
                with collect_warnings() as warnings:
                    picture.save(path)
            except InputError as error:
                failed(error)
            else:
                self._session.said.emit(f"Saved {path}.")
            self._session.caution(warnings)

        ending = f"-at-{canvas.state.viewport.start_s:.0f}s{suffix}"
        self._ask(self._session.held, "Save the view", ending, "Picture", write)

    def save_clip(self, save: Callable[[Path], None], start_s: float) -> None:
        """It takes long, so it goes to the worker whose progress is shown and can be cancelled."""
        session = self._session

        def write(path: Path, failed: Callable[[InputError], None]) -> None:
            session.worker.submit(
                str(path), partial(save, path), lambda _: session.said.emit(f"Saved {path}."), failed
            )

        self._ask(session.held, "Save the case as a clip", f"-clip-at-{start_s:.0f}s.mp4", "Clip", write)

    def _forget_folder(self) -> None:
        self._last_folder = None

    def _ask(self, held: Held, title: str, ending: str, kind: str, write: Write) -> None:
        recording = held.audit.signal.path or held.audit.review.path
        folder = self._last_folder or (
            recording.parent if os.access(recording.parent, os.W_OK) else Path.home()
        )
        again = partial(self._ask, held, title, ending, kind, write)

        def chosen(path: Path) -> None:
            self._last_folder = path.parent
            offers = [Offer("Choose another place…", again), Offer("Try again", partial(chosen, path))]

            def failed(error: InputError) -> None:
                tell(self._window, "The file was not written. Your review is safe.", str(error), offers)

            write(path, failed)

        name = session_name(recording) + held.tag.replace(".", "-") + ending
        ask_place(self._window, title, folder / name, kind, chosen)

    def _explain(self, failure: SaveFailure, message: str = "") -> None:
        error, held, retry = failure
        keep_in = partial(self._keep_in, failure)
        suggested = Path.home() / held.audit.review.path.name
        choose = partial(ask_place, self._window, "Keep the review in", suggested, "Review", keep_in)
        offers = [Offer("Keep the review in another place…", choose), Offer("Try again", retry)]
        if isinstance(error, ReviewReplaced):
            offers.insert(0, Offer("Put my version back", partial(keep_in, None)))
            text = f"{message or error} All of your work is still here, and no version will be deleted."
            tell(self._window, "The review's file has lost some of your work.", text, offers)
        elif isinstance(error, ReviewLocked) and not message:
            text = f"{error} The edit is made as soon as the file is free."
            self._retry_when_free(tell(self._window, "Waiting for the review's file.", text, offers), failure)
        else:
            tell(self._window, "The last edit was not saved.", message or str(error), offers)

    def _retry_when_free(self, box: QMessageBox, failure: SaveFailure) -> None:
        def look() -> None:
            if box.isVisible() and not failure.held.audit.review.is_locked():
                box.reject()
                failure.retry()

        QTimer(box, interval=_TRY_LOCK_EVERY_MS, timeout=look).start()

    def _keep_in(self, failure: SaveFailure, path: Path | None) -> None:
        try:
            if path and not is_review(path):
                raise InputError(f"{path}: a review's name ends in .ctreview. Choose such a name.")
            self._session.continue_in(failure.held, path)
        except InputError as error:
            self._explain(failure, str(error))
        else:
            failure.retry()
