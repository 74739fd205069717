"""NumPy's .npy and .npz. Pickled objects are refused, since loading them runs code."""

import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ctreview.core.errors import InputError
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import Array, ArrayRecording, has_long_channel
from ctreview.formats.recordings.parts.records import field_bytes
from ctreview.formats.recordings.recording import Recording, library_errors

_FORMAT = "NumPy"
_MAX_TEXT_BYTES = 1 << 22


def open_file(path: Path) -> Recording:
    with library_errors(path, _FORMAT):
        variables = dict(_members(path) if zipfile.is_zipfile(path) else _single(path))
    return ArrayRecording(path, _FORMAT, variables, shortest=2)


def holds_signal(path: Path) -> bool:
    return has_long_channel(open_file(path))


class _Member:
    """An array in an archive, unpacked when it is first needed."""

    def __init__(self, path: Path, name: str, shape: tuple[int, ...], dtype: np.dtype) -> None:
        self._path, self._name, self.shape, self.dtype = path, name, shape, dtype
        self._values: np.ndarray | None = None

    def __getitem__(self, key: Any) -> Any:
        if self._values is None:
            with (
                library_errors(self._path, _FORMAT),
                zipfile.ZipFile(self._path) as archive,
                archive.open(self._name) as file,
            ):
                self._values = npy.read_array(file, allow_pickle=False)
        return self._values[key]


class DiskArray:
    """An array in a .npy file, or one field of it. A mapped file would kill the process if it were cut."""

    def __init__(self, path: Path, field: str | None = None) -> None:
        self._path = path
        # The mapping is never read: it only tells where each value lies.
        whole = np.load(path, mmap_mode="r", allow_pickle=False)
        array = whole[field] if field else whole
        self.shape = array.shape
        self.dtype = array.dtype
        self._strides = array.strides
        self._start = whole.offset
        self._field_offset = array.ctypes.data - whole.ctypes.data

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> Any:
        """Read a line of values, given a slice for one axis and a number for each other, or else all."""
        if key is ...:
            lines = np.ndindex(self.shape[:-1])
            return np.reshape([self[*line, :] for line in lines], self.shape)
        indices = key if isinstance(key, tuple) else (key,)
        axis = next(axis for axis, index in enumerate(indices) if isinstance(index, slice))
        first, stop, _ = indices[axis].indices(self.shape[axis])
        origin = (*indices[:axis], first, *indices[axis + 1 :])
        stride = self._strides[axis]
        record, offset = divmod(self._field_offset + int(np.dot(origin, self._strides)), stride)
        field = slice(offset, offset + self.dtype.itemsize)
        parts = field_bytes(self._path, self._start + record * stride, stop - first, stride, field)
        values = np.concatenate([rows.view(self.dtype)[:, 0].copy() for rows in parts])
        if len(values) < stop - first:
            raise InputError(f"{self._path.name}: it has become shorter since it was opened. Copy it again.")
        return values


def _single(path: Path) -> Iterator[tuple[str, Array]]:
    with path.open("rb") as file:
        _, dtype = _header(path, file, path.stat().st_size)
    columns = {name or "signal": DiskArray(path, name) for name in dtype.names or [None]}
    return ((name, column) for name, column in columns.items() if column.dtype.kind in "iuf" and column.shape)


def _members(path: Path) -> Iterator[tuple[str, Array | list[str]]]:
    with zipfile.ZipFile(path) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith(".npy"):
                continue
            with archive.open(entry) as file:
                shape, dtype = _header(path, file, entry.file_size)
            name, member = entry.filename.removesuffix(".npy"), _Member(path, entry.filename, shape, dtype)
            if dtype.kind in "iuf":
                yield name, member
            elif dtype.kind in "US" and dtype.itemsize and entry.file_size < _MAX_TEXT_BYTES:
                yield name, member[...].astype(str).ravel().tolist()


def _header(path: Path, file: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype]:
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    if dtype.hasobject:
        raise InputError(
            f"{path.name}: it holds pickled Python objects, which can run code when loaded. "
            "Save the samples as a plain array of numbers."
        )
    limits.check_limit(path, max(shape, default=0), limits.MAX_SAMPLES, "samples")
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize > size - file.tell():
        raise InputError(f"{path.name}: it is cut short, and holds no array of shape {shape}. Copy it again.")
    return shape, dtype
