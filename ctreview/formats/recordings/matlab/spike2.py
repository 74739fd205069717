"""Spike2's MATLAB export: a struct a channel, known by its fields."""

import math
from pathlib import Path

from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.arrays import (
    SIGNAL_LENGTH,
    Array,
    ArrayRecording,
    ChannelRow,
    Times,
    Variables,
    flat,
    length_of,
    scalar,
    texts,
)
from ctreview.formats.recordings.parts.spike2_marks import level_events, marker_label
from ctreview.formats.recordings.recording import Channel


def split_channels(variables: Variables) -> tuple[dict[str, Variables], Variables]:
    """Return the fields of each Spike2 channel, by the name of its struct; and all other variables."""
    structs: dict[str, dict[str, Array | list[str]]] = {}
    for name, value in variables.items():
        parent, _, field = name.rpartition(".")
        structs.setdefault(parent, {})[field] = value
    channels: dict[str, Variables] = {
        name: fields
        for name, fields in structs.items()
        if name
        and isinstance(fields.get("title"), list)
        and ({"interval", "values"} <= fields.keys() or {"times", "length"} <= fields.keys())
    }
    return channels, {
        name: each for name, each in variables.items() if name.rpartition(".")[0] not in channels
    }


class Spike2Mat(ArrayRecording):
    def __init__(self, path: Path, channels: dict[str, Variables], others: Variables) -> None:
        super().__init__(path, "Spike2 MATLAB export", {}, SIGNAL_LENGTH)
        self._marked: list[tuple[str, Variables]] = []
        for name, fields in channels.items():
            title = "".join(texts(fields["title"])).strip() or name
            if "interval" not in fields or "codes" in fields:
                self._marked.append((title, fields))
            elif "units" in fields or "scale" in fields:  # without them it is events counted in bins
                self._add_waveform(title, fields)
        self.add_arrays(others, SIGNAL_LENGTH)

    def marks(self) -> list[Event]:
        events: list[Event] = []
        for title, fields in self._marked:
            times_s, levels = flat(fields["times"]).tolist(), flat(fields.get("level"))
            limits.check_limit(self.path, len(events) + len(times_s), limits.MAX_EVENTS, "marks or more")
            if "values" in fields or not times_s:  # spike shapes are no annotations
                continue
            if len(levels) == len(times_s):
                events += level_events(self, title, zip(times_s, (levels > 0).tolist(), strict=True))
                continue
            codes, notes = flat(fields.get("codes"))[::4].tolist(), texts(fields.get("text"))
            for i, time_s in enumerate(times_s):
                code, note = codes[i] if i < len(codes) else None, notes[i] if i < len(notes) else ""
                events.append(Event(time_s, None, marker_label(title, code, note)))
        return events

    def _add_waveform(self, title: str, fields: Variables) -> None:
        values, times, interval_s = (
            fields.get("values", []),
            fields.get("times", []),
            scalar(fields["interval"]),
        )
        if isinstance(values, list) or length_of(values) < 2:
            return
        rate_hz = float(f"{1 / interval_s:.12g}") if interval_s and interval_s > 0 else None
        scale, offset = 1.0, 0.0
        if values.dtype.kind != "f":  # floats are in the channel's units already
            scale, offset = scalar(fields.get("scale")) or math.nan, scalar(fields.get("offset")) or 0
        unit, first_s = "".join(texts(fields.get("units"))) or None, scalar(fields.get("start")) or 0
        timed = None if isinstance(times, list) or length_of(times) != length_of(values) else Times(times)
        self.channels.append(Channel(title, rate_hz, unit, length_of(values), scale, offset, first_s))
        self.rows.append(ChannelRow(values, 0, timed, rate_hz))
