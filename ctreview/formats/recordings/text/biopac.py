"""Biopac AcqKnowledge's text export.

Above the table stand the interval, the count of channels, and a name and a unit for each. Under its headings
may stand a row that counts each channel's samples.
"""

import re
from dataclasses import dataclass

from ctreview.formats.recordings.parts.rates import SECONDS_IN, Rate
from ctreview.formats.recordings.text.layout import TableLayout
from ctreview.formats.recordings.text.rows import Dialect

_INTERVAL = re.compile(r"([0-9]*[.,]?[0-9]+(?:e-?[0-9]{1,2})?) ?(\w+)/sample", re.IGNORECASE)
_CHANNEL_COUNT = re.compile(r"([0-9]{1,4}) channels?", re.IGNORECASE)
_HEADING = re.compile(r"CH[0-9]+", re.IGNORECASE)
_SAMPLE_COUNT = re.compile(r"([0-9]{1,12})(?: samples)?")
_SECONDS_IN = {**SECONDS_IN, "millisec": 1e-3, "microsec": 1e-6, "usec": 1e-6, "µsec": 1e-6}
_PADDING = ' \t,;"'


@dataclass
class BiopacLayout(TableLayout):
    """The layout of Biopac's text export.

    Its column of times is passed over: it has too few digits for a long recording, and no pauses.
    """

    rate_hz: float
    channels: dict[int, tuple[str, str]]  # by column, the name and the unit
    sample_count: int | None

    def time_column(self) -> None:
        return None

    def signal_columns(self) -> list[int]:
        return list(self.channels)

    def stated_rate(self) -> Rate:
        return Rate(self.rate_hz)

    def stated_length(self) -> int | None:
        return self.sample_count

    def name_and_unit(self, column: int) -> tuple[str, str | None]:
        return self.headings[column], self.channels[column][1] or None

    def alias(self, column: int) -> str | None:
        return self.channels[column][0] or None

    def lists_intervals(self) -> bool:
        return False

    def looks_like_signal(self) -> bool:
        return True


def find_layout(head: list[str]) -> TableLayout | None:
    """Return the layout of a Biopac export; None for a file of another kind."""
    lines = [line.strip(_PADDING) for line in head]
    for at, line in enumerate(lines[:-1]):
        if (interval := _INTERVAL.match(line)) and (count := _CHANNEL_COUNT.fullmatch(lines[at + 1])):
            interval_s = float(interval[1].replace(",", ".")) * _SECONDS_IN.get(interval[2].lower(), 0)
            described = lines[at + 2 : at + 2 + 2 * int(count[1])]
            if interval_s > 1e-9 and described:
                return _layout(head, at + 2 + len(described), float(f"{1 / interval_s:.12g}"), described)
    return None


def _layout(head: list[str], table_at: int, rate_hz: float, described: list[str]) -> TableLayout | None:
    table = [
        (number, line) for number, line in enumerate(head, 1) if number > table_at and line.strip(_PADDING)
    ]
    if len(table) < 2:
        return None
    heading_line = table.pop(0)[1]
    dialect = Dialect(next((each for each in "\t;, " if each in heading_line), "\t"))
    headings = dialect.split(heading_line.rstrip(_PADDING))
    columns = [i for i, heading in enumerate(headings) if _HEADING.fullmatch(heading)]
    if len(columns) * 2 != len(described):
        return None
    rows = [(dialect.split(line) + [""] * len(headings))[: len(headings)] for _, line in table]
    if any("," in cell for row in rows for cell in row):
        dialect = Dialect(dialect.separator, ",")
    counts = [_SAMPLE_COUNT.fullmatch(cell) for cell in rows[0] if cell]
    # A first row of samples that are all whole numbers has a time, or is followed by more like it.
    is_count_row = len(counts) == len(columns) and all(counts) and len(rows) > 1
    sample_count = max(int(each[1]) for each in counts if each) if is_count_row else None
    if sample_count is not None and sample_count < len(rows) - 1:
        sample_count = None
    first = 0 if sample_count is None else 1
    channels = dict(zip(columns, zip(described[::2], described[1::2], strict=True), strict=True))
    preamble = "\n".join(head[: table_at - len(described)])
    return BiopacLayout(
        dialect, table[first][0], headings, rows[first:], preamble, rate_hz, channels, sample_count
    )
