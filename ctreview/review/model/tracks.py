"""The tracks in which marks lie: one for each event type, one for states, and one for excluded spans."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.event_types import ARTEFACT, SEIZURE, in_order, time_of_other_types
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.review.model.marks import (
    PROGRAM_SOURCES,
    STATUSES,
    Mark,
    labelled_intervals,
)

_MOST_CHANGED_IN_PLACE = 2000
_SHARED_LAYERS = ("excluded", "state")  # by all event types

_Key = tuple[str, str]  # the event type, which is empty for a shared layer, and the layer


def _order(mark: Mark) -> tuple[int, int]:
    return mark.onset_us, mark.id


class Layer:
    """Marks in order of time, with their numbers as arrays. Never changed: an edit makes a new layer."""

    def __init__(self, marks: list[Mark], columns: Sequence[Ints] | None = None) -> None:
        self.marks = sorted(marks, key=_order) if columns is None else marks
        if columns is None:
            rows = [
                (
                    m.onset_us,
                    m.offset_us,
                    STATUSES.index(m.status),
                    m.id,
                    m.edges_confirmed,
                    m.source in PROGRAM_SOURCES,
                    m.counted_as != m.event_type,
                )
                for m in self.marks
            ]
            columns = list(np.array(rows, dtype=np.int64).reshape(-1, 7).T.copy())
        self._columns = columns
        (
            self.onsets_us,
            self.offsets_us,
            self.status_codes,
            self._ids,
            self.edges_confirmed,
            self._is_detected,
            self._is_labelled_otherwise,
        ) = columns

    def changed(self, before: Sequence[Mark], after: Sequence[Mark]) -> "Layer":
        """Return the layer after an edit. Only a very large one sorts again, so the others cost little."""
        if not (before or after):
            return self
        if len(before) + len(after) > _MOST_CHANGED_IN_PLACE:
            gone_ids = {mark.id for mark in before}
            return Layer([*(mark for mark in self.marks if mark.id not in gone_ids), *after])
        marks = self.marks.copy()
        new = Layer(list(after))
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
        """The times of the marks, in a layer where they cannot overlap."""
        return Intervals.from_us(self.onsets_us, self.offsets_us)

    @cached_property
    def covered(self) -> Intervals:
        """The time that the marks cover; rejected ones may overlap."""
        return Intervals.union(self.intervals)

    @cached_property
    def certain(self) -> Intervals:
        return self._where(self.status_codes != STATUSES.index("unsure")) if self.unsure else self.intervals

    @property
    def is_mostly_detected(self) -> bool:
        """Whether a detector proposed more than half of the marks."""
        return 2 * int(self._is_detected.sum()) > len(self.marks)

    @property
    def labelled_otherwise(self) -> list[Mark]:
        """The marks whose labels name another type than their track's, or an artefact."""
        return [self.marks[position] for position in np.flatnonzero(self._is_labelled_otherwise)]

    @cached_property
    def unsure(self) -> Intervals:
        return self._where(self.status_codes == STATUSES.index("unsure"))

    @cached_property
    def decided(self) -> Intervals:
        return self._where(self.status_codes != STATUSES.index("unreviewed"))

    def overlapping(self, onset_us: int, offset_us: int) -> list[Mark]:
        first = self._reach_us.searchsorted(onset_us, "right")
        stop = self.onsets_us.searchsorted(offset_us)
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
    """The track of one event type, with the excluded spans."""

    seizures: Layer
    rejected: Layer
    excluded: Layer
    noted: Layer

    @property
    def decided(self) -> Intervals:
        """The time that decided marks cover."""
        return Intervals.union(self.seizures.decided, self.rejected.decided)

    def once_rejected(self, onset_us: int, offset_us: int) -> Intervals:
        """Return the intervals, other than mere detections, that were rejected here and could come back."""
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


class Tracks:
    """Everything that edits change. An edit makes new tracks, and leaves these as they are."""

    def __init__(self, layers: Mapping[_Key, Layer] | None = None) -> None:
        self._layers = layers or {}

    def changed(self, before: Iterable[Mark], after: Iterable[Mark]) -> "Tracks":
        gone = _by_layer(before)
        new = _by_layer(after)
        layers = dict(self._layers)
        for key in gone | new:
            layers[key] = layers.get(key, _NO_MARKS).changed(gone[key], new[key])
        return Tracks(layers)

    def layers(self, event_type: str = SEIZURE) -> Layers:
        return Layers(*(self._layers.get(_key(event_type, name), _NO_MARKS) for name in Layers._fields))

    @property
    def event_types(self) -> list[str]:
        """The types of which there is an event."""
        return in_order(
            name for (name, layer), marks in self._layers.items() if layer == "seizures" and marks
        )

    def time_of_other_types(self, event_type: str) -> Intervals:
        """Return the time that the events of the other types cover, as they are counted."""
        tracks = self.as_labelled
        events = {name: tracks.layers(name).seizures.certain for name in tracks.event_types}
        return time_of_other_types(events, event_type)

    @property
    def as_labelled(self) -> "Tracks":
        """The tracks as they are counted: a seizure whose label names another type has gone there."""
        return self._relabelled if self.layers().seizures.labelled_otherwise else self

    @cached_property
    def _relabelled(self) -> "Tracks":
        gone = self.layers().seizures.labelled_otherwise
        moved = [
            mark._replace(event_type=mark.counted_as)
            for mark in gone
            if mark.counted_as != ARTEFACT
            and not self.layers(mark.counted_as).seizures.overlapping(mark.onset_us, mark.offset_us)
        ]
        return self.changed(gone, moved)

    @property
    def states(self) -> Layer:
        return self._layers.get(_key("", "state"), _NO_MARKS)

    def layer_of(self, mark: Mark) -> Layer:
        return self._layers.get(_key(mark.event_type, mark.layer), _NO_MARKS)

    def find(self, mark_id: int) -> Mark | None:
        return next((mark for layer in self._layers.values() for mark in layer.with_id(mark_id)), None)

    @property
    def decided(self) -> Intervals:
        """The time that decided marks of any event type cover."""
        layers = [layer for (_, name), layer in self._layers.items() if name in ("seizures", "rejected")]
        return Intervals.union(NO_INTERVALS, *(layer.decided for layer in layers))

    def has_overlaps(self) -> bool:
        """Return whether marks overlap in a layer where they must not."""
        return any(
            np.any(layer.onsets_us[1:] < layer.offsets_us[:-1]) or np.any(layer.offsets_us < layer.onsets_us)
            for (_, name), layer in self._layers.items()
            if name not in ("rejected", "noted")
        )

    def __iter__(self) -> Iterator[Mark]:
        return (mark for layer in self._layers.values() for mark in layer)


_NO_MARKS = Layer([])


def _key(event_type: str, layer: str) -> _Key:
    return "" if layer in _SHARED_LAYERS else event_type, layer


def _by_layer(marks: Iterable[Mark]) -> dict[_Key, list[Mark]]:
    grouped = defaultdict(list)
    for mark in marks:
        grouped[_key(mark.event_type, mark.layer)].append(mark)
    return grouped


def _with(column: Ints, places: list[int], values: Ints) -> Ints:
    """Return the column with these values in these places: itself, if it has them already."""
    if not np.array_equal(column[places], values):
        column = column.copy()
        column[places] = values
    return column
