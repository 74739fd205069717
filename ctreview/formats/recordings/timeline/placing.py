"""Where files lie on one clock, from the starts that they state.

A stated start is rounded. A file that begins within that rounding of the last one's end follows it without
a gap. The difference is always taken against the clock, so it cannot pile up from file to file.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.recordings.timeline.text import Place

_HOUR_S = 3600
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
        self._waiting = sorted(files, key=lambda file: (seconds_of(file.start), file.written_ns))
        fixed = [file for file in files if file.at_s is not None]
        first = min(fixed, key=lambda file: file.at_s or 0) if fixed else self._waiting[0]
        self.start = first.start - timedelta(seconds=first.at_s or 0)
        self._end_s, self._clock_change_s, self._last = 0.0, 0.0, first
        while self._waiting:
            self._place(self._take_next())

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
            or [file for file in due if self._late_s(file) < -_HOUR_S or self._jumps(file, -_HOUR_S)][:1]
            or following
            or self._waiting[:1]
        )
        file = min(candidates, key=lambda file: (file.at_s or 0, file.written_ns))
        self._waiting.remove(file)
        return file

    def _place(self, file: Stated) -> None:
        if file.at_s is not None:
            at_s = file.at_s
            self._clock_change_s += round((self._by_clock_s(file) - at_s) / _HOUR_S) * _HOUR_S
        elif self._by_clock_s(file) < -self._rounding_s(file) and not self._jumps(file, -_HOUR_S):
            self.too_early.append(file.name)
            return
        else:
            for jump_s in (_HOUR_S, -_HOUR_S):
                if self._jumps(file, jump_s):
                    self._consider_clock_change(file, jump_s)
            follows = abs(self._late_s(file)) <= self._rounding_s(file)
            at_s = self._end_s if follows else max(0.0, self._by_clock_s(file))
            at_s = round(at_s * self._rate_hz) / self._rate_hz
        self.places.append(Place(file.name, file.start, at_s, file.length_s))
        if at_s + file.length_s > self._end_s:
            self._end_s, self._last = at_s + file.length_s, file

    def _consider_clock_change(self, file: Stated, jump_s: float) -> None:
        day, is_forward, names = file.start.date(), jump_s > 0, (self._last.name, file.name)
        has_changed = self._daylight_saving.get(day)
        if has_changed is None and (not is_forward or self._is_when_clocks_change(file)):
            raise ClockUnclear(self._timeline, day, is_forward, names)
        if has_changed:
            self._clock_change_s += jump_s
            self.messages.append(
                f"the clock changed for daylight saving before {file.name}, which follows {names[0]} without "
                "a jump. Times stay on the clock of the timeline's start."
            )
        elif is_forward:
            self.messages.append(
                f"exactly an hour lies between {names[0]} and {names[1]}. It is taken for a gap, and not for "
                "a change to daylight saving."
            )

    def _is_when_clocks_change(self, file: Stated) -> bool:
        """Return whether a night of spring or autumn has passed. Otherwise a missing file is likelier."""
        since = self._last.start
        hours = range(int((seconds_of(file.start) - seconds_of(since)) / _HOUR_S))
        has_night = any((since + timedelta(hours=hour)).hour in _CHANGING_HOURS for hour in hours)
        return file.start.month in _CHANGING_MONTHS and has_night
