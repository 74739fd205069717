"""Whether a difference between groups survives the errors that the spot check found, or may have missed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ctreview.core.event_types import worded_for
from ctreview.review.spot_check.shares import CheckedResult
from ctreview.review.spot_check.standing import CheckStanding
from ctreview.scoring.bounds import Estimate
from ctreview.scoring.corrections import Correction, corrected
from ctreview.study.results.numbers import Numbers

SURVIVES = "survives"
SURVIVES_IF = "survives unless seizures were missed in quiet time"
UNCONFIRMED = "keeps most of its size, but more stretches are needed to confirm it"
FAILS = "does not survive"
NO_DIFFERENCE = "no clear difference, before or after"
APPEARS = "appears only after the correction"
NO_INTERVAL = "cannot be judged without an interval over animals"
_MEASURES = {"per_hour": "seizures an hour", "percent_time": "the percentage of time in seizure"}


class Survival(NamedTuple):
    """A group's difference from the reference, in the period that is compared."""

    group: str
    reference: str
    measure: str
    listed: Estimate
    corrected: Estimate  # its interval has the doubt of both the animals and the check
    trusting: Estimate  # likewise, if quiet time hides nothing worse than its drawn stretches

    @property
    def verdict(self) -> str:
        if math.isnan(self.listed.low):
            return NO_INTERVAL
        side = _side_of(self.listed)
        if not side:
            return APPEARS if _side_of(self.trusting) else NO_DIFFERENCE
        if _side_of(self.corrected) == side:
            return SURVIVES
        if _side_of(self.trusting) == side:
            return SURVIVES_IF
        return UNCONFIRMED if self.corrected.value / self.listed.value > 0.5 else FAILS


def survivals(numbers: Numbers, standing: CheckStanding) -> Iterator[Survival]:
    """Yield each difference with its correction, by its groups' errors per scored hour."""
    results = {
        each.cell.group: each for each in standing.results if each.cell.period == numbers.compared.name
    }
    reference = numbers.experiment.groups[0]
    for (group, measure), difference in numbers.differences.items():
        if (
            measure in _MEASURES
            and {group, reference} <= results.keys()
            and not math.isnan(difference.difference)
        ):
            listed = Estimate(difference.difference, difference.low, difference.high)
            pairs = zip(
                _corrections(results[group], measure), _corrections(results[reference], measure), strict=True
            )
            full, trusting = (corrected(listed, (own - other).estimate) for own, other in pairs)
            yield Survival(group, reference, measure, listed, full, trusting)


def describe_survivals(numbers: Numbers, standing: CheckStanding) -> list[str]:
    return [_describe(each, numbers.experiment.event_type) for each in survivals(numbers, standing)]


def _describe(survival: Survival, event_type: str) -> str:
    measure = worded_for(event_type, _MEASURES[survival.measure])
    verdict = survival.verdict
    text = (
        f"{survival.group} against {survival.reference}, in {measure}: {_in_words(survival.listed)} as "
        f"listed, and {_in_words(survival.corrected)} as corrected by the spot check."
    )
    if verdict == NO_DIFFERENCE:
        return f"{text} Neither is a clear difference."
    if verdict in (SURVIVES_IF, APPEARS):
        trusting = survival.trusting
        condition = (
            "where nothing was listed and no rhythm showed, no more was missed than in the stretches drawn "
            f"there ({trusting.low:+.1f} to {trusting.high:+.1f})"
        )
        return f"{text} The difference {SURVIVES if verdict == SURVIVES_IF else APPEARS} if, {condition}."
    return f"{text} The difference {verdict}."


def _corrections(result: CheckedResult, measure: str) -> tuple[Correction, Correction]:
    amount = result.seizures if measure == "per_hour" else result.time_s
    factor = (3600 if measure == "per_hour" else 100) / result.cell.scored_s
    return amount.correction.scaled(factor), amount.trusting_correction.scaled(factor)


def _side_of(estimate: Estimate) -> int:
    return int(estimate.low > 0) - int(estimate.high < 0)


def _in_words(estimate: Estimate) -> str:
    interval = (
        "" if math.isnan(estimate.low) else f" (95% interval {estimate.low:+.1f} to {estimate.high:+.1f})"
    )
    return f"{estimate.value:+.1f}{interval}"
