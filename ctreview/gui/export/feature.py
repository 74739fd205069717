"""Exports and pictures, and what to do when a file cannot be written."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QMessageBox

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.words import counted
from ctreview.gui.export.figure import FigureChoices, ask_about_figure
from ctreview.gui.feature.actions import Action, Actions, Menu, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import in_trace, sighted
from ctreview.gui.session.session import ReviewHandle, SaveFailure
from ctreview.gui.viewer.picture import ViewPicture
from ctreview.gui.widgets.asking import ask_place, tell
from ctreview.gui.widgets.notices import Offer
from ctreview.gui.widgets.worker import Worker
from ctreview.review.export import EXPORT_FORMATS, export_review
from ctreview.review.storage.places import is_review
from ctreview.review.storage.store import ReviewLocked, ReviewReplaced
from ctreview.sources.pairing import session_name
from ctreview.study.exhibits import SEIZURE_MARGIN_S

Write = Callable[[Path, Callable[[InputError], None]], None]  # to this place, or else report the error

_TRY_LOCK_EVERY_MS = 400


class ExportFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        session = parts.session
        self._last_folder: Path | None = None
        self.worker = Worker(self)
        self.worker.warned.connect(session.caution)
        session.save_failed.connect(self._explain)
        session.feed.opened.connect(self._forget_folder)

    def actions(self) -> Actions:
        others = [
            Action(f"export_{name}", f"{kind.title}…", partial(self.export, name), enabled=sighted)
            for name, kind in EXPORT_FORMATS.items()
            if name != "csv"
        ]
        return {
            Section.EXPORT: [
                Action(
                    "export",
                    "&Export the reviewed intervals…",
                    partial(self.export, "csv"),
                    "Ctrl+E",
                    sighted,
                    short="Export",
                ),
                Menu("export_as", "Export &as", others),
                Action(
                    "save_figure",
                    "Save the trace as a fi&gure…",
                    self.save_figure,
                    enabled=in_trace,
                    tip="For a paper: the view or the selected seizure, with scale bars",
                ),
                Action(
                    "save_png", "Save the view as PNG…", lambda: self.save_picture(".png"), enabled=in_trace
                ),
                Action(
                    "save_svg", "Save the view as SVG…", lambda: self.save_picture(".svg"), enabled=in_trace
                ),
            ]
        }

    def workers(self) -> list[Worker]:
        return [self.worker]

    def export(self, format_name: str) -> None:
        handle, export = self._session.handle, EXPORT_FORMATS[format_name]

        def write(path: Path, failed: Callable[[InputError], None]) -> None:
            stored = handle.audit.review.caught_up().as_it_is_now()
            handle.audit.follow_log()
            outcome = handle.audit.outcome
            left = f" Still to do: {counted(outcome.undecided, 'case')}." if outcome.undecided else ""
            if outcome.uncovered:
                self._session.caution([f"{path.name} is not the whole: {outcome.describe_uncovered()}"])
            self.worker.submit(
                str(path),
                partial(export_review, stored, handle.audit.outcomes, path, format_name, outcome.event_type),
                lambda _: self._session.said.emit(f"Exported {path}.{left}"),
                failed,
            )

        self._ask(handle, f"Export {handle.audit.signal.name}", export.ending, export.title, write)

    def save_picture(self, suffix: str) -> None:
        canvas = self._parts.canvas
        self._state.shows_hints = False
        picture = ViewPicture(canvas)
        self._state.shows_hints = True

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
        self._ask(self._session.handle, "Save the view", ending, "Picture", write)

    def save_figure(self) -> None:
        state = self._state
        handle = self._session.handle
        signal = state.signal
        traces = state.traces
        spans_s = {"the view": state.view_s}
        if target := state.view.target:
            spans_s["the selected seizure"] = (target[0] - SEIZURE_MARGIN_S, target[1] + SEIZURE_MARGIN_S)

        def save(choices: FigureChoices, path: Path) -> None:
            from ctreview.study.figures.traces import save_traces

            save_traces(path, signal, traces, choices.span_s, choices.width_mm)

        def write(choices: FigureChoices, path: Path, failed: Callable[[InputError], None]) -> None:
            said = self._session.said
            self.worker.submit(
                str(path), partial(save, choices, path), lambda _: said.emit(f"Saved {path}."), failed
            )

        def ask_for_name(choices: FigureChoices) -> None:
            ending = f"-trace-at-{max(0, choices.span_s[0]):.0f}s{choices.suffix}"
            self._ask(handle, "Save the trace as a figure", ending, "Figure", partial(write, choices))

        ask_about_figure(self._window, spans_s, ask_for_name)

    def save_clip(self, save: Callable[[Path], None], start_s: float) -> None:
        """Ask where to save a clip, and write it in the worker that shows progress and can be cancelled."""
        session = self._session

        def write(path: Path, failed: Callable[[InputError], None]) -> None:
            session.worker.submit(
                str(path), partial(save, path), lambda _: session.said.emit(f"Saved {path}."), failed
            )

        self._ask(session.handle, "Save the case as a clip", f"-clip-at-{start_s:.0f}s.mp4", "Clip", write)

    def _forget_folder(self) -> None:
        self._last_folder = None

    def _ask(self, handle: ReviewHandle, title: str, ending: str, kind: str, write: Write) -> None:
        recording = handle.audit.signal.path or handle.audit.review.path
        folder = self._last_folder or (
            recording.parent if os.access(recording.parent, os.W_OK) else Path.home()
        )
        again = partial(self._ask, handle, title, ending, kind, write)

        def chosen(path: Path) -> None:
            self._last_folder = path.parent
            offers = [Offer("Choose another place…", again), Offer("Try again", partial(chosen, path))]

            def failed(error: InputError) -> None:
                tell(self._window, "The file was not written. Your review is safe.", str(error), offers)

            write(path, failed)

        name = session_name(recording) + handle.tag.replace(".", "-") + ending
        ask_place(self._window, title, folder / name, kind, chosen)

    def _explain(self, failure: SaveFailure, message: str = "") -> None:
        error, handle, retry = failure
        keep_in = partial(self._keep_in, failure)
        review = handle.audit.review.path
        suggested = Path.home() / review.with_stem(handle.audit.code or review.stem).name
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
            if box.isVisible() and not failure.handle.audit.review.is_locked():
                box.reject()
                failure.retry()

        QTimer(box, interval=_TRY_LOCK_EVERY_MS, timeout=look).start()

    def _keep_in(self, failure: SaveFailure, path: Path | None) -> None:
        try:
            if path and not is_review(path):
                raise InputError(f"{path}: a review's name ends in .ctreview. Choose such a name.")
            self._session.continue_in(failure.handle, path)
        except InputError as error:
            self._explain(failure, str(error))
        else:
            failure.retry()
