"""Sorting a list's rows into types of event, by their labels."""

from collections.abc import Mapping
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded
from ctreview.core.event_types import ARTEFACT, CONVULSIVE, POINT_S, SEIZURE, SPIKE, in_order, type_name
from ctreview.formats.annotations.kinds import fold, kind_of
from ctreview.formats.annotations.labels import Labelling, choose_seizures
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.table import Table, quote_all
from ctreview.formats.words import NO_EVENT, names_discharge, type_of_label

AS_TYPE = "="  # between a label and its type, as in GTCS=convulsive
_TYPE_COLUMN = "event_type"  # of our own export


class NamedLabels(NamedTuple):
    labels: list[str]
    types: dict[str, str]  # by the folded label, for those that were given one


def with_types_apart(given: list[str], rows: list[TimedRow]) -> NamedLabels:
    """Part each `LABEL=TYPE`, unless the file has that very label."""
    present = {fold(row.label) for row in rows} if given else set()
    named = NamedLabels([], {})
    for each in given:
        label, separator, name = each.rpartition(AS_TYPE)
        if separator and fold(each) not in present:
            named.labels.append(label)
            named.types[fold(label)] = named.types[fold(kind_of(label))] = type_name(name)
        else:
            named.labels.append(each)
    return named


def choose_by_type(
    table: Table, rows: list[TimedRow], labelling: Labelling, named_types: Mapping[str, str]
) -> dict[str, list[TimedRow]]:
    """Return the rows of each type. A label that the user named without a type means seizure."""
    if labelling.wanted:
        chosen = choose_seizures(table, rows, labelling)
        types = [named_types.get(fold(row.label), SEIZURE) for row in chosen]
        warn_if_pooled(table, [row for row in chosen if fold(row.label) not in named_types])
    elif table.is_export:
        chosen = rows
        types = _types_in_export(table, rows)
    else:
        chosen = _chosen_by_words(table, rows, labelling)
        types = [_type_by_words(row) for row in chosen]
        _warn_if_seizure_is_unclear(table, chosen)
    table.report(
        (row.row for row, name in zip(chosen, types, strict=True) if name == ARTEFACT),
        "labelled as artefacts; left out",
    )
    by_type: dict[str, list[TimedRow]] = {name: [] for name in in_order([*types, *named_types.values()])}
    for row, name in zip(chosen, types, strict=True):
        is_point = name not in (SEIZURE, CONVULSIVE) and not abs(row.offset_s - row.onset_s) > POINT_S / 2
        by_type[name].append(row._replace(offset_s=row.onset_s + POINT_S) if is_point else row)
    by_type.pop(ARTEFACT, None)
    return by_type


def warn_if_pooled(table: Table, rows: list[TimedRow]) -> None:
    """Warn if rows that are all read as seizures are of several types."""
    if table.is_export and _TYPE_COLUMN in table.header:
        if len(types := set(_types_in_export(table, rows))) > 1:
            table.warn(f"it holds the types {quote_all(in_order(types))}, and all were read as seizures.")
        return
    labels = {type_of_label(label): label for label in dict.fromkeys(row.label for row in rows)}
    labels.pop(None, None)
    if len(labels) > 1:
        pairs = ",".join(f"{label}{AS_TYPE}{name}" for name, label in labels.items() if name != ARTEFACT)
        table.warn(
            f"the labels {quote_all(labels.values())} name different types of event, and all were read "
            "as seizures.",
            f"To keep them apart, give {table.flags.labels(pairs)}",
        )


def _warn_if_seizure_is_unclear(table: Table, rows: list[TimedRow]) -> None:
    """Warn of a plain "seizure" beside "SWD", since a lab that writes both may mean a convulsion by it."""
    labels = list(dict.fromkeys(row.label for row in rows))
    discharges = list(filter(names_discharge, labels))
    plain = [label for label in labels if fold(label) in ("seizure", "seizures", "sz")]
    if discharges and plain:
        pairs = f"{discharges[0]}{AS_TYPE}{SEIZURE},{plain[0]}{AS_TYPE}{CONVULSIVE}"
        table.warn(
            f"the labels {quote_all([*discharges, *plain])} were read as one type of event.",
            f"If they are two, give each label its type, such as {table.flags.labels(pairs)}",
        )


def _type_by_words(row: TimedRow) -> str:
    return type_of_label(row.label) or SEIZURE


def _types_in_export(table: Table, rows: list[TimedRow]) -> list[str]:
    if _TYPE_COLUMN not in table.header:
        return list(map(_type_by_words, rows))
    column = table.header.index(_TYPE_COLUMN)
    cells = {row.number: row.text(column).strip() or SEIZURE for row in table.rows}
    names = {cell: cell if cell == ARTEFACT else type_name(cell) for cell in set(cells.values())}
    return [names[cells[row.row]] for row in rows]


def _chosen_by_words(table: Table, rows: list[TimedRow], labelling: Labelling) -> list[TimedRow]:
    """Return the rows whose labels name a type, or ask which those are."""
    # Among a recording's own marks, "spikes" are as often those of a neuron.
    other_types = (CONVULSIVE,) if table.in_recording else (CONVULSIVE, SPIKE)
    others = [row for row in rows if type_of_label(row.label) in other_types]
    rest = [row for row in rows if type_of_label(row.label) not in other_types]
    types_in_rest = {type_of_label(row.label) for row in rest if fold(row.label) not in NO_EVENT}
    if not others:
        return choose_seizures(table, rows, labelling)
    if types_in_rest <= {ARTEFACT}:
        return others + [row for row in rest if type_of_label(row.label)]
    if SEIZURE in types_in_rest:
        try:
            return choose_seizures(table, rest, labelling) + others
        except ChoiceNeeded:
            pass  # it is asked again below, with every label
    # Any other label may be the lab's word for a seizure.
    chosen = choose_seizures(table, rows, labelling)
    return list({row.row: row for row in (*chosen, *others)}.values())
