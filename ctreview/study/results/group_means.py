"""The table that a paper's text quotes: each group's mean in each period, and its difference."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ctreview.core.event_types import worded_for
from ctreview.study.exhibits import Exhibit
from ctreview.study.results import tables
from ctreview.study.results.numbers import MEASURES, Numbers
from ctreview.study.results.periods import Period
from ctreview.study.results.tallies import UNCHECKED

_COLUMNS = (
    *("measure", "period", "group", "animals", "mean", "sem"),
    *("difference", "low_95", "high_95", "note", *UNCHECKED),
)


def group_means(numbers: Numbers) -> Exhibit:
    caption = f"Each group's mean over its animals, {' and '.join(map(str, numbers.periods))}."
    if numbers.differences:
        caption += f" The difference is from {numbers.experiment.groups[0]}, with its 95% interval."
    return tables.exhibit_of(numbers, caption, lambda each: [pd.DataFrame(_rows(each), columns=_COLUMNS)])


def _rows(numbers: Numbers) -> Iterator[tuple[object, ...]]:
    for measure in numbers.available(MEASURES):
        is_relative = measure.endswith("of_baseline")  # so the baseline's own is always 100
        for period in [numbers.compared] if is_relative else numbers.periods:
            for group in numbers.experiment.groups:
                yield _row(numbers, measure, period, group)


def _row(numbers: Numbers, measure: str, period: Period, group: str) -> tuple[object, ...]:
    values = pd.Series(list(numbers.values(group, measure, period).values()), dtype=float)
    each = numbers.differences.get((group, measure)) if period is numbers.compared else None
    difference = (
        (each.difference, each.low, each.high, "; ".join(filter(None, (each.pairing, each.note))))
        if each
        else (np.nan, np.nan, np.nan, "")
    )
    return (
        *(worded_for(numbers.experiment.event_type, MEASURES[measure]), period.name, group),
        *(len(values), values.mean(), values.sem(), *difference),
        *(int(numbers.rows_of(group, period)[name].sum()) for name in UNCHECKED),
    )
