"""What a reader must know before trusting an experiment's results."""

import math
from collections import Counter
from collections.abc import Iterator

from ctreview.core.intervals import US_PER_S
from ctreview.formats.animals import TABLE_NAME
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.clock_file import HOW_TO_CORRECT
from ctreview.review.opening.persons import CONSENSUS
from ctreview.review.outcome import REVIEWED, UNFINISHED
from ctreview.study.results.differences import difference_between
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.individuals import Individual
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.periods import Period

_IMPLAUSIBLE_SHARE = 0.5  # of the scored time, in seizure
_UNEVEN_SHARE = 0.2  # of the window, by which the groups' scored time may differ
# Each measure's word, and the ratio from which a difference in it may change what is found
_TELLING_RATIOS = {"mean_amplitude_mv": ("amplitude", 1.1), "mean_peak_hz": ("frequency", 1.05)}
_FEWEST_SEIZURES = 5  # of an animal in a period, for its mean to be compared


def cautions_about(numbers: Numbers) -> list[str]:
    named = _about_sessions(numbers) | _about_windows(numbers) | _about_names(numbers)
    return [
        *(f"{what}: {quote_all(names, most=4)}." for what, names in named.items() if names),
        *(f"{each.name} is left out: {each.left_out.rstrip('.')}." for each in numbers.experiment.left_out),
        *numbers.experiment.notes,
        *_about_starts(numbers),
        *_about_doses(numbers),
        *_about_scored_time(numbers),
        *_about_dismissals(numbers),
        *_about_waveforms(numbers),
    ]


def by_group_and_period(numbers: Numbers, column: str) -> str:
    """Sum a count, in words such as `vehicle 2 before the dose and 0 after the dose; drug ...`."""

    def of_group(group: str) -> str:
        counts = (
            f"{numbers.rows_of(group, each)[column].sum():,.0f} {each.name}" for each in numbers.periods
        )
        return f"{numbers.experiment.label(group)} {' and '.join(counts)}"

    return "; ".join(map(of_group, numbers.experiment.groups))


def _about_sessions(numbers: Numbers) -> dict[str, list[str]]:
    experiment = numbers.experiment
    sessions = numbers.sessions
    has_lights = any(session.design.lights_on_s is not None for session in sessions)
    reviews = (REVIEWED, UNFINISHED)
    has_reviews = any(session.measured.basis in reviews for session in sessions)
    unlisted = f"Not in {experiment.table_path.name}" if experiment.table_path else f"With no {TABLE_NAME}"
    return {
        "Groups are hidden until blind review is finished or switched off in": list(experiment.blind),
        "Unfinished reviews, in which undecided annotations count and undecided detections do not": [
            each.name for each in sessions if each.measured.basis == UNFINISHED
        ],
        "No review, so the original annotations count": [
            each.name for each in sessions if has_reviews and each.measured.basis not in reviews
        ],
        "Scored in own reviews, with no whole consensus (Recordings says whose answers count)": [
            each.name for each in sessions if any(CONSENSUS in text for text in each.measured.warnings)
        ],
        "Left out (Recordings says why)": [member.name for member in experiment.run.failures],
        f"{unlisted}, so in no group": list(experiment.unlisted),
        "No dose, so counted from the start": [
            each.name for each in sessions if experiment.has_doses and each.dose_s is None
        ],
        "Not in light and dark, for want of a light cycle or a starting time": [
            each.name
            for each in sessions
            if has_lights and None in (each.design.lights_off_s, each.measured.start)
        ],
        "In seizure for over half of the time, so check the seizures of": [
            each.name for each in sessions if _is_implausible(each)
        ],
        "Read with warnings (see Recordings)": [each.name for each in sessions if each.measured.warnings],
    }


def _about_starts(numbers: Numbers) -> list[str]:
    """Name the sessions whose lights or dose go by a start that may not be the rig's."""
    doubted: dict[str, list[str]] = {}
    for session in numbers.sessions:
        start = session.measured.start_time
        goes_by_clock = session.design.lights_on_s is not None or session.design.dose_at is not None
        if goes_by_clock and start and start.doubt:
            doubted.setdefault(start.doubt, []).append(session.name)
    return [
        f"The lights or the dose go by a start that {doubt}: {quote_all(names, most=4)}. {HOW_TO_CORRECT}"
        for doubt, names in doubted.items()
    ]


def _is_implausible(session: MeasuredSession) -> bool:
    """Return whether seizures cover most of the session, as thresholds inside the noise make them."""
    measured = session.measured
    unscored_in_seizure_s = measured.seizures.time_covered_us(measured.unscored).sum() / US_PER_S
    in_seizure_s = measured.seizures.total_s - unscored_in_seizure_s
    return bool(in_seizure_s > _IMPLAUSIBLE_SHARE * (measured.duration_s - measured.unscored.total_s) > 0)


def _about_windows(numbers: Numbers) -> dict[str, list[str]]:
    named = {}
    for noun, period in (("window", numbers.compared), ("baseline", numbers.baseline)):
        if not period.window.duration_s:
            named[f"Choose a {noun} {period}, since no time is shared by"] = list(period.too_short)
            continue
        named[f"The {noun} is only {period}, since these sessions are short"] = list(period.limiting)
        named[f"Too short for the {noun} {period}, and so left out of it"] = list(period.too_short)
        named[f"Counted, though they do not span all of the {noun} {period}"] = list(period.partial)
    return named


def _about_names(numbers: Numbers) -> dict[str, list[str]]:
    """Say what was made of a name that is in several groups, where that is not plain."""
    groups = Counter(numbers.individuals.values())
    namesakes = Counter(individual.name for individual in groups)
    return {
        "Taken for different animals, since their groups are of different genotypes": [
            name for name, count in namesakes.items() if count > 1
        ],
        "Paired, as the same animals in several groups. If each group has its own, rename": [
            each.name for each, count in groups.items() if count > 1 and each.name.isdecimal()
        ],
    }


def _about_doses(numbers: Numbers) -> Iterator[str]:
    if not numbers.dosed and (
        numbers.experiment.windows.baseline_window or numbers.experiment.windows.handling
    ):
        yield "The design has no doses, so a baseline window or a handling time has no effect."


def _about_scored_time(numbers: Numbers) -> Iterator[str]:
    shares = {}
    for group in filter(None, numbers.experiment.groups):
        rows = numbers.rows_of(group, numbers.compared)
        if sessions := rows["sessions"].sum():
            shares[group] = rows["scored_s"].sum() / sessions / numbers.compared.window.duration_s
    if shares and max(shares.values()) - min(shares.values()) > _UNEVEN_SHARE:
        listed = ", ".join(f"{group} {share:.0%}" for group, share in shares.items())
        yield f"The groups differ in how much of the window was scored: {listed}."


def _about_dismissals(numbers: Numbers) -> Iterator[str]:
    if any(session.measured.dismissed for session in numbers.sessions):
        yield (
            "Overlooked cases were dismissed unseen, and may be seizures: "
            f"{by_group_and_period(numbers, 'dismissed')}."
        )


def _about_waveforms(numbers: Numbers) -> Iterator[str]:
    """Warn where the seizures differ in size or rhythm, by which detectors and people both find them."""
    experiment = numbers.experiment
    named = [group for group in experiment.groups if group]
    comparisons = [
        (f"in {group} than in {named[0]}", (group, numbers.compared), (named[0], numbers.compared))
        for group in named[1:]
    ]
    for group in experiment.groups if numbers.baseline.counted else ():
        words = f"after the dose than before it in {experiment.label(group)}"
        comparisons.append((words, (group, numbers.compared), (group, numbers.baseline)))
    found = []
    for words, one, other in comparisons:
        changes = []
        for measure, (name, telling_ratio) in _TELLING_RATIOS.items():
            logs = difference_between(_logs(numbers, measure, *one), _logs(numbers, measure, *other))
            if abs(logs.difference) > math.log(telling_ratio) and not logs.low <= 0 <= logs.high:
                change = math.expm1(logs.difference)
                changes.append(f"{name} is {abs(change):.0%} {'higher' if change > 0 else 'lower'}")
        if changes:
            found.append(f"{' and '.join(changes)} {words}")
    if found:
        yield f"The seizures' {'; '.join(found)}. What was missed or cut short may then differ too."


def _logs(numbers: Numbers, measure: str, group: str, period: Period) -> dict[Individual, float]:
    counts = numbers.values(group, "count", period)
    return {
        individual: math.log(value)
        for individual, value in numbers.values(group, measure, period).items()
        if value > 0 and counts[individual] >= _FEWEST_SEIZURES
    }
