"""Times as people read and type them."""

import re
from datetime import datetime, timedelta

from ctreview.core.errors import InputError

_DAY_S = 86_400
_TIME = re.compile(r"(?:(?:(\d{1,6}):)?(\d{1,6}):)?(\d{1,10}(?:[.,]\d*)?|[.,]\d+)\s*s?", re.ASCII)


def seconds_into_day(moment: datetime) -> float:
    return (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()


def format_time(time_s: float, start: datetime | None = None, decimals: int = 3) -> str:
    """`hh:mm:ss.fff`: elapsed, or on the clock when the recording's `start` is given."""
    scale = 10**decimals
    if start is None:
        ticks = round(time_s * scale)
    else:
        ticks = round((time_s + seconds_into_day(start)) * scale) % (_DAY_S * scale)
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
        time_s += round((near_s - time_s) / _DAY_S) * _DAY_S
    return time_s


def iso_clock(time_s: float, start: datetime | None) -> str:
    """The date and time of a moment in the recording; empty when its start is unknown."""
    return (start + timedelta(seconds=time_s)).isoformat(timespec="milliseconds") if start else ""


def format_duration(duration_s: float) -> str:
    if duration_s < 120:
        return f"{duration_s:.1f} s"
    return f"{duration_s / 60:.0f} min" if duration_s < 7200 else f"{duration_s / 3600:.1f} h"
