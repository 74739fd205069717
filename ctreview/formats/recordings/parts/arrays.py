"""Channels out of loose named arrays, as MATLAB and NumPy files hold them."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from ctreview.core.name_times import time_in_text
from ctreview.core.progress import report_progress
from ctreview.core.start_time import StartTime
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.rates import (
    RATE_NAME,
    SECONDS_IN,
    Rate,
    agreed_rate,
    rate_if_seconds,
    settle_rate,
    unknown_unit_rate,
)
from ctreview.formats.recordings.parts.timing import timing_of_times
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Channel, Recording, Timing, Values
from ctreview.formats.recordings.units import GAIN_NAME, split_unit
from ctreview.formats.words import words_of

SIGNAL_LENGTH = 2000  # an array shorter than this is more likely a list of seizures

_SHORTEST_ROW = 100  # more numbers than this under the name of a rate are a signal, such as a heart rate
_IN_UNIT = rf"(?P<unit>{'|'.join(SECONDS_IN)})?"
_RATE = re.compile(rf"(?:{RATE_NAME})(?P<unit>k?hz)?")
# Such as fs_lfp and eegFs. The shortest names, and a bare "rate", turn up inside too many other words.
_SURE_RATE = r"(?:fs|srate|sfreq|(?:sample|sampling)(?:rate|freq(?:uency)?))"
_RATE_OF = re.compile(rf"(?P<before>.*?){_SURE_RATE}(?P<after>.*?)(?P<unit>k?hz)?")
_INTERVAL = re.compile(rf"(dt|dtrs|interval|(sample|sampling)(interval|period)){_IN_UNIT}")
_TIMES = re.compile(rf"(?!t[hd]$)(t|r?times?|timestamps?|timevec(tor)?|tvec){_IN_UNIT}")
_TIME_UNIT = re.compile(r"(t|times?|timestamps?)units?")
_START = re.compile(r"(recording)?start(date)?(time)?|(date)?time")
_GAIN = re.compile(GAIN_NAME)
_UNIT = re.compile(r"(chan)?units?")
_LABELS = re.compile(r"labels?|(ch|chan|channel)(names|labels)|channels")


class Array(Protocol):
    """Numbers that may still be on disk."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype: ...

    def __getitem__(self, key: Any) -> Any: ...


Variables = Mapping[str, Array | list[str]]  # by dotted name; text is a list of strings


def length_of(array: Array) -> int:
    """Return the longer side of a vector or matrix; 0 for anything else."""
    sides = sorted(side for side in array.shape if side != 1)
    return 0 if len(sides) > 2 or 0 in sides else max(sides, default=1)


def row_count(array: Array) -> int:
    return int(np.prod(array.shape)) // length_of(array)


def row_blocks(array: Array, row: int = 0, first: int = 0, stop: int | None = None) -> Iterator[Values]:
    """Yield one row in blocks. The longer side is taken to be time."""
    shape = array.shape
    axis = shape.index(max(shape))
    stop = shape[axis] if stop is None else stop
    for at in range(first, stop, BLOCK_SAMPLES):
        part = slice(at, min(stop, at + BLOCK_SAMPLES))
        yield np.asarray(array[tuple(part if i == axis else row * (n > 1) for i, n in enumerate(shape))])


def flat(variable: Array | list[str] | None) -> Values:
    """Return all the numbers of a variable; none if it is text or absent."""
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


def seconds_of(array: Array, row: int = 0, unit_s: float | None = None) -> Iterator[Values]:
    for block in row_blocks(array, row):
        report_progress("Reading the times")
        yield flat(block) * (unit_s or 1)


class Times(NamedTuple):
    array: Array
    row: int = 0
    unit_s: float | None = None


def has_long_channel(recording: Recording) -> bool:
    """Return whether a file of arrays holds a signal, and not only a list."""
    return any(channel.sample_count >= SIGNAL_LENGTH for channel in recording.channels)


class ChannelRow(NamedTuple):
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
        self.rows: list[ChannelRow] = []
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
        time_unit = "".join(self._texts_beside(name, _TIME_UNIT, 1)).strip()
        rate = stated = self._stated_rate(name, time_unit)
        first_s = 0.0
        if times is not None:
            times = times._replace(unit_s=times.unit_s or SECONDS_IN.get(time_unit.casefold()))
            head = next(seconds_of(*times))
            times_hz = timing_of_times(self.path, [head]).rate_hz
            rate = settle_rate(stated, head, times_hz, bool(times.unit_s))
            first_s = float(head[0]) if times.unit_s or rate_if_seconds(times_hz) else 0
            if time_unit and not times.unit_s and not stated.hz:
                rate, first_s = unknown_unit_rate(time_unit), 0
        if started := time_in_text("".join(self._texts_beside(name, _START, 1))):
            self.clock = self.clock or StartTime(started)
        gain = self._gain_beside(name, count)
        labels = self._texts_beside(name, _LABELS, count)
        units = self._texts_beside(name, _UNIT, count) or self._texts_beside(name, _UNIT, 1) * count
        for row in rows:
            title = f"{name}[{row}]" if len(rows) > 1 else name
            if labels and labels[row].strip():
                title = labels[row].strip() + _cell_number(name)
            unit = units[row] if units else split_unit(name)[1]
            self.channels.append(
                Channel(
                    title,
                    rate.hz,
                    unit or None,
                    length,
                    first_s=first_s,
                    rate_doubt=rate.doubt,
                    unused_gain=gain,
                )
            )
            self.rows.append(ChannelRow(array, row, times, stated.hz and rate.hz))

    def _neighbours(self, name: str) -> Iterator[tuple[str, Any]]:
        """Yield the variables in the same struct, then in those around it."""
        yield from self._by_parent.get(name, {}).items()  # an HDF5 dataset's attributes
        parent = name
        while parent:
            parent = parent.rpartition(".")[0]
            for key, variable in self._by_parent.get(parent, {}).items():
                if _cell_number(key) in ("", _cell_number(name)):
                    yield key, variable

    def _beside(self, name: str, pattern: re.Pattern[str]) -> Iterator[tuple[re.Match[str], Any]]:
        for key, variable in self._neighbours(name):
            if match := pattern.fullmatch(_plain(key)):
                yield match, variable

    def _stated_rate(self, name: str, time_unit: str) -> Rate:
        rates = [
            _in_hz(match, value)
            for match, variable in self._beside(name, _RATE)
            for value in self._own_values(name, variable)
        ]
        for match, variable in self._beside(name, _INTERVAL):
            if step := scalar(variable):
                unit = match["unit"] or time_unit.casefold()
                unit_s = SECONDS_IN.get(unit)
                rates.append(1 / step / unit_s if unit_s else None if unit else rate_if_seconds(1 / step))
        own, rivals = [], []
        for key, variable in self._neighbours(name):
            found = _RATE_OF.fullmatch(_plain(key))
            owner = found["before"] + found["after"] if found else ""
            if not found or not owner:
                continue
            if _goes_by(name, owner):
                own.append(_in_hz(found, variable))
            elif _names_rate(key) and not any(
                _goes_by(each, owner) for each, _ in self._neighbours(name) if each != key
            ):
                rivals.append(_in_hz(found, variable))
        return agreed_rate(own if any(own) else rates + rivals if any(rates) else [])

    def _own_values(self, name: str, variable: Array | list[str]) -> list[Array | list[str]]:
        """Return an array's own entry in a list with one for each named channel, or else all entries."""
        if (
            isinstance(variable, list)
            or not 1 < length_of(variable) < _SHORTEST_ROW
            or row_count(variable) > 1
        ):
            return [variable]
        values: list[Array | list[str]] = list(flat(variable).reshape(-1, 1))
        labels = [label.strip() for label in self._texts_beside(name, _LABELS, len(values))]
        field = name.rpartition(".")[2]
        return [values[labels.index(field)]] if field in labels else values

    def _gain_beside(self, name: str, count: int) -> str | None:
        for key, variable in self._neighbours(name):
            if (
                _GAIN.fullmatch(_plain(key))
                and not isinstance(variable, list)
                and length_of(variable) in (1, count)
            ):
                for value in flat(variable):
                    if value != 1:
                        return f"{key} of {value:g}"
        return None

    def _times_beside(self, name: str, length: int) -> Times | None:
        for match, array in self._beside(name, _TIMES):
            if not isinstance(array, list) and length_of(array) == length and row_count(array) == 1:
                return Times(array, 0, SECONDS_IN.get(match["unit"]))
        return None

    def _texts_beside(self, name: str, pattern: re.Pattern[str], count: int) -> list[str]:
        found = (texts(each) for _, each in self._beside(name, pattern))
        return next((each for each in found if len(each) == count), [])


def _plain(name: str) -> str:
    return re.sub(r"_|\{\d+\}", "", name.rpartition(".")[2]).lower()


def _in_hz(match: re.Match[str], variable: Array | list[str]) -> float | None:
    return (scalar(variable) or 0) * (1000 if match["unit"] == "khz" else 1) or None


def _goes_by(name: str, word: str) -> bool:
    """Return whether a word names a variable, as lfp names `lfp_uV`. A rate goes by no word."""
    field = name.rpartition(".")[2]
    return word in (_plain(name), *words_of(field)) and not _names_rate(field)


def _names_rate(field: str) -> bool:
    """Return whether a field is named as a rate, unlike `offset`, which merely holds the letters."""
    return bool(re.search(rf"\b{_SURE_RATE}\b|sampl(e|ing) (rate|freq)", " ".join(words_of(field))))


def _cell_number(name: str) -> str:
    return name[name.rfind("{") :] if name.endswith("}") else ""


def _rises_evenly(values: Values) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(flat(values))
        return len(steps) > 8 and steps.min() > 0 and np.quantile(steps, 0.9) < 2.1 * steps.min()
