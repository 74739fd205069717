"""EDF, EDF+ and BDF.

edfio is not used here: it gives no record times, loads BDF whole, and misreads decimal commas.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.core.start_time import StartTime
from ctreview.formats.events import Event
from ctreview.formats.recordings.parts.records import field_bytes
from ctreview.formats.recordings.parts.timing import place_runs
from ctreview.formats.recordings.recording import Channel, Recording, Timing, Values
from ctreview.formats.recordings.standard.edf_annotations import read_annotations
from ctreview.formats.text import decode

_HEADER_BYTES = 256  # of the file, and again of each signal
_SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "samples": 8,
}
_UNKNOWN_DATE = date(1985, 1, 1)  # as EDF+ writes it beside "Startdate X"
_TIME = rb"\d{1,20}(?:[.,]\d*)?"
_RECORD_ONSET = re.compile(rb"([+-]%s)[\x14\x15]" % _TIME)


def open_file(path: Path) -> Recording:
    return Edf(path)


def holds_signal(path: Path) -> bool:
    return bool(Edf(path).channels)


class Edf(Recording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES)
            is_bdf = header.startswith(b"\xffBIOSEMI")
            if not is_bdf and _text(header[:8]) != "0":
                raise InputError(f"{path.name}: it is not an EDF or BDF file. Check what wrote it.")
            count = self._whole_number(header[252:], "number of signals")
            signal_header = file.read(_HEADER_BYTES * count)
        if not count or len(header + signal_header) < _HEADER_BYTES * (count + 1):
            raise self.damaged("it ends inside its header")
        variant = _text(header[192:197])
        self.format_name = ("BDF" if is_bdf else "EDF") + (variant[3:] if variant[3:] in ("+C", "+D") else "")
        self._sample_bytes = 3 if is_bdf else 2
        self._data_start = _HEADER_BYTES * (count + 1)
        self._record_s = _number(header[244:252])
        self._fields: list[slice] = []
        self._annotation_fields: list[slice] = []
        signals = self._lay_out(_signal_fields(signal_header, count))
        self._record_count = self._count_records(_number(header[236:244]))
        if signals and not 0 < self._record_s < math.inf:
            raise self.damaged(f"its records are said to last “{_text(header[244:252])}” s")
        # The first record's time is the fraction of a second that the header's clock cannot hold.
        first_s = next(self._record_onsets_s(), math.nan) if signals else 0
        first_s = 0 if math.isnan(first_s) else first_s
        self.channels = [self._channel(signal, first_s) for signal in signals]
        self.clock = _clock(header)

    def blocks(self, index: int) -> Iterator[Values]:
        return self.blocks_between(index, 0, self.channels[index].sample_count)

    def blocks_between(self, index: int, start: int, stop: int) -> Iterator[Values]:
        """Yield the stored values `[start, stop)`, without reading those before them."""
        field = self._fields[index]
        per_record = (field.stop - field.start) // self._sample_bytes
        at = start // per_record * per_record
        for rows in self._read(field, start // per_record, -(-stop // per_record)):
            values = self._values(rows)
            yield values[max(0, start - at) : stop - at]
            at += len(values)

    def timing(self, index: int) -> Timing:
        channel = self.channels[index]
        if not self._may_pause or not channel.rate_hz:
            return super().timing(index)
        lengths = np.full(len(self._onsets_s), channel.sample_count // self._record_count)
        return Timing(channel.rate_hz, place_runs(self.path, self._onsets_s, lengths, channel.rate_hz))

    def marks(self) -> list[Event]:
        records = (record for field in self._annotation_fields for record in self._records(field))
        return read_annotations(self.path, records)

    @cached_property
    def _may_pause(self) -> bool:
        """Return whether the file may have pauses.

        If it is wrongly marked continuous, its last record tells.
        """
        if not self._annotation_fields or not self._record_count:
            return False
        last = self._record_count - 1
        late_s = (
            next(self._record_onsets_s(last), math.nan) - self.channels[0].first_s - last * self._record_s
        )
        return self.format_name.endswith("+D") or late_s >= self._record_s

    @cached_property
    def _onsets_s(self) -> Values:
        onsets_s = np.fromiter(self._record_onsets_s(), dtype=np.float64)
        if len(untimed := np.flatnonzero(np.isnan(onsets_s))):
            raise self.damaged(f"it has pauses, but record {untimed[0] + 1:,} does not say when it began")
        return onsets_s

    def _record_onsets_s(self, first: int = 0) -> Iterator[float]:
        for field in self._annotation_fields[:1]:
            for record in self._records(field, first):
                match = _RECORD_ONSET.match(record)
                yield _number(match[1]) if match else math.nan

    def _records(self, field: slice, first: int = 0) -> Iterator[bytes]:
        for rows in self._read(field, first, self._record_count):
            report_progress("Reading the annotations", first / self._record_count)
            first += len(rows)
            yield from map(np.ndarray.tobytes, rows)

    def _read(self, field: slice, first: int, stop: int) -> Iterator[Values]:
        start, count = self._data_start + first * self._record_bytes, min(stop, self._record_count) - first
        return field_bytes(self.path, start, max(0, count), self._record_bytes, field)

    def _values(self, rows: Values) -> Values:
        if self._sample_bytes == 2:
            return rows.view("<i2").ravel()
        widened = np.zeros((rows.size // 3, 4), dtype=np.uint8)
        widened[:, 1:] = rows.reshape(-1, 3)
        return widened.view("<i4").ravel() >> 8

    def _lay_out(self, signals: list[dict[str, bytes]]) -> list[dict[str, bytes]]:
        """Find each signal's place in a record, and return those that hold samples."""
        ordinary, self._record_bytes = [], 0
        for signal in signals:
            width = self._sample_bytes * self._whole_number(
                signal["samples"], "number of samples in a record"
            )
            field = slice(self._record_bytes, self._record_bytes + width)
            self._record_bytes += width
            if width and _text(signal["label"]) in ("EDF Annotations", "BDF Annotations"):
                self._annotation_fields.append(field)
            elif width:
                self._fields.append(field)
                ordinary.append(signal)
        return ordinary

    def _count_records(self, claimed: float) -> int:
        present = (self.path.stat().st_size - self._data_start) // max(1, self._record_bytes)
        if not present and self._fields:
            raise self.damaged("it ends before its first whole record")
        if claimed > present:
            self.notes.append(
                f"it is cut short: {present:,} of its {claimed:,.0f} records are whole, and those were read."
            )
        elif 1 <= claimed < present:
            self.notes.append(
                f"its header counts {claimed:,.0f} records, and those were read, but it has room for "
                f"{present:,}. If the recording was interrupted, repair the header."
            )
            return int(claimed)
        return present

    def _channel(self, signal: dict[str, bytes], first_s: float) -> Channel:
        low, high = _number(signal["physical_min"]), _number(signal["physical_max"])
        digital_low, digital_high = _number(signal["digital_min"]), _number(signal["digital_max"])
        scale = (high - low) / ((digital_high - digital_low) or math.nan)
        per_record = int(_number(signal["samples"]))
        return Channel(
            _text(signal["label"]) or "Unnamed",
            float(f"{per_record / self._record_s:.15g}"),
            _text(signal["unit"]) or None,
            per_record * self._record_count,
            scale,
            low - digital_low * scale,
            first_s,
        )

    def _whole_number(self, field: bytes, what: str) -> int:
        number = _number(field)
        if not (0 <= number < 1e8 and number.is_integer()) or (len(field) <= 4 and number >= 1e4):
            raise self.damaged(f"its header is cut short or damaged: the {what} is “{_text(field)}”")
        return int(number)


def _signal_fields(header: bytes, count: int) -> list[dict[str, bytes]]:
    signals: list[dict[str, bytes]] = [{} for _ in range(count)]
    at = 0
    for name, width in _SIGNAL_FIELDS.items():
        for signal in signals:
            signal[name] = header[at : at + width]
            at += width
    return signals


def _text(field: bytes) -> str:
    return decode(field.replace(b"\0", b" ")).strip()


def _number(field: bytes) -> float:
    try:
        return float(field.replace(b",", b".").replace(b"\0", b" "))
    except ValueError:
        return math.nan


def _clock(header: bytes) -> StartTime | None:
    fields = re.fullmatch(rb"([ \d]\d)\D([ \d]\d)\D(..)([ \d]\d)\D([ \d]\d)\D([ \d]\d)", header[168:184])
    if fields and fields[0] != b"01.01.8500.00.00":  # what writers put when they know no start
        with suppress(ValueError):
            # Only EDF+ has the century; plain EDF's years run from 1985.
            stated = re.match(rb"Startdate \d\d-[A-Za-z]{3}-(\d{4})", header[88:168])
            year = int(stated[1]) if stated else 1985 + (int(fields[3]) - 85) % 100
            day, month, hour, minute, second = (int(fields[i]) for i in (1, 2, 4, 5, 6))
            moment = datetime(year, month, day, hour, minute, second)
            return StartTime(moment, has_date=moment.date() != _UNKNOWN_DATE)
    return None
