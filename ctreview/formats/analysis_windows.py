"""The stretches of time around a dose that an analysis compares or leaves out, as people type them."""

import re
from dataclasses import dataclass

from ctreview.core.errors import InputError
from ctreview.core.timetext import DAY_S
from ctreview.formats.words import SECONDS_PER_UNIT, UNIT_WORDS

LONGEST_S = 366 * DAY_S
UNITS_S = {word: SECONDS_PER_UNIT[unit] for word, unit in UNIT_WORDS.items() if unit in ("s", "min", "h")}
UNITS_S |= {"m": 60, "d": DAY_S, "day": DAY_S, "days": DAY_S}
AMOUNT = r"\d{1,9}(?:[.,]\d{1,2})?"  # three digits after the mark might be thousands
_TIME = rf"([-+]?{AMOUNT})(?: ?([a-z]+))?"
_RANGE = re.compile(rf"(?:from )?{_TIME}(?: to | - |-| ?– ?){_TIME}", re.ASCII)
_TWO_TIMES = re.compile(rf"{_TIME} {_TIME}", re.ASCII)


@dataclass(frozen=True)
class TimeWindow:
    """A stretch of time, in seconds from the dose. Times before the dose are negative."""

    from_s: float
    to_s: float

    @classmethod
    def parse(cls, text: str) -> "TimeWindow":
        """Read a window such as `0 160min`, `-60 to 0 min` or `30 min to 2 h`."""
        tidy = " ".join(text.lower().replace("−", "-").split())
        times_s: list[float | None] = [None]
        if match := _RANGE.fullmatch(tidy):
            times_s = [_seconds(match[1], match[2] or match[4]), _seconds(match[3], match[4])]
        elif match := _TWO_TIMES.fullmatch(tidy):
            times_s = [_seconds(match[1], match[2]), _seconds(match[3], match[4])]
        known_s = [time_s for time_s in times_s if time_s is not None and abs(time_s) <= LONGEST_S]
        if len(known_s) != 2 or known_s[0] >= known_s[1]:
            raise InputError(
                f"“{text}” is no window of time. Give its start and then its end, with their units and "
                "within a year of the dose, such as 0 160min. Times before the dose are negative: -1h 0."
            )
        return cls(*known_s)

    @property
    def duration_s(self) -> float:
        return self.to_s - self.from_s

    def __str__(self) -> str:
        """Return text that `parse` reads back."""
        ends_s = (self.from_s, self.to_s)
        if all(end_s % 3600 == 0 for end_s in ends_s):
            return self.in_unit("h")
        return self.in_unit("min" if all(end_s % 6 == 0 for end_s in ends_s) else "s")

    def in_unit(self, unit: str) -> str:
        """Return the window as text in that unit, to two decimals."""
        ends = (round(end_s / UNITS_S[unit], 2) + 0.0 for end_s in (self.from_s, self.to_s))
        return f"{' to '.join(f'{end:.12g}' for end in ends)} {unit}"


@dataclass(frozen=True)
class AnalysisWindows:
    """What the user chose. A window that is None is the longest that the sessions share."""

    window: TimeWindow | None = None  # over which groups are compared; from the start if there is no dose
    baseline_window: TimeWindow | None = None
    handling: TimeWindow | None = None  # left out around every dose; None leaves nothing out

    def __post_init__(self) -> None:
        if self.window and self.window.from_s < 0:
            raise InputError(f"The window {self.window} starts before the dose. Start it at 0 or later.")
        if self.baseline_window and self.baseline_window.to_s > 0:
            raise InputError(
                f"The baseline window {self.baseline_window} ends after the dose. Times before the dose are "
                "negative, such as -1h 0."
            )
        if self.handling and not self.handling.from_s <= 0 <= self.handling.to_s:
            raise InputError(
                f"The handling time {self.handling} does not include the dose. Times before the dose are "
                "negative, such as -1min 2min."
            )

    @classmethod
    def parse(cls, window: str = "", baseline_window: str = "", handling: str = "") -> "AnalysisWindows":
        """Read each field from its text, which is blank for the default."""
        texts = (window, baseline_window, handling)
        return cls(*(TimeWindow.parse(text) if text.strip() else None for text in texts))

    def as_text(self) -> dict[str, str]:
        """Return the fields that were chosen, as the arguments of `parse`."""
        return {name: str(window) for name, window in vars(self).items() if window}


def _seconds(amount: str, unit: str | None) -> float | None:
    """Return None for an unknown unit. Only zero needs none, since 20 may as well mean minutes as seconds."""
    value = float(amount.replace(",", "."))
    if unit and unit in UNITS_S:
        return round(value * UNITS_S[unit], 2)
    return None if value or unit else 0.0
