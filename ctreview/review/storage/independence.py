"""The scorers' answers as they stood before they could see each other's."""

from collections.abc import Sequence
from dataclasses import replace

from ctreview.review.model.actions import LogAction
from ctreview.review.model.history import History
from ctreview.review.storage.own_reviews import EDIT_STEPS, adjudications, edit_count, scorer_name, scorers_of
from ctreview.review.storage.stored import StoredReview

# Each logs how many edits those who saw the answers had made by then.
_DISCLOSURES = (LogAction.ADJUDICATE, LogAction.SEE_ANSWERS)


def independent_reviews(reviews: Sequence[StoredReview]) -> list[StoredReview]:
    """Return an animal's reviews, each without the edits made once another's answers could be seen."""
    return [review if adjudications(review) else _cut_back(review, reviews) for review in reviews]


def later_edits(reviews: Sequence[StoredReview]) -> int:
    """Return how many edits `independent_reviews` leaves out."""
    return sum(map(edit_count, reviews)) - sum(map(edit_count, independent_reviews(reviews)))


def holds_unseen_answers(review: StoredReview, person: str) -> bool:
    """Return whether a review has only others' decisions, and no record that this person has seen them."""
    scorers = scorers_of(review)
    return bool(scorers) and person not in (*scorers, review.settings.owner, *_onlookers(review))


def edits_by(person: str, reviews: Sequence[StoredReview]) -> int:
    """Return how many edits a person's answers have had, in their own review or the session's."""
    return max((edit_count(review) for review in reviews if scorer_name(review) == person), default=0)


def _onlookers(review: StoredReview) -> set[str]:
    return {entry.reviewer for entry in review.history.entries if entry.action is LogAction.SEE_ANSWERS}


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
        if entry.action in _DISCLOSURES and (entry.action is LogAction.ADJUDICATE or entry not in entries)
    ]
    ends = [edits[count] for count in counts if count < len(edits)]
    other_scorers = _onlookers(review) & {other.settings.owner for other in reviews}
    ends += [
        position
        for position in edits
        if entries[position].action is LogAction.ADJUDICATE or entries[position].reviewer in other_scorers
    ]
    if not ends:
        return review
    return replace(review, history=History(review.history.imported, entries[: min(ends)]))
