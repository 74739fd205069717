"""The figure of the differences between groups: every animal above, and each difference below."""

from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ctreview.study.exhibits import Exhibit, Picker, Pickers
from ctreview.study.figures import common
from ctreview.study.results import tables
from ctreview.study.results.differences import FEWEST_ANIMALS
from ctreview.study.results.lines import FAR_FROM_ZERO, scope_of, style_of
from ctreview.study.results.numbers import MEASURES, Numbers
from ctreview.study.results.spots import dot_picker
from ctreview.study.results.tallies import UNCHECKED

_COLUMNS = (
    *("group", "reference", "measure", "difference", "low_95", "high_95", "paired"),
    *("animals", "reference_animals", "note", "period", *UNCHECKED, "from_s", "to_s"),
)
_SLANTED_CHARACTERS = 14  # in the longest name that is slanted
_SPREAD = 0.12  # of a group's dots, to either side
_LEVEL_CHARACTERS = 24  # that fit under a panel before the names are slanted


def differences(of: dict[str, str], numbers: Numbers) -> Exhibit:
    """Compare the groups in one set of measures."""
    experiment = numbers.experiment
    measures = numbers.available(of)
    names = [common.short(experiment.label(group)) for group in experiment.groups]
    is_slanted = max(map(len, names)) * len(names) > _LEVEL_CHARACTERS
    is_long = max(map(len, names)) > _SLANTED_CHARACTERS

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, 2 if numbers.differences else 1, len(measures), sharey=False)
        pickers = {}
        for column, measure in zip(grid.T, measures, strict=True):
            pickers[column[0]] = _draw_animals(column[0], numbers, measure)
            if numbers.differences:
                _draw_differences(column[1], numbers, measure)
            # Upright names reach no further to the side than their panel.
            slant = {"rotation": 90} if is_long else {"rotation": 35, "ha": "right"} if is_slanted else {}
            column[-1].set_xticks(range(len(names)), names, **slant)
            column[-1].set_xlim(-0.5, len(names) - 0.5)
        if numbers.differences:
            grid[1, 0].set_ylabel(f"Difference from\n{names[0]}")
        return pickers

    caption = f"Each dot is an animal in the time {numbers.compared}, and each bar a group's mean. " + (
        "Lines join the same animal. Below is each difference with its 95% interval over animals: paired "
        "where the groups share their animals, and else Welch's. "
        f"An interval needs {FEWEST_ANIMALS} animals a group."
        if numbers.differences
        else "A difference needs two groups in the design."
    )
    exhibit = tables.exhibit_of(numbers, caption, lambda each: [_table(each, measures)])
    size_in = 10, (5 if numbers.differences else 4.2) + (1.5 if is_long else 0)
    return replace(exhibit, draw=draw, size_in=size_in, scope=scope_of(numbers.compared))


def _table(numbers: Numbers, measures: list[str]) -> pd.DataFrame:
    reference = numbers.experiment.groups[0]
    period = numbers.compared
    animals = numbers.in_period[period.name]
    rows = [
        (
            *(group, reference, measure, each.difference, each.low, each.high),
            *(
                "yes" if each.is_paired else "no",
                each.animals,
                each.reference_animals,
                each.note,
                period.name,
            ),
            *animals.loc[animals["group"].isin([group, reference]), list(UNCHECKED)].sum(),
            *(period.window.from_s, period.window.to_s),
        )
        for (group, measure), each in numbers.differences.items()
        if measure in measures
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _draw_animals(axes: Axes, numbers: Numbers, measure: str) -> Picker:
    experiment = numbers.experiment
    dots = []
    for position, group in enumerate(experiment.groups):
        values = numbers.values(group, measure)
        colour, marker = style_of(experiment, group)
        places = position + np.linspace(-_SPREAD, _SPREAD, len(values) + 2)[1:-1]
        dots.append(dict(zip(values, zip(places, values.values(), strict=True), strict=True)))
        if values:
            heights = list(values.values())
            axes.plot(places, heights, marker, color=colour, markersize=4.5, zorder=3, clip_on=False)
            axes.hlines(fmean(values.values()), position - 0.28, position + 0.28, color="0.1", linewidth=1.6)
    for left, right in pairwise(dots):
        for animal in (each for each in left if each in right):
            axes.plot(*zip(left[animal], right[animal], strict=True), color="0.7", linewidth=0.7, zorder=1)
    axes.set_title(MEASURES[measure], y=1)
    if measure not in FAR_FROM_ZERO:
        axes.set_ylim(0, 1.05 * max(axes.get_ylim()[1], 0.1))
    return dot_picker(axes, numbers, dots)


def _draw_differences(axes: Axes, numbers: Numbers, measure: str) -> None:
    axes.axhline(0, color=common.GREY, linewidth=0.8)
    lacking = set()
    for position, group in enumerate(numbers.experiment.groups):
        if each := numbers.differences.get((group, measure)):
            colour, marker = style_of(numbers.experiment, group)
            axes.plot([position] * 2, [each.low, each.high], color=colour, linewidth=2)
            axes.plot(position, each.difference, marker, color=colour, markersize=6)
            lacking.add(each.why_no_interval)
    axes.margins(y=0.15)
    if reasons := "\n".join(fill(reason, 18) for reason in sorted(lacking) if reason):
        common.note(axes, 0.04, 0.5, reasons, transform=axes.transAxes, size=8)
