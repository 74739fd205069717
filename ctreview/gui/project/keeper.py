"""The open project: reading it, saving what is changed, and working out its sessions' statuses."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from ctreview.core.errors import InputError
from ctreview.gui.widgets.worker import Worker
from ctreview.project.project import Project, open_project, read_project, save_project
from ctreview.project.session import ProjectSession
from ctreview.project.settings import ProjectSettings
from ctreview.project.status import SessionStatus
from ctreview.project.view import ProjectView

Amendment = Callable[[Project], ProjectSettings]

_LOOK_EVERY_MS = 30_000  # for new files


class ProjectKeeper(QObject):
    """The holder of the open project. Each change is made on the project that the last one left."""

    changed = pyqtSignal()  # `view` is new
    amended = pyqtSignal()  # its settings or its sessions are new too
    failed = pyqtSignal(object)  # an InputError, of a change that the user asked for
    cautioned = pyqtSignal(str)
    _status_known = pyqtSignal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.view: ProjectView | None = None
        self.worker = Worker(self)
        self.status_worker = Worker(self)
        self._waiting: list[tuple[Amendment | None, bool]] = []  # each with whether it confirms
        self._wants_statuses = False
        self._told: set[str] = set()
        self._looking = QTimer(self, interval=_LOOK_EVERY_MS, timeout=self.look)
        self.worker.warned.connect(self._tell_once)
        self._status_known.connect(self._take_status)
        self.status_worker.idle.connect(self._work_out_statuses)

    @property
    def folder(self) -> Path | None:
        return self.view.project.folder if self.view else None

    def keep(self, view: ProjectView | None) -> None:
        """Go on with another project, or with none."""
        self._waiting.clear()
        self._wants_statuses = False
        self._told.clear()
        self.worker.cancel()
        self.status_worker.cancel()
        self.view = view
        if view:
            self._looking.start()
        else:
            self._looking.stop()
        self.changed.emit()

    def amend(self, amendment: Amendment) -> None:
        self._waiting.append((amendment, False))
        self._read_next()

    def confirm(self, amendment: Amendment) -> None:
        """Write the project for the first time, with a last change."""
        self._waiting.append((amendment, True))
        self._read_next()

    def see_as(self, reviewer: str) -> None:
        """Go on as another person, whose sessions and progress may be others."""
        if self.view:
            self.status_worker.cancel()
            self.view = ProjectView(self.view.project.as_seen_by(reviewer), self.view.is_confirmed)
            self._waiting.append((None, False))
            self._read_next()
            self.changed.emit()

    def look(self) -> None:
        """Take in new files and sessions, and changes to the lab's sheet."""
        if self.view and not self.worker.busy:
            self._waiting.append((None, False))
            self._read_next()

    def update_statuses(self) -> None:
        """Index and detect whichever sessions have changed, in the background."""
        self._wants_statuses = True
        self._work_out_statuses()

    def note_progress(self, session: ProjectSession, decided: int, cases: int, is_blind: bool) -> None:
        """Show what the window itself knows of a session, until its status has been worked out again."""
        if self.view is None:
            return
        is_finished = decided == cases
        statuses = dict(self.view.statuses)
        if status := self.view.status_of(session):
            statuses[session] = replace(
                status,
                case_count=cases,
                undecided=cases - decided,
                is_finished=is_finished,
                is_blind=is_blind,
            )
        self._show(replace(self.view, statuses=statuses), session, is_finished)

    def _read_next(self) -> None:
        if self.view is None or self.worker.busy or not self._waiting:
            return
        amendment, confirms = self._waiting.pop(0)
        project = self.view.project
        is_confirmed = confirms or self.view.is_confirmed

        def work() -> Project:
            # The file is read again first, since the results' window and other programs write to it too.
            present = open_project(project.folder) if is_confirmed and not confirms else project
            settings = amendment(present) if amendment else None
            if is_confirmed:
                return save_project(present, settings)
            return read_project(project.folder, settings or project.settings)

        def failed(error: InputError) -> None:
            if amendment:
                self.failed.emit(error)
            else:
                self._tell_once([str(error)])
            self.changed.emit()
            self._read_next()

        self.worker.submit("reading", work, lambda read: self._take(read, is_confirmed), failed)

    def _tell_once(self, texts: list[str]) -> None:
        for text in texts:
            if text not in self._told:
                self._told.add(text)
                self.cautioned.emit(text)

    def _take(self, project: Project, is_confirmed: bool) -> None:
        assert self.view is not None
        before = self.view
        project = project.as_seen_by(before.project.reviewer)
        # A session that has only been renamed or regrouped keeps its status.
        known = {(each.path, each.channel, each.files): each for each in before.project.sessions}
        earlier = {each: known.get((each.path, each.channel, each.files)) for each in project.sessions}
        self.view = ProjectView(
            project,
            is_confirmed,
            {each: before.statuses[old] for each, old in earlier.items() if old and old in before.statuses},
            frozenset(each for each, old in earlier.items() if old in before.finished),
        )
        self.changed.emit()
        is_same = project.settings == before.project.settings and project.sessions == before.project.sessions
        if not is_same or is_confirmed != before.is_confirmed:
            self.amended.emit()
            if project.settings.protocol.detector != before.project.settings.protocol.detector:
                self.status_worker.cancel()
            self.update_statuses()
        self._read_next()

    def _work_out_statuses(self) -> None:
        if not (self._wants_statuses and self.view and self.view.is_confirmed) or self.status_worker.busy:
            return
        self._wants_statuses = False
        project = self.view.project

        def work() -> None:
            from ctreview.study.cohort.executors import this_machine
            from ctreview.study.cohort.statuses import work_out_statuses

            work_out_statuses(
                project, this_machine(), lambda session, it: self._status_known.emit(project, session, it)
            )

        self.status_worker.submit(
            "statuses", work, lambda _: self.changed.emit(), lambda error: self.cautioned.emit(str(error))
        )

    def _take_status(self, project: Project, session: ProjectSession, status: SessionStatus | str) -> None:
        if self.view and (self.folder, self.view.project.reviewer) == (project.folder, project.reviewer):
            is_finished = isinstance(status, SessionStatus) and status.is_finished
            self._show(
                replace(self.view, statuses={**self.view.statuses, session: status}), session, is_finished
            )

    def _show(self, view: ProjectView, session: ProjectSession, is_finished: bool) -> None:
        finished = view.finished | {session} if is_finished else view.finished - {session}
        self.view = replace(view, finished=finished)
        self.changed.emit()
