"""How much a recording may hold. All of it is far above real use."""

from pathlib import Path

from ctreview.core.errors import InputError

MAX_SAMPLES = 4_000_000_000  # of one channel, gaps included: 46 days at 1 kHz
MAX_MISSING_SAMPLES = 1_000_000_000  # in all the gaps of one channel: 11 days at 1 kHz
MAX_TIMELINE_S = 366 * 86_400  # from its start to that of its last file
MAX_TIMELINE_SAMPLES = 70_000_000_000  # of a signal that is read in parts: a year at 2 kHz
MAX_TIMELINE_FILES = 60_000
MAX_CHANNELS = 10_000
MAX_EVENTS = 2_000_000
MAX_VARIABLES = 200_000  # in a MATLAB file
MAX_NESTING = 100
MAX_COMPRESSION = 2000  # deflate reaches about 1,030 to 1


def check_limit(path: Path, count: float, limit: int, what: str) -> None:
    if not count <= limit:
        raise InputError(
            f"{path.name}: it has {count:,.0f} {what}, and the limit is {limit:,}. "
            "Check that the file is whole, or export a part of it."
        )
