"""LabChart's text export: blocks of rows, each under lines such as `Interval=`."""

import math
import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from ctreview.core.start_time import StartTime
from ctreview.core.timetext import DAY_S
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.parts.stretches import StoredStretch
from ctreview.formats.recordings.text.blocks import Column, Rows, TextBlocks, rows_and_headers
from ctreview.formats.recordings.text.rows import Dialect, Lines

SIGNATURE = re.compile(r'\s*"?Interval="? *([\t;,])')

_SECONDS_IN = {"s": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "min": 60}
_QUANTITY = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)?\s*(.*)", re.DOTALL)
_COMMENT = re.compile(r"#(?:\*|\d+) ?(.*?)(?=\s#(?:\*|\d+) |$)", re.MULTILINE)
_EXCEL_ZERO = datetime(1899, 12, 30)


@dataclass
class _TextBlock:
    settings: dict[str, list[str]] = field(default_factory=dict)
    rows: Rows = field(default_factory=Rows)
    first_row: list[str] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)  # each with its row

    def setting(self, key: str, index: int = 0) -> str | None:
        values = self.settings.get(key)
        return None if values is None else "".join(values[index : index + 1])

    def unit(self, index: int) -> str:
        """Return a channel's unit.

        A converted channel names it or leaves it blank; others have it in their range.
        """
        named = self.setting("unitname", index)
        return _quantity(self.setting("range", index))[1] if named in (None, "*") else named or ""


class LabChartText(TextBlocks):
    format_name = "LabChart text export"

    def __init__(self, path: Path, separator: str) -> None:
        super().__init__(path)
        self._separator = separator
        self._comments: list[Event] = []
        self._zero_day: float | None = None
        stretches: dict[tuple[int, str], list[StoredStretch[Column]]] = {}
        end_s = 0.0
        for number, block in enumerate(self._scan()):
            titles = block.settings.get("channeltitle", [])
            while titles and not titles[-1]:
                titles.pop()
            limits.check_limit(path, len(titles), limits.MAX_CHANNELS, "channels")
            interval, unit = _quantity(block.setting("interval"))
            interval_s = interval * _SECONDS_IN.get(unit, math.nan)
            time_columns = len(block.first_row) - len(titles)
            if not 1e-9 < interval_s < 1e9 or not titles or time_columns < 0:
                raise self.damaged(f"block {number + 1} lacks its interval, its channel titles or a column")
            start_s = self._start_s(block, time_columns, end_s if number else None)
            end_s = start_s + block.rows.count * interval_s
            self._comments += [Event(start_s + row * interval_s, None, text) for row, text in block.comments]
            comma = separator != "," and "," in "".join(block.first_row + block.settings["interval"])
            dialect, rate_hz = Dialect(separator, "," if comma else "."), float(f"{1 / interval_s:.12g}")
            for i, title in enumerate(titles):
                column = Column(block.rows, dialect, time_columns + i)
                stretch = StoredStretch(start_s, block.rows.count, rate_hz, block.unit(i), column)
                stretches.setdefault((titles[:i].count(title), title), []).append(stretch)
        for (_, title), each in stretches.items():
            self.add_channel(title, each)

    def marks(self) -> list[Event]:
        return self._comments

    def _scan(self) -> list[_TextBlock]:
        blocks, dialect = [_TextBlock()], Dialect(self._separator)
        for part in rows_and_headers(self.path, "Finding the blocks"):
            block = blocks[-1]
            if isinstance(part, Lines):
                if not block.rows.count:
                    block.first_row = dialect.split(
                        part.text.partition("\n")[0].partition("#")[0].rstrip('\t;," ')
                    )
                self._find_comments(block, part.text)
                block.rows.add(part)
                continue
            key, *values = dialect.split(part)
            if not key.endswith("="):
                raise self.damaged(f"the line “{part[:40]}” is neither a setting nor a row of numbers")
            if block.rows.count:
                blocks.append(block := _TextBlock())
            block.settings[key[:-1].lower()] = values
        return [block for block in blocks if block.rows.count]

    def _find_comments(self, block: _TextBlock, text: str) -> None:
        row, at = block.rows.count, 0
        for match in _COMMENT.finditer(text):
            row, at = row + text.count("\n", at, match.start()), match.start()
            block.comments.append((row, match[1].strip(f' "{self._separator}')))
        limits.check_limit(self.path, len(block.comments), limits.MAX_EVENTS, "comments or more")

    def _start_s(self, block: _TextBlock, time_columns: int, previous_end_s: float | None) -> float:
        """Return the time of the block's first row, since the first block began."""
        into_s, rest = _quantity(block.first_row[time_columns - 1])
        if not time_columns or rest or math.isnan(into_s) or block.setting("timeformat") != "StartOfBlock":
            into_s = 0
        day, _ = _quantity(block.setting("exceldatetime"))
        if previous_end_s is None:
            if 0 < day < 1e6:
                self._zero_day = day
                self.clock = StartTime(_EXCEL_ZERO + timedelta(days=day))
            return into_s
        if self._zero_day is not None and 0 < day < 1e6:
            return (day - self._zero_day) * DAY_S + into_s
        self.notes[:] = ["it does not say when its blocks began, so they were joined end to end."]
        return previous_end_s


def _quantity(text: str | None) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text or "")
    assert match
    number = Dialect("\t").number((match[1] or "").replace(",", "."))
    return math.nan if number is None else number, match[2].strip()
