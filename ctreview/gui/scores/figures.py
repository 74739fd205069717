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


def _median_size_s(errors_s: Floats) -> float:
    return float(np.median(np.abs(errors_s), overwrite_input=True))


def _sensitivity(comparison: Comparison) -> str:
    events = comparison.score.events
    is_rounded_up = events.found < events.expert_seizures and events.sensitivity > 0.99
    return ">99%" if is_rounded_up else f"{events.sensitivity:.0%}"


def _edge_errors(comparison: Comparison) -> str:
    score = comparison.score
    if not score.tp:
        return NONE
    return f"{_median_size_s(score.onset_errors_s):.2f} / {_median_size_s(score.offset_errors_s):.2f} s"


def _auc_grade(comparison: Comparison) -> str | None:
    return None if comparison.curve.ends_decide_grade else comparison.curve.grade


def _dfi_grade(comparison: Comparison) -> str | None:
    return None if comparison.score.ends_decide_grade else comparison.score.grade or "misleading"


def ends_decide_a_grade(comparison: Comparison) -> bool:
    return comparison.score.ends_decide_grade or comparison.curve.ends_decide_grade


MAIN_FIGURES = (
    Figure("Sensitivity", _sensitivity, "The share of the annotated seizures that some detection overlaps."),
    Figure(
        "False an hour",
        lambda s: _number(s.score.events.false_per_hour, "{:.1f}"),
        "Detections that overlap no annotated seizure, for each hour scored. A seizure that the list "
        "lacks counts as false until you accept it.",
    ),
    Figure(
        "Edge error",
        _edge_errors,
        "The median distance between the detected and the annotated onsets, and between the offsets.",
    ),
    Figure(
        "AUC",
        lambda s: _number(s.curve.auc),
        "The area under the ROC curve, with the paper's grade; 1 is ideal.",
        _auc_grade,
        is_of_the_sweep=True,
    ),
    Figure(
        "DFI",
        lambda s: _number(s.score.dfi),
        "Distance from ideal at the threshold in use, with the paper's grade; 0 is ideal.",
        _dfi_grade,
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
        "Seizures found",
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
        "The harmonic mean of the sensitivity and the precision.",
    ),
)


def describe_burden(seizures: Intervals, scored_s: float) -> str:
    """Describe how often and how long the seizures are, for a recording with nothing to score against."""
    return (
        f"{len(seizures) * 3600 / scored_s:.3g} an hour, {seizures.total_s / scored_s:.1%} of the time, "
        f"median {np.median(seizures.durations_s):.1f}\N{NO-BREAK SPACE}s"
    )
