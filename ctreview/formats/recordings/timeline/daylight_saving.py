"""The nights on which clocks change for daylight saving, and which way they go."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from ctreview.core.timetext import HOUR_S

# Clocks jump by so much on the Sunday on or after each month and day.
_JUMPS_S = {
    (3, 8): HOUR_S,  # North America
    (3, 25): HOUR_S,  # Europe
    (4, 1): -HOUR_S,  # Australia and New Zealand
    (9, 24): HOUR_S,  # New Zealand
    (10, 1): HOUR_S,  # Australia
    (10, 25): -HOUR_S,  # Europe
    (11, 1): -HOUR_S,  # North America
}
_SUNDAY = 6
_SEASON = timedelta(days=60)  # no clock changes twice within this
_NIGHT_ENDS = time(4)  # by then every clock has changed


def usual_jump_s(day: date) -> int:
    """Return the jump of the clocks that change nearest to a day: forward is positive."""
    jumps_s = _jumps_in(day.year)
    return jumps_s[min(jumps_s, key=lambda sunday: abs(sunday - day))]


def night_of(day: date) -> tuple[datetime, datetime]:
    """Return the times between which clocks change on a day."""
    return datetime.combine(day, time()), datetime.combine(day, _NIGHT_ENDS)


def days_of_change(since: datetime, until: datetime, known: Iterable[date]) -> list[date]:
    """Return the days between two moments on which the clock is `known` to have changed, or may have."""
    known = list(known)
    sundays = [sunday for year in range(since.year, until.year + 1) for sunday in _jumps_in(year)]
    days = known + [sunday for sunday in sundays if all(abs(sunday - day) > _SEASON for day in known)]
    return sorted(day for day in days if since < night_of(day)[1] and until >= night_of(day)[0])


def _jumps_in(year: int) -> dict[date, int]:
    earliest = {date(year, month, day): jump_s for (month, day), jump_s in _JUMPS_S.items()}
    return {day + timedelta(days=_SUNDAY - day.weekday()): jump_s for day, jump_s in earliest.items()}
