"""Seizures by the day, and their Racine stages: the measures of a study of convulsive seizures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ctreview.core.event_types import CONVULSIVE
from ctreview.core.intervals import US_PER_S
from ctreview.core.timetext import DAY_S
from ctreview.study.exhibits import Exhibit
from ctreview.study.results import tables, tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.numbers import Numbers

DAY_COLUMNS = (
    *("scored_s", "count", "per_day", "staged", "highest_racine", "mean_racine", "days_scored", "days_free"),
)
_SCORED_SHARE = 0.9  # of a day; it leaves room for changing a cage or a battery


def has_days_or_stages(numbers: Numbers) -> bool:
    return numbers.experiment.event_type == CONVULSIVE or any(
        session.measured.duration_s >= _SCORED_SHARE * DAY_S or _stages([session])
        for session in numbers.sessions
    )


def days_and_stages(numbers: Numbers) -> Exhibit:
    caption = (
        "Each animal in each of its groups. The rate is for 24 h of scored time. Days run from each "
        f"session's start; one is scored if {_SCORED_SHARE:.0%} of it is, and free if it is scored and holds "
        "no event of the type, not even a dismissed one or one in excluded time. The stages are those of the "
        "staged events."
    )
    return tables.exhibit_of(numbers, caption, lambda each: [by_animal(each)])


def by_animal(numbers: Numbers) -> pd.DataFrame:
    rows = []
    for animal, group in numbers.totals[["animal", "group"]].itertuples(index=False):
        own = numbers.sessions_of(animal, group)
        stages = _stages(own)
        scored, free = np.sum([_scored_and_free_days(session) for session in own], axis=0).tolist()
        rows.append(
            {
                "staged": len(stages),
                "highest_racine": max(stages, default=np.nan),
                "mean_racine": np.mean(stages) if stages else np.nan,
                "days_scored": scored,
                "days_free": free if scored else np.nan,
            }
        )
    frame = numbers.totals.join(pd.DataFrame(rows)).assign(per_day=24 * numbers.totals["per_hour"])
    return frame[["animal", "group", *DAY_COLUMNS, *tallies.UNCHECKED]]


def _stages(sessions: Sequence[MeasuredSession]) -> list[int]:
    return [
        each.racine for session in sessions for each in session.measured.verdicts if each.racine is not None
    ]


def _scored_and_free_days(session: MeasuredSession) -> tuple[int, int]:
    day_us = DAY_S * US_PER_S
    sums = tallies.sums_between(session, np.arange(0, session.end_us + day_us, day_us))
    is_scored = sums["scored_s"] >= _SCORED_SHARE * DAY_S
    is_quiet = sums["count"] + sums["total_s"] + sums["left_out"] + sums["dismissed"] == 0
    return int(is_scored.sum()), int((is_scored & is_quiet).sum())
