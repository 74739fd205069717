"""What a finished spot check shows: the listed count and seizure time as shares of the true ones."""

import math
from typing import NamedTuple

import numpy as np

from ctreview.review.model.spot_checks import STRETCH_S, Amounts, CheckedCell, SpotCheck, StretchKind
from ctreview.review.spot_check.drawing import typical_amounts
from ctreview.scoring.bounds import Estimate
from ctreview.scoring.corrections import Correction, StratumErrors, correction_from

_WITHOUT_EXAMPLE = Amounts(1, STRETCH_S)  # a missed seizure, where none was listed or marked to go by


class CheckedAmount(NamedTuple):
    """The count or the seizure time of one group in one period."""

    listed: float
    marked: float  # in the drawn stretches alone
    correction: Correction
    # Its upper limit takes the quiet stretches that were not drawn to be like those that were.
    trusting_correction: Correction

    @property
    def true(self) -> Estimate:
        return Estimate(*(max(self.marked, self.listed + error) for error in self.correction.estimate))

    @property
    def share(self) -> Estimate:
        """The listed amount over the true one."""
        true = self.true
        return Estimate(*(self._over(each) for each in (true.value, true.high, true.low)))

    def describe_share(self) -> str:
        share = self.share
        if math.isinf(share.value):
            return "more than any share, since nothing was marked,"
        high = "no upper limit" if math.isinf(share.high) else f"{share.high:.0%}"
        return f"{share.value:.0%} (95% interval {share.low:.0%} to {high})"

    def _over(self, true: float) -> float:
        if true > 0:
            return self.listed / true
        return math.inf if self.listed else 1


class CheckedResult(NamedTuple):
    cell: CheckedCell
    stretch_count: int
    seizures: CheckedAmount
    time_s: CheckedAmount

    def describe(self) -> str:
        """Return a clause such as `in ETX after the dose, the list held 98% (...) of the true count ...`."""
        place = " ".join(filter(None, (self.cell.group and f"in {self.cell.group}", self.cell.period)))
        return (
            f"{place}{', ' if place else ''}the list held {self.seizures.describe_share()} of the true count "
            f"and {self.time_s.describe_share()} of the true seizure time"
        )


def results_of(check: SpotCheck) -> list[CheckedResult]:
    """Return the result for each group and period of a check that is done."""
    listed = np.array([stretch.listed for stretch in check.stretches], dtype=float)
    marked = np.array([stretch.marked for stretch in check.stretches], dtype=float)
    kinds = np.array([stretch.kind.value for stretch in check.stretches])
    cells = np.array([stretch.cell for stretch in check.stretches])
    whole = np.maximum(check.typical, typical_amounts(marked))
    whole = np.where(whole > 0, whole, _WITHOUT_EXAMPLE)

    def amount(position: int, column: int) -> CheckedAmount:
        cell = check.cells[position]
        errors = marked[:, column] - listed[:, column]
        strata = {
            kind: StratumErrors(
                size,
                errors[(cells == position) & (kinds == kind.value)],
                -whole[column] if kind is StretchKind.LISTED else 0,
                whole[column],
            )
            for kind, size in cell.sizes.items()
            if size
        }
        trusting = [
            each._replace(unseen_high=0) if kind is StretchKind.QUIET else each
            for kind, each in strata.items()
        ]
        seed = (check.seed, position, column)
        return CheckedAmount(
            cell.listed[column],
            float(marked[cells == position, column].sum()),
            correction_from(list(strata.values()), np.random.default_rng(seed)),
            correction_from(trusting, np.random.default_rng(seed)),
        )

    return [
        CheckedResult(cell, int(np.sum(cells == position)), amount(position, 0), amount(position, 1))
        for position, cell in enumerate(check.cells)
    ]
