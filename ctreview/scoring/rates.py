"""Rates, areas and grades, from counts."""

import math
from collections.abc import Iterable
from itertools import pairwise

_GRADES = ("ideal", "excellent", "very good", "good", "fair")


def share(part: float, whole: float) -> float:
    return part / whole if whole > 0 else 0.0


def distance_from_ideal(false_rate: float, true_rate: float) -> float:
    return math.hypot(false_rate, 1 - true_rate)


def area_under(points: Iterable[tuple[float, float]]) -> float:
    """Return the trapezoid area under (false rate, true rate) points, from (0, 0) to (1, 1)."""
    path = [(0.0, 0.0), *sorted(points), (1.0, 1.0)]
    return math.fsum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in pairwise(path))


def grade_of_dfi(dfi: float) -> str:
    # Rounding keeps 1 - 0.7 from falling just past the limit of 0.3.
    return next((grade for k, grade in enumerate(_GRADES) if round(dfi, 12) <= k / 10), "poor")


def grade_of_auc(auc: float) -> str:
    return grade_of_dfi(1 - auc)
