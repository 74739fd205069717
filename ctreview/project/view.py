"""What the window may show of a project. Every name of a session, a group or a path comes from `label`."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.project.problems import ABOUT_GROUPS, ProjectProblem
from ctreview.project.project import Project
from ctreview.project.session import ProjectSession
from ctreview.project.status import SessionStatus


class SessionLabel(NamedTuple):
    """All that tells one session from another. A field that is unknown or hidden is empty."""

    name: str
    animal: str = ""
    group: str = ""
    channel: str = ""
    files: str = ""
    dose: str = ""  # when, from the start
    start: datetime | None = None


@dataclass(frozen=True, eq=False)
class ProjectView:
    project: Project
    is_confirmed: bool  # until then, nothing of it is written
    statuses: Mapping[ProjectSession, SessionStatus | str] = field(default_factory=dict)
    finished: frozenset[ProjectSession] = frozenset()

    def label(self, session: ProjectSession) -> SessionLabel:
        """Return a session's names, as far as the reviewer may see them."""
        if code := self.project.code_of(session):
            return SessionLabel(code)
        count = len(session.files)
        files = f"{count:,} in {session.folder}" if session.folder else f"{count:,} from {session.files[0]}"
        return SessionLabel(
            session.name,
            session.animal or "",
            "" if self.is_blind else session.design.group,
            "" if session.channel is None else str(session.channel),
            files if count > 1 else session.first_file,
            _dose_time(session),
            session.start,
        )

    @property
    def title(self) -> str:
        return self.project.folder.resolve().name

    @cached_property
    def is_blind(self) -> bool:
        """Whether the groups must be hidden: the project is blinded, or some session's review is blind."""
        statuses = self.statuses.values()
        return self.is_blinded or any(isinstance(each, SessionStatus) and each.is_blind for each in statuses)

    @property
    def is_blinded(self) -> bool:
        """Whether the project is blind to treatment."""
        return self.project.settings.blinding.is_on

    @property
    def problems(self) -> list[ProjectProblem]:
        """The problems, with those first that stop the results. Each names a file or an animal."""
        if self.is_blinded:
            return []
        shown = [each for each in self.project.problems if not (self.is_blind and each.kind in ABOUT_GROUPS)]
        inside = f"{self.project.folder}{os.sep}"
        shown = [each._replace(message=each.message.replace(inside, "")) for each in shown]
        return sorted(shown, key=lambda problem: not problem.kind.stops_results)

    @property
    def included(self) -> list[ProjectSession]:
        return [session for session in self.project.sessions if not session.left_out]

    @property
    def contents(self) -> str:
        """Say in a line what the project holds."""
        sessions = self.included
        text = counted(len(sessions), "session")
        if animals := {session.animal for session in sessions if session.row is not None}:
            text += f" of {counted(len(animals), 'animal')}"
        if duration_s := sum(map(self.duration_s, sessions)):
            text += f", {format_duration(duration_s)} in all"
        if left_out := len(self.project.sessions) - len(sessions):
            text += f"; {left_out:,} more left out"
        return f"{text}."

    @property
    def progress(self) -> str:
        sessions = self.included
        return (
            f"{len(self.finished.intersection(sessions)):,} of {counted(len(sessions), 'session')} finished"
        )

    def status_of(self, session: ProjectSession) -> SessionStatus | None:
        status = self.statuses.get(session)
        return status if isinstance(status, SessionStatus) else None

    def duration_s(self, session: ProjectSession) -> float:
        status = self.status_of(session)
        return status.duration_s if status else session.duration_s or 0

    def ends_before_dose(self, session: ProjectSession) -> bool:
        """Return whether a session has no time after its dose, as when its later files are missing."""
        duration_s = self.duration_s(session)
        with suppress(InputError):  # its label says that the dose is unclear
            dose_s = _dose_s(session)
            return dose_s is not None and 0 < duration_s <= dose_s
        return False

    def next_unfinished(self, after: ProjectSession | None = None) -> ProjectSession | None:
        """Return the next other session that has work left, going round the end."""
        sessions = self.included
        if after in sessions:
            position = sessions.index(after)
            sessions = sessions[position + 1 :] + sessions[:position]
        return next((session for session in sessions if session not in self.finished), None)


def _dose_s(session: ProjectSession) -> float | None:
    with collect_warnings():  # the results give them
        return session.design.dose_in(session.start, session.duration_s or 0)


def _dose_time(session: ProjectSession) -> str:
    try:
        dose_s = _dose_s(session)
    except InputError:
        return "unclear"
    if dose_s is None:
        return ""
    return f"{format_duration(-dose_s)} before" if dose_s < 0 else format_duration(dose_s)
