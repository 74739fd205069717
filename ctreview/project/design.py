"""The design of each row, and what is wrong with the sheet's cells and columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.timetext import HOUR_S
from ctreview.formats.animals import AnimalsTable
from ctreview.formats.annotations.table import quote
from ctreview.formats.design import SessionDesign, design_of
from ctreview.formats.grouping import (
    Grouping,
    dose_date_columns,
    dose_time_columns,
    may_be_on_the_clock,
    with_roles,
)
from ctreview.formats.names import check_names
from ctreview.project.matching import Matching, has_dose_inside
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.recordings import FoundRecording

_EARLIEST_DOSE_S = 2 * HOUR_S  # before the recording starts


def with_dose_time(
    table: AnimalsTable, roles: Mapping[str, str], recordings: Sequence[FoundRecording]
) -> AnimalsTable:
    """Take a column such as `Injection time` for dose_at, if most of its times fall in their recordings."""
    columns = dose_time_columns(table, roles)
    if len(columns) != 1 or not may_be_on_the_clock(table, columns[0]):
        return table
    named = {table.heading(columns[0]): "dose_at"}
    if "date" not in table.header:
        named |= {table.heading(column): "date" for column in dose_date_columns(table, roles)[:1]}
    matches = Matching(table, recordings).matches
    doses = [(table.cell(match.row, columns[0]), match) for match in matches]
    rows = {match.row.number for cell, match in doses if cell}
    fitting = {
        match.row.number for cell, match in doses if has_dose_inside(cell, match.recording, _EARLIEST_DOSE_S)
    }
    return with_roles(table, named) if len(fitting) > len(rows) / 2 else table


def read_designs(
    table: AnimalsTable, roles: Mapping[str, str]
) -> tuple[dict[int, SessionDesign], list[ProjectProblem]]:
    """Return the design of each row that can be read, by its number, and the problems of the rest."""
    grouping = Grouping(table, roles)
    designs = {}
    problems = _problems_of_columns(table, roles, grouping)
    for row in table.rows:
        try:
            if table.cell(row, "animal"):
                designs[row.number] = design_of(table, row, grouping)
        except InputError as error:
            problems.append(ProjectProblem(ProblemKind.CELL, str(error), row.number))
    return designs, problems


def problems_of_names(table: AnimalsTable, grouping: Grouping) -> list[ProjectProblem]:
    """Return the names of animals, and the levels of factors, that may be one name typed in two ways."""
    problems = []
    try:
        check_names(table, "animal")
    except InputError as error:
        problems.append(ProjectProblem(ProblemKind.SHEET, str(error)))
    for column in grouping.factors:
        header = ["" if name == "group" else name for name in table.header]
        header[table.header.index(column)] = "group"
        heading = table.heading(column)
        with collect_warnings() as similar:
            try:
                check_names(replace(table, header=header), "group")
            except InputError as error:
                problems.append(ProjectProblem(ProblemKind.GROUP_SPELLING, str(error), heading=heading))
        problems += [ProjectProblem(ProblemKind.SIMILAR_GROUPS, text, heading=heading) for text in similar]
    return problems


def _problems_of_columns(
    table: AnimalsTable, roles: Mapping[str, str], grouping: Grouping
) -> list[ProjectProblem]:
    problems = problems_of_names(table, grouping)
    try:
        grouping.check()
    except InputError as error:
        problems.append(ProjectProblem(ProblemKind.CELL, str(error)))
    dose_times = dose_time_columns(table, roles)
    for heading in map(table.heading, dose_times):
        message = (
            f"{table.path}: is {quote(heading)} the time of the dose? Head it dose_at for times on the "
            "clock, or dose_s for seconds from the recording's start."
        )
        problems.append(ProjectProblem(ProblemKind.CELL, message, heading=heading))
    for heading in (table.heading(column) for column in grouping.passed_over() if column not in dose_times):
        message = (
            f"{table.path.name}: the results do not use the column {quote(heading)}, so sessions that differ "
            "only in it are pooled. To change that, give the column its role in the project."
        )
        problems.append(ProjectProblem(ProblemKind.UNUSED_COLUMN, message, heading=heading))
    return problems
