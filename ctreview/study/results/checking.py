"""A project as the subject of a spot check: its sessions, by group and by the periods of its results."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.progress import report_progress
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.project.settings import read_settings
from ctreview.project.spot_checks import read_spot_checks, save_spot_check
from ctreview.review.assist.evidence import Opinion
from ctreview.review.model.spot_checks import SpotCheck
from ctreview.review.opening.outcomes import stored_parameters
from ctreview.review.spot_check.listings import Listing
from ctreview.review.spot_check.standing import CheckStanding
from ctreview.review.spot_check.subject import CheckSubject, SessionSignal
from ctreview.sources.loader import load
from ctreview.study.cohort.executors import Workers
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.bin_length import DEFAULT_BIN, parse_bin_s
from ctreview.study.results.experiment import gather, with_groups
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.plan import ResultsPlan
from ctreview.study.results.survival import describe_survivals
from ctreview.study.results.types import by_type


class CheckedProject(CheckSubject):
    """The project's leading type of event is checked, as its results count it."""

    def __init__(self, folder: Path, workers: Workers) -> None:
        experiment = next(
            iter(by_type(gather(folder, None, ResultsPlan(), workers, while_blind=True)).values())
        )
        self._numbers = Numbers(experiment, parse_bin_s(DEFAULT_BIN))
        self._folder = folder
        self.event_type = experiment.event_type
        self.standing = standing_in(self._numbers)

    def save(self, check: SpotCheck) -> None:
        save_spot_check(self._folder, check)

    def describe(self, check: SpotCheck) -> list[str]:
        standing = replace(self.standing, checks=[check])
        if standing.why_no_result:
            return [standing.why_no_result]
        return [*standing.findings, *describe_survivals(self._numbers, standing)]

    def _signals(self, sessions: Collection[str]) -> Iterator[SessionSignal]:
        experiment = self._numbers.experiment
        detector = read_settings(self._folder).protocol.detector
        members = [member for member in experiment.run.members if member.name in sessions]
        for position, member in enumerate(members):
            report_progress("Reading the sessions", position / len(members))
            try:
                job = Job.for_member(member, experiment.plan)
                signal = load(job.source, may_be_flat=True).signal
                parameters = detector.for_signal(signal) if detector else stored_parameters(job.review)
            except InputError as error:
                if experiment.blind:
                    raise InputError("A session cannot be read. The project's page shows which.") from error
                raise
            parameters = parameters or RhythmParameters()
            yield SessionSignal(
                member.name, parameters.prepare(signal), Opinion.beside(parameters, signal, self.event_type)
            )


def standing_in(numbers: Numbers) -> CheckStanding:
    """Return how the project's spot check stands to these numbers. It goes by the groups even when blind."""
    experiment = numbers.experiment
    sighted = Numbers(with_groups(experiment), numbers.bin_s) if experiment.blind else numbers
    checks = read_spot_checks(experiment.folder)
    return CheckStanding.of(checks, experiment.event_type, _listings(sighted), bool(experiment.blind))


def _listings(numbers: Numbers) -> list[Listing]:
    listings = []
    for session in numbers.sessions_in_group_order:
        measured = session.measured
        for period in numbers.periods:
            from_us, to_us = (min(max(edge_us, 0), session.end_us) for edge_us in period.span_us(session))
            if from_us < to_us:
                scored = Intervals([from_us / US_PER_S], [to_us / US_PER_S]).without(measured.unscored)
                is_baseline = period is numbers.baseline
                listings.append(
                    Listing(measured.seizures, scored, session.name, session.group, period.name, is_baseline)
                )
    return listings
