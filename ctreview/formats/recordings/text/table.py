"""CSV and other text with a column a channel, with or without a column of times."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.timetext import DAY_S
from ctreview.formats.recordings.parts.rates import (
    rate_if_seconds,
    settle_rate,
    unknown_unit_rate,
)
from ctreview.formats.recordings.parts.timing import timing_of_times
from ctreview.formats.recordings.recording import Channel, Recording, Timing, Values
from ctreview.formats.recordings.text.layout import CLOCK, COMMENT, TableLayout, start_in_text
from ctreview.formats.recordings.text.rows import Lines, column_cells, file_lines, parse_column

# Python's csv module, used carelessly on Windows, leaves an empty line after every row.
_DOUBLE_SPACED = re.compile(r"\n?(?:[-+.\d].*\n\n){5,}+(?:[-+.\d].*\n)?")
_UNIX_TIMES_S = 1e8  # times above this are a clock, not a place in the recording


class TextRecording(Recording):
    format_name = "Text"

    def __init__(self, path: Path, layout: TableLayout) -> None:
        super().__init__(path)
        if layout.lists_intervals():
            raise InputError(
                f"{path.name}: it looks like a list of seizures, not a signal. Open the recording, "
                "and give this file as its annotations."
            )
        self._layout, self._columns = layout, layout.signal_columns()
        self._time_column = layout.time_column()
        # In a single column, a quoted nothing is a missing sample.
        blanks = r'[ \t,;|"]*' if self._time_column is not None else r"[ \t]*"
        self._empty_line = re.compile(rf"\n(?:{blanks}|{COMMENT}.*|\x1a)(?=\n)")
        count = sum(lines.text.count("\n") for lines in self._rows("Counting the rows"))
        if layout.begins_with_counts(count):
            self._layout = layout = replace(layout, first_line=layout.first_line + 1, rows=layout.rows[1:])
            self._time_column, self._columns, count = layout.time_column(), layout.signal_columns(), count - 1
        if (stated_count := layout.stated_length()) not in (None, count):
            self.notes.append(f"it counts {stated_count:,} samples, but has {count:,} rows, which were read.")
        self.clock = layout.stated_start()
        rate = self._stated = layout.stated_rate()
        first_s = 0.0
        if self._time_column is not None:
            times = next(self._times(self._time_column, None), np.zeros(1))
            times_hz = timing_of_times(path, [times]).rate_hz
            rate = settle_rate(rate, times, times_hz, bool(layout.seconds_per_time(self._time_column)))
            first_s = float(times[0]) if self._rate_hz(times_hz) else 0
            if not self._stated.hz and (unknown := layout.unknown_time_unit(self._time_column)):
                rate, first_s = unknown_unit_rate(unknown), 0
            if layout.is_clock(self._time_column) or first_s > _UNIX_TIMES_S:
                self.clock = start_in_text(layout.rows[0][self._time_column])
                first_s = 0
        self._rate, gain = rate, layout.stated_gain()
        for column in self._columns:
            name, unit = layout.name_and_unit(column)
            channel = Channel(name, rate.hz, unit, count, first_s=first_s, rate_doubt=rate.doubt)
            self.channels.append(replace(channel, unused_gain=gain, alias=layout.alias(column)))

    def blocks(self, index: int) -> Iterator[Values]:
        for lines in self._rows(None):
            yield parse_column(self.path, lines, self._layout.dialect, self._columns[index])

    def timing(self, index: int) -> Timing:
        return self._timing or super().timing(index)

    @cached_property
    def _timing(self) -> Timing | None:
        if self._time_column is None:
            return None
        rate, runs = timing_of_times(self.path, self._times(self._time_column, "Reading the times"))
        return Timing(None if self._rate.doubt else self._stated.hz or self._rate_hz(rate), runs)

    def _rate_hz(self, rate: float | None) -> float | None:
        assert self._time_column is not None
        return rate if self._layout.seconds_per_time(self._time_column) else rate_if_seconds(rate)

    def _rows(self, activity: str | None) -> Iterator[Lines]:
        """Yield the lines that hold samples. Each run of them knows its place in the file."""
        skipped, any_rows = 0, False
        for line, text, _ in self._whole_lines(activity):
            if (above := self._layout.first_line - line) > 0:
                line, text = line + above, "".join(text.split("\n", above)[above:])
            if _DOUBLE_SPACED.fullmatch(text):
                yield Lines(line + text.startswith("\n"), text.lstrip("\n").replace("\n\n", "\n"), 2)
                continue
            for part in self._empty_line.split("\n" + text[:-1] + "\n" if text else "\n"):
                part = part.strip("\n")
                if part:
                    if skipped and any_rows and self._time_column is None:
                        self._note_skipped(line - 1)
                    yield Lines(line, part + "\n")
                    line, skipped, any_rows = line + part.count("\n") + 1, 0, True
                line, skipped = line + 1, skipped + 1
            skipped -= 1

    def _whole_lines(self, activity: str | None) -> Iterator[Lines]:
        """Yield the file's lines, without a last one that was cut off and lacks columns."""
        for lines, following in pairwise(chain(file_lines(self.path, activity), [None])):
            assert lines
            last_line = lines.text.strip() if following is None and lines.text.count("\n") == 1 else ""
            if last_line and len(self._layout.dialect.split(last_line)) <= max(self._columns, default=0):
                self.notes[:] = [f"it is cut short in line {lines.first_line:,}, which was left out."]
            else:
                yield lines

    def _note_skipped(self, line: int) -> None:
        if not self.notes:
            self.notes.append(
                f"lines without a value, such as line {line:,}, were left out. If they stand for "
                "missing samples, write NaN in them, or later times will be early."
            )

    def _times(self, column: int, activity: str | None) -> Iterator[Floats]:
        """Yield the times, in seconds where the unit is known. Short runs of lines are joined."""
        layout, gathered = self._layout, []
        clock = _ClockTimes(self.path)
        for lines in self._rows(activity):
            if layout.is_clock(column):
                gathered.append(clock.seconds(lines, column_cells(lines, layout.dialect, column)))
            else:
                times = parse_column(self.path, lines, layout.dialect, column)
                with np.errstate(over="ignore"):
                    gathered.append(times * (layout.seconds_per_time(column) or 1))
            if len(gathered) >= 10_000 or len(gathered[-1]) >= 10_000:
                yield np.concatenate(gathered)
                gathered = []
        if gathered:
            yield np.concatenate(gathered)


class _ClockTimes:
    """Seconds from `h:mm:ss`. A date before it gives the day; without one, time wraps at midnight."""

    def __init__(self, path: Path) -> None:
        self._path, self._last_s, self._day = path, 0.0, 0
        self._date: str | None = None
        self._first_day: int | None = None

    def seconds(self, lines: Lines, cells: list[str]) -> Floats:
        times_s = np.empty(len(cells))
        for i, cell in enumerate(cells):
            match = CLOCK.fullmatch(cell)
            if not match:
                raise InputError(
                    f"{self._path.name}, line {lines.line_of(i):,}: “{cell[:40]}” is not a time like "
                    "the others. Mend or remove that line."
                )
            time_s = int(match[2]) * 3600 + int(match[3]) * 60 + float(match[4].replace(",", "."))
            if time_s < self._last_s - DAY_S / 2:
                self._day += 1
            if match[1] != self._date and (dated := start_in_text(cell)):
                self._first_day = self._first_day or dated.moment.toordinal() - self._day
                self._day = dated.moment.toordinal() - self._first_day
            self._date, self._last_s, times_s[i] = match[1], time_s, time_s + self._day * DAY_S
        return times_s
