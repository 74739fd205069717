"""The lab's own sheet, with the user's mendings laid over it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from ctreview.core.errors import warn
from ctreview.formats.animals import COLUMNS, AnimalsTable, read_table, sheets_like_designs, table_in, tidy
from ctreview.formats.annotations.table import TableRow, quote_all
from ctreview.formats.grouping import UNUSED, Grouping, with_roles
from ctreview.project.settings import PROJECT_FILE, ProjectSettings, RowMending
from ctreview.sources.guard import was_written_here


@dataclass(frozen=True)
class MendedSheet:
    table: AnimalsTable  # as mended; added rows are numbered on from the sheet's last
    typed: AnimalsTable | None = None  # as the file has it
    mending_of: Mapping[int, RowMending] = field(default_factory=dict)  # by the row's number
    lapsed: tuple[RowMending, ...] = ()  # of rows that the sheet no longer has

    def mending_for(self, number: int, roles: Mapping[str, str]) -> RowMending:
        """Return a row's mending, or else one that changes nothing yet."""
        if number in self.mending_of:
            return self.mending_of[number]
        assert self.typed is not None
        typed = self.typed
        row = next(row for row in typed.rows if row.number == number)
        grouping = Grouping(typed, roles)
        # Weights and remarks do not tell the row, so that editing them keeps the mending.
        telling = [column for column in typed.header if grouping.role_of(column) != UNUSED]
        return RowMending({typed.heading(column): typed.cell(row, column) for column in telling})


def design_name(root: Path, path: Path) -> str:
    """Return a sheet's path from the project's folder, or its absolute path if it lies outside."""
    real = Path(os.path.realpath(path.parent)) / path.name
    inside = real.is_relative_to(root.resolve())
    return PurePath(real.relative_to(root.resolve()) if inside else real).as_posix()


def find_sheet(root: Path, settings: ProjectSettings) -> AnimalsTable | None:
    """Read the chosen sheet; or else `animals.csv`; or else the folder's only sheet that lists animals."""
    path = root / settings.design if settings.design else table_in(root)
    if path is None:
        candidates = [each for each in sheets_like_designs(root) if not was_written_here(each)]
        if len(candidates) > 1:
            warn(
                f"{quote_all(each.name for each in candidates)} each list animals, so none is taken for the "
                "design. Choose one, in the window or with --animals."
            )
        if len(candidates) != 1:
            return None
        path = candidates[0]
    return with_roles(read_table(path), settings.columns)


def mend(root: Path, typed: AnimalsTable | None, settings: ProjectSettings) -> MendedSheet:
    table = typed or AnimalsTable(root / PROJECT_FILE, [], [])
    headings = [table.heading(column) for column in table.header]
    named = {heading for mending in settings.mendings for heading in mending.cells}
    new_columns = [column for column in COLUMNS if column in named - {*headings, *table.header}]
    header = [*table.header, *new_columns]
    positions = {name: i for names in (header, headings) for i, name in enumerate(names)}
    mending_of = {}
    rows = []
    for row in table.rows:
        cells = {table.heading(column): table.cell(row, column) for column in table.header}
        fitting = [each for each in settings.mendings if each.row and each.row.items() <= cells.items()]
        if fitting:
            mending_of[row.number] = fitting[-1]
        rows.append(row)
    added = [mending for mending in settings.mendings if not mending.row]
    for number, mending in enumerate(added, max((row.number for row in rows), default=0) + 1):
        mending_of[number] = mending
        rows.append(TableRow(number, []))
    kept = [row for row in rows if not (row.number in mending_of and mending_of[row.number].dropped)]
    mended = [_mended(row, mending_of.get(row.number), positions, len(table.header)) for row in kept]
    lapsed = tuple(mending for mending in settings.mendings if mending not in mending_of.values())
    return MendedSheet(replace(table, header=header, rows=mended), typed, mending_of, lapsed)


def _mended(
    row: TableRow, mending: RowMending | None, positions: Mapping[str, int], typed_width: int
) -> TableRow:
    width = max([typed_width, *(position + 1 for position in positions.values())])
    cells = [row.text(i) if i < typed_width else "" for i in range(width)]
    for heading, text in mending.cells.items() if mending else ():
        if heading in positions:
            cells[positions[heading]] = tidy(text)
    return TableRow(row.number, cells)
