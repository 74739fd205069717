"""Colours, labels and small parts that the figures share."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ctreview.core.progress import report_progress
from ctreview.detection.interface import StudySetting
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Rules
from ctreview.study.exhibits import Choice, Picker, printable
from ctreview.study.recording import RecordingStudy

# Okabe and Ito's colours, which readers with any kind of colour vision tell apart.
BLUE, VERMILION, GREEN, ORANGE, PINK, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PINK, SKY)
GREY, PALE = "0.55", "0.9"
_LONGEST_LABEL = 32


def panels(
    figure: Figure, rows: int, columns: int, *, sharex: bool = True, sharey: bool | Literal["row"] = True
) -> np.ndarray:
    """Return a grid of axes, always with two indices."""
    report_progress("Drawing")
    return figure.subplots(rows, columns, sharex=sharex, sharey=sharey, squeeze=False)


def title(axes: Axes, position: int, text: str, *, small: bool = False) -> None:
    # Giving y spares matplotlib a slow search for a free place.
    axes.set_title(f"({ascii_lowercase[position]}) {text}", y=1, size=8.5 if small else 9.5)


def label_rate_axes(grid: np.ndarray, x_label: str, y_label: str, steps: int) -> None:
    """Label a grid of panels whose shared axes both run from 0 to 1."""
    ticks = np.linspace(0, 1, steps + 1)
    grid[0, 0].set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    grid[0, 0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    for axes in grid[-1]:
        axes.set_xlabel(x_label)
    for axes in grid[:, 0]:
        axes.set_ylabel(y_label)


def note(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Draw text that stays readable over lines and colours."""
    axes.text(
        x, y, text, bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}, **style
    )


def say_empty(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="0.35", size=8)


def legend_entries(*sources: Axes) -> tuple[list[Artist], list[str]]:
    """Return the handles and labels of several panels, with each label once."""
    entries = {
        label: handle
        for axes in sources
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    return list(entries.values()), list(entries)


def legend_below(figure: Figure, *sources: Axes, columns: int = 6) -> None:
    handles, labels = legend_entries(*sources)
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def level_symbol(study: RecordingStudy) -> str:
    return study.parameters.swept.symbol


def level_label(study: RecordingStudy) -> str:
    level = study.parameters.swept
    return f"Threshold {level.symbol} ({level.unit})" if level.unit else f"Threshold {level.symbol}"


def level_column(study: RecordingStudy) -> str:
    return study.parameters.swept.column


def gap_unit(study: RecordingStudy) -> str:
    return "mV × g" if study.parameters.calibration else "mV"


def gap_column(study: RecordingStudy) -> str:
    return "gap_mv" if gap_unit(study) == "mV" else "gap_g"


def setting_text(study: RecordingStudy, setting: StudySetting) -> str:
    return setting.name if setting.gap is None else f"{setting.name}, gap {setting.gap:g} {gap_unit(study)}"


def choice_of(curve: Curve, position: int) -> Choice:
    score = curve.scores[position]
    rates = f"TPR {score.tpr:.3f}, FPR {score.fpr:.3f}"
    verdict = "misleading" if score.misleading else f"DFI {score.dfi:.3f}"
    return Choice(curve.variants[position], score.rules, f"{rates}, {verdict}")


def level_picker(curve: Curve) -> Picker:
    """Return a picker for axes that have the level along x."""
    levels = np.array([variant.level for variant in curve.variants])
    return lambda x, _: choice_of(curve, int(np.abs(levels - x).argmin()))


def level_edges(curve: Curve) -> Sequence[float]:
    """Return the borders between the columns of a sweep's evenly spaced levels."""
    first, second, last = (curve.variants[i].level for i in (0, 1, -1))
    half = (second - first) / 2
    return np.linspace(first - half, last + half, len(curve.variants) + 1).tolist()


def describe_guards(rules: Rules) -> str:
    return f"h_u {'off' if rules.h_u is None else f'{rules.h_u:g}'}, h_l {rules.h_l:g}, edges {rules.edges}"


def narrowest_gap(study: RecordingStudy) -> str:
    """Return a sentence for the caption of a figure that shows only `main_curves`."""
    gap = study.narrowest_gap
    return "" if gap is None else f" The gap α − β is {gap:g} {gap_unit(study)}."


def short(name: str) -> str:
    """Shorten a user's name for something in the middle, to fit beside an axis."""
    name = printable(name)
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 13]}…{name[-12:]}"
