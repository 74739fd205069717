"""Reviewing by pages: which cases are on the page, which of them are marked, and deciding the rest."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError, SaveError
from ctreview.review.assist.search import draw_search
from ctreview.review.audit.editor import Edge, Editor, Span
from ctreview.review.audit.settling import Settling
from ctreview.review.cases.verdicts import CHECK_EDGES
from ctreview.review.model.actions import Action
from ctreview.review.model.samples import Search
from ctreview.review.storage.settings import ALL

PAGE_SIZES = (12, 24, 36, 48)


class PageSlot(NamedTuple):
    """A place on the page. It names a time, since edits and new parameters renumber the cases."""

    span_s: Span
    record: object  # the case's marks when the page was laid out; if they change, it was decided singly


@dataclass
class GalleryPage:
    slots: list[PageSlot] = field(default_factory=list)
    marked: set[int] = field(default_factory=set)
    cursor: int = 0
    first: int = 0  # how many of the cases that pages are made of come before it
    total: int = 0
    returned: set[int] = field(default_factory=set)  # those that were marked as odd on an earlier page


class Gallery:
    """A page holds what is still to do, in the queue's order; or a sample; or the stretches of a search."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._audit = editor.audit
        self.settling = Settling(editor)
        self.is_open = False
        self.is_visiting = False  # a case of the page is open in the full view
        self.size = PAGE_SIZES[1]
        last = list(self._audit.review.settings.searches.values())[-1:]
        self._search = next((search for search in last if not search.is_over), None)
        self._page = GalleryPage()
        self._laid_out_for = self._basis()

    @property
    def search(self) -> Search | None:
        """The search that is under way. It rests on the evidence, so blind review has none."""
        return None if self._audit.blind else self._search

    @property
    def is_sampling(self) -> bool:
        return not self._audit.blind and self.search is None and self.settling.progress is not None

    @property
    def page(self) -> GalleryPage:
        """The page on show. Only a new order, filter, sample or search lays it out again."""
        if self._laid_out_for != self._basis():
            self._lay_out(self.search.seen if self.search else 0)
        return self._page

    def case_in(self, slot: PageSlot) -> int | None:
        return None if self.search else self._audit.cases.first_in(*slot.span_s)

    def is_among_the_rest(self, position: int) -> bool:
        """Return whether deciding the page would decide the case at a position."""
        slot = self.page.slots[position]
        case = self.case_in(slot)
        return position not in self._page.marked and case is not None and self._record_of(case) == slot.record

    def following(self) -> list[tuple[Span, int | None]]:
        """Return the spans and cases of the next page, so that they can be drawn ahead."""
        first = self.page.first + len(self._page.slots)
        if self.search:
            return [((span[0], span[1]), None) for span in self.search.spans_s[first : first + self.size]]
        return [(self._audit.cases.spans[case], case) for case in self._pool()[first : first + self.size]]

    # Moving about

    def open(self) -> None:
        if not self.is_visiting:
            self._lay_out(self.search.seen if self.search else self._place_of(self._audit.selection.current))
        self.is_open = True
        self.is_visiting = False

    def close(self) -> None:
        self.is_open = self.is_visiting = False

    def visit(self) -> Span:
        """Leave for the full view of the case at the cursor, and keep the page. Return its span."""
        if not self.page.slots:
            raise InputError("This page has no case to open.")
        self.put_cursor(self._page.cursor)
        self.is_open = False
        self.is_visiting = True
        return self._page.slots[self._page.cursor].span_s

    def resize(self, size: int) -> None:
        self.size = size
        self._lay_out(self.page.first)

    def turn(self, step: int) -> None:
        page = self.page
        if self.search:  # a page is passed only by deciding it
            first = min(max(0, page.first + step * self.size), self.search.seen)
        elif step < 0:
            first = max(0, self._place_of(self.case_in(page.slots[0]) if page.slots else None) - self.size)
        else:
            first = self._place_after_page()
        self._lay_out(first)

    def put_cursor(self, position: int) -> None:
        page = self.page
        if 0 <= position < len(page.slots):
            page.cursor = position
            self._editor.go_to(self.case_in(page.slots[position]))

    def switch_mark(self, position: int | None = None) -> None:
        """Mark the case at a position, or else at the cursor, as odd; or take that back."""
        page = self.page
        if page.slots:
            self.put_cursor(page.cursor if position is None else position)
            page.marked ^= {page.cursor}
            self._save_marks(page.marked)

    def show_change(self, spans_s: list[Span]) -> None:
        """Turn to the first of the cases that an undo or a redo has changed.

        An undone page has its marks again.
        """
        if not (self.is_open and self.search is None):
            return
        spans = self._audit.cases.spans
        odd_s = self._audit.review.settings.odd_s.get(self._edit_count, frozenset())
        changed = [case for span_s in (*spans_s, *odd_s) for case in spans.overlapping(*span_s)]
        self._lay_out(next(iter(np.flatnonzero(np.isin(self._pool(), changed)).tolist()), self._page.first))
        page = self._page
        page.marked = (page.marked - page.returned) | _positions_of(odd_s, page.slots)
        self._save_marks(page.marked)

    # Deciding

    def move_edge(self, position: int, edge: Edge, time_s: float, interval_s: Span) -> None:
        """Move an edge in a tile. That accepts its case, which stays on the page."""
        self.put_cursor(position)
        self._editor.move_edge(edge, time_s, interval_s)
        self._page.marked.discard(position)

    def decide_rest(self, verdict: str) -> int:
        """Decide the unmarked cases as one edit, and turn the page. Return how many they were."""
        page = self.page
        if self.search:
            return self._pass_stretches(self.search, verdict)
        rest = [
            self.case_in(slot) for position, slot in enumerate(page.slots) if self.is_among_the_rest(position)
        ]
        cases = sorted({case for case in rest if case is not None})
        if not cases:
            raise InputError("Nothing on this page is left to decide. Take a mark back, or turn the page.")
        following = self._pool()[self._place_after_page() :]
        following_s = [self._audit.cases.spans[case] for case in following[:1]]
        edit_count = self._edit_count
        self._editor.decide_together(verdict, cases, "page", Action.DECIDE_PAGE)
        odd_s = dict(self._audit.review.settings.odd_s)
        odd_s[edit_count] = frozenset(page.slots[position].span_s for position in page.marked)
        self._save_marks((), odd_s={count: spans_s for count, spans_s in odd_s.items() if spans_s})
        self._lay_out(self._place_of(self._audit.cases.at(following_s[0][0]) if following_s else None))
        return len(cases)

    def begin_search(self, count: int) -> None:
        audit = self._audit
        if audit.blind or audit.findings.opinion is None:
            raise InputError("The search needs the second opinion. Wait for it, or end the blind review.")
        self.give_up_search()
        search = draw_search(audit.review.stored, audit.findings.opinion, audit.cases.spans, count)
        self._record(
            Action.DRAW_SEARCH, search, drawn=len(search.spans_s), size=sum(search.sizes), seed=search.seed
        )

    def give_up_search(self) -> None:
        if search := self._search:
            self._record(Action.GIVE_UP_SEARCH, replace(search, is_over=True), result=search.describe())

    def _pass_stretches(self, search: Search, verdict: str) -> int:
        """Record a page of a search as seen. A stretch with a seizure drawn in it counts as marked."""
        if verdict != "reject":
            raise InputError("Mark the stretches in which a seizure begins, then press R for the rest.")
        page = self._page
        drawn = self._audit.layers.seizures.intervals
        stop = page.first + len(page.slots)
        found = [position for position in search.found if not page.first <= position < stop]
        for position, slot in enumerate(page.slots):
            if position in page.marked or any(
                drawn[each][0] >= slot.span_s[0] for each in drawn.overlapping(*slot.span_s)
            ):
                found.append(page.first + position)
        search = replace(
            search, seen=max(search.seen, stop), found=sorted(found), is_over=stop == len(search.spans_s)
        )
        self._save_marks(())
        if search.is_over:
            self._record(Action.END_SEARCH, search, result=search.describe())
        else:
            review = self._audit.review
            review.remember(searches={**review.settings.searches, search.number: search})
            self._search = search
            self._lay_out(stop)
        return len(page.slots) - len(page.marked)

    def _record(self, action: Action, search: Search, **details: object) -> None:
        review = self._audit.review
        searches = {**review.settings.searches, search.number: search}
        review.log_event(action, {"number": search.number, **details}, searches=searches)
        self._search = None if search.is_over else search
        self._audit.follow_log()

    def _save_marks(self, positions: Iterable[int], **others: object) -> None:
        """Save these as the marks of this page, beside those of other pages.

        A failure is not raised, since trying the command again would switch the mark back. The review
        counts as unsaved until a later write succeeds.
        """
        review = self._audit.review
        slots = self._page.slots
        elsewhere_s = {span_s for span_s in review.settings.marked_s if not _positions_of([span_s], slots)}
        with suppress(SaveError):
            review.remember(marked_s=frozenset(elsewhere_s | {slots[n].span_s for n in positions}), **others)

    # Laying out

    @property
    def _edit_count(self) -> int:
        return len(self._audit.review.history.undoable)

    def _basis(self) -> tuple[object, ...]:
        progress = self.settling.progress
        return (
            self._audit.arranged_count,
            progress and progress.sample.number,
            self.search and self.search.number,
        )

    def _pool(self) -> Ints:
        """Return the cases that pages are made of: those to do, unless the filter asks for decided ones."""
        audit = self._audit
        progress = self.settling.progress
        if progress and self.is_sampling:
            return progress.unseen
        rows = audit.selection.queue.rows
        if audit.blind or audit.settings.arrangement.status in (ALL, "to do", CHECK_EDGES):
            return rows[audit.verdicts.to_do[rows]]
        return rows

    def _place_of(self, case: int | None) -> int:
        """Return a case's place in the pool or, if it has left the pool, that of the next case."""
        pool = self._pool()
        row = self._audit.selection.queue.row_of(case)
        if self.is_sampling or row is None:
            return next(iter(np.flatnonzero(pool == case).tolist()), 0)
        in_pool = np.zeros(len(self._audit.cases), dtype=bool)
        in_pool[pool] = True
        return int(in_pool[self._audit.selection.queue.rows[:row]].sum())

    def _place_after_page(self) -> int:
        cases = [case for case in map(self.case_in, self._page.slots) if case is not None]
        pool = self._pool()
        is_on_page = np.zeros(len(self._audit.cases), dtype=bool)
        is_on_page[cases] = True
        still_there = np.flatnonzero(is_on_page[pool])
        return int(still_there[-1]) + 1 if len(still_there) else self._page.first

    def _lay_out(self, first: int) -> None:
        """Fill the page from a place in the pool. Past the end, it starts again with what was left."""
        self._laid_out_for = self._basis()
        if search := self.search:
            slots = [
                PageSlot((onset_s, offset_s), None)
                for onset_s, offset_s in search.spans_s[first : first + self.size]
            ]
            marked = {position - first for position in search.found if first <= position < first + len(slots)}
            self._page = GalleryPage(slots, marked, 0, first, len(search.spans_s))
        else:
            pool = self._pool()
            spans = self._audit.cases.spans
            first = first if first < len(pool) else 0
            slots = [
                PageSlot(spans[case], self._record_of(case))
                for case in pool[first : first + self.size].tolist()
            ]
            odd_s = [
                span_s
                for count, spans_s in self._audit.review.settings.odd_s.items()
                if count < self._edit_count
                for span_s in spans_s
            ]
            self._page = GalleryPage(slots, set(), 0, first, len(pool), _positions_of(odd_s, slots))
        self._page.marked |= _positions_of(self._audit.review.settings.marked_s, slots)
        if self.is_open:
            self.put_cursor(0)

    def _record_of(self, case: int) -> object:
        verdicts = self._audit.verdicts
        return verdicts.status(case), [(mark.id, mark.reviewed_at) for mark in verdicts.deciding_marks(case)]


def _positions_of(spans_s: Collection[Span], slots: list[PageSlot]) -> set[int]:
    """Return the slots that overlap a span. New parameters may have moved a marked case's edges."""
    return {
        position
        for position, (span_s, _) in enumerate(slots)
        if any(onset_s < span_s[1] and span_s[0] < offset_s for onset_s, offset_s in spans_s)
    }
