"""The pages and the findings of a cohort."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.animals import TABLE_NAME
from ctreview.formats.annotations.table import quote_all
from ctreview.study.cohort import figures
from ctreview.study.cohort.jobs import describe_reading
from ctreview.study.cohort.summary import Cohort, animal_of, best_point, flags_of
from ctreview.study.cohort.sweeps import RHOS
from ctreview.study.exhibits import Analysis, Cell, Exhibit, ExhibitTable, Page
from ctreview.study.figures.common import describe_guards

_PAPER_COLUMNS = ("session", "expert_seizures", "rho", "auc", "alpha_star", "detections", "tp", "tn", "dfi")


def analyse_cohort(folder: Path, cohort: Cohort) -> Analysis:
    plan, name = cohort.plan, folder.resolve().name
    animals = counted(len(set(map(animal_of, cohort.kept))), "animal")
    return Analysis(
        f"Cohort {name}",
        f"{name}: {counted(len(cohort.kept), 'recording')} of {animals}, against the {_reference(cohort)}.",
        [
            Page("cohort", "Results", partial(_results, cohort)),
            Page("auc", "AUC", partial(figures.auc_bars, cohort)),
            Page("dfi", "DFI", partial(figures.dfi_bars, cohort)),
            Page(
                "general-set", "Cost of the general set", partial(figures.cost_bars, cohort, left_out=False)
            ),
            Page("animal-left-out", "One animal left out", partial(figures.cost_bars, cohort, left_out=True)),
            Page("animal-residence-times", "Residence times", partial(figures.animal_densities, cohort)),
            Page("animal-examples", "Example seizures", partial(figures.example_traces, cohort)),
            Page("recordings", "Recordings", partial(_recordings, cohort)),
        ],
        {
            "Reference": _reference(cohort),
            "Starting parameters": plan.parameter_set.describe(),
            "Scoring": describe_guards(plan.rules),
            "The paper's exclusions": "applied" if cohort.apply_exclusions else "flagged only",
            "Reading": describe_reading(plan),
        },
        _findings(cohort),
        _cautions(cohort),
    )


def _reference(cohort: Cohort) -> str:
    uses = Counter(outcome.reference_name for outcome in cohort.kept.values())
    if not cohort.plan.reviewed:
        return "original annotations"
    if not uses["original"]:
        return "reviewed annotations"
    if not uses["reviewed"]:
        return "original annotations, as none has a review"
    return f"reviewed annotations of {uses['reviewed']} and the original ones of {uses['original']}"


def _results(cohort: Cohort) -> Exhibit:
    rows: list[Sequence[Cell]] = []
    for member, outcome in cohort.kept.items():
        for rho, curve in zip(RHOS, outcome.curves, strict=True):
            point = best_point(outcome, rho)
            best = (point.level, point.detections, point.tp, point.tn, point.dfi) if point else [None] * 5
            further = (outcome.scale, outcome.reference_name, "; ".join(flags_of(outcome)))
            rows.append((member.name, outcome.expert_seizures, rho, curve.auc, *best, *further))
    level = cohort.plan.parameter_set.parameters.swept
    return Exhibit(
        f"The paper's table: each recording at its best threshold {level.symbol}*, in {level.unit}. "
        "ρ is the overlap that a TP or TN must exceed, and g the factor by which calibration scaled "
        "the thresholds.",
        ExhibitTable((*_PAPER_COLUMNS, "g", "reference", "flags"), rows),
    )


def _recordings(cohort: Cohort) -> Exhibit:
    rows: list[Sequence[Cell]] = []
    for member in cohort.run.members:
        result, known = cohort.run.results[member], (member.path.name, member.animal, member.day)
        if isinstance(result, str):
            rows.append((*known, *[None] * 4, "not studied", result))
            continue
        excluded = f"{format_duration(result.excluded_s)} left out of the scores" if result.excluded_s else ""
        remarks = [*flags_of(result), result.conditioning, excluded]
        warnings = dict.fromkeys([*(curve.warning for curve in result.curves), *result.warnings])
        notes = [f"{remark[0].upper()}{remark[1:]}." for remark in remarks if remark] + [
            each for each in warnings if each
        ]
        measured = (result.channel, round(result.duration_s), result.expert_seizures, result.artefact_share)
        rows.append((*known, *measured, "used" if member in cohort.kept else "excluded", " ".join(notes)))
    header = ("file", "animal", "day", "channel", "duration_s", "expert_seizures", "artefact_share")
    caption = "What became of each recording. Artefacts are those found with the starting parameters."
    return Exhibit(caption, ExhibitTable((*header, "status", "note"), rows))


def _findings(cohort: Cohort) -> list[str]:
    general = cohort.general_set
    if general is None:
        return ["There is no general set, since no recording in use has a best threshold."]
    findings = [f"General set: {general.describe()}."]
    unit = general.level_unit
    for i, rho in enumerate(RHOS):
        aucs = [auc for each in cohort.kept.values() if (auc := each.curves[i].auc) is not None]
        dfis = [point.dfi for each in cohort.kept.values() if (point := best_point(each, rho))]
        finding = (
            f"At rho {rho:g}: mean AUC {fmean(aucs):.3f}, mean DFI {fmean(dfis):.3f}. The general "
            f"threshold, {cohort.general_level(rho):.4g} {unit}, adds "
            f"{_mean_cost(cohort, rho, left_out=False)} to the DFI"
        )
        if len(set(map(animal_of, cohort.kept))) > 1:
            finding += f", and {_mean_cost(cohort, rho, left_out=True)} with one animal left out"
        findings.append(finding + ".")
    return findings


def _mean_cost(cohort: Cohort, rho: float, left_out: bool) -> str:
    rises = [cohort.cost(member, rho, left_out=left_out).dfi_rise for member in cohort.kept]
    defined = [rise for rise in rises if rise is not None]
    if not defined:
        return "an undefined amount"
    lacking = len(rises) - len(defined)
    return f"{fmean(defined):.3f}" + (f" ({lacking} misleading or undefined)" if lacking else "")


def _cautions(cohort: Cohort) -> list[str]:
    outcomes = cohort.run.outcomes
    flagged = "Excluded, as in the paper" if cohort.apply_exclusions else "The paper would exclude"
    groups = {
        "Not studied (Recordings says why)": list(cohort.run.failures),
        flagged: [member for member, outcome in outcomes.items() if flags_of(outcome)],
        "No AUC": [member for member, each in cohort.kept.items() if each.curves[0].auc is None],
        "Best threshold at the end of the grid": [
            member
            for member, each in cohort.kept.items()
            if any(c.warning and c.auc is not None for c in each.curves)
        ],
        "Read with warnings": [member for member, outcome in outcomes.items() if outcome.warnings],
        f"Animal unknown, so each counts as one (list them in {TABLE_NAME})": [
            member for member in cohort.kept if member.animal is None
        ],
    }
    return [
        f"{what}: {quote_all((member.name for member in members), most=4)}."
        for what, members in groups.items()
        if members
    ]
