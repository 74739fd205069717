"""The workbook, laid out for GraphPad Prism: a column an animal, and groups side by side at equal width."""

from collections import Counter
from collections.abc import Iterator, Mapping

import pandas as pd

from ctreview.formats.spreadsheets import Sheet
from ctreview.study.exhibits import Cell
from ctreview.study.results import days, latencies, tallies
from ctreview.study.results.experiment import basis_of
from ctreview.study.results.factors import two_way_sheets
from ctreview.study.results.numbers import WAVEFORM, Numbers
from ctreview.study.results.tables import NEWER_TOTALS_COLUMNS, PERIOD_COLUMNS, TOTALS_COLUMNS, cells_of

_BIN_MEASURES = (
    *("count", "total_s", "mean_duration_s", "per_hour", "percent_of_baseline"),
    *("percent_time", "time_percent_of_baseline", "scored_s", *WAVEFORM),
)
_AMOUNTS = ["count", "total_s", "scored_s", *tallies.UNCHECKED]
_WHOLE_SHARE = 0.95  # of a bin; one with less scored time is partial
_NOTES = {
    "Several sessions": "In every sheet, an animal's amounts are the mean of its sessions in a group.",
    "Shaded cells": (
        f"Under {_WHOLE_SHARE:.0%} of the bin was scored, so compare rates and not counts. A bin with under "
        f"{tallies.SLIVER_SHARE:.0%} is left blank, as it is left out of the group means; bins.csv has it."
    ),
}

Slot = tuple[str, str | None]  # a group, and the animal in this column of it, if any


def sheets_of(numbers: Numbers, facts: Mapping[str, str]) -> Iterator[Sheet]:
    unit, unit_s = numbers.time_unit
    key = f"bin_start_{unit}"
    bins = _per_session(numbers.animal_bins)
    bins[key] = bins["bin_start_s"] / unit_s
    bins["is_partial"] = bins["scored_s"] < _WHOLE_SHARE * numbers.bin_s
    for measure in _BIN_MEASURES:
        yield grouped(numbers, measure, bins.sort_values(key), key, measure)
    hours = numbers.zeitgeber_hours.sort_values("zeitgeber_hour")
    hours["is_partial"] = hours["is_sliver"]
    for name, frame, key in (
        ("light_dark", numbers.light_and_dark.sort_values("phase", ascending=False), "phase"),
        ("zeitgeber", hours, "zeitgeber_hour"),
    ):
        for measure in ("per_hour", "percent_time") if len(frame) else ():
            yield grouped(numbers, f"{name}_{measure}", frame, key, measure)
    totals_columns = [*TOTALS_COLUMNS, *NEWER_TOTALS_COLUMNS, "sessions"]
    yield _measures_in_rows(numbers, "totals", numbers.totals, totals_columns)
    if numbers.dosed:
        yield _survival(numbers)
    for period in numbers.periods:
        name = "baseline_window" if period is numbers.baseline else "window"
        yield _measures_in_rows(numbers, name, numbers.in_period[period.name], list(PERIOD_COLUMNS))
    if days.has_days_or_stages(numbers):
        values = days.by_animal(numbers).melt(["animal", "group"], list(days.DAY_COLUMNS), "measure")
        yield grouped(numbers, "days_and_stages", values, "measure", "value")
    yield from two_way_sheets(numbers, _corner(numbers))
    yield Sheet("about", [["How this was made"]], list({**facts, **_NOTES}.items()))


def slots_of(numbers: Numbers) -> list[Slot]:
    """Lay out the columns, so that an animal in several groups has the same column in each."""
    experiment = numbers.experiment
    members = {
        group: [numbers.individuals[animal, group] for animal in experiment.animals_in(group)]
        for group in experiment.groups
    }
    uses = Counter(individual for own in members.values() for individual in own)
    shared = [individual for individual, count in uses.items() if count > 1]
    columns = {
        group: [each.name if each in own else None for each in shared]
        + [each.name for each in own if uses[each] == 1]
        for group, own in members.items()
    }
    width = max(map(len, columns.values()))
    return [(group, animal) for group, own in columns.items() for animal in own + [None] * (width - len(own))]


def grouped(numbers: Numbers, name: str, frame: pd.DataFrame, key: str, measure: str) -> Sheet:
    """Make a sheet with a row for each key. A frame of bins also has `is_partial` and `is_sliver`."""
    if measure != "scored_s":
        frame = tallies.without_slivers(frame, measure)
    slots = slots_of(numbers)
    keys = frame[key].unique().tolist()
    cells = {tuple(row[:3]): row[3] for row in cells_of(frame[[key, "group", "animal", measure]])}
    rows = [[each, *(cells.get((each, *slot)) for slot in slots)] for each in keys]
    shaded = set()
    if "is_partial" in frame:
        row_of = {each: row for row, each in enumerate(keys)}
        column_of = {slot: column for column, slot in enumerate(slots, 1)}
        partial = frame.loc[frame["is_partial"], [key, "group", "animal"]].itertuples(index=False)
        shaded = {(row_of[each], column_of[group, animal]) for each, group, animal in partial}
    width = len(slots) // len(numbers.experiment.groups)
    groups = [None if i % width else numbers.experiment.label(group) for i, (group, _) in enumerate(slots)]
    corner = _corner(numbers) + ("; shaded bins are partial" if shaded else "")
    return Sheet(name, [[corner, *groups], [key, *(animal for _, animal in slots)]], rows, shaded)


def _per_session(animals: pd.DataFrame) -> pd.DataFrame:
    """Divide the amounts, which would double for an animal that has two sessions."""
    divided = animals.copy()
    divided[_AMOUNTS] = animals[_AMOUNTS].div(animals["sessions"].clip(lower=1), axis=0)
    return divided


def _measures_in_rows(numbers: Numbers, name: str, animals: pd.DataFrame, measures: list[str]) -> Sheet:
    values = _per_session(animals).melt(["animal", "group"], measures, "measure")
    return grouped(numbers, name, values, "measure", "value")


def _corner(numbers: Numbers) -> str:
    basis, undecided = basis_of(numbers.sessions)
    counts = {name.replace("_", " "): numbers.totals[name].sum() for name in tallies.UNCHECKED}
    others = "".join(f"; {count:,.0f} {name}" for name, count in counts.items() if count)
    return f"{basis}; {undecided:,} undecided{others}"


def _survival(numbers: Numbers) -> Sheet:
    """Make Prism's survival table: under its group, an animal has 1 if a seizure came then, and else 0."""
    groups = numbers.experiment.groups
    unit, unit_s = numbers.time_unit
    rows: list[list[Cell]] = [
        [animal, observed_s / unit_s, *(had_seizure if each == group else None for each in groups)]
        for animal, group, observed_s, had_seizure in latencies.by_animal(numbers.dosed).to_numpy()
    ]
    header = ["animal", f"observed_{unit}", *map(numbers.experiment.label, groups)]
    return Sheet("latency", [[_corner(numbers)], header], rows)
