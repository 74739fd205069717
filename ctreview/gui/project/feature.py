"""Opening a folder as a project, and moving between its page, its gallery and its sessions."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import pyqtSignal

from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.formats.recordings import is_recording
from ctreview.gui.feature.actions import Action, Actions, Override, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.feature.conditions import always
from ctreview.gui.feature.menus import Menus
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.opening.opener import OPENING
from ctreview.gui.project.commands import SettingUp
from ctreview.gui.project.keeper import ProjectKeeper
from ctreview.gui.project.page import ProjectPage
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.preferences import ProjectNote
from ctreview.gui.widgets.worker import Worker
from ctreview.project.concealing import Mask, is_in_blind_project
from ctreview.project.first_look import first_look, is_set_up
from ctreview.project.session import ProjectSession
from ctreview.project.view import ProjectView
from ctreview.review.audit.change import Change
from ctreview.review.audit.editor import Span
from ctreview.review.opening.request import Request
from ctreview.sources.pairing import recordings_in

PAGE, GALLERY = "page", "gallery"  # where the work can stop, besides in a session


class ProjectFeature(Feature):
    gallery_wanted = pyqtSignal()
    results_wanted = pyqtSignal()

    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self.keeper = ProjectKeeper(self)
        self.current: ProjectSession | None = None  # the one on show
        self._setting_up = SettingUp(parts, self.keeper)
        self._opener = parts.feature(OpeningFeature).opener
        self._sought_s: tuple[ProjectSession, Span] | None = None  # the case to go to, once it is there
        self._opener.folder_wanted.connect(self._open_folder)
        self.keeper.changed.connect(self._display)
        self.keeper.cautioned.connect(self._session.cautioned)
        feed = self._session.feed
        feed.opened.connect(self._recognise_session)
        feed.leaving.connect(self._note_progress)
        feed.on_change(Change.FINDINGS, self._go_to_sought)
        self._opener.shown.connect(self._go_to_sought)

    def actions(self) -> Actions:
        setting_up = self._setting_up
        on_page = self.is_on_page

        def is_open(_: Feed) -> bool:
            return self.keeper.view is not None

        return {
            Section.OPEN: [
                Action(
                    "trial",
                    "Open the demo's drug &trial",
                    self.open_trial,
                    enabled=always,
                    tip="A project of six simulated rats, each with vehicle and with a drug",
                )
            ],
            Section.PROJECT: [
                Action("project", "The project's &page", self.show_page, "Ctrl+P", is_open, short="Project"),
                Action(
                    "review_project",
                    "Review &all sessions",
                    self.gallery_wanted.emit,
                    "Ctrl+Shift+G",
                    self._is_confirmed,
                    "One gallery for the cases of every session",
                    "Review all (G)",
                ),
                Action(
                    "next_recording",
                    "&Next unfinished session",
                    self.open_next,
                    "Ctrl+PgDown",
                    self._is_confirmed,
                ),
                Action(
                    "open_session",
                    "&Open the selected session",
                    self._open_selected,
                    enabled=self.is_on_confirmed_page,
                    short="Open (Enter)",
                ),
            ],
            Section.PROJECT_SET_UP: [
                Action(
                    "confirm",
                    "&Confirm the sessions",
                    setting_up.confirm,
                    enabled=lambda feed: on_page(feed) and not self._is_confirmed(feed),
                    short="Confirm (Enter)",
                ),
                *(
                    Action(name, text, run, enabled=on_page, tip=tip, short=text.replace("&", ""))
                    for name, text, run, tip in (
                        (
                            "protocol",
                            "Pro&tocol…",
                            setting_up.choose_protocol,
                            "Detector, filters and windows",
                        ),
                        ("leave_out", "&Leave out, or take back…", setting_up.leave_out, ""),
                        ("finding", "&Joining files…", setting_up.choose_how_to_find, ""),
                        ("choose_design", "Choose a &sheet…", setting_up.choose_design, "The lab's own"),
                        ("columns", "Col&umns…", setting_up.choose_roles, "Say what each column is"),
                        ("drop_row", "&Ignore the row…", setting_up.drop_row, ""),
                    )
                ),
            ],
        }

    def overrides(self) -> list[Override]:
        return [
            Override("open_case", self._press_enter, self.is_on_page),
            Override(
                "gallery",
                self.gallery_wanted.emit,
                self.is_on_confirmed_page,
            ),
        ]

    def add_widgets(self, menus: Menus) -> None:
        self._menus = menus
        self.page = ProjectPage(menus.actions, self._state.preferences, self.keeper.status_worker)
        self._setting_up.serve(self.page)

    def workers(self) -> list[Worker]:
        return [self.keeper.worker, self.keeper.status_worker]

    @property
    def folder(self) -> Path | None:
        """The open project's folder, once the project is confirmed."""
        view = self.keeper.view
        return view.project.folder if view and view.is_confirmed else None

    @property
    def has_more_to_do(self) -> bool:
        """Whether a session other than the one on show is unfinished."""
        return bool(self.keeper.view and self.keeper.view.next_unfinished(self.current))

    @property
    def is_sought_known(self) -> bool:
        return bool(self.keeper.view and self.keeper.view.project.settings.protocol.sought)

    def name_of(self, signal: Signal | None) -> str:
        """Return what the window calls the recording on show, or else the project."""
        view = self.keeper.view
        if view is None:
            return (self._session.audit.code or signal.name) if signal else ""
        return f"{view.label(self.current).name} – {view.title}" if signal and self.current else view.title

    def is_on_page(self, feed: Feed) -> bool:
        return self.keeper.view is not None and not feed.is_open and feed.project_page is None

    def is_on_confirmed_page(self, feed: Feed) -> bool:
        return self.is_on_page(feed) and self._is_confirmed(feed)

    def open_trial(self) -> None:
        from ctreview.project.demo_trial import trial_folder

        self._open_folder(trial_folder, Request(Path()), None)

    def show_design(self, folder: Path) -> None:
        def show(_: ProjectView) -> None:
            self.show_page()
            self.page.tabs.setCurrentIndex(1)
            self.page.design.setFocus()

        self._in_project(folder, show)

    def show_session_named(self, folder: Path, name: str, span_s: Span | None) -> None:
        def show(view: ProjectView) -> None:
            session = next((each for each in view.project.sessions if each.name == name), None)
            if session and view.is_confirmed:
                self.open_session(session, span_s)
            else:
                self.show_page()

        self._in_project(folder, show)

    def show_page(self) -> None:
        shown = self.current
        self._session.leave()
        self.current = None
        self.note_place(PAGE)
        self._display(shown)
        self.keeper.update_statuses()

    def open_session(self, session: ProjectSession, span_s: Span | None = None) -> None:
        """Open a session in the full view, at the case that lies in a span if one is given."""
        assert self.keeper.view is not None
        self._sought_s = (session, span_s) if span_s else None
        if session == self.current and span_s:
            self._go_to_sought()
        else:
            self._opener.open(self.keeper.view.project.request(session))

    def open_next(self) -> None:
        if session := self.keeper.view and self.keeper.view.next_unfinished(self.current):
            self.open_session(session)
        else:
            self._session.said.emit("No other session has cases left to do.")

    def note_place(self, place: str) -> None:
        """Remember where the work is, for the next time that the project is opened."""
        if (view := self.keeper.view) and view.is_confirmed:
            self._state.preferences.note_project(view.project.folder, ProjectNote(view.progress, place))

    def _is_confirmed(self, _: Feed) -> bool:
        return self.keeper.view is not None and self.keeper.view.is_confirmed

    def _open_folder(self, find: Callable[[], Path], request: Request, first: Path | None) -> None:
        def work() -> tuple[ProjectView, bool] | Path:
            report_progress("Looking for recordings")
            folder = find().absolute()
            if is_in_blind_project(folder):
                self._opener.use_mask(Mask(folder))
            if is_recording(folder) and not recordings_in(folder):
                return folder
            return first_look(folder, self._opener.given_name), is_set_up(folder)

        def done(found: tuple[ProjectView, bool] | Path) -> None:
            if isinstance(found, Path):
                self._opener.open_recording(replace(request, path=found))
            else:
                self._show_project(*found, request, first)

        self._session.save()
        self._session.worker.submit(OPENING, work, done, self._opener.fail)

    def _show_project(
        self, view: ProjectView, was_set_up: bool, request: Request, first: Path | None
    ) -> None:
        """Go to where the work stopped. A plain folder of recordings opens at its first unfinished one."""
        preferences = self._state.preferences
        project = view.project
        place = preferences.project_note(project.folder).place if was_set_up else ""
        session = next((each for each in view.included if each.path == first or each.place == place), None)
        if not was_set_up:
            session = session or view.next_unfinished() or next(iter(view.included), None)
        self._keep(view)
        if session is None or not view.is_confirmed:
            self.show_page()
            if place == GALLERY and view.next_unfinished():
                self.gallery_wanted.emit()
            return
        has_flags = request != Request(request.path)
        self._opener.open(replace(request, path=session.path) if has_flags else project.request(session))
        if was_set_up:
            self.keeper.update_statuses()

    def _in_project(self, folder: Path, go_on: Callable[[ProjectView], None]) -> None:
        """Go on in a folder, which becomes the open project if it is not that."""

        def opened(view: ProjectView) -> None:
            self._keep(view)
            go_on(view)

        if self.keeper.view and self.keeper.folder == folder.absolute():
            go_on(self.keeper.view)
        else:
            self._session.worker.submit(
                OPENING, lambda: first_look(folder.absolute(), self._opener.given_name), opened, self._tell
            )

    def _keep(self, view: ProjectView) -> None:
        self.current = None
        if self._session.project_gallery:
            self._session.leave()
        self.keeper.keep(view)
        self.page.tabs.setCurrentIndex(0)
        self._state.preferences.add_recent(view.project.folder)

    def _press_enter(self) -> None:
        if self.page.problems.hasFocus() and (item := self.page.problems.currentItem()):
            self.page.problems.itemActivated.emit(item)
        elif self._is_confirmed(self._session.feed):
            self._open_selected()
        else:
            self._setting_up.confirm()

    def _open_selected(self) -> None:
        if session := self.page.sessions.session:
            self.open_session(session)

    def _recognise_session(self) -> None:
        """Find the session that has just opened. A recording from elsewhere closes the project."""
        view = self.keeper.view
        signal = self._session.audit.signal
        sessions = view.project.sessions if view and view.is_confirmed else []
        alike = [each for each in sessions if signal.path and each.path == signal.path.absolute()]
        same = [each for each in alike if not each.shares_files or signal.channel in each.channels]
        self.current = next(iter(same or alike), None)
        if self.current:
            self.note_place(self.current.place)
            return
        if view:
            self.keeper.keep(None)
        self._state.preferences.add_recent(signal.path or self._session.audit.review.path)

    def _note_progress(self) -> None:
        view = self._session.feed.view
        if self.current and view.has_opinion and not view.is_partial:  # until then, more cases may come
            self.keeper.note_progress(self.current, *view.progress, view.blind)

    def _go_to_sought(self) -> None:
        """Go to the case that was asked for. An overlooked one comes only with the second opinion."""
        if self._sought_s is None or self._sought_s[0] != self.current:
            return
        session, span_s = self._sought_s
        self._sought_s = None
        view = self._session.feed.view
        if view.page:
            self._session.feed.close_gallery()
        case = self._session.audit.cases.first_in(*span_s)
        self._session.do(lambda editor: editor.go_to(case))
        self._state.viewport.frame(*span_s)
        if case is None and (view.is_partial or not view.has_opinion):
            self._sought_s = (session, span_s)

    def _display(self, selected: ProjectSession | None = None) -> None:
        view = self.keeper.view
        if view:
            if self.current:  # it is another object after each reading
                places = {each.place: each for each in view.project.sessions}
                self.current = places.get(self.current.place)
            if self.is_on_page(self._session.feed):
                self.page.show_project(view, selected)
            self.note_place(self._state.preferences.project_note(view.project.folder).place)
        self._menus.update()
