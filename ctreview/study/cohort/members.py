"""The sessions that a cohort's workers take, which are those of the folder's project."""

from pathlib import Path

from ctreview.core.errors import InputError, warn
from ctreview.project.problems import ABOUT_GROUPS, ProblemKind
from ctreview.project.project import Project, open_project, write_timelines
from ctreview.project.session import ProjectSession

# The paper's analyses ask only which animal a session is of.
_OF_ANIMALS = set(ProblemKind) - {ProblemKind.CELL, ProblemKind.UNUSED_COLUMN, *ABOUT_GROUPS}


def members_of(folder: Path, table: Path | None = None, channel: str | None = None) -> list[ProjectSession]:
    """Return the sessions of the folder's project, without those that the user has left out."""
    project = open_project(folder, table, channel)
    project.require_unblinded()
    project.check(_OF_ANIMALS)
    for session in project.sessions:
        if session.left_out:
            warn(f"{session.name} is left out: {session.left_out}")
    return sessions_to_study(project)


def sessions_to_study(project: Project) -> list[ProjectSession]:
    """Return the sessions that are not left out, ready to be opened."""
    sessions = [session for session in write_timelines(project).sessions if not session.left_out]
    if not sessions:
        raise InputError(f"{project.folder}: every session is left out. Take one back in the project.")
    if project.is_flat:
        return sessions
    # Each animal's sessions go together, so that Prism's columns keep the order in which the animals come.
    positions = {animal: i for i, animal in enumerate(dict.fromkeys(each.animal for each in sessions))}
    return sorted(sessions, key=lambda session: positions[session.animal])
