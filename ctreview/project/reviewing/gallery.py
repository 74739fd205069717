"""The gallery across a project's sessions, with one queue, one model and one Undo."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal

import numpy as np

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.errors import InputError, SaveError
from ctreview.project.reviewing.opening import free_memory
from ctreview.project.reviewing.queue import ORDERS, ProjectQueue, ranks_of
from ctreview.project.reviewing.settling import ProjectSettling
from ctreview.project.reviewing.undoing import sessions_to_step
from ctreview.project.session import ProjectSession
from ctreview.project.view import ProjectView, SessionLabel
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.editor import Editor, Span
from ctreview.review.audit.paging import GalleryPage, PageSlot, Paging, TileSource
from ctreview.review.cases.learning import Learned, examples_in, learn_from
from ctreview.review.cases.verdicts import Verdicts

_NO_KEYS = np.empty(0, np.int64)


class ProjectGallery(Paging):
    """Sessions join it as they are opened. The page on show never changes unasked, unless it is empty."""

    settling: ProjectSettling
    _editors: list[Editor]

    def __init__(self, view: ProjectView) -> None:
        self.sessions: list[ProjectSession] = []
        self.order = next(iter(ORDERS))
        self._learned = Learned()
        self._examples: dict[int, tuple[Verdicts, tuple[Floats, Flags]]] = {}
        self._labels: list[SessionLabel] = []
        self._queue = ProjectQueue([], [], _NO_KEYS, _NO_KEYS)
        self._early_page: GalleryPage | None = None
        editors: list[Editor] = []
        super().__init__(editors, ProjectSettling(editors, self.sessions, lambda: self._learned.model))
        self.take_view(view)

    @property
    def learned(self) -> str:
        return self._learned.describe(has_starting_model=False, has_cases_left=self.has_cases_left)

    @property
    def log_length(self) -> int:
        return sum(len(audit.review.history.entries) for audit in self.audits)

    @property
    def is_page_early(self) -> bool:
        """Whether a session has joined since the page on show was laid out."""
        return self.page is self._early_page

    def source_of(self, slot: PageSlot) -> TileSource:
        label = self._labels[slot.session]
        source = super().source_of(slot)
        return source._replace(name=label.name, start=source.start if label.start else None)

    def take_view(self, view: ProjectView) -> None:
        """Go on with the project as it was read again. It must still have the gallery's sessions."""
        self._view = view
        places = {session.place: session for session in view.project.sessions}
        self.sessions[:] = [places[session.place] for session in self.sessions]
        self._labels = [view.label(session) for session in self.sessions]
        self.settling.windows = view.project.settings.protocol.windows

    def add(self, session: ProjectSession, audit: Audit) -> None:
        """Take in a session, or one that has been opened anew in place of its earlier audit."""
        leading = self._leading_slots()
        places = [each.place for each in self.sessions]
        if session.place in places:
            position = places.index(session.place)
            self._editors[position].audit.review.close()
            self._editors[position] = Editor(audit)
            _catch_up(audit)
        else:
            self.sessions.append(session)
            self._editors.append(Editor(audit))
            if len(audit.cases) and leading:
                self._early_page = self._page
                leading = self._page.slots  # the next page is not on show yet, so it takes in this session
        self.take_view(self._view)
        self._arrange(self._keys_in(leading))

    def fill_empty_page(self, *, more_will_come: bool) -> None:
        if not self._page.slots and (len(self._pool()) >= self.size or not more_will_come):
            self._lay_out(0)

    def catch_up(self) -> None:
        """Take in the edits that were made in the sessions one by one, or by other programs."""
        for audit in self.audits:
            _catch_up(audit)

    def remember(self) -> None:
        """Note each session's progress in its review. The decisions are saved already."""
        for audit in self.audits:
            with suppress(SaveError):
                audit.remember()

    def close_reviews(self) -> None:
        for audit in self.audits:
            audit.review.close()

    def set_order(self, order: str) -> None:
        self.order = order
        self._arrange(_NO_KEYS)
        self._lay_out(0)

    def decide_rest(self, verdict: str, as_type: str | None = None) -> int:
        count = super().decide_rest(verdict, as_type)
        for audit in self.audits:
            free_memory(audit)
        return count

    def can_step(self, step: str) -> bool:
        return bool(sessions_to_step(self.audits, step))

    def undo_or_redo(self, step: Literal["undo", "redo"]) -> str:
        """Take the step in every review that it was made in, and show its cases. Return it in words."""
        sessions = sessions_to_step(self.audits, step)
        if not sessions:
            raise InputError(f"There is nothing to {step}.")
        changed_s: dict[int, list[Span]] = {}
        for session in sessions:
            editor = self._editors[session]
            editor.undo_or_redo(step)
            entry = editor.audit.review.history.entries[-1]
            changed_s[session] = [(mark.onset_s, mark.offset_s) for mark in entry.before + entry.after]
        self._arrange(np.unique(self._changed_keys(changed_s)))
        self._show_changes(changed_s)
        return entry.action_text

    def learning(self) -> Callable[[], Learned]:
        """Return a job, for another thread, that fits one model to the decisions in all sessions."""
        states = [
            (audit.cases, audit.verdicts, list(audit.review.history.entries), audit.review.reviewer)
            for audit in self.audits
        ]

        def work() -> Learned:
            for session, (cases, verdicts, log, reviewer) in enumerate(states):
                if session not in self._examples or self._examples[session][0] is not verdicts:
                    self._examples[session] = (verdicts, examples_in(cases, verdicts, log, reviewer))
            inputs, is_seizure = zip(*(examples for _, examples in self._examples.values()), strict=True)
            return learn_from(np.concatenate(inputs), np.concatenate(is_seizure), None)

        return work

    def take_learned(self, learned: Learned) -> None:
        """Order the cases after this page and the next by a new model."""
        is_new = learned.model != self._learned.model
        self._learned = learned
        if is_new:
            self._arrange(self._keys_in(self._leading_slots()))

    def _leading_slots(self) -> list[PageSlot]:
        return [] if self.is_sampling else [*self._page.slots, *self.following()]

    def _queued(self) -> Ints:
        if not self._queue.holds_for(self.audits):
            self._arrange(self._keys_in(self._page.slots))
        return self._queue.to_do

    def _arrange(self, first: Ints) -> None:
        """Put the queue in order, with these keys first and the odd ones last."""
        audits = self.audits
        odd = [self._keys_in_spans(session, self._odd_s(session)) for session in range(len(audits))]
        ranks = ranks_of(audits, self.order, self._learned.model)
        self._queue = ProjectQueue(audits, ranks, first, np.concatenate([_NO_KEYS, *odd]))
        if not self.is_sampling:
            self._page.first = 0
        self._page.total = max(len(self._pool()), self._page.first + len(self._page.slots))


def _catch_up(audit: Audit) -> None:
    with suppress(SaveError):  # the next edit says so
        audit.review.catch_up()
    audit.follow_log()
