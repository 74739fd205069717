"""The lists that go with a timeline's files, shifted onto the timeline as one list."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings, warn
from ctreview.core.event_types import SEIZURE, ByType, event_type_named, in_order
from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.core.progress import as_part_of, report_progress
from ctreview.core.signal import Signal
from ctreview.core.summary_cache import digest
from ctreview.core.words import counted
from ctreview.formats.annotations import read_excluded, read_hypnogram
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.detections import holds_detections
from ctreview.formats.recordings.timeline.layout import Part
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import is_timeline, read_timeline
from ctreview.sources.pairing import Neighbours, annotations_for, exclusions_for, hypnogram_for

JOIN_US = 250_000  # two intervals this near to the same join, on either side of it, are one
_WARNINGS_SHOWN = 5
_STATES = "states"
_ACTIVITY = "Reading the files' lists"

FindList = Callable[[Path, Neighbours], Path | None]
ReadList = Callable[[Path, Signal], ByType]


class FileListUnclear(ChoiceNeeded):
    """The list of one of a timeline's files has several readings. The answer holds for all of them."""

    def __init__(self, question: ChoiceNeeded, path: Path, signal: Signal) -> None:
        super().__init__(str(question))
        self.path, self.signal = path, signal


class _Row(NamedTuple):
    onset_us: int
    offset_us: int
    label: str
    note: str


class FileLists(NamedTuple):
    """The lists of a timeline's files as one."""

    rows: ByType
    are_detections: bool  # `ctreview detect` wrote one of them
    listed: Intervals  # the time of each file whose list was read
    damaged: Intervals  # and of each whose list could not be


def events_of_files(signal: TimelineSignal, choices: object, read: ReadList) -> FileLists:
    """Return the files' events. The `choices` are all that `read` depends on, for the cache."""
    return _gather(signal, "events", choices, annotations_for, read)


def exclusions_of_files(signal: TimelineSignal, choices: AnnotationChoices) -> Intervals:
    return _spans_of_files(signal, "exclusions", choices, exclusions_for, read_excluded)


def states_of_files(signal: TimelineSignal, choices: AnnotationChoices) -> Intervals:
    def find(recording: Path, neighbours: Neighbours) -> Path | None:
        return hypnogram_for(recording, neighbours) or exclusions_for(recording, neighbours)

    return _spans_of_files(signal, _STATES, choices, find, read_hypnogram)


def _spans_of_files(
    signal: TimelineSignal,
    kind: str,
    choices: AnnotationChoices,
    find: FindList,
    read: Callable[[Path, Signal, AnnotationChoices], Intervals],
) -> Intervals:
    lists = _gather(signal, kind, choices, find, lambda path, own: {kind: read(path, own, choices)})
    return lists.rows.get(kind, Intervals())


def warn_of_shared_lists(paths: Iterable[Path]) -> None:
    """Warn of timelines among the `paths` that take the same files' lists, as those of two channels would."""
    neighbours, takers = Neighbours(), defaultdict[Path, list[str]](list)
    for path in filter(is_timeline, paths):
        with suppress(InputError), collect_warnings():  # opening it will say what is wrong
            timeline = read_timeline(path)
            if annotations_for(path, neighbours) == path:
                for file in map(timeline.path_of, timeline.names()):
                    if neighbours.stamps_of_named_after(file):
                        takers[file.resolve()].append(path.name)
    for names in dict.fromkeys(tuple(each) for each in takers.values() if len(each) > 1):
        warn(
            f"{quote_all(names)} take the same files' lists. Where those are another animal's, join the "
            "files with --no-lists, or write lists = false in the timeline."
        )


def _gather(signal: TimelineSignal, kind: str, choices: object, find: FindList, read: ReadList) -> FileLists:
    neighbours = Neighbours()
    rows: dict[str, list[_Row]] = {}
    warnings: list[str] = []
    listed: list[Part] = []
    damaged: list[Part] = []
    are_detections = False
    for part in signal.parts:
        if part.member is None:
            continue
        report_progress(_ACTIVITY, part.first / signal.length)
        candidates = neighbours.stamps_of_named_after(part.member.path)
        stamp = digest(part.member.stamp, part.place.start, choices, candidates)
        with as_part_of(_ACTIVITY, part.first / signal.length):
            own = signal.cache.values(
                f"lists-of-{kind}-{digest(part.place.name)}",
                stamp,
                partial(_read_own, signal, part, neighbours, find, read),
            )
        warnings += own["warnings"]
        if own["has_list"]:
            (damaged if own["is_damaged"] else listed).append(part)
        are_detections |= own["are_detections"]
        shift_us, join_us = to_us(np.divide((part.position, part.first), signal.rate_hz)).tolist()
        for name, own_rows in own["rows"].items():
            may_join = kind != _STATES and not event_type_named(name).is_point
            _append(rows.setdefault(name, []), own_rows, shift_us, join_us, may_join=may_join)
    for warning in warnings[:_WARNINGS_SHOWN]:
        warn(warning)
    if more := warnings[_WARNINGS_SHOWN:]:
        warn(f"The lists of {signal.name} give {counted(len(more), 'more warning')}:\n" + "\n".join(more))
    if not rows.get(SEIZURE) and len(rows) > 1:  # a file with no event says nothing of the lists' types
        rows.pop(SEIZURE, None)
    gathered = {name: _as_intervals(rows.get(name, [])) for name in in_order(rows or [SEIZURE])}
    return FileLists(gathered, are_detections, signal.spans_of(listed), signal.spans_of(damaged))


def _as_intervals(rows: list[_Row]) -> Intervals:
    onsets_us, offsets_us, labels, notes = zip(*rows, strict=True) if rows else ((),) * 4
    times_s = np.divide(onsets_us, US_PER_S), np.divide(offsets_us, US_PER_S)
    return Intervals(*times_s, labels=labels, notes=notes)


def _as_json(intervals: Intervals) -> list[tuple[int, int, str, str]]:
    blanks = [""] * len(intervals)
    columns = intervals.onsets_us.tolist(), intervals.offsets_us.tolist()
    return list(zip(*columns, intervals.labels or blanks, intervals.notes or blanks, strict=True))


def _read_own(
    signal: TimelineSignal, part: Part, neighbours: Neighbours, find: FindList, read: ReadList
) -> dict[str, Any]:
    """Return one file's list as JSON values. One that is damaged does not hold up the other files."""
    assert part.member
    own_signal = signal.signal_of(part, part.member)
    by_type: ByType = {}
    is_damaged = False
    with collect_warnings() as warnings:
        path = find(part.member.path, neighbours)
        try:
            by_type = read(path, own_signal) if path else {}
        except ChoiceNeeded as question:
            raise FileListUnclear(question, path or part.member.path, own_signal) from question
        except InputError as error:
            warnings.append(f"The list of {part.place.name} is left out. {error}")
            is_damaged = True
    return {
        "rows": {name: _as_json(intervals) for name, intervals in by_type.items()},
        "warnings": warnings,
        "has_list": path is not None,
        "is_damaged": is_damaged,
        "are_detections": bool(path and holds_detections(path)),
    }


def _append(
    rows: list[_Row], own_rows: list[list[Any]], shift_us: int, join_us: int, *, may_join: bool
) -> None:
    """Add a file's rows. What lies before the join is an earlier file's to list."""
    later = [
        _Row(max(onset_us + shift_us, join_us), offset_us + shift_us, label, note)
        for onset_us, offset_us, label, note in own_rows
        if offset_us + shift_us > join_us
    ]
    if (
        may_join
        and rows
        and later
        and max(join_us - rows[-1].offset_us, later[0].onset_us - join_us) <= JOIN_US
    ):
        first, second = rows.pop(), later[0]
        note = "\n".join(dict.fromkeys(filter(None, (first.note, second.note))))
        later[0] = _Row(first.onset_us, second.offset_us, first.label or second.label, note)
    rows += later
