"""Rates and counts against the threshold."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

from ctreview.scoring.curves import Curve
from ctreview.scoring.kernels import gaps_between
from ctreview.study.exhibits import Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.figures.curves import points_table
from ctreview.study.recording import RecordingStudy

_LINEAR_UP_TO = 10  # a threshold inside the noise gives counts that would flatten the rest
# For each row: its label, and the label, colour and summed fields of each line.
_ROWS = (
    ("Rate", (("TPR", common.GREEN, ("tpr",)), ("FPR", common.VERMILION, ("fpr",)))),
    (
        "Seizures",
        (
            ("detected", common.BLUE, ("tp", "fp")),
            ("TP", common.VERMILION, ("tp",)),
            ("FP", "black", ("fp",)),
        ),
    ),
    (
        "Non-seizure intervals",
        (
            ("detected", common.BLUE, ("tn", "fn")),
            ("TN", common.GREEN, ("tn",)),
            ("FN", common.ORANGE, ("fn",)),
        ),
    ),
)


def against_level(study: RecordingStudy) -> Exhibit:
    curves, expert = study.main_curves, study.reference.seizures
    whole, duration_us = study.rules.edges == "whole", study.reference.duration_us or 0
    annotated = (len(expert), len(gaps_between(expert.onsets_us, expert.offsets_us, whole, duration_us)[0]))

    def draw(figure: Figure) -> Pickers:
        grid, pickers = common.panels(figure, len(_ROWS), len(curves), sharey="row"), {}
        for row, (label, lines) in enumerate(_ROWS):
            for column, (setting, curve) in enumerate(curves.items()):
                axes, levels = grid[row, column], [variant.level for variant in curve.variants]
                for name, colour, fields in lines:
                    values = [sum(getattr(score, field) for field in fields) for score in curve.scores]
                    axes.plot(levels, values, "o-", color=colour, markersize=2.2, label=name, clip_on=False)
                if row:
                    axes.axhline(annotated[row - 1], color=common.BLUE, linestyle="--", label="annotated")
                _mark(study, axes, curve, labelled=not row)
                common.title(axes, row * len(curves) + column, setting.name)
                pickers[axes] = common.level_picker(curve)
            first = grid[row, 0]
            first.set(ylabel=label, ylim=(0, max(_LINEAR_UP_TO, 1.3 * first.get_ylim()[1]) if row else 1.04))
            if row:
                first.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=0.5)
                first.yaxis.set_major_formatter("{x:g}")
            grid[row, -1].legend(
                *common.legend_entries(*grid[row]), loc="center left", bbox_to_anchor=(1.01, 0.5)
            )
        for axes in grid[-1]:
            axes.set_xlabel(common.level_label(study))
        return pickers

    points = points_table(study, curves)
    return Exhibit(
        "What makes up the ROC curves. Thresholds in the shaded ranges are cut by hᵤ (too much seizure time) "
        "or hₗ (too little), and do not count. Above 10 the scale of the counts is logarithmic."
        + common.narrowest_gap(study),
        ExhibitTable(
            (*points.header, "annotated_seizures", "annotated_non_seizure_intervals"),
            [(*row, *annotated) for row in points.rows],
        ),
        draw,
        (10.5 if len(curves) > 1 else 6, 6.2),
    )


def _mark(study: RecordingStudy, axes: Axes, curve: Curve, labelled: bool) -> None:
    edges = common.level_edges(curve)
    too_much = [score.too_much for score in curve.scores]
    too_little = [score.misleading and not score.too_much for score in curve.scores]
    for cut, colour, label in ((too_much, "#f7dfd0", "cut by hᵤ"), (too_little, common.PALE, "cut by hₗ")):
        if any(cut):
            shade = StepPatch(np.array(cut, dtype=float), edges, color=colour, linewidth=0, zorder=0)
            shade.set(transform=axes.get_xaxis_transform(), label=label if labelled else "")
            axes.add_artist(shade)
    if curve.alpha_star is not None:
        label = f"{common.level_symbol(study)}*" if labelled else ""
        axes.axvline(curve.alpha_star, color="0.25", linestyle=":", label=label)
    axes.set_xlim(edges[0], edges[-1])
