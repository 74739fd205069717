"""Reading everyone's opinion of a session, and adjudicating between them outside the window."""

from collections.abc import Sequence
from dataclasses import replace

from ctreview.core.errors import collect_warnings
from ctreview.core.event_types import in_order
from ctreview.review.audit.editor import Editor
from ctreview.review.audit.opinions import ScorerOpinion, rater_opinions
from ctreview.review.cases.findings import find
from ctreview.review.opening.outcomes import session_outcomes, stored_parameters
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import animals_reviews
from ctreview.review.opening.steps import open_audit
from ctreview.review.opening.types import first_detector
from ctreview.review.scorers.consensus import Adjudicated, adjudicate, keep_as_own, ready_opinions
from ctreview.review.storage.own_reviews import adjudications, scorer_name, scorers_of
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.loader import Loaded, load


def count_opinions(reviews: Sequence[StoredReview]) -> int:
    """Return at most how many opinions an animal's reviews hold. Beside a rater, the list is one too."""
    has_raters = any(
        review.settings.raters or any(own.raters for own in review.settings.other_types.values())
        for review in reviews
    )
    return 2 * has_raters + sum(bool(scorers_of(review)) for review in reviews)


def opinions_by_type(loaded: Loaded, reviews: Sequence[StoredReview]) -> dict[str, list[ScorerOpinion]]:
    """Return the opinions in an animal's reviews and of their raters. A consensus is nobody's opinion."""
    with collect_warnings():  # opening each review gives them
        outcomes = [session_outcomes(loaded, review) for review in reviews]
    people = set(map(scorer_name, reviews))
    found = {}
    for event_type in in_order(name for each in outcomes for name in each):
        is_sought = any(not each[event_type].found_with for each in outcomes if event_type in each)
        opinions: dict[str, ScorerOpinion] = {}
        for review, own in zip(reviews, outcomes, strict=True):
            outcome = own.get(event_type)
            if outcome is None and not is_sought:  # they saw the same cases, and gave none this type
                first = next(iter(own.values()))
                outcome = replace(
                    first, layers=review.of_type(event_type).layers, found_with=first.event_type
                )
            name = _name_among(review, reviews)
            if name and outcome and (outcome.layers.decided or outcome.found_with):
                opinions[name] = ScorerOpinion.of_outcome(name, outcome, review)
            for rater in rater_opinions(review.of_type(event_type), loaded.signal):
                own_name = f"{rater.name} (list)" if rater.name in people else rater.name
                opinions.setdefault(own_name, rater._replace(name=own_name))
        found[event_type] = sorted(opinions.values(), key=lambda opinion: opinion.name)
    return found


def adjudicate_session(request: Request, adjudicator: str) -> Adjudicated:
    """Make a session's review the consensus, with one edit for each type of event that two have scored."""
    source, reviews = animals_reviews(request)
    by_type = ready_opinions(opinions_by_type(load(source), reviews) if count_opinions(reviews) > 1 else {})
    audit = open_audit(replace(request, reviewer=adjudicator, independent=False), adjudicator).audit
    counts = []
    with audit.review as review:
        keep_as_own(review.caught_up(), [each for opinions in by_type.values() for each in opinions])
        for event_type, opinions in reversed(by_type.items()):  # so that it is left at the first
            stored = review.stored.of_type(event_type)
            parameters = audit.parameters if event_type == audit.event_type else stored_parameters(stored)
            parameters = parameters or first_detector(event_type, audit.signal)
            audit.turn_to(find(audit.signal, parameters, stored.expert, event_type=event_type))
            counts.append(adjudicate(Editor(audit), opinions))
            if counts[-1].disputed or all(each.is_sought for each in opinions):
                audit.remember()
            else:  # with a detector on record, it would count as sought
                review.remember(raters=audit.settings.raters)
    return Adjudicated(sum(each.agreed for each in counts), sum(each.disputed for each in counts))


def _name_among(review: StoredReview, reviews: Sequence[StoredReview]) -> str | None:
    """Return whose opinion a review is; None for a consensus, or if an own review has the same answers."""
    if adjudications(review):
        return None
    name = scorer_name(review)
    own = [other for other in reviews if other.settings.owner == name and scorers_of(other)]
    if review.settings.owner or not own:
        return name
    return None if set(own[0].history.tracks) == set(review.history.tracks) else f"{name} (session's review)"
