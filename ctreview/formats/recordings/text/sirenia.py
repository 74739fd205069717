"""Pinnacle Sirenia's export of samples: a date, a time of day, a time stamp, seconds, then the channels."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np

from ctreview.core.start_time import StartTime
from ctreview.formats.recordings.text.layout import TableLayout
from ctreview.formats.recordings.text.rows import Dialect

_HEADINGS = re.compile(
    r'\s*"?Date"?([\t,;])[ "]*Time"?\1[ "]*Time Stamp"?\1[ "]*Time from Start\b', re.IGNORECASE
)
_DATE, _TIME_OF_DAY, _STAMP, _SECONDS = range(4)
_CLOCK = re.compile(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?) ?([ap]m)?", re.IGNORECASE)
_SHORTEST_EPOCH_S = 0.5
_LAST_SERIAL_DAY = 1e6  # a larger stamp is a Unix time


class SireniaLayout(TableLayout):
    def time_column(self) -> int:
        return _SECONDS

    def seconds_per_time(self, column: int) -> float:
        return 1

    def signal_columns(self) -> list[int]:
        return [i for i in super().signal_columns() if i > _SECONDS]

    def lists_intervals(self) -> bool:
        """Return whether these are sleep scores, which have the same first columns but a row an epoch."""
        times_s = self.numbers(_SECONDS)
        if times_s is None or len(times_s) < 2 or not np.isfinite(times_s).all():
            return True
        return bool(np.median(np.diff(times_s)) >= _SHORTEST_EPOCH_S)

    def looks_like_signal(self) -> bool:
        return not self.lists_intervals()

    def stated_start(self) -> StartTime | None:
        """Return the start. The date may be written either way round; the stamp beside it says which."""
        row = self.rows[0]
        clock, stamp = _CLOCK.fullmatch(row[_TIME_OF_DAY]), self.dialect.number(row[_STAMP])
        if not clock or not stamp:
            return None
        hour = int(clock[1]) % 12 + (12 if clock[4].lower() == "pm" else 0) if clock[4] else int(clock[1])
        into_day_s = hour * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        written = sorted(map(int, re.findall(r"[0-9]{1,4}", row[_DATE])))
        with suppress(OverflowError, ValueError):
            if stamp < _LAST_SERIAL_DAY:
                stamped = date(1899, 12, 30) + timedelta(days=stamp)
            else:
                stamped = date(1970, 1, 1) + timedelta(seconds=stamp)
            for day in (stamped + timedelta(days=days) for days in (0, -1, 1)):
                if written in (
                    sorted([day.year, day.month, day.day]),
                    sorted([day.year % 100, day.month, day.day]),
                ):
                    elapsed_s = self.dialect.number(row[_SECONDS]) or 0
                    return StartTime(datetime(day.year, day.month, day.day)).later(into_day_s - elapsed_s)
        return None


def find_layout(head: list[str]) -> TableLayout | None:
    """Return the layout of a Sirenia export; None for a file of another kind."""
    for at, line in enumerate(head):
        if match := _HEADINGS.match(line.replace("\xa0", " ")):
            dialect = Dialect(match[1])
            headings = dialect.split(line.rstrip(f" {match[1]}"))
            filled = [(n, each) for n, each in enumerate(head[at + 1 :], at + 2) if each.strip(' \t,;"')]
            rows = [(dialect.split(each) + [""] * len(headings))[: len(headings)] for _, each in filled]
            if not rows:
                return None
            if any("," in row[_SECONDS] for row in rows):
                dialect = Dialect(match[1], ",")
            return SireniaLayout(dialect, filled[0][0], headings, rows, "\n".join(head[:at]))
    return None
