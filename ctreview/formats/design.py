"""An experiment's design, from the table of animals: each session's group, light cycle and dose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ctreview.core.clock_changes import ClockChange, ahead_at, are_unclear
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.timetext import DAY_S, HOUR_S, format_duration, seconds_into_day
from ctreview.formats.animals import AnimalsTable
from ctreview.formats.annotations.cells import Form, Time, decimal_mark, from_serial, is_missing, parse_time
from ctreview.formats.annotations.table import TableRow, quote
from ctreview.formats.grouping import Grouping
from ctreview.formats.words import SECONDS_PER_UNIT

_HOUR_AND_MINUTE = re.compile(r"(2[0-4]|[01]?\d)(?: ?h ?|[.:]|)([0-5]\d)")
_WHOLE_HOUR = re.compile(r"(2[0-4]|[01]?\d)(?:\.0| ?h| ?([ap])\.?m\.?)?")
_FARTHEST_DOSE_S = 366 * DAY_S


@dataclass(frozen=True)
class SessionDesign:
    place: str = ""  # in the table, for messages
    group: str = ""
    lights_on_s: float | None = None  # into the day
    lights_off_s: float | None = None
    dose_s: float | None = None  # from the recording's start
    dose_at: Time | None = None  # on the clock
    factors: tuple[tuple[str, str], ...] = ()  # the heading and the level of each; they make up the group
    dose_level: str = ""
    genotype: str = ""  # whatever an animal cannot change, which tells two animals of one name apart
    day: int | None = None  # the ordinal of the row's date

    def without_groups(self) -> "SessionDesign":
        return replace(self, group="", factors=(), dose_level="", genotype="")

    def dose_in(
        self, start: datetime | None, duration_s: float, changes: Sequence[ClockChange] = ()
    ) -> float | None:
        """Return the dose in seconds from the start of this recording."""
        dose_s = self.dose_s if self.dose_at is None else self._from_clock(self.dose_at, start, duration_s)
        if dose_s is None:
            return None
        if self.dose_at is not None:
            if are_unclear(dose_s, changes):
                warn(f"{self.place}: the clock changed near the dose, which may be an hour off. Give dose_s.")
            dose_s -= float(ahead_at(dose_s, changes))
        if abs(dose_s) > _FARTHEST_DOSE_S:
            raise InputError(f"{self.place}: the dose is over a year from the recording's start. Correct it.")
        if dose_s < 0:
            warn(f"{self.place}: the dose is {format_duration(-dose_s)} before the recording starts.")
        elif dose_s >= duration_s:
            warn(
                f"{self.place}: the dose is {format_duration(dose_s - duration_s)} after the recording ends, "
                "so that session adds nothing to the comparison of the groups."
            )
        return dose_s

    def _from_clock(self, dose: Time, start: datetime | None, duration_s: float) -> float:
        if start is None:
            raise InputError(
                f"{self.place}: the recording does not say when it started, so dose_at cannot be placed. "
                "Give dose_s, the seconds from its start."
            )
        days = {day - start.toordinal() for day in dose.days if day} or range(
            -1, int(duration_s // DAY_S) + 3
        )
        times_s = sorted(day * DAY_S + dose.value - seconds_into_day(start) for day in days)
        if len(inside := [time_s for time_s in times_s if 0 <= time_s < duration_s]) > 1:
            if self.day is not None:
                return (self.day - start.toordinal()) * DAY_S + dose.value - seconds_into_day(start)
            raise ChoiceNeeded(
                f"{self.place}: the recording passes dose_at {len(inside)} times. Give it with its date, "
                f"such as {start + timedelta(seconds=inside[0]):%Y-%m-%d %H:%M}."
            )
        return min(times_s, key=lambda time_s: (max(-time_s, time_s - duration_s, 0), -time_s))


def design_of(table: AnimalsTable, row: TableRow, grouping: Grouping) -> SessionDesign:
    """Read one row of the table."""
    place = f"{table.path}, row {row.number}"
    cells = {column: table.cell(row, column) for column in ("lights_on", "lights_off", "dose_s", "dose_at")}
    given = {column: cell for column, cell in cells.items() if not is_missing(cell)}
    on_s, off_s = (
        time_of_day(f"{place}: {column}", given[column]).value if column in given else None
        for column in ("lights_on", "lights_off")
    )
    if off_s is not None and on_s in (None, off_s):
        raise InputError(f"{place}: lights_off needs a lights_on at another time of day. Give both.")
    if "dose_s" in given and "dose_at" in given:
        raise InputError(f"{place}: it has both dose_s and dose_at. Keep one of them.")
    return SessionDesign(
        place,
        grouping.group_of(row),
        on_s,
        off_s,
        _seconds(f"{place}: dose_s", given["dose_s"]) if "dose_s" in given else None,
        time_of_day(f"{place}: dose_at", given["dose_at"]) if "dose_at" in given else None,
        grouping.levels_of(row),
        grouping.dose_level_of(row),
        grouping.genotype_of(row),
    )


def time_of_day(what: str, cell: str) -> Time:
    """Read a time such as 7, 7 pm, 0730, 7h30, 19:00:00 or a spreadsheet's number, perhaps with a date."""
    if (whole := _WHOLE_HOUR.fullmatch(cell.lower())) and not (whole[2] and int(whole[1]) > 12):
        hour = int(whole[1]) % 12 + 12 * (whole[2] == "p") if whole[2] else int(whole[1])
        return Time(Form.CLOCK, hour * HOUR_S % DAY_S)
    # A number under 1 may be a spreadsheet's share of a day.
    if (parts := _HOUR_AND_MINUTE.fullmatch(cell.lower())) and not cell.startswith("0."):
        return Time(Form.CLOCK, (int(parts[1]) * HOUR_S + int(parts[2]) * 60) % DAY_S)
    time = parse_time(cell)
    time = time and from_serial(time)
    if time is None or time.form in (Form.NUMBER, Form.TWO_PARTS) or time.unit or time.value > DAY_S:
        raise InputError(f"{what} is {quote(cell)}, which is no time of day. Give one such as 07:30.")
    return time._replace(value=round(time.value) % DAY_S if time.value >= DAY_S else time.value)


def _seconds(what: str, cell: str) -> float:
    time = parse_time(cell)
    if time is None or time.form not in (Form.NUMBER, Form.COLONS):
        raise InputError(
            f"{what} is {quote(cell)}. Give the time from the recording's start, such as 1800, 30 min or "
            "0:30:00; or put a time on the clock under dose_at."
        )
    if (decimal_mark(cell) or "").endswith("?"):
        raise ChoiceNeeded(f"{what} is {quote(cell)}. Does that mark thousands? Give it without the mark.")
    return time.value * SECONDS_PER_UNIT.get(time.unit or "s", 1)
