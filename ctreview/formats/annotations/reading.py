"""From the tables of a file to intervals. Loading is apart, so that a preview can try many choices."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime, time
from pathlib import Path

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError, warn
from ctreview.core.files import unguard_text
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations.cells import is_missing
from ctreview.formats.annotations.clock import Start, Timeline
from ctreview.formats.annotations.columns import ColumnChoice, Layout, find_layout
from ctreview.formats.annotations.doubts import check_notes, check_one_axis
from ctreview.formats.annotations.marks import (
    EVERY_LABEL,
    Mark,
    choose_excluded,
    choose_seizures,
    pair_markers,
    split_labels,
)
from ctreview.formats.annotations.repair import repair
from ctreview.formats.annotations.table import Question, Row, Table, ask, quote, quote_all
from ctreview.formats.annotations.times import TimeColumns
from ctreview.formats.words import TIME_UNITS, UNIT_WORDS, made_by_program, means_seizure

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SEIZURE_LENGTHS_S = (0.02, 1000)  # a list whose median is outside is likely in another unit


class Reading:
    """One way to read a file. What has been settled stays readable after a question, for the preview."""

    def __init__(self, file_name: str, tables: list[Table], signal: Signal | None) -> None:
        self._file_name, self._tables, self._signal = file_name, tables, signal
        self.table: Table | None = None
        self.layout: Layout | None = None
        self.marks: list[Mark] = []
        self.seizures: list[Mark] = []

    def read(
        self,
        start: datetime | time | str | None,
        columns: str | Sequence[str | int] | None,
        time_unit: str | None,
        labels: str | Sequence[str] | None,
    ) -> Intervals:
        timeline, unit = self._timeline(start), _known_unit(time_unit)
        table, layout, times = self._open(ColumnChoice.parse(columns))
        if unit is None and table.rate_hz and not times.has_unit():
            unit = _unit_beside_rate(table, table.rate_hz, *times.in_seconds(None, timeline), timeline)
        marks = _marks(table, layout, times.rows, *times.in_seconds(unit, timeline))
        wanted = split_labels(labels, marks)
        self.marks = marks if table.is_export else pair_markers(marks, wanted)
        if wanted and wanted != [EVERY_LABEL] and layout.label is None:
            warn(f"{table.source}: it has no column of labels, so every row was read.")
            wanted = []
        self.seizures = choose_seizures(table, self.marks, wanted, table.heading(layout.label))
        if unit is None and not times.has_unit():
            _check_seconds(table, self.seizures, timeline, _SEIZURE_LENGTHS_S)
        if not table.is_export:
            check_one_axis(table, layout, self.seizures, times.are_numbers())
            if not wanted:
                check_notes(table, layout, self.seizures)
        return repair(table, self.seizures, timeline.duration_s)

    def read_excluded(self) -> Intervals:
        timeline = self._timeline(None)
        try:
            table, layout, times = self._open(ColumnChoice({}, []))
            # The lab behind the paper keeps sleep in four columns of seconds, or in two of milliseconds.
            in_ms = (
                "slptms" in Path(self._file_name).name.lower() and table.width == 2 and not times.has_unit()
            )
            marks = _marks(table, layout, times.rows, *times.in_seconds("ms" if in_ms else None, timeline))
            marks = choose_excluded(table, pair_markers(marks))
            if not in_ms and not times.has_unit():
                _check_seconds(table, marks, timeline, (0, math.inf))
            return repair(table, marks, timeline.duration_s)
        except Question as question:  # the flags that it names are for the list of seizures
            raise InputError(
                f"{question.problem} List the spans to exclude under the header onset_s,offset_s, in seconds."
            ) from question

    def _open(self, choice: ColumnChoice) -> tuple[Table, Layout, TimeColumns]:
        table = self.table = self._choose_table(choice)
        layout = self.layout = find_layout(table, choice)
        return table, layout, TimeColumns(table, layout, _DECIMAL_MARKS.get(choice.keyed.get("decimal", "")))

    def _timeline(self, start: datetime | time | str | None) -> Timeline:
        signal = self._signal
        own = Start.parse(signal.start) if signal and signal.start else None
        given = None if start is None or start == "" else Start.parse(start)
        if signal is None:
            return Timeline(given, given is not None)
        return Timeline(given or own, given is not None, signal.duration_s, signal.rate_hz)

    def _choose_table(self, choice: ColumnChoice) -> Table:
        tables = self._tables
        names = quote_all(table.name for table in tables)
        name = choice.keyed.get("table")
        if name is None and choice.bare and self._named(choice.bare[0]):
            name = choice.bare.pop(0)
        if name is not None:
            if found := self._named(name):
                return found[0]
            if re.fullmatch(r"[0-9]{1,6}", name) and int(name) < len(tables):
                return tables[int(name)]
            if tables[0].name:
                problem = f"it has no list called {quote(name)}, only {names}."
                raise ask(self._file_name, problem, "Name one of those: --columns table=NAME.")
        filled = [
            table for table in tables if table.rows or (table.header and means_seizure(table.name))
        ] or tables[:1]
        lists = likely = _narrowed(filled, lambda table: means_seizure(table.name) or _has_layout(table))
        likely = _narrowed(likely, lambda table: table.in_recording or means_seizure(table.name))
        likely = _narrowed(likely, lambda table: not made_by_program(table.name))
        if len(likely) > 1:
            problem = f"it holds several lists: {quote_all(table.name for table in likely)}."
            raise ask(self._file_name, problem, f"Choose one, such as --columns table={likely[0].name}.")
        if others := [table.name for table in lists if table is not likely[0]]:
            warn(f"{self._file_name}: {quote(likely[0].name)} was read, and not {quote_all(others)}.")
        return likely[0]

    def _named(self, name: str) -> list[Table]:
        """An array may go by the last part of its dotted name."""
        whole = [table for table in self._tables if name and table.name.casefold() == name.casefold()]
        ending = [table for table in self._tables if table.name.casefold().endswith(f".{name.casefold()}")]
        return whole or (ending if len(ending) == 1 else [])


def _narrowed(tables: list[Table], is_likely: Callable[[Table], bool]) -> list[Table]:
    return (len(tables) > 1 and list(filter(is_likely, tables))) or tables


def _has_layout(table: Table) -> bool:
    try:
        layout = find_layout(table, ColumnChoice({"label": ""}, []))
    except InputError:
        return len(table.rows) > 10  # too long for a sheet of notes
    return layout.offset is not None or layout.duration is not None


def _known_unit(time_unit: str | None) -> str | None:
    if not time_unit:
        return None
    unit = UNIT_WORDS.get(str(time_unit).strip().lower().replace("µ", "μ"))
    if unit not in TIME_UNITS:
        raise InputError(f"{quote(str(time_unit))} is no --time-unit. Give one of {', '.join(TIME_UNITS)}.")
    return unit


def _marks(table: Table, layout: Layout, rows: list[Row], onsets_s: Floats, offsets_s: Floats) -> list[Mark]:
    exact = table.is_export

    def text(row: Row, column: int | None) -> str:
        if exact:
            return unguard_text(row.text(column))
        return "" if column is None or is_missing(row.at(column)) else row.text(column).strip()

    marks, rejected, unsure = [], [], []
    for row, onset_s, offset_s in zip(rows, onsets_s.tolist(), offsets_s.tolist(), strict=True):
        status = row.text(layout.status).strip().lower()
        if status == "rejected":
            rejected.append(row.number)
            continue
        if status == "unsure":
            unsure.append(row.number)
        label = text(row, layout.label)
        if layout.edge is not None:
            label = f"{label} {text(row, layout.edge)}".strip()
        marks.append(Mark(row.number, onset_s, offset_s, label, text(row, layout.note)))
    table.report(rejected, "rejected in review; left out")
    table.report(unsure, "marked unsure in review; read as seizures")
    return marks


def _unit_beside_rate(
    table: Table, rate_hz: float, onsets: Floats, offsets: Floats, timeline: Timeline
) -> str | None:
    """Whole numbers beside a rate may count samples."""
    lengths = (offsets - onsets)[offsets > onsets]
    edges = np.r_[onsets, lengths]
    if not len(lengths) or np.abs(edges - edges.round()).max() > 1e-6:
        return None
    length = float(np.median(lengths))
    if not 0.5 <= length / rate_hz < _SEIZURE_LENGTHS_S[1] or timeline.holds(onsets / rate_hz) < 0.5:
        return None
    if length >= _SEIZURE_LENGTHS_S[1] or timeline.holds(onsets) < 0.5:
        return "samples"
    problem = f"the times may be seconds, or samples at the {rate_hz:g} Hz that it states."
    raise ask(table.source, problem, "Give --time-unit s or --time-unit samples.")


def _check_seconds(table: Table, marks: list[Mark], timeline: Timeline, usual_s: tuple[float, float]) -> None:
    """Bare numbers are seconds, unless that makes no sense of them."""
    spans = [mark for mark in marks if mark.offset_s > mark.onset_s]
    if not spans or table.in_recording or "eventType" in table.header:
        return
    length_s = float(np.median([mark.offset_s - mark.onset_s for mark in spans]))
    outside = timeline.holds(np.array([mark.onset_s for mark in spans])) < 0.5
    if outside and length_s >= 100:
        problem = "as seconds, most rows lie outside the recording."
    elif not usual_s[0] <= length_s < usual_s[1]:
        problem = f"as seconds, the usual seizure would last {length_s:.6g} s."
    else:
        return
    raise ask(
        table.source,
        f"the unit of time is not stated, and {problem}",
        "Give --time-unit s, ms, min, h or samples, or clock for a spreadsheet's fractions of a day.",
    )
