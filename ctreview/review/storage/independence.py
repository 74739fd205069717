"""The scorers' answers as they stood before they could see each other's."""

from collections.abc import Sequence
from dataclasses import replace

from ctreview.review.model.actions import LogAction
from ctreview.review.model.history import History
from ctreview.review.storage.own_reviews import EDIT_STEPS, adjudications, edit_count, scorer_name
from ctreview.review.storage.stored import StoredReview

_DISCLOSURES = (LogAction.ADJUDICATE,)  # each logs how many edits the scorers had made by then


def independent_reviews(reviews: Sequence[StoredReview]) -> list[StoredReview]:
    """Return an animal's reviews, each without the edits made once another's answers could be seen."""
    return [review if adjudications(review) else _cut_back(review, reviews) for review in reviews]


def later_edits(reviews: Sequence[StoredReview]) -> int:
    """Return how many edits `independent_reviews` leaves out."""
    return sum(map(edit_count, reviews)) - sum(map(edit_count, independent_reviews(reviews)))


def holds_later_edits(consensus: StoredReview) -> bool:
    """Return whether the scorers' lanes in a consensus have edits that were not made independently."""
    taken_in = adjudications(consensus, consensus.event_type)[-1].details["edit_counts"]
    return any(
        count < taken_in.get(name, 0)
        for entry in consensus.history.entries
        if entry.action in _DISCLOSURES
        for name, count in entry.details["edit_counts"].items()
    )


def _cut_back(review: StoredReview, reviews: Sequence[StoredReview]) -> StoredReview:
    name = scorer_name(review)
    entries = review.history.entries
    edits = [position for position, entry in enumerate(entries) if entry.step in EDIT_STEPS]
    counts = [
        entry.details["edit_counts"].get(name, len(edits))
        for other in reviews
        for entry in other.history.entries  # with the undone ones, since what was seen stays seen
        if entry.action in _DISCLOSURES
    ]
    ends = [edits[count] for count in counts if count < len(edits)]
    ends += [position for position in edits if entries[position].action is LogAction.ADJUDICATE]
    if not ends:
        return review
    return replace(review, history=History(review.history.imported, entries[: min(ends)]))
