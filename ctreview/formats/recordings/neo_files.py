"""Intan and Neuralynx, through neo, which notices their gaps."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ctreview.formats.events import Event
from ctreview.formats.recordings.recording import BLOCK_SAMPLES, Recording, Values, library_errors
from ctreview.formats.recordings.stretches import Stretch, StretchRecording
from ctreview.formats.recordings.vendor import opened, table_rows, vendor_library

_GAP_TOLERANCE_MS = 0.1  # Neuralynx's record times wander by a microsecond or so


class Segment(NamedTuple):
    stream: int
    segment: int
    channel: int


def open_file(path: Path) -> Recording:
    return Neuralynx(path) if path.suffix.lower() == ".ncs" else Intan(path)


class NeoRecording(StretchRecording[Segment]):
    """Time counts from the first sample, whatever the hardware's clock said."""

    def __init__(self, path: Path, reader_name: str, **options: Any) -> None:
        super().__init__(path)
        rawio = vendor_library(path, "neo.rawio")
        with library_errors(path, self.format_name):
            self._reader = getattr(rawio, reader_name)(**options)
            self._reader.parse_header()
            header = self._reader.header
            self.zero_s = float(self._reader.get_signal_t_start(0, 0, 0))
            for stream, stream_id in enumerate(header["signal_streams"]["id"]):
                self._add_stream(
                    stream, header["signal_channels"][header["signal_channels"]["stream_id"] == stream_id]
                )

    def values(self, stretches: list[Stretch[Segment]]) -> Iterator[tuple[Stretch[Segment], Values]]:
        for stretch in stretches:
            stream, segment, channel = stretch.place
            for first in range(0, stretch.length, BLOCK_SAMPLES):
                stop = min(stretch.length, first + BLOCK_SAMPLES)
                with library_errors(self.path, self.format_name):
                    block = self._reader.get_analogsignal_chunk(0, segment, first, stop, stream, [channel])
                yield stretch, block[:, 0]

    def _add_stream(self, stream: int, channels: Any) -> None:
        spans = [
            (
                self._reader.get_signal_t_start(0, i, stream) - self.zero_s,
                self._reader.get_signal_size(0, i, stream),
            )
            for i in range(self._reader.segment_count(0))
        ]
        for i, channel in enumerate(channels):
            rate_hz, unit, known = float(channel["sampling_rate"]), str(channel["units"]), len(self.channels)
            self.add_channel(
                str(channel["name"]),
                (
                    Stretch(float(start_s), int(length), rate_hz, unit, Segment(stream, segment, i))
                    for segment, (start_s, length) in enumerate(spans)
                ),
            )
            scale, offset = float(channel["gain"]), float(channel["offset"])
            self.channels[known:] = [
                replace(each, scale=scale, offset=offset) for each in self.channels[known:]
            ]


class Intan(NeoRecording):
    format_name = "Intan"

    def __init__(self, path: Path) -> None:
        super().__init__(path, "IntanRawIO", filename=str(path))


class Neuralynx(NeoRecording):
    format_name = "Neuralynx"

    def __init__(self, path: Path) -> None:
        super().__init__(
            path,
            "NeuralynxRawIO",
            dirname=str(path.parent),
            include_filenames=[path.name],
            keep_original_times=True,
            gap_tolerance_ms=_GAP_TOLERANCE_MS,
        )

    def marks(self) -> list[Event]:
        """From the event files in the same folder, which share the recording's clock."""
        events = []
        for path in sorted(self.path.parent.glob("*.[nN][eE][vV]")):
            with opened(path, self.format_name) as file:
                rows, extra = table_rows(path, file, "events")
                for row in rows:
                    time_s = round(row["timestamp_us"] / 1e6 - self.zero_s, 6)
                    events.append(Event(time_s, None, extra["labels"][int(row["label"])]))
        return events
