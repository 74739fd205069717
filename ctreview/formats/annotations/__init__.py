"""Reading lists of seizures: file > tables > columns > times > labels > repairs > intervals."""

from collections.abc import Sequence
from datetime import datetime, time
from pathlib import Path

from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations.reading import Reading
from ctreview.formats.annotations.sources import load_tables


def read_intervals(
    path: PathLike,
    start: datetime | time | str | None = None,
    columns: str | Sequence[str | int] | None = None,
    time_unit: str | None = None,
    labels: str | Sequence[str] | None = None,
    *,
    signal: Signal | None = None,
) -> Intervals:
    """Read the seizures from a text file, a workbook, a MATLAB file or a recording that holds them.

    A file with one sensible reading needs only `path`; otherwise `InputError` names what settles it.

    - `start`: when the recording began, for clock times and date-times.
    - `columns`: names or 0-based numbers, such as `"begin,end"` or `"onset=1,duration=2,label=0"`.
      `table=NAME` picks a sheet or an array.
    - `time_unit`: `s`, `ms`, `us`, `min`, `h`, `samples`, `elapsed` or `clock`.
    - `labels`: those that mean seizure; `"*"` for all, `"A..B"` for markers from A to B.
    - `signal`: the recording, which supplies its start, rate, length and channel.

    Every row that is repaired or left out is reported as an `InputWarning`.
    """
    tables = load_tables(Path(path), signal)
    seizures = Reading(str(path), tables, signal).read(start, columns, time_unit, labels)
    seizures.read_from = Path(path)
    return seizures


def read_excluded(path: PathLike, signal: Signal) -> Intervals:
    """Read spans to leave out of the scores: every row of a list, but not the waking ones of a hypnogram."""
    tables = load_tables(Path(path), signal)
    return Reading(str(path), tables, signal).read_excluded()
