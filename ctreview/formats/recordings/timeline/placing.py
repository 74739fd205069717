"""Where files lie on one clock, from the starts that they state.

A stated start is rounded. A file that begins within that rounding of the last one's end follows it without
a gap. The difference is always taken against the clock, so it cannot pile up from file to file.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.recordings.timeline.daylight_saving import (
    HOUR_S,
    days_of_change,
    night_of,
    usual_jump_s,
)
from ctreview.formats.recordings.timeline.text import Place

_RESTART_S = 5  # a jump is "an hour" within this, besides the rounding
_SLACK_S = 1e-3
_CHANGING_MONTHS, _CHANGING_HOURS = (3, 4, 9, 10, 11), (22, 23, 0, 1, 2, 3)  # wherever clocks change


class ClockUnclear(ChoiceNeeded):
    """The clock jumps by an hour between two files, which daylight saving would explain."""

    def __init__(self, timeline: Path, day: date, is_forward: bool, names: tuple[str, str]) -> None:
        self.timeline, self.day, self.is_forward = timeline, day, is_forward
        way, otherwise = ("forward", "an hour is missing") if is_forward else ("back", "they overlap")
        self.question = (
            f"{timeline.name}: the clock jumps {way} by an hour between {names[0]} and {names[1]}. Either it "
            f"changed for daylight saving on {day}, or {otherwise}."
        )
        super().__init__(
            f"{self.question} Say which with --daylight-saving yes or no when you join the files, or with "
            f"the line daylight_saving.{day} = true (or false) at the top of the timeline."
        )


class Stated(NamedTuple):
    """What is known of a file before it is placed."""

    name: str
    start: datetime
    rounding_s: float
    length_s: float
    written_ns: int
    at_s: float | None  # where it has been placed before


def seconds_of(moment: datetime) -> float:
    """Return a moment as seconds, which daylight saving does not move if it has a time zone."""
    return moment.timestamp() if moment.tzinfo else (moment - datetime(1970, 1, 1)).total_seconds()


class Placing:
    """The places of files, found in the order of time. Those that were placed before stay where they are."""

    def __init__(
        self, timeline: Path, files: Sequence[Stated], rate_hz: float, daylight_saving: Mapping[date, bool]
    ) -> None:
        self._timeline, self._rate_hz, self._daylight_saving = timeline, rate_hz, daylight_saving
        self.places: list[Place] = []
        self.too_early: list[str] = []  # taking these in would shift every time in a review
        self.messages: list[str] = []
        self.doubtful_days: list[date] = []  # on which the clock may have changed unseen, during a pause
        self._known_days = [day for day, has_changed in daylight_saving.items() if has_changed]
        self._changed_days: set[date] = set()  # whose change has been taken into account
        self._waiting = sorted(files, key=lambda file: (seconds_of(file.start), file.written_ns))
        self._order_repeated_hours()
        fixed = [file for file in files if file.at_s is not None]
        first = min(fixed, key=lambda file: file.at_s or 0) if fixed else self._waiting[0]
        self.start = first.start - timedelta(seconds=first.at_s or 0)
        self._end_s, self._clock_change_s, self._last = 0.0, 0.0, first
        while self._waiting:
            self._place(self._take_next())

    def _order_repeated_hours(self) -> None:
        """Put the files of a night when the clock went back in the order of writing, if they overlap."""
        starts = [file.start.replace(tzinfo=None) for file in self._waiting]
        for day in days_of_change(min(starts), max(starts), self._known_days):
            begins, ends = night_of(day)
            numbers = [number for number, start in enumerate(starts) if begins <= start < ends]
            files = [self._waiting[number] for number in numbers]
            written = sorted(files, key=lambda file: file.written_ns)
            steps_back = sum(seconds_of(b.start) < seconds_of(a.start) for a, b in pairwise(written))
            overlap = any(
                seconds_of(b.start) - seconds_of(a.start) < a.length_s - _RESTART_S
                for a, b in pairwise(files)
            )
            if usual_jump_s(day) < 0 and overlap and steps_back == 1:
                for number, file in zip(numbers, written, strict=True):
                    self._waiting[number] = file

    def _late_s(self, file: Stated) -> float:
        """Return how long after the end so far a file begins."""
        return (self._by_clock_s(file) if file.at_s is None else file.at_s) - self._end_s

    def _by_clock_s(self, file: Stated) -> float:
        return seconds_of(file.start) - seconds_of(self.start) - self._clock_change_s

    def _rounding_s(self, file: Stated) -> float:
        return max(file.rounding_s, self._last.rounding_s) + _SLACK_S

    def _jumps(self, file: Stated, jump_s: float) -> bool:
        may_jump = file.at_s is None and file.start.tzinfo is None and bool(self.places)
        return may_jump and abs(self._late_s(file) - jump_s) <= self._rounding_s(file) + _RESTART_S

    def _take_next(self) -> Stated:
        """Take the next file off the queue. Of two with one start, the one written first goes first."""
        due = list(
            takewhile(lambda f: self._by_clock_s(f) <= self._end_s + self._rounding_s(f), self._waiting)
        )
        following = [file for file in due if abs(self._late_s(file)) <= self._rounding_s(file)]
        candidates = (
            [file for file in following if file.at_s is not None]
            or [file for file in due if self._late_s(file) < -HOUR_S or self._jumps(file, -HOUR_S)][:1]
            or following
            or self._waiting[:1]
        )
        file = min(candidates, key=lambda file: (file.at_s or 0, file.written_ns))
        self._waiting.remove(file)
        return file

    def _place(self, file: Stated) -> None:
        if file.at_s is not None:
            at_s = file.at_s
            if jump_s := round((self._by_clock_s(file) - at_s) / HOUR_S) * HOUR_S:
                self._clock_change_s += jump_s
                self._changed_days.update(self._days_of_change(file))
        else:
            if jump_s := next((jump_s for jump_s in (HOUR_S, -HOUR_S) if self._jumps(file, jump_s)), 0):
                self._consider_clock_change(file, jump_s)
            else:
                self._consider_pause(file)
            if self._by_clock_s(file) < -self._rounding_s(file) and not jump_s:
                self.too_early.append(file.name)
                return
            follows = abs(self._late_s(file)) <= self._rounding_s(file)
            at_s = self._end_s if follows else max(0.0, self._by_clock_s(file))
            at_s = round(at_s * self._rate_hz) / self._rate_hz
        self.places.append(Place(file.name, file.start, at_s, file.length_s))
        if at_s + file.length_s > self._end_s:
            self._end_s, self._last = at_s + file.length_s, file

    def _days_of_change(self, file: Stated) -> list[date]:
        """Return the days since the last file began on which the clock may have changed."""
        if not self.places or file.start.tzinfo or self._last.start.tzinfo:
            return []
        days = days_of_change(self._last.start, file.start, self._known_days)
        return [day for day in days if day not in self._changed_days and self._daylight_saving.get(day, True)]

    def _change_clock(self, file: Stated, day: date, jump_s: float) -> None:
        self._clock_change_s += jump_s
        self._changed_days.add(day)
        self.messages.append(
            f"the clock changed for daylight saving on {day}, going {'forward' if jump_s > 0 else 'back'} an "
            f"hour between {self._last.name} and {file.name}. Times stay on the clock of the start."
        )

    def _consider_pause(self, file: Stated) -> None:
        """Look for a change of the clock that a pause has made look like some other gap or overlap."""
        slack_s = self._rounding_s(file) + _RESTART_S
        doubtful = []
        for day in self._days_of_change(file):
            jump_s = usual_jump_s(day)
            late_s = self._late_s(file)
            is_night_over = file.start >= night_of(day)[1]
            if late_s < jump_s - slack_s or abs(late_s) <= slack_s:
                continue  # a change would leave an overlap, or the files adjoin as they are
            if jump_s < 0 < late_s and not is_night_over:
                continue  # the change may be still to come
            if day in self._known_days:
                self._change_clock(file, day, jump_s)
            elif late_s < jump_s + HOUR_S:
                raise ClockUnclear(self._timeline, day, jump_s > 0, (self._last.name, file.name))
            elif late_s >= HOUR_S:
                doubtful.append(day)
        if doubtful:
            # Within one pause, any of the days with the same jump gives the same places.
            self.doubtful_days += {usual_jump_s(day): day for day in doubtful}.values()
            self.messages.append(
                f"some clocks change for daylight saving between {self._last.name} and {file.name} "
                f"({' or '.join(map(str, doubtful))}). If the rig's did, later times are an hour off: make a "
                f"new timeline, with a line such as daylight_saving.{doubtful[0]} = true at its top."
            )

    def _consider_clock_change(self, file: Stated, jump_s: float) -> None:
        known_days = [day for day in self._days_of_change(file) if day in self._known_days]
        day = known_days[0] if known_days else file.start.date()
        is_forward = jump_s > 0
        names = (self._last.name, file.name)
        has_changed = self._daylight_saving.get(day)
        if has_changed is None and (not is_forward or self._is_when_clocks_change(file)):
            raise ClockUnclear(self._timeline, day, is_forward, names)
        if has_changed:
            self._change_clock(file, day, jump_s)
        elif is_forward:
            self.messages.append(
                f"exactly an hour lies between {names[0]} and {names[1]}. It is taken for a gap, and not for "
                "a change to daylight saving."
            )

    def _is_when_clocks_change(self, file: Stated) -> bool:
        """Return whether a night of spring or autumn has passed. Otherwise a missing file is likelier."""
        since = self._last.start
        hours = range(int((seconds_of(file.start) - seconds_of(since)) / HOUR_S))
        has_night = any((since + timedelta(hours=hour)).hour in _CHANGING_HOURS for hour in hours)
        return file.start.month in _CHANGING_MONTHS and has_night
