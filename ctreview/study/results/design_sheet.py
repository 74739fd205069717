"""The design as a form to fill in: the table of animals, with a row for each recording that it lacks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.files import write_csv
from ctreview.formats.animals import TABLE_NAME, AnimalsTable, tidy
from ctreview.formats.annotations.table import TableRow
from ctreview.formats.grouping import Grouping
from ctreview.formats.names import NearMatch, near_matches
from ctreview.formats.spreadsheets import EXCEL_ENCODING
from ctreview.project.design import read_designs
from ctreview.project.problems import ProblemKind
from ctreview.project.project import open_project
from ctreview.sources.guard import ANIMALS, writing
from ctreview.study.results.experiment import under_blind_review

COLUMNS = ("session", "animal", "day", "group", "lights_on", "lights_off", "dose_s", "dose_at")
_WHILE_TYPED = Path("The design")  # what messages call it


@dataclass(frozen=True)
class DesignSheet:
    """The user's own columns come after `COLUMNS`, and are kept."""

    folder: Path
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    is_blind: bool
    problem: str  # why the table in the folder could not be read, if so

    @property
    def hidden_columns(self) -> list[int]:
        """In blind review, the group and any column that might give it away."""
        return [COLUMNS.index("group"), *range(len(COLUMNS), len(self.header))] if self.is_blind else []

    def check(self) -> list[NearMatch]:
        """Raise what reading it would, and return the names to ask about."""
        table = self._table()
        for problem in read_designs(table, {})[1]:
            if problem.kind is ProblemKind.CELL:
                raise InputError(problem.message)
        return near_matches(table, "animal") + ([] if self.is_blind else near_matches(table, "group"))

    def save(self) -> None:
        with writing(self.folder / TABLE_NAME, ANIMALS) as draft:
            rows = [[row.text(i) for i in range(len(self.header))] for row in self._table().rows]
            write_csv(draft, self.header, [list(map(_as_stored, row)) for row in rows], EXCEL_ENCODING)

    def _table(self) -> AnimalsTable:
        rows = [TableRow(number, list(map(tidy, cells))) for number, cells in enumerate(self.rows, 1)]
        return AnimalsTable(_WHILE_TYPED, self.header, [row for row in rows if any(row.cells)])


def open_sheet(folder: Path) -> DesignSheet:
    with collect_warnings():  # they are shown with the results
        project = open_project(folder)
    unread = [each.message for each in project.problems if each.kind is ProblemKind.SHEET]
    problem = "" if project.sheet.typed else " ".join(unread)
    table = project.table
    if len(factors := Grouping(table, {}).factors) == 1 and "group" not in table.header:
        table = replace(table, header=["group" if name == factors[0] else name for name in table.header])
    width = max([len(table.header), *(len(row.cells) for row in table.rows)])
    names = [*table.header, *[""] * (width - len(table.header))]
    known = [names.index(column) if column in names else None for column in COLUMNS]
    own = [i for i in range(width) if i not in known and (names[i] or any(row.text(i) for row in table.rows))]
    rows = [[row.text(i) for i in (*known, *own)] for row in table.rows]
    for session in project.sessions:
        if session.row is None:
            name = session.name if project.is_flat else session.first_file
            cells = [name, session.animal or session.name, session.day or ""]
            rows.append(cells + [""] * (len(known) + len(own) - len(cells)))
    header = [*COLUMNS, *(names[i] for i in own)]
    return DesignSheet(folder, header, rows, bool(under_blind_review(project.sessions)), problem)


def _as_stored(cell: str) -> str | int:
    """Return a negative number as a number, since as text it would be guarded like a formula."""
    return int(cell) if cell[:1] == "-" and cell[1:].isdecimal() and cell == str(int(cell)) else cell
