"""The figures of a cohort."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

from ctreview.project.session import ProjectSession
from ctreview.study.cohort.summary import Cohort, animal_of, best_point, flags_of
from ctreview.study.cohort.sweeps import EXAMPLE_SPAN_S, RHOS, Example
from ctreview.study.exhibits import Cell, Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.figures.densities import densities

_MOST_NAMED = 80  # recordings along an axis
_MOST_EXAMPLES = 12

_Bar = float | str  # a height, or the word that stands in its place


def auc_bars(cohort: Cohort) -> Exhibit:
    values = {rho: [each.curves[i].auc for each in cohort.kept.values()] for i, rho in enumerate(RHOS)}
    return _measure_bars(
        cohort, "The area under each recording's ROC curve; 1 is ideal.", "auc", "AUC", values
    )


def dfi_bars(cohort: Cohort) -> Exhibit:
    points = {rho: [best_point(each, rho) for each in cohort.kept.values()] for rho in RHOS}
    values = {rho: [point.dfi if point else None for point in row] for rho, row in points.items()}
    caption = "Each recording's distance from the ideal at its own best threshold; 0 is ideal."
    return _measure_bars(cohort, caption, "dfi", "DFI at the best threshold", values)


def cost_bars(cohort: Cohort, *, left_out: bool) -> Exhibit:
    costs = {rho: [cohort.cost(member, rho, left_out=left_out) for member in cohort.kept] for rho in RHOS}
    rows: list[Sequence[Cell]] = []
    bars: dict[float, list[_Bar]] = {rho: [] for rho in RHOS}
    for i, (member, outcome) in enumerate(cohort.kept.items()):
        for rho in RHOS:
            cost, best = costs[rho][i], best_point(outcome, rho)
            misleading = bool(cost.point and not cost.point.counts and outcome.expert_seizures)
            note = "" if cost.dfi_rise is not None else "misleading" if misleading else "undefined"
            bars[rho].append(note if cost.dfi_rise is None else cost.dfi_rise)
            general = (
                cost.point.level if cost.point else None,
                cost.point.dfi if cost.point and not note else None,
            )
            own = (best.level, best.dfi) if best else (None, None)
            rows.append((member.name, member.animal, rho, outcome.scale, *own, *general, cost.dfi_rise, note))
    caption = (
        "The rise in DFI at a general threshold that was chosen without the recording's own animal: an "
        "estimate of what a new animal would lose. It needs two animals or more."
        if left_out
        else "The rise in DFI when the general threshold replaces each recording's own. These recordings "
        "chose that threshold, so the figure is optimistic."
    )
    header = (
        "session",
        "animal",
        "rho",
        "g",
        "alpha_star",
        "dfi",
        "general_alpha",
        "general_dfi",
        "dfi_rise",
        "note",
    )
    caption += " A misleading result has no bar and is not in the mean."
    return _bars(cohort, caption, "DFI(general) − DFI(best)", bars, ExhibitTable(header, rows))


def animal_densities(cohort: Cohort) -> Exhibit:
    series = {}
    for animal, members in _by_animal(cohort).items():
        counts = np.sum([cohort.kept[member].residence_counts for member in members], axis=0)
        series[animal] = counts
    caption = "How long each state lasts in the annotations, pooled over each animal's recordings."
    return densities(caption, "animal", series, common.SERIES)


def example_traces(cohort: Cohort) -> Exhibit:
    examples: dict[ProjectSession, Example] = {}
    for members in _by_animal(cohort).values():
        richest = max(members, key=lambda member: cohort.kept[member].expert_seizures)
        if example := cohort.kept[richest].example:
            examples[richest] = example
    drawn = list(examples.items())[:_MOST_EXAMPLES]
    columns = 1 if len(drawn) <= 4 else 2 if len(drawn) <= 8 else 3
    rows = max(1, math.ceil(len(drawn) / columns))

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, rows, columns)
        for position, (axes, (member, example)) in enumerate(zip(grid.flat, drawn, strict=False)):
            axes.plot(example.times_s, example.samples_mv, color="0.1", linewidth=0.5)
            axes.axvline(0, color=common.ORANGE, label="annotated onset")
            common.title(
                axes, position, f"{common.short(member.name)}, at {example.onset_s:.1f} s", small=True
            )
            if position + columns >= len(drawn):
                axes.set_xlabel("Time from the onset (s)")
                axes.tick_params(labelbottom=True)
        for axes in grid.flat[max(1, len(drawn)) :]:
            axes.set_visible(False)
        for axes in grid[:, 0]:
            axes.set(ylabel="Voltage (mV)", xlim=EXAMPLE_SPAN_S)
        if not drawn:
            common.say_empty(grid[0, 0], "no annotated seizure")
        common.legend_below(figure, *grid.flat)
        return {}

    numbers = [
        (member.name, member.animal, example.onset_s, time_s, value if math.isfinite(value) else None)
        for member, example in examples.items()
        for time_s, value in zip(example.times_s, example.samples_mv, strict=True)
    ]
    rest = (
        f" The first {len(drawn)} of {len(examples)} animals are drawn." if len(examples) > len(drawn) else ""
    )
    return Exhibit(
        "For each animal, the annotated seizure of median length in its recording with the most seizures, "
        f"all on one scale.{rest}",
        ExhibitTable(("session", "animal", "onset_s", "time_from_onset_s", "voltage_mv"), numbers),
        draw,
        (10, 1.3 + 1.25 * max(rows, 2)),
    )


def _by_animal(cohort: Cohort) -> dict[str, list[ProjectSession]]:
    animals: dict[str, list[ProjectSession]] = {}
    for member in cohort.kept:
        animals.setdefault(animal_of(member), []).append(member)
    return animals


def _measure_bars(
    cohort: Cohort, caption: str, column: str, label: str, values: dict[float, list[float | None]]
) -> Exhibit:
    rows = [(member.name, rho, values[rho][i]) for i, member in enumerate(cohort.kept) for rho in RHOS]
    bars = {rho: ["undefined" if each is None else each for each in row] for rho, row in values.items()}
    return _bars(
        cohort,
        caption,
        label,
        bars,
        ExhibitTable(("session", "rho", column), rows),
        top=1 if column == "auc" else None,
    )


def _bars(
    cohort: Cohort,
    caption: str,
    label: str,
    bars: dict[float, list[_Bar]],
    table: ExhibitTable,
    top: float | None = None,
) -> Exhibit:
    flagged = [bool(flags_of(outcome)) for outcome in cohort.kept.values()]
    names = [
        common.short(member.name) + " †" * flag for member, flag in zip(cohort.kept, flagged, strict=True)
    ]
    upright = max(map(len, names), default=0) * len(names) > 100

    def draw(figure: Figure) -> Pickers:
        axes = common.panels(figure, 1, 1)[0, 0]
        axes.grid(axis="y", color=common.PALE, linewidth=0.6)
        for (rho, row), colour, shift in zip(bars.items(), common.SERIES, (-0.19, 0.19), strict=False):
            heights = {i + shift: each for i, each in enumerate(row) if not isinstance(each, str)}
            if heights:
                mean = fmean(heights.values())
                legend = f"ρₛ = ρₙₛ = {rho:g}: mean {mean:.3f} (dashed)"
                axes.bar(list(heights), list(heights.values()), 0.36, color=colour, label=legend)
                axes.axhline(mean, color=colour, linestyle="--", linewidth=1, zorder=0.8, clip_on=False)
            for i, each in enumerate(row if len(row) <= _MOST_NAMED // 2 else []):
                if isinstance(each, str) or each == 0:
                    word, angle = (f" {each}", 90) if each else ("0", 0)
                    axes.text(
                        i + shift, 0, word, rotation=angle, ha="center", va="bottom", size=8, color=colour
                    )
        if len(names) <= _MOST_NAMED:
            axes.set_xticks(range(len(names)), names, rotation=90 if upright else 0)
        if not names:
            common.say_empty(axes, "no recordings")
        note = " († flagged by the paper's exclusions)" if any(flagged) and len(names) <= _MOST_NAMED else ""
        margin = 0.6 + max(0, 4 - len(names)) / 2
        axes.set(xlabel=f"Recording{note}", ylabel=label, xlim=(-margin, len(names) - 1 + margin))
        axes.set_ylim(0, top or max(0.05, axes.get_ylim()[1]))
        common.legend_below(figure, axes)
        return {}

    return Exhibit(caption, table, draw, (11 if len(names) > 30 else 9, 5.6 if upright else 4.4))
