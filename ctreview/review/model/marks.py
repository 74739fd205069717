"""The intervals that a review holds, and the layers they lie in."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.intervals import NO_INTERVALS, US_PER_S, Intervals

DEFAULT_LABEL = "seizure"
SEIZURE_STATUSES = ("unreviewed", "accepted", "edited", "added", "unsure")
# A "noted" mark only holds a note or a label for a detection that is not decided yet.
STATUSES = (*SEIZURE_STATUSES, "rejected", "excluded", "noted")
LAYERS = ("seizures", "rejected", "excluded", "noted")
PROGRAM_SOURCES = ("algorithm", "rhythm")  # the second is the second opinion
# How a mark was decided, in the export's word and in the window's
DECIDED_HOW = {
    "singly": "singly",
    "page": "on a page",
    "matches": "as a match",
    "sample": "by a sample",
    "dismissed": "dismissed",
}
SEEN = ("singly", "page")  # somebody looked at these
_MOST_CHANGED_IN_PLACE = 2000


class Mark(NamedTuple):
    """One interval of a review. Its `id` stays the same through every edit."""

    id: int
    onset_us: int
    offset_us: int
    status: str
    source: str  # who proposed it: expert, algorithm, rhythm, manual, rater or majority
    label: str = DEFAULT_LABEL
    original_onset_us: int | None = None  # the edges as proposed
    original_offset_us: int | None = None
    reviewer: str = ""
    reviewed_at: str = ""
    note: str = ""
    decided_how: str = ""  # a key of DECIDED_HOW; empty while it is undecided

    @property
    def onset_s(self) -> float:
        return self.onset_us / US_PER_S

    @property
    def offset_s(self) -> float:
        return self.offset_us / US_PER_S

    @property
    def layer(self) -> str:
        return "seizures" if self.status in SEIZURE_STATUSES else self.status

    @property
    def confirmed_status(self) -> str:
        """Its status once someone has called it a seizure."""
        if self.source not in ("expert", "majority"):
            return "added"
        moved = (self.onset_us, self.offset_us) != (self.original_onset_us, self.original_offset_us)
        return "edited" if moved else "accepted"


def proposed_marks(intervals: Intervals, source: str, first_id: int = 1) -> list[Mark]:
    """Unreviewed marks for these intervals."""
    labels, notes = intervals.labels or [""] * len(intervals), intervals.notes or [""] * len(intervals)
    rows = zip(intervals.onsets_us.tolist(), intervals.offsets_us.tolist(), labels, notes, strict=True)
    return [
        Mark(number, onset, offset, "unreviewed", source, label or DEFAULT_LABEL, onset, offset, note=note)
        for number, (onset, offset, label, note) in enumerate(rows, first_id)
    ]


def labelled_intervals(marks: Sequence[Mark]) -> Intervals:
    """The marks, which must not overlap, with their labels and notes."""
    return Intervals(
        [mark.onset_s for mark in marks],
        [mark.offset_s for mark in marks],
        labels=[mark.label for mark in marks],
        notes=[mark.note for mark in marks],
    )


def _order(mark: Mark) -> tuple[int, int]:
    return mark.onset_us, mark.id


class Layer:
    """Marks in order of time, with their numbers as arrays. Never changed: an edit makes a new layer."""

    def __init__(self, marks: list[Mark], columns: Sequence[Ints] | None = None) -> None:
        self.marks = sorted(marks, key=_order) if columns is None else marks
        if columns is None:
            rows = [(m.onset_us, m.offset_us, STATUSES.index(m.status), m.id) for m in self.marks]
            columns = list(np.array(rows, dtype=np.int64).reshape(-1, 4).T.copy())
        self._columns = columns
        self.onsets_us, self.offsets_us, self.status_codes, self._ids = columns

    def changed(self, before: Sequence[Mark], after: Sequence[Mark]) -> "Layer":
        """Only a very large edit sorts again, so the others cost little however long the list."""
        if not (before or after):
            return self
        if len(before) + len(after) > _MOST_CHANGED_IN_PLACE:
            gone_ids = {mark.id for mark in before}
            return Layer([*(mark for mark in self.marks if mark.id not in gone_ids), *after])
        marks, new = self.marks.copy(), Layer(list(after))
        gone = sorted(bisect_left(marks, _order(mark), key=_order) for mark in before)
        places = [bisect_left(marks, _order(mark), key=_order) for mark in new.marks]
        if gone == places:  # as when only statuses change
            for place, mark in zip(places, new.marks, strict=True):
                marks[place] = mark
            layer = Layer(
                marks,
                [_with(old, places, values) for old, values in zip(self._columns, new._columns, strict=True)],
            )
            if layer.onsets_us is self.onsets_us and layer.offsets_us is self.offsets_us:
                layer.intervals = self.intervals  # so that what was worked out from them is reused
            return layer
        places = [place - bisect_left(gone, place) for place in places]
        for position in reversed(gone):
            del marks[position]
        for place, mark in zip(reversed(places), reversed(new.marks), strict=True):
            marks.insert(place, mark)
        rows = zip(self._columns, new._columns, strict=True)
        return Layer(marks, [np.insert(np.delete(old, gone), places, added) for old, added in rows])

    @cached_property
    def intervals(self) -> Intervals:
        """For a layer whose marks do not overlap: seizures and excluded spans."""
        return Intervals.from_us(self.onsets_us, self.offsets_us)

    @cached_property
    def covered(self) -> Intervals:
        """The time that the marks cover; rejected ones may overlap."""
        return Intervals.union(self.intervals)

    @cached_property
    def certain(self) -> Intervals:
        return self._where(self.status_codes != STATUSES.index("unsure")) if self.unsure else self.intervals

    @cached_property
    def unsure(self) -> Intervals:
        return self._where(self.status_codes == STATUSES.index("unsure"))

    def overlapping(self, onset_us: int, offset_us: int) -> list[Mark]:
        first, stop = self._reach_us.searchsorted(onset_us, "right"), self.onsets_us.searchsorted(offset_us)
        return [mark for mark in self.marks[first:stop] if mark.offset_us > onset_us]

    @cached_property
    def _reach_us(self) -> Ints:
        """The latest offset so far, since rejected marks may lie within one another."""
        return np.maximum.accumulate(self.offsets_us)

    def with_id(self, mark_id: int) -> list[Mark]:
        return [self.marks[position] for position in np.flatnonzero(self._ids == mark_id)]

    def _where(self, kept: np.ndarray) -> Intervals:
        return Intervals.from_us(self.onsets_us[kept], self.offsets_us[kept])

    def __iter__(self) -> Iterator[Mark]:
        return iter(self.marks)

    def __len__(self) -> int:
        return len(self.marks)


class Layers(NamedTuple):
    """Everything that edits change."""

    seizures: Layer
    rejected: Layer
    excluded: Layer
    noted: Layer

    @classmethod
    def of(cls, marks: Iterable[Mark]) -> "Layers":
        return cls(*map(Layer, _by_layer(marks)))

    def changed(self, before: Iterable[Mark], after: Iterable[Mark]) -> "Layers":
        return Layers(*map(Layer.changed, self, _by_layer(before), _by_layer(after)))

    def find(self, mark_id: int) -> Mark | None:
        return next((mark for layer in self for mark in layer.with_id(mark_id)), None)

    def once_rejected(self, onset_us: int, offset_us: int) -> Intervals:
        """The intervals, other than mere detections, that were rejected here and could come back."""
        found: list[Mark] = []
        for mark in self.rejected.overlapping(onset_us, offset_us):
            free = not self.seizures.overlapping(mark.onset_us, mark.offset_us)
            if (
                mark.source not in PROGRAM_SOURCES
                and free
                and (not found or found[-1].offset_us <= mark.onset_us)
            ):
                found.append(mark)
        return labelled_intervals(found) if found else NO_INTERVALS


def _by_layer(marks: Iterable[Mark]) -> list[list[Mark]]:
    grouped: dict[str, list[Mark]] = {name: [] for name in LAYERS}
    for mark in marks:
        grouped[mark.layer].append(mark)
    return list(grouped.values())


def _with(column: Ints, places: list[int], values: Ints) -> Ints:
    """The column with these values in these places: itself, if it has them already."""
    if not np.array_equal(column[places], values):
        column = column.copy()
        column[places] = values
    return column
