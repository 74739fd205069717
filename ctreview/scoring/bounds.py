"""What a random sample says of the rest."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

RISK = 0.05  # of a bound that does not hold, over all tries together
ALLOWED_WRONG = 1  # a sample is sized so that one slip does not spoil it


def risk_of_try(number: int) -> float:
    """Return half of the risk that earlier tries have left, so that all together stay under `RISK`."""
    return RISK / 2**number


def most_wrong(group: int, sample: int, wrong: int, risk: float) -> int:
    """Return the exact (hypergeometric) upper bound on the wrong cases among the unseen."""
    low, high = wrong, group - (sample - wrong)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (
            (middle, high) if _chance_of_at_most(wrong, group, middle, sample) > risk else (low, middle - 1)
        )
    return low - wrong


def sample_size(group: int, tolerance: float, risk: float) -> int:
    """Return the smallest sample that bounds the share of wrong cases among the unseen.

    The bound holds if at most `ALLOWED_WRONG` turn up in the sample.
    """
    for sample in range(ALLOWED_WRONG + 1, group):
        too_many = math.floor(tolerance * (group - sample)) + 1 + ALLOWED_WRONG
        if _chance_of_at_most(ALLOWED_WRONG, group, too_many, sample) <= risk:
            return sample
    return group


def most_wrong_in_strata(sizes: Sequence[int], drawn: Sequence[int], wrong: int, risk: float) -> int:
    """Return an upper bound on the wrong cases among the unseen, however they are spread over the strata.

    The count that is found is a sum of hypergeometric ones. It is no likelier to be this low than if each
    wrong case were drawn by itself, with the least share of any stratum (Hoeffding 1956).
    """
    share = min(count / size for count, size in zip(drawn, sizes, strict=True))
    totals = range(wrong, sum(sizes) - sum(drawn) + wrong + 1)
    return bisect_left(totals, True, key=lambda total: _binomial_at_most(wrong, total, share) <= risk) - 1


def stratified_sizes(sizes: Sequence[int], tolerance: float, risk: float) -> list[int]:
    """Return how many to draw from each stratum: one share of each, rounded up, as `sample_size` would."""
    group = sum(sizes)
    for sample in range(ALLOWED_WRONG + 1, group):
        drawn = [-(-size * sample // group) for size in sizes]
        too_many = math.floor(tolerance * (group - sum(drawn))) + 1 + ALLOWED_WRONG
        if _binomial_at_most(ALLOWED_WRONG, too_many, sample / group) <= risk:
            return drawn
    return list(sizes)


def _binomial_at_most(found: int, tries: int, chance: float) -> float:
    if found >= tries or chance == 1:
        return float(found >= tries)
    return sum(
        math.exp(_log_choices(tries, k) + k * math.log(chance) + (tries - k) * math.log1p(-chance))
        for k in range(found + 1)
    )


def _chance_of_at_most(found: int, group: int, wrong: int, sample: int) -> float:
    counts = range(max(0, sample - (group - wrong)), min(found, wrong) + 1)
    return sum(
        math.exp(
            _log_choices(wrong, k) + _log_choices(group - wrong, sample - k) - _log_choices(group, sample)
        )
        for k in counts
    )


def _log_choices(n: int, k: int) -> float:
    """Return the log of the binomial coefficient, without scipy.stats, which is slow to import."""
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


class Stratum(NamedTuple):
    size: int
    seen: int
    found: int


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def estimate_total(strata: Sequence[Stratum]) -> Estimate:
    """Estimate the total, with Fay and Feuer's gamma interval for the part among the unseen."""
    from scipy.special import gammaincinv

    def quantile(share: float, mean: float, variance: float) -> float:
        return float(gammaincinv(mean**2 / variance, share)) * variance / mean if mean else 0.0

    weights = [((each.size - each.seen) / each.seen, each.found) for each in strata if each.seen]
    found, heaviest = sum(each.found for each in strata), max((weight for weight, _ in weights), default=0)
    mean = sum(weight * count for weight, count in weights)
    # The unseen ones vary too, which the weight's second factor allows for.
    variance = sum(weight * (weight + 1) * count for weight, count in weights)
    low = quantile(RISK / 2, mean, variance)
    high = quantile(1 - RISK / 2, mean + heaviest, variance + heaviest * (heaviest + 1))
    return Estimate(found + mean, found + low, found + high)
