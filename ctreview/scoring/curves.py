"""The ROC curve and the PV curve."""

from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

from ctreview.core.intervals import Intervals, as_intervals
from ctreview.core.signal import Signal, require_signal
from ctreview.detection.detectors import Sweep, sweep
from ctreview.detection.interface import DetectorParameters
from ctreview.scoring.rates import area_under, distance_from_ideal, grade_of_auc
from ctreview.scoring.rules import Reference, Rules
from ctreview.scoring.score import Score

if TYPE_CHECKING:
    import pandas as pd

_POINT_COLUMNS = (
    "tp",
    "fp",
    "tn",
    "fn",
    "tpr",
    "fpr",
    "dfi",
    "misleading",
    "ppv",
    "false_per_gap",
    "d_i",
    "d_n",
)


def roc(
    signal: Signal,
    expert: Intervals,
    parameters: DetectorParameters,
    alphas: Sequence[float] | None = None,
    *,
    rho_s: float = 0,
    rho_ns: float = 0,
    h_u: float | None = 2,
    h_l: float = 0.25,
    edges: str = "paper",
    excluded: Intervals | None = None,
) -> "Curve":
    """Detect and score at each level of the detector's threshold. The signal's gaps are left out.

    Args:
        signal: The recording.
        expert: The annotated seizures.
        parameters: All but their level stay as they are.
        alphas: The levels; the detector's own grid unless they are given.
        rho_s, rho_ns, h_u, h_l, edges, excluded: As for `score`.

    Example:
        >>> curve = ct.roc(signal, expert, ct.Parameters.calibrated(signal))
        >>> best = ct.Parameters.calibrated(signal).with_level(curve.alpha_star)
    """
    rules = Rules(rho_s, rho_ns, h_u, h_l, edges)
    require_signal(signal)
    left_out = None if excluded is None else as_intervals("excluded", excluded)
    reference = reference_for(signal, as_intervals("expert", expert), left_out)
    return Curve.of(sweep(signal, parameters, alphas), reference, rules)


def reference_for(signal: Signal, seizures: Intervals, excluded: Intervals | None = None) -> Reference:
    """Return the annotations as a reference from which the signal's gaps are excluded too."""
    left_out = Intervals.union(signal.gaps, excluded) if excluded else signal.gaps
    return Reference(seizures, signal.duration_s, left_out)


class Curve:
    """A score for each level of a sweep. `rates` holds the (false, true) rate of each."""

    def __init__(
        self, variants: list[DetectorParameters], scores: list[Score], rates: list[tuple[float, float]]
    ) -> None:
        self.variants, self.scores, self.rates = variants, scores, rates
        self.kept = [i for i, score in enumerate(scores) if score.reference.total_us and not score.misleading]
        self.auc: float | None = None
        self.best: int | None = None  # the position of alpha*
        if self.kept:
            self.auc = area_under(rates[i] for i in self.kept)
            distances = {i: round(distance_from_ideal(*rates[i]), 12) for i in self.kept}
            least = min(distances.values())
            tied = [i for i in self.kept if distances[i] == least]
            self.best = tied[(len(tied) - 1) // 2]

    @classmethod
    def of(cls, swept: Sweep, reference: Reference, rules: Rules) -> "Curve":
        scores = [Score(seizures, reference, rules) for _, seizures in swept]
        return cls([variant for variant, _ in swept], scores, [(each.fpr, each.tpr) for each in scores])

    @cached_property
    def pv(self) -> "Curve":
        """Return the same sweep as PPV against FP / (detections - 1)."""
        return Curve(self.variants, self.scores, [(each.false_per_gap, each.ppv) for each in self.scores])

    @property
    def alpha_star(self) -> float | None:
        return None if self.best is None else self.variants[self.best].level

    @property
    def grade(self) -> str | None:
        return None if self.auc is None else grade_of_auc(self.auc)

    @cached_property
    def ends_decide_grade(self) -> bool:
        """Return whether the grade is owed to the paper's rule for the two ends of the recording."""
        kept = [self.scores[position] for position in self.kept]
        if not kept or kept[0].rules.edges == "whole" or kept[0].reference.duration_us is None:
            return False
        whole_auc = area_under((each.whole.fpr, each.whole.tpr) for each in kept)
        return grade_of_auc(whole_auc) != self.grade and any(each.detail.edge_remarks for each in kept)

    @property
    def warning(self) -> str | None:
        """Say why AUC and alpha* are undefined, or why alpha* is in doubt."""
        if not self.scores:
            return "The sweep is empty: the gap between alpha and beta is wider than its grid."
        if not self.scores[0].reference.total_us:
            return "No AUC: there is no annotated seizure."
        if not self.kept:
            return "No AUC: every point of the sweep is misleading."
        if self.best in (0, len(self.scores) - 1):
            return "The best threshold is at the end of the grid; a better one may lie beyond."
        return None

    @cached_property
    def points(self) -> "pd.DataFrame":
        """Return a row for each level, with the misleading ones included and marked."""
        import pandas as pd

        scored = attrgetter(*_POINT_COLUMNS)
        rows = [
            (variant.level, getattr(variant, "beta", None), len(score.seizures), *scored(score))
            for variant, score in zip(self.variants, self.scores, strict=True)
        ]
        return pd.DataFrame(rows, columns=["alpha", "beta", "detections", *_POINT_COLUMNS])

    def __repr__(self) -> str:
        return (
            f"<Curve: AUC {self.auc}, alpha* {self.alpha_star}, {len(self.kept)} of {len(self.scores)} kept>"
        )
