"""How far a list's total is from the truth, from its errors in a stratified random sample.

The estimate is survey sampling's difference estimator. Errors are rare and skewed, so the interval is a
Bayesian bootstrap in which each stratum holds one more error than was seen: too low for the lower limit, and
too high for the upper. For one stratum of errors that are 0 or 1, that is Clopper and Pearson's interval.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.scoring.bounds import RISK, Estimate

_REPLICATES = 4000


class StratumErrors(NamedTuple):
    """An error is the true amount less the listed one."""

    size: int  # with the units that were not drawn
    errors: Floats  # of the drawn units
    unseen_low: float  # the error that the lower limit allows for, though none such was drawn
    unseen_high: float


@dataclass(frozen=True, eq=False)
class Correction:
    """What must be added to a listed total, with the replicates from which each limit is taken."""

    value: float
    lower_replicates: Floats
    upper_replicates: Floats

    @property
    def estimate(self) -> Estimate:
        low = float(np.quantile(self.lower_replicates, RISK / 2))
        high = float(np.quantile(self.upper_replicates, 1 - RISK / 2))
        return Estimate(self.value, min(low, self.value), max(high, self.value))

    def scaled(self, factor: float) -> "Correction":
        """Return the correction in another unit. The factor is positive."""
        return Correction(factor * self.value, factor * self.lower_replicates, factor * self.upper_replicates)

    def __sub__(self, other: "Correction") -> "Correction":
        """Return the correction of a difference between two totals that were sampled apart."""
        return Correction(
            self.value - other.value,
            self.lower_replicates - other.upper_replicates,
            self.upper_replicates - other.lower_replicates,
        )


def correction_from(strata: Sequence[StratumErrors], random: np.random.Generator) -> Correction:
    """Return the correction of the total over strata, each of which has a drawn unit."""
    value = 0.0
    lower = np.zeros(_REPLICATES)
    upper = np.zeros(_REPLICATES)
    for stratum in strata:
        mean = float(stratum.errors.mean())
        errors, counts = np.unique(stratum.errors, return_counts=True)
        weights = random.standard_gamma(counts, (_REPLICATES, len(counts)))
        unseen_weight = random.standard_exponential(_REPLICATES)
        weighted = weights @ errors
        total_weight = weights.sum(axis=1) + unseen_weight
        # With the finite population correction, so that a stratum that was seen whole adds no doubt.
        spread = math.sqrt(stratum.size * (stratum.size - len(stratum.errors)))
        value += stratum.size * mean
        lower += spread * (
            (weighted + unseen_weight * min(stratum.unseen_low, errors[0])) / total_weight - mean
        )
        upper += spread * (
            (weighted + unseen_weight * max(stratum.unseen_high, errors[-1])) / total_weight - mean
        )
    return Correction(value, value + lower, value + upper)


def corrected(listed: Estimate, correction: Estimate) -> Estimate:
    """Return the sum of two independent estimates. On each side, their margins add in squares."""
    value = listed.value + correction.value
    return Estimate(
        value,
        value - math.hypot(listed.value - listed.low, correction.value - correction.low),
        value + math.hypot(listed.high - listed.value, correction.high - correction.value),
    )
