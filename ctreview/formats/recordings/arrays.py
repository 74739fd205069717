"""Channels out of loose named arrays, as MATLAB and NumPy files hold them."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from ctreview.core.progress import report_progress
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Channel, Recording, Timing, Values
from ctreview.formats.recordings.timing import timing_of_times
from ctreview.formats.recordings.units import split_unit

SIGNAL_LENGTH = 2000  # an array shorter than this is more likely a list of seizures

_RATE = re.compile(r"(fs|sf|sr|srate|sfreq|fsample|rate|(sample|sampling|samp)(rate|freq|frequency))(hz)?")
_INTERVAL = re.compile(r"(dt|dtrs|interval|(sample|sampling)(interval|period))s?")
_TIMES = re.compile(r"(t|r?times?|timestamps?|timevec(tor)?|tvec)(s|sec|seconds|(?P<ms>ms))?")
_UNIT = re.compile(r"(chan)?units?")
_LABELS = re.compile(r"labels?|(ch|chan|channel)(names|labels)|channels")
_LONGEST_INTERVAL_S = 0.02  # an interval without a unit that is longer than this may well be in ms


class Array(Protocol):
    """Numbers that may still be on disk."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype: ...

    def __getitem__(self, key: Any) -> Any: ...


Variables = Mapping[str, Array | list[str]]  # by dotted name; text is a list of strings


def rate_if_seconds(rate: float | None) -> float | None:
    """A rate from times of unstated unit, if only seconds make sense of it."""
    return rate if rate and rate >= 0.999 / _LONGEST_INTERVAL_S else None


def length_of(array: Array) -> int:
    """The longer side of a vector or matrix; 0 for anything else."""
    sides = sorted(side for side in array.shape if side != 1)
    return 0 if len(sides) > 2 or 0 in sides else max(sides, default=1)


def row_count(array: Array) -> int:
    return int(np.prod(array.shape)) // length_of(array)


def row_blocks(array: Array, row: int = 0, first: int = 0, stop: int | None = None) -> Iterator[Values]:
    """One row along the longer side, which is taken to be time."""
    shape = array.shape
    axis = shape.index(max(shape))
    stop = shape[axis] if stop is None else stop
    for at in range(first, stop, BLOCK_SAMPLES):
        part = slice(at, min(stop, at + BLOCK_SAMPLES))
        yield np.asarray(array[tuple(part if i == axis else row * (n > 1) for i, n in enumerate(shape))])


def flat(variable: Array | list[str] | None) -> Values:
    """All the numbers of a variable; none if it is text or absent."""
    if variable is None or isinstance(variable, list):
        return np.empty(0)
    with np.errstate(invalid="ignore"):
        return np.asarray(variable[...], dtype=np.float64).ravel()


def scalar(variable: Array | list[str] | None) -> float | None:
    if variable is None or isinstance(variable, list) or length_of(variable) != 1:
        return None
    value = float(flat(variable)[0])
    return value if np.isfinite(value) else None


def texts(variable: Array | list[str] | None) -> list[str]:
    return variable if isinstance(variable, list) else []


def seconds_of(array: Array, row: int = 0, unit_s: float = 1) -> Iterator[Values]:
    for block in row_blocks(array, row):
        report_progress("Reading the times")
        yield flat(block) * unit_s


class Times(NamedTuple):
    array: Array
    row: int = 0
    unit_s: float = 1


class Row(NamedTuple):
    """Where a channel's samples are."""

    array: Array
    row: int
    times: Times | None
    stated_rate_hz: float | None


class ArrayRecording(Recording):
    """Every long array is a channel, or several. Its neighbours may give its rate, unit and names."""

    def __init__(self, path: Path, format_name: str, variables: Variables, shortest: int) -> None:
        super().__init__(path)
        self.format_name = format_name
        self.rows: list[Row] = []
        self._by_parent: dict[str, dict[str, Array | list[str]]] = {}
        self.add_arrays(variables, shortest)

    def blocks(self, index: int) -> Iterator[Values]:
        return row_blocks(self.rows[index].array, self.rows[index].row)

    def timing(self, index: int) -> Timing:
        _, _, times, stated_hz = self.rows[index]
        if times is None:
            return super().timing(index)
        rate, runs = timing_of_times(self.path, seconds_of(*times))
        return Timing(stated_hz or (rate if self.channels[index].rate_hz else None), runs)

    def add_arrays(self, variables: Variables, shortest: int) -> None:
        for name, variable in variables.items():
            parent, _, field = name.rpartition(".")
            self._by_parent.setdefault(parent, {})[field] = variable
        arrays = {
            name: array
            for name, array in variables.items()
            if not isinstance(array, list)
            and length_of(array) >= shortest
            and not _TIMES.fullmatch(_plain(name))
        }
        longest = max(map(length_of, arrays.values()), default=0)
        for name, array in arrays.items():
            if length_of(array) >= min(longest, SIGNAL_LENGTH):
                self._add(name, array)

    def _add(self, name: str, array: Array) -> None:
        length, count = length_of(array), row_count(array)
        limits.check_limit(self.path, len(self.channels) + count, limits.MAX_CHANNELS, "channels or more")
        rows = list(range(count))
        times = self._times_beside(name, length)
        if times is None and count > 1 and _rises_evenly(next(row_blocks(array, stop=min(length, 1000)))):
            times = Times(array, rows.pop(0))
        rate_hz = stated_hz = self._stated_rate(name)
        first_s = 0.0
        if times is not None:
            head = next(seconds_of(*times))
            rate = timing_of_times(self.path, [head]).rate_hz
            rate = rate if times.unit_s != 1 else rate_if_seconds(rate)
            rate_hz, first_s = stated_hz or rate, float(head[0]) if rate else 0
        labels = self._texts_beside(name, _LABELS, count)
        units = self._texts_beside(name, _UNIT, count) or self._texts_beside(name, _UNIT, 1) * count
        for row in rows:
            title = f"{name}[{row}]" if len(rows) > 1 else name
            if labels and labels[row].strip():
                title = labels[row].strip() + _cell_number(name)
            unit = units[row] if units else split_unit(name)[1]
            self.channels.append(Channel(title, rate_hz, unit or None, length, first_s=first_s))
            self.rows.append(Row(array, row, times, stated_hz))

    def _beside(self, name: str, pattern: re.Pattern[str]) -> Iterator[tuple[re.Match[str], Any]]:
        """Variables with such a name in the same struct, then in those around it."""
        parent = name
        while parent:
            parent = parent.rpartition(".")[0]
            for key, variable in self._by_parent.get(parent, {}).items():
                if (match := pattern.fullmatch(_plain(key))) and _cell_number(key) in (
                    "",
                    _cell_number(name),
                ):
                    yield match, variable

    def _stated_rate(self, name: str) -> float | None:
        rates = [scalar(variable) for _, variable in self._beside(name, _RATE)]
        steps = [scalar(variable) for _, variable in self._beside(name, _INTERVAL)]
        rates += [rate_if_seconds(1 / step) for step in steps if step]
        stated = [rate for rate in rates if rate and rate > 0]
        # Rates that disagree, as before and after resampling, leave it open which one is this array's.
        return stated[0] if stated and np.allclose(stated, stated[0], rtol=1e-6) else None

    def _times_beside(self, name: str, length: int) -> Times | None:
        for match, array in self._beside(name, _TIMES):
            if not isinstance(array, list) and length_of(array) == length and row_count(array) == 1:
                return Times(array, 0, 1e-3 if match["ms"] else 1)
        return None

    def _texts_beside(self, name: str, pattern: re.Pattern[str], count: int) -> list[str]:
        found = (texts(each) for _, each in self._beside(name, pattern))
        return next((each for each in found if len(each) == count), [])


def _plain(name: str) -> str:
    return re.sub(r"_|\{\d+\}", "", name.rpartition(".")[2]).lower()


def _cell_number(name: str) -> str:
    return name[name.rfind("{") :] if name.endswith("}") else ""


def _rises_evenly(values: Values) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(flat(values))
        return len(steps) > 8 and steps.min() > 0 and np.quantile(steps, 0.9) < 2.1 * steps.min()
