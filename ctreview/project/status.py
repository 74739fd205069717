"""How far each session has come, and what was last known of that."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from ctreview.core.errors import InputError, SaveError, collect_warnings
from ctreview.core.files import replacing
from ctreview.core.folders import cache_folder
from ctreview.core.summary_cache import digest
from ctreview.detection.parameter_set import ParameterSet, default_set
from ctreview.project.project import Project
from ctreview.project.session import ProjectSession
from ctreview.project.trouble import Trouble, troubles_of
from ctreview.review.audit.progress import summarise
from ctreview.review.audit.scores import Comparison
from ctreview.review.cases.findings import find
from ctreview.review.opening.outcomes import session_outcome, session_outcomes, stored_parameters
from ctreview.review.outcome import DETECTED, REVIEWED, total_cases
from ctreview.review.storage.settings import ProgressSummary
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.rules import Rules
from ctreview.sources.loader import Loaded


@dataclass(frozen=True)
class SessionStatus:
    duration_s: float
    scored_s: float
    event_count: int  # of the first type; without a review, those that the detector finds
    case_count: int | None  # None without a review
    undecided: int
    is_finished: bool
    troubles: tuple[Trouble, ...]
    warnings: list[str]
    auc: float | None = None  # against the original list, as is `dfi`; None without one
    dfi: float | None = None
    is_blind: bool = False

    @classmethod
    def of(
        cls, loaded: Loaded, review: StoredReview | None, detector: ParameterSet | None, warnings: list[str]
    ) -> Self:
        """Detect in a session, which fills the cache for opening it, and ask for its outcome."""
        signal = loaded.signal
        troubles = tuple(troubles_of(signal))
        unreviewed_by = None if review else (detector or default_set()).for_signal(signal)
        outcomes = list(session_outcomes(loaded, review, detector=unreviewed_by).values())
        outcome = outcomes[0]
        undecided, cases = total_cases(outcomes) if outcome.find_open_cases else (outcome.undecided, None)
        is_finished = all(each.basis == REVIEWED and not each.uncovered for each in outcomes)
        scores = _original_scores(loaded, review, detector)
        return cls(
            signal.duration_s,
            outcome.scored_s,
            len(outcome.events),
            cases,
            undecided,
            is_finished,
            troubles,
            warnings,
            scores.auc,
            scores.dfi,
            bool(review and review.settings.blind_seed is not None),
        )

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**{**stored, "troubles": tuple(Trouble(*each) for each in stored["troubles"])})

    @property
    def stage(self) -> str:
        """Say how far the review has come without a count, which would tell how many seizures there are."""
        if self.is_finished:
            return "finished"
        return "not begun" if self.case_count in (None, self.undecided) else "under way"

    @property
    def progress(self) -> str:
        """Say in a few words how far the review has come."""
        if self.case_count is None:
            return f"not begun, {self.event_count:,} detected"
        if self.is_finished:
            return "finished"
        if not self.undecided:
            return "some time is not scored"
        return f"{self.case_count - self.undecided:,} of {self.case_count:,} decided"


def _original_scores(
    loaded: Loaded, review: StoredReview | None, detector: ParameterSet | None
) -> ProgressSummary:
    """Return the scores that opening the session would show. A fault in its list is told when it opens."""
    with suppress(InputError), collect_warnings():
        if review.history.expert if review else loaded.source.find_annotations():
            parameters = None if detector else stored_parameters(review)
            parameters = parameters or (detector or default_set()).for_signal(loaded.signal)
            original = session_outcome(loaded, review, reviewed=False, event_type=parameters.event_type)
            findings = find(loaded.signal, parameters, original.events, preview=True)
            rules = review.settings.rules if review else Rules()
            return summarise(
                Comparison(original.reference, findings, rules, None), original.source == DETECTED
            )
    return ProgressSummary()


Statuses = dict[ProjectSession, SessionStatus | str]  # a text says why a session has none


def known_statuses(project: Project) -> Statuses:
    """Return the statuses as they were last worked out. No session is read, so they may be out of date."""
    with suppress(OSError, KeyError, TypeError, ValueError):
        stored = json.loads(_cache_path(project).read_bytes())
        known = {session: stored[key] for session in project.sessions if (key := _key(session)) in stored}
        return {
            session: each if isinstance(each, str) else SessionStatus.from_json(each)
            for session, each in known.items()
        }
    return {}


def remember_statuses(project: Project, statuses: Mapping[ProjectSession, SessionStatus | str]) -> None:
    stored = {
        _key(session): each if isinstance(each, str) else asdict(each) for session, each in statuses.items()
    }
    with suppress(SaveError), replacing(_cache_path(project), make_folder=True) as draft:
        draft.write_text(json.dumps(stored), "utf-8")


def _key(session: ProjectSession) -> str:
    return digest(
        session.folder, session.path.name, session.channel, session.independent and session.reviewer
    )


def _cache_path(project: Project) -> Path:
    return cache_folder() / "projects" / f"{digest(str(project.folder.resolve()))}.json"
