"""Turning the time columns of a table into seconds from the first sample."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError, warn
from ctreview.core.progress import report_progress
from ctreview.formats.annotations.cells import (
    SERIAL_DATES,
    SERIAL_DAY_ZERO,
    Form,
    Time,
    decimal_mark,
    from_serial,
    is_missing,
    parse_day,
    parse_time,
)
from ctreview.formats.annotations.clock import (
    DAY_S,
    RecordingClock,
    from_clock,
    from_date_times,
    is_clock_time,
)
from ctreview.formats.annotations.columns import ColumnLayout
from ctreview.formats.annotations.origins import shift_s
from ctreview.formats.annotations.table import Table, TableRow, ask, quote
from ctreview.formats.annotations.units import MAX_TIME_S, suggest_units, unit_in_column
from ctreview.formats.words import AMOUNT_UNITS, SECONDS_PER_UNIT, unit_of

_LONGEST_SERIAL_D = 0.005  # a seizure of 7 min if the numbers are days, and none at all if seconds
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|sd|sem|count)\b[^,;]{0,20}", re.IGNORECASE)

Times = list[Time | None]


def with_dates_filled(table: Table, layout: ColumnLayout) -> Table:
    """Copy each date down into the blank cells below it, before any row is left out."""
    if (column := layout.date) is None:
        return table
    rows, day = list(table.rows), None
    for position, row in enumerate(rows):
        if not is_missing(row.at(column)):
            day = row.at(column)
        elif day is not None:
            rows[position] = TableRow(
                row.number,
                [day if c == column else row.at(c) for c in range(max(column + 1, len(row.cells)))],
            )
    return replace(table, rows=rows)


class TimeColumns:
    """The rows of a table that have an onset, with their times as written."""

    def __init__(self, table: Table, layout: ColumnLayout, decimal: str | None) -> None:
        self._table, self._layout = table, layout
        self._columns = (layout.onset, layout.offset, layout.duration)
        self._decimal = decimal or self._find_decimal()
        self.rows: list[TableRow] = []
        self.are_elapsed = True  # until `in_seconds` finds times of day
        self._onsets: list[Time] = []
        self._offsets: Times = []
        self._durations: Times = []
        self._parse()
        self._stated_unit = unit_in_column(table) or table.unit

    def in_seconds(self, time_unit: str | None, clock: RecordingClock) -> tuple[Floats, Floats]:
        """Return the onsets and offsets in seconds; an offset is NaN where the row has none."""
        if not self.rows:
            return np.empty(0), np.empty(0)
        source = self._table.source
        onset_unit, offset_unit, duration_unit = self._units(time_unit)
        if self._has_serials(onset_unit, clock):
            self._onsets = list(map(from_serial, self._onsets))
            self._offsets = [each and from_serial(each) for each in self._offsets]
        if self._layout.date is not None and onset_unit != "elapsed":
            self._add_dates()
        forms = {each.form for each in self._onsets}
        if forms == {Form.NUMBER}:
            if onset_unit == "clock":
                raise ask(source, "the times are plain numbers, not clock times.", self._which_unit(clock))
            onsets_s = self._amounts_s(self._onsets, onset_unit, clock)
            self._check_alike(self._offsets, {Form.NUMBER})
            offsets_s = self._amounts_s(self._offsets, offset_unit, clock)
            moved_s = shift_s(self._table, onsets_s, clock)
            onsets_s, offsets_s = onsets_s + moved_s, offsets_s + moved_s
        else:
            onsets_s, offsets_s = self._written_times_s(forms, onset_unit, clock)
        durations_s = self._amounts_s(self._durations, duration_unit, clock)
        self._table.report(
            self._numbers(np.abs(np.abs(offsets_s - onsets_s) - np.abs(durations_s)) > 1),
            "the duration disagrees with the onset and offset, which were used",
        )
        self._table.report(self._numbers(np.isnan(offsets_s) & (durations_s < 0)), "the duration is negative")
        offsets_s = np.where(np.isnan(offsets_s), onsets_s + np.maximum(durations_s, 0), offsets_s)
        if too_late := self._numbers((np.abs(onsets_s) > MAX_TIME_S) | (np.abs(offsets_s) > MAX_TIME_S)):
            remedy = "Mend the row."
            if 2 * len(too_late) > len(self.rows):
                remedy = self._which_unit(clock) if self.are_numbers() else "Check the dates, and the start."
            problem = "the time is more than three years from the recording's start."
            raise ask(f"{source}, row {too_late[0]}", problem, remedy)
        return onsets_s, offsets_s

    def has_unit(self) -> bool:
        """Return whether the file says what its times are in."""
        named = self._stated_unit or any(unit_of(self._table.heading(each)) for each in self._columns[:2])
        return bool(named) or not self.are_numbers() or any(each.unit for each in self._onsets)

    def are_numbers(self) -> bool:
        return all(each.form is Form.NUMBER for each in self._onsets)

    def have_dates(self) -> bool:
        return all(each.form is Form.DATE_TIME for each in self._onsets)

    def _which_unit(self, clock: RecordingClock) -> str:
        return suggest_units(self._table, np.array([each.value for each in self._onsets]), clock)

    def _units(self, given: str | None) -> tuple[str | None, str | None, str | None]:
        """Return the units of the onsets, the offsets and the durations."""
        onset, offset, duration = (unit_of(self._table.heading(column)) for column in self._columns)
        if duration == "unknown" != onset and given in AMOUNT_UNITS:  # the answer is about the durations
            return onset or offset or given, offset or onset or given, given
        onset_unit = given or onset or offset or self._stated_unit
        offset_unit = given or offset or onset_unit
        if duration not in (None, onset):
            return onset_unit, offset_unit, duration
        bare = any(each and each.form is Form.NUMBER and not each.unit for each in self._durations)
        if bare and onset in ("min", "h") and not (given or duration or any(self._offsets)):
            warn(
                f"{self._table.source}: the durations have no unit, and were read in {onset} like the "
                "onsets. If that is wrong, head them such as Duration (s)."
            )
        return onset_unit, offset_unit, onset_unit

    def _has_serials(self, unit: str | None, clock: RecordingClock) -> bool:
        """Return whether bare numbers among the times are a spreadsheet's days."""
        pairs = [(onset, offset) for onset, offset in zip(self._onsets, self._offsets, strict=True) if offset]
        every = [*self._onsets, *(offset for _, offset in pairs)]
        if any(each.form is not Form.NUMBER for each in every):
            return self._table.in_workbook
        if unit is not None:
            return unit == "clock"
        if clock.start and clock.start.day:  # they name the very days of the recording
            first = clock.start.day - SERIAL_DAY_ZERO
            last = first + 1 + (clock.duration_s or 0) / DAY_S
            if all(first <= each.value < last and each.value % 1 for each in every):
                return True
        return bool(pairs) and all(
            SERIAL_DATES[0] <= onset.value < offset.value < onset.value + _LONGEST_SERIAL_D
            for onset, offset in pairs
        )

    def _numbers(self, chosen: np.ndarray) -> list[int]:
        return [self.rows[i].number for i in np.flatnonzero(chosen)]

    def _find_decimal(self) -> str | None:
        cells = [row.at(column) for row in self._table.rows for column in self._columns if column is not None]
        if not any(isinstance(cell, str) and "," in cell for cell in cells):
            return None
        marks = {decimal_mark(cell): cell for cell in cells}
        proven = marks.keys() & {".", ","}
        if len(proven) == 1:
            return proven.pop()
        if ",?" in marks and not proven and not self._table.decimal:
            raise ask(
                self._table.source,
                f"the comma in {quote(str(marks[',?']))} may be a decimal mark or group thousands.",
                f"Give {self._table.flags.columns({'decimal': 'comma'})} or "
                f"{self._table.flags.columns({'decimal': 'point'})}",
            )
        return None if proven else self._table.decimal

    def _parse(self) -> None:
        table, untimed, summaries = self._table, [], []
        for position, row in enumerate(table.rows):
            if position % 4096 == 0:
                report_progress("Reading the annotations", position / len(table.rows))
            onset, offset, duration = times = [self._time(row, column) for column in self._columns]
            if self._is_summary(row, position):
                summaries.append(row.number)
                continue
            if any(times) and not row.text(0).lstrip().startswith("#", 0, onset is None):
                self._check_row(row, times)
            if onset is None:
                untimed.append(row.number)
                continue
            self.rows.append(row)
            self._onsets.append(onset)
            self._offsets.append(offset)
            self._durations.append(duration)
        if untimed and not self.rows:
            column = table.heading(self._layout.onset) or str(self._layout.onset)
            raise ask(
                f"{table.source}, row {untimed[0]}",
                f"no row has a time in column {quote(column)}.",
                "Write times as 12.5 or 0:00:12.5, or name another column in --columns instead.",
            )
        table.report(table.skipped, "taken for a title or a header and left out")
        table.report(summaries, "a summary of the rows above; left out")
        table.report(untimed, "no onset; left out")

    def _time(self, row: TableRow, column: int | None) -> Time | None:
        return None if column is None else parse_time(row.at(column), self._decimal)

    def _is_summary(self, row: TableRow, position: int) -> bool:
        if position < len(self._table.rows) - 10 or self._table.is_export or self._table.in_recording:
            return False
        cells = (row.text(i).strip() for i in range(len(row.cells)) if i != self._layout.note)
        return any(map(_SUMMARY.fullmatch, cells))

    def _check_row(self, row: TableRow, times: Times) -> None:
        place = f"{self._table.source}, row {row.number}"
        for column, time in zip(self._columns, times, strict=True):
            spare = column == self._layout.duration and times[1] is not None
            if time is None and not spare and not is_missing(row.at(column)):
                raise InputError(
                    f"{place}: {quote(row.text(column))} is not a time. Write it as 12.5 or 0:00:12.5, "
                    "or delete the row."
                )
        named = len(self._table.header)
        if named and len(row.cells) > named and all(row.text(i).isdigit() for i in range(named + 1)):
            raise InputError(
                f"{place}: there are more numbers than column names. If commas are decimal marks here, "
                "save the list with semicolons between the columns; otherwise name every column."
            )

    def _add_dates(self) -> None:
        for position, (row, onset) in enumerate(zip(self.rows, self._onsets, strict=True)):
            if onset.form in (Form.NUMBER, Form.DATE_TIME):
                continue
            if (days := parse_day(row.at(self._layout.date))) is None:
                raise InputError(
                    f"{self._table.source}, row {row.number}: {quote(row.text(self._layout.date))} is not a "
                    "date. Write it as 2024-01-02."
                )
            self._onsets[position] = Time(Form.DATE_TIME, _of_day_s(onset), days=days)

    def _check_alike(self, times: Sequence[Time | None], forms: set[Form]) -> None:
        for row, time in zip(self.rows, times, strict=True):
            if time and time.form not in forms:
                raise ask(
                    f"{self._table.source}, row {row.number}",
                    "the times are not all written in the same way.",
                    "Write them alike.",
                )

    def _amounts_s(self, times: Sequence[Time | None], unit: str | None, clock: RecordingClock) -> Floats:
        """Convert numbers in their unit, and lengths of time written with colons, to seconds."""
        self._check_alike(times, {Form.NUMBER, Form.TWO_PARTS, Form.COLONS})
        if not any(each and each.form is Form.NUMBER and not each.unit for each in times):
            unit = None
        if unit == "unknown":
            raise ask(
                self._table.source,
                "it names a unit of time that is not known.",
                suggest_units(self._table, np.array([each.value for each in times if each]), clock),
            )
        scale = SECONDS_PER_UNIT.get(unit or "s", 1.0)
        if unit == "samples":
            rate_hz = self._table.rate_hz or clock.rate_hz
            if rate_hz is None:
                raise InputError(
                    f"{self._table.source}: the times are in samples, so the recording's rate is needed. "
                    "Pass the recording as `signal`."
                )
            scale = 1 / rate_hz

        def seconds(time: Time) -> float:
            if time.form is not Form.NUMBER:
                return time.value
            return time.value * (SECONDS_PER_UNIT[time.unit] if time.unit else scale)

        return np.clip([seconds(each) if each else np.nan for each in times], -1e15, 1e15)

    def _written_times_s(
        self, forms: set[Form], unit: str | None, clock: RecordingClock
    ) -> tuple[Floats, Floats]:
        source, colons = self._table.source, {Form.TWO_PARTS, Form.COLONS, Form.CLOCK}
        dated = Form.DATE_TIME in forms
        self._check_alike(self._onsets, {Form.DATE_TIME} if dated else colons)
        self._check_alike(self._offsets, colons | forms)
        every = [each for each in (*self._onsets, *self._offsets) if each]
        if unit != "elapsed" and not dated and any(each.form is Form.CLOCK for each in every):
            unit = "clock"
        if unit not in ("clock", "elapsed") and not dated:
            if any(each.unit for each in every):
                unit = "elapsed"
            elif all(each.form is Form.TWO_PARTS for each in every):
                raise ask(
                    source,
                    f"times such as {quote(self.rows[0].text(self._layout.onset))} may be minutes and "
                    "seconds elapsed, or hours and minutes on the clock.",
                    "Give --time-unit elapsed or --time-unit clock",
                )
            else:
                is_clock = is_clock_time(source, np.array([each.value for each in self._onsets]), clock)
                unit = "clock" if is_clock else "elapsed"
        if unit == "elapsed" and not dated:
            return self._amounts_s(self._onsets, None, clock), self._amounts_s(self._offsets, None, clock)
        self.are_elapsed = False
        starts_s = np.array([_of_day_s(each) for each in self._onsets])
        ends_s = np.array([_of_day_s(each) if each else np.nan for each in self._offsets])
        lengths_s = (ends_s - starts_s + DAY_S / 24) % DAY_S - DAY_S / 24  # up to an hour back is reversed
        if not dated:
            onsets_s = from_clock(source, starts_s, clock)
            return onsets_s, onsets_s + lengths_s
        own_date = [bool(each and each.form is Form.DATE_TIME) for each in self._offsets]
        ends = [each for each in self._offsets if each and each.form is Form.DATE_TIME]
        elapsed_s = from_date_times(source, self._onsets + ends, clock)
        onsets_s = elapsed_s[: len(self.rows)]
        offsets_s = onsets_s + lengths_s
        offsets_s[own_date] = elapsed_s[len(self.rows) :]
        return onsets_s, offsets_s


def _of_day_s(time: Time) -> float:
    return time.value * 60 if time.form is Form.TWO_PARTS else time.value
