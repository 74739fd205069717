"""The difference between two groups, with its 95% interval over animals."""

import math
from collections.abc import Mapping
from statistics import fmean, variance
from typing import NamedTuple, TypeVar

from ctreview.core.words import counted

FEWEST_ANIMALS = 3  # in each group, for an interval
_UPPER_QUANTILE = 0.975
_ROUNDING = 1e-9  # of the values' size; a spread under this is none

Animal = TypeVar("Animal")


class Difference(NamedTuple):
    """A group's mean less that of the reference. NaN where it cannot be known."""

    is_paired: bool
    animals: int
    reference_animals: int
    left_out: int  # unpaired animals of a paired design, or the other way round
    difference: float
    low: float
    high: float

    @property
    def why_no_interval(self) -> str:
        if min(self.animals, self.reference_animals) < FEWEST_ANIMALS:
            return "too few animals for an interval"
        return "the animals do not vary, so no interval" if math.isnan(self.low) else ""

    @property
    def pairing(self) -> str:
        return "paired" if self.is_paired else "unpaired"

    @property
    def note(self) -> str:
        notes = [self.why_no_interval] if self.why_no_interval else []
        if self.left_out:
            where = "in only one of the groups" if self.is_paired else "in both groups"
            notes.append(f"without {counted(self.left_out, 'animal')} {where}")
        return "; ".join(notes)


def difference_between(group: Mapping[Animal, float], reference: Mapping[Animal, float]) -> Difference:
    """Compare the animals' values, in pairs where that uses the smaller group at least as well."""
    shared = [animal for animal in group if animal in reference]
    own = [value for animal, value in group.items() if animal not in reference]
    others = [value for animal, value in reference.items() if animal not in group]
    if shared and len(shared) >= min(len(own), len(others)):
        changes = [group[animal] - reference[animal] for animal in shared]
        mean = fmean(changes)
        margin = _margin(changes)
        return Difference(
            True, len(shared), len(shared), len(own) + len(others), mean, mean - margin, mean + margin
        )
    mean = fmean(own) - fmean(others) if own and others else math.nan
    margin = _margin(own, others)
    return Difference(False, len(own), len(others), len(shared), mean, mean - margin, mean + margin)


def _margin(*samples: list[float]) -> float:
    """Return half of Student's interval for one sample, or of Welch's for two.

    Values that are all alike, such as zeros, say nothing of how much they could vary, and get NaN.
    """
    from scipy.special import stdtrit

    if min(map(len, samples)) < FEWEST_ANIMALS:
        return math.nan
    squared_errors = [variance(sample) / len(sample) for sample in samples]
    total = sum(squared_errors)
    if math.sqrt(total) <= _ROUNDING * max(1, *(abs(value) for sample in samples for value in sample)):
        return math.nan
    freedom = 1 / sum(
        (each / total) ** 2 / (len(sample) - 1) for each, sample in zip(squared_errors, samples, strict=True)
    )
    return float(stdtrit(freedom, _UPPER_QUANTILE)) * math.sqrt(total)
