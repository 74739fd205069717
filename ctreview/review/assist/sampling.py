"""Random samples and searches, which a review keeps as the settings `KIND NUMBER`."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from ctreview.review.storage.stored import StoredReview


class _Drawn(Protocol):
    @property
    def number(self) -> int: ...

    @property
    def drawing(self) -> str: ...


Drawn = TypeVar("Drawn", bound=_Drawn)


def drawn_in(review: StoredReview, kind: str, make: Callable[..., Drawn]) -> list[Drawn]:
    """In order. One from before the review began again from other annotations is not in its log."""
    events = {entry.action for entry in review.history.entries if entry.step == "event"}
    stored = [make(**review.settings[name]) for name in _names(review, kind)]
    return sorted((each for each in stored if each.drawing in events), key=lambda each: each.number)


def next_number(review: StoredReview, kind: str) -> int:
    return max((int(name.split()[1]) for name in _names(review, kind)), default=0) + 1


def _names(review: StoredReview, kind: str) -> list[str]:
    return [name for name in review.settings if name.startswith(f"{kind} ")]
