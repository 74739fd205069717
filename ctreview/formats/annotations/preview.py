"""Everything that a dialog shows about one way of reading a file, even if that way ends in a question."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations.columns import Layout
from ctreview.formats.annotations.marks import fold
from ctreview.formats.annotations.reading import Reading
from ctreview.formats.annotations.sources import load_tables
from ctreview.formats.annotations.table import Question, Table
from ctreview.formats.choices import AnnotationChoices


@dataclass
class Preview:
    table_names: list[str] = field(default_factory=list)
    table: Table | None = None
    width: int = 0
    layout: Layout | None = None
    label_counts: dict[str, int] = field(default_factory=dict)
    seizure_labels: set[str] = field(default_factory=set)
    marker_labels: list[str] = field(default_factory=list)  # of moments that found no partner
    intervals: Intervals | None = None
    messages: list[str] = field(default_factory=list)  # the repairs, or else what stands in the way


class Previewer:
    """Loads the file once, for any number of previews."""

    def __init__(self, path: Path, signal: Signal | None) -> None:
        self._path, self._signal = path, signal

    @cached_property
    def _tables(self) -> list[Table]:
        return load_tables(self._path, self._signal)

    def preview(self, choices: AnnotationChoices) -> Preview:
        reading, preview = None, Preview()
        try:
            with collect_warnings() as preview.messages:
                preview.table_names = [table.name for table in self._tables]
                reading = Reading(str(self._path), self._tables, self._signal)
                preview.intervals = reading.read(
                    choices.start, choices.columns, choices.time_unit, choices.labels
                )
        except InputError as error:
            preview.messages = [error.problem if isinstance(error, Question) else str(error)]
        preview.messages = [self._without_path(message) for message in preview.messages]
        if reading and reading.table:
            preview.table, preview.width, preview.layout = reading.table, reading.table.width, reading.layout
            spelling = {fold(mark.label): mark.label for mark in reversed(reading.marks)}
            preview.label_counts = Counter(spelling[fold(mark.label)] for mark in reading.marks)
            preview.seizure_labels = {spelling[fold(mark.label)] for mark in reading.seizures}
            markers = (spelling[fold(mark.label)] for mark in reading.marks if mark.is_marker)
            preview.marker_labels = list(dict.fromkeys(markers))
        return preview

    def _without_path(self, message: str) -> str:
        rest = message.removeprefix(str(self._path)).lstrip(":, ")
        return rest[:1].upper() + rest[1:]


def columns_text(keyed: dict[str, str], bare: Sequence[str] = ()) -> str | None:
    """The value of `--columns` that makes these choices."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([*bare, *(f"{key}={value}" for key, value in keyed.items())])
    return line.getvalue() or None
