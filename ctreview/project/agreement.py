"""How well the scorers agree, in one session or over a project."""

from collections.abc import Sequence
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.event_types import in_order
from ctreview.core.progress import report_progress
from ctreview.project.project import Project
from ctreview.review.audit.opinions import agreement_of
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import animals_reviews
from ctreview.review.scorers.sessions import count_opinions, opinions_by_type
from ctreview.review.storage.own_reviews import adjudications
from ctreview.review.storage.places import all_reviews_of
from ctreview.scoring.agreement import Agreement, pooled
from ctreview.sources.loader import load

NO_PAIRS = "No two people have scored the same time. A review with no decisions is no opinion."


class SessionAgreement(NamedTuple):
    name: str
    pairs: dict[str, list[Agreement]]  # by type of event
    has_consensus: bool


def session_agreement(name: str, request: Request) -> SessionAgreement:
    """Compare everyone who has scored a session. It is read only if there are two."""
    source, reviews = animals_reviews(request)
    if count_opinions(reviews) < 2:
        return SessionAgreement(name, {}, False)
    loaded = load(source)
    pairs = {
        event_type: agreement_of(opinions, loaded.signal)
        for event_type, opinions in opinions_by_type(loaded, reviews).items()
    }
    has_consensus = any(map(adjudications, reviews))
    return SessionAgreement(name, {key: each for key, each in pairs.items() if each}, has_consensus)


def project_agreement(project: Project) -> list[SessionAgreement]:
    """Return the agreement in each session that two people have scored."""
    found = []
    sessions = [each for each in project.sessions if not each.left_out and all_reviews_of(each.path)]
    for position, session in enumerate(sessions):
        report_progress("Comparing the scorers", position / len(sessions))
        code = project.code_of(session)
        try:
            found.append(session_agreement(code or session.name, session.request()))
        except InputError as error:
            warn(
                f"{code} cannot be read, and is left out." if code else f"{session.name} is left out. {error}"
            )
    return [each for each in found if each.pairs]


def pooled_by_type(sessions: Sequence[SessionAgreement]) -> dict[str, list[Agreement]]:
    event_types = in_order(name for session in sessions for name in session.pairs)
    return {
        name: pooled(pair for session in sessions for pair in session.pairs.get(name, ()))
        for name in event_types
    }
