"""Reading one cell as a number, a time or a date, whatever the computer's locale."""

import math
import re
import unicodedata
from datetime import date
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ctreview.formats.annotations.table import Cell
from ctreview.formats.words import SECONDS_PER_UNIT, UNIT_WORDS


class Form(Enum):
    NUMBER = auto()
    TWO_PARTS = auto()  # m:ss or h:mm; the value takes it as m:ss
    COLONS = auto()  # elapsed or clock time
    CLOCK = auto()  # with am or pm
    DATE_TIME = auto()


Days = tuple[int | None, int | None]  # the date's ordinal if the day comes first, and if the month does


class Time(NamedTuple):
    form: Form
    value: float  # seconds, except for a number
    unit: str | None = None
    days: Days = (None, None)
    zone_s: float | None = None


_MISSING = {"", "-", "--", "?", "n/a", "na", "nan", "nat", "none", "null", "#n/a"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
SERIAL_DATES = (29_221, 73_051)  # the years 1980 to 2099
SERIAL_DAY_ZERO = date(1899, 12, 30).toordinal()
_LONGEST = 64
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_NUMBER = re.compile(r"([+-]?[\d.,][\d.,' ]*?(?:e[+-]?\d{1,3})?) ?([a-zμ]*)", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_COLONS = re.compile(
    r"(?:(\d{1,3}) days?,? )?(\d{1,5}):([0-5]?\d)(?::([0-5]?\d))?([.,]\d+|:\d{3})? ?(?:([ap])\.?m\.?)?",
    re.ASCII,
)
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ](\d{1,2}|[a-z]{3,9})(?:[-/. ]|, )(\d{1,4})", re.ASCII)
_DATE_TIME = re.compile(r"(.{6,20}?)(?:t|,? +)(\d\d?:.+?) ?(z|utc|([+-]\d\d):?(\d\d)?)?", re.ASCII)


def is_missing(cell: Cell) -> bool:
    return cell.strip().lower() in _MISSING if isinstance(cell, str) else math.isnan(cell)


def is_time(cell: Cell) -> bool:
    return parse_time(cell) is not None


@lru_cache(maxsize=4096, typed=True)  # finding a table's layout asks many times for each of its first cells
def parse_time(cell: Cell, decimal: str | None = None) -> Time | None:
    """Return the cell as a time, or None.

    `decimal` settles numbers such as 1,234; without it their one mark is a decimal mark.
    """
    if not isinstance(cell, str):
        return Time(Form.NUMBER, cell) if math.isfinite(cell) else None
    text = _tidy(cell)
    if decimal != "," and _PLAIN.fullmatch(text):
        return parse_time(float(text))
    if ":" in text:
        return _parse_colons(text) or _parse_date_time(text)
    match = _NUMBER.fullmatch(text)
    if not match or (match[2] and UNIT_WORDS.get(match[2]) not in SECONDS_PER_UNIT):
        return None
    digits = match[1]
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not (_EITHER_MARK.fullmatch(digits) and decimal in (None, grouped[1])):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(value := float(digits)):
        return None
    return Time(Form.NUMBER, value, UNIT_WORDS.get(match[2]))


def decimal_mark(cell: Cell) -> str | None:
    """Return the decimal mark that a number proves, or `.?` or `,?` if it might group thousands."""
    match = _NUMBER.fullmatch(_tidy(cell)) if isinstance(cell, str) else None
    if not match or not (marks := [each for each in match[1] if each in ".,"]):
        return None
    if _EITHER_MARK.fullmatch(match[1]):
        return marks[0] + "?"
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def parse_date(cell: Cell) -> Days | None:
    match = _DATE.fullmatch(_tidy(cell)) if isinstance(cell, str) else None
    if not match:
        return None
    first, second, third = match.groups()
    if len(first) == 4 and first.isdigit():
        days = (_ordinal(first, second, third),) * 2
    else:
        day_first, month_first = _ordinal(third, second, first), _ordinal(third, first, second)
        days = (day_first, month_first)
    return days if any(days) else None


def parse_day(cell: Cell) -> Days | None:
    """Parse a cell in a column of dates, also a spreadsheet's serial number, 20240102 or a midnight."""
    days, time = parse_date(cell), parse_time(cell)
    if days or time is None:
        return days
    if time.form is Form.NUMBER and 19_800_101 <= time.value < 21_000_101 and time.value % 1 == 0:
        digits = str(int(time.value))
        return parse_date(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}")
    time = from_serial(time)
    return time.days if time.form is Form.DATE_TIME and time.value == 0 else None


def from_serial(time: Time) -> Time:
    """Convert a spreadsheet's number of days to a time of day, with a date if it has one."""
    if time.form is not Form.NUMBER or time.unit:
        return time
    if 0 <= time.value < 1:
        return Time(Form.COLONS, round(time.value * 86400, 3))
    if SERIAL_DATES[0] <= time.value < SERIAL_DATES[1]:
        day = SERIAL_DAY_ZERO + int(time.value)
        return Time(Form.DATE_TIME, round(time.value % 1 * 86400, 3), days=(day, day))
    return time


def _tidy(cell: str) -> str:
    text = cell.strip()
    if len(text) > _LONGEST:
        return ""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip("\ufeff\u200b")
    return text.lower()


def _ordinal(year: str, month: str, day: str) -> int | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), number, int(day)).toordinal()
    except ValueError:
        return None


def _parse_colons(text: str) -> Time | None:
    match = _COLONS.fullmatch(text)
    if not match:
        return None
    days, first, second, third, fraction, half = match.groups()
    part_s = float("." + (fraction or ".0")[1:])
    if third is None and not half:
        form = Form.TWO_PARTS if fraction is None and int(first) < 24 else Form.COLONS
        return Time(
            form, int(first) * 60 + int(second) + part_s, unit="elapsed" if form is Form.COLONS else None
        )
    if half and int(first) > 12:
        return None
    hours = int(first) % 12 + 12 * (half == "p") if half else int(first) + 24 * int(days or 0)
    seconds = hours * 3600 + int(second) * 60 + int(third or 0) + part_s
    return Time(Form.CLOCK if half else Form.COLONS, seconds, unit="elapsed" if days else None)


def _parse_date_time(text: str) -> Time | None:
    match = _DATE_TIME.fullmatch(text)
    if not match or not (days := parse_date(match[1])) or not (clock := _parse_colons(match[2])):
        return None
    zone_s = None
    if match[3]:
        hours = match[4] or "+00"
        zone_s = math.copysign(abs(int(hours)) * 3600 + int(match[5] or 0) * 60, float(hours))
    seconds = clock.value * (60 if clock.form is Form.TWO_PARTS else 1)
    return Time(Form.DATE_TIME, seconds, days=days, zone_s=zone_s)
