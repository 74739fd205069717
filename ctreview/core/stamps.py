"""The one way to tell that a file has changed, without reading it."""

import os
import sys
from typing import NamedTuple


class FileStamp(NamedTuple):
    size_bytes: int
    written_ns: int  # which a program that copies or syncs files may set back
    changed_ns: int  # which the system sets, also at a rename

    def __str__(self) -> str:
        return f"{self.size_bytes} {self.written_ns} {self.changed_ns}"


def file_stamp(path: str | os.PathLike[str]) -> FileStamp:
    """Return what differs after any change to a file or a folder, or raise `OSError`."""
    status = os.stat(path)  # noqa: PTH116 - a Path for each of a project's files would be slow
    changed_ns = status.st_ctime_ns
    if sys.platform == "win32":  # there, st_ctime is the time of creation
        from ctreview.core.windows_api import change_time_ns

        changed_ns = change_time_ns(path) or status.st_mtime_ns
    return FileStamp(status.st_size, status.st_mtime_ns, changed_ns)
