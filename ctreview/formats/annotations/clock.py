"""Turning clock times and date-times into seconds from the start. No time zone is ever looked up."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.clock_changes import ClockChange, ahead_at, are_unclear
from ctreview.core.errors import InputError, warn
from ctreview.core.timetext import DAY_S, HOUR_S
from ctreview.core.words import counted
from ctreview.formats.annotations.cells import Form, Time, parse_date, parse_time
from ctreview.formats.annotations.table import ask, quote
from ctreview.formats.clock_file import HOW_TO_CORRECT

_MNE_NO_ORIGIN = date(1970, 1, 1).toordinal()
_GIVE_START = "Give the recording's start, in this form: --start 2024-01-02T09:00:00"


@dataclass(frozen=True)
class Start:
    """The moment at which the recording began."""

    clock_s: float
    day: int | None = None
    zone_s: float | None = None

    @classmethod
    def parse(cls, start: datetime | time | str) -> "Start":
        text = start if isinstance(start, str) else str(start)
        parsed = parse_time(text)
        if parsed and parsed.form is Form.DATE_TIME and len(days := set(parsed.days) - {None}) == 1:
            return cls(parsed.value, days.pop(), parsed.zone_s)
        if parsed and parsed.form is Form.TWO_PARTS:
            return cls(parsed.value * 60)
        if parsed and parsed.form in (Form.COLONS, Form.CLOCK) and not parsed.unit and parsed.value < DAY_S:
            return cls(parsed.value)
        lacks = "has no time of day" if parse_date(text) else "is not understood"
        raise InputError(f"The start {quote(text)} {lacks}. Write it as 09:00:00 or 2024-01-02T09:00:00.")


@dataclass(frozen=True)
class RecordingClock:
    """What is known of the recording that a list belongs to."""

    start: Start | None = None
    start_was_given: bool = False
    duration_s: float | None = None
    rate_hz: float | None = None
    start_doubt: str = ""  # see `StartTime.doubt`
    changes: tuple[ClockChange, ...] = ()

    def elapsed_at(self, source: str, readings_s: Floats) -> Floats:
        """Return the time elapsed at readings of a clock that may have changed for daylight saving."""
        ahead_s = ahead_at(readings_s, self.changes)
        unclear_count = int(are_unclear(readings_s, self.changes).sum())
        if ahead_s.any():
            warn(f"{source}: its clock times were taken to follow the rig's change for daylight saving.")
        if unclear_count:
            warn(
                f"{source}: {counted(unclear_count, 'time')} may be from either side of the change for "
                "daylight saving. Check that the marks of that night lie on their events."
            )
        return readings_s - ahead_s

    def warn_if_doubted(self, source: str) -> None:
        """Say so if a list's clock times are placed by a start that may not be the rig's."""
        if self.start_doubt:
            warn(
                f"{source}: its clock times count from a start that {self.start_doubt}. Check that the marks "
                f"lie on their events. {HOW_TO_CORRECT}"
            )

    def holds(self, times_s: Floats) -> float:
        """Return the share of these times that lies inside the recording."""
        return float(np.mean((times_s >= 0) & (times_s <= (self.duration_s or np.inf))))


def is_clock_time(source: str, times_s: Floats, clock: RecordingClock) -> bool:
    """Return whether onsets written h:mm:ss are times of day, and not time elapsed."""
    start, duration_s = clock.start, clock.duration_s
    if times_s.max() >= DAY_S:  # some clocks run on to 25:00 after midnight
        return start is not None and clock.holds(times_s) <= 0.5 < clock.holds(times_s - start.clock_s)
    if start is None:
        fits = duration_s is not None and times_s.max() <= min(duration_s, 6 * HOUR_S)
        if fits or (times_s[0] < HOUR_S and clock.holds(times_s) > 0.5):
            return False
    else:
        as_clock_s = (times_s - start.clock_s) % DAY_S
        if start.clock_s == 0:
            return True
        clock_fit, elapsed_fit = clock.holds(as_clock_s), clock.holds(times_s)
        if min(clock_fit, elapsed_fit) <= 0.5 < max(clock_fit, elapsed_fit):
            return clock_fit > elapsed_fit
        passes_midnight = np.any(np.diff(times_s) < -DAY_S / 2) and np.all(np.diff(as_clock_s) >= 0)
        looks_elapsed = times_s.min() < HOUR_S and as_clock_s.min() > 6 * HOUR_S
        if passes_midnight or (clock.start_was_given and not looks_elapsed):
            return True
    raise ask(
        source,
        f"times such as {timedelta(seconds=int(times_s[0]))} may be clock times or time elapsed.",
        "Give --time-unit elapsed or --time-unit clock"
        + ("" if start else " with the recording's start, such as --start 09:00:00"),
    )


def from_clock(source: str, times_s: Floats, clock: RecordingClock) -> Floats:
    """Convert times of day to seconds from the start, telling the days apart by the order of the rows."""
    if clock.start is None:
        raise ask(
            source,
            "the times are clock times, and the recording's start is not known.",
            "Give it, such as --start 09:00:00",
        )
    clock.warn_if_doubted(source)
    if times_s.max() >= DAY_S and times_s.min() >= clock.start.clock_s:
        return clock.elapsed_at(source, times_s - clock.start.clock_s)
    elapsed_s = (times_s - clock.start.clock_s) % DAY_S
    duration_s = clock.duration_s
    if duration_s is not None and duration_s <= DAY_S:
        before_start = elapsed_s > (duration_s + DAY_S) / 2
        return clock.elapsed_at(source, elapsed_s - DAY_S * before_start)
    if len(elapsed_s) > 1 and elapsed_s[0] > DAY_S - 60 and elapsed_s[1] < elapsed_s[0]:
        elapsed_s[0] -= DAY_S  # the list opens just before the recording does
    steps_s = np.diff(elapsed_s, prepend=elapsed_s[0])
    new_day = steps_s < -(18 * HOUR_S if duration_s is None else HOUR_S)
    elapsed_s += DAY_S * np.cumsum(new_day)
    if duration_s is not None and elapsed_s.max() > duration_s + DAY_S / 2:
        raise InputError(
            f"{source}: the clock times are out of order and the recording is longer than a day, so their "
            "days are unknown. Put the rows in order of time, or add a column of dates."
        )
    if duration_s is not None or new_day.any():
        warn(
            f"{source}: the clock times have no dates, so the day of each row was taken from their order; "
            f"the last is on day {int(elapsed_s.max() // DAY_S) + 1} of the recording. Add a column of "
            "dates if a whole day can pass between two rows."
        )
    elif np.any(steps_s < -HOUR_S):
        warn(f"{source}: the clock times are out of order; all were taken to be within 24 h of the start.")
    return clock.elapsed_at(source, elapsed_s)


def from_date_times(source: str, times: list[Time], clock: RecordingClock) -> Floats:
    start = clock.start
    clocks_s = np.array([each.value for each in times])
    orders = [[each.days[order] or 0 for each in times] for order in (0, 1)]
    readings = [np.array(days) for days in orders if all(days)]
    if not readings:
        raise InputError(f"{source}: some dates put the day first and some the month. Write them alike.")
    if _MNE_NO_ORIGIN <= readings[0].min() <= readings[0].max() < _MNE_NO_ORIGIN + 365:
        return (readings[0] - _MNE_NO_ORIGIN) * DAY_S + clocks_s
    if start is None:
        raise ask(
            source, "the times are dates and times, and the recording's start is not known.", _GIVE_START
        )
    clock.warn_if_doubted(source)
    zones_s = [each.zone_s for each in times if each.zone_s is not None]
    if zones_s:
        zone_s = zones_s[0] if start.zone_s is None else start.zone_s
        clocks_s -= [0 if each.zone_s is None else each.zone_s - zone_s for each in times]
        if start.zone_s is None:
            warn(f"{source}: the recording's start was taken to be in the time zone of the first row.")
    # 01/02/2024 is whichever of its two readings lies nearer the recording.
    days = min(readings, key=lambda days: np.abs(days - (start.day or days.min())).max())
    elapsed_s = (days - (start.day or days.min())) * DAY_S + clocks_s - start.clock_s
    if start.day is None:
        if np.ptp(elapsed_s) > DAY_S or (clock.duration_s or 0) > DAY_S:
            raise ask(source, "the rows have dates, and the recording's start has none.", _GIVE_START)
        elapsed_s += DAY_S * (elapsed_s.min() < -60)
    return elapsed_s if zones_s else clock.elapsed_at(source, elapsed_s)
