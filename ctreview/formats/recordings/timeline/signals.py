"""Signals whose samples stay in their files until they are asked for."""

import threading
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ctreview.core import sample_cache
from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.clock_changes import ClockChange
from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.intervals import Intervals
from ctreview.core.lazy_signal import LazySignal, Recent
from ctreview.core.signal import CHUNK_SAMPLES, Span
from ctreview.core.start_time import StartTime
from ctreview.core.summary_cache import SummaryCache, digest
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.opening import open_recording
from ctreview.formats.recordings.timeline.clock_changes import find_clock_changes
from ctreview.formats.recordings.timeline.layout import Part, TimelineLayout
from ctreview.formats.recordings.timeline.members import MemberFile, read_member, read_part, read_whole
from ctreview.formats.recordings.timeline.text import Place

_HEADERS_HELD, _WHOLE_FILES_HELD = 16, 2
_DECODED_PAGE_SAMPLES = 1 << 20
_SEEKABLE_SUFFIXES = (".edf", ".bdf", ".rec")


class FileSignal(LazySignal):
    """Files at fixed positions, with gaps between them."""

    def __init__(
        self,
        parts: Sequence[Part],
        length: int,
        rate_hz: float,
        choices: SignalChoices,
        cache: SummaryCache,
        **description: Any,
    ) -> None:
        super().__init__(length, rate_hz, cache, **description)
        self.parts, self._choices = parts, choices
        self._firsts, self._stops = [part.first for part in parts], [part.stop for part in parts]
        self._headers, self._whole_files = Recent(_HEADERS_HELD), Recent(_WHOLE_FILES_HELD)
        self._decoding = threading.Lock()
        self._lost: set[Path] = set()  # files that have failed since they were opened

    @classmethod
    def of_member(
        cls, member: MemberFile, choices: SignalChoices, cache: SummaryCache, start: StartTime | None
    ) -> "FileSignal":
        """Return the signal of one file by itself."""
        place = Place(member.path.name, start.moment if start else datetime.min, 0, member.length_s)
        return FileSignal(
            [Part(place, 0, 0, member.length, member)],
            *(member.length, member.rate_hz, choices, cache),
            path=member.path,
            channel=member.channel,
            start=start,
        )

    @property
    def stored_spans(self) -> list[Span]:
        present = (part for part in self._parts_in(0, self.length) if part.member)
        return [(part.first, min(part.stop, self.length)) for part in present]

    def read(self, start: int, stop: int) -> Samples:
        samples, filled = np.empty(stop - start, dtype=np.float32), start
        for part in self._parts_in(start, stop):
            first, last = max(start, part.first), min(stop, part.stop)
            if part.member is None:
                continue
            try:
                self._read_member(part.member, first - part.position, samples[first - start : last - start])
            except InputError as error:
                if part.member.path not in self._lost:
                    self._lost.add(part.member.path)
                    warn(f"{self.name}: a file can no longer be read, and its time is a gap. {error}")
                continue
            samples[filled - start : first - start] = np.nan
            filled = last
        samples[filled - start :] = np.nan
        return samples

    def stamp(self, start: int, stop: int) -> object | None:
        present = [(part, part.member) for part in self._parts_in(start, stop) if part.member]
        if any(member.path in self._lost for _, member in present):
            return None
        return [(part.place.name, member.stamp, part.position, part.first) for part, member in present]

    def _parts_in(self, start: int, stop: int) -> Sequence[Part]:
        return self.parts[bisect_right(self._stops, start) : bisect_left(self._firsts, stop)]

    def _read_member(self, member: MemberFile, start: int, samples: Samples) -> None:
        if member.is_seekable:
            with collect_warnings():
                recording = self._headers.get(member.path, partial(open_recording, member.path))
            read_part(recording, self._choices, start, samples)
            return
        size, stop = _DECODED_PAGE_SAMPLES, start + len(samples)
        pages = [self._decoded_page(member, first) for first in range(start // size * size, stop, size)]
        found = np.concatenate(pages)[start % size :][: len(samples)]
        if len(found) < len(samples):
            raise InputError(f"{member.path.name}: it has become shorter since it was opened. Copy it again.")
        samples[:] = found

    def _decoded_page(self, member: MemberFile, first: int) -> Samples:
        """Return a page of a file that can only be read whole."""
        name = f"samples-{digest(str(member.path))}"
        if arrays := self.cache.recall(f"{name}-{first}", member.stamp):
            return arrays[0]

        def decode() -> Samples:
            whole = read_whole(member, self._choices)
            if whole.nbytes < int(member.stamp.split()[0]):  # text, or many channels, which are slow to read
                for at in range(0, len(whole), _DECODED_PAGE_SAMPLES):
                    self.cache.keep(f"{name}-{at}", member.stamp, [whole[at : at + _DECODED_PAGE_SAMPLES]])
            return whole

        with self._decoding:
            return self._whole_files.get(member.path, decode)[first : first + _DECODED_PAGE_SAMPLES]


class TimelineSignal(FileSignal):
    """One channel of a timeline."""

    def __init__(self, layout: TimelineLayout) -> None:
        self.layout, self.timeline = layout, layout.timeline
        self._description = {
            "path": layout.timeline.path,
            "channel": layout.channel,
            "start": layout.start_time,
        }
        super().__init__(
            layout.parts, layout.length, layout.rate_hz, layout.choices, layout.cache, **self._description
        )

    def beginning(self) -> FileSignal:
        """Return it up to the first chunk with a file, to start on while the rest is indexed."""
        first = next(part.first for part in self.parts if part.member)
        length = min(self.length, (first // CHUNK_SAMPLES + 1) * CHUNK_SAMPLES)
        return FileSignal(self.parts, length, self.rate_hz, self._choices, self.cache, **self._description)

    def with_files_before(self, stop: int) -> "TimelineSignal":
        """Return a signal of the same length, with a gap in place of the later files."""
        return TimelineSignal(replace(self.layout, parts=[part for part in self.parts if part.first < stop]))

    def signal_of(self, part: Part, member: MemberFile) -> FileSignal:
        """Return one of its files by itself, as that file's own list knows it."""
        cache = self.cache.beside(part.place.name)
        start = replace(member.start or self.layout.start_time, moment=part.place.start.replace(tzinfo=None))
        return FileSignal.of_member(member, self._choices, cache, start)

    @property
    def clock_changes(self) -> tuple[ClockChange, ...]:
        if self.start is None or self.start_time is None:
            return ()
        return find_clock_changes([part.place for part in self.parts], self.start_time.moment)

    @property
    def known_gaps(self) -> Intervals:
        """Return its `gaps` once it is indexed, and until then those between its files."""
        if "index" in self._derived:
            return self.gaps
        return Intervals([0], [self.duration_s]).without(self.present_spans)

    @property
    def present_spans(self) -> Intervals:
        """Return the time of each file that is there now. No sample is read."""
        return self.spans_of([part for part in self.parts if part.member])

    def names_in(self, spans: Intervals) -> list[str]:
        """Return the names of the files in which the spans begin."""
        return list(
            dict.fromkeys(self.parts[number].place.name for number in self.part_numbers(spans.onsets_s))
        )

    def spans_of(self, parts: Sequence[Part]) -> Intervals:
        onsets_s = np.divide([part.first for part in parts], self.rate_hz)
        return Intervals.unchecked(onsets_s, np.divide([part.stop for part in parts], self.rate_hz))

    def checksum_of(self, member: MemberFile, count: int) -> int | None:
        """Return the CRC-32 of a file's first `count` samples; None if they can no longer be read."""

        def compute() -> int:
            checksum = 0
            for start in range(0, count, _DECODED_PAGE_SAMPLES):
                samples = np.empty(min(_DECODED_PAGE_SAMPLES, count - start), dtype=np.float32)
                self._read_member(member, start, samples)
                checksum = zlib.crc32(samples.data, checksum)
            return checksum

        name = f"checksum-{digest(str(member.path), count == member.length)}"
        with suppress(InputError):
            return self.cache.values(name, digest(member.stamp, count), compute)
        return None

    def part_numbers(self, times_s: Floats) -> Ints:
        """Return which of its `parts` each time lies in, or comes after."""
        return np.searchsorted(self._firsts, np.rint(times_s * self.rate_hz), side="right") - 1


def long_file_signal(path: Path, choices: SignalChoices) -> FileSignal | None:
    """Open a file that is too long for memory and can be read in parts. Return None for any other."""
    most_samples = sample_cache.MAX_IN_MEMORY_BYTES // 4
    try:
        if path.suffix.lower() not in _SEEKABLE_SUFFIXES or path.stat().st_size <= 2 * most_samples:
            return None
    except OSError:
        return None
    cache = SummaryCache(str(path.resolve()), choices)
    member = read_member(path, choices, cache)
    if member is None or not member.is_seekable or member.length <= most_samples:
        return None
    limits.check_limit(path, member.length, limits.MAX_TIMELINE_SAMPLES, "samples in the channel")
    for note in member.notes:
        warn(note)
    return FileSignal.of_member(member, choices, cache, member.start)
