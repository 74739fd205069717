"""Which of a file's sheets or arrays is the list."""

import re
from collections.abc import Callable
from dataclasses import replace

from ctreview.core.errors import InputError, warn
from ctreview.formats.annotations.columns import find_layout
from ctreview.formats.annotations.flags import ColumnChoice, Flags
from ctreview.formats.annotations.table import Table, ask, quote, quote_all
from ctreview.formats.words import counts_epochs, made_by_program, means_seizure


def pick_table(file_name: str, tables: list[Table], flags: Flags, animal: str | None) -> Table:
    """Return the table to read, with the flags that hold for it. A sheet may be named after its animal."""
    choice = flags.given
    if "table" not in choice.keyed and choice.bare and _named(tables, choice.bare[0]):
        flags = replace(flags, given=ColumnChoice(choice.keyed | {"table": choice.bare[0]}, choice.bare[1:]))
    return replace(_pick(file_name, tables, flags, animal), flags=flags)


def _pick(file_name: str, tables: list[Table], flags: Flags, animal: str | None) -> Table:
    if (name := flags.given.keyed.get("table")) is not None:
        if found := _named(tables, name):
            return found[0]
        if re.fullmatch(r"[0-9]{1,6}", name) and int(name) < len(tables):
            return tables[int(name)]
        if tables[0].name:
            problem = (
                f"it has no list called {quote(name)}, only {quote_all(table.name for table in tables)}."
            )
            raise ask(file_name, problem, f"Choose one, such as {flags.columns({'table': tables[0].name})}")
    if animal and (found := _named(tables, animal)):
        return found[0]
    filled = [t for t in tables if t.rows or t.refusal or (t.header and means_seizure(t.name))] or tables[:1]
    lists = likely = _narrowed(filled, lambda table: means_seizure(table.name) or _has_layout(table))
    likely = _narrowed(likely, lambda table: table.in_recording or means_seizure(table.name))
    likely = _narrowed(likely, lambda table: not made_by_program(table.name))
    if len(likely) > 1:
        problem = f"it holds several lists: {quote_all(table.name for table in likely)}."
        raise ask(file_name, problem, f"Choose one, such as {flags.columns({'table': likely[0].name})}")
    if others := [table.name for table in lists if table is not likely[0]]:
        warn(f"{file_name}: {quote(likely[0].name)} was read, and not {quote_all(others)}.")
    return likely[0]


def _named(tables: list[Table], name: str) -> list[Table]:
    """Return the tables of this name. An array may go by the last part of its dotted name."""
    whole = [table for table in tables if name and table.name.strip().casefold() == name.casefold()]
    ending = [table for table in tables if table.name.casefold().endswith(f".{name.casefold()}")]
    return whole or (ending if len(ending) == 1 else [])


def _narrowed(tables: list[Table], is_likely: Callable[[Table], bool]) -> list[Table]:
    return (len(tables) > 1 and list(filter(is_likely, tables))) or tables


def _has_layout(table: Table) -> bool:
    try:
        layout = find_layout(table, ColumnChoice({"label": ""}))
    except InputError:
        return len(table.rows) > 10  # too long for a sheet of notes
    return layout.has_ends or counts_epochs(table.heading(layout.onset))
