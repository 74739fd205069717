"""What the methods paragraph knows of one session and one type of event."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import Intervals
from ctreview.review.model.actions import LogAction
from ctreview.review.model.marks import CONFIRMED_STATUSES, Mark
from ctreview.review.outcome import Outcome
from ctreview.review.storage.stored import StoredReview


class EventVerdict(Protocol):
    """What a review's mark and a measured seizure both say of an event."""

    @property
    def status(self) -> str: ...

    @property
    def racine(self) -> int | None: ...


class StandingDecision(NamedTuple):
    mark: Mark
    position: int | None  # of the row of the log that made it; None if it was made in another review


@dataclass(frozen=True, eq=False)
class SessionAccount:
    event_type: str
    whole_review: StoredReview | None  # None where the outcome does not rest on one
    duration_s: float
    events: Intervals
    unscored: Intervals
    undecided: int  # cases
    verdicts: Sequence[EventVerdict]  # one for each of the events
    left_out: int
    search_note: str  # says so if these events were only come upon

    @classmethod
    def of(cls, review: StoredReview, outcome: Outcome) -> "SessionAccount":
        return cls(
            outcome.event_type,
            review,
            outcome.duration_s,
            outcome.events,
            outcome.unscored,
            outcome.undecided,
            outcome.marks,
            len(outcome.left_out),
            outcome.describe_search(),
        )

    @property
    def scored_s(self) -> float:
        return round(self.duration_s - self.unscored.total_s, 6)

    @cached_property
    def review(self) -> StoredReview | None:
        """The review as seen from the type in whose track these events were sought; None if they were not."""
        review = self.whole_review
        if review is None or self.search_note:
            return None
        has_own_track = (
            self.event_type in review.sought_types or review.of_type(self.event_type).layers.seizures
        )
        return review.of_type(self.event_type if has_own_track else SEIZURE)

    @cached_property
    def kept(self) -> Sequence[Mark]:
        """The marks of the Reviewed layer, whether they count or not."""
        review = self.whole_review
        return review.history.tracks.as_labelled.layers(self.event_type).seizures.marks if review else []

    @cached_property
    def retyped_ids(self) -> set[int]:
        """The ids of the events that the list had as another type, and that were accepted as this one."""
        review = self.whole_review
        if review is None:
            return set()
        listed = review.of_type(self.event_type).expert
        return {
            mark.id
            for mark in review.history.tracks.layers(self.event_type).seizures
            if mark.source == "expert"
            and mark.status in CONFIRMED_STATUSES
            and not listed.overlapping(*mark.original_span_s)
            and any(each.overlapping(*mark.original_span_s) for each in review.expert_by_type.values())
        }

    @cached_property
    def decisions(self) -> list[StandingDecision]:
        if self.whole_review is None:
            return []
        history = self.whole_review.history
        standing = set(map(id, history.undoable))
        positions: dict[int, int] = {}
        for position, entry in enumerate(history.entries):
            if id(entry) in standing and entry.action not in (
                LogAction.NOTE,
                LogAction.LABEL,
                LogAction.TAKE_IN_REVIEWS,
            ):
                signature = entry.at, entry.conditions
                signed = (mark for mark in entry.after if (mark.reviewed_at, mark.conditions) == signature)
                positions.update((mark.id, position) for mark in signed)
        marks = (*self.kept, *history.tracks.as_labelled.layers(self.event_type).rejected)
        return [StandingDecision(mark, positions.get(mark.id)) for mark in marks if mark.decided_how]


Accounts = Sequence[SessionAccount]  # of one type of event


def reviews_in(accounts: Accounts) -> list[StoredReview]:
    return [account.review for account in accounts if account.review]


def decided_marks(accounts: Accounts) -> list[Mark]:
    return [decision.mark for account in accounts for decision in account.decisions]
