"""How groups are drawn: each animal as a thin line, and each group as a mean with its SEM."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ctreview.core.arrays import Floats, Ints
from ctreview.core.words import counted
from ctreview.study.figures import common
from ctreview.study.results import tallies
from ctreview.study.results.experiment import Experiment
from ctreview.study.results.periods import Period

CAPTION = "Thin lines are animals; thick ones are each group's mean over animals, with its SEM."
MOST_MARKED = 60  # points along a line; more get a band in place of markers and bars
FAR_FROM_ZERO = ("mean_peak_hz", "peak_hz_percent_of_baseline")  # an axis from zero would hide their changes
COUNTS_ROW_PT = 8
_MARKERS = "osD^v"
_MOST_COUNTS = 26  # numbers of animals that fit over a panel
_RANGES = 12  # in place of more numbers


def style_of(experiment: Experiment, group: str) -> tuple[str, str]:
    """Return the colour and the marker of a group, which are the same in every figure."""
    position = experiment.groups.index(group)
    return common.SERIES[position % len(common.SERIES)], _MARKERS[position % len(_MARKERS)]


def group_label(experiment: Experiment, group: str, animals: int) -> str:
    """Name a group for a legend, with a leading space, or a name such as `_old` would be left out."""
    return f" {common.short(experiment.label(group))} ({counted(animals, 'animal')})"


def scope_of(*periods: Period) -> str:
    return f"Shown: the scored time {' and '.join(map(str, periods))}."


def draw_lines(
    axes: Axes, experiment: Experiment, animals: pd.DataFrame, key: str, measure: str, places: pd.Series
) -> dict[str, Ints]:
    """Draw each animal and each group's mean, and return each group's number of animals at each point.

    `places` gives the x of each key. A mean of under half of a group's animals is hollow, and off the line.
    """
    x = places.to_numpy()
    is_sparse = len(places) <= MOST_MARKED
    counts: dict[str, Ints] = {}
    for group in experiment.groups:
        own = tallies.without_slivers(animals[animals["group"] == group], measure)
        if not len(own):
            continue
        wide = own.pivot(index=key, columns="animal", values=measure).reindex(places.index)
        colour, marker = style_of(experiment, group)
        mean = wide.mean(axis=1).to_numpy()
        sem = wide.sem(axis=1).to_numpy()
        counts[group] = np.asarray(wide.count(axis=1), dtype=np.int64)
        has_few = 2 * counts[group] < counts[group].max()
        axes.plot(
            x, wide.to_numpy(), color=colour, alpha=0.35, linewidth=0.6, marker="." if is_sparse else ""
        )
        if is_sparse:
            axes.vlines(x, mean - sem, mean + sem, color=colour, linewidth=1.2, zorder=3)
        else:
            axes.fill_between(x, mean - sem, mean + sem, ~has_few, color=colour, alpha=0.3, linewidth=0)
        size_pt = 4.5 if is_sparse else 2
        axes.plot(
            x,
            np.where(has_few, np.nan, mean),
            marker=marker if is_sparse else "",
            markersize=size_pt,
            linewidth=1.8 if is_sparse else 1.2,
            color=colour,
            label=group_label(experiment, group, len(wide.columns)),
            zorder=3,
        )
        axes.plot(x[has_few], mean[has_few], marker, markersize=size_pt, color=colour, mfc="white", zorder=4)
    if measure not in FAR_FROM_ZERO:
        axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])  # so that a zero is not hidden by the axis
    return counts


def draw_counts(axes: Axes, experiment: Experiment, x: Floats, counts: dict[str, Ints]) -> None:
    """Write each point's number of animals over the panel, in a row for each group.

    Where there are too many points, neighbours share a label that gives their range.
    """
    for row, (group, animals) in enumerate(reversed(counts.items())):
        style: dict[str, Any] = {
            "xytext": (0, 2 + row * COUNTS_ROW_PT),
            "textcoords": "offset points",
            "size": 7,
            "color": style_of(experiment, group)[0],
            "annotation_clip": False,
        }
        # Only this label reserves the row's room, which is quicker.
        axes.annotate("n ", (0, 1), xycoords="axes fraction", ha="right", **style)
        for points in np.array_split(np.arange(len(x)), len(x) if len(x) <= _MOST_COUNTS else _RANGES):
            if len(known := animals[points][animals[points] > 0]):
                text = "–".join(map(str, np.unique([known.min(), known.max()])))
                place = (x[points].mean(), 1)
                axes.annotate(
                    text, place, xycoords=("data", "axes fraction"), ha="center", in_layout=False, **style
                )
