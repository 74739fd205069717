"""A figure or a table, described once for both the window and the report."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from unicodedata import category

from ctreview.detection.interface import DetectorParameters
from ctreview.formats.spreadsheets import Cell, Sheet
from ctreview.scoring.rules import Rules

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SEIZURE_MARGIN_S = 1.0  # before and after a seizure, in a figure of its trace
# How a column of a CSV file is headed on screen, where a capital letter is not enough.
_HEADINGS = {
    **{name: name.upper() for name in ("auc", "dfi", "sem", "tp", "fp", "tn", "fn")},
    "alpha_star": "α*",
    "best_alpha_mv": "α* (mV)",
    "best_sd": "sd*",
    "duration_s": "Duration (s)",
    "expert_seizures": "Seizures",
    "g": "g",
    "gap_g": "Gap (mV × g)",
    "gap_mv": "Gap (mV)",
    "high_95": "95% to",
    "low_95": "95% from",
    "percent_of_baseline": "% of baseline",
    "percent_time": "% of time",
    "amplitude_percent_of_baseline": "Amplitude, % of baseline",
    "peak_hz_percent_of_baseline": "Frequency, % of baseline",
    "rho": "ρ",
    "time_percent_of_baseline": "Time, % of baseline",
}
_UNITS = {"s": "s", "h": "h", "hz": "Hz", "mv": "mV"}


@dataclass(frozen=True)
class ExhibitTable:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    is_cut_short: bool = False  # these are the first of more rows

    @property
    def headings(self) -> list[str]:
        return [_HEADINGS.get(name) or _heading(name) for name in self.header]

    @property
    def shown_rows(self) -> list[tuple[str, ...]]:
        """Return the cells as a person reads them."""
        return list(zip(*map(_shown_column, zip(*self.rows, strict=True)), strict=True))

    @property
    def text_columns(self) -> set[int]:
        """Return the columns that are aligned left."""
        return {i for row in self.rows for i, cell in enumerate(row) if isinstance(cell, str)}


def printable(text: str) -> str:
    """Replace control characters and undecodable bytes, which no SVG or UTF-8 file can hold."""
    if text.isprintable():
        return text
    return "".join("\ufffd" if category(character) in ("Cc", "Cs") else character for character in text)


def _heading(name: str) -> str:
    words, _, last = name.replace("_", " ").capitalize().rpartition(" ")
    return f"{words} ({_UNITS[last]})" if words and last in _UNITS else f"{words} {last}".strip()


def _shown_column(cells: Sequence[Cell]) -> list[str]:
    """Format a column with the decimals it needs, up to four or its largest number's third digit."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    largest = max(map(abs, numbers), default=0) or 1
    most = max(4, 2 - math.floor(math.log10(largest)))
    decimals = next((k for k in range(most) if all(round(x, k) == round(x, most) for x in numbers)), most)
    return [
        f"{cell:.{decimals}f}" if isinstance(cell, float) else "–" if cell is None else str(cell)
        for cell in cells
    ]


@dataclass(frozen=True)
class Choice:
    """What a cell or a point stands for."""

    parameters: DetectorParameters
    rules: Rules
    value: str  # what the figure shows there, in words


@dataclass(frozen=True)
class TraceSpot:
    """The seizure that a point or a row of the results stands for, or else its session."""

    session: str
    span_s: tuple[float, float] | None


Picker = Callable[[float, float], Choice | TraceSpot | None]  # from a place on the axes, in their own units
Pickers = dict["Axes", Picker]


@dataclass(frozen=True)
class Exhibit:
    """A table with a caption and perhaps a figure. `draw` only draws numbers that are worked out already."""

    caption: str
    table: ExhibitTable
    draw: Callable[["Figure"], Pickers] | None = None
    size_in: tuple[float, float] = (10, 4.2)
    row_choices: Sequence[Choice | None] = ()  # of a table
    all_rows: Callable[[], Iterable[Sequence[Cell]]] | None = (
        None  # for its file, where `table` is an excerpt
    )
    scope: str = ""  # which time it shows. That is drawn too, since a figure travels without its caption
    source: str = ""  # what it rests on, where that is not what its whole analysis rests on

    def choice_of_row(self, row: int) -> Choice | TraceSpot | None:
        """Return what a row of the table stands for. One that names a session leads to its trace."""
        if self.row_choices:
            return self.row_choices[row]
        cells = dict(zip(self.table.header, self.table.rows[row], strict=False))
        onset_s = cells.get("onset_s")
        offset_s = cells.get("offset_s")
        is_seizure = isinstance(onset_s, float | int) and isinstance(offset_s, float | int)
        span_s = (float(onset_s or 0), float(offset_s or 0)) if is_seizure else None
        return TraceSpot(str(cells["session"]), span_s) if cells.get("session") else None

    @property
    def full_caption(self) -> str:
        if self.draw or not self.table.is_cut_short:
            return self.caption
        return f"{self.caption} The first {len(self.table.rows)} rows are shown; the saved CSV file has all."


@dataclass(frozen=True)
class Page:
    key: str  # the name of its files
    title: str
    build: Callable[[], Exhibit]  # may take long


@dataclass(frozen=True)
class Analysis:
    """All that a report holds."""

    title: str
    source: str  # which data and which annotations; every figure carries it
    pages: Sequence[Page]
    facts: dict[str, str]  # what it takes to repeat the analysis
    findings: Sequence[str]
    cautions: Sequence[str] = field(default_factory=list)
    workbook: Callable[[], Iterable[Sheet]] | None = None
    csv_encoding: str = "utf-8"
    methods: Callable[[], str] | None = None  # gives the paragraph, for which it reads every review
