"""Neurodata Without Borders, version 2, as PyNWB and MatNWB write it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ctreview.core.errors import InputError, warn
from ctreview.core.start_time import StartTime
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import length_of, seconds_of
from ctreview.formats.recordings.parts.hdf5 import Stored, opened, text_of
from ctreview.formats.recordings.parts.timing import timing_of_times
from ctreview.formats.recordings.recording import (
    BLOCK_SAMPLES,
    Channel,
    Recording,
    Timing,
    Values,
    library_errors,
)
from ctreview.formats.recordings.standard.nwb_marks import Marks
from ctreview.formats.recordings.units import millivolts_per


def open_file(path: Path) -> Recording:
    return Nwb(path)


class Nwb(Recording):
    """A series or table that cannot be read is left out, with a warning."""

    format_name = "NWB"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._columns: list[tuple[Stored, int, Stored | None]] = []  # samples, the column, and their times
        faults: list[InputError] = []
        with opened(path, self.format_name) as file:
            if "session_start_time" not in file:
                raise InputError(f"{path.name}: it is HDF5, but not NWB. Export it as NWB, EDF or MATLAB.")
            with suppress(ValueError):
                zero = file.get("timestamps_reference_time", file["session_start_time"])
                self.clock = StartTime.of_datetime(datetime.fromisoformat(text_of(_only(zero[()]))))
            for kind, name, group in self._typed_groups(file):
                try:
                    with library_errors(path, self.format_name):
                        if kind != "SpikeEventSeries" and self._holds_voltages(kind, name, group):
                            self._add_series(name, group)
                except InputError as fault:
                    faults.append(fault)
                    self.notes.append(f"the series {name} was left out: {self._reason(fault)}")
        if faults and not self.channels:
            raise faults[0]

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
            for kind, name, group in self._typed_groups(file):
                try:
                    with library_errors(self.path, self.format_name):
                        events += Marks(self.path, name, group).events(kind)
                except InputError as fault:
                    warn(f"{self.path.name}: the marks in {name} were left out: {self._reason(fault)}")
        return events

    def _reason(self, fault: InputError) -> str:
        return str(fault).removeprefix(f"{self.path.name}: ")

    def _add_series(self, name: str, group: Any) -> None:
        dataset = group["data"]
        times = Stored(self.format_name, group["timestamps"]) if "timestamps" in group else None
        data = Stored(self.format_name, dataset, transposed=_is_transposed(group, times))
        length, count = (*data.shape, 1)[:2]
        limits.check_limit(self.path, len(self.channels) + count, limits.MAX_CHANNELS, "channels or more")
        if times is None:
            rate_hz: float | None = float(_only(group["starting_time"].attrs["rate"]))
            first_s = float(_only(group["starting_time"][()]))
        elif length_of(times) != length:
            raise self.damaged(f"{name} has {length:,} samples, but not as many times")
        else:
            head = next(seconds_of(times))
            rate_hz, first_s = timing_of_times(self.path, [head]).rate_hz, float(head[0])
        gains = np.ravel(group["channel_conversion"][()]) if "channel_conversion" in group else np.ones(count)
        if len(gains) < count:
            raise self.damaged(f"{name} has {count:,} channels, but not as many conversion factors")
        unit = text_of(_only(dataset.attrs.get("unit", "volts")))
        conversion = float(_only(dataset.attrs.get("conversion", 1)))
        offset = float(_only(dataset.attrs.get("offset", 0)))
        for column in range(count):
            title = name + (f"[{column}]" if dataset.ndim == 2 else "")
            scale = conversion * float(gains[column])
            self.channels.append(Channel(title, rate_hz, unit, length, scale, offset, first_s))
            self._columns.append((data, column, times))

    def _typed_groups(self, file: Any) -> Iterator[tuple[str, str, Any]]:
        """Yield the type and name of each group.

        A soft link only repeats one; an external link is followed.
        """
        waiting, seen = [("", file)], {file["/"].id}
        for name, group in waiting:
            if "neurodata_type" in group.attrs:
                yield text_of(_only(group.attrs["neurodata_type"])), name, group
            for key in group if name.count("/") < limits.MAX_NESTING else ():
                if key == "specifications" or isinstance(group.get(key, getlink=True), h5py.SoftLink):
                    continue
                child, child_name = group.get(key), f"{name}/{key}".lstrip("/")
                if child is None and key != "data":
                    self.notes.append(f"{child_name} was left out: {_lost_link(group, key)}.")
                elif isinstance(child, h5py.Group) and child.id not in seen:
                    seen.add(child.id)
                    waiting.append((child_name, child))

    def _holds_voltages(self, kind: str, name: str, group: Any) -> bool:
        data = group.get("data")
        if data is None and group.get("data", getlink=True) is not None:
            raise InputError(
                f"{self.path.name}: the samples of {name} are missing: {_lost_link(group, 'data')}."
            )
        if not isinstance(data, h5py.Dataset) or data.ndim not in (1, 2) or data.dtype.kind not in "iuf":
            return False
        in_volts = kind == "ElectricalSeries" or millivolts_per(text_of(_only(data.attrs.get("unit", ""))))
        return bool(in_volts and data.size) and ("timestamps" in group or "starting_time" in group)


def _lost_link(group: Any, key: str) -> str:
    other_file = getattr(group.get(key, getlink=True), "filename", None)
    return f"it links to {other_file}, which must be copied along" if other_file else "its link leads nowhere"


def _is_transposed(group: Any, times: Stored | None) -> bool:
    """Return whether time is the second axis, as MATLAB users often save it."""
    shape = group["data"].shape
    if len(shape) == 1:
        return False
    if times is not None:
        return shape[0] != length_of(times)
    # Older MatNWB writes a reference to a region here, which has no length.
    electrodes = getattr(group.get("electrodes"), "shape", None)
    if electrodes and electrodes[0] in shape:
        return electrodes[0] != shape[1]
    return shape[0] < shape[1]


def _only(value: Any) -> Any:
    """Return the one value of an array of one, as MATLAB may write it; anything else as it is."""
    return np.ravel(value)[0] if isinstance(value, np.ndarray) and value.size == 1 else value
