"""The record of a spot check: random stretches, what the list had in each, and what the reviewer marked."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from ctreview.core.event_types import SEIZURE

STRETCH_S = 30
CONTEXT_S = 1.5  # on show at either side of a stretch, so that one can tell where a seizure begins
_SAME_ONSET_S = 1  # less than the context, so that the stretches on both sides of a boundary show both onsets


class StretchKind(StrEnum):
    """The strata within a group and period. The values are stored, so a member is never renamed."""

    LISTED = auto()  # it holds a listed seizure, or lies right beside one
    RHYTHMIC = auto()  # nothing is listed, but the rhythm comes near that of a discharge
    QUIET = auto()


class Amounts(NamedTuple):
    seizures: float  # each counts where it begins
    time_s: float


@dataclass(frozen=True)
class CheckedCell:
    """One group in one period. A single recording is one cell, with no names."""

    group: str
    period: str
    scored_s: float
    listed: Amounts
    sizes: Mapping[StretchKind, int]  # how many stretches of each kind there were to draw from


@dataclass(frozen=True)
class DrawnStretch:
    session: str
    cell: int  # its position among the check's cells
    kind: StretchKind
    span_s: tuple[float, float]
    listed: Amounts
    marks_s: tuple[tuple[float, float], ...] = ()  # in order and apart; they may reach into the context
    seen_by: str = ""  # the reviewer, once its page is done
    listed_s: tuple[tuple[float, float], ...] = ()  # the listed seizures in it or its context; never shown

    @property
    def marked(self) -> Amounts:
        start_s, stop_s = self.span_s
        return Amounts(
            sum(start_s <= self._counted_at_s(*mark_s) < stop_s for mark_s in self.marks_s),
            sum(max(0, min(offset_s, stop_s) - max(onset_s, start_s)) for onset_s, offset_s in self.marks_s),
        )

    def _counted_at_s(self, onset_s: float, offset_s: float) -> float:
        """Return the onset of the listed seizure that a mark agrees with, or else the mark's own.

        Neighbouring stretches come to the same answer, so each seizure still counts in exactly one.
        """
        for listed_onset_s, listed_offset_s in self.listed_s:
            overlaps = listed_onset_s < offset_s and onset_s < listed_offset_s
            if overlaps and abs(listed_onset_s - onset_s) <= _SAME_ONSET_S:
                return max(0, listed_onset_s)
        return onset_s


@dataclass(frozen=True)
class SpotCheck:
    number: int  # counted from 1. Earlier checks stay on record
    seed: int
    drawn_at: str
    digests: Mapping[str, str]  # of what each session's list was, by which a later change is noticed
    cells: tuple[CheckedCell, ...]
    typical: Amounts  # of a stretch in which something is listed; zero if there is none
    stretches: tuple[DrawnStretch, ...]  # shuffled
    event_type: str = SEIZURE

    def __post_init__(self) -> None:
        drawn = Counter((stretch.cell, stretch.kind) for stretch in self.stretches)
        sizes = {
            (position, kind): size
            for position, cell in enumerate(self.cells)
            for kind, size in cell.sizes.items()
            if size
        }
        if not drawn or drawn.keys() != sizes.keys() or any(drawn[key] > sizes[key] for key in sizes):
            raise ValueError("a spot check's stretches do not fit what they were drawn from")

    @property
    def seen_count(self) -> int:
        return sum(bool(stretch.seen_by) for stretch in self.stretches)

    @property
    def is_done(self) -> bool:
        return self.seen_count == len(self.stretches)

    @property
    def reviewers(self) -> list[str]:
        return list(dict.fromkeys(stretch.seen_by for stretch in self.stretches if stretch.seen_by))
