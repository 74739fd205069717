"""LabChart's MATLAB export: one long vector, and tables that say where each channel's blocks lie in it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.start_time import StartTime
from ctreview.core.timetext import DAY_S
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import Variables, flat, length_of, row_blocks, texts
from ctreview.formats.recordings.parts.stretches import StoredStretch, StretchRecording
from ctreview.formats.recordings.recording import Values

_DATENUM_OF_1970 = 719_529


class Block(NamedTuple):
    first: int
    offset: float
    scale: float


def is_labchart_export(variables: Variables) -> bool:
    return {"data", "datastart", "dataend", "samplerate", "titles"} <= variables.keys()


class LabChartMat(StretchRecording[Block]):
    format_name = "LabChart MATLAB export"

    def __init__(self, path: Path, variables: Variables) -> None:
        super().__init__(path)
        self._variables, self._titles = variables, texts(variables["titles"])
        limits.check_limit(path, len(self._titles), limits.MAX_CHANNELS, "channels")
        data = variables["data"]
        if isinstance(data, list) or not self._titles:
            raise self.damaged("its data or its titles are not what LabChart writes")
        self._data = data
        self._block_count = len(flat(variables["datastart"])) // len(self._titles)
        firsts, lasts, rates_hz = (self._table(name, 0) for name in ("datastart", "dataend", "samplerate"))
        filled = firsts > 0
        if (lasts > length_of(data)).any() or not (rates_hz[filled] > 1e-6).all():
            raise self.damaged("its blocks reach past its data, or have no rate")
        lengths, rates_hz = np.where(filled, lasts - firsts + 1, 0), np.where(filled, rates_hz, 1)
        self._starts_s = self._block_starts_s((lengths / rates_hz).max(axis=0))
        units = dict(enumerate(texts(variables.get("unittext")), 1))
        unit_numbers, early = self._table("unittextmap", 0), self._table("firstsampleoffset", 0)
        offsets, scales = self._table("scaleoffset", 0), self._table("scaleunits", 1)
        if data.dtype.kind != "f" and "scaleunits" not in variables:
            raise self.damaged("its samples are whole numbers, but it has no scaleunits")
        for i, title in enumerate(self._titles):
            stretches = (
                StoredStretch(
                    float(self._starts_s[j] - early[i, j] / rates_hz[i, j]),
                    int(lengths[i, j]),
                    float(rates_hz[i, j]),
                    units.get(int(unit_numbers[i, j]), "").strip(),
                    Block(int(firsts[i, j]) - 1, offsets[i, j], scales[i, j]),
                )
                for j in range(self._block_count)
            )
            self.add_channel(title.strip(), stretches)

    def values(self, stretches: list[StoredStretch[Block]]) -> Iterator[tuple[StoredStretch[Block], Values]]:
        for stretch in stretches:
            first, offset, scale = stretch.place
            for block in row_blocks(self._data, 0, first, first + stretch.length):
                yield stretch, block if block.dtype.kind == "f" else (block + offset) * scale

    def marks(self) -> list[Event]:
        comments, tick_rates_hz = flat(self._variables.get("com")), flat(self._variables.get("tickrate"))
        notes = dict(enumerate(texts(self._variables.get("comtext")), 1))
        if len(comments) % 5 or not np.isfinite(comments).all():
            raise self.damaged("its table of comments is not what LabChart writes")
        events = []
        for _, block, tick, _, note in comments.reshape(-1, 5).tolist():
            j = int(block) - 1
            if not (0 <= j < min(self._block_count, len(tick_rates_hz)) and tick_rates_hz[j] > 1e-6):
                raise self.damaged(f"a comment lies in block {j + 1}, which it does not describe")
            onset_s = float(self._starts_s[j]) + tick / float(tick_rates_hz[j])
            events.append(Event(onset_s, None, notes.get(int(note), "").strip()))
        return events

    def _table(self, name: str, absent: float) -> Floats:
        """Return a value for each channel and block."""
        shape = (len(self._titles), self._block_count)
        values = flat(self._variables[name]) if name in self._variables else np.full(shape, float(absent))
        if not values.size or values.size != shape[0] * shape[1] or (np.abs(values) > 1e15).any():
            raise self.damaged(f"its {name} does not have a value for each channel and block")
        return np.nan_to_num(values).reshape(shape)

    def _block_starts_s(self, durations_s: Floats) -> Floats:
        days = flat(self._variables.get("blocktimes"))
        if len(days) == self._block_count and ((days > 0) & (days < 1e7)).all():
            with suppress(OverflowError):
                since_ms = round((days[0] - _DATENUM_OF_1970) * DAY_S * 1000)
                self.clock = StartTime(datetime(1970, 1, 1) + timedelta(milliseconds=since_ms))
            return np.round((days - days[0]) * DAY_S, 4)  # a datenum is good to about 10 µs
        if self._block_count > 1:
            self.notes.append("it does not say when its blocks began, so they were joined end to end.")
        return np.cumsum(durations_s) - durations_s
