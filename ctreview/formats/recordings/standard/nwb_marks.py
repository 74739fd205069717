"""The marks of an NWB file: tables of intervals or events, and series of annotations or intervals."""

import math
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ctreview.core.errors import warn
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.hdf5 import text_of
from ctreview.formats.words import means_seizure, means_something_else

_LABEL_COLUMNS = ("label", "labels", "event_type", "type", "trial_type", "annotation")


class Marks:
    """One typed group of the file, which may hold marks."""

    def __init__(self, path: Path, name: str, group: Any) -> None:
        self._path, self._name, self._group = path, name.rpartition("/")[2], group

    def events(self, kind: str) -> list[Event]:
        """Return the group's marks.

        Tables are known by their columns, so that extended types are read too.
        """
        group = self._group
        if "start_time" in group and "stop_time" in group:
            onsets_s = self._column("start_time")
            return self._rows(onsets_s, np.subtract(self._column("stop_time"), onsets_s).tolist())
        if "timestamp" in group and "id" in group:
            onsets_s = self._column("timestamp")
            return self._rows(onsets_s, self._column("duration") if "duration" in group else None)
        if kind == "AnnotationSeries":
            pairs = zip(self._column("timestamps"), self._column("data"), strict=True)
            return [Event(float(time_s), None, text_of(text)) for time_s, text in pairs]
        if kind == "IntervalSeries":
            return self._intervals()
        if kind == "Events":
            return [Event(float(time_s), None, self._name) for time_s in self._column("timestamps")]
        return []

    def _rows(self, onsets_s: list[float], durations_s: list[float] | None) -> list[Event]:
        count = len(onsets_s)
        rows = zip(onsets_s, durations_s or [math.nan] * count, self._labels(count), strict=True)
        return [
            Event(float(at_s), None if math.isnan(for_s) else for_s, label) for at_s, for_s, label in rows
        ]

    def _intervals(self) -> list[Event]:
        """Return the intervals of a series. A positive number starts one and its negative ends it."""
        codes = self._column("data")
        events: list[Event] = []
        has_kinds = len({abs(code) for code in codes if code}) > 1
        open_at: dict[int, int] = {}
        for time_s, code in zip(self._column("timestamps"), codes, strict=True):
            label = f"{self._name} {abs(code):g}" if has_kinds else self._name
            if code > 0:
                open_at[code] = len(events)
                events.append(Event(float(time_s), None, label))
            elif (at := open_at.pop(-code, None)) is not None:
                events[at] = events[at]._replace(duration_s=time_s - events[at].onset_s)
            elif code:
                warn(f"{self._path.name}: “{label}” ends at {time_s:g} s without having begun; left out.")
        return events

    def _labels(self, count: int) -> list[str]:
        """Return each row's label: from a column of labels, or else the tags, or else the table's name."""
        plain = [
            name for name in self._group if self._holds_text(name) and f"{name}_index" not in self._group
        ]
        named = [
            name for name in _LABEL_COLUMNS if name in self._group and f"{name}_index" not in self._group
        ]
        if not named and not means_seizure(self._name):
            named = [name for name in plain if any(map(means_seizure, set(self._texts(name))))]
        if named:
            return [text or self._name for text in self._texts(named[0])]
        if "tags_index" not in self._group:
            return [self._name] * count
        tags, ends = self._texts("tags"), self._column("tags_index")
        joined = [" ".join(tags[start:end]) for start, end in zip([0, *ends], ends, strict=False)]
        return [each if self._says_what_it_is(each) else self._name for each in joined]

    def _says_what_it_is(self, tags: str) -> bool:
        """Return whether tags say what a row is. In a table of seizures, a tag such as "manual" does not."""
        if means_seizure(self._name):
            return means_seizure(tags) or means_something_else(tags)
        return bool(tags)

    def _holds_text(self, name: str) -> bool:
        column = self._group.get(name)
        return isinstance(column, h5py.Dataset) and h5py.check_string_dtype(column.dtype) is not None

    def _texts(self, name: str) -> list[str]:
        return [text_of(each) for each in self._column(name)]

    def _column(self, name: str) -> list[Any]:
        dataset = self._group[name]
        limits.check_limit(self._path, dataset.size or 0, limits.MAX_EVENTS, "marks")
        return np.ravel(dataset[()]).tolist() if dataset.size else []
