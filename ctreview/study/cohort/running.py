"""Running a cohort's jobs. Whatever goes wrong with one, the others go on."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field

from ctreview.core.progress import report_progress
from ctreview.study.cohort.executors import Venue
from ctreview.study.cohort.members import Member
from ctreview.study.cohort.memory import Memory
from ctreview.study.cohort.outcome import Outcome, Plan, study_member

_POLL_S = 0.1  # how soon a cancellation is noticed
_CRASHED = "The process that read it ended abruptly. The file may be damaged, or too large for the memory."


@dataclass
class Run:
    plan: Plan
    members: Sequence[Member]
    results: dict[Member, Outcome | str] = field(default_factory=dict)  # a text says why there is no outcome
    resumed: int = 0  # how many outcomes an earlier run left

    @property
    def outcomes(self) -> dict[Member, Outcome]:
        return {each: result for each in self.members if isinstance(result := self.results[each], Outcome)}

    @property
    def failures(self) -> dict[Member, str]:
        return {each: result for each in self.members if isinstance(result := self.results[each], str)}


def run_cohort(members: Sequence[Member], plan: Plan, venue: Venue) -> Run:
    """`members` lie in one folder."""
    run = Run(plan, members)
    memories: dict[Member, Memory] = {}
    neighbours = sorted(path.name for path in members[0].path.parent.iterdir())
    for member in members:
        report_progress("Looking for earlier results", len(memories) / len(members))
        memories[member] = Memory(member.path, plan, neighbours)
        if outcome := memories[member].recall():
            run.results[member] = outcome
    run.resumed = len(run.results)

    def finish(member: Member, result: Outcome | str) -> None:
        run.results[member] = result
        if isinstance(result, Outcome):
            memories[member].keep(result)

    waiting = deque(member for member in members if member not in run.results)
    while waiting:
        # A process that dies takes its whole pool with it. Running alone shows which job was to blame.
        for suspect in _work_through(waiting, run, venue, finish):
            if _work_through(deque([suspect]), run, venue, finish):
                finish(suspect, _CRASHED)
    return run


def _work_through(
    waiting: deque[Member], run: Run, venue: Venue, finish: Callable[[Member, Outcome | str], None]
) -> list[Member]:
    """Empty `waiting`, unless the executor breaks: then return the jobs that it had."""
    running: dict[Future[Outcome | str], Member] = {}
    with venue.open() as executor:
        while waiting or running:
            done, total = len(run.results), len(run.members)
            report_progress(f"Studying the recordings: {done} of {total} done", done / total)
            while waiting and len(running) < (venue.at_once or total):
                try:
                    future = executor.submit(study_member, waiting[0].path, run.plan)
                except BrokenExecutor:
                    return list(running.values()) or [waiting.popleft()]
                running[future] = waiting.popleft()
            wait(running, _POLL_S, FIRST_COMPLETED)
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
