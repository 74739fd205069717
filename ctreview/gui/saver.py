"""Exports and pictures, and finding another place when a file cannot be written."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QGraphicsView, QWidget

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.words import counted
from ctreview.formats.pairing import session_name
from ctreview.gui.dialogs.asking import ask_place, tell
from ctreview.gui.panels.notices import Offer
from ctreview.gui.session import Session
from ctreview.gui.viewer.picture import save_view
from ctreview.review.export import EXPORT_FORMATS, export_review
from ctreview.review.stored import SUFFIX


class Saver(QObject):
    wrote = pyqtSignal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._last_folder: Path | None = None
        session.save_failed.connect(self._offer_another_place)
        session.opened.connect(lambda: setattr(self, "_last_folder", None))

    def export(self, format_name: str) -> None:
        title, ending = EXPORT_FORMATS[format_name]

        def write(path: Path) -> None:
            review = self._session.audit.review
            export_review(review.caught_up(), path, format_name)
            left = int(self._session.audit.verdicts.to_do.sum())
            self.wrote.emit(f"Exported {path}." + f" Still to do: {counted(left, 'case')}." * bool(left))

        self._ask("Export", ending, title, write)

    def save_picture(self, view: QGraphicsView, suffix: str) -> None:
        def write(path: Path) -> None:
            save_view(view, path)
            self.wrote.emit(f"Saved {path}.")

        self._ask("Save the view", f"-at-{view.stage.viewport.start_s:.0f}s{suffix}", "Picture", write)

    def _ask(self, title: str, ending: str, kind: str, write: Callable[[Path], None]) -> None:
        audit = self._session.audit
        recording = audit.signal.path or audit.review.path
        folder = self._last_folder or (
            recording.parent if os.access(recording.parent, os.W_OK) else Path.home()
        )
        again = partial(self._ask, title, ending, kind, write)

        def chosen(path: Path) -> None:
            self._last_folder = path.parent
            try:
                with collect_warnings() as warnings:
                    write(path)
            except InputError as error:
                offers = [Offer("Choose another place…", again), Offer("Try again", partial(chosen, path))]
                tell(self._window, "The file was not written. Your review is safe.", str(error), offers)
            for warning in warnings:
                self._session.cautioned.emit(warning)

        ask_place(self._window, title, folder / (session_name(recording) + ending), kind, chosen)

    def _offer_another_place(self, message: str, retry: Callable[[], None]) -> None:
        def chosen(path: Path) -> None:
            try:
                if path.suffix != SUFFIX:
                    raise InputError(f"{path}: a review's name ends in {SUFFIX}. Choose such a name.")
                self._session.continue_in(path)
            except InputError as error:
                self._offer_another_place(str(error), retry)
            else:
                retry()

        suggested = Path.home() / self._session.audit.review.path.name
        choose = partial(ask_place, self._window, "Keep the review in", suggested, "Review", chosen)
        offers = [Offer("Keep the review in another place…", choose), Offer("Try again", retry)]
        tell(self._window, "The last edit was not saved.", message, offers)
