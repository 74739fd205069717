"""Indexing and detecting all of a project's sessions on the cohort's workers, to learn their status."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from ctreview.detection.parameter_set import ParameterSet
from ctreview.formats.choices import AnnotationChoices
from ctreview.project.project import Project
from ctreview.project.session import ProjectSession
from ctreview.project.status import SessionStatus, Statuses, known_statuses, remember_statuses
from ctreview.sources.loader import load
from ctreview.study.cohort.executors import Workers
from ctreview.study.cohort.jobs import Job
from ctreview.study.cohort.running import run_cohort


@dataclass(frozen=True)
class StatusPlan:
    detector: ParameterSet | None
    same_animal: bool | None = None
    signal_flags: dict[str, Any] = field(default_factory=dict)
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)

    def study(self, job: Job, warnings: list[str]) -> SessionStatus:
        return SessionStatus.of(load(job.source), job.review, self.detector, warnings)

    def outcome_to_json(self, outcome: SessionStatus) -> dict[str, Any]:
        return asdict(outcome)

    def outcome_from_json(self, stored: dict[str, Any]) -> SessionStatus:
        return SessionStatus.from_json(stored)


def work_out_statuses(
    project: Project,
    workers: Workers,
    on_each: Callable[[ProjectSession, SessionStatus | str], None] = lambda session, status: None,
) -> Statuses:
    """Return the status of every session of a saved project. Only those that have changed are read.

    `on_each` is called on this thread as each becomes known.
    """
    statuses = known_statuses(project)

    def take(session: ProjectSession, status: SessionStatus | str) -> None:
        statuses[session] = status
        on_each(session, status)

    try:
        run_cohort(project.sessions, StatusPlan(project.settings.protocol.detector), workers, take)
    finally:  # what was done before an interruption is known at once the next time
        remember_statuses(project, statuses)
    return {session: statuses[session] for session in project.sessions}
