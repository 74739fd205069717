"""The pages, the facts and the findings of an experiment's results."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import fmean, stdev

from ctreview.core.event_types import counted_events, event_type_named
from ctreview.core.words import counted
from ctreview.formats.spreadsheets import EXCEL_ENCODING
from ctreview.study.cohort.jobs import describe_reading
from ctreview.study.exhibits import Analysis, Exhibit, Page
from ctreview.study.results import (
    comparison,
    courses,
    days,
    examples,
    prism,
    raster,
    spectra,
    states,
    tables,
    types,
)
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.cautions import by_group_and_period, cautions_about
from ctreview.study.results.checking import standing_in
from ctreview.study.results.experiment import Experiment, describe_basis
from ctreview.study.results.group_means import group_means
from ctreview.study.results.methods import project_methods
from ctreview.study.results.numbers import BURDEN, WAVEFORM, Numbers
from ctreview.study.results.spot_check_pages import spot_check_pages
from ctreview.study.results.survival import describe_survivals

_FIGURES: tuple[tuple[str, str, Callable[[Numbers], Exhibit]], ...] = (
    ("time-course", "Time course", partial(courses.time_course, BURDEN)),
    ("differences", "Group differences", partial(comparison.differences, BURDEN)),
    ("raster", "Raster", raster.raster),
    ("daily-profile", "Daily profile", courses.daily_profile),
    ("distributions", "Duration and frequency", courses.distributions),
    ("waveform-time-course", "Waveform over time", partial(courses.time_course, WAVEFORM)),
    ("waveform-differences", "Waveform differences", partial(comparison.differences, WAVEFORM)),
    ("examples", "Typical seizures", examples.examples),
    ("spectra", "Spectra", spectra.spectra),
)
_TABLES = (
    ("group-means", "Group means", group_means),
    ("totals", "Totals for each animal", tables.totals),
    ("periods", "The windows compared", tables.periods),
    ("bins", "Time bins", tables.bins),
    ("light-dark", "Light and dark", tables.light_and_dark),
    ("zeitgeber", "Zeitgeber hours", tables.zeitgeber_hours),
    ("latency", "Latency", tables.latency),
    ("seizures", "Each seizure", tables.seizures),
    ("recordings", "Recordings", tables.recordings),
)
_STATE_PAGES = (
    ("time-in-states", "Time in each state", states.time_in_states),
    ("states", "Seizures in each state", states.seizures_by_state),
)
_OF_WAVEFORMS = (
    "distributions",
    "waveform-time-course",
    "waveform-differences",
    "spectra",
)  # a point has none
_DAYS_PAGE = ("days-and-stages", "Days and Racine stages", days.days_and_stages)
_MOST_FINDINGS = 4  # groups; the figures have all
_UNCHECKED_FACTS = {
    "unseen": "Accepted unseen",
    "left_out": "Left out with unscored time",
    "dismissed": "Overlooked cases dismissed",
}


def analyse_results(experiment: Experiment, bin_s: float) -> Analysis:
    analyses = {name: _analyse_type(each, bin_s) for name, each in types.by_type(experiment).items()}
    analysis = types.together(analyses, [key for key, _, _ in (*_FIGURES, _STATE_PAGES[0])])
    return replace(analysis, methods=lambda: project_methods(experiment))


def _analyse_type(experiment: Experiment, bin_s: float) -> Analysis:
    numbers = Numbers(experiment, bin_s)
    name = experiment.folder.resolve().name
    animals = counted(len(set(numbers.individuals.values())), "animal")
    source = f"{name}: {animals}. It rests on {describe_basis(numbers.sessions)}. {_unchecked(numbers)}"
    facts = _facts(numbers)
    check = standing_in(numbers)
    cautions = [*cautions_about(numbers), *states.cautions_about_states(numbers)]
    is_point = event_type_named(experiment.event_type).is_point
    cautions += filter(None, [check.why_no_result])
    pages = (
        *(page for page in _FIGURES if not (is_point and page[0] in _OF_WAVEFORMS)),
        *_TABLES,
        *([_DAYS_PAGE] if days.has_days_or_stages(numbers) else []),
        *(_STATE_PAGES if states.has_states(numbers) else ()),
    )
    about = {"Results of": source, **facts, **({"Cautions": " ".join(cautions)} if cautions else {})}
    return Analysis(
        f"Results of {name}",
        source,
        [
            *(Page(key, title, partial(build, numbers)) for key, title, build in pages),
            *spot_check_pages(numbers, check),
        ],
        facts,
        [
            *_findings(numbers),
            *states.findings_about_states(numbers),
            *check.findings,
            *describe_survivals(numbers, check),
        ],
        cautions,
        partial(prism.sheets_of, numbers, about),
        EXCEL_ENCODING,
    )


def _unchecked(numbers: Numbers) -> str:
    unseen, left_out, dismissed = (int(numbers.totals[name].sum()) for name in _UNCHECKED_FACTS)
    dismissals = f", and {counted(dismissed, 'overlooked case')} dismissed" if dismissed else ""
    accepted = counted_events(unseen, numbers.experiment.event_type)
    return f"{accepted} accepted unseen, {left_out:,} left out with unscored time{dismissals}."


def _facts(numbers: Numbers) -> dict[str, str]:
    experiment = numbers.experiment
    plan = experiment.plan
    handling = numbers.experiment.windows.handling
    return {
        "Seizures": describe_basis(numbers.sessions),
        **({"Detector": plan.detector.describe()} if plan.detector else {}),
        "Design": experiment.table_path.name if experiment.table_path else "none",
        "Bins": f"{format_bin(numbers.bin_s)}, from {experiment.origin}",
        **_windows(numbers),
        **({"Handling": f"{handling} from each dose is not scored"} if handling and numbers.dosed else {}),
        "Not scored": "gaps, excluded spans, and the unsure intervals of a review",
        **{
            label: f"in the windows, {by_group_and_period(numbers, name)}"
            for name, label in _UNCHECKED_FACTS.items()
            if numbers.totals[name].sum()
        },
        "Unit of a group's mean": "the animal; its sessions in one group are pooled",
        "Reading": describe_reading(plan),
    }


def _windows(numbers: Numbers) -> dict[str, str]:
    return {
        name: f"{period}, {period.how_chosen}"
        for name, period in (("Window", numbers.compared), ("Baseline", numbers.baseline))
        if period in numbers.periods
    }


def _findings(numbers: Numbers) -> list[str]:
    experiment = numbers.experiment
    findings = [_describe_group(numbers, group) for group in experiment.groups[:_MOST_FINDINGS]]
    for group in experiment.groups[:_MOST_FINDINGS]:
        each = numbers.differences.get((group, "per_hour"))
        if each and not math.isnan(each.difference):
            interval = "" if math.isnan(each.low) else f"95% interval {each.low:+.1f} to {each.high:+.1f}"
            remarks = filter(None, (interval, each.pairing, each.note))
            findings.append(
                f"{group} against {experiment.groups[0]}: {each.difference:+.1f} {_events(numbers)} an hour "
                f"({'; '.join(remarks)})."
            )
    if numbers.dosed or numbers.differences or numbers.experiment.windows.window:
        findings.append(
            " ".join(f"The {name.lower()} is {words}." for name, words in _windows(numbers).items())
        )
    return findings


def _events(numbers: Numbers) -> str:
    return event_type_named(numbers.experiment.event_type).plural


def _describe_group(numbers: Numbers, group: str) -> str:
    label = numbers.experiment.label(group)
    period = numbers.compared.name if numbers.dosed else "of scored time"
    rates, percents = (
        list(numbers.values(group, name).values()) for name in ("per_hour", "percent_of_baseline")
    )
    if not rates:
        return f"{label}: no session has enough scored time {numbers.compared}."
    spread = f" ± {stdev(rates) / math.sqrt(len(rates)):.1f}" if len(rates) > 1 else ""
    baseline = f", {fmean(percents):.0f}% of baseline" if percents else ""
    over = f"mean ± SEM of {len(rates)} animals" if spread else "1 animal"
    return f"{label}: {fmean(rates):.1f}{spread} {_events(numbers)} an hour {period}{baseline} ({over})."
