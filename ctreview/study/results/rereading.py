"""Reading sessions' samples again, for the figures that need more than each seizure's measures."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.signal import Signal
from ctreview.formats.annotations.table import quote_all
from ctreview.sources.loader import load
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.experiment import Experiment, MeasuredSession
from ctreview.study.steps import map_in_steps

Taken = TypeVar("Taken")


def reread(
    experiment: Experiment,
    sessions: Sequence[MeasuredSession],
    take: Callable[[MeasuredSession, Signal], Taken],
) -> tuple[dict[MeasuredSession, Taken], str]:
    """Return what is taken from each session's signal, and a sentence on those that could not be read.

    One signal is open at a time.
    """
    members = {member.name: member for member in experiment.run.members}

    def read(session: MeasuredSession) -> Taken | None:
        try:
            with collect_warnings():  # the first reading gave them
                source = Job.for_member(members[session.name], experiment.plan).source
                return take(session, load(source, may_be_flat=True).signal)
        except InputError:
            return None

    results = map_in_steps("Reading the seizures", read, sessions)
    failed = [session.name for session, taken in results.items() if taken is None]
    remark = f"Left out, since they could not be read again: {quote_all(failed, most=4)}." if failed else ""
    return {session: taken for session, taken in results.items() if taken is not None}, remark
