"""Marking the seizures in a spot check's stretches, a page at a time. Every change is saved at once."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ctreview.core.errors import InputError
from ctreview.review.model.spot_checks import CONTEXT_S, DrawnStretch, SpotCheck

PAGE_SIZE = 6
_SHORTEST_S = 0.1

Span = tuple[float, float]


class Marking:
    """Rows are positions on the page. Times count from a row's stretch's start, and so tell nothing.

    If `save` raises, nothing has changed. A check that is done cannot be changed, since its result is known.
    """

    def __init__(self, check: SpotCheck, reviewer: str, save: Callable[[SpotCheck], None]) -> None:
        self.check = check
        self._reviewer = reviewer
        self._save = save
        self.first = check.seen_count // PAGE_SIZE * PAGE_SIZE
        self._undoable: list[tuple[int, SpotCheck]] = []

    @property
    def row_count(self) -> int:
        return min(PAGE_SIZE, len(self.check.stretches) - self.first)

    @property
    def is_on_last_page(self) -> bool:
        return self.first + PAGE_SIZE >= len(self.check.stretches)

    def length_s(self, row: int) -> float:
        start_s, stop_s = self._stretch(row).span_s
        return stop_s - start_s

    def marks_s(self, row: int) -> list[Span]:
        stretch = self._stretch(row)
        start_s = stretch.span_s[0]
        return [(onset_s - start_s, offset_s - start_s) for onset_s, offset_s in stretch.marks_s]

    def mark_at(self, row: int, time_s: float) -> Span | None:
        return next((mark for mark in self.marks_s(row) if mark[0] <= time_s <= mark[1]), None)

    def mark(self, row: int, from_s: float, to_s: float, instead_of: Span | None = None) -> None:
        """Mark a seizure between two times, in either order. Marks that it overlaps become part of it."""
        onset_s = max(min(from_s, to_s), -CONTEXT_S)
        offset_s = min(max(from_s, to_s), self.length_s(row) + CONTEXT_S)
        if offset_s - onset_s < _SHORTEST_S:
            return
        apart = []
        for other in self.marks_s(row):
            if other == instead_of:
                continue
            if other[0] <= offset_s and onset_s <= other[1]:
                onset_s = min(onset_s, other[0])
                offset_s = max(offset_s, other[1])
            else:
                apart.append(other)
        self._set_marks(row, [*apart, (onset_s, offset_s)])

    def unmark(self, row: int, time_s: float) -> None:
        if gone := self.mark_at(row, time_s):
            self._set_marks(row, [mark for mark in self.marks_s(row) if mark != gone])

    def finish_page(self) -> None:
        """Record that the page has no other seizures than those marked, and go to the next."""
        rows = range(self.row_count)
        self._change({row: replace(self._stretch(row), seen_by=self._reviewer) for row in rows})
        if not self.is_on_last_page:
            self.first += PAGE_SIZE

    def turn_back(self) -> None:
        self.first = max(0, self.first - PAGE_SIZE)

    def undo(self) -> None:
        if self._undoable:
            first, check = self._undoable[-1]
            self._keep(check)
            self._undoable.pop()
            self.first = first

    def _stretch(self, row: int) -> DrawnStretch:
        return self.check.stretches[self.first + row]

    def _set_marks(self, row: int, marks_s: Iterable[Span]) -> None:
        stretch = self._stretch(row)
        start_s = stretch.span_s[0]
        stored_s = [
            (round(start_s + onset_s, 6), round(start_s + offset_s, 6)) for onset_s, offset_s in marks_s
        ]
        self._change({row: replace(stretch, marks_s=tuple(sorted(stored_s)))})

    def _change(self, by_row: dict[int, DrawnStretch]) -> None:
        before = self.check
        stretches = (
            by_row.get(position - self.first, each) for position, each in enumerate(before.stretches)
        )
        self._keep(replace(before, stretches=tuple(stretches)))
        self._undoable.append((self.first, before))

    def _keep(self, check: SpotCheck) -> None:
        if self.check.is_done:
            raise InputError("This spot check is done, and its answers stay as they are. Draw a new one.")
        self._save(check)
        self.check = check
