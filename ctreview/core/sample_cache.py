"""Room for samples: memory for an ordinary recording, a mapped file in the cache for a very long one.

A file lasts as long as its array. What a crash leaves behind goes at the next large allocation.
"""

import errno
import mmap
import os
import shutil
import sys
import tempfile
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.errors import InputError
from ctreview.core.folders import cache_folder
from ctreview.core.progress import report_progress
from ctreview.core.summary_cache import SPARE_DISK_BYTES, clear_summaries, summaries_size_bytes

MAX_IN_MEMORY_BYTES = 400_000_000  # 27 h at 1 kHz
MAX_SUMMARY_IN_MEMORY_BYTES = 50_000_000  # the rhythm of nine days; a growing timeline holds two for a moment
MAX_CACHE_BYTES = 64_000_000_000
_FEW_BYTES = 4_000_000
_SUFFIX = ".samples"


def allocate_samples(count: int) -> Samples:
    """Return an uninitialised, writable array."""
    size = count * 4
    if size <= MAX_IN_MEMORY_BYTES:
        return np.empty(count, dtype=np.float32)
    _clear_unused()
    if _samples_size_bytes() + size > MAX_CACHE_BYTES:
        raise InputError(
            f"The recording needs {size / 1e9:.1f} GB in the cache, which holds {MAX_CACHE_BYTES / 1e9:g} GB "
            "at most. Close other long recordings, or export a part of this one."
        )
    try:
        return np.frombuffer(_map_new_file(size), dtype=np.float32)
    except OSError as error:
        raise InputError(
            f"{_folder()}: no room for {size / 1e9:.1f} GB of samples ({error.strerror or error}). "
            "Free some space there, or set CTREVIEW_HOME to a folder on a larger disk."
        ) from error


def allocate_summary(size_bytes: int) -> np.ndarray:
    """Return uninitialised, writable bytes. Many are mapped to a file, if the cache has room."""
    if size_bytes > MAX_SUMMARY_IN_MEMORY_BYTES:
        _clear_unused()
        with suppress(OSError):
            return np.frombuffer(_map_new_file(size_bytes), dtype=np.uint8)
    return np.empty(size_bytes, dtype=np.uint8)


def moved_to_cache(samples: Samples) -> Samples:
    """Return the samples mapped to a file. A few, or any that the cache has no room for, stay as they are."""
    owner: object = samples
    while isinstance(owner, np.ndarray):
        owner = owner.base
    if samples.nbytes > _FEW_BYTES and not isinstance(getattr(owner, "obj", owner), mmap.mmap):
        with suppress(OSError):
            if _samples_size_bytes() + samples.nbytes <= MAX_CACHE_BYTES:
                mapped = np.frombuffer(_map_new_file(samples.nbytes), dtype=np.float32)
                mapped[:] = samples
                mapped.flags.writeable = False
                return mapped
    return samples


def cache_size_bytes() -> int:
    return _samples_size_bytes() + summaries_size_bytes()


def clear_cache() -> None:
    clear_summaries()
    _clear_unused()


def _samples_size_bytes() -> int:
    total = 0
    for path in _files():
        with suppress(OSError):
            total += path.stat().st_size
    return total


def _clear_unused() -> None:
    """Delete the files that no open recording uses, in this process or another."""
    for path in _files():
        with suppress(OSError):
            with path.open("rb+") as file:
                _lock(file)
            path.unlink()


def _folder() -> Path:
    return cache_folder() / "samples"


def _files() -> list[Path]:
    return list(_folder().glob(f"*{_SUFFIX}"))


def _map_new_file(size: int) -> mmap.mmap:
    _folder().mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(_folder()).free < size + SPARE_DISK_BYTES:
        raise OSError(errno.ENOSPC, "the disk is too full")
    handle, name = tempfile.mkstemp(_SUFFIX, dir=_folder())
    try:
        with os.fdopen(handle, "rb+") as file:
            with suppress(OSError):  # not every network drive has locks
                _lock(file)
            _reserve(file, size)
            mapping = mmap.mmap(file.fileno(), size)  # its copy of the descriptor keeps the lock
    except BaseException:
        _delete(name, os.getpid())
        raise
    weakref.finalize(mapping, _delete, name, os.getpid())
    return mapping


def _reserve(file: IO[bytes], size: int) -> None:
    """Take the disk's blocks now: writing through a mapping to a full disk kills the process."""
    if hasattr(os, "posix_fallocate"):
        try:
            os.posix_fallocate(file.fileno(), 0, size)
            return
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.EOPNOTSUPP):
                raise
    zeros = bytes(1 << 24)
    for at in range(0, size, len(zeros)):
        report_progress("Making room", at / size)
        file.write(zeros[: size - at])
    file.flush()


def _lock(file: IO[bytes]) -> None:
    """Lock a file, or raise `OSError` if it is in use. Windows needs none: it cannot delete a mapped file."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _delete(name: str, owner_pid: int) -> None:
    if os.getpid() == owner_pid:
        with suppress(OSError):
            Path(name).unlink()
