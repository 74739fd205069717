"""Times as people read and type them."""

import re
from datetime import datetime, time, timedelta

from ctreview.core.errors import InputError

HOUR_S = 3600
DAY_S = 86_400
_TIME = re.compile(r"(?:(?:(\d{1,6}):)?(\d{1,6}):)?(\d{1,10}(?:[.,]\d*)?|[.,]\d+)\s*s?", re.ASCII)
_MOMENT = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[\sT,]*)?"
    r"(?:(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d*)?))?)?",
    re.ASCII,
)
# The window speaks English, whatever the computer does.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def seconds_into_day(moment: datetime) -> float:
    return (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()


def format_time(time_s: float, start: datetime | None = None, decimals: int = 3) -> str:
    """Return `hh:mm:ss.fff`: elapsed, or on the clock when the recording's `start` is given."""
    scale = 10**decimals
    if start is None:
        ticks = round(time_s * scale)
    else:
        ticks = round((time_s + seconds_into_day(start)) * scale) % (DAY_S * scale)
    seconds, fraction = divmod(abs(ticks), scale)
    text = f"{'-' * (ticks < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def parse_time(text: str, start: datetime | None = None, near_s: float = 0) -> float:
    """Read seconds, `m:ss` or `h:mm:ss`. With `start`, `h:mm:ss` is a clock time on the day of `near_s`."""
    match = _TIME.fullmatch(text.strip())
    if match:
        hours, minutes, seconds = match[1], match[2], float(match[3].replace(",", "."))
    if not match or (minutes and seconds >= 60) or (hours and int(minutes) >= 60):
        raise InputError(
            f"“{text}” is not a time. Type seconds, such as 754.2, or h:mm:ss, such as 0:12:34.2."
        )
    time_s = int(hours or 0) * 3600 + int(minutes or 0) * 60 + seconds
    if start is not None and minutes:
        if not hours:
            raise InputError(f"“{text}” is not a whole clock time. Type hh:mm:ss, such as 09:12:34.2.")
        time_s -= seconds_into_day(start)
        time_s += round((near_s - time_s) / DAY_S) * DAY_S
    return time_s


def format_date(moment: datetime, *, weekday: bool = False) -> str:
    """Return `6 Jan`, or `Mon 6 Jan`."""
    text = f"{moment.day} {_MONTHS[moment.month - 1]}"
    return f"{_WEEKDAYS[moment.weekday()]} {text}" if weekday else text


def format_dated_time(time_s: float, start: datetime | None, decimals: int = 3) -> str:
    """Return `format_time`, after the date if it is on the clock."""
    text = format_time(time_s, start, decimals)
    if start is None:
        return text
    return f"{format_date(start + timedelta(seconds=time_s + 0.5 / 10**decimals))} {text}"


def format_moment(time_s: float, start: datetime | None) -> str:
    """Return a moment to the second, as `parse_moment` reads it."""
    if start is None:
        return format_time(time_s, decimals=0)
    return f"{start + timedelta(seconds=time_s):%Y-%m-%d %H:%M:%S}"


def has_date(text: str) -> bool:
    match = _MOMENT.fullmatch(text.strip())
    return bool(match and match["year"])


def parse_moment(text: str, start: datetime | None, near_s: float = 0) -> float:
    """Return seconds into a recording, from a date, a time on the day of `near_s`, both, or plain seconds.

    Without a `start`, it is `parse_time`. A date alone is that day's first moment in the recording.

    Example:
        >>> from datetime import datetime
        >>> parse_moment("2025-01-07 09:30", datetime(2025, 1, 6, 9, 0))
        88200.0
    """
    if start is None or (re.fullmatch(r"[\d.,]+\s*s?", text.strip()) and text.count(".") < 2):
        return parse_time(text)
    match, start = _MOMENT.fullmatch(text.strip()), start.replace(tzinfo=None)
    try:
        if not (match and match[0]):
            raise ValueError
        day = start + timedelta(seconds=near_s)
        if match["year"]:
            day = datetime(int(match["year"]), int(match["month"]), int(match["day"]))
        seconds = float((match["seconds"] or "0").replace(",", "."))
        moment = datetime.combine(
            day, time(int(match["hours"] or 0), int(match["minutes"] or 0), int(seconds))
        )
    except ValueError:
        raise InputError(
            f"“{text}” is not a date or a time. Type it as {format_moment(near_s, start)}, or as 14:30."
        ) from None
    time_s = (moment - start).total_seconds() + seconds % 1
    return 0.0 if not match["hours"] and -DAY_S < time_s < 0 else time_s


def iso_clock(time_s: float, start: datetime | None) -> str:
    """Return the date and time of a moment in the recording; empty when its start is unknown."""
    return (start + timedelta(seconds=time_s)).isoformat(timespec="milliseconds") if start else ""


def format_duration(duration_s: float) -> str:
    if duration_s < 120:
        return f"{duration_s:.1f} s"
    if duration_s >= 4 * DAY_S:
        return f"{duration_s / DAY_S:.1f} days"
    return f"{duration_s / 60:.0f} min" if duration_s < 7200 else f"{duration_s / 3600:.1f} h"
