"""Running a cohort's jobs. Whatever goes wrong with one, the others go on."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field
from typing import Generic

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.project.session import ProjectSession
from ctreview.study.cohort.cache import CachedOutcome
from ctreview.study.cohort.executors import Workers
from ctreview.study.cohort.jobs import Job, Outcome, Work, study_member

_POLL_S = 0.1  # how soon a cancellation is noticed
_CRASHED = "The process that read it ended abruptly. The file may be damaged, or too large for the memory."


@dataclass
class CohortRun(Generic[Outcome]):
    members: Sequence[ProjectSession]
    results: dict[ProjectSession, Outcome | str] = field(
        default_factory=dict
    )  # a text says why there is no outcome
    resumed: int = 0  # how many outcomes an earlier run left

    @property
    def outcomes(self) -> dict[ProjectSession, Outcome]:
        return {each: result for each in self.members if not isinstance(result := self.results[each], str)}

    @property
    def failures(self) -> dict[ProjectSession, str]:
        return {each: result for each in self.members if isinstance(result := self.results[each], str)}


def run_cohort(
    members: Sequence[ProjectSession],
    plan: Work[Outcome],
    workers: Workers,
    on_each: Callable[[ProjectSession, Outcome | str], None] = lambda member, result: None,
) -> CohortRun[Outcome]:
    """Work out each member's outcome, or read it from the cache. `on_each` gets each as it comes."""
    run: CohortRun[Outcome] = CohortRun(members)
    cached: dict[ProjectSession, CachedOutcome[Outcome]] = {}
    folders = {member.path.parent for member in members}
    names_in = {folder: sorted(path.name for path in folder.iterdir()) for folder in folders}
    for position, member in enumerate(members):
        report_progress("Looking for earlier results", position / len(members))
        try:
            cached[member] = CachedOutcome(Job.for_member(member, plan), plan, names_in[member.path.parent])
        except InputError as error:
            run.results[member] = str(error)
            continue
        if outcome := cached[member].recall():
            run.results[member] = outcome
            run.resumed += 1
    for member, known in run.results.items():
        on_each(member, known)

    def finish(member: ProjectSession, result: Outcome | str) -> None:
        run.results[member] = result
        if not isinstance(result, str):
            cached[member].keep(result)
        on_each(member, result)

    waiting = deque(member for member in members if member not in run.results)
    while waiting:
        # A process that dies takes its whole pool with it. Running alone shows which job was to blame.
        for suspect in _work_through(waiting, plan, run, workers, finish):
            if _work_through(deque([suspect]), plan, run, workers, finish):
                finish(suspect, _CRASHED)
    return run


def _work_through(
    waiting: deque[ProjectSession],
    plan: Work[Outcome],
    run: CohortRun[Outcome],
    workers: Workers,
    finish: Callable[[ProjectSession, Outcome | str], None],
) -> list[ProjectSession]:
    """Empty `waiting`, unless the executor breaks: then return the jobs that it had."""
    running: dict[Future[Outcome | str], ProjectSession] = {}
    with workers.open() as (executor, check):
        while waiting or running:
            done, total = len(run.results), len(run.members)
            report_progress(f"Studying the recordings: {done} of {total} done", done / total)
            while waiting and len(running) < (workers.at_once or total):
                try:  # each job is made again now, so that the reviews are never all in memory
                    future = executor.submit(study_member, Job.for_member(waiting[0], plan), plan)
                except BrokenExecutor:
                    return list(running.values()) or [waiting.popleft()]
                except InputError as error:
                    finish(waiting.popleft(), str(error))
                else:
                    running[future] = waiting.popleft()
            wait(running, _POLL_S, FIRST_COMPLETED)
            check()
            for future in [each for each in running if each.done()]:
                try:
                    result = future.result()
                except BrokenExecutor:
                    return list(running.values())
                except Exception as error:
                    result = (
                        f"The cluster lost its job ({error!r}). Check the cluster, and run again to resume."
                    )
                finish(running.pop(future), result)
    return []
