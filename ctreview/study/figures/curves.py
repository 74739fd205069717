"""ROC and PV curves, the effect of the guard, and the table of the settings."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ctreview.detection.interface import StudySetting
from ctreview.scoring.curves import Curve
from ctreview.study.exhibits import Cell, Choice, Exhibit, ExhibitTable, Pickers
from ctreview.study.figures import common
from ctreview.study.recording import GUARDS, RecordingStudy

_ROC_AXES = ("False positive rate", "True positive rate")
_PV_AXES = ("FP / (detections − 1)", "PPV = TP / detections")
_RATES = ("tpr", "fpr", "dfi", "ppv", "false_per_gap", "d_i", "d_n")
_SCORE_COLUMNS = ("tp", "fp", "tn", "fn", *_RATES, "misleading")
_REACH = 0.05  # how near a click must come to a point, in rates
_SIZES_IN = {1: (5.6, 5.6), 3: (10, 4.1), 9: (8, 6.6), 18: (11, 6.2)}  # by the number of panels

# By title: the curve to draw, and the one that answers a click, which must never turn the user's guard off.
_Panels = dict[str, tuple[Curve, Curve]]


def roc_curves(study: RecordingStudy, *, every_gap: bool) -> Exhibit:
    caption = (
        "Each point is one threshold. The star marks the one nearest the ideal corner (0, 1); that distance "
        "is the DFI. Misleading points, with far more or less seizure time than annotated, do not count."
    )
    return _by_setting(study, caption, study.curves if every_gap else study.main_curves, _ROC_AXES)


def pv_curves(study: RecordingStudy, *, every_gap: bool) -> Exhibit:
    caption = (
        "The sweeps judged by their detections alone, with their own AUC and best threshold. The paper "
        "calls the horizontal axis NPV; it is not the textbook negative predictive value."
    )
    curves = study.curves if every_gap else study.main_curves
    return _by_setting(study, caption, {setting: curve.pv for setting, curve in curves.items()}, _PV_AXES)


def guard_curves(study: RecordingStudy) -> Exhibit:
    panels: _Panels = {}
    rows: list[Sequence[Cell]] = []
    for setting, h_u in product(study.main_curves, GUARDS):
        curve = study.curve(setting, study.guarded_rules(h_u))
        panels[f"{setting.name}, hᵤ {h_u or 'off'}"] = curve, study.curves[setting]
        table = points_table(study, {setting: curve})
        rows += [(h_u or "off", *row) for row in table.rows]
    caption = (
        "ROC curves without the points whose seizure time exceeds hᵤ times the annotated time. With the "
        "guard off, a threshold inside the noise can score well by calling nearly everything a seizure."
    )
    table = ExhibitTable(("h_u", *table.header), rows)
    return _exhibit(study, caption + common.narrowest_gap(study), panels, _ROC_AXES, table)


def settings_table(study: RecordingStudy) -> Exhibit:
    def row(setting: StudySetting, curve: Curve) -> Sequence[Cell]:
        if curve.best is None:
            return (setting.name, setting.gap, *[None] * 9, curve.warning)
        score, optimal = curve.scores[curve.best], study.optimal and study.optimal[0] == setting
        note = " ".join(filter(None, ("Optimal." if optimal else "", curve.warning)))
        counts = (len(score.seizures), score.tp, score.fp, score.tn, score.fn)
        rates = (score.dfi, score.events.sensitivity)
        return (setting.name, setting.gap, curve.auc, curve.alpha_star, *counts, *rates, note)

    header = ("setting", common.gap_column(study), "auc", f"best_{common.level_column(study)}", "detections")
    return Exhibit(
        "Each ROC curve at its best threshold. The optimal set has the least DFI. One FN can hide many "
        "missed seizures, so the table also gives the share of the annotated seizures that were found.",
        ExhibitTable(
            (*header, "tp", "fp", "tn", "fn", "dfi", "share_found", "note"),
            [row(setting, curve) for setting, curve in study.curves.items()],
        ),
        row_choices=[
            None if each.best is None else common.choice_of(each, each.best) for each in study.curves.values()
        ],
    )


def points_table(study: RecordingStudy, curves: dict[StudySetting, Curve]) -> ExhibitTable:
    def rows() -> Iterator[Sequence[Cell]]:
        for setting, curve in curves.items():
            for i, (variant, score) in enumerate(zip(curve.variants, curve.scores, strict=True)):
                values = [len(score.seizures), *(getattr(score, name) for name in _SCORE_COLUMNS)]
                yield (setting.name, setting.gap, variant.level, *values, i == curve.best, curve.auc)

    first = ("setting", common.gap_column(study), common.level_column(study), "detections")
    return ExhibitTable((*first, *_SCORE_COLUMNS, "best", "auc"), list(rows()))


def _by_setting(
    study: RecordingStudy, caption: str, curves: dict[StudySetting, Curve], labels: tuple[str, str]
) -> Exhibit:
    panels = {common.setting_text(study, setting): (curve, curve) for setting, curve in curves.items()}
    return _exhibit(study, caption, panels, labels, points_table(study, curves))


def _exhibit(
    study: RecordingStudy, caption: str, panels: _Panels, labels: tuple[str, str], table: ExhibitTable
) -> Exhibit:
    rows = 3 if len(panels) > 3 else 1

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, rows, len(panels) // rows)
        for position, (axes, (name, (curve, _))) in enumerate(zip(grid.flat, panels.items(), strict=True)):
            common.title(axes, position, name, small=rows > 1)
            _draw_curve(study, axes, curve, size=1 if rows == 1 else 0.75)
        common.label_rate_axes(grid, *labels, steps=5 if rows == 1 else 2)
        grid[0, 0].set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.07))
        common.legend_below(figure, *grid.flat)
        return {
            axes: partial(_nearest_point, *each)
            for axes, each in zip(grid.flat, panels.values(), strict=True)
        }

    return Exhibit(caption, table, draw, _SIZES_IN[len(panels)])


def _draw_curve(study: RecordingStudy, axes: Axes, curve: Curve, size: float) -> None:
    axes.grid(color=common.PALE, linewidth=0.6)
    if curve.best is None:
        common.say_empty(axes, "no AUC")
    else:
        path = np.array([(0, 0), *sorted(curve.rates[i] for i in curve.kept), (1, 1)])
        axes.plot(*path.T, color="0.3", linewidth=0.7)
        axes.plot(*path[1:-1].T, "o", color=common.VERMILION, ms=4 * size, label="a threshold")
        star = f"{common.level_symbol(study)}*"
        label = f"{star}, the best threshold"
        axes.plot(
            *curve.rates[curve.best], "*", color=common.GREEN, ms=13 * size, mec="black", mew=0.5, label=label
        )
        result = f"AUC {curve.auc:.3f}\n{star} {curve.variants[curve.best].describe_level(3)}"
        common.note(axes, 0.5, 0, result, ha="center", va="bottom", size=7.5 if size < 1 else 9)
    if apart := [rates for i, rates in enumerate(curve.rates) if i not in curve.kept]:
        label = "misleading, left off the curve"
        axes.plot(*np.transpose(apart), "x", color=common.GREY, ms=5 * size, mew=0.8, zorder=1.8, label=label)


def _nearest_point(curve: Curve, guarded: Curve, x: float, y: float) -> Choice | None:
    # Many thresholds can share a point. The one drawn on top wins: alpha*, then a kept one.
    distances = np.hypot(*(np.array(curve.rates) - (x, y)).T)
    nearest = min(range(len(distances)), key=lambda i: (distances[i], i != curve.best, i not in curve.kept))
    return common.choice_of(guarded, nearest) if distances[nearest] <= _REACH else None
