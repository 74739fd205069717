"""Keeping the rows of one animal, and of one day, file or rater."""

from dataclasses import replace

from ctreview.core.shell import flag
from ctreview.formats.annotations.cells import is_time
from ctreview.formats.annotations.columns import ColumnLayout, column_called
from ctreview.formats.annotations.flags import EVERY, ONLY, ColumnChoice
from ctreview.formats.annotations.kinds import fold, kind_of, kinds_in
from ctreview.formats.annotations.table import MAX_ROWS, Table, TableRow, ask, quote, quote_all
from ctreview.formats.words import names_animal, names_source

Selection = dict[int, str]  # the value that a row must have, by column


def values_in(table: Table, column: int) -> list[str]:
    """Return a column's different values, without blanks and without the word in a row of totals."""
    return [kind for kind in kinds_in(table.rows, column, MAX_ROWS) if fold(kind) not in ("", "total")]


def animal_columns(table: Table) -> list[int]:
    return [c for c, heading in enumerate(table.header) if names_animal(heading) and values_in(table, c)]


def find_selection(table: Table, choice: ColumnChoice, animal: str | None) -> Selection:
    selection = {column_called(table, name): value for name, value in choice.only.items()}
    for column, value in selection.items():
        if value != EVERY and not _holds(table, column, value):
            values = values_in(table, column)
            name = next(name for name in choice.only if column_called(table, name) == column)
            raise ask(
                table.source,
                f"column {quote(table.name_of(column))} holds no {quote(value)}, only {quote_all(values)}.",
                f"Choose one, such as {table.flags.columns({ONLY + name: next(iter(values), EVERY)})}",
            )
    if animal == EVERY:
        return dict.fromkeys(animal_columns(table), EVERY) | selection
    if animal is not None and (found := _column_of_animal(table, animal)) is not None:
        selection[found] = animal
    return selection


def select_rows(table: Table, layout: ColumnLayout, selection: Selection) -> Table:
    """Keep the chosen rows, and ask if they are of several animals or recordings."""
    for column, value in selection.items():
        if value != EVERY:
            table = replace(table, rows=_rows_with(table, column, value))
    open_columns = [c for c in range(len(table.header)) if c not in selection and c != layout.label]
    for column in sorted(open_columns, key=lambda c: not names_animal(table.heading(c))):
        heading = table.heading(column)
        if not names_source(heading) or len(values := values_in(table, column)) < 2:
            continue
        # --animal can choose in one column only.
        is_animal = names_animal(heading) and not any(names_animal(table.heading(c)) for c in selection)
        only = table.flags.columns({ONLY + table.key_of(column): values[0]})
        example = flag("--animal", values[0]) if is_animal else only
        raise ask(
            table.source,
            f"column {quote(heading)} names several {'animals' if names_animal(heading) else 'recordings'}: "
            f"{quote_all(values)}.",
            f"Choose one, such as {example}",
        )
    return table


def _holds(table: Table, column: int, value: str) -> bool:
    return fold(kind_of(value)) in map(fold, kinds_in(table.rows, column, MAX_ROWS))


def _column_of_animal(table: Table, animal: str) -> int | None:
    """Find the column that holds this animal. A number is looked for only under an animal's heading."""
    headed = animal_columns(table)
    others = (c for c in range(table.width) if not is_time(animal) or names_source(table.heading(c)))
    for column in (*headed, *others):
        if _holds(table, column, animal):
            return column
    if not headed:
        return None
    animals = values_in(table, headed[0])
    raise ask(
        table.source,
        f"no row is of the animal {quote(animal)}; column {quote(table.heading(headed[0]))} names "
        f"{quote_all(animals)}.",
        f"If it has no rows because it had no events, it needs no list. Otherwise choose one, such as "
        f"{flag('--animal', animals[0])}",
    )


def _rows_with(table: Table, column: int, value: str) -> list[TableRow]:
    kinds, wanted = [fold(kind_of(row.at(column))) for row in table.rows], fold(kind_of(value))
    filled = list(filter(None, kinds))
    if wanted and any(kinds[:1]) and len(set(filled)) == len(filled):  # each is written once, above its rows
        for position in range(1, len(kinds)):
            kinds[position] = kinds[position] or kinds[position - 1]
    if wanted:
        table.report(
            (row.number for row, kind in zip(table.rows, kinds, strict=True) if not kind),
            f"nothing in column {quote(table.name_of(column))}; left out",
        )
    return [row for row, kind in zip(table.rows, kinds, strict=True) if kind == wanted]
