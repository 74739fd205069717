"""Pairing start and end markers, and choosing the labels that mean seizure."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ctreview.core.errors import warn
from ctreview.formats.annotations.columns import texts_of
from ctreview.formats.annotations.table import Table, ask, quote_all
from ctreview.formats.words import (
    NO,
    NO_EVENT,
    UNSCORED,
    YES,
    asks_if_seizure,
    means_awake,
    means_seizure,
    means_something_else,
    split_edge,
    words_of,
)

EVERY_LABEL = "*"
PAIR = ".."
_LONGEST_MARKER_S = 0.02  # some formats give a marker the length of one sample


class Mark(NamedTuple):
    row: int
    onset_s: float
    offset_s: float  # NaN where the row has no end
    label: str
    note: str

    @property
    def is_marker(self) -> bool:
        return not abs(self.offset_s - self.onset_s) > _LONGEST_MARKER_S


def fold(label: str) -> str:
    """Labels that differ only in letter case or spacing are one label."""
    return " ".join(unicodedata.normalize("NFC", label).split()).casefold()


def split_labels(labels: str | Sequence[str] | None, marks: list[Mark]) -> list[str]:
    """Commas part labels, unless the file has a label just so."""
    present = {fold(mark.label) for mark in marks}
    given = texts_of(labels)
    return [part for each in given for part in ([each] if fold(each) in present else each.split(","))]


def pair_markers(marks: list[Mark], wanted: Sequence[str] = ()) -> list[Mark]:
    """Join each start to the next end of its kind. Markers that find no partner stay as they are."""
    pairs = [(each, *map(fold, each.split(PAIR, 1))) for each in wanted if PAIR in each]
    paired = [mark for mark in marks if not mark.is_marker]
    begun: dict[str, tuple[str, Mark]] = {}
    for mark in sorted((mark for mark in marks if mark.is_marker), key=lambda mark: mark.onset_s):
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
            note = "; ".join(filter(None, (first_mark.note, mark.note)))
            paired.append(first_mark._replace(offset_s=mark.onset_s, label=name, note=note))
        else:
            paired.append(mark)
    return sorted([*paired, *(mark for _, mark in begun.values())], key=lambda mark: mark.row)


def _kind(name: str) -> str:
    return " ".join(words_of(name)) or fold(name)


def _plain_seizure_labels(table: Table, marks: list[Mark], heading: str) -> set[str] | None:
    """The folded labels that mean seizure, or None if that takes a question."""
    labels = {fold(mark.label): mark.label for mark in marks}
    if table.is_export:
        return set(labels)
    labels = {key: label for key, label in labels.items() if key not in NO_EVENT}
    if not labels:
        return set()
    if asks_if_seizure(heading) and labels.keys() <= YES | NO:
        return YES
    plain = {key for key, label in labels.items() if means_seizure(label)}
    spans = {fold(mark.label) for mark in marks if not mark.is_marker} & labels.keys()
    if plain:
        return None if "" in spans and not table.in_recording else plain
    kinds = spans if spans == {""} else set(labels)  # the rest are starts or ends with no partner
    if len(kinds) == 1 and not table.in_recording and not means_something_else(labels[min(kinds)]):
        return set(labels)
    return None


def choose_seizures(table: Table, marks: list[Mark], wanted: Sequence[str], heading: str) -> list[Mark]:
    """`heading` is that of the labels' column."""
    present = quote_all(mark.label for mark in marks)
    table.report(
        (
            mark.row
            for mark in marks
            if mark.label == UNSCORED and not table.is_export and UNSCORED not in wanted
        ),
        f"unscored time ({UNSCORED}), not seizures. To keep it out of the scores, give this file to "
        "--exclude too, or import it as excluded spans",
    )
    if EVERY_LABEL in wanted or not marks:
        return [mark for mark in marks if table.is_export or fold(mark.label) not in NO_EVENT]
    if wanted:
        # "seizure start" names the pair that it opens, and "seizure" names a start with no partner.
        asked = {fold(each) for each in wanted} | {fold(split_edge(each)[0]) for each in wanted}
        kept = {fold(m.label) for m in marks if fold(m.label) in asked}
        kept |= {fold(m.label) for m in marks if m.is_marker and fold(split_edge(m.label)[0]) in asked}
        if not kept:
            problem = f"no row has the label {quote_all(wanted)}; the labels are {present}."
            raise ask(table.source, problem, "Give one of those in --labels.")
        if unused := [each for each in wanted if not {fold(each), fold(split_edge(each)[0])} & kept]:
            warn(f"{table.source}: no row has the label {quote_all(unused)}.")
    elif (plain := _plain_seizure_labels(table, marks, heading)) is not None:
        kept = plain
    else:
        raise ask(
            table.source,
            f"it is not clear which of the labels {present} mean seizure.",
            f"Name them with --labels, or give --labels '{EVERY_LABEL}' for all. For markers, name the "
            f"start and the end: --labels START{PAIR}END.",
        )
    others = [mark for mark in marks if (key := fold(mark.label)) not in kept and key not in NO_EVENT]
    table.report(
        (mark.row for mark in others),
        f"labelled {quote_all(mark.label for mark in others)}, not as seizures; left out",
    )
    return [mark for mark in marks if fold(mark.label) in kept]


def choose_excluded(table: Table, marks: list[Mark]) -> list[Mark]:
    """Every row, except that our exports say which are unscored, and a hypnogram which are awake."""
    if unscored := [mark for mark in marks if mark.label == UNSCORED]:
        return unscored
    if table.in_recording or table.header[:3] == ["onset", "duration", "description"]:  # EDF+ or MNE
        table.report((mark.row for mark in marks if means_seizure(mark.label)), "seizures; not excluded")
        marks = [mark for mark in marks if not means_seizure(mark.label)]
    table.report((mark.row for mark in marks if means_awake(mark.label)), "awake; not excluded")
    return [mark for mark in marks if not means_awake(mark.label) and fold(mark.label) not in NO_EVENT]
