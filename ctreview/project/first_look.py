"""Opening a folder in the window: what can be shown at once, before any session is read."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.project.places import place_of
from ctreview.project.project import Project, open_project, read_project, save_project
from ctreview.project.session import ProjectSession
from ctreview.project.settings import PROJECT_FILE
from ctreview.project.status import SessionStatus, known_statuses
from ctreview.project.view import ProjectView
from ctreview.review.storage.places import all_reviews_of, reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.sources.joining import series_among


def first_look(folder: Path, reviewer: str | None = None) -> ProjectView:
    """Return a folder as a project. One whose files have to be joined or matched waits to be confirmed."""
    project = open_project(folder)
    if not (project.sessions or project.recordings):
        causes = " ".join(problem.message for problem in project.problems[:1])
        raise InputError(f"{folder}: holds no recordings. Choose the folder of the study. {causes}".strip())
    if is_set_up(folder):
        project = save_project(project).as_seen_by(reviewer)
        statuses = known_statuses(project)
        finished = [each for each, it in statuses.items() if isinstance(it, SessionStatus) and it.is_finished]
        return ProjectView(project, True, statuses, frozenset(finished))
    project = project.as_seen_by(reviewer)
    if not project.is_flat:
        return ProjectView(project, False)
    if _is_worth_joining(project):
        return ProjectView(
            read_project(folder, replace(project.settings, flat=False)).as_seen_by(reviewer), False
        )
    finished = list(filter(_is_noted_as_done, project.sessions))
    return ProjectView(project, True, known_statuses(project), frozenset(finished))


def is_set_up(folder: Path) -> bool:
    return os.path.lexists(place_of(folder, PROJECT_FILE))


def _is_worth_joining(project: Project) -> bool:
    """Return whether files follow one another, and nobody has yet taken them one by one."""
    if any(session.row is not None or all_reviews_of(session.path) for session in project.sessions):
        return False
    return bool(series_among([session.path for session in project.sessions]))


def _is_noted_as_done(session: ProjectSession) -> bool:
    with suppress(InputError), collect_warnings():  # opening it says what is wrong
        noted = [read_review(path).settings.progress for path in reviews_of(session.path).values()]
        return bool(noted) and all(each and each.is_done for each in noted)
    return False
