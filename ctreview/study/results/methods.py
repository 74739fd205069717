"""The methods paragraph of a whole project, on the seizures that its results count."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.project.project import open_project
from ctreview.project.scoring_methods import agreement_sentences, blinding_sentences
from ctreview.review.methods.accounts import SessionAccount
from ctreview.review.methods.paragraph import about_type, counted_in, states
from ctreview.review.outcome import DETECTED, ORIGINAL, REVIEWED, UNFINISHED
from ctreview.review.storage.stored import StoredReview
from ctreview.study.cohort.jobs import Job
from ctreview.study.results.bin_length import DEFAULT_BIN, parse_bin_s
from ctreview.study.results.checking import standing_in
from ctreview.study.results.experiment import Experiment, MeasuredSession
from ctreview.study.results.kernels import SEGMENT_S
from ctreview.study.results.measures import SHAPE_COLUMNS
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.types import by_type

_INTERVALS = {True: "Student's t, paired by animal", False: "Welch's t, for separate animals"}


def project_methods(experiment: Experiment) -> str:
    """Return the paragraph, with a part for each type of event. It names no session."""
    reviews = _counted_reviews(experiment)
    sentences: list[str] = []
    for event_type, of_type in by_type(experiment).items():
        numbers = Numbers(of_type, parse_bin_s(DEFAULT_BIN))
        accounts = [_account(session, reviews) for session in numbers.sessions]
        sentences += [
            counted_in(_material(numbers), event_type),
            *_without_review(of_type),
            *about_type(accounts, standing_in(numbers)),
            *_windows(numbers),
            *_intervals(numbers),
        ]
    sentences += _waveform(experiment)
    project = open_project(experiment.folder, experiment.table_path)
    sentences += [*blinding_sentences(project, list(reviews.values())), *agreement_sentences(project)]
    return " ".join([*sentences, *states(list(reviews.values())), *_sessions_left_out(experiment)])


def _counted_reviews(experiment: Experiment) -> dict[str, StoredReview]:
    """Return the reviews that the results rest on, by their sessions' names."""
    return {
        member.name: review
        for member, measured in experiment.run.outcomes.items()
        if measured.basis in (REVIEWED, UNFINISHED)
        and (review := Job.for_member(member, experiment.plan).review)
    }


def _account(session: MeasuredSession, reviews: Mapping[str, StoredReview]) -> SessionAccount:
    measured = session.measured
    return SessionAccount(
        measured.event_type,
        reviews.get(session.name),
        measured.duration_s,
        measured.seizures,
        measured.unscored,
        measured.undecided,
        measured.verdicts,
        len(measured.left_out),
        measured.search_note,
    )


def _material(numbers: Numbers) -> str:
    sessions = counted(len(numbers.sessions), "session")
    duration = format_duration(sum(session.measured.duration_s for session in numbers.sessions))
    if numbers.experiment.table_path is None or numbers.experiment.unlisted:
        return f"{sessions} ({duration})"
    return f"{sessions} of {counted(len(set(numbers.individuals.values())), 'animal')} ({duration})"


def _without_review(experiment: Experiment) -> Iterator[str]:
    bases = Counter(session.measured.basis for session in experiment.sessions)
    if bases[ORIGINAL]:
        yield (
            f"In {counted(bases[ORIGINAL], 'session')}, the original annotations were counted as they stood."
        )
    if bases[DETECTED]:
        detector = experiment.plan.detector
        which = (
            f"{detector.parameters.citation} ({detector.describe()})"
            if detector
            else "an earlier run of ctreview"
        )
        yield (
            f"In {counted(bases[DETECTED], 'session')}, the detections of {which} were counted without "
            "review."
        )


def _windows(numbers: Numbers) -> Iterator[str]:
    if numbers.differences:
        yield f"Groups were compared over {numbers.compared}, with the animal as the unit."
    if numbers.baseline in numbers.periods:
        yield f"The baseline was {numbers.baseline}."
    if numbers.dosed and (handling := numbers.experiment.windows.handling):
        yield f"For handling, {handling} from each dose was excluded."


def _intervals(numbers: Numbers) -> Iterator[str]:
    pairings = {each.is_paired for each in numbers.differences.values() if not each.why_no_interval}
    if kinds := [words for is_paired, words in _INTERVALS.items() if is_paired in pairings]:
        yield (
            f"Differences from {numbers.experiment.groups[0]} have 95% confidence intervals "
            f"({'; '.join(kinds)}), with no correction for multiple comparisons."
        )


def _waveform(experiment: Experiment) -> Iterator[str]:
    column = SHAPE_COLUMNS.index("peak_hz")
    typed = (session for each in by_type(experiment).values() for session in each.sessions)
    if any(np.isfinite(session.measured.shapes[:, column]).any() for session in typed):
        yield (
            "Frequency and amplitude were measured on the signal as recorded. The frequency was each "
            "event's fundamental, found by autocorrelation and refined on Welch's spectrum "
            f"({SEGMENT_S:g} s segments), and the amplitude was the median over its cycles, peak to peak."
        )


def _sessions_left_out(experiment: Experiment) -> Iterator[str]:
    if reasons := Counter(session.left_out for session in experiment.left_out):
        parts = "; ".join(f"{count:,} for “{reason}”" for reason, count in reasons.items())
        yield f"Further sessions were left out: {parts}."
    if failed := len(experiment.run.failures):
        yield f"{counted(failed, 'further session')} could not be read, or had nothing scored."
