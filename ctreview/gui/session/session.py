"""The owner of the audit on show: it carries out what is asked, saves the review, and fills the feed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import QLockFile, QObject, QTimer, pyqtSignal

from ctreview.core.errors import InputError, SaveError, collect_warnings
from ctreview.core.timetext import format_time
from ctreview.core.words import counted
from ctreview.gui.session.detecting import Detecting
from ctreview.gui.session.feed import Feed
from ctreview.gui.session.other_windows import OtherWindows
from ctreview.gui.widgets.worker import Worker
from ctreview.project.reviewing.gallery import ProjectGallery
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.page_view import view_of_page
from ctreview.review.audit.paging import Paging
from ctreview.review.audit.view import AuditView
from ctreview.review.cases.findings import Findings
from ctreview.review.opening.steps import Opened
from ctreview.review.storage.places import note_review_place
from ctreview.review.storage.store import USUAL_WAIT_S, ReviewReplaced

Command = Callable[[Editor], object]
PageCommand = Callable[[Gallery], object]
AnyPageCommand = Callable[[Paging], object]

_LOOK_EVERY_MS = 1500  # at the review's file; the place in the queue is saved then too
_FIRST_PAINTING_MS = 80  # jobs in other threads would slow it severalfold
_LOCK_WAIT_S = 0.1  # any longer would freeze the window


class ReviewHandle(NamedTuple):
    """The recording that a dialog or a job was started for, whichever is on show by its end."""

    editor: Editor
    gallery: Gallery
    tag: str  # which of the file's animals it is

    @property
    def audit(self) -> Audit:
        return self.editor.audit


class SaveFailure(NamedTuple):
    error: SaveError
    handle: ReviewHandle
    retry: Callable[[], object]


class WindowSession(QObject):
    said = pyqtSignal(str)
    cautioned = pyqtSignal(str)
    save_failed = pyqtSignal(object)  # a SaveFailure
    left = pyqtSignal()  # no recording is on show any more, and the window stays
    gallery_leaving = pyqtSignal()  # the project's gallery is about to go
    gallery_edited = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker, self.feed = Worker(self), Feed(self.do, self.browse, self)
        self.detecting = Detecting(self.feed, self.worker, self._take_findings)
        self.handle: ReviewHandle  # the one on show
        self.project_gallery: ProjectGallery | None = None  # on show in place of a recording
        self._lock: QLockFile | None = None
        self._edit_failed = self._is_replaced = False
        self.feed.order_asked.connect(self._order_project_gallery)
        self._looking = QTimer(self, interval=_LOOK_EVERY_MS, timeout=self.save)
        self._waiting_jobs: list[Callable[[], object]] = []
        self._painting = QTimer(self, singleShot=True, interval=_FIRST_PAINTING_MS, timeout=self._start_jobs)

    @property
    def is_open(self) -> bool:
        return self.feed.is_open

    @property
    def busy(self) -> bool:
        return self._painting.isActive() or self.worker.busy

    @property
    def audit(self) -> Audit:
        return self.handle.audit

    def is_showing(self, review: Path | None) -> bool:
        return self.is_open and review is not None and self.audit.review.path.resolve() == review.resolve()

    def show(self, opened: Opened) -> None:
        warnings, editor = self._release(), Editor(opened.audit)
        self.handle = ReviewHandle(editor, Gallery(editor), opened.tag)
        self._edit_failed = False
        self._is_replaced = False
        self.audit.review.wait_for_locks(_LOCK_WAIT_S)
        self.feed.view, self.feed.is_open = AuditView(self.handle.editor, self.handle.gallery), True
        self._others = OtherWindows(self.audit.review)
        self.detecting.start(self.audit)
        self.after_painting(self.detecting.ask_for_opinion)
        self.feed.opened.emit()
        self._claim()
        self._announce(Change.EVERYTHING)
        self.feed.moved.emit()
        self._looking.start()
        self.caution(warnings)

    def after_painting(self, start_job: Callable[[], object]) -> None:
        """Start a job once a recording that has opened or grown is painted, unless it is left by then."""
        self._waiting_jobs.append(start_job)
        self._painting.start()

    def show_again(self, begin: Callable[[], Opened], *, keeps_parameters: bool) -> Opened:
        """Open the review on show anew. It is closed meanwhile, so that no edit falls between the two."""
        self.feed.leaving.emit()
        self.save()
        audit, wanted = self.audit, self.feed.wanted
        try:
            with collect_warnings() as warnings:
                audit.review.close()
                opened = begin()
        except BaseException:
            audit.review.reopen()
            raise
        self.show(opened)
        self.caution(warnings)
        if keeps_parameters and wanted != opened.audit.parameters:
            self.feed.set_parameters(wanted)  # they were typed while it was being read
        return opened

    def leave(self) -> None:
        """Close the review on show, to show a project in its place."""
        warnings = self._release()
        self.left.emit()
        self.caution(warnings)

    def show_project_gallery(self, gallery: ProjectGallery) -> None:
        self.project_gallery = gallery
        gallery.open()
        self.announce_project_page()
        self.feed.saved.emit(True)

    def announce_project_page(self) -> None:
        if gallery := self.project_gallery:
            self.feed.project_page = view_of_page(gallery)
            self.feed.project_order = gallery.order
            self.feed.project_page_changed.emit()

    def close(self) -> None:
        self.worker.close()
        self._release()

    def do(
        self,
        command: Command,
        *,
        frame: bool = False,
        handle: ReviewHandle | None = None,
        is_long: bool = False,
    ) -> None:
        """Carry out a command on the review of `handle`, or else on the one on show.

        After one that `is_long`, the window is painted before the settings are saved. Edits never wait.
        """
        if handle and not self.is_showing(handle.audit.review.path):
            self._do_out_of_sight(command, handle)
            return
        edits = len(self.audit.review.history.entries)
        try:
            command(self.handle.editor)
        except SaveError as error:
            self._fail(error, self.handle, partial(self.do, command, frame=frame, handle=self.handle))
            self._edit_failed, frame = True, False
        except InputError as error:
            self.feed.refused.emit(str(error))
            frame = False
        else:
            if len(self.audit.review.history.entries) > edits:
                self._edit_failed = self._is_replaced = False
        change = self.audit.take_change()
        if change & (Change.SETTINGS | Change.FINDINGS) and not self.audit.findings.is_preview:
            if is_long:
                self.after_painting(self.save)
            else:
                self._remember()
        self._announce(change)
        if frame or change & Change.JUMP:
            self.feed.moved.emit()

    def browse(self, command: AnyPageCommand, *, handle: ReviewHandle | None = None) -> None:
        """Carry out a command on the gallery of `handle`, or else on the one on show, as `do` does."""
        if handle is None and not self.is_open:
            self._browse_project(command)
        else:
            self.browse_session(command, handle=handle)

    def browse_session(self, command: PageCommand, *, handle: ReviewHandle | None = None) -> None:
        """Carry out a command that only one session's gallery has."""

        def on_its_gallery(editor: Editor) -> None:
            command(handle.gallery if handle and editor is handle.editor else self.handle.gallery)

        self.do(on_its_gallery, handle=handle)

    def save(self) -> None:
        """Notice what other programs have done to the review, and save whatever is not saved yet."""
        if not self.is_open or self.audit.findings.is_preview:
            return
        try:
            self.audit.review.catch_up()
        except ReviewReplaced as error:
            if not self._is_replaced:
                self._fail(error, self.handle, self.save)
        except SaveError:
            pass  # saving says so, if there is anything to save
        else:
            self._is_replaced = False
        self.audit.follow_log()
        self._remember()
        if change := self.audit.take_change():
            self._announce(change)
        self._show_saved()

    def continue_in(self, handle: ReviewHandle, path: Path | None) -> None:
        """Write a review whole, in another file or with None in its own, and keep it there from now on."""
        review, recording = handle.audit.review, handle.audit.signal.path
        with collect_warnings() as warnings:
            if path:
                review.continue_in(path)
            elif other := review.put_back():
                warnings.append(f"The other version is kept as {other.name}.")
        if path and recording:
            try:
                note_review_place(recording, handle.tag, path)
            except SaveError:
                warnings.append(f"To resume this review, open {path} itself, and not the recording.")
        if handle == self.handle:
            review.wait_for_locks(_LOCK_WAIT_S)
            self._edit_failed = self._is_replaced = False
            self._claim()
            self._announce(Change.NOTHING)
        self.caution(warnings)

    def _start_jobs(self) -> None:
        while self._waiting_jobs:
            self._waiting_jobs.pop(0)()

    def _browse_project(self, command: AnyPageCommand) -> None:
        gallery = self.project_gallery
        if gallery is None:
            return
        log_length = gallery.log_length
        is_saved = True
        try:
            command(gallery)
        except SaveError as error:
            is_saved = False
            self.cautioned.emit(f"Only what the page shows as decided is saved. {error}")
        except InputError as error:
            self.feed.refused.emit(str(error))
        self.announce_project_page()
        self.feed.saved.emit(is_saved and all(audit.review.is_saved for audit in gallery.audits))
        if gallery.log_length != log_length:
            self.gallery_edited.emit()

    def _order_project_gallery(self, order: str) -> None:
        if self.project_gallery:
            self.project_gallery.set_order(order)
            self.announce_project_page()

    def _take_findings(self, findings: Findings) -> None:
        if findings.event_type == self.audit.event_type:
            self.do(lambda editor: editor.audit.take_findings(findings))
        else:
            self.do(partial(self._turn_to, findings))

    def _turn_to(self, findings: Findings, editor: Editor) -> None:
        """Show another type of event. It has pages of its own, and the gallery stays open if it was."""
        self._remember()
        editor.audit.turn_to(findings)
        gallery = Gallery(editor)
        gallery.size = self.handle.gallery.size
        if self.handle.gallery.is_open:
            gallery.open()
        self.handle = self.handle._replace(gallery=gallery)

    def _do_out_of_sight(self, command: Command, handle: ReviewHandle) -> None:
        audit = handle.audit
        audit.review.reopen()
        with collect_warnings() as warnings, audit.review:
            try:
                audit.review.catch_up()
                audit.follow_log()
                command(handle.editor)
                audit.remember()
            except SaveError as error:
                self.save_failed.emit(
                    SaveFailure(error, handle, partial(self._do_out_of_sight, command, handle))
                )
            except InputError as error:
                warnings.append(f"{audit.signal.name}: {error}")
            else:
                self.said.emit(
                    f"That was saved in the review of {audit.signal.name}, which it was meant for."
                )
        self.caution(warnings)

    def _fail(self, error: SaveError, handle: ReviewHandle, retry: Callable[[], object]) -> None:
        self._is_replaced = isinstance(error, ReviewReplaced)
        self.save_failed.emit(SaveFailure(error, handle, retry))

    def _remember(self) -> None:
        """Save the settings. What cannot be saved now is tried again at the next look or edit."""
        with suppress(SaveError):
            self.audit.remember()

    def _announce(self, change: Change) -> None:
        self.feed.view = AuditView(self.handle.editor, self.handle.gallery)
        self.feed.changed.emit(change | self.audit.take_change())
        self._show_saved()
        for entry in self._others.take_edits():
            if marks := self._others.overruled(entry):
                self.cautioned.emit(
                    f"In another window, {entry.reviewer} has changed {counted(len(marks), 'decision')} "
                    f"that you made here, from {format_time(marks[0].onset_s, None, 1)} on."
                )

    def _show_saved(self) -> None:
        self.feed.saved.emit(self.audit.review.is_saved and not (self._edit_failed or self._is_replaced))

    def caution(self, warnings: list[str]) -> None:
        for warning in warnings:
            self.cautioned.emit(warning)

    def _claim(self) -> None:
        """Lock the review, and warn if another window has it open.

        The lock only serves to warn: the log itself keeps two windows' edits in order.
        """
        path = self.audit.review.path
        self._unlock()
        self._lock = QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)
        if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            self.cautioned.emit(
                f"{path.name} is also open in another window, on "
                f"{self._lock.getLockInfo()[2] or 'some computer'}. The edits of both are kept, and each "
                "sees the other's."
            )

    def _unlock(self) -> None:
        if self._lock:
            self._lock.unlock()

    def _release(self) -> list[str]:
        """Close the review on show. Returns the warnings of that."""
        if self.project_gallery:
            self.gallery_leaving.emit()
            self.project_gallery = self.feed.project_page = None
        if not self.is_open:
            return []
        self.feed.leaving.emit()
        self._looking.stop()
        self._painting.stop()
        self._waiting_jobs.clear()
        self.feed.is_open = False
        self.detecting.stop()
        with collect_warnings() as warnings:
            if not self.audit.review.is_closed:
                self._remember()
                self.audit.review.wait_for_locks(USUAL_WAIT_S)
                self.audit.review.close()
        self._unlock()
        return warnings
