"""The date and time that acquisition programs write into the names of their files."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

from ctreview.core.start_time import StartSource, StartTime, Zone

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR, _MONTH_NAME = r"(?P<year>(?:19|20)\d\d)", rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_DATES = (
    rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_YEAR}[-_. ](?P<month>\d\d?)[-_. ](?P<day>\d\d?)(?!\d)",
    rf"{_YEAR}[-_. ]?{_MONTH_NAME}[-_. ]?(?P<day>\d\d?)(?!\d)",
    rf"(?P<day>\d\d?)[-_. ]?{_MONTH_NAME}[-_. ]?{_YEAR}",
    rf"{_MONTH_NAME}[-_. ]?(?P<day>\d\d?)[-_., ]+{_YEAR}",
    rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}",  # with full stops, the day comes first everywhere
    rf"(?P<either>\d\d?)[-_ ](?P<other>\d\d?)[-_ ]{_YEAR}",
)
_CLOCKS = (
    r"(?P<hour>\d\d?)[-_.:h](?P<minute>\d\d)(?:[-_.:m](?P<second>\d\d)(?:\.(?P<fraction>\d{1,6}))?)?",
    r"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d)(?:\.(?P<fraction>\d{1,6}))?)?",
)
_BETWEEN, _HALF_OF_DAY = r"(?:[-_. t]{0,3}|[_ ]at[_ ])", r"(?!\d)(?:\W?_?(?P<half>[ap]m)(?![a-z]))?"
_SPELLINGS = (
    *(rf"{date}{_BETWEEN}{clock}{_HALF_OF_DAY}" for date in _DATES for clock in _CLOCKS),
    r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)[-_t](?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)(?!\d)",
)
_UNIX_TIME = re.compile(r"(?<!\d)(1\d{9})(\d{3})?(?!\d)", re.ASCII)  # 2001 to 2033, in s or ms
_SAYS_UTC = re.compile(r"(?:Z|[-_ ]?(?:UTC|utc))(?![A-Za-z0-9+]|-[0-9]{1,2}(?![0-9]))")
_COUNTER = re.compile(r"(?<![0-9])(?:00|0000)[0-9]{2}$")


def time_in_name(name: str) -> datetime | None:
    """Return the moment of `start_in_name`.

    Example:
        >>> time_in_name("rat7_2025-01-06_09-30-00.edf")
        datetime.datetime(2025, 1, 6, 9, 30)
    """
    start = start_in_name(name)
    return start.moment if start else None


def start_in_name(name: str) -> StartTime | None:
    """Return the date and time of day in a file's name; None if it has none, or day and month could swap.

    The date may be `20250106`, `2025-01-06`, `06Jan2025`, `Jan 6 2025`, `06.01.2025` or, before a time of six
    digits, `250106`. The time follows it, as in `093000`, `0930`, `09-30-00`, `09h30` or `9.30.00 PM`, and
    perhaps `Z` or `UTC`. Unix seconds or milliseconds are put in this computer's zone, which is a guess.

    Example:
        >>> start_in_name("rat7_20250106_0930.edf").rounding_s
        60
    """
    found = _find(name)
    return found[0] if found else None


def time_in_text(text: str) -> datetime | None:
    """Return the moment of a text that is a date and a time of day, and nothing else.

    Example:
        >>> time_in_text("14/01/2025  09:00:00")
        datetime.datetime(2025, 1, 14, 9, 0)
    """
    plain = " ".join(text[:100].replace("/", "-").split())
    found = _find(plain)
    if found and found[1:] == (0, len(plain)) and found[0].zone is Zone.LOCAL:
        return found[0].moment
    return None


def counter_in_name(name: str) -> int | None:
    """Return the number after a date, if it is as likely to count files as to be a time after midnight.

    Example:
        >>> counter_in_name("rat7_20250106_0002")
        2
    """
    found = _find(name)
    counter = _COUNTER.search(name[found[1] : found[2]]) if found else None
    return int(counter[0]) if counter else None


def are_counted(names: Iterable[str]) -> bool:
    """Return whether each date's names in a series are numbered 1, 2, 3 or 0, 1, 2, and hold no times.

    Example:
        >>> are_counted(["rat7_20250106_0000", "rat7_20250106_0030"])
        False
    """
    counters: dict[date, set[int]] = {}
    for name in names:
        moment = time_in_name(name)
        counter = counter_in_name(name)
        if moment is None or counter is None:
            return False
        counters.setdefault(moment.date(), set()).add(counter)
    numbers = set[int]().union(*counters.values())
    return 1 in numbers and max(numbers) - min(numbers) + 1 == len(numbers)


def without_time(name: str) -> tuple[str, str] | None:
    """Return what comes before and after the `time_in_name`.

    Example:
        >>> without_time("rat7_20250106_0930.edf")
        ('rat7_', '.edf')
    """
    found = _find(name)
    return (name[: found[1]], name[found[2] :]) if found else None


def _find(name: str) -> tuple[StartTime, int, int] | None:
    for spelling in _SPELLINGS:
        # Looking ahead tries every place, since an animal's number may look like the start of a date.
        for match in re.finditer(rf"(?<!\d)(?=({spelling}))", name, re.ASCII | re.IGNORECASE):
            parts = {part: text and text.lower() for part, text in match.groupdict().items()}
            with suppress(ValueError):
                start = StartTime(_moment(parts), StartSource.NAME, rounding_s=1 if parts["second"] else 60)
                if _SAYS_UTC.match(name, match.end(1)):
                    start = replace(start, zone=Zone.UTC, utc_offset_s=0)
                return start, *match.span(1)
    if unix := _UNIX_TIME.search(name):
        here = datetime.fromtimestamp(int(unix[1]) + int(unix[2] or 0) / 1000).astimezone()
        return replace(StartTime.of_datetime(here), source=StartSource.NAME, zone=Zone.UNKNOWN), *unix.span()
    return None


def _moment(parts: dict[str, str | None]) -> datetime:
    """Return the moment. Raises `ValueError` for what is no moment, or is either of two."""
    numbers = {name: int(text) for name, text in parts.items() if text and text.isdigit()}
    if "either" in numbers:
        month, day = sorted((numbers["either"], numbers["other"]))
        if month != day <= 12:
            raise ValueError("the day and the month could be swapped")
    else:
        month = numbers["month"] if "month" in numbers else _MONTHS.index(parts["month"]) + 1
        day = numbers["day"]
    year, hour = numbers["year"] + (2000 if numbers["year"] < 100 else 0), numbers["hour"]
    if parts.get("half") and 1 <= hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    microsecond = int((parts.get("fraction") or "").ljust(6, "0"))
    return datetime(year, month, day, hour, numbers["minute"], numbers.get("second", 0), microsecond)
