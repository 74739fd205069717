"""The tables of a spot check that is done and still holds."""

import math
from collections.abc import Iterable
from functools import partial

from ctreview.review.spot_check.standing import CheckStanding
from ctreview.study.exhibits import Cell, Exhibit, ExhibitTable, Page
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.survival import survivals

_SHARE_COLUMNS = (
    *("group", "period", "measure", "stretches", "listed", "true"),
    *("listed_over_true", "low_95", "high_95"),
)
_SURVIVAL_COLUMNS = (
    *("group", "reference", "measure", "verdict", "listed_difference", "corrected_difference"),
    *("low_95", "high_95", "low_95_trusting_quiet_time", "high_95_trusting_quiet_time"),
)
_SHARES_CAPTION = (
    "The listed count and seizure time over the true ones, as estimated from random stretches that were "
    "marked without the list. The interval allows for seizures missed in stretches that were not drawn, and "
    "assumes a reviewer who does not err."
)
_SURVIVALS_CAPTION = (
    "Each difference between groups, corrected by the spot check. Its interval has the doubt of both the "
    "animals and the check. The second interval holds if quiet time, in which nothing is listed and no "
    "rhythm shows, hides nothing worse than the stretches drawn from it."
)


def spot_check_pages(numbers: Numbers, standing: CheckStanding) -> list[Page]:
    if not standing.results:
        return []
    pages = [Page("spot-check", "Spot check", partial(_shares, standing))]
    if numbers.differences:
        pages.append(
            Page(
                "checked-differences",
                "Differences after the spot check",
                partial(_survivals, numbers, standing),
            )
        )
    return pages


def _shares(standing: CheckStanding) -> Exhibit:
    rows = [
        (
            *(result.cell.group, result.cell.period, measure, result.stretch_count),
            *_cells((amount.listed, amount.true.value, *amount.share)),
        )
        for result in standing.results
        for measure, amount in (("count", result.seizures), ("total_s", result.time_s))
    ]
    return Exhibit(_SHARES_CAPTION, ExhibitTable(_SHARE_COLUMNS, rows))


def _survivals(numbers: Numbers, standing: CheckStanding) -> Exhibit:
    rows = [
        (
            *(each.group, each.reference, each.measure, each.verdict),
            *_cells((each.listed.value, *each.corrected, each.trusting.low, each.trusting.high)),
        )
        for each in survivals(numbers, standing)
    ]
    return Exhibit(_SURVIVALS_CAPTION, ExhibitTable(_SURVIVAL_COLUMNS, rows))


def _cells(numbers: Iterable[float]) -> list[Cell]:
    return [round(float(number), 3) if math.isfinite(number) else None for number in numbers]
