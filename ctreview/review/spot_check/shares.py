"""What a finished spot check shows: the listed count and seizure time as shares of the true ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ctreview.core.event_types import worded_for
from ctreview.review.model.spot_checks import STRETCH_S, Amounts, CheckedCell, SpotCheck, StretchKind
from ctreview.review.spot_check.drawing import typical_amounts
from ctreview.scoring.bounds import Estimate
from ctreview.scoring.corrections import Correction, StratumErrors, correction_from

_WITHOUT_EXAMPLE = Amounts(1, STRETCH_S)  # a missed seizure, where none was listed or marked to go by


@dataclass(frozen=True)
class CheckedAmount:
    """The count or the seizure time of one group in one period."""

    listed: float
    marked: float  # in the drawn stretches alone
    strata: Mapping[StretchKind, StratumErrors]
    seed: tuple[int, ...]

    @cached_property
    def correction(self) -> Correction:
        return correction_from(list(self.strata.values()), np.random.default_rng(self.seed))

    @cached_property
    def trusting_correction(self) -> Correction:
        """The correction if quiet stretches hide nothing worse than those that were drawn."""
        strata = [
            stratum._replace(unseen_high=0) if kind is StretchKind.QUIET else stratum
            for kind, stratum in self.strata.items()
        ]
        return correction_from(strata, np.random.default_rng(self.seed))

    @property
    def true(self) -> Estimate:
        return Estimate(*(max(self.marked, self.listed + error) for error in self.correction.estimate))

    @property
    def share(self) -> Estimate:
        """The listed amount over the true one."""
        true = self.true
        return Estimate(*(self._over(each) for each in (true.value, true.high, true.low)))

    def describe_share(self) -> str:
        value, low, high = ("∞" if math.isinf(each) else f"{each:.0%}" for each in self.share)
        return f"{value} (95% interval {low} to {high})"

    def _over(self, true: float) -> float:
        if true > 0:
            return self.listed / true
        return math.inf if self.listed else 1


class CheckedResult(NamedTuple):
    cell: CheckedCell
    stretch_count: int
    seizures: CheckedAmount
    time_s: CheckedAmount

    def describe(self, event_type: str) -> str:
        """Return a clause such as `in ETX after the dose, the list held 98% (...) of the true count ...`."""
        place = " ".join(filter(None, (self.cell.group and f"in {self.cell.group}", self.cell.period)))
        return (
            f"{place}{', ' if place else ''}the list held {self.seizures.describe_share()} of the true count "
            f"and {self.time_s.describe_share()} of the true {worded_for(event_type, 'seizure time')}"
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
        in_drawn = float(marked[cells == position, column].sum())
        return CheckedAmount(cell.listed[column], in_drawn, strata, (check.seed, position, column))

    return [
        CheckedResult(cell, int(np.sum(cells == position)), amount(position, 0), amount(position, 1))
        for position, cell in enumerate(check.cells)
    ]
