"""Where the time stamps of an MPEG stream begin again, as they do in files that were joined byte for byte."""

import re
from itertools import pairwise
from pathlib import Path

# The header of a packet of video, in MPEG-2's form or MPEG-1's, up to its time stamp.
_STAMPED = re.compile(
    rb"\x00\x00\x01[\xe0-\xef]..(?:[\x80-\xbf][\x80-\xff].|\xff{0,16}(?:[\x40-\x7f].)?)([\x21-\x3f].{4})",
    re.DOTALL,
)
_TICK_HZ = 90_000
_PLACES = 64
_PLACE_BYTES = 1 << 17
LEAST_RESTART_S = 1.0  # frames are stored a little out of order, but never by so much


def may_restart(path: Path) -> bool:
    """Return whether stamps fall at any of a few places throughout a file. Raises `OSError`."""
    size = path.stat().st_size
    step = max(_PLACE_BYTES, size // _PLACES)
    stamps = []
    with path.open("rb") as file:
        for at in range(0, size, step):
            file.seek(at)
            stamps += [_ticks(stamp) for stamp in _STAMPED.findall(file.read(_PLACE_BYTES))]
    return any(later < earlier - LEAST_RESTART_S * _TICK_HZ for earlier, later in pairwise(stamps))


def _ticks(stamp: bytes) -> int:
    """Return the 33 bits of a stamp, which marker bits part into 3, 15 and 15."""
    bits = int.from_bytes(stamp)
    return (bits >> 33 & 7) << 30 | (bits >> 17 & 0x7FFF) << 15 | bits >> 1 & 0x7FFF
