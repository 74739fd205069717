"""The figures of the score tables, as text."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.review.audit.scores import Comparison

NONE = "–"


class Figure(NamedTuple):
    title: str
    text: Callable[[Comparison], str]
    tip: str
    grade: Callable[[Comparison], str | None] | None = None
    is_of_the_sweep: bool = False  # and so holds even if the thresholds in use mislead


def _number(value: float | None, pattern: str = "{:.3f}") -> str:
    return NONE if value is None else pattern.format(value)


def _best_level(comparison: Comparison) -> str:
    curve = comparison.curve
    return NONE if curve.best is None else curve.variants[curve.best].describe_level()


def _median_size(errors_s: Floats) -> str:
    return f"{np.median(np.abs(errors_s), overwrite_input=True):.2f} s" if len(errors_s) else NONE


MAIN_FIGURES = (
    Figure(
        "AUC",
        lambda s: _number(s.curve.auc),
        "The area under the ROC curve, with the paper's grade; 1 is ideal.",
        lambda s: s.curve.grade,
        is_of_the_sweep=True,
    ),
    Figure(
        "DFI",
        lambda s: _number(s.score.dfi),
        "Distance from ideal at the threshold in use, with the paper's grade; 0 is ideal.",
        lambda s: s.score.grade or "misleading",
    ),
)
FURTHER_FIGURES = (
    Figure(
        "Best α*",
        _best_level,
        "The threshold of the sweep with the least DFI: the star in the plot.",
        is_of_the_sweep=True,
    ),
    Figure(
        "TP / FP",
        lambda s: f"{s.score.tp} / {s.score.fp}",
        "Detections that do, and do not, match a seizure.",
    ),
    Figure(
        "TN / FN",
        lambda s: f"{s.score.tn} / {s.score.fn}",
        "Stretches between detections that are right, and wrong.",
    ),
    Figure(
        "TPR / FPR", lambda s: f"{s.score.tpr:.2f} / {s.score.fpr:.2f}", "TP / (TP + FN), and FP / (FP + TN)."
    ),
    Figure(
        "Found",
        lambda s: f"{s.score.events.found} of {s.score.events.expert_seizures}",
        "Annotated seizures that some detection overlaps. One FN can hide many missed seizures.",
    ),
    Figure(
        "Precision",
        lambda s: f"{s.score.events.precision:.0%}",
        "The share of detections that overlap a seizure.",
    ),
    Figure(
        "Event F1",
        lambda s: _number(s.score.events.f1),
        "The harmonic mean of the share found and the precision.",
    ),
    Figure(
        "False / hour",
        lambda s: _number(s.score.events.false_per_hour, "{:.1f}"),
        "Detections that overlap no seizure, per hour.",
    ),
    Figure(
        "Onset error",
        lambda s: _median_size(s.score.onset_errors_s),
        "The median distance between the onsets.",
    ),
    Figure(
        "Offset error",
        lambda s: _median_size(s.score.offset_errors_s),
        "The median distance between the offsets.",
    ),
)


def describe_burden(seizures: Intervals, scored_s: float) -> str:
    """Describe how often and how long the seizures are, for a recording with nothing to score against."""
    return (
        f"{len(seizures) * 3600 / scored_s:.3g} an hour, {seizures.total_s / scored_s:.1%} of the time, "
        f"median {np.median(seizures.durations_s):.1f}\N{NO-BREAK SPACE}s"
    )
