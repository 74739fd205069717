"""Everything that a dialog shows about one way of reading a file, even if that way ends in a question."""

import re
from collections import Counter
from dataclasses import astuple, dataclass, field
from functools import cached_property
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.event_types import ByType
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations.columns import ColumnLayout
from ctreview.formats.annotations.kinds import fold, sorting_kinds
from ctreview.formats.annotations.loading import load_tables
from ctreview.formats.annotations.reading import Reading
from ctreview.formats.annotations.selection import Selection, animal_columns, values_in
from ctreview.formats.annotations.table import ListChoiceNeeded, Table
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.words import names_source

_SENTENCE_WITH_FLAG = re.compile(r'\. [A-Z][^."]* --[a-z].*', re.DOTALL)


@dataclass
class Preview:
    table_names: list[str] = field(default_factory=list)
    table: Table | None = None
    width: int = 0
    layout: ColumnLayout | None = None
    animals: list[str] = field(default_factory=list)
    kinds: dict[int, list[str]] = field(default_factory=dict)  # of each other column that sorts the rows
    selection: Selection = field(default_factory=dict)
    may_be_epochs: bool = False
    label_counts: dict[str, int] = field(default_factory=dict)
    chosen_labels: set[str] = field(default_factory=set)
    marker_labels: list[str] = field(default_factory=list)  # of moments that found no partner
    label_types: dict[str, str] = field(default_factory=dict)  # of the chosen labels
    intervals: Intervals | None = None  # with several types, the time that any of them covers
    events: ByType = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)  # the repairs, or else what stands in the way


class Previewer:
    """A file that is loaded once, to preview ways of reading it."""

    def __init__(self, path: Path, signal: Signal | None, *, for_exclusions: bool = False) -> None:
        self._path, self._signal, self._for_exclusions = path, signal, for_exclusions

    @cached_property
    def _tables(self) -> list[Table]:
        return load_tables(self._path, self._signal)

    def preview(self, choices: AnnotationChoices) -> Preview:
        reading, preview = None, Preview()
        try:
            with collect_warnings() as preview.messages:
                preview.table_names = [table.name for table in self._tables]
                reading = Reading(
                    str(self._path), self._tables, self._signal, choices, for_exclusions=self._for_exclusions
                )
                if self._for_exclusions:
                    preview.intervals = reading.read()
                else:
                    preview.events = reading.read_by_type()
                    first, *others = preview.events.values()
                    preview.intervals = Intervals.union(first, *others) if others else first
        except InputError as error:
            preview.messages = [error.problem if isinstance(error, ListChoiceNeeded) else str(error)]
        preview.messages = [self._for_dialog(message) for message in preview.messages]
        if reading and reading.table:
            _describe_columns(preview, reading, reading.table)
            _describe_labels(preview, reading)
        return preview

    def _for_dialog(self, message: str) -> str:
        """Drop the file's name and any flags from a message: the dialog has a title and controls."""
        rest = _SENTENCE_WITH_FLAG.sub(".", message.removeprefix(str(self._path)).lstrip(":, "))
        return rest[:1].upper() + rest[1:]


def _describe_columns(preview: Preview, reading: Reading, table: Table) -> None:
    layout = preview.layout = reading.layout
    preview.table, preview.width, preview.selection = table, table.width, reading.selection
    of_animals = animal_columns(table)[:1]
    preview.animals = values_in(table, of_animals[0]) if of_animals else []
    if layout is None:
        return
    preview.may_be_epochs = layout.label is not None and not layout.has_ends
    read = {*astuple(layout), *of_animals} - {layout.date, layout.status} | {layout.edge}
    unread = [column for column in range(preview.width) if column not in read]
    for column in sorted(unread, key=lambda column: not names_source(table.heading(column))):
        is_open = column in reading.selection or column == layout.date or names_source(table.heading(column))
        kinds = values_in(table, column) if is_open else sorting_kinds(table, table.rows, column)
        if len(kinds) > 1:
            preview.kinds[column] = kinds


def _describe_labels(preview: Preview, reading: Reading) -> None:
    spelling = {fold(mark.label): mark.label for mark in reversed(reading.marks)}
    preview.label_counts = Counter(spelling[fold(mark.label)] for mark in reading.marks)
    preview.chosen_labels = {spelling[fold(mark.label)] for mark in reading.chosen}
    by_type = reading.chosen_by_type.items()
    preview.label_types = {spelling[fold(mark.label)]: name for name, marks in by_type for mark in marks}
    markers = (spelling[fold(mark.label)] for mark in reading.marks if mark.is_marker)
    preview.marker_labels = list(dict.fromkeys(markers))
