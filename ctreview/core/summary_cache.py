"""What was worked out from a long recording, kept on disk so that its samples need not be read again.

An entry is a few arrays, a stamp of what they were made from, and a checksum. One that is outdated, damaged
or half written is simply made again, so nothing here needs a lock or a sync.
"""

import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ctreview.core.folders import cache_folder
from ctreview.core.version import __version__

MAX_SUMMARY_BYTES = 20_000_000_000  # beyond this, the recordings that were opened longest ago give way
SPARE_DISK_BYTES = 200_000_000  # so that reviews can still be saved
_FORMAT = 1
_WORD_BYTES = 8  # of the checksum and of the header's length; arrays begin at multiples of it

Arrays = Sequence[np.ndarray]


def digest(*parts: object) -> str:
    """Return a short name for plain values, the same in every process.

    Example:
        >>> digest("T2M.edf", 1000.0) == digest("T2M.edf", 1000.0)
        True
    """
    return hashlib.blake2b(ascii((_FORMAT, __version__, parts)).encode(), digest_size=16).hexdigest()


class SummaryCache:
    """The entries of one recording. Each name holds only its latest entry, so stale ones do not pile up."""

    def __init__(self, *identity: object) -> None:
        self._folder = _root() / digest(*identity)
        with suppress(OSError):
            os.utime(self._folder)

    def beside(self, *identity: object) -> "SummaryCache":
        """Return the cache of a signal that is made from this one's."""
        return SummaryCache(self._folder.name, *identity)

    def recall(self, name: str, stamp: str) -> Arrays | None:
        try:
            data = (self._folder / name).read_bytes()
        except OSError:
            return None
        return _unpack(data, stamp)

    def keep(self, name: str, stamp: str, arrays: Arrays) -> None:
        """Store an entry if the disk allows. A cache that cannot be written to costs only time."""
        with suppress(OSError):
            if not self._folder.is_dir():
                _make_room()
                self._folder.mkdir(parents=True, exist_ok=True)
            if shutil.disk_usage(self._folder).free > SPARE_DISK_BYTES:
                (self._folder / name).write_bytes(_pack(arrays, stamp))

    def values(self, name: str, stamp: str, compute: Callable[[], Any]) -> Any:
        """Return the JSON values that `compute` gives, from the cache if they are there."""
        if arrays := self.recall(name, stamp):
            return json.loads(arrays[0].tobytes())
        text = json.dumps(compute())
        self.keep(name, stamp, [np.frombuffer(text.encode(), np.uint8)])
        return json.loads(text)


def summaries_size_bytes() -> int:
    return sum(map(_size_bytes, _folders()))


def clear_summaries() -> None:
    """Delete all entries. An open recording makes its own again as it needs them."""
    shutil.rmtree(_root(), ignore_errors=True)


def _root() -> Path:
    return cache_folder() / "summaries"


def _folders() -> list[Path]:
    """Return the folders of all recordings, the most recently used first."""
    try:
        return sorted(_root().iterdir(), key=lambda folder: -folder.stat().st_mtime_ns)
    except OSError:
        return []


def _size_bytes(folder: Path) -> int:
    try:
        with os.scandir(folder) as entries:
            return sum(entry.stat().st_size for entry in entries)
    except OSError:
        return 0


def _make_room() -> None:
    total_bytes = 0
    for folder in _folders():
        total_bytes += _size_bytes(folder)
        if total_bytes > MAX_SUMMARY_BYTES:
            shutil.rmtree(folder, ignore_errors=True)


def _pack(arrays: Arrays, stamp: str) -> bytes:
    header = json.dumps([stamp, [(array.dtype.str, array.shape) for array in arrays]]).encode()
    parts = [len(header).to_bytes(_WORD_BYTES), header, *(array.tobytes() for array in arrays)]
    body = b"".join(part.ljust(_in_words(len(part))) for part in parts)
    return zlib.crc32(body).to_bytes(_WORD_BYTES) + body


def _unpack(data: bytes, stamp: str) -> Arrays | None:
    body = memoryview(data)[_WORD_BYTES:]
    header_bytes = int.from_bytes(body[:_WORD_BYTES])
    if not header_bytes or zlib.crc32(body) != int.from_bytes(data[:_WORD_BYTES]):
        return None
    stored_stamp, layouts = json.loads(bytes(body[_WORD_BYTES : _WORD_BYTES + header_bytes]))
    if stored_stamp != stamp:
        return None
    arrays, at = [], _WORD_BYTES + _in_words(header_bytes)
    for dtype, shape in layouts:
        arrays.append(np.ndarray(shape, dtype, body, at))
        at += _in_words(arrays[-1].nbytes)
    return arrays


def _in_words(size_bytes: int) -> int:
    return -(-size_bytes // _WORD_BYTES) * _WORD_BYTES
