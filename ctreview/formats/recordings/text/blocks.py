"""Text exports in which blocks of rows alternate with lines of header."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ctreview.formats.recordings.parts.stretches import StoredStretch, StretchRecording
from ctreview.formats.recordings.recording import Values
from ctreview.formats.recordings.text.rows import Dialect, Lines, file_lines, parse_column

_NO_ROW = re.compile(r"\n(?![ \t]*(?:[-+−]?[.,]?\d|(?i:nan|-?inf)\b))(.*)")


@dataclass
class Rows:
    """Where a block's rows are: runs of line numbers, since empty lines may part them."""

    spans: list[range] = field(default_factory=list)
    count: int = 0

    def add(self, lines: Lines) -> None:
        count = lines.text.count("\n")
        self.spans.append(range(lines.first_line, lines.first_line + count))
        self.count += count


class Column(NamedTuple):
    rows: Rows
    dialect: Dialect
    number: int


def rows_and_headers(path: Path, activity: str | None) -> Iterator[Lines | str]:
    """Yield runs of rows of numbers, and between them each other line that is not empty."""
    for line, text, _ in file_lines(path, activity):
        for i, part in enumerate(_NO_ROW.split("\n" + text[:-1])):
            if i % 2:
                line += 1
                if part.strip(" \t;,"):
                    yield part
            elif part:
                yield Lines(line, part[1:] + "\n")
                line += part.count("\n")


class TextBlocks(StretchRecording[Column]):
    def values(
        self, stretches: list[StoredStretch[Column]]
    ) -> Iterator[tuple[StoredStretch[Column], Values]]:
        owners = {span.start: stretch for stretch in stretches for span in stretch.place.rows.spans}
        for lines in rows_and_headers(self.path, None):
            if isinstance(lines, Lines) and (stretch := owners.get(lines.first_line)):
                yield stretch, parse_column(self.path, lines, stretch.place.dialect, stretch.place.number)
