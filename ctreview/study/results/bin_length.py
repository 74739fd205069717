"""The length of a time bin, as people type it."""

import re

from ctreview.core.errors import InputError
from ctreview.formats.analysis_windows import AMOUNT, LONGEST_S, UNITS_S
from ctreview.formats.words import SECONDS_PER_UNIT

DEFAULT_BIN = "20min"
_SHORTEST_S = 1
_LENGTH = re.compile(rf"({AMOUNT})\s*([a-z]+)", re.ASCII)


def parse_bin_s(text: str) -> float:
    """Read a length with its unit. A bare 20 is refused, being as likely minutes as seconds."""
    match = _LENGTH.fullmatch(" ".join(text.lower().split()))
    bin_s = float(match[1].replace(",", ".")) * UNITS_S.get(match[2], 0) if match else 0
    if not _SHORTEST_S <= bin_s <= LONGEST_S:
        raise InputError(
            f"“{text}” is no length for a bin. Give one from a second to a year, with its unit, such as 90s, "
            "20min, 1.5h or 1d."
        )
    return bin_s


def format_bin(bin_s: float) -> str:
    unit = next((unit for unit in ("h", "min") if bin_s % SECONDS_PER_UNIT[unit] == 0), "s")
    return f"{bin_s / SECONDS_PER_UNIT[unit]:g} {unit}"
