"""Reading one field out of equal binary records."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_READ_BYTES = 1 << 19
_WORTH_SKIPPING_BYTES = 1 << 15


def field_bytes(
    path: Path, start: int, record_count: int, record_bytes: int, field: slice
) -> Iterator[NDArray[np.uint8]]:
    """Yield the field's bytes, a row a record, until the records or the file end.

    Plain reads, not a mapping: the file's pages stay out of this process, and a network drive that goes
    away gives an error instead of a crash.
    """
    width = field.stop - field.start
    skipping = record_bytes - width > _WORTH_SKIPPING_BYTES
    rows = max(1, _READ_BYTES // (width if skipping else record_bytes))
    buffer = np.empty((min(rows, record_count), width if skipping else record_bytes), dtype=np.uint8)
    with path.open("rb") as file:
        file.seek(start)
        for first in range(0, record_count, rows):
            part = buffer[: record_count - first]
            if skipping:
                size = 0
                for i, row in enumerate(part, first):
                    file.seek(start + i * record_bytes + field.start)
                    size += file.readinto(row.data)
            else:
                size = file.readinto(part.data)
            whole = part[: size // part.shape[1]]
            yield whole if skipping else whole[:, field]
            if len(whole) < len(part):
                return
