"""Which of an animal's reviews a person opens, and which one counts in the results."""

from collections.abc import Sequence
from dataclasses import replace

from ctreview.core.errors import warn
from ctreview.review.opening.moves import Reviews
from ctreview.review.opening.request import PersonQuestion, Request
from ctreview.review.storage.own_reviews import adjudications, edit_count, scorer_name, scorers_of
from ctreview.review.storage.places import animal_tag, person_tag
from ctreview.review.storage.stored import StoredReview

CONSENSUS = "consensus"  # in every warning of `counted_review`
_ADJUDICATE = "Open it, and choose Review > Adjudicate."


def one_for_each_animal(reviews: Reviews, reviewer: str | None) -> Reviews:
    """Return, by the animal's tag, the reviewer's own review, or else the session's, or else anyone's."""
    chosen: Reviews = {}
    for tag, review in reviews.items():
        animal = animal_tag(tag)
        chosen.setdefault(animal, reviews.get(animal + person_tag(reviewer), reviews.get(animal, review)))
    return chosen


def choose_review(request: Request, animal: str, reviews: Reviews) -> str | PersonQuestion | None:
    """Return whose own review is to be opened, or None for the session's."""
    reviewer = request.reviewer
    if reviewer is None or request.independent is False:
        return None
    shared = reviews.get(animal)
    scorers = scorers_of(shared) if shared else []
    has_own = animal + person_tag(reviewer) in reviews
    if request.independent:
        return reviewer
    if shared and any(step.reviewer == reviewer for step in adjudications(shared)):
        return None
    if has_own:
        return reviewer
    if not scorers or reviewer in scorers:
        return None
    names = " and ".join(scorers)
    return PersonQuestion(
        f"{request.path.name} has been reviewed by {names}. Open it to begin a review of your own.",
        names,
        replace(request, independent=True),
        replace(request, independent=False),
    )


def counted_review(
    name: str, shared: StoredReview | None, own: Sequence[StoredReview]
) -> StoredReview | None:
    """Return the review whose events count. Wherever someone's answers are passed over, warn."""
    opinions = {scorer_name(review): review for review in own if scorers_of(review)}
    if not opinions:
        return shared
    names = " and ".join(opinions)
    if shared and adjudications(shared):
        if later := [each for each, review in opinions.items() if not _is_taken_in(each, review, shared)]:
            warn(f"{name}: its consensus lacks some answers of {' and '.join(later)}. {_ADJUDICATE}")
    elif shared and scorers_of(shared):
        warn(
            f"{name}: there is no consensus, so the answers of {scorer_name(shared)} count, and not those "
            f"of {names}. {_ADJUDICATE}"
        )
    elif len(opinions) == 1:
        warn(f"{name}: only {names} has reviewed it, so there is no consensus, and their own review counts.")
        return opinions[names]
    else:
        warn(f"{name}: {names} have reviewed it, but none counts until there is a consensus. {_ADJUDICATE}")
    return shared


def _is_taken_in(scorer: str, own: StoredReview, consensus: StoredReview) -> bool:
    """Return whether every type of event in a person's review was adjudicated since their last edit."""
    for event_type in {mark.event_type for mark in own.history.tracks if mark.decided_how}:
        steps = adjudications(consensus, event_type)
        if not steps or steps[-1].details["edit_counts"].get(scorer) != edit_count(own):
            return False
    return True
