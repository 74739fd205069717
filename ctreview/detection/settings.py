"""A detector's settings as data. Its flags and its form in the window are built from these."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from ctreview.core.errors import InputError, require_kind

_SMALLEST = 1e-12
_LARGEST = 1e9  # well inside what float32 thresholds and int64 sample counts hold


@dataclass(frozen=True)
class Setting:
    name: str  # the attribute of the parameters
    flag: str
    title: str  # in the window
    meaning: str  # the tooltip, and the flag's help


@dataclass(frozen=True)
class Number(Setting):
    unit: str
    step: float = 0  # of the field's arrows; 0 follows the size of the value
    when_none: str = ""  # what the field shows for None, such as "off"; empty if a number is needed


@dataclass(frozen=True)
class Switch(Setting):
    """A setting that is on or off."""

    has_off_flag: bool = False  # --no-NAME, for a switch that the program may turn on


@dataclass(frozen=True)
class Span(Setting):
    """Two times in one recording, or None. The window takes them from the view."""


@dataclass(frozen=True)
class Band(Setting):
    """A low and a high frequency, in Hz."""


def level_setting(meaning: str, unit: str, step: float) -> Number:
    """Return the setting behind `--level`, a flag that several detectors share."""
    return Number("level", "--level", "Level", meaning, unit, step)


def least_duration_setting(meaning: str, step: float) -> Number:
    """Return the setting behind `--min-duration`, a flag that several detectors share."""
    return Number("min_duration_s", "--min-duration", "Least duration", meaning, "s", step)


def require_positive(name: str, value: Any) -> None:
    require_kind(name, value, Real, "a number")
    if not _SMALLEST <= value <= _LARGEST:
        raise InputError(f"{name} is {value}. Give a number above 0 (from {_SMALLEST:g} to {_LARGEST:g}).")
