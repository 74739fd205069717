"""Arrays in HDF5 files, which both NWB and MATLAB's v7.3 are."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ctreview.formats.recordings import limits
from ctreview.formats.recordings.recording import library_errors
from ctreview.formats.text import decode

_SMALL_BYTES = 1 << 26


@contextmanager
def opened(path: Path, format_name: str) -> Iterator[Any]:
    # Network drives often have no locks, and nothing is written.
    with library_errors(path, format_name), h5py.File(path, "r", locking=False) as file:
        yield file


class Stored:
    """A dataset that is read when sliced, and holds no file open meanwhile."""

    def __init__(self, format_name: str, dataset: Any, *, transposed: bool = False) -> None:
        # Behind an external link, the dataset and its name are another file's.
        self._path, self._format_name, self._name = Path(dataset.file.filename), format_name, dataset.name
        check_stored(self._path, dataset)
        self._transposed = transposed
        self.dtype: np.dtype = dataset.dtype
        self.shape: tuple[int, ...] = dataset.shape[::-1] if transposed else dataset.shape

    def __getitem__(self, key: Any) -> Any:
        with opened(self._path, self._format_name) as file:
            if not self._transposed:
                return file[self._name][key]
            return np.transpose(file[self._name][key[::-1] if isinstance(key, tuple) else key])


def check_stored(path: Path, dataset: Any) -> None:
    """Refuse a dataset that claims more than its file can hold, since it would read as zeros."""
    most = max(_SMALL_BYTES, path.stat().st_size * limits.MAX_COMPRESSION)
    limits.check_limit(path, dataset.nbytes, most, f"bytes claimed by {dataset.name}, more than it can hold")


def children(group: Any) -> Iterator[tuple[str, Any]]:
    """Yield what the group itself holds, without following links."""
    return ((name, group[name]) for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))


def text_of(value: Any) -> str:
    return decode(bytes(value)) if isinstance(value, bytes) else str(value)
