"""People's own reviews of a session: beginning one, and telling whose answers a review holds."""

from dataclasses import replace
from pathlib import Path

from ctreview.core.event_types import SEIZURE
from ctreview.review.model.actions import LogAction
from ctreview.review.model.history import Entry, History
from ctreview.review.storage.settings import TypeSettings
from ctreview.review.storage.stored import StoredReview

EDIT_STEPS = ("do", "undo", "redo")


def blank_copy(review: StoredReview, owner: str | None, path: Path) -> StoredReview:
    """Return a review with the same source, list and detectors, and nothing that a person has decided."""
    settings = review.settings.for_type(SEIZURE)
    settings = replace(
        settings,
        owner=owner,
        spot_checks=(),
        coverage=review.coverage,
        other_types={
            name: TypeSettings(parameters=own.parameters) for name, own in settings.other_types.items()
        },
        **vars(TypeSettings(parameters=settings.parameters)),
    )
    return StoredReview(path, settings.for_type(review.event_type), History(review.history.expert, []))


def scorers_of(review: StoredReview) -> list[str]:
    """Return the names on a review's decisions. A review with none is nobody's opinion."""
    return sorted({mark.reviewer for mark in review.history.tracks if mark.decided_how})


def scorer_name(review: StoredReview) -> str:
    return review.settings.owner or " + ".join(scorers_of(review))


def adjudications(review: StoredReview, event_type: str | None = None) -> list[Entry]:
    """Return the steps that made this review a consensus, on one type of event or on any, and stand."""
    steps = [entry for entry in review.history.undoable if entry.action is LogAction.ADJUDICATE]
    return [entry for entry in steps if event_type in (None, entry.details["event_type"])]


def edit_count(review: StoredReview) -> int:
    """Return a number that grows with each edit, undo and redo, by which a later change is known."""
    return sum(entry.step in EDIT_STEPS for entry in review.history.entries)
