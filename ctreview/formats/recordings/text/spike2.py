"""Spike2's text export in blocks: a summary, then each channel under `"CHANNEL"`.

Its other form, the spreadsheet, is an ordinary table.
"""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.spike2_marks import alternating, level_events, marker_label
from ctreview.formats.recordings.parts.stretches import StoredStretch
from ctreview.formats.recordings.text.blocks import Column, Rows, TextBlocks, rows_and_headers
from ctreview.formats.recordings.text.rows import Dialect, Lines

SIGNATURE = re.compile(r'^"CHANNEL"([\t;,])"?\d', re.MULTILINE)

_WAVEFORMS = ("Waveform", "RealWave")
_LEVELS = ("Evt+-", "Level")
_SPIKES = ("WaveMark", "RealMark")


@dataclass
class _ChannelSection:
    number: str
    header: list[list[str]] = field(default_factory=list)  # kind, comment, title, then unit and rate
    starts: list[tuple[list[str], Rows]] = field(default_factory=list)
    items: list[list[str]] = field(default_factory=list)

    def line(self, index: int) -> str:
        return self.header[index][0] if index < len(self.header) else ""

    @property
    def title(self) -> str:
        return self.line(2) or f"Channel {self.number}"


class Spike2Text(TextBlocks):
    format_name = "Spike2 text export"

    def __init__(self, path: Path, separator: str) -> None:
        super().__init__(path)
        self._dialect = Dialect(separator)
        self._summary: dict[str, list[str]] = {}
        self._sections: list[_ChannelSection] = []
        for part in rows_and_headers(path, "Finding the channels"):
            if isinstance(part, str):
                self._take_header(self._dialect.split(part))
            elif self._sections:
                self._take_rows(self._sections[-1], part)
        for channel in self._sections:
            self.add_channel(channel.title, [self._stretch(channel, *each) for each in channel.starts])

    def marks(self) -> list[Event]:
        events = []
        for channel in self._sections:
            times_s = [_number(cells[0]) for cells in channel.items]
            if any(map(math.isnan, times_s)):
                raise self.damaged(f"a mark of {channel.title} has no readable time")
            if channel.line(0) in _LEVELS:
                starts_low = ["HIGH"] not in channel.header[3:]
                events += level_events(self, channel.title, alternating(times_s, starts_low))
                continue
            for time_s, (_, *rest) in zip(times_s, channel.items, strict=True):
                words = [cell for cell in rest if cell and math.isnan(_number(cell))]
                codes = [_number(cell) for cell in rest if cell and cell not in words]
                text = words[-1] if words and channel.line(0) == "TextMark" else ""
                code = codes[0] if codes else ord(words[0][0]) if words else None
                events.append(Event(time_s, None, marker_label(channel.title, code, text)))
        return events

    def _take_header(self, cells: list[str]) -> None:
        if cells[0] == "CHANNEL" and len(cells) > 1:
            self._sections.append(_ChannelSection(cells[1]))
            limits.check_limit(self.path, len(self._sections), limits.MAX_CHANNELS, "channels or more")
        elif not self._sections:
            self._summary[cells[0]] = cells
        elif cells[0] == "START" and self._sections[-1].line(0) in _WAVEFORMS:
            self._sections[-1].starts.append((cells, Rows()))
        elif self._sections[-1].starts:
            raise self.damaged(
                f"the line “{cells[0][:40]}” stands among the samples of {self._sections[-1].title}"
            )
        else:
            self._sections[-1].header.append(cells)

    def _take_rows(self, channel: _ChannelSection, lines: Lines) -> None:
        if channel.starts:
            channel.starts[-1][1].add(lines)
        elif channel.line(0) not in _WAVEFORMS + _SPIKES:
            channel.items += map(self._dialect.split, lines.text.split("\n")[:-1])
            limits.check_limit(self.path, len(channel.items), limits.MAX_EVENTS, "marks or more")

    def _stretch(self, channel: _ChannelSection, start: list[str], rows: Rows) -> StoredStretch[Column]:
        start_s, interval_s = map(_number, [*start, "", ""][1:3])
        if not (math.isfinite(start_s) and interval_s > 1e-9):
            raise self.damaged(f"a START line of {channel.title} lacks its time or its interval")
        # START's interval is rounded. The summary's actual rate, or else the ideal one, is finer.
        decimals = len(re.split("[.,]", start[2])[-1])
        stated = [*self._summary.get(channel.number, [])[5:6], *channel.header[-1][1:2]]
        rates_hz = [rate for rate in map(_number, stated) if rate > 1e-9]
        fitting = (rate for rate in rates_hz if abs(1 / rate - interval_s) <= 0.51 * 10.0**-decimals)
        rate_hz = next(fitting, float(f"{1 / interval_s:.12g}"))
        dialect = Dialect("\t", "," if "," in start[2] else ".")
        return StoredStretch(start_s, rows.count, rate_hz, channel.line(3), Column(rows, dialect, 0))


def _number(cell: str) -> float:
    number = Dialect("\t").number(cell.replace(",", "."))
    return math.nan if number is None else number
