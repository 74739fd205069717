"""A row in seconds, and the pairing of start and end markers."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ctreview.formats.annotations.kinds import fold
from ctreview.formats.annotations.table import Table
from ctreview.formats.words import means_seizure, split_edge, words_of

PAIR = ".."
_LONGEST_MARKER_S = 0.02  # some formats give a marker the length of one sample
_LONGEST_DRAG_S = 0.5  # a mouse that moves during the click draws a marker this wide


class TimedRow(NamedTuple):
    row: int
    onset_s: float
    offset_s: float  # NaN where the row has no end
    label: str
    note: str

    @property
    def is_marker(self) -> bool:
        return not abs(self.offset_s - self.onset_s) > _LONGEST_MARKER_S


def pair_markers(table: Table, marks: list[TimedRow], wanted: Sequence[str] = ()) -> list[TimedRow]:
    """Join each start to the next end of its kind. Those that find no partner stay as they are."""
    pairs = [(each, *map(fold, each.split(PAIR, 1))) for each in wanted if PAIR in each]
    edge_labels = _edge_labels(marks) | {label for _, *ends in pairs for label in ends}
    marks = _without_drags(marks, edge_labels)
    if not edge_labels and not any(mark.is_marker for mark in marks):
        return marks
    paired = [mark for mark in marks if not mark.is_marker and fold(mark.label) not in edge_labels]
    edges = [mark for mark in marks if mark.is_marker or fold(mark.label) in edge_labels]
    begun: dict[str, tuple[str, TimedRow]] = {}
    wide: list[int] = []
    for mark in sorted(edges, key=lambda mark: mark.onset_s):
        name, edge = split_edge(mark.label)
        for pair, first, last in pairs:
            if fold(mark.label) == last and (first != last or _kind(pair) in begun):
                name, edge = pair, "offset"
            elif fold(mark.label) == first:
                name, edge = pair, "onset"
        kind = _kind(name)
        if edge is None and means_seizure(name):  # "seizure", then "seizure end"
            edge = "onset"
        if edge == "offset" and kind not in begun and not kind and begun:
            kind = next(reversed(begun))  # a bare "end" closes whatever began last
        if edge == "onset":
            if kind in begun:
                paired.append(begun.pop(kind)[1])
            begun[kind] = name, mark
        elif edge == "offset" and kind in begun:
            name, first_mark = begun.pop(kind)
            wide += [each.row for each in (first_mark, mark) if not each.is_marker]
            note = "; ".join(filter(None, (first_mark.note, mark.note)))
            paired.append(first_mark._replace(offset_s=mark.onset_s, label=name, note=note))
        else:
            paired.append(mark)
    table.report(wide, "a start or an end with a length of its own, which was not used")
    return sorted([*paired, *(mark for _, mark in begun.values())], key=lambda mark: mark.row)


def _kind(name: str) -> str:
    return " ".join(words_of(name)) or fold(name)


def _edge_labels(marks: list[TimedRow]) -> set[str]:
    """Return the labels that name a start or an end for which the list also names a partner."""
    edges = {label: split_edge(label) for label in {mark.label for mark in marks}}
    present = {(_kind(name), edge) for name, edge in edges.values()}
    opposite = {"onset": "offset", "offset": "onset"}
    return {
        fold(label)
        for label, (name, edge) in edges.items()
        if edge and present & {(_kind(name), opposite[edge]), ("", opposite[edge])}
    }


def _without_drags(marks: list[TimedRow], edge_labels: set[str]) -> list[TimedRow]:
    """Turn a narrow row into a moment if its label names an edge, or its kind is mostly moments."""
    narrow = {i for i, mark in enumerate(marks) if 0 < mark.offset_s - mark.onset_s < _LONGEST_DRAG_S}
    if not narrow:
        return marks
    lead: Counter[str] = Counter()  # of moments over spans
    for (label, is_marker), count in Counter((mark.label, mark.is_marker) for mark in marks).items():
        lead[_kind(split_edge(label)[0])] += count if is_marker else -count

    def is_dragged(mark: TimedRow) -> bool:
        name, edge = split_edge(mark.label)
        is_edge = fold(mark.label) in edge_labels or (edge and not {"on", "off"} & set(words_of(mark.label)))
        return not mark.is_marker and bool(is_edge or (mark.label and lead[_kind(name)] >= 0))

    return [
        m._replace(offset_s=math.nan) if i in narrow and is_dragged(m) else m for i, m in enumerate(marks)
    ]
