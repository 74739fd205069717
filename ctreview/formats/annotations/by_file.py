"""Lists of a timeline in which each row names a file, and counts from that file's start."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.formats.annotations.flags import EVERY, ONLY
from ctreview.formats.annotations.kinds import fold, kind_of
from ctreview.formats.annotations.selection import Selection, values_in
from ctreview.formats.annotations.table import Table, TableRow, ask, quote
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import Place
from ctreview.formats.words import names_animal, names_source

_ROUNDING_S = 1


class FileColumn(NamedTuple):
    column: int
    places: dict[str, Place]  # by the text of the cells that name one of the timeline's files

    def with_known_files(self, table: Table) -> Table:
        """Leave out the rows of other files, such as another animal's."""
        others = [row.number for row in table.rows if self._place_of(row) is None]
        table.report(
            others, f"column {quote(table.name_of(self.column))} names no file of the timeline; left out"
        )
        return replace(table, rows=[row for row in table.rows if self._place_of(row)])

    def shifts_s(self, table: Table, rows: list[TableRow], onsets_s: Floats) -> Floats:
        """Return where each row's file begins, and ask if a row lies beyond its file's end."""
        places = [self.places[kind_of(row.at(self.column))] for row in rows]
        for row, place, onset_s in zip(rows, places, onsets_s.tolist(), strict=True):
            if onset_s > place.length_s + _ROUNDING_S:
                every = table.flags.columns({ONLY + table.key_of(self.column): EVERY})
                raise ask(
                    f"{table.source}, row {row.number}",
                    f"it begins at {onset_s:.10g} s, but {place.name} lasts only {place.length_s:.10g} s.",
                    f"Mend the row or its unit. If times count from the timeline's start, give {every}",
                )
        return np.array([place.at_s for place in places])

    def _place_of(self, row: TableRow) -> Place | None:
        return self.places.get(kind_of(row.at(self.column)))


def find_file_column(table: Table, selection: Selection, signal: Signal | None) -> FileColumn | None:
    """Find the column that names a timeline's files. Our own exports have one, but count from its start."""
    if not isinstance(signal, TimelineSignal) or table.is_export:
        return None
    by_ending = defaultdict[str, list[Place]](list)
    by_stem = defaultdict[str, list[Place]](list)
    for part in signal.parts:
        by_stem[fold(PurePosixPath(part.place.name).stem)].append(part.place)
        for ending in _endings(part.place.name):
            by_ending[ending].append(part.place)
    for column in range(table.width):
        heading = table.heading(column)
        # A bare stem, such as 2, names a file only under a heading that says so.
        known = {**by_stem, **by_ending} if names_source(heading) and not names_animal(heading) else by_ending
        places = {}
        for value in values_in(table, column):
            found = next((known[ending] for ending in _endings(value) if ending in known), [])
            if len(found) > 1:
                raise InputError(
                    f"{table.source}: {quote(value)} may be {found[0].name} or {found[1].name}. Write the "
                    "names as the timeline has them."
                )
            if found:
                places[value] = found[0]
        if places:
            return None if selection.get(column) == EVERY else FileColumn(column, places)
    return None


def _endings(path: str) -> list[str]:
    """Return `a/b.edf` and `b.edf` for `a/b.edf`, whatever the slashes and the letter case."""
    parts = fold(path).replace("\\", "/").split("/")
    return ["/".join(parts[first:]) for first in range(len(parts))]
