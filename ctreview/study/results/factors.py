"""The factors and the dose level behind each group, for the tables and for Prism's two-way layout."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import count

from ctreview.formats.design import SessionDesign
from ctreview.formats.spreadsheets import Sheet
from ctreview.formats.words import words_of
from ctreview.study.exhibits import Cell
from ctreview.study.results.experiment import Experiment
from ctreview.study.results.individuals import Individual
from ctreview.study.results.numbers import Numbers

_TWO_WAY_MEASURES = ("per_hour", "percent_time", "mean_duration_s", "percent_of_baseline")


def factor_columns(experiment: Experiment, taken: Collection[str]) -> dict[str, dict[Cell, Cell]]:
    """Return each group's level, by the name of a column for each factor and for the dose level.

    There are none where `group` says it all. No name is among the `taken`.
    """
    designs = _designs_by_group(experiment)
    columns: dict[str, dict[Cell, Cell]] = defaultdict(dict)
    for group, design in designs.items():
        names = ["_".join(words_of(heading)) for heading, _ in design.factors]
        for number, (name, (_, level)) in enumerate(zip(names, design.factors, strict=True), 1):
            is_free = name and name not in taken and names.count(name) == 1
            columns[name if is_free else f"factor_{number}"][group] = level
    if any(design.dose_level for design in designs.values()):
        columns["dose_level"] = {group: _as_number(design.dose_level) for group, design in designs.items()}
    return dict(columns) if len(columns) > 1 or "dose_level" in columns else {}


def two_way_sheets(numbers: Numbers, corner: str) -> Iterator[Sheet]:
    """Yield the compared window's measures with one factor in the rows and the other in the columns.

    With one factor, the rows are the levels of its dose. A further sheet says whose each value is.
    """
    places = {group: _place(design) for group, design in _designs_by_group(numbers.experiment).items()}
    if len({row for row, _ in places.values()}) < 2:
        return
    slots = _slots(numbers, places)

    def sheet(name: str, values: Mapping[str, Mapping[Individual, Cell]]) -> Sheet:
        width = max(slots.values()) + 1
        columns = list(dict.fromkeys(column for _, column in places.values()))
        rows: dict[Cell, list[Cell]] = {row: [None] * (width * len(columns)) for row, _ in places.values()}
        for group, (row, column) in places.items():
            for individual, value in values[group].items():
                rows[row][columns.index(column) * width + slots[individual]] = value
        header = [cell for column in columns for cell in (column, *[None] * (width - 1))]
        return Sheet(f"two_way_{name}", [[corner, *header]], [[row, *cells] for row, cells in rows.items()])

    for measure in _TWO_WAY_MEASURES:
        values = {group: numbers.values(group, measure) for group in places}
        if any(values.values()):
            yield sheet(measure, values)
    names: dict[str, dict[Individual, Cell]] = defaultdict(dict)
    for (animal, group), individual in numbers.individuals.items():
        names[group][individual] = animal
    yield sheet("animals", names)


def _designs_by_group(experiment: Experiment) -> dict[str, SessionDesign]:
    designs = {session.group: session.design for session in experiment.sessions}
    return {group: designs[group] for group in experiment.groups if group}


def _place(design: SessionDesign) -> tuple[Cell, str]:
    """Return a group's row and column."""
    levels = [level for _, level in design.factors]
    if len(levels) < 2:
        return _as_number(design.dose_level), "".join(levels)
    return levels[0], f"{levels[1]} {design.dose_level}".strip()


def _slots(numbers: Numbers, groups: Collection[str]) -> dict[Individual, int]:
    """Give each animal one subcolumn in all its groups, which is how Prism matches repeated measures."""
    groups_of = defaultdict(set)
    for (_, group), individual in numbers.individuals.items():
        if group in groups:
            groups_of[individual].add(group)
    taken: set[tuple[str, int]] = set()
    slots = {}
    for individual, own in groups_of.items():
        slot = next(each for each in count() if taken.isdisjoint((group, each) for group in own))
        slots[individual] = slot
        taken |= {(group, slot) for group in own}
    return slots


def _as_number(level: str) -> Cell:
    return float(level) if level.replace(".", "", 1).isdecimal() else level or None
