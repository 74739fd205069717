"""How far each session has come, and what was last known of that."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from ctreview.core.errors import SaveError
from ctreview.core.files import replacing
from ctreview.core.folders import cache_folder
from ctreview.core.summary_cache import digest
from ctreview.detection.parameter_set import ParameterSet, default_set
from ctreview.project.project import Project
from ctreview.project.session import ProjectSession
from ctreview.project.trouble import Trouble, troubles_of
from ctreview.review.opening.outcomes import session_outcome
from ctreview.review.outcome import REVIEWED
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.loader import Loaded


@dataclass(frozen=True)
class SessionStatus:
    duration_s: float
    scored_s: float
    event_count: int  # without a review, those that the detector finds
    case_count: int | None  # None without a review
    undecided: int
    is_finished: bool
    troubles: tuple[Trouble, ...]
    warnings: list[str]

    @classmethod
    def of(
        cls, loaded: Loaded, review: StoredReview | None, detector: ParameterSet | None, warnings: list[str]
    ) -> Self:
        """Detect in a session, which fills the cache for opening it, and ask for its outcome."""
        signal = loaded.signal
        troubles = tuple(troubles_of(signal))
        if review:
            outcome = session_outcome(loaded, review)
        else:
            outcome = session_outcome(loaded, None, detector=(detector or default_set()).for_signal(signal))
        cases = outcome.find_open_cases().total if outcome.find_open_cases else None
        is_finished = outcome.basis == REVIEWED and not outcome.uncovered
        return cls(
            signal.duration_s,
            outcome.scored_s,
            len(outcome.events),
            cases,
            outcome.undecided,
            is_finished,
            troubles,
            warnings,
        )

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**{**stored, "troubles": tuple(Trouble(*each) for each in stored["troubles"])})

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
    return digest(session.folder, session.path.name, session.channel)


def _cache_path(project: Project) -> Path:
    return cache_folder() / "projects" / f"{digest(str(project.folder.resolve()))}.json"
