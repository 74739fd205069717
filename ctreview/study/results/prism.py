"""The workbook, laid out for GraphPad Prism: a column an animal, and groups side by side at equal width."""

from collections import Counter
from collections.abc import Iterator, Mapping

import pandas as pd

from ctreview.formats.spreadsheets import Sheet
from ctreview.study.exhibits import Cell
from ctreview.study.results.experiment import Experiment, basis_of
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.tables import TOTALS_COLUMNS, cells_of

_BIN_MEASURES = (
    *("count", "total_s", "mean_duration_s", "per_hour", "percent_of_baseline"),
    *("percent_time", "time_percent_of_baseline", "scored_s"),
)
_AMOUNTS = ["count", "total_s", "scored_s"]  # which would double for an animal that has two sessions

Slot = tuple[str, str | None]  # a group, and the animal in this column of it, if any


def sheets_of(numbers: Numbers, facts: Mapping[str, str]) -> Iterator[Sheet]:
    experiment, (unit, unit_s) = numbers.experiment, numbers.time_unit
    key, bins = f"bin_start_{unit}", numbers.animal_bins.copy()
    bins[key] = bins["bin_start_s"] / unit_s
    bins[_AMOUNTS] = bins[_AMOUNTS].div(bins["sessions"].clip(lower=1), axis=0)
    for measure in _BIN_MEASURES:
        yield _grouped(experiment, measure, bins.sort_values(key), key, measure)
    for name, frame, key in (
        ("light_dark", numbers.light_and_dark.sort_values("phase", ascending=False), "phase"),
        ("zeitgeber", numbers.zeitgeber_hours.sort_values("zeitgeber_hour"), "zeitgeber_hour"),
    ):
        for measure in ("per_hour", "percent_time") if len(frame) else ():
            yield _grouped(experiment, f"{name}_{measure}", frame, key, measure)
    totals = numbers.totals.melt(["animal", "group"], list(TOTALS_COLUMNS), "measure")
    yield _grouped(experiment, "totals", totals, "measure", "value")
    if len(numbers.latencies):
        yield _survival(numbers)
    yield Sheet("about", [["How this was made"]], list(facts.items()))


def slots_of(experiment: Experiment) -> list[Slot]:
    """Lay out the columns, so that an animal in several groups has the same column in each."""
    animals = {group: experiment.animals_in(group) for group in experiment.groups}
    uses = Counter(animal for each in animals.values() for animal in each)
    shared = [animal for animal, count in uses.items() if count > 1]
    columns = {
        group: [animal if animal in own else None for animal in shared] + [a for a in own if uses[a] == 1]
        for group, own in animals.items()
    }
    width = max(map(len, columns.values()))
    return [(group, animal) for group, own in columns.items() for animal in own + [None] * (width - len(own))]


def _corner(experiment: Experiment) -> str:
    basis, undecided = basis_of(experiment.sessions)
    return f"{basis}; {undecided:,} undecided"


def _grouped(experiment: Experiment, name: str, frame: pd.DataFrame, key: str, measure: str) -> Sheet:
    slots = slots_of(experiment)
    cells = {tuple(row[:3]): row[3] for row in cells_of(frame[[key, "group", "animal", measure]])}
    rows = [[each, *(cells.get((each, *slot)) for slot in slots)] for each in frame[key].unique().tolist()]
    width = len(slots) // len(experiment.groups)
    groups = [None if i % width else experiment.label(group) for i, (group, _) in enumerate(slots)]
    return Sheet(name, [[_corner(experiment), *groups], [key, *(animal for _, animal in slots)]], rows)


def _survival(numbers: Numbers) -> Sheet:
    """Prism's survival table: under its group, a session has 1 if a seizure came then, and 0 if none had."""
    experiment, (unit, unit_s) = numbers.experiment, numbers.time_unit
    known = numbers.latencies.dropna(subset="observed_s")
    rows: list[list[Cell]] = [
        [animal, observed_s / unit_s, *(came if each == group else None for each in experiment.groups)]
        for animal, group, observed_s, came in known[
            ["animal", "group", "observed_s", "had_seizure"]
        ].to_numpy()
    ]
    header = ["animal", f"observed_{unit}", *map(experiment.label, experiment.groups)]
    return Sheet("latency", [[_corner(experiment)], header], rows)
