"""The gallery of one session: its queue, a sample or a search for missed seizures, by pages."""

from dataclasses import replace

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError
from ctreview.review.assist.search import draw_search
from ctreview.review.audit.editor import Editor, Span
from ctreview.review.audit.paging import GalleryPage, PageSlot, Paging
from ctreview.review.audit.settling import Settling
from ctreview.review.cases.verdicts import CHECK_EDGES
from ctreview.review.model.actions import Action
from ctreview.review.model.samples import Search
from ctreview.review.storage.settings import ALL


class Gallery(Paging):
    """A page holds what is still to do, in the queue's order; or a sample; or the stretches of a search."""

    def __init__(self, editor: Editor) -> None:
        self._audit = editor.audit
        last = list(self._audit.review.settings.searches.values())[-1:]
        self._search = next((search for search in last if not search.is_over), None)
        super().__init__([editor], Settling([editor], lambda: editor.audit.model))

    @property
    def learned(self) -> str:
        return self._audit.learned.describe(self._audit.settings.starting_model is not None)

    @property
    def search(self) -> Search | None:
        """The search that is under way. It rests on the evidence, so blind review has none."""
        return None if self._audit.blind else self._search

    def turn(self, step: int) -> None:
        if self.search:  # a page is passed only by deciding it
            self._lay_out(min(max(0, self.page.first + step * self.size), self.search.seen))
        else:
            super().turn(step)

    def show_change(self, spans_s: list[Span]) -> None:
        """Turn to the first of the cases that an undo or a redo has changed."""
        if self.is_open and self.search is None:
            self._show_changes({0: spans_s})

    def decide_rest(self, verdict: str, as_type: str | None = None) -> int:
        if self.search:
            return self._pass_stretches(self.search, verdict)
        return super().decide_rest(verdict, as_type)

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
        page = self.page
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

    def _basis(self) -> tuple[object, ...]:
        return *super()._basis(), self._audit.arranged_count, self.search and self.search.number

    def _queued(self) -> Ints:
        """Return the cases that are to do, unless the filter asks for decided ones."""
        audit = self._audit
        rows = audit.selection.queue.rows
        if audit.blind or audit.settings.arrangement.status in (ALL, "to do", CHECK_EDGES):
            return rows[audit.verdicts.to_do[rows]]
        return rows

    def _place_to_open_at(self) -> int:
        return self.search.seen if self.search else self._place_of(self._audit.selection.current)

    def _place_of(self, key: int | None) -> int:
        """Return a case's place in the pool or, if it has left the pool, that of the next case."""
        row = self._audit.selection.queue.row_of(key)
        if self.is_sampling or row is None:
            return super()._place_of(key)
        in_pool = np.zeros(len(self._audit.cases), dtype=bool)
        in_pool[self._pool()] = True
        return int(in_pool[self._audit.selection.queue.rows[:row]].sum())

    def _slots_from(self, first: int, count: int | None = None) -> list[PageSlot]:
        if self.search is None:
            return super()._slots_from(first, count)
        spans_s = self.search.spans_s[first : first + (count or self.size)]
        return [PageSlot((onset_s, offset_s), None) for onset_s, offset_s in spans_s]

    def _page_from(self, first: int) -> GalleryPage:
        if self.search is None:
            return super()._page_from(first)
        slots = self._slots_from(first)
        marked = {
            position - first for position in self.search.found if first <= position < first + len(slots)
        }
        return GalleryPage(slots, marked, 0, first, len(self.search.spans_s))
