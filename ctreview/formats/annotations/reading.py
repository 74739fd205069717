"""From the tables of a file to intervals. Loading is apart, so that a preview can try many choices."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.event_types import SEIZURE, ByType
from ctreview.core.files import unguard_text
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.start_time import StartTime, Zone
from ctreview.formats.annotations.by_file import FileColumn, find_file_column
from ctreview.formats.annotations.cells import is_missing
from ctreview.formats.annotations.clock import RecordingClock, Start
from ctreview.formats.annotations.columns import ColumnLayout, find_layout
from ctreview.formats.annotations.doubts import check_notes, check_unread_columns
from ctreview.formats.annotations.epochs import checked_epoch_s, join_runs, numbered_epochs_s, with_epoch_ends
from ctreview.formats.annotations.event_types import AS_TYPE, choose_by_type, warn_if_pooled, with_types_apart
from ctreview.formats.annotations.flags import EVERY, ColumnChoice, Flags
from ctreview.formats.annotations.hypnograms import choose_states, warn_if_proposed, with_states_named
from ctreview.formats.annotations.kinds import fold, kind_of, kinds_in
from ctreview.formats.annotations.label_column import column_with_labels
from ctreview.formats.annotations.labels import Labelling, choose_excluded, choose_seizures, split_labels
from ctreview.formats.annotations.markers import PAIR, TimedRow, pair_markers
from ctreview.formats.annotations.picking import pick_table
from ctreview.formats.annotations.racine import with_racine_stage
from ctreview.formats.annotations.repair import repair
from ctreview.formats.annotations.selection import Selection, find_selection, select_rows
from ctreview.formats.annotations.stored_time import in_true_time
from ctreview.formats.annotations.table import MAX_ROWS, ListChoiceNeeded, Table, TableRow, quote
from ctreview.formats.annotations.times import TimeColumns, with_dates_filled
from ctreview.formats.annotations.units import check_seconds, known_unit, unit_beside_rate
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.words import counts_epochs, split_edge

_DECIMAL_MARKS = {"point": ".", "comma": ","}


class _RowsRead(NamedTuple):
    table: Table  # with the rows of the one animal
    layout: ColumnLayout
    times: TimeColumns
    clock: RecordingClock
    labelling: Labelling
    may_be_other_unit: bool  # the times are bare numbers, which were taken for seconds


class Reading:
    """One way to read a file. What has been settled stays readable after a question, for the preview."""

    def __init__(
        self,
        file_name: str,
        tables: list[Table],
        signal: Signal | None,
        choices: AnnotationChoices,
        *,
        for_exclusions: bool = False,
    ) -> None:
        self._file_name, self._tables, self._signal = file_name, tables, signal
        self._choices, self._for_exclusions = choices, for_exclusions
        self.table: Table | None = None  # with the rows of every animal
        self.selection: Selection = {}
        self._files: FileColumn | None = None
        self.layout: ColumnLayout | None = None
        self.marks: list[TimedRow] = []
        self.are_epochs = False
        self.chosen: list[TimedRow] = []
        self.chosen_by_type: dict[str, list[TimedRow]] = {}
        self._named_types: dict[str, str] = {}

    def read(self) -> Intervals:
        """Return the seizures, or the spans to exclude."""
        if (found := self._read_rows()) is None:
            return Intervals()
        if self._for_exclusions:
            self.chosen = choose_excluded(found.table, self.marks, found.labelling)
        else:
            self.chosen = choose_seizures(found.table, self.marks, found.labelling)
            warn_if_pooled(found.table, self.chosen)
        self._check_chosen(found)
        return self._as_intervals(found, self.chosen)

    def read_by_type(self) -> ByType:
        """Return the events of each type that the list covers. A list without any has no seizures."""
        if (found := self._read_rows()) is None:
            return {SEIZURE: Intervals()}
        self.chosen_by_type = choose_by_type(found.table, self.marks, found.labelling, self._named_types)
        self.chosen = sorted(row for rows in self.chosen_by_type.values() for row in rows)
        self._check_chosen(found)
        by_type = self.chosen_by_type or {SEIZURE: []}
        has_several = sum(map(bool, by_type.values())) > 1
        return {name: self._as_intervals(found, rows, has_several) for name, rows in by_type.items()}

    def _check_chosen(self, found: _RowsRead) -> None:
        table, layout, times, clock, labelling, may_be_other_unit = found
        chosen = self.chosen
        if may_be_other_unit:
            _check_seconds(table, chosen, clock)
        if not table.is_export:
            check_unread_columns(table, layout, self.selection, chosen, times)
            if self._for_exclusions:
                warn_if_proposed(table)
            elif not labelling.wanted:
                check_notes(table, layout, chosen)

    def _as_intervals(
        self, found: _RowsRead, rows: list[TimedRow], is_one_of_several: bool = False
    ) -> Intervals:
        if self.are_epochs:
            rows = join_runs(rows, by_label=self._for_exclusions)
        try:
            return repair(found.table, found.layout, rows, found.clock, found.times.are_numbers())
        except ListChoiceNeeded:
            if not is_one_of_several:
                raise
        # A rare type whose few rows are all faulty does not hold up the list, unless the rest is so too.
        with collect_warnings():
            repair(found.table, found.layout, self.chosen, found.clock, found.times.are_numbers())
        found.table.report((row.row for row in rows), "no length, or outside the recording; left out")
        return Intervals()

    def read_states(self) -> Intervals:
        """Return the bouts of wake, NREM and REM."""
        if (found := self._read_rows()) is None:
            return Intervals()
        table, layout, times, clock, _, may_be_other_unit = found
        bouts = choose_states(table, self.marks)
        if may_be_other_unit:
            _check_seconds(table, bouts, clock)
        return repair(table, layout, bouts, clock, times.are_numbers())

    def _read_rows(self) -> _RowsRead | None:
        """Set `marks` to the animal's rows, whatever their labels. Return None if the file lists nothing."""
        choices = self._choices
        flags = Flags(ColumnChoice.parse(choices.columns), self._for_exclusions)
        whole = self.table = pick_table(self._file_name, self._tables, flags, choices.animal)
        if whole.refusal:
            raise InputError(f"{whole.source}: {whole.refusal}")
        if whole.lists_nothing:
            return None
        layout = self._find_layout(whole)
        table = select_rows(with_dates_filled(whole, layout), layout, self.selection)
        if self._files:
            table = self._files.with_known_files(table)
        clock = self._clock(whole)
        times = TimeColumns(table, layout, _DECIMAL_MARKS.get(table.flags.given.keyed.get("decimal", "")))
        unit = self._unit(table, times, clock)
        wanted = self._read_marks(table, layout, times, unit, clock)
        if wanted and wanted != [EVERY] and layout.label is None:
            table.warn("it has no column of labels, so every row was read.")
            wanted = []
        is_part = layout.label is not None and len(table.rows) < len(whole.rows)
        elsewhere = list(filter(None, kinds_in(whole.rows, layout.label or 0, MAX_ROWS))) if is_part else []
        labelling = Labelling(wanted, table.heading(layout.label), elsewhere, self.are_epochs)
        may_be_other_unit = unit is None and not times.has_unit() and not self.are_epochs
        return _RowsRead(table, layout, times, clock, labelling, may_be_other_unit)

    def _find_layout(self, table: Table) -> ColumnLayout:
        """Find the layout and the animal, which may have rows, a column of labels or a sheet of its own."""
        choice, animal = table.flags.given, self._choices.animal
        self.selection = find_selection(table, choice, animal)
        self._files = find_file_column(table, self.selection, self._signal)
        if self._files:
            self.selection.setdefault(self._files.column, EVERY)
        elif table.is_export and {"file", "onset_in_file_s"} <= set(table.header):
            self.selection.setdefault(table.header.index("file"), EVERY)  # all are files of one timeline
        if animal not in (None, EVERY, *self.selection.values()):
            headings = [fold(heading) for heading in table.header]
            if fold(animal) in headings:
                choice = choice.changed({"label": headings.index(fold(animal))})
            elif fold(animal) != fold(table.name) and not self._for_exclusions:
                table.warn(f"it names no animals, so every row was taken for {quote(animal or '')}.")
        if "label" not in choice.keyed:
            named = self._choices.labels or []
            if not self._for_exclusions:
                named = [*named, *(each.rpartition(AS_TYPE)[0] for each in named if AS_TYPE in each)]
            choice = choice.changed({"label": column_with_labels(table, named)})
        self.layout = find_layout(table, choice, self.selection)
        return self.layout

    def _clock(self, table: Table) -> RecordingClock:
        signal, start = self._signal, self._choices.start
        own = signal.start_time if signal else None
        if own and own.doubt and table.recording_began:  # the list's own word is the surer
            own = None
        known = start or (own and _as_typed(own)) or table.recording_began
        duration_s, rate_hz = (signal.duration_s, signal.rate_hz) if signal else (None, None)
        doubt = own.doubt if own and not start else ""
        changes = signal.clock_changes if signal else ()
        parsed = Start.parse(known) if known else None
        return RecordingClock(parsed, bool(start), duration_s, rate_hz, doubt, changes)

    def _unit(self, table: Table, times: TimeColumns, clock: RecordingClock) -> str | None:
        unit = known_unit(self._choices.time_unit)
        if unit or times.has_unit():
            return unit
        # The lab behind the paper keeps sleep in four columns of seconds, or in two of milliseconds.
        if self._for_exclusions and "slptms" in Path(self._file_name).name.lower() and table.width == 2:
            return "ms"
        return unit_beside_rate(table, *times.in_seconds(None, clock), clock) if table.rate_hz else None

    def _read_marks(
        self, table: Table, layout: ColumnLayout, times: TimeColumns, unit: str | None, clock: RecordingClock
    ) -> list[str]:
        """Set `marks`, with an end wherever one can be found, and return the labels that were asked for."""
        epoch_s = checked_epoch_s(table.source, self._choices.epoch_s)
        self.are_epochs = (
            bool(times.rows) and counts_epochs(table.heading(layout.onset)) and not layout.has_ends
        )
        if self.are_epochs:
            edges_s = numbered_epochs_s(table, times.in_seconds("s", clock)[0], epoch_s, clock.duration_s)
        else:
            edges_s = times.in_seconds(unit, clock)
        if self._files and times.are_elapsed:
            shifts_s = self._files.shifts_s(table, times.rows, edges_s[0])
            edges_s = (edges_s[0] + shifts_s, edges_s[1] + shifts_s)
        marks = _marks(table, layout, times.rows, *edges_s)
        wanted = split_labels(self._choices.labels or [], marks)
        if not self._for_exclusions:
            wanted, self._named_types = with_types_apart(wanted, marks)
        if not (table.is_export or self.are_epochs):
            are_pairs = any(PAIR in label for label in wanted)
            epochs = None if are_pairs else with_epoch_ends(table, marks, epoch_s)
            marks, self.are_epochs = epochs or pair_markers(table, marks, wanted), epochs is not None
        if self.are_epochs:
            marks = [mark._replace(label=kind_of(mark.label)) for mark in marks]
        if self._for_exclusions:
            marks, wanted = with_states_named(marks, wanted)
        self.marks = in_true_time(table, marks, self._signal) if self._signal and unit != "elapsed" else marks
        return wanted


def _check_seconds(table: Table, rows: list[TimedRow], clock: RecordingClock) -> None:
    edges_s = np.array([(row.onset_s, row.offset_s) for row in rows]).reshape(-1, 2)
    check_seconds(table, edges_s[:, 0], edges_s[:, 1], clock)


def _marks(
    table: Table, layout: ColumnLayout, rows: list[TableRow], onsets_s: Floats, offsets_s: Floats
) -> list[TimedRow]:
    exact = table.is_export

    def text(row: TableRow, column: int | None) -> str:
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
        if layout.edge is not None and split_edge(edge := text(row, layout.edge))[1]:
            label = f"{label} {edge}".strip()
        note = text(row, layout.note)
        if layout.racine is not None:
            note = with_racine_stage(note, kind_of(row.at(layout.racine)))
        marks.append(TimedRow(row.number, onset_s, offset_s, label, note))
    table.report(rejected, "rejected in review; left out")
    table.report(unsure, "marked unsure in review; read as seizures")
    return marks


def _as_typed(start: StartTime) -> str:
    """Return a start as `--start` takes it: with the rig's zone and the date, as far as those are known."""
    zoned = start.instant if start.zone is Zone.LOCAL else None
    return str(zoned or start.dated or start.moment.time())
