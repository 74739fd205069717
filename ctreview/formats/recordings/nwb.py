"""Neurodata Without Borders, version 2."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ctreview.core.errors import InputError
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.arrays import seconds_of
from ctreview.formats.recordings.hdf5 import Stored, children, opened, text_of
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Channel, Recording, Timing, Values
from ctreview.formats.recordings.timing import timing_of_times
from ctreview.formats.recordings.units import millivolts_per

_LABEL_COLUMNS = ("label", "labels", "event_type", "type", "trial_type", "annotation")


def open_file(path: Path) -> Recording:
    return Nwb(path)


class Nwb(Recording):
    format_name = "NWB"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._columns: list[tuple[Stored, int, Stored | None]] = []  # samples, the column, and their times
        with opened(path, self.format_name) as file:
            if "session_start_time" not in file:
                raise InputError(f"{path.name}: it is HDF5, but not NWB. Export it as NWB, EDF or MATLAB.")
            with suppress(ValueError):
                zero = file.get("timestamps_reference_time", file["session_start_time"])
                self.clock = datetime.fromisoformat(text_of(zero[()])).replace(tzinfo=None)
            for kind, group in _typed_groups(file):
                if kind != "SpikeEventSeries" and _holds_voltages(kind, group):
                    self._add_series(group)

    def blocks(self, index: int) -> Iterator[Values]:
        data, column, _ = self._columns[index]
        for first in range(0, data.shape[0], BLOCK_SAMPLES):
            yield data[(slice(first, first + BLOCK_SAMPLES), column)[: len(data.shape)]]

    def timing(self, index: int) -> Timing:
        times = self._columns[index][2]
        return super().timing(index) if times is None else timing_of_times(self.path, seconds_of(times))

    def marks(self) -> list[Event]:
        events = []
        with opened(self.path, self.format_name) as file:
            for kind, group in _typed_groups(file):
                if kind == "AnnotationSeries":
                    texts = map(text_of, self._column(group["data"]))
                    times_s = self._column(group["timestamps"])
                    events += [Event(at_s, None, text) for at_s, text in zip(times_s, texts, strict=True)]
                elif kind == "TimeIntervals":
                    starts_s, stops_s = self._column(group["start_time"]), self._column(group["stop_time"])
                    rows = zip(starts_s, stops_s, self._labels(group, len(starts_s)), strict=True)
                    events += [Event(start_s, stop_s - start_s, label) for start_s, stop_s, label in rows]
        return events

    def _column(self, dataset: Any) -> list[Any]:
        limits.check_limit(self.path, dataset.size, limits.MAX_EVENTS, "marks")
        return dataset[()].tolist()

    def _labels(self, table: Any, count: int) -> list[str]:
        """From a column of labels, or the tags, or else the table's name."""
        name = table.name.rpartition("/")[2]
        for column in _LABEL_COLUMNS:
            if column in table and f"{column}_index" not in table:
                return [text_of(each) or name for each in self._column(table[column])]
        if "tags_index" not in table:
            return [name] * count
        tags, ends = list(map(text_of, self._column(table["tags"]))), self._column(table["tags_index"])
        return [" ".join(tags[start:end]) or name for start, end in zip([0, *ends], ends, strict=False)]

    def _add_series(self, group: Any) -> None:
        dataset = group["data"]
        times = Stored(self.path, self.format_name, group["timestamps"]) if "timestamps" in group else None
        if dataset.ndim == 1:
            transposed = False
        elif times is not None:
            transposed = dataset.shape[0] != times.shape[0]
        else:
            transposed = dataset.shape[0] == len(group.get("electrodes", ())) != dataset.shape[1]
        data = Stored(self.path, self.format_name, dataset, transposed=transposed)
        length, count = (*data.shape, 1)[:2]
        limits.check_limit(self.path, len(self.channels) + count, limits.MAX_CHANNELS, "channels or more")
        if times is None:
            rate_hz: float | None = float(group["starting_time"].attrs["rate"])
            first_s = float(group["starting_time"][()])
        elif times.shape != (length,):
            raise self.damaged(f"{group.name} has {length:,} samples, but not as many times")
        else:
            head = next(seconds_of(times))
            rate_hz, first_s = timing_of_times(self.path, [head]).rate_hz, float(head[0])
        gains = group["channel_conversion"][:count] if "channel_conversion" in group else np.ones(count)
        unit = text_of(dataset.attrs.get("unit", "volts"))
        conversion, offset = float(dataset.attrs.get("conversion", 1)), float(dataset.attrs.get("offset", 0))
        for column in range(count):
            name = group.name.lstrip("/") + (f"[{column}]" if dataset.ndim == 2 else "")
            scale = conversion * float(gains[column])
            self.channels.append(Channel(name, rate_hz, unit, length, scale, offset, first_s))
            self._columns.append((data, column, times))


def _typed_groups(file: Any) -> Iterator[tuple[str, Any]]:
    waiting, seen = [(file, 0)], set()
    for group, depth in waiting:
        if "neurodata_type" in group.attrs:
            yield text_of(group.attrs["neurodata_type"]), group
        for name, child in children(group) if depth < limits.MAX_NESTING else ():
            if isinstance(child, h5py.Group) and name != "specifications" and child.id not in seen:
                seen.add(child.id)
                waiting.append((child, depth + 1))


def _holds_voltages(kind: str, group: Any) -> bool:
    data = group.get("data")
    if not isinstance(data, h5py.Dataset) or data.ndim not in (1, 2) or data.dtype.kind not in "iuf":
        return False
    in_volts = kind == "ElectricalSeries" or millivolts_per(text_of(data.attrs.get("unit", "")))
    return bool(in_volts and data.size) and ("timestamps" in group or "starting_time" in group)
