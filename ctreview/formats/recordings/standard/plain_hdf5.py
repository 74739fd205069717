"""HDF5 files that follow no standard: loose arrays, described by their neighbours and attributes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import Array, ArrayRecording, has_long_channel
from ctreview.formats.recordings.parts.hdf5 import Stored, children, opened, text_of
from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.standard.nwb import Nwb

_FORMAT = "HDF5"
_SHORTEST_SIGNAL = 100


def open_file(path: Path) -> Recording:
    with opened(path, _FORMAT) as file:
        if "nwb_version" in file.attrs:
            return Nwb(path)
        variables = dict(_variables(path, file))
    recording = ArrayRecording(path, _FORMAT, variables, _SHORTEST_SIGNAL)
    if isinstance(variables.get("data"), _JoinedWindows):
        recording.notes.append("its array was read as windows by samples by channels, joined end to end.")
    return recording


def holds_signal(path: Path) -> bool:
    return has_long_channel(open_file(path))


class _JoinedWindows:
    """SeizyML's array of windows by samples by channels, seen as samples by channels."""

    def __init__(self, windows: Stored) -> None:
        self._windows = windows
        self.dtype = windows.dtype
        self.shape = (windows.shape[0] * windows.shape[1], windows.shape[2])

    def __getitem__(self, key: tuple[slice, int]) -> Any:
        part, channel = key
        length = self._windows.shape[1]
        first = part.start // length
        values = self._windows[first : -(-part.stop // length), :, channel].ravel()
        return values[part.start - first * length : part.stop - first * length]


def _variables(path: Path, file: Any) -> Iterator[tuple[str, Array | list[str]]]:
    """Yield arrays and attributes by dotted name. A dataset's attributes count as lying inside it."""
    waiting = [("", file)]
    seen = {file["/"].id}
    for name, item in waiting:
        limits.check_limit(path, len(waiting), limits.MAX_VARIABLES, "arrays or more")
        prefix = f"{name}." if name else ""
        for key, value in item.attrs.items():
            yield from _small_value(prefix + key, np.asarray(value))
        if isinstance(item, h5py.Dataset):
            yield from _dataset(name, item)
        elif isinstance(item, h5py.Group) and name.count(".") < limits.MAX_NESTING:
            for key, child in children(item):
                if child.id not in seen:
                    seen.add(child.id)
                    waiting.append((prefix + key, child))


def _dataset(name: str, dataset: Any) -> Iterator[tuple[str, Array | list[str]]]:
    if not dataset.size:
        return
    if dataset.dtype.kind not in "iuf":
        if h5py.check_string_dtype(dataset.dtype) and dataset.size <= limits.MAX_CHANNELS:
            yield from _small_value(name, np.asarray(dataset[()]))
    elif name == "data" and dataset.ndim == 3 and dataset.shape[1] > dataset.shape[2]:
        yield name, _JoinedWindows(Stored(_FORMAT, dataset))
    else:
        yield name, Stored(_FORMAT, dataset)


def _small_value(name: str, value: np.ndarray) -> Iterator[tuple[str, Array | list[str]]]:
    if value.dtype.kind in "iuf":
        yield name, value
    elif value.dtype.kind in "OSU":
        yield name, [text_of(each) for each in value.ravel().tolist()]
