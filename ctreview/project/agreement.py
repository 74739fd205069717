"""How well the scorers agree, in one session or over a project."""

from collections.abc import Sequence
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.event_types import in_order
from ctreview.core.progress import report_progress
from ctreview.core.words import counted
from ctreview.project.project import Project
from ctreview.review.audit.opinions import agreement_of
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import animals_reviews
from ctreview.review.scorers.sessions import count_opinions, opinions_by_type
from ctreview.review.storage.independence import independent_reviews, later_edits
from ctreview.review.storage.own_reviews import adjudications
from ctreview.review.storage.places import all_reviews_of
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.agreement import Agreement, pooled
from ctreview.sources.loader import load

NO_PAIRS = "No two people have scored the same time. A review with no decisions is no opinion."


class SessionAgreement(NamedTuple):
    name: str
    pairs: dict[str, list[Agreement]]  # by type of event
    consensus: StoredReview | None
    later_edits: int = 0  # made once another's answers could be seen, and left out

    @property
    def has_consensus(self) -> bool:
        return self.consensus is not None

    @property
    def is_scored_twice(self) -> bool:
        return bool(self.pairs or self.later_edits)


def session_agreement(name: str, request: Request) -> SessionAgreement:
    """Compare the independent answers of all who scored a session. It is read only if there are two."""
    source, reviews = animals_reviews(request)
    if count_opinions(reviews) < 2:
        return SessionAgreement(name, {}, None)
    loaded = load(source)
    pairs = {
        event_type: agreement_of(opinions, loaded.signal)
        for event_type, opinions in opinions_by_type(loaded, independent_reviews(reviews)).items()
    }
    consensus = next(filter(adjudications, reviews), None)
    compared = {event_type: each for event_type, each in pairs.items() if each}
    return SessionAgreement(name, compared, consensus, later_edits(reviews))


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
    return [each for each in found if each.is_scored_twice]


def describe_scored_twice(sessions: Sequence[SessionAgreement]) -> str:
    settled = sum(session.has_consensus for session in sessions)
    return f"{counted(len(sessions), 'session')} scored twice, {settled:,} with a consensus."


def describe_later_edits(sessions: Sequence[SessionAgreement]) -> list[str]:
    """Return a sentence on the edits that the agreement leaves out, if there are any."""
    count = sum(session.later_edits for session in sessions)
    if not count:
        return []
    return [
        f"The agreement leaves out {counted(count, 'edit')} made after a scorer could see another's "
        "answers, and so not independently."
    ]


def pooled_by_type(sessions: Sequence[SessionAgreement]) -> dict[str, list[Agreement]]:
    event_types = in_order(name for session in sessions for name in session.pairs)
    return {
        name: pooled(pair for session in sessions for pair in session.pairs.get(name, ()))
        for name in event_types
    }
