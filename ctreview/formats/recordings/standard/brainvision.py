"""BrainVision: a .vhdr header that names a file of samples and a file of markers."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path, PureWindowsPath

import numpy as np

from ctreview.core.errors import InputError, warn
from ctreview.core.start_time import StartTime
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.records import field_bytes
from ctreview.formats.recordings.parts.timing import place_runs
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Channel, Recording, Timing, Values
from ctreview.formats.text import read_text

_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_MAX_TEXT_BYTES = 100_000_000


def open_file(path: Path) -> Recording:
    return BrainVision(path)


class BrainVision(Recording):
    format_name = "BrainVision"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        header = self._header = _settings(path)
        kind = _TYPES.get(header.get("binaryformat", "").upper())
        if "datafile" not in header:
            raise self.damaged("it is no BrainVision header, or names no DataFile")
        if not kind or header.get("dataformat", "BINARY").upper() != "BINARY":
            raise InputError(f"{path.name}: only binary BrainVision samples are read. Export them as binary.")
        big_endian = header.get("usebigendianorder", "").upper() == "YES" and kind != "f4"
        self._dtype = np.dtype((">" if big_endian else "<") + kind)
        self._multiplexed = header.get("dataorientation", "").upper() != "VECTORIZED"
        self._data = self._companion("datafile", ".eeg")
        count, interval_us = _number(header.get("numberofchannels")), _number(header.get("samplinginterval"))
        if not (count >= 1 and 1e-3 < interval_us < 1e9):
            raise self.damaged("its NumberOfChannels or SamplingInterval is no positive number")
        limits.check_limit(path, count, limits.MAX_CHANNELS, "channels")
        self._rate_hz = 1e6 / interval_us
        self._length = self._count_samples(int(count) * self._dtype.itemsize)
        self.channels = [self._channel(number) for number in range(1, int(count) + 1)]
        self._markers = self._read_markers()
        self._firsts, self._starts_s = self._segments()

    def blocks(self, index: int) -> Iterator[Values]:
        size = self._dtype.itemsize
        if self._multiplexed:
            field = slice(index * size, (index + 1) * size)
            for rows in field_bytes(self._data, 0, self._length, len(self.channels) * size, field):
                yield rows.view(self._dtype).ravel()
        else:
            for first in range(0, self._length, BLOCK_SAMPLES):
                count = min(BLOCK_SAMPLES, self._length - first)
                yield np.fromfile(
                    self._data, self._dtype, count, offset=(index * self._length + first) * size
                )

    def timing(self, index: int) -> Timing:
        lengths = np.diff([*self._firsts, self._length])
        return Timing(self._rate_hz, place_runs(self.path, self._starts_s, lengths, self._rate_hz))

    def marks(self) -> list[Event]:
        events = []
        for kind, description, position, size, *_ in self._markers:
            sample, length = _number(position) - 1, _number(size)
            if math.isnan(sample):
                warn(f"{self.path.name}: some markers have no readable position, and were left out.")
            elif sample or kind != "New Segment":
                segment = max(0, int(np.searchsorted(self._firsts, sample, side="right")) - 1)
                onset_s = self._starts_s[segment] + (sample - self._firsts[segment]) / self._rate_hz
                # A bare marker is written as one sample long.
                duration_s = length / self._rate_hz if length > 1 else None
                events.append(Event(onset_s, duration_s, f"{kind}/{description}"))
        return events

    def _companion(self, key: str, suffix: str) -> Path:
        """Find a file that the header names. Renaming the three files leaves the old names inside it."""
        name = PureWindowsPath(self._header.get(key, "").replace("$b", self.path.stem)).name
        named, renamed = self.path.parent / name.replace("\0", ""), self.path.with_suffix(suffix)
        return renamed if not named.is_file() and renamed.is_file() else named

    def _count_samples(self, frame_bytes: int) -> int:
        length, spare = divmod(self._data.stat().st_size, frame_bytes)
        if spare or _number(self._header.get("datapoints")) > length:
            if not self._multiplexed:
                raise self.damaged(f"{self._data.name} is cut short, so its channels cannot be told apart")
            self.notes.append(f"{self._data.name} is cut short; its {length:,} whole samples were read.")
        return length

    def _channel(self, number: int) -> Channel:
        if f"ch{number}" not in self._header:
            raise self.damaged(f"it does not describe channel {number}")
        name, _, resolution, unit, *_ = _fields(self._header[f"ch{number}"])
        # The format defines a blank resolution as 1, and a blank unit as µV.
        return Channel(name, self._rate_hz, unit or "µV", self._length, _number(resolution or "1"))

    def _read_markers(self) -> list[list[str]]:
        path = self._companion("markerfile", ".vmrk")
        if path.is_file():
            return [_fields(value) for key, value in _settings(path).items() if re.fullmatch(r"mk\d+", key)]
        if self._header.get("markerfile"):
            self.notes.append(
                f"its marker file, {path.name}, is missing, so its pauses and marks are unknown."
            )
        return []

    def _segments(self) -> tuple[list[int], list[float]]:
        """Return the first sample and the time of each stretch. A dated New Segment marker ends a pause."""
        firsts, starts_s = [0], [0.0]
        for kind, _, position, _, _, date, *_ in self._markers:
            first, moment = _number(position) - 1, _moment(date)
            if kind != "New Segment" or moment is None:
                continue
            if first == 0:
                self.clock = StartTime(moment)
            elif self.clock and firsts[-1] < first < self._length:
                start_s = (moment - self.clock.moment).total_seconds()
                if start_s > starts_s[-1] + (first - firsts[-1]) / self._rate_hz:
                    firsts.append(int(first))
                    starts_s.append(start_s)
        return firsts, starts_s


def _settings(path: Path) -> dict[str, str]:
    """Read the keys in lower case. The first of each counts, since later sections reuse them."""
    limits.check_limit(path, path.stat().st_size, _MAX_TEXT_BYTES, "bytes")
    settings: dict[str, str] = {}
    for line in read_text(path).partition("\n[Comment]")[0].split("\n"):
        key, equals, value = line.partition("=")
        if equals:
            settings.setdefault(key.strip().lower(), value.strip())
    return settings


def _fields(value: str) -> list[str]:
    return [field.strip().replace(r"\1", ",") for field in value.split(",")] + [""] * 6


def _number(text: str | None) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text or "")):
            return number
    return math.nan


def _moment(text: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(text, "%Y%m%d%H%M%S%f")
    return None
