"""The one place that converts to millivolts, and judges whether the result looks like EEG."""

import re

import numpy as np
from numpy.typing import NDArray

UNITS = ("V", "mV", "µV", "nV")
GAIN_NAME = r"gains?|scal(?:e|ing)(?:[ _]?factor)?|bit_?volts|ad_?bit_?volts|conversion|[um]?v_?per_?bit"

_PREFIXES_MV = {"": 1e3, "m": 1, "milli": 1, "u": 1e-3, "micro": 1e-3, "n": 1e-6, "nano": 1e-6}
# The micro sign as Greek, and as it looks after a trip through the wrong encoding.
_MICRO = re.compile("âμ|î¼|ƒê|μ")
_VOLTS = re.compile(r"([a-z]*?)[ -]?v(?:olts?)?")
_PLAUSIBLE_MV = (0.0005, 5)  # EEG sits near 0.05, so a slip of a thousand falls outside either way
_JUDGED_SAMPLES = 50_000


def millivolts_per(unit: str | None) -> float | None:
    """Return the millivolts in one of a unit; None for a unit that is blank, unknown or no voltage."""
    match = _VOLTS.fullmatch(_MICRO.sub("u", (unit or "").strip().casefold()))
    return _PREFIXES_MV.get(match[1]) if match else None


def split_unit(heading: str) -> tuple[str, str | None]:
    """Return a name and the unit in it, from headings such as `EEG (mV)`, `EEG [uV]` and `eeg_mV`."""
    heading = heading.strip()
    if match := re.fullmatch(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]", heading):
        return match[1] or heading, match[2].strip()
    # A bare "v" after a name is as likely to mean ventral.
    last = re.split(r"[\s_/.]", heading)[-1]
    return heading, last if len(last) > 1 and millivolts_per(last) else None


def typical_amplitude(samples: NDArray[np.floating]) -> float:
    """Return the median distance from the median, over samples taken throughout. NaN if none is present."""
    taken = samples[:: len(samples) // _JUDGED_SAMPLES + 1]
    present = taken[np.isfinite(taken)].astype(np.float64)
    return float(np.median(np.abs(present - np.median(present)))) if len(present) else np.nan


def amplitude_doubt(amplitude_mv: float) -> str | None:
    """Return what is odd about a typical amplitude, if anything is."""
    if not amplitude_mv > 0 or _PLAUSIBLE_MV[0] <= amplitude_mv <= _PLAUSIBLE_MV[1]:
        return None
    size = "large" if amplitude_mv > _PLAUSIBLE_MV[1] else "small"
    return f"typical amplitude is {amplitude_mv:.3g} mV, too {size} for EEG (usually 0.01 to 0.5 mV)"
