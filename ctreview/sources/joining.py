"""Which files follow one another, and writing a timeline of them."""

import glob
import re
import statistics
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.name_times import time_in_name, without_time
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.core.summary_cache import digest
from ctreview.formats.recordings import open_recording
from ctreview.formats.recordings.timeline.layout import TimelineLayout, lay_out
from ctreview.formats.recordings.timeline.members import recording_stamp
from ctreview.formats.recordings.timeline.placing import ClockUnclear, seconds_of
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import (
    TIMELINE_SUFFIX,
    Timeline,
    is_timeline,
    read_timeline,
    text_of,
    write_places,
)
from ctreview.sources.guard import OutputKind, check_output, writing
from ctreview.sources.pairing import Neighbours

_TIMELINE = OutputKind("timeline")
LONGEST_PAUSE_S = 120  # between most files that follow one another


class Series(NamedTuple):
    """Files in one folder that follow one another."""

    pattern: str  # matches these files, and those that will follow them
    paths: list[Path]


class _Timed(NamedTuple):
    start_s: float
    end_s: float
    path: Path


def series_among(paths: Sequence[Path], *, must_be_close: bool = True) -> list[Series]:
    """Return all the files of a kind if they make one series, or else those whose names differ in a time.

    Args:
        paths: Recordings in one folder.
        must_be_close: Whether most files have to begin where the last one ends, and not hours later.

    Example:
        >>> series_among([Path("T2M.edf")])
        []
    """
    files = _timed([path for path in paths if not is_timeline(path)]) if len(paths) > 1 else []
    found = []
    for suffix, of_kind in _grouped(files, lambda path: path.suffix).items():
        by_name = _grouped(of_kind, pattern_of)
        together = _series(f"*{suffix}", of_kind, must_be_close)
        apart = [_series(pattern, group, must_be_close) for pattern, group in by_name.items()]
        # Two animals that were recorded one after the other have a name each, and a pause between them.
        pauses_s = [later[0].start_s - earlier[-1].end_s for earlier, later in pairwise(by_name.values())]
        is_several = all(apart) and max(pauses_s, default=0) > LONGEST_PAUSE_S
        found += [together] if together and not is_several else list(filter(None, apart))
    return found


def write_timeline(timeline: Timeline, clock_changed: bool | None = None) -> TimelineLayout:
    """Place its files, and write it. `clock_changed` answers every question of daylight saving."""
    check_timeline_name(timeline.path)
    while True:
        try:
            layout = lay_out(timeline, timeline.choices)
            days = layout.doubtful_days
        except ClockUnclear as question:
            if clock_changed is None:
                raise
            days = [question.day]
        # Of several days, "yes" does not say which.
        is_ambiguous = clock_changed and len(days) > 1
        if clock_changed is None or is_ambiguous or not days:
            break
        answers = {**timeline.daylight_saving, **dict.fromkeys(days, clock_changed)}
        timeline = replace(timeline, daylight_saving=answers)
    placed = {**layout.timeline.placed, **{part.place.name: part.place for part in layout.parts}}
    with writing(timeline.path, _TIMELINE) as draft:
        draft.write_text(
            text_of(replace(layout.timeline, choices=layout.choices, placed=placed)), "utf-8", "replace"
        )
    for message in layout.messages:
        warn(message)
    return layout


def keep_places(signal: Signal) -> None:
    """Before a review refers to a timeline's new files, write down where they lie."""
    if not isinstance(signal, TimelineSignal):
        return
    try:
        write_places(signal.timeline.path, [part.place for part in signal.parts])
    except InputError as error:
        warn(f"The places of its new files are not written down, so a lost file could move them. {error}")


def check_timeline_name(path: Path) -> None:
    if not is_timeline(path):
        raise InputError(f"{path}: the name of a timeline ends in {TIMELINE_SUFFIX}. Add that.")
    check_output(path, _TIMELINE)


def state_of(path: Path) -> str:
    """Return a text that changes with a timeline's settings, files or lists. No recording is opened."""
    timeline, neighbours = read_timeline(path), Neighbours()
    stamps: list[object] = [replace(timeline, placed={})]
    for name in sorted(timeline.names()):
        with suppress(OSError):
            member = timeline.path_of(name)
            stamps.append((name, recording_stamp(member), neighbours.stamps_of_named_after(member)))
    return digest(*stamps)


def _timed(paths: Sequence[Path]) -> list[_Timed]:
    files, header_starts = [], []
    for number, path in enumerate(paths):
        report_progress("Looking for files that follow one another", number / len(paths))
        with suppress(InputError), collect_warnings():  # opening it will say what is wrong
            recording = open_recording(path)
            lengths_s = [each.sample_count / each.rate_hz for each in recording.channels if each.rate_hz]
            files.append((path, max(lengths_s, default=None)))
            header_starts.append(start.moment if (start := recording.start_time()) else None)
    is_one_start, timed = len(set(header_starts)) == 1, []
    for (path, length_s), header_start in zip(files, header_starts, strict=True):
        began = time_in_name(path.name) if is_one_start or not header_start else header_start
        if began and length_s:
            timed.append(_Timed(seconds_of(began), seconds_of(began) + length_s, path))
    return sorted(timed, key=lambda file: file.start_s)


def _grouped(files: Iterable[_Timed], key: Callable[[Path], str]) -> dict[str, list[_Timed]]:
    groups: dict[str, list[_Timed]] = {}
    for file in files:
        groups.setdefault(key(file.path), []).append(file)
    return groups


def pattern_of(path: Path) -> str:
    """Return the name with `*` for its time, or else for its last number."""
    head, *tail = without_time(path.stem) or re.split(r"\d+(?=\D*$)", path.stem)
    # A counter may come after the time, as well as the number of an animal.
    pieces = [head, *re.split(r"(?<=[ _-])\d{3,}$", tail[0])] if tail else [head]
    return "*".join(map(glob.escape, pieces)) + path.suffix


def _series(pattern: str, files: list[_Timed], must_be_close: bool) -> Series | None:
    pauses_s = [later.start_s - earlier.end_s for earlier, later in pairwise(files)]
    if not pauses_s:
        return None
    usual_s = min(LONGEST_PAUSE_S, statistics.median(file.end_s - file.start_s for file in files) / 2)
    overlapping = sum(pause_s < -usual_s for pause_s in pauses_s)
    if overlapping > len(pauses_s) / 3 or (must_be_close and statistics.median_low(pauses_s) > usual_s):
        return None
    return Series(pattern, [file.path for file in files])
