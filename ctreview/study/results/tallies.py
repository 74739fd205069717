"""Counting seizures and scored time in the parts of a session, and pooling them by animal and by group."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.timetext import seconds_into_day
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import Session

MOST_BINS = 100_000  # in one recording
_HOUR_S = 3600
_HOUR_US, _DAY_US = _HOUR_S * US_PER_S, 24 * _HOUR_S * US_PER_S
# What adds up over parts and sessions. The last four come only from sessions that have a baseline.
_SUMS = (
    *("scored_s", "count", "total_s", "summed_duration_s"),
    *("compared_count", "expected_count", "compared_total_s", "expected_total_s"),
)


class Parts(NamedTuple):
    """Stretches of a session that follow one another. Those with the same key are tallied together."""

    edges_us: Ints
    keys: Sequence[object] | np.ndarray


Division = Callable[[Session], Parts | None]  # None where the design lacks what it takes


def into_bins(bin_s: float, session: Session) -> Parts:
    """Keyed by their start, in seconds from the dose or else from the start."""
    bin_us = round(bin_s * US_PER_S)
    first, stop = -session.origin_us // bin_us, -((session.origin_us - session.end_us) // bin_us)
    if stop - first > MOST_BINS:
        raise InputError(
            f"{session.name}: bins of {format_bin(bin_s)} would make {stop - first:,} of them, and the "
            f"most is {MOST_BINS:,}. Choose longer bins."
        )
    from_origin_us = np.arange(first, stop + 1) * bin_us
    return Parts(session.origin_us + from_origin_us, from_origin_us[:-1] / US_PER_S)


def whole(session: Session) -> Parts:
    return Parts(np.array([0, session.end_us]), ["whole"])


def before_the_dose(session: Session) -> Parts | None:
    return None if session.dose_s is None else Parts(np.array([0, max(0, session.origin_us)]), ["before"])


def from_the_origin(session: Session) -> Parts:
    """After the dose; the whole of a session that has none."""
    return Parts(np.array([session.origin_us, max(session.origin_us, session.end_us)]), ["after"])


def into_light_and_dark(session: Session) -> Parts | None:
    on_s, off_s = session.design.lights_on_s, session.design.lights_off_s
    if on_s is None or off_s is None or (dawns_us := _daily_us(session, on_s)) is None:
        return None
    light_us = round((off_s - on_s) * US_PER_S) % _DAY_US
    edges_us = np.column_stack((dawns_us, dawns_us + light_us)).ravel()[:-1]
    return _reached(session, edges_us, np.resize(["light", "dark"], len(edges_us) - 1))


def into_zeitgeber_hours(session: Session) -> Parts | None:
    return None if session.design.lights_on_s is None else _into_hours(session, session.design.lights_on_s)


def into_clock_hours(session: Session) -> Parts | None:
    return _into_hours(session, 0)


def keys_at(parts: Parts | None, times_us: Ints) -> np.ndarray:
    """Return the key of the part that each time lies in."""
    if parts is None:
        return np.full(len(times_us), None)
    return np.take(np.asarray(parts.keys), parts.edges_us.searchsorted(times_us, "right") - 1, mode="clip")


def by_session(sessions: Sequence[Session], division: Division, key: str) -> pd.DataFrame:
    """Tally a row for each session and key. The column `key` holds the keys."""
    frames = [
        _tally(session, parts).assign(
            session=session.name, animal=session.animal, group=session.group, **{key: np.asarray(parts.keys)}
        )
        for session in sessions
        if (parts := division(session))
    ]
    names = ["session", "animal", "group", key]
    frame = pd.concat(frames) if frames else pd.DataFrame(columns=[*names, *_SUMS], dtype=float)
    return _with_rates(frame.groupby(names, sort=False)[list(_SUMS)].sum().reset_index())


def by_animal(sessions: pd.DataFrame, key: str) -> pd.DataFrame:
    """Pool an animal's sessions in one group. `sessions` counts those that have scored time."""
    counted = sessions.assign(sessions=sessions["scored_s"] > 0)
    pooled = counted.groupby(["animal", "group", key], sort=False)[["sessions", *_SUMS]].sum()
    return _with_rates(pooled.reset_index())


def by_group(animals: pd.DataFrame, key: str, measure: str) -> pd.DataFrame:
    """Return the mean and its standard error, over the `animals` that have a value."""
    summary = animals.groupby(["group", key])[measure].agg(animals="count", mean="mean", sem="sem")
    return summary.reset_index()


def scored_before_us(session: Session, times_us: Ints) -> Ints:
    inside_us = times_us.clip(0, session.end_us)
    return inside_us - session.measured.unscored.time_before_us(inside_us)


def _daily_us(session: Session, time_of_day_s: float) -> Ints | None:
    """When the clock shows this time, from once before the session to once after it."""
    if session.measured.start is None:
        return None
    first_us = -(round((seconds_into_day(session.measured.start) - time_of_day_s) * US_PER_S) % _DAY_US)
    return np.arange(first_us, session.end_us + _DAY_US, _DAY_US)


def _into_hours(session: Session, zero_s: float) -> Parts | None:
    if (days_us := _daily_us(session, zero_s)) is None:
        return None
    edges_us = np.arange(days_us[0], days_us[-1] + 1, _HOUR_US)
    return _reached(session, edges_us, np.arange(len(edges_us) - 1) % 24)


def _reached(session: Session, edges_us: Ints, keys: np.ndarray) -> Parts:
    first, stop = edges_us.searchsorted(0, "right") - 1, edges_us.searchsorted(session.end_us)
    return Parts(edges_us[first : stop + 1], keys[first:stop])


def _tally(session: Session, parts: Parts) -> pd.DataFrame:
    sums = _sums(session, parts.edges_us)
    baseline = _sums(session, np.array([0, session.origin_us]))  # empty without a dose
    for name in ("count", "total_s"):
        has_baseline = baseline[name][0] > 0 and baseline["scored_s"][0] > 0
        per_s = baseline[name][0] / baseline["scored_s"][0] if has_baseline else 0
        sums[f"compared_{name}"] = sums[name] * has_baseline
        sums[f"expected_{name}"] = sums["scored_s"] * per_s
    return pd.DataFrame(sums)


def _sums(session: Session, edges_us: Ints) -> dict[str, np.ndarray]:
    seizures, unscored = session.measured.seizures, session.measured.unscored
    inside_us = edges_us.clip(0, session.end_us)
    begun = seizures.onsets_us.clip(0).searchsorted(inside_us)
    running_us = np.append(0, np.cumsum(seizures.offsets_us - seizures.onsets_us))
    in_either_us = Intervals.union(seizures, unscored).time_before_us(inside_us)
    return {
        "scored_s": np.diff(scored_before_us(session, edges_us)) / US_PER_S,
        "count": np.diff(begun),
        "total_s": np.diff(in_either_us - unscored.time_before_us(inside_us)) / US_PER_S,
        "summed_duration_s": np.diff(running_us[begun]) / US_PER_S,
    }


def _with_rates(sums: pd.DataFrame) -> pd.DataFrame:
    """Whatever would divide by zero is missing, and so is every figure where nothing was scored."""

    def ratio(above: str, below: str) -> "pd.Series[float]":
        return (sums[above] / sums[below].where(sums[below] > 0)).where(sums["scored_s"] > 0)

    return sums.assign(
        count=sums["count"].where(sums["scored_s"] > 0),
        total_s=sums["total_s"].where(sums["scored_s"] > 0),
        summed_duration_s=sums["summed_duration_s"].where(sums["scored_s"] > 0),
        compared_count=sums["compared_count"].where(sums["scored_s"] > 0),
        mean_duration_s=ratio("summed_duration_s", "count"),
        per_hour=_HOUR_S * ratio("count", "scored_s"),
        percent_of_baseline=100 * ratio("compared_count", "expected_count"),
        percent_time=100 * ratio("total_s", "scored_s"),
        time_percent_of_baseline=100 * ratio("compared_total_s", "expected_total_s"),
    )
