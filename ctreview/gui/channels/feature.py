"""Offering an animal's further channels, and keeping the montage on show and in the review."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QTimer

from ctreview.core.errors import InputError, SaveError
from ctreview.core.signal import Signal
from ctreview.core.words import counted
from ctreview.gui.channels.dialog import MontageDialog
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.menus import Menus
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.session.session import ReviewHandle
from ctreview.gui.widgets.asking import show_dialog
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.gui.widgets.worker import Worker
from ctreview.project.project import Project
from ctreview.project.settings import ProjectSettings
from ctreview.review.model.montage import Montage
from ctreview.review.montage.animal import montage_of_activity
from ctreview.review.montage.reader import MontageReader
from ctreview.review.montage.shown import ShownMontage, channel_names
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import source_of

_JOB = "montage"
_SAVE_AFTER_MS = 600  # a turn of the wheel is many changes of gain
_MOST_NAMED = 4


class ChannelsFeature(Feature):
    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self.reader: MontageReader | None = None
        self._worker = Worker(self)
        self._read_for: tuple[ReviewHandle, Signal] | None = None
        self._saved: Montage | None = None  # None unless one that was chosen is on show
        self._offered_to: Path | None = None  # a project's folder
        self._save_soon = QTimer(self, singleShot=True, interval=_SAVE_AFTER_MS, timeout=self._save_gains)
        self._worker.warned.connect(self._session.caution)
        self._state.changed.connect(self._save_soon.start)
        self._state.viewport.changed.connect(self._save_soon.start)
        self._session.feed.changed.connect(self._follow_recording)
        self._session.feed.leaving.connect(self._leave)

    def actions(self) -> Actions:
        tip = "Show further channels, each with its own filters, gain and height"
        return {Section.BANDS: [Action("montage", "C&hannels…", self.choose, "Shift+C", tip=tip)]}

    def add_widgets(self, menus: Menus) -> None:
        self._parts.canvas.montage_wanted.connect(self.choose)
        self._parts.feature(ProjectFeature).gallery_wanted.connect(self._offer_to_project)

    def workers(self) -> list[Worker]:
        return [self._worker]

    def choose(self) -> None:
        if self.reader is None:
            self._session.feed.refused.emit("The recording's channels have not been read.")
            return
        handle = self._session.handle
        dialog = MontageDialog(
            self._window,
            self._state.montage if self._saved else self._proposed(self.reader),
            self.reader.animal,
            blind=self._state.view.blind,
            in_project=self._parts.feature(ProjectFeature).current is not None,
        )
        show_dialog(dialog, partial(self._take_form, handle))

    def _take_form(self, handle: ReviewHandle, dialog: MontageDialog) -> None:
        montage = dialog.montage
        self._take(handle, montage)
        if dialog.is_for_project:
            self._remember(handle, project_montage=montage)
            self._parts.feature(ProjectFeature).keeper.amend(partial(_with_montage, montage))

    def _remember(self, handle: ReviewHandle, **settings: Montage) -> None:
        self._session.do(lambda editor: editor.audit.review.remember(**settings), handle=handle)

    def _proposed(self, reader: MontageReader) -> Montage:
        return reader.animal.proposed_montage().with_gain(0, self._state.viewport.gain)

    def _take(self, handle: ReviewHandle, montage: Montage) -> None:
        self._remember(handle, montage=montage)
        if self._session.is_showing(handle.audit.review.path):
            self._saved = None
            if self.reader and not self._worker.busy:
                self._worker.submit(_JOB, partial(self.reader.read, montage), self._show_chosen, self._tell)
            else:
                self._read(offers=False)

    def _save_gains(self) -> None:
        self._save_soon.stop()
        if self._saved and self._saved != self._state.montage:
            self._saved = self._state.montage
            with suppress(SaveError):  # they go with the next write
                self._session.audit.review.remember(montage=self._saved)

    def _leave(self) -> None:
        self._save_gains()
        self._worker.cancel()
        self.reader = None
        self._read_for = None
        self._saved = None

    def _follow_recording(self) -> None:
        """Read the channels when a recording opens, and again when it has grown."""
        if not self._session.is_open or self._session.audit.is_partial:
            return
        shown = (self._session.handle, self._session.audit.signal)
        if shown != self._read_for:
            is_first = self._read_for is None
            self._read_for = shown
            self._save_gains()
            self._session.after_painting(partial(self._read, offers=is_first))

    def _read(self, *, offers: bool) -> None:
        signal = self._session.audit.signal
        review = self._session.audit.review.stored
        if signal.path is None:
            return
        source = source_of(Request(signal.path), review)

        def work() -> tuple[MontageReader, ShownMontage | None]:
            reader = MontageReader(source, signal, review)
            montage = reader.stored_montage(review)
            return reader, reader.read(montage) if montage else None

        def done(result: tuple[MontageReader, ShownMontage | None]) -> None:
            self.reader, shown = result
            if shown:
                self._show_chosen(shown)
            elif self.reader.animal.further:
                self._session.feed.show_montage(ShownMontage(Montage(), self.reader.animal))
                if offers and self.reader.animal.own:
                    self._offer(self.reader)

        def failed(error: InputError) -> None:
            if review.settings.has_montage:
                self._session.caution([f"The further channels cannot be shown. {error}"])

        self._worker.submit(_JOB, work, done, failed)

    def _show_chosen(self, shown: ShownMontage) -> None:
        self._saved = shown.montage
        self._state.viewport.gain = shown.montage.main.gain
        self._session.feed.show_montage(shown)

    def _offer(self, reader: MontageReader) -> None:
        own = reader.animal.own
        names = channel_names(reader.animal, blind=self._state.view.blind)
        listed = ", ".join(names[name] for name in own[:_MOST_NAMED]) + (", …" if own[_MOST_NAMED:] else "")
        handle = self._session.handle
        offers = [
            Offer("Show", lambda: self._take(handle, self._proposed(reader))),
            Offer("Choose…", self.choose),
        ]
        text = f"This animal seems to have {counted(len(own), 'more channel')}: {listed}."
        self.noticed.emit(Notice(text, offers, is_warning=False))

    def _offer_to_project(self) -> None:
        """Offer the EMG in a project's gallery, whose reviewer may never open a single session."""
        keeper = self._parts.feature(ProjectFeature).keeper
        if keeper.view is None or keeper.folder == self._offered_to:
            return
        self._offered_to = keeper.folder
        project = keeper.view.project
        montage = montage_of_activity({name for each in project.recordings for name in each.header.channels})
        if montage.further and project.settings.protocol.montage is None:
            roles = " and ".join(str(trace.role) for trace in montage.further)
            text = f"These recordings have {roles} channels, which help to tell chewing from a seizure."
            offer = Offer("Use in every session", lambda: keeper.amend(partial(_with_montage, montage)))
            self.noticed.emit(Notice(text, [offer], is_warning=False))


def _with_montage(montage: Montage, project: Project) -> ProjectSettings:
    return replace(project.settings, protocol=replace(project.settings.protocol, montage=montage))
