"""Lists inside other files: the events of a recording, and the arrays of a MATLAB file."""

import math
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ctreview.core.errors import InputError, warn
from ctreview.core.signal import Signal
from ctreview.formats import recordings
from ctreview.formats.annotations.sources import is_file_of
from ctreview.formats.annotations.table import MAX_ROWS, Row, Table, check_size, quote_all
from ctreview.formats.annotations.words import means_seizure, role_of, unit_of
from ctreview.formats.events import Event

_MOST_COLUMNS = 6  # of an array that is a list
_MOST_ROWS = MAX_ROWS // 10  # a longer array is a signal


def embedded_tables(path: Path, signal: Signal | None) -> list[Table]:
    arrays = _array_tables(path, recordings.mat_arrays(path)) if path.suffix.lower() == ".mat" else []
    try:
        events = _event_table(path, signal)
    except InputError:
        if not arrays:
            raise
        return arrays  # a file of lists alone is no recording
    if not events.rows and not arrays:
        raise InputError(f"{path}: it holds no annotations. Give the file that lists the seizures.")
    return [events, *arrays] if events.rows else arrays


def _event_table(path: Path, signal: Signal | None) -> Table:
    own = signal if is_file_of(path, signal) else None
    recording = recordings.open_recording(path)
    events = recording.events(own.channel if own else None)
    if len(events) > MAX_ROWS:
        events = _without_spike_trains(path, events)
    check_size(str(path), len(events), 0)
    rows = [
        Row(number, (event.onset_s, math.nan if event.duration_s is None else event.duration_s, event.label))
        for number, event in enumerate(events, 1)
    ]
    header = ["onset_s", "duration_s", "label"]
    return Table(
        str(path), rows, "events", header, origin=None if own else recording.start, in_recording=True
    )


def _without_spike_trains(path: Path, events: list[Event]) -> list[Event]:
    """A channel of unit activity can hold more events than any list, beside a few seizures."""
    counts = Counter(event.label for event in events)
    trains = [label for label, count in counts.items() if count > _MOST_ROWS and not means_seizure(label)]
    if trains:
        warn(f"{path}: the events {quote_all(trains)} are too many to be seizures; left out.")
    return [event for event in events if event.label not in trains]


def _array_tables(path: Path, arrays: Mapping[str, np.ndarray]) -> list[Table]:
    tables = []
    vectors: dict[tuple[str, int], dict[str, np.ndarray]] = {}
    for name, array in arrays.items():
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
            tables.append(_table(path, name, matrix, header))
    for (parent, _), fields in vectors.items():
        if len(fields) > 1:
            name = parent or "+".join(fields)
            tables.append(_table(path, name, np.column_stack(list(fields.values())), list(fields)))
    return tables


def _one_row_each(matrix: np.ndarray) -> np.ndarray | None:
    """MATLAB users keep lists both ways up."""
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
    rows = [Row(number, cells) for number, cells in enumerate(matrix.astype(float).tolist(), 1)]
    return Table(f"{path}, array {name}", rows, name, header)
