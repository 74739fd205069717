"""The rate that a file states, and whether its other statements and its times bear that out."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.formats.words import SECONDS_PER_UNIT, UNIT_WORDS

SECONDS_IN = {
    **{word: SECONDS_PER_UNIT[unit] for word, unit in UNIT_WORDS.items() if unit in SECONDS_PER_UNIT},
    **dict.fromkeys(("d", "day", "days"), 86_400.0),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
}
RATE_NAME = r"fs|sf|sr|srate|sfreq|fsample|rate|(?:sample|sampling|samp)(?:rate|freq|frequency)"

_LONGEST_INTERVAL_S = 0.02  # an interval without a unit that is longer than this may well be in ms
_NUMBER = (
    r"(?P<number>(?<![,\d])[1-9]\d?,\d{3}(?:\.\d+)?|[1-9]\d?[ '’\xa0\u202f\u2009]\d{3}(?:[.,]\d+)?"
    r"|\d{1,7}(?:\.\d+|,(?!\d{3}\b)\d+)?(?:e[+-]?\d\d?)?)(?![.,]?\d)"
)


def _statement(name: str, unit: str) -> re.Pattern[str]:
    before, after = rf"(?:[ _(\[]{{0,3}}(?:in )?(?P<before>{unit}))?", rf"(?:(?P<after>{unit})\b)?"
    return re.compile(rf"\b(?:{name}){before}\W{{0,5}}{_NUMBER}[^\w\n]{{0,2}}{after}", re.IGNORECASE)


_SAMPLING_RATE = _statement(r"sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|fs", "k?hz|k?s/s")
_ANY_RATE = _statement("rate", "k?hz|k?s/s")
_INTERVAL = _statement(r"sampl(?:e|ing)[ _]?(?:interval|period)|dt", r"[^\W\d_]+")


class Rate(NamedTuple):
    hz: float | None = None
    doubt: str | None = None  # why what the file says gives no rate


def unknown_unit_rate(time_unit: str) -> Rate:
    return Rate(None, f"its unit of time, “{time_unit[:40]}”, is not known")


def rate_if_seconds(rate: float | None) -> float | None:
    """Return a rate from times of unstated unit, if only seconds make sense of it."""
    return rate if rate and rate >= 0.999 / _LONGEST_INTERVAL_S else None


def agreed_rate(rates_hz: Sequence[float | None]) -> Rate:
    """Return the rate that all statements agree on, or else the doubt between them."""
    stated = [rate for rate in rates_hz if rate and rate > 0]
    if stated and not np.allclose(stated, stated[0], rtol=1e-3):
        return Rate(None, f"it states both {min(stated):g} Hz and {max(stated):g} Hz")
    return Rate(stated[0] if stated else None)


def rate_in_text(text: str) -> Rate:
    """Read the rate from lines such as `Sampling rate: 1 000 Hz` and `Sampling interval (ms): 2`."""
    rates: list[float | None] = []
    for match in list(_SAMPLING_RATE.finditer(text)) or _ANY_RATE.finditer(text):
        in_khz = _unit(match).startswith("k")
        if not in_khz and re.fullmatch(r"[1-9]\d?\.\d{3}", match["number"]):
            return Rate(None, f"the point in its rate, {match['number']}, may group thousands")
        rates.append(_value(match, grouped=not in_khz) * (1000 if in_khz else 1))
    for match in _INTERVAL.finditer(text):
        if (step := _value(match, grouped=False)) and (unit_s := SECONDS_IN.get(_unit(match))):
            # An interval is often rounded, so a rate beside it counts for more.
            rates = rates or [1 / (step * unit_s)]
    return agreed_rate(rates)


def _unit(match: re.Match[str]) -> str:
    return (match["before"] or match["after"] or "").casefold()


def _value(match: re.Match[str], grouped: bool) -> float:
    digits = re.sub(r"[\s'’]", "", match["number"])
    thousands = "." in digits or (grouped and re.fullmatch(r"\d+,\d{3}", digits))
    return float(digits.replace(",", "" if thousands else "."))


def settle_rate(stated: Rate, times: Floats, times_hz: float | None, in_seconds: bool) -> Rate:
    """Return one rate from the stated one and that of the first `times`, which may be in any unit."""
    if stated.hz is None:
        own_hz = times_hz if in_seconds else rate_if_seconds(times_hz)
        return Rate(own_hz) if own_hz else stated
    if times_hz is None:
        return stated
    steps = np.diff(times)
    # Rounded times give the rate only to within a step or two over their whole length.
    tolerance = max(1e-3, 2 * float(np.median(steps[steps > 0])) * times_hz / len(times))
    units_s = [1.0] if in_seconds else [*SECONDS_IN.values(), 1 / stated.hz]
    if any(abs(times_hz / unit_s / stated.hz - 1) <= tolerance for unit_s in units_s):
        return stated
    spacing = f"give {times_hz:g} Hz" + ("" if in_seconds else " if they are seconds")
    return Rate(None, f"it states {stated.hz:g} Hz, but its times {spacing}")
