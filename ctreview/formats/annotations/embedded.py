"""Lists inside other files: the events of a recording, and the arrays of a MATLAB file."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ctreview.core.errors import InputError, warn
from ctreview.core.signal import Signal
from ctreview.formats import recordings
from ctreview.formats.annotations.epochs import bare_labels
from ctreview.formats.annotations.table import MAX_ROWS, Cell, Table, TableRow, check_size, quote_all
from ctreview.formats.events import Event
from ctreview.formats.recordings.parts.rates import RATE_NAME, agreed_rate
from ctreview.formats.words import (
    LABEL_HEADINGS,
    NOTE_HEADINGS,
    may_head_labels,
    means_asleep,
    means_seizure,
    names_unit,
    role_of,
    stated_unit,
    unit_of,
)

Structs = dict[str, dict[str, np.ndarray]]  # the fields of each, by its dotted name

_MOST_COLUMNS = 6  # of an array that is a list
_MOST_ROWS = MAX_ROWS // 10  # a longer array is a signal
_RATE = re.compile(rf"(?:{RATE_NAME})(?:hz)?")
_ELEMENT = re.compile(r"(.*)\(\d+\)")


def embedded_tables(path: Path, signal: Signal | None) -> list[Table]:
    variables = recordings.mat_arrays(path) if path.suffix.lower() == ".mat" else {}
    arrays = _array_tables(path, variables)
    too_long = _too_long_tables(path, variables)
    arrays += [table for table in too_long if means_seizure(table.name)]
    try:
        events = _event_table(path, signal)
    except InputError:
        if tables := arrays or _epoch_tables(path, variables) or too_long:
            return tables  # a file of lists alone is no recording
        raise
    if events.rows:
        return [events, *arrays]
    is_own = signal and signal.is_from(path)  # then a long array is the signal itself
    if tables := arrays or _epoch_tables(path, variables) or ([] if is_own else too_long):
        return tables
    raise InputError(f"{path}: it holds no annotations. Give the file that lists the seizures.")


def _too_long_tables(path: Path, arrays: Mapping[str, np.ndarray]) -> list[Table]:
    """Return a table that explains its refusal for each array that is a list but for its length."""
    tables = []
    for name, array in arrays.items():
        rows, columns = max(array.shape, default=1), array.size // max(1, *array.shape, 1)
        is_times = (role_of(name.rpartition(".")[2]) or ("", 2))[1] < 2
        if array.dtype.kind in "iuf" and rows > _MOST_ROWS and (is_times or 2 <= columns <= _MOST_COLUMNS):
            refusal = (
                f"a list in a MATLAB array may have up to {_MOST_ROWS:,} rows, and this has {rows:,}. "
                f"Save it as CSV, which may have {MAX_ROWS:,}."
            )
            tables.append(Table(f"{path}, array {name}", [], name, ["onset_s", "offset_s"], refusal=refusal))
    return tables if any(means_seizure(table.name) for table in tables) else tables[:1]


def _epoch_tables(path: Path, arrays: Mapping[str, np.ndarray]) -> list[Table]:
    """Return a table of epochs for each vector of a few codes under a name such as `labels`."""
    tables = []
    for name, array in arrays.items():
        field, source = name.rpartition(".")[2], f"{path}, array {name}"
        is_named_so = may_head_labels(field) or means_seizure(field) or means_asleep(field)
        if is_named_so and array.dtype.kind in "biuf" and 1 < array.size == max(array.shape) <= MAX_ROWS:
            rows = [
                TableRow(number, [code])
                for number, code in enumerate(array.astype(float).ravel().tolist(), 1)
            ]
            if table := bare_labels(Table(source, rows, name)):
                table.header[1] = field
                tables.append(table)
    return tables


def _event_table(path: Path, signal: Signal | None) -> Table:
    own = signal if signal and signal.is_from(path) else None
    recording = recordings.open_recording(path)
    events = recording.events(own.channel if own else None)
    if len(events) > MAX_ROWS:
        events = _without_spike_trains(path, events)
    check_size(str(path), len(events), 0)
    rows = [
        TableRow(
            number, (event.onset_s, math.nan if event.duration_s is None else event.duration_s, event.label)
        )
        for number, event in enumerate(events, 1)
    ]
    header = ["onset_s", "duration_s", "label"]
    return Table(
        str(path),
        rows,
        "events",
        header,
        origin=began.moment if not own and (began := recording.header_start()) else None,
        in_recording=True,
        row_noun="event",
    )


def _without_spike_trains(path: Path, events: list[Event]) -> list[Event]:
    """Leave out labels with too many events to be seizures, such as a channel of unit activity."""
    counts = Counter(event.label for event in events)
    trains = [label for label, count in counts.items() if count > _MOST_ROWS and not means_seizure(label)]
    if trains:
        warn(f"{path}: the events {quote_all(trains)} are too many to be seizures; left out.")
    return [event for event in events if event.label not in trains]


def _array_tables(path: Path, arrays: Mapping[str, np.ndarray]) -> list[Table]:
    structs: Structs = {}
    for name, array in arrays.items():
        parent, _, field = name.rpartition(".")
        structs.setdefault(parent, {})[field] = array
    tables, listed = [], set()
    for name, elements in _lists_of_structs(structs).items():
        header = list(dict.fromkeys(field for each in elements for field in structs[each]))
        check_size(f"{path}, array {name}", len(elements), len(header))
        rows = [
            TableRow(number, [_only(structs[each].get(field)) for field in header])
            for number, each in enumerate(elements, 1)
        ]
        tables.append(_described(Table(f"{path}, array {name}", rows, name, header), structs, elements[0]))
        listed.update(elements)
    vectors: dict[tuple[str, int], dict[str, np.ndarray]] = {}
    for name, array in arrays.items():
        if name.rpartition(".")[0] in listed:
            continue
        if array.ndim > 2 or array.dtype.kind not in "iuf" or max(array.shape, default=1) > _MOST_ROWS:
            continue
        parent, _, field = name.rpartition(".")
        if not array.size and means_seizure(field):
            tables.append(Table(f"{path}, array {name}", [], name, ["onset_s", "offset_s"]))
        elif sum(length > 1 for length in array.shape) <= 1 and (role_of(field) or ("", 2))[1] < 2:
            vectors.setdefault((parent, array.size), {})[field] = np.ravel(array)
        elif (matrix := _one_row_each(np.atleast_2d(array))) is not None:
            unit = unit_of(field)
            header = [f"({unit})"] * 2 if unit and matrix.shape[1] == 2 else []
            tables.append(_described(_table(path, name, matrix, header), structs, parent))
    for (parent, size), fields in vectors.items():
        if len(fields) > 1:
            name = parent or "+".join(fields)
            table = _table(path, name, np.column_stack(list(fields.values())), list(fields))
            for field, texts in structs[parent].items():
                if (
                    texts.dtype == object
                    and texts.size == size
                    and field.lower() in (*LABEL_HEADINGS, *NOTE_HEADINGS)
                ):
                    table.header.append(field)
                    table.rows = [
                        TableRow(row.number, [*row.cells, text])
                        for row, text in zip(table.rows, texts, strict=True)
                    ]
            tables.append(_described(table, structs, parent))
    return tables


def _lists_of_structs(structs: Structs) -> dict[str, list[str]]:
    """Return the elements of each struct array that has a seizure in each, as in `sz(3).onset`."""
    elements: dict[str, list[str]] = {}
    for name in structs:
        if match := _ELEMENT.fullmatch(name):
            elements.setdefault(match[1], []).append(name)

    def is_row(name: str) -> bool:
        sizes = [array.size for field, array in structs[name].items() if (role_of(field) or ("", 2))[1] < 2]
        return len(sizes) > 1 and max(sizes) <= 1

    return {name: names for name, names in elements.items() if all(map(is_row, names))}


def _only(array: np.ndarray | None) -> Cell:
    if array is None or array.size != 1:
        return ""
    return str(array.item()) if array.dtype == object else float(array.item())


def _described(table: Table, structs: Structs, parent: str) -> Table:
    """Give the table the unit and the rate that stand in its struct, or in the nearest one around it."""
    fields = {field: _only(array) for field, array in structs.get(parent, {}).items()}
    # A bare "unit" that is no time is that of a signal.
    units = {
        unit
        for field, text in fields.items()
        if names_unit(field) and isinstance(text, str) and text
        if (unit := stated_unit(text)) != "unknown" or "time" in field.lower()
    }
    table.unit = table.unit or ("unknown" if len(units) > 1 else next(iter(units), None))
    rates = [each for field, each in fields.items() if _RATE.fullmatch(field.lower().replace("_", ""))]
    table.rate_hz = table.rate_hz or agreed_rate([each for each in rates if isinstance(each, float)]).hz
    return _described(table, structs, parent.rpartition(".")[0]) if parent else table


def _one_row_each(matrix: np.ndarray) -> np.ndarray | None:
    """Turn a matrix so that it has a row for each seizure; return None if it is no list."""
    rows, columns = matrix.shape
    if rows == columns == 2:  # [1 2; 3 4] is two intervals only if read along the rows
        return matrix.T if matrix[1, 0] < matrix[0, 1] and matrix[0, 0] < matrix[1, 0] else matrix
    if rows == 2 and columns > 2:
        # Two rows of index, start, end and duration are no longer a start and an end for each column.
        edges = np.ravel(matrix, order="F")
        if columns > _MOST_COLUMNS or np.all(edges[1:] >= edges[:-1]):
            return matrix.T
    if 2 <= columns <= _MOST_COLUMNS:
        return matrix
    return matrix.T if 2 <= rows <= _MOST_COLUMNS else None


def _table(path: Path, name: str, matrix: np.ndarray, header: list[str]) -> Table:
    rows = [TableRow(number, cells) for number, cells in enumerate(matrix.astype(float).tolist(), 1)]
    return Table(f"{path}, array {name}", rows, name, header)
