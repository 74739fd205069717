"""Seizures in each state of vigilance, and each group's time in each state."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.states import LISTED, MANUAL, PROPOSED, STATES, time_in
from ctreview.formats.annotations.table import quote_all
from ctreview.study.exhibits import Exhibit, Pickers
from ctreview.study.figures import common
from ctreview.study.results import tables, tallies
from ctreview.study.results.differences import Difference, difference_between
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.individuals import Individual
from ctreview.study.results.lines import group_label, style_of
from ctreview.study.results.numbers import Numbers

_SUMS = ("scored_s", "count", "total_s", "unseen", "state_s", "observed_s", "window_state_s", "window_s")
_ANIMAL_COLUMNS = (
    *("animal", "group", "state", "scored_s", "count", "total_s", "per_hour", "unseen"),
    *("state_s", "percent_in_state", "window_percent_in_state", "state_source"),
)
_GROUP_COLUMNS = (
    *("group", "state", "animals", "mean_percent", "sem_percent", "reference"),
    *("difference", "low_95", "high_95", "note", "unseen", "state_source"),
)
_GROUPS_WIDTH = 0.7  # of the room that each state has in the figure


def has_states(numbers: Numbers) -> bool:
    return any(session.measured.hypnogram.bouts for session in numbers.sessions)


def seizures_by_state(numbers: Numbers) -> Exhibit:
    caption = (
        "Each animal in each state, over its whole recordings. A seizure counts for the state just before "
        f"its onset. “Window” is the time {numbers.compared}. {_about_proposals(numbers)}"
    )
    return tables.exhibit_of(numbers, caption.strip(), lambda each: [_by_animal(each)[list(_ANIMAL_COLUMNS)]])


def time_in_states(numbers: Numbers) -> Exhibit:
    experiment = numbers.experiment
    animals = _by_animal(numbers)

    def draw(figure: Figure) -> Pickers:
        axes = common.panels(figure, 1, 1)[0, 0]
        width = _GROUPS_WIDTH / len(experiment.groups)
        for number, group in enumerate(experiment.groups):
            colour, marker = style_of(experiment, group)
            label = group_label(experiment, group, animals["animal"][animals["group"] == group].nunique())
            axes.plot([], [], marker, color=colour, label=label)
            for position, state in enumerate(STATES):
                if percents := list(_percents(numbers, animals, group, state).values()):
                    middle = position - _GROUPS_WIDTH / 2 + (number + 0.5) * width
                    places = middle + width * np.linspace(-0.3, 0.3, len(percents) + 2)[1:-1]
                    axes.plot(places, percents, marker, color=colour, markersize=4.5, clip_on=False, zorder=3)
                    axes.hlines(fmean(percents), middle - 0.4 * width, middle + 0.4 * width, color="0.1")
        axes.set_xticks(range(len(STATES)), STATES)
        axes.set(xlim=(-0.5, len(STATES) - 0.5), ylim=(0, 100), ylabel="Time in state (%)")
        axes.legend(loc="upper right")
        return {}

    scope = (
        f"Shown: the time {numbers.compared}, excluded spans included. {_about_proposals(numbers)}".strip()
    )
    caption = (
        "Each dot is an animal, and each bar a group's mean. The table has each difference from the first "
        f"group, in percentage points, with its 95% interval over animals. {_about_proposals(numbers)}"
    )
    exhibit = tables.exhibit_of(numbers, caption.strip(), lambda each: [_by_group(each, animals)])
    return replace(exhibit, draw=draw, size_in=(7, 4.2), scope=scope)


def findings_about_states(numbers: Numbers) -> Iterator[str]:
    """Yield a sentence for each state in which a group's time differs beyond its 95% interval."""
    if not has_states(numbers):
        return
    animals = _by_animal(numbers)
    for row in _by_group(numbers, animals).to_dict("records"):
        if row["low_95"] > 0 or row["high_95"] < 0:
            yield (
                f"{row['group']} against {row['reference']}: {row['difference']:+.1f} percentage points of "
                f"time in {row['state']} (95% interval {row['low_95']:+.1f} to {row['high_95']:+.1f}; "
                f"{row['state_source']} states)."
            )


def cautions_about_states(numbers: Numbers) -> Iterator[str]:
    if has_states(numbers):
        if lacking := [each.name for each in numbers.sessions if not each.measured.hypnogram.bouts]:
            yield f"No states, and so not in the tables of states: {quote_all(lacking, most=4)}."
        if proposals := _about_proposals(numbers):
            yield proposals


def _about_proposals(numbers: Numbers) -> str:
    names = [each.name for each in numbers.sessions if PROPOSED in each.measured.hypnogram.bouts.notes]
    return f"States that the program proposed are used for {quote_all(names, most=4)}." if names else ""


def _by_animal(numbers: Numbers) -> pd.DataFrame:
    """Return a row for each animal in each group and state, with its sessions pooled."""
    sums: dict[tuple[str, str, str], np.ndarray] = defaultdict(lambda: np.zeros(len(_SUMS)))
    sources: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    for session in numbers.sessions_in_group_order:
        for state, tally in _tally(session, numbers.compared.span_us(session)).items():
            key = (session.animal, session.group, state)
            sums[key] += [tally[name] for name in _SUMS]
            sources[key].update(session.measured.hypnogram.bouts.notes)
    rows = [(*key, *values, _joined(sources[key])) for key, values in sums.items()]
    frame = pd.DataFrame(rows, columns=["animal", "group", "state", *_SUMS, "state_source"]).round(6)

    def ratio(above: str, below: str) -> "pd.Series[float]":
        return frame[above] / frame[below].where(frame[below] > 0)

    # Where a state's time was not scored, no count is not a count of zero.
    is_counted = (frame["scored_s"] > 0) | (frame["count"] > 0)
    return frame.assign(
        count=frame["count"].where(is_counted).astype("Int64"),
        unseen=frame["unseen"].astype(int),
        total_s=frame["total_s"].where(is_counted),
        per_hour=3600 * ratio("count", "scored_s"),
        percent_in_state=100 * ratio("state_s", "observed_s"),
        window_percent_in_state=100 * ratio("window_state_s", "window_s"),
    )


def _tally(session: MeasuredSession, window_us: tuple[int, int]) -> dict[str, dict[str, float]]:
    """Return the sums of each state whose time the session's hypnogram gives."""
    measured = session.measured
    hypnogram = measured.hypnogram
    seizures = measured.seizures
    states_before = hypnogram.before_onsets(seizures)[0]
    lengths_s = seizures.durations_s - seizures.time_covered_us(measured.unscored) / US_PER_S

    def in_window_s(spans: Intervals) -> float:
        return np.diff(spans.time_before_us(np.array(window_us)))[0] / US_PER_S

    sums = {}
    for state in hypnogram.known_states:
        bouts = time_in(hypnogram.bouts, state)
        began_here = states_before == state
        sums[state] = {
            "scored_s": bouts.total_s - bouts.time_covered_us(measured.unscored).sum() / US_PER_S,
            "count": began_here.sum(),
            "total_s": lengths_s[began_here].sum(),
            "unseen": tallies.are_unseen(session)[began_here].sum(),
            "state_s": bouts.total_s,
            "observed_s": hypnogram.observed.total_s,
            "window_state_s": in_window_s(bouts),
            "window_s": in_window_s(hypnogram.observed),
        }
    return sums


def _by_group(numbers: Numbers, animals: pd.DataFrame) -> pd.DataFrame:
    reference = numbers.experiment.groups[0]
    rows = []
    for (group, state), own in animals.groupby(["group", "state"], sort=False):
        percents = own["window_percent_in_state"]
        behind = own
        row = {
            "group": group,
            "state": state,
            "animals": percents.count(),
            "mean_percent": percents.mean(),
            "sem_percent": percents.sem(),
            "unseen": own["unseen"].sum(),
        }
        if group and group != reference:
            each = _difference(numbers, animals, str(group), str(state))
            note = "; ".join(filter(None, (each.pairing, each.note)))
            row |= {"reference": reference, "difference": each.difference, "note": note}
            row |= {"low_95": each.low, "high_95": each.high}
            behind = animals[animals["group"].isin([group, reference])]
        sources = {source for each in behind["state_source"] for source in each.split(" + ")}
        rows.append(row | {"state_source": _joined(sources)})
    return pd.DataFrame(rows, columns=_GROUP_COLUMNS)


def _difference(numbers: Numbers, animals: pd.DataFrame, group: str, state: str) -> Difference:
    reference = numbers.experiment.groups[0]
    return difference_between(
        _percents(numbers, animals, group, state), _percents(numbers, animals, reference, state)
    )


def _percents(numbers: Numbers, animals: pd.DataFrame, group: str, state: str) -> dict[Individual, float]:
    rows = animals[(animals["group"] == group) & (animals["state"] == state)]
    percents = rows.set_index("animal")["window_percent_in_state"].dropna()
    return {numbers.individuals[str(animal), group]: percent for animal, percent in percents.items()}


def _joined(sources: set[str]) -> str:
    return " + ".join(source for source in (LISTED, MANUAL, PROPOSED) if source in sources)
