"""Counting seizures and scored time in the parts of a session, and pooling them by animal and by group."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ctreview.core.arrays import Flags, Ints
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.timetext import HOUR_S, seconds_into_day
from ctreview.review.model.marks import SEEN
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.measures import SHAPE_COLUMNS

MOST_BINS = 100_000  # in one recording
_HOUR_US, _DAY_US = HOUR_S * US_PER_S, 24 * HOUR_S * US_PER_S
SLIVER_SHARE = 0.25  # of a bin; one with less scored time is in no group's mean
# Seizures accepted without being looked at, events dropped with unscored time, and dismissed overlooked cases
UNCHECKED = ("unseen", "left_out", "dismissed")
# Each percentage of the baseline has the sum that it compares, and the sum that this is taken per.
OF_BASELINE = {
    "percent_of_baseline": ("count", "scored_s"),
    "time_percent_of_baseline": ("total_s", "scored_s"),
    "peak_hz_percent_of_baseline": ("summed_peak_hz", "peak_hz_count"),
    "amplitude_percent_of_baseline": ("summed_amplitude_mv", "amplitude_mv_count"),
}
_NOT_IN_BULK = {"", *SEEN}  # the blank is undecided
_AVERAGED_SHAPES = ("peak_hz", "amplitude_mv")
# What adds up over parts and sessions. The compared and expected come only from sessions with a baseline.
_SUMS = [
    *("scored_s", "count", "total_s", "summed_duration_s", *UNCHECKED),
    *(name for shape in _AVERAGED_SHAPES for name in (f"summed_{shape}", f"{shape}_count")),
    *(f"{side}_{amount}" for amount, _ in OF_BASELINE.values() for side in ("compared", "expected")),
]


class Parts(NamedTuple):
    """Stretches of a session that follow one another. Those with the same key are tallied together."""

    edges_us: Ints
    keys: Sequence[object] | np.ndarray


Division = Callable[[MeasuredSession], Parts | None]  # None where the design lacks what it takes


def into_bins(bin_s: float, session: MeasuredSession) -> Parts:
    """Divide into bins, each keyed by its start in seconds from the dose or else from the start."""
    bin_us = round(bin_s * US_PER_S)
    first, stop = -session.origin_us // bin_us, -((session.origin_us - session.end_us) // bin_us)
    if stop - first > MOST_BINS:
        raise InputError(
            f"{session.name}: bins of {format_bin(bin_s)} would make {stop - first:,} of them, and the "
            f"most is {MOST_BINS:,}. Choose longer bins."
        )
    from_origin_us = np.arange(first, stop + 1) * bin_us
    return Parts(session.origin_us + from_origin_us, from_origin_us[:-1] / US_PER_S)


def whole(session: MeasuredSession) -> Parts:
    return Parts(np.array([0, session.end_us]), ["whole"])


def into_light_and_dark(session: MeasuredSession) -> Parts | None:
    on_s, off_s = session.design.lights_on_s, session.design.lights_off_s
    if on_s is None or off_s is None or (dawns_us := _daily_us(session, on_s)) is None:
        return None
    light_us = round((off_s - on_s) * US_PER_S) % _DAY_US
    edges_us = np.column_stack((dawns_us, dawns_us + light_us)).ravel()[:-1]
    return _reached(session, edges_us, np.resize(["light", "dark"], len(edges_us) - 1))


def into_zeitgeber_hours(session: MeasuredSession) -> Parts | None:
    return None if session.design.lights_on_s is None else _into_hours(session, session.design.lights_on_s)


def into_clock_hours(session: MeasuredSession) -> Parts | None:
    return _into_hours(session, 0)


def keys_at(parts: Parts | None, times_us: Ints) -> np.ndarray:
    """Return the key of the part that each time lies in."""
    if parts is None:
        return np.full(len(times_us), None)
    return np.take(np.asarray(parts.keys), parts.edges_us.searchsorted(times_us, "right") - 1, mode="clip")


def by_session(
    sessions: Sequence[MeasuredSession],
    division: Division,
    key: str,
    baseline: Callable[[MeasuredSession], Parts],
) -> pd.DataFrame:
    """Tally a row for each session and key. The column `key` holds the keys."""
    frames = [
        pd.DataFrame(
            {"session": session.name, "animal": session.animal, "group": session.group}
            | {key: np.asarray(parts.keys)}
            | _tally(session, parts, baseline(session))
        )
        for session in sessions
        if (parts := division(session))
    ]
    names = ["session", "animal", "group", key]
    frame = pd.concat(frames) if frames else pd.DataFrame(columns=[*names, *_SUMS], dtype=float)
    return _with_rates(frame.groupby(names, sort=False)[_SUMS].sum().reset_index())


def by_animal(sessions: pd.DataFrame, key: str) -> pd.DataFrame:
    """Pool an animal's sessions in one group. `sessions` counts those that have scored time."""
    counted = sessions.assign(sessions=sessions["scored_s"] > 0)
    pooled = counted.groupby(["animal", "group", key], sort=False)[["sessions", *_SUMS]].sum()
    return _with_rates(pooled.reset_index())


def with_slivers(animals: pd.DataFrame, bin_s: float) -> pd.DataFrame:
    """Add `is_sliver`. Where the bins are longer than the sessions, the fullest bin is the yardstick."""
    scored_s = animals["scored_s"]
    return animals.assign(is_sliver=scored_s.between(0, SLIVER_SHARE * min(bin_s, scored_s.max()), "neither"))


def without_slivers(animals: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Return the rows with the measure missing in slivers, if they are rows of bins."""
    if "is_sliver" not in animals:
        return animals
    return animals.assign(**{measure: animals[measure].mask(animals["is_sliver"])})


def by_group(animals: pd.DataFrame, key: str, measure: str) -> pd.DataFrame:
    """Return the mean and its standard error, over the `animals` that have a value in more than a sliver."""
    groups = without_slivers(animals, measure).groupby(["group", key])
    summary = groups[measure].agg(animals="count", mean="mean", sem="sem")
    return (
        summary.join(groups[list(UNCHECKED)].sum())
        .join(groups["is_sliver"].sum().rename("slivers"))
        .reset_index()
    )


def are_unseen(session: MeasuredSession) -> Flags:
    """Return which of the seizures were accepted without being looked at."""
    return np.array([each.decided_how not in _NOT_IN_BULK for each in session.measured.verdicts], dtype=bool)


def sums_between(session: MeasuredSession, edges_us: Ints) -> dict[str, np.ndarray]:
    """Sum what lies between each edge and the next. An event counts where it begins."""
    measured = session.measured
    seizures = measured.seizures
    inside_us = edges_us.clip(0, session.end_us)

    def begun(events: Intervals) -> Ints:
        return events.onsets_us.clip(0).searchsorted(inside_us)

    def summed(values: np.ndarray) -> np.ndarray:
        return np.diff(np.append(0, np.cumsum(values))[begun(seizures)])

    unscored_us = measured.unscored.time_before_us(inside_us)
    in_either_us = Intervals.union(seizures, measured.unscored).time_before_us(inside_us)
    sums = {
        "scored_s": np.diff(inside_us - unscored_us) / US_PER_S,
        "count": np.diff(begun(seizures)),
        "total_s": np.diff(in_either_us - unscored_us) / US_PER_S,
        "summed_duration_s": summed(seizures.offsets_us - seizures.onsets_us) / US_PER_S,
        "unseen": summed(are_unseen(session)),
        "left_out": np.diff(begun(measured.left_out)),
        "dismissed": np.diff(begun(measured.dismissed)),
    }
    for shape in _AVERAGED_SHAPES:
        values = measured.shapes[:, SHAPE_COLUMNS.index(shape)]
        sums[f"summed_{shape}"] = summed(np.nan_to_num(values))
        sums[f"{shape}_count"] = summed(np.isfinite(values))
    return sums


def _daily_us(session: MeasuredSession, time_of_day_s: float) -> Ints | None:
    """Return when the clock shows this time, from once before the session to once after it."""
    if session.measured.start is None:
        return None
    first_us = -(round((seconds_into_day(session.measured.start) - time_of_day_s) * US_PER_S) % _DAY_US)
    return np.arange(first_us, session.end_us + _DAY_US, _DAY_US)


def _into_hours(session: MeasuredSession, zero_s: float) -> Parts | None:
    if (days_us := _daily_us(session, zero_s)) is None:
        return None
    edges_us = np.arange(days_us[0], days_us[-1] + 1, _HOUR_US)
    return _reached(session, edges_us, np.arange(len(edges_us) - 1) % 24)


def _reached(session: MeasuredSession, edges_us: Ints, keys: np.ndarray) -> Parts:
    first, stop = edges_us.searchsorted(0, "right") - 1, edges_us.searchsorted(session.end_us)
    return Parts(edges_us[first : stop + 1], keys[first:stop])


def _tally(session: MeasuredSession, parts: Parts, baseline: Parts) -> dict[str, np.ndarray]:
    sums = sums_between(session, parts.edges_us)
    before = sums_between(session, baseline.edges_us)
    for amount, per in OF_BASELINE.values():
        has_baseline = before[amount][0] > 0 and before[per][0] > 0
        rate = before[amount][0] / before[per][0] if has_baseline else 0
        sums[f"compared_{amount}"] = sums[amount] * has_baseline
        sums[f"expected_{amount}"] = sums[per] * rate
    return sums


def _with_rates(sums: pd.DataFrame) -> pd.DataFrame:
    """Add the rates and means. All that describes seizures is missing where nothing was scored."""
    of_seizures = [name for name in _SUMS if name not in ("scored_s", "left_out", "dismissed")]
    known = sums.copy()
    known[of_seizures] = sums[of_seizures].where(sums["scored_s"] > 0, axis=0)

    def ratio(above: str, below: str) -> "pd.Series[float]":
        return known[above] / known[below].where(known[below] > 0)

    return known.assign(
        mean_duration_s=ratio("summed_duration_s", "count"),
        per_hour=HOUR_S * ratio("count", "scored_s"),
        percent_time=100 * ratio("total_s", "scored_s"),
        **{f"mean_{shape}": ratio(f"summed_{shape}", f"{shape}_count") for shape in _AVERAGED_SHAPES},
        **{
            name: 100 * ratio(f"compared_{amount}", f"expected_{amount}")
            for name, (amount, _) in OF_BASELINE.items()
        },
    )
