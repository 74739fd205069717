"""Which columns of a table of animals make the groups, and which others should not go unmentioned."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.animals import COLUMNS, GROUP_WORDS, AnimalsTable
from ctreview.formats.annotations.cells import Form, is_missing, parse_date, parse_time
from ctreview.formats.annotations.table import TableRow, quote_all
from ctreview.formats.words import words_of

FACTOR = "factor"
DOSE_LEVEL = "dose_level"
UNUSED = "unused"
ROLES = (*COLUMNS, FACTOR, DOSE_LEVEL, UNUSED)  # what a user can say that a column is
MAX_FACTORS = 2

_INJECTION_WORDS = {"inj", "injection", "injected", "administration", "gavage"}
_DOSE_WORDS = {"dose", "dosed", "dosing", "dosage"} | _INJECTION_WORDS
_WHEN_WORDS = {"time", "at", "s", "min", "minutes", "h", "hours", "clock"}
_ELAPSED_WORDS = {"s", "min", "minutes", "h", "hours", "from", "after", "since", "elapsed"}
_AMOUNT_WORDS = {"volume", "vol", "ml", "ul", "μl", "mg", "g"}  # they go by the animal's weight
_INBORN_WORDS = {"genotype", "strain", "line", "sex"}
_REMARK_WORDS = {"note", "notes", "comment", "comments", "remark", "remarks"}


def with_roles(table: AnimalsTable, roles: Mapping[str, str]) -> AnimalsTable:
    """Return the table with its columns named as the user has said, by their typed headings."""
    header = []
    for column in table.header:
        heading = table.heading(column)
        role = roles.get(heading)
        if role in COLUMNS:
            header.append(role)
        elif column in COLUMNS and (role or column in roles.values()):
            header.append(f"({heading})")  # the heading itself might be a name in `COLUMNS`
        else:
            header.append(column)
    return replace(table, header=header, typed_header=[table.heading(column) for column in table.header])


def dose_time_columns(table: AnimalsTable, roles: Mapping[str, str]) -> list[str]:
    """Return the columns that may hold the dose's time, in a table that has neither dose_s nor dose_at."""
    if table.filled_cells("dose_s") or table.filled_cells("dose_at"):
        return []
    return [
        column
        for column in _undeclared(table, roles)
        if (_words(column) & _DOSE_WORDS and _is_about_time(table, column))
        or (_words(column) & GROUP_WORDS and _holds_times(table, column))
    ]


def dose_date_columns(table: AnimalsTable, roles: Mapping[str, str]) -> list[str]:
    """Return the columns that are headed like `Injection date`, and hold no time."""
    dated = [column for column in _undeclared(table, roles) if "date" in _words(column)]
    return [column for column in dated if _words(column) & _DOSE_WORDS and not _holds_times(table, column)]


def may_be_on_the_clock(table: AnimalsTable, column: str) -> bool:
    return _holds_times(table, column) and not _words(column) & _ELAPSED_WORDS


class Grouping:
    """The groups are the combinations of up to two factors, each split further by the level of its dose."""

    def __init__(self, table: AnimalsTable, roles: Mapping[str, str]) -> None:
        self._table = table
        self._undeclared = _undeclared(table, roles)
        declared = {column: roles.get(table.heading(column)) for column in table.header}
        self.factors = self._find_factors([column for column, role in declared.items() if role == FACTOR])
        levels = [column for column, role in declared.items() if role == DOSE_LEVEL]
        levels += [column for column in self._undeclared if self._is_dose_level(column)]
        self.dose_level = next(iter(levels), None)
        self._inborn = [column for column in table.header if _words(column) & _INBORN_WORDS]
        self._doses: dict[str, set[str]] = defaultdict(set)
        for row in table.rows:
            self._doses[self._combination(row)].add(self.dose_level_of(row))

    def check(self) -> None:
        """Raise if too many columns could be factors."""
        if len(self.factors) > MAX_FACTORS:
            raise ChoiceNeeded(
                f"{self._table.path}: {quote_all(map(self._table.heading, self.factors))} could each be the "
                f"groups, and {MAX_FACTORS} can be combined. Head one of them group, or add a column group "
                "that combines them."
            )

    def group_of(self, row: TableRow) -> str:
        combination = self._combination(row)
        level = self.dose_level_of(row)
        if not level or len(self._doses[combination]) == 1:
            return combination
        return f"{combination or 'dose'} {level}"

    def levels_of(self, row: TableRow) -> tuple[tuple[str, str], ...]:
        return tuple((self._table.heading(column), self._table.cell(row, column)) for column in self.factors)

    def dose_level_of(self, row: TableRow) -> str:
        cell = self._table.cell(row, self.dose_level) if self.dose_level else ""
        number = parse_time(cell)
        if number and number.form is Form.NUMBER and not number.unit:
            return f"{number.value:g}"  # 50 and 50.0 are one level
        return "" if is_missing(cell) else cell

    def genotype_of(self, row: TableRow) -> str:
        return " ".join(filter(None, (self._table.cell(row, column) for column in self._inborn)))

    def role_of(self, column: str) -> str:
        """Return one of `ROLES`."""
        if column in COLUMNS:
            return column
        if column in self.factors:
            return FACTOR
        return DOSE_LEVEL if column == self.dose_level else UNUSED

    def passed_over(self) -> list[str]:
        """Return the unused columns that sort the animals or hold times, unless the user knows of them."""
        unused = [column for column in self._undeclared if self.role_of(column) == UNUSED]
        return [column for column in unused if _holds_times(self._table, column) or self._sorts(column)]

    def _combination(self, row: TableRow) -> str:
        return " ".join(level for _, level in self.levels_of(row) if level)

    def _find_factors(self, declared: list[str]) -> list[str]:
        """Return the declared factors with `group`, or else with the columns that are headed like one."""
        if self._table.filled_cells("group"):
            return ["group", *declared]
        alike = [column for column in self._undeclared if self._is_like_factor(column)]
        varying = [column for column in alike if len(set(self._table.filled_cells(column))) > 1]
        chosen = [*declared, *varying] or alike[:1]
        return sorted(chosen, key=self._table.header.index)

    def _is_like_factor(self, column: str) -> bool:
        words = _words(column)
        if _holds_times(self._table, column) or words & {"date", "day", "time"}:
            return False
        if words <= _INJECTION_WORDS:
            return bool(words) and not any(map(parse_time, self._table.filled_cells(column)))
        return "group" in words or bool(words & GROUP_WORDS and not words & (_DOSE_WORDS | {"kg"}))

    def _is_dose_level(self, column: str) -> bool:
        words = _words(column)
        if column in self.factors or _is_about_time(self._table, column) or "date" in words:
            return False
        return {"mg", "kg"} <= words or bool(words & {"dose", "dosage"} and not words & _AMOUNT_WORDS)

    def _sorts(self, column: str) -> bool:
        """Return whether its cells part the rows into a few classes that the groups do not follow."""
        cells = self._table.filled_cells(column)
        words = _words(column)
        if words & _REMARK_WORDS or not cells or parse_date(cells[0]):
            return False
        by_group: dict[str, set[str]] = defaultdict(set)
        for row in self._table.rows:
            by_group[self.group_of(row)].add(self._table.cell(row, column))
        is_few = len(set(cells)) <= len(self._table.rows) / 2 or bool(words & (GROUP_WORDS | _INBORN_WORDS))
        return is_few and any(len(within) > 1 for within in by_group.values())


def _undeclared(table: AnimalsTable, roles: Mapping[str, str]) -> list[str]:
    """Return the filled columns of which neither their heading nor the user says what they are."""
    columns = [column for column in table.header if column not in COLUMNS]
    return [column for column in columns if table.heading(column) not in roles and table.filled_cells(column)]


def _words(heading: str) -> set[str]:
    return set(words_of(heading))


def _is_about_time(table: AnimalsTable, column: str) -> bool:
    return bool(_words(column) & _WHEN_WORDS) or _holds_times(table, column)


def _holds_times(table: AnimalsTable, column: str) -> bool:
    cells = table.filled_cells(column)
    return sum(":" in cell and parse_time(cell) is not None for cell in cells) > len(cells) / 2
