"""Reading lists of seizures."""

import csv
from collections.abc import Sequence
from datetime import datetime, time
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal


def read_intervals(
    path: PathLike,
    start: datetime | time | str | None = None,
    columns: str | Sequence[str | int] | None = None,
    time_unit: str | None = None,
    labels: str | Sequence[str] | None = None,
    *,
    signal: Signal | None = None,
) -> Intervals:
    """Read a CSV file with the columns `onset_s` and `offset_s`."""
    try:
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row.get("status") != "rejected"]
        return Intervals([float(row["onset_s"]) for row in rows], [float(row["offset_s"]) for row in rows])
    except (OSError, KeyError, TypeError, ValueError, csv.Error) as error:
        raise InputError(f"{path}: not a CSV file with onset_s and offset_s ({error}).") from error


def read_excluded(path: PathLike, signal: Signal) -> Intervals:
    """Read spans to leave out of the scores."""
    return read_intervals(path, signal=signal)
