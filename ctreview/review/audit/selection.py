"""Where the reviewer is among the cases."""

from ctreview.review.cases.cases import Cases
from ctreview.review.cases.queue import Queue
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.model.classifier import Model
from ctreview.review.storage.settings import AuditSettings


class Selection:
    """The queue, and the current case in it."""

    queue: Queue

    def __init__(self, cases: Cases, verdicts: Verdicts, settings: AuditSettings, model: Model) -> None:
        self.current: int | None = None  # a position in the cases
        # Where the reviewer last went. New parameters may swallow that case, and later give it back.
        self._chosen_s: tuple[float, float] | None = None
        self.rearrange(cases, verdicts, settings, model)

    def rearrange(self, cases: Cases, verdicts: Verdicts, settings: AuditSettings, model: Model) -> None:
        if settings.blind_seed is None:
            self._take(cases, verdicts, Queue.arranged(cases, verdicts, settings.arrangement, model))
        else:
            self._take(cases, verdicts, Queue.shuffled(cases, settings.blind_seed))

    def follow(self, cases: Cases, verdicts: Verdicts) -> None:
        """Go on with changed cases, in the order that the queue has."""
        self._take(cases, verdicts, self.queue.carried_to(cases.spans, self.current))

    def go_to(self, case: int | None) -> None:
        self.current = case
        self._chosen_s = None if case is None else self._cases.spans[case]
        if case is not None:
            self.queue = self.queue.revealing(case)

    def put_current_first(self) -> None:
        if self._chosen_s and (case := self._cases.first_in(*self._chosen_s)) is not None:
            self.queue = self.queue.led_by(case)
            self.current = case

    def first_to_do(self, after: int | None = None) -> int | None:
        """Return the next case on show that is still to do, or else the first of all."""
        following = self.queue.next_among(self._verdicts.to_do, after)
        return self.queue.neighbour(None, 0) if following is None else following

    def resume_at(self, position_s: float | None) -> None:
        case = None if position_s is None else self._cases.at(position_s)
        is_open = case is not None and self.queue.shown[case] and self._verdicts.to_do[case]
        self.go_to(case if is_open else self.first_to_do(after=case))

    @property
    def position_s(self) -> float | None:
        return None if self.current is None else self._cases.spans[self.current][0]

    def _take(self, cases: Cases, verdicts: Verdicts, queue: Queue) -> None:
        self._cases = cases
        self._verdicts = verdicts
        self.queue = queue
        overlapping = cases.spans.overlapping(*self._chosen_s) if self._chosen_s else ()
        self.current = next((case for case in overlapping if queue.shown[case]), None)
