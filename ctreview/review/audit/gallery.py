"""The gallery of one session: its queue or a sample, by pages."""

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.review.audit.editor import Editor, Span
from ctreview.review.audit.paging import Paging
from ctreview.review.audit.settling import Settling
from ctreview.review.cases.verdicts import CHECK_EDGES
from ctreview.review.storage.settings import ALL


class Gallery(Paging):
    """A page holds what is still to do, in the queue's order, or a sample."""

    def __init__(self, editor: Editor) -> None:
        self._audit = editor.audit
        super().__init__([editor], Settling([editor], lambda: editor.audit.model))

    @property
    def learned(self) -> str:
        has_starting_model = self._audit.settings.starting_model is not None
        return self._audit.learned.describe(has_starting_model, self.has_cases_left)

    def show_change(self, spans_s: list[Span]) -> None:
        """Turn to the first of the cases that an undo or a redo has changed."""
        if self.is_open:
            self._show_changes({0: spans_s})

    def _basis(self) -> tuple[object, ...]:
        return *super()._basis(), self._audit.arranged_count

    def _queued(self) -> Ints:
        """Return the cases that are to do, unless the filter asks for decided ones."""
        audit = self._audit
        rows = audit.selection.queue.rows
        if audit.blind or audit.settings.arrangement.status in (ALL, "to do", CHECK_EDGES):
            return rows[audit.verdicts.to_do[rows]]
        return rows

    def _place_to_open_at(self) -> int:
        return self._place_of(self._audit.selection.current)

    def _place_of(self, key: int | None) -> int:
        """Return a case's place in the pool or, if it has left the pool, that of the next case."""
        row = self._audit.selection.queue.row_of(key)
        if self.is_sampling or row is None:
            return super()._place_of(key)
        in_pool = np.zeros(len(self._audit.cases), dtype=bool)
        in_pool[self._pool()] = True
        return int(in_pool[self._audit.selection.queue.rows[:row]].sum())
