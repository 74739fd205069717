"""Opening a folder as a project, and saving what the user decides about it."""

import secrets
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.progress import report_progress
from ctreview.core.timetext import HOUR_S
from ctreview.core.words import counted
from ctreview.formats.animals import TABLE_NAME, AnimalsTable
from ctreview.formats.grouping import Grouping, dose_time_columns
from ctreview.project.assembling import Assembly
from ctreview.project.design import problems_of_names, read_designs, with_dose_time
from ctreview.project.matching import Matching, finder_for, session_cell_key
from ctreview.project.people import SecondScorer
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.recordings import (
    FoundRecording,
    TreeSearch,
    flat_recordings,
    names_of_file,
    top_recordings,
)
from ctreview.project.session import ProjectSession
from ctreview.project.settings import LeftOut, ProjectSettings, RowMending, read_settings, write_settings
from ctreview.project.sheet import MendedSheet, design_name, find_sheet, mend
from ctreview.project.timelines import SessionTimeline, write_session_timeline
from ctreview.project.walking import relative_name
from ctreview.review.opening.request import Request

_MOST_WARNINGS = 8


@dataclass(frozen=True, eq=False)
class Project:
    """A folder as it was when it was read. Its methods that return settings change nothing on disk."""

    folder: Path
    settings: ProjectSettings
    is_flat: bool  # each file directly in the folder is a session, and subfolders are passed over
    sheet: MendedSheet
    recordings: Sequence[FoundRecording]
    sessions: Sequence[ProjectSession]  # also those that are left out
    problems: Sequence[ProjectProblem]
    unwritten: Sequence[tuple[str, SessionTimeline]]  # timelines that `save_project` has yet to write
    reviewer: str | None = None  # as whom it is seen
    outside_share: Sequence[ProjectSession] = ()  # the sessions that a second scorer was not given

    @property
    def table(self) -> AnimalsTable:
        """The design as mended. It has no rows if there is none."""
        return self.sheet.table

    @property
    def roles(self) -> dict[str, str]:
        """What each column of the design is taken for, by its heading."""
        grouping = Grouping(self.table, self.settings.columns)
        return {self.table.heading(column): grouping.role_of(column) for column in self.table.header}

    def request(self, session: ProjectSession) -> Request:
        """Return what opens a session of a saved project, with the protocol's detector."""
        detector = self.settings.protocol.detector
        parameters = detector.for_signal if detector else None
        return replace(
            session.request(),
            parameters=parameters,
            sought=self.settings.protocol.sought,
            code=self.code_of(session),
            name=self.code_of(session) or session.name,
            foreign_channels=self._foreign_channels(session),
            montage=self.settings.protocol.montage,
        )

    def _foreign_channels(self, session: ProjectSession) -> tuple[str, ...]:
        """Return the channels of the other animals in a session's files."""
        if not session.shares_files:
            return ()
        sessions = (*self.sessions, *self.outside_share)
        theirs = {
            name for each in sessions if each.first_file == session.first_file for name in each.channels
        }
        return tuple(sorted(theirs - set(session.channels)))

    def code_of(self, session: ProjectSession) -> str | None:
        """Return what a session goes by while the project is blind."""
        blinding = self.settings.blinding
        return blinding.code_for(session.key) if blinding.is_on else None

    def as_seen_by(self, reviewer: str | None) -> "Project":
        """Return the project with a person's sessions: a second scorer has only their share.

        While it is blind they are in the order of their codes, since any other would tell their days.
        """
        share = next((each.sessions for each in self.settings.second_scorers if each.name == reviewer), None)
        sessions = [
            replace(session, reviewer=reviewer, independent=share is not None)
            for session in self.sessions
            if share is None or session.key in share
        ]
        sessions.sort(key=lambda session: self.code_of(session) or "")
        outside = [session for session in self.sessions if share is not None and session.key not in share]
        return replace(self, sessions=sessions, reviewer=reviewer, outside_share=outside)

    def require_unblinded(self) -> None:
        if self.settings.blinding.is_on:
            raise InputError(
                "The project is blind to treatment, so its results are withheld. Unblind it when the scoring "
                "is done: on its page, or with --unblind REASON of ctreview project."
            )

    def check(self, kinds: Collection[ProblemKind] = tuple(ProblemKind)) -> None:
        """Raise the first problem that would make results wrong, and warn of the others."""
        problems = [problem for problem in self.problems if problem.kind in kinds]
        for problem in problems:
            if problem.kind.stops_results:
                raise ChoiceNeeded(problem.message)
        if not self.sessions:
            raise InputError(f"{self.folder}: holds no recordings. Choose the folder of the study.")
        for problem in problems[:_MOST_WARNINGS]:
            warn(problem.message)
        if len(problems) > _MOST_WARNINGS:
            more = counted(len(problems) - _MOST_WARNINGS, "more problem")
            warn(f"The project has {more}. Open it, or run ctreview project, to see them all.")

    def with_cells(self, row: int | None, cells: Mapping[str, str]) -> ProjectSettings:
        """Return the settings with cells of the design changed, by column. `None` adds a row."""
        table = self.table
        typed = {table.heading(name) if name in table.header else name: text for name, text in cells.items()}
        if row is None:
            return replace(self.settings, mendings=(*self.settings.mendings, RowMending({}, typed)))
        known = self.sheet.mending_for(row, self.settings.columns)
        return self._with_mending(known, replace(known, cells={**known.cells, **typed}))

    def without_row(self, row: int) -> ProjectSettings:
        """Return the settings with a row of the design passed over."""
        known = self.sheet.mending_for(row, self.settings.columns)
        return self._with_mending(known, replace(known, dropped=True) if known.row else None)

    def with_left_out(self, session: ProjectSession, reason: str | None) -> ProjectSettings:
        """Return the settings with a session left out for a reason, or taken back if that is None."""
        channel = session.channels[0] if session.shares_files else None
        files = {relative_name(session.folder, name) for name in session.files}
        kept = [
            each
            for each in self.settings.left_out
            if not (each.file in files and each.channel in (None, channel))
        ]
        added = [] if reason is None else [LeftOut(session.first_file, channel, reason.strip())]
        return replace(self.settings, left_out=(*kept, *added))

    def with_second_scorer(self, name: str, percent: float) -> ProjectSettings:
        """Return the settings with a random share of the sessions given to a person.

        A share that was drawn before keeps its seed, so that it cannot be drawn again until it pleases.
        """
        earlier = {each.name: each for each in self.settings.second_scorers}
        seed = earlier[name.strip()].seed if name.strip() in earlier else secrets.randbits(32)
        sessions = [session for session in self.sessions if not session.left_out]
        scorer = SecondScorer.drawn(name, percent, sessions, seed)
        return replace(self.settings, second_scorers=tuple((earlier | {scorer.name: scorer}).values()))

    def with_design(self, path: Path) -> ProjectSettings:
        return replace(self.settings, design=design_name(self.folder, path))

    def _with_mending(self, old: RowMending, new: RowMending | None) -> ProjectSettings:
        mendings = list(self.settings.mendings)
        position = next((i for i, each in enumerate(mendings) if each is old), len(mendings))
        mendings[position : position + 1] = [new] if new else []
        return replace(self.settings, mendings=tuple(mendings))


def open_project(folder: Path, animals: Path | None = None, channel: str | None = None) -> Project:
    """Find a folder's sessions and match the design to them. Only headers are read, and nothing is written.

    Args:
        folder: The project's folder.
        animals: The design, in place of the one that the project has or finds.
        channel: The one to detect on where the design names none, in place of the protocol's.
    """
    settings = read_settings(folder)
    if animals:
        settings = replace(settings, design=design_name(folder, animals))
    if channel is not None:
        settings = replace(settings, protocol=replace(settings.protocol, channel=channel))
    return read_project(folder, settings)


def save_project(project: Project, settings: ProjectSettings | None = None) -> Project:
    """Write the project's file and its sessions' timelines, and return the project as it is then.

    Args:
        project: As it was opened.
        settings: Changed ones, such as `Project.with_cells` gives.
    """
    if settings is not None:
        project = read_project(project.folder, settings)
    settings = project.settings if project.is_flat else replace(project.settings, flat=False)
    if settings != read_settings(project.folder):
        write_settings(project.folder, settings)
    return write_timelines(replace(project, settings=settings))


def write_timelines(project: Project) -> Project:
    """Write the timelines that are new or have gained files, so that every session can be opened."""
    for position, (folder, timeline) in enumerate(project.unwritten):
        report_progress("Writing the sessions' timelines", position / len(project.unwritten))
        write_session_timeline(project.folder, folder, timeline)
    return read_project(project.folder, project.settings) if project.unwritten else project


def read_project(folder: Path, settings: ProjectSettings) -> Project:
    """Return the project as it would be with these settings. Nothing is written."""
    problems = []
    try:
        typed = find_sheet(folder, settings)
    except InputError as error:
        typed = None
        problems.append(ProjectProblem(ProblemKind.SHEET, str(error)))
    flat_paths = _flat_paths(folder, typed, settings)
    if typed and flat_paths and not settings.design and _is_unfit_stray(typed, settings):
        typed = None
    sheet = mend(folder, typed, settings)
    table = sheet.table
    if flat_paths is None:
        named = set(map(session_cell_key, table.filled_cells("session")))
        search = TreeSearch(
            folder, settings.longest_pause_h * HOUR_S, finder_for(table, "animal").names_in, named
        )
        recordings = search.recordings
        problems += search.problems
    else:
        recordings = flat_recordings(folder, flat_paths, with_headers=_needs_headers(table, settings))
    table = with_dose_time(table, settings.columns, recordings)
    designs, of_cells = read_designs(table, settings.columns)
    matching = Matching(table, recordings)
    assembly = Assembly(folder, table, recordings, matching.matches, designs, settings)
    problems += [*matching.problems, *assembly.problems, *of_cells, *map(_lapsed, sheet.lapsed)]
    return Project(
        folder,
        settings,
        flat_paths is not None,
        replace(sheet, table=table),
        recordings,
        assembly.sessions,
        problems,
        assembly.unwritten,
    )


def _flat_paths(folder: Path, typed: AnimalsTable | None, settings: ProjectSettings) -> list[Path] | None:
    """Return the recordings of a flat project, or None if the subfolders are searched and files joined.

    A folder is flat if recordings lie directly in it, and its design, if any, names files there.
    """
    if settings.flat is False:
        return None
    is_judged_by_sheet = settings.flat is None and typed is not None
    cells = list(map(session_cell_key, typed.filled_cells("session"))) if typed else []
    if is_judged_by_sheet and (not cells or any("/" in cell for cell in cells)):
        return None
    paths = top_recordings(folder, typed.path if typed else None)
    names = tuple(name for path in paths for name in names_of_file(path.name))
    names_none = not any(cell.startswith(names) for cell in cells)  # a channel may follow the file's name
    if is_judged_by_sheet and names_none and any(path.is_dir() for path in folder.iterdir()):
        return None
    return paths if paths or settings.flat else None


def _is_unfit_stray(typed: AnimalsTable, settings: ProjectSettings) -> bool:
    """Return whether a sheet that nobody chose would stop the results of a flat folder, which needs none."""
    if typed.path.stem.casefold() == Path(TABLE_NAME).stem:
        return False
    problems = problems_of_names(typed, Grouping(typed, settings.columns))
    faults = [problem for problem in problems if problem.kind.stops_results]
    if faults:
        warn(f"{typed.path.name} is not taken for the design. {faults[0].message}")
    return bool(faults)


def _needs_headers(table: AnimalsTable, settings: ProjectSettings) -> bool:
    """Return whether a flat project's rows need more than names. Some formats take long to open."""
    has_clues = table.filled_cells("channel") or table.filled_cells("date")
    return bool(has_clues or dose_time_columns(table, settings.columns))


def _lapsed(mending: RowMending) -> ProjectProblem:
    cells = ", ".join(filter(None, mending.row.values()))
    message = f"The design no longer has the row “{cells}”, so what was mended in it does not apply."
    return ProjectProblem(ProblemKind.NO_SESSION, message)
