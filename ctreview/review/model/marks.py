"""The events, states and excluded spans that a review holds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ctreview.core.event_types import SEIZURE, ByType
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.formats.annotations.racine import racine_stage
from ctreview.formats.words import type_of_label

DEFAULT_LABEL = "seizure"
RACINE = "racine"  # the attribute that holds a stage; a blank says that there is none
CONFIRMED_STATUSES = ("accepted", "edited", "added")
SEIZURE_STATUSES = ("unreviewed", *CONFIRMED_STATUSES, "unsure")
# A "noted" mark only holds a note or a label for a detection that is not decided yet.
# A "state" mark is a span of wake or sleep, which its label names.
STATUSES = (*SEIZURE_STATUSES, "rejected", "excluded", "noted", "state")
PROGRAM_SOURCES = ("algorithm", "rhythm")  # the second is the second opinion
FROM_SPIKES = "spikes"  # the source of an edge that was placed from the train of spikes
AGREED = "agreed"  # in a consensus, by the step that accepts all that the scorers agree on
# How a mark was decided, in the export's word and in the window's
DECIDED_HOW = {
    "singly": "singly",
    "page": "on a page",
    AGREED: "as agreed",
    "matches": "as a match",
    "sample": "by a sample",
    "dismissed": "dismissed",
}
SEEN = ("singly", "page", AGREED)  # somebody looked at these

Attributes = tuple[tuple[str, int | float | str], ...]  # names and values, such as a Racine stage


class Conditions(NamedTuple):
    """What a decision was made under. A script has no detector."""

    method: str = ""  # the detector's; formats 1 and 2 did not record it
    parameters: str = ""  # in words
    parameters_json: str = ""  # exactly
    blind: bool = False  # to who proposed the case
    blind_to_treatment: bool = False


class Mark(NamedTuple):
    """One interval of a review. Its `id` stays the same through every edit.

    A point event lasts one microsecond, so that all that holds for intervals holds for it too.
    """

    id: int
    onset_us: int
    offset_us: int
    status: str
    source: str  # who proposed it: expert, algorithm, rhythm, manual, rater or majority
    label: str = DEFAULT_LABEL
    original_onset_us: int | None = None  # the edges as proposed
    original_offset_us: int | None = None
    reviewer: str = ""
    reviewed_at: str = ""
    note: str = ""
    decided_how: str = ""  # a key of DECIDED_HOW; empty while it is undecided
    event_type: str = SEIZURE
    attributes: Attributes = ()
    onset_source: str = ""  # where each edge came from, if not from the mark's `source`
    offset_source: str = ""
    conditions: Conditions | None = None  # None while it is undecided, or where they are not known
    edges_confirmed: bool = False  # the reviewer wants these edges, however they fit the train of spikes
    type_confirmed: bool = False  # its type was chosen in spite of its label

    @property
    def counted_as(self) -> str:
        """The mark's type. A seizure whose label names another type is of that type, or an `ARTEFACT`."""
        if self.event_type != SEIZURE or self.type_confirmed or self.label == DEFAULT_LABEL:
            return self.event_type
        return type_of_label(self.label) or SEIZURE

    @property
    def label_or_type(self) -> str:
        """The mark's label, or its type if it was given none."""
        return self.event_type if self.label == DEFAULT_LABEL else self.label

    @property
    def racine(self) -> int | None:
        """The mark's Racine stage. Formats 1 and 2 could only hold one in the label or the note."""
        stage = dict(self.attributes).get(RACINE, racine_stage(self.label, self.note))
        return stage if isinstance(stage, int) else None

    def with_racine(self, stage: int | None) -> "Mark":
        attributes = dict(self.attributes) | {RACINE: "" if stage is None else stage}
        return self._replace(attributes=tuple(attributes.items()))

    def as_type(self, event_type: str) -> "Mark":
        """Return the mark as one of a type, whatever its label says."""
        mark = self._replace(event_type=event_type, type_confirmed=False)
        return mark._replace(type_confirmed=mark.counted_as != event_type)

    @property
    def onset_s(self) -> float:
        return self.onset_us / US_PER_S

    @property
    def offset_s(self) -> float:
        return self.offset_us / US_PER_S

    @property
    def original_span_s(self) -> tuple[float, float]:
        """The mark's edges as they were proposed, or else as they are."""
        if self.original_onset_us is None or self.original_offset_us is None:
            return self.onset_s, self.offset_s
        return self.original_onset_us / US_PER_S, self.original_offset_us / US_PER_S

    @property
    def layer(self) -> str:
        return "seizures" if self.status in SEIZURE_STATUSES else self.status

    @property
    def edge_sources(self) -> tuple[str, str]:
        """Where the onset and the offset came from. Blank for one that was moved before this was recorded."""
        is_onset_original = self.original_onset_us in (None, self.onset_us)
        is_offset_original = self.original_offset_us in (None, self.offset_us)
        return (
            self.onset_source or (self.source if is_onset_original else ""),
            self.offset_source or (self.source if is_offset_original else ""),
        )

    @property
    def is_moved(self) -> bool:
        return (self.onset_us, self.offset_us) != (self.original_onset_us, self.original_offset_us)

    @property
    def has_program_edges(self) -> bool:
        """Whether a detector placed both edges, and no person has chosen either."""
        return self.source in PROGRAM_SOURCES and not (self.is_moved or self.edges_confirmed)

    @property
    def confirmed_status(self) -> str:
        """The status that it has once someone has called it a seizure."""
        if self.source not in ("expert", "majority"):
            return "added"
        return "edited" if self.is_moved else "accepted"


def proposed_marks(
    intervals: Intervals, source: str, first_id: int = 1, event_type: str = SEIZURE
) -> list[Mark]:
    """Return an unreviewed mark for each interval."""
    blanks = [""] * len(intervals)
    times_us = intervals.onsets_us.tolist(), intervals.offsets_us.tolist()
    rows = zip(*times_us, intervals.labels or blanks, intervals.notes or blanks, strict=True)
    return [
        Mark(
            *(number, onset_us, offset_us, "unreviewed", source, label or DEFAULT_LABEL, onset_us, offset_us),
            note=note,
            event_type=event_type,
            attributes=() if (stage := racine_stage(label, note)) is None else ((RACINE, stage),),
        )
        for number, (onset_us, offset_us, label, note) in enumerate(rows, first_id)
    ]


def listed_marks(events: ByType, source: str, first_id: int = 1, *, is_sorted: bool = True) -> list[Mark]:
    """Return an unreviewed mark for each event. Labels may change the type, unless the list `is_sorted`."""
    marks: list[Mark] = []
    for event_type, intervals in events.items():
        marks += proposed_marks(intervals, source, first_id + len(marks), event_type)
    if not is_sorted:
        return marks
    return [mark if mark.counted_as == mark.event_type else mark.as_type(SEIZURE) for mark in marks]


def carrying_texts(mark: Mark, others: Sequence[Mark]) -> Mark:
    """Return the mark with the labels and notes of the others as well as its own, and the highest stage."""
    labels = dict.fromkeys(each.label for each in (*others, mark) if each.label != DEFAULT_LABEL)
    notes = dict.fromkeys(each.note for each in (*others, mark) if each.note)
    stages = [each.racine for each in (*others, mark) if each.racine is not None]
    if stages and max(stages) != mark.racine:
        mark = mark.with_racine(max(stages))
    return mark._replace(label="; ".join(labels) or DEFAULT_LABEL, note="\n".join(notes))


def labelled_intervals(marks: Sequence[Mark]) -> Intervals:
    """Return the marks, which must not overlap, as intervals with their labels and notes."""
    return Intervals(
        np.divide([mark.onset_us for mark in marks], US_PER_S),
        np.divide([mark.offset_us for mark in marks], US_PER_S),
        labels=[mark.label for mark in marks],
        notes=[mark.note for mark in marks],
    )
