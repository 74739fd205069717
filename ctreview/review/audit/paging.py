"""Reviewing by pages: which cases are on the page, which of them are marked, and deciding the rest."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError, SaveError
from ctreview.core.signal import Signal
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.case_keys import batch_details, by_session, key_of, keys_of, session_and_case
from ctreview.review.audit.editor import Edge, Editor, Span
from ctreview.review.audit.settling import Settling
from ctreview.review.model.actions import LogAction
from ctreview.review.montage.shown import ShownTrace

PAGE_SIZES = (12, 24, 36, 48)
_SAVING_THREADS = 3  # more would lose longer in taking turns than they save in waiting


class PageSlot(NamedTuple):
    """A place on the page. It names a time, since edits and new parameters renumber the cases."""

    span_s: Span
    record: object  # the case's marks when the page was laid out; if they change, it was decided singly
    session: int = 0


class TileSource(NamedTuple):
    """What a session's tiles are drawn from."""

    trace: Signal  # as the detector saw it
    reach_mv: float
    start: datetime | None
    event_type: str
    name: str = ""  # where a page has several sessions
    polarity: int = 1
    second: ShownTrace | None = None  # of the montage, to draw under the first
    shows_time: bool = True  # not in a blind project, where it would tell before the dose from after


@dataclass
class GalleryPage:
    slots: list[PageSlot] = field(default_factory=list)
    marked: set[int] = field(default_factory=set)
    cursor: int = 0
    first: int = 0  # how many of the cases that pages are made of come before it
    total: int = 0
    returned: set[int] = field(default_factory=set)  # those that were marked as odd on an earlier page


class Paging(ABC):
    """Pages of the cases of one session or of several. Each session's marks and edits go to its review."""

    def __init__(self, editors: Sequence[Editor], settling: Settling) -> None:
        self._editors = editors
        self.settling = settling
        self.is_open = False
        self.is_visiting = False  # a case of the page is open in the full view
        self.size = PAGE_SIZES[1]
        self._page = GalleryPage()
        self._laid_out_for = self._basis()

    @property
    @abstractmethod
    def learned(self) -> str:
        """How the model stands, in words."""

    @abstractmethod
    def _queued(self) -> Ints:
        """Return the keys of the cases that pages are made of, while no sample is under way."""

    @property
    def audits(self) -> list[Audit]:
        return [editor.audit for editor in self._editors]

    @property
    def blind(self) -> bool:
        return any(audit.blind for audit in self.audits)

    @property
    def progress(self) -> tuple[int, int]:
        """How many cases are decided, and how many there are."""
        each = [audit.progress for audit in self.audits]
        return sum(decided for decided, _ in each), sum(cases for _, cases in each)

    @property
    def has_cases_left(self) -> bool:
        decided, cases = self.progress
        return decided < cases

    @property
    def is_sampling(self) -> bool:
        return self.settling.progress is not None

    @property
    def page(self) -> GalleryPage:
        """The page on show. Only a new order, filter or sample lays it out again."""
        if self._laid_out_for != self._basis():
            self._lay_out(0)
        return self._page

    def audit_of(self, slot: PageSlot) -> Audit:
        return self._editors[slot.session].audit

    def source_of(self, slot: PageSlot) -> TileSource:
        audit = self.audit_of(slot)
        return TileSource(
            audit.findings.detection.signal,
            audit.findings.reach_mv,
            audit.shown_start,
            audit.event_type,
            polarity=audit.montage.montage.main.polarity,
            second=audit.montage.in_tiles,
            shows_time=audit.code is None,
        )

    def case_in(self, slot: PageSlot) -> int | None:
        return self.audit_of(slot).cases.first_in(*slot.span_s)

    def is_among_the_rest(self, position: int) -> bool:
        """Return whether deciding the page would decide the case at a position of `page`."""
        slot = self._page.slots[position]
        case = self.case_in(slot)
        if position in self._page.marked or case is None:
            return False
        return _record_of(self.audit_of(slot), case) == slot.record

    def following(self) -> list[PageSlot]:
        """Return the slots of the next page, so that they can be drawn ahead."""
        return self._slots_from(self.page.first + len(self._page.slots))

    # Moving about

    def open(self) -> None:
        if not self.is_visiting:
            self._lay_out(self._place_to_open_at())
        self.is_open = True
        self.is_visiting = False

    def close(self) -> None:
        self.is_open = self.is_visiting = False

    def visit(self) -> PageSlot:
        """Leave for the full view of the case at the cursor, and keep the page. Return its slot."""
        if not self.page.slots:
            raise InputError("This page has no case to open.")
        self.put_cursor(self._page.cursor)
        self.is_open = False
        self.is_visiting = True
        return self._page.slots[self._page.cursor]

    def resize(self, size: int) -> None:
        self.size = size
        self._lay_out(self.page.first)

    def turn(self, step: int) -> None:
        slots = self.page.slots
        if step < 0:
            self._lay_out(max(0, self._place_of(next(iter(self._keys_in(slots[:1])), None)) - self.size))
        else:
            self._lay_out(self._place_after_page())

    def put_cursor(self, position: int) -> None:
        page = self.page
        if 0 <= position < len(page.slots):
            page.cursor = position
            slot = page.slots[position]
            self._editors[slot.session].go_to(self.case_in(slot))

    def switch_mark(self, position: int | None = None) -> None:
        """Mark the case at a position, or else at the cursor, as odd; or take that back."""
        page = self.page
        if page.slots:
            self.put_cursor(page.cursor if position is None else position)
            page.marked ^= {page.cursor}
            self._save_marks(page.marked)

    # Deciding

    def move_edge(self, position: int, edge: Edge, time_s: float, interval_s: Span) -> None:
        """Move an edge in a tile. That accepts its case, which stays on the page."""
        self.put_cursor(position)
        self._editors[self._page.slots[position].session].move_edge(edge, time_s, interval_s)
        self._page.marked.discard(position)

    def decide_rest(self, verdict: str, as_type: str | None = None) -> int:
        """Decide the unmarked cases, as one edit in each review, and turn the page. Return how many."""
        page = self.page
        rest = [slot for position, slot in enumerate(page.slots) if self.is_among_the_rest(position)]
        keys = np.unique(self._keys_in(rest))
        if not len(keys):
            raise InputError("Nothing on this page is left to decide. Take a mark back, or turn the page.")
        following = self._slots_from(self._place_after_page(), 1)
        batch = batch_details(self._editors)

        def decide(session: int, cases: Ints) -> None:
            editor = self._editors[session]
            if as_type:
                editor.accept_together_as(as_type, cases.tolist(), **batch)
            else:
                editor.decide_together(verdict, cases.tolist(), "page", LogAction.DECIDE_PAGE, **batch)

        _in_each_session(decide, by_session(keys))
        self._save_marks((), odd=page.marked)
        self._lay_out(self._place_of(next(iter(self._keys_in(following)), None)))
        return len(keys)

    def _show_changes(self, spans_s: Mapping[int, Sequence[Span]]) -> None:
        """Turn to the first of the cases in each session's spans. An undone page has its marks again."""
        odd_s = {session: self._undone_odd_s(session) for session in spans_s}
        changed = self._changed_keys(spans_s)
        self._lay_out(next(iter(np.flatnonzero(np.isin(self._pool(), changed)).tolist()), self._page.first))
        page = self._page
        page.marked -= page.returned
        for session, own_s in odd_s.items():
            page.marked |= _positions_of(own_s, session, page.slots)
        self._save_marks(page.marked)

    def _changed_keys(self, spans_s: Mapping[int, Sequence[Span]]) -> Ints:
        keys = [
            key_of(session, case)
            for session, own_s in spans_s.items()
            for span_s in (*own_s, *self._undone_odd_s(session))
            for case in self._editors[session].audit.cases.spans.overlapping(*span_s)
        ]
        return np.array(keys, dtype=np.int64)

    def _undone_odd_s(self, session: int) -> frozenset[Span]:
        review = self._editors[session].audit.review
        return review.settings.odd_s.get(len(review.history.undoable), frozenset())

    def _odd_s(self, session: int) -> list[Span]:
        """Return the cases that were marked as odd on pages that are decided."""
        review = self._editors[session].audit.review
        edit_count = len(review.history.undoable)
        return [
            span_s for count, own_s in review.settings.odd_s.items() if count < edit_count for span_s in own_s
        ]

    def _save_marks(self, positions: Collection[int], odd: Collection[int] | None = None) -> None:
        """Save these as the marks of this page, beside those of other pages. A decided page has `odd` ones.

        A failure is not raised, since trying the command again would switch the mark back. The review
        counts as unsaved until a later write succeeds.
        """
        slots = self._page.slots
        for session in {slot.session for slot in slots}:
            review = self._editors[session].audit.review
            own = {position for position, slot in enumerate(slots) if slot.session == session}
            marked_s = {
                each for each in review.settings.marked_s if not _positions_of([each], session, slots)
            }
            marked_s |= {slots[position].span_s for position in own.intersection(positions)}
            odd_s = dict(review.settings.odd_s)
            if odd is not None:
                last_edit = len(review.history.undoable) - 1
                # With only odd ones on the page, a session has no edit for it, so they join its last.
                earlier_s = odd_s.get(last_edit, frozenset()) if own <= set(odd) else frozenset()
                odd_s[last_edit] = earlier_s | {slots[position].span_s for position in own.intersection(odd)}
            with suppress(SaveError):
                review.remember(
                    marked_s=frozenset(marked_s), odd_s={count: each for count, each in odd_s.items() if each}
                )

    # Laying out

    def _basis(self) -> tuple[object, ...]:
        """Return what the page is laid out anew for, if it changes."""
        progress = self.settling.progress
        return (progress and (progress.sample.number, progress.sample.seed),)

    def _pool(self) -> Ints:
        progress = self.settling.progress
        return progress.unseen if progress and self.is_sampling else self._queued()

    def _keys_in(self, slots: Iterable[PageSlot]) -> Ints:
        cases = [(slot.session, self.case_in(slot)) for slot in slots]
        return np.array([key_of(session, case) for session, case in cases if case is not None], np.int64)

    def _keys_in_spans(self, session: int, spans_s: Iterable[Span]) -> Ints:
        spans = self._editors[session].audit.cases.spans
        return keys_of(session, np.array([case for each in spans_s for case in spans.overlapping(*each)]))

    def _place_to_open_at(self) -> int:
        return 0

    def _place_of(self, key: int | None) -> int:
        """Return a case's place in the pool, or 0 if it has none."""
        return 0 if key is None else next(iter(np.flatnonzero(self._pool() == key).tolist()), 0)

    def _place_after_page(self) -> int:
        keys = self._keys_in(self._page.slots)
        stop = self._page.first + len(keys)
        if np.array_equal(self._pool()[self._page.first : stop], keys):  # which spares a long search
            return stop
        still_there = np.flatnonzero(np.isin(self._pool(), keys))
        return int(still_there[-1]) + 1 if len(still_there) else self._page.first

    def _slots_from(self, first: int, count: int | None = None) -> list[PageSlot]:
        slots = []
        for session, case in map(session_and_case, self._pool()[first : first + (count or self.size)]):
            audit = self._editors[session].audit
            slots.append(PageSlot(audit.cases.spans[case], _record_of(audit, case), session))
        return slots

    def _page_from(self, first: int) -> GalleryPage:
        """Return the page from a place in the pool. Past the end, it starts again with what was left."""
        total = len(self._pool())
        first = first if first < total else 0
        page = GalleryPage(self._slots_from(first), first=first, total=total)
        for session in {slot.session for slot in page.slots}:
            page.returned |= _positions_of(self._odd_s(session), session, page.slots)
        return page

    def _lay_out(self, first: int) -> None:
        self._laid_out_for = self._basis()
        self._page = page = self._page_from(first)
        for session in {slot.session for slot in page.slots}:
            marked_s = self._editors[session].audit.review.settings.marked_s
            page.marked |= _positions_of(marked_s, session, page.slots)
        if self.is_open:
            self.put_cursor(0)


def _record_of(audit: Audit, case: int) -> object:
    verdicts = audit.verdicts
    return verdicts.status(case), [(mark.id, mark.reviewed_at) for mark in verdicts.deciding_marks(case)]


def _positions_of(spans_s: Collection[Span], session: int, slots: list[PageSlot]) -> set[int]:
    """Return a session's slots that overlap a span. New parameters may have moved a marked case's edges."""
    return {
        position
        for position, slot in enumerate(slots)
        if slot.session == session
        and any(onset_s < slot.span_s[1] and slot.span_s[0] < offset_s for onset_s, offset_s in spans_s)
    }


def _in_each_session(edit: Callable[[int, Ints], None], cases: Mapping[int, Ints]) -> None:
    """Make an edit in each session, and raise the first error once all have ended.

    Saving mostly waits for the disk, so several reviews are saved at a time.
    """
    if len(cases) == 1:
        edit(*next(iter(cases.items())))
        return
    with ThreadPoolExecutor(_SAVING_THREADS) as threads:
        edits = [threads.submit(edit, *each) for each in cases.items()]
    for made in edits:
        made.result()
