"""The montage as a session is opened: by its project, for a command, or for the project's gallery."""

from contextlib import suppress
from typing import Any

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.signal import Signal
from ctreview.review.assist.activity import ACTIVITY_ROLES
from ctreview.review.model.montage import Montage
from ctreview.review.montage.reader import MontageReader
from ctreview.review.montage.shown import NO_MONTAGE, ShownMontage
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve_unasked
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.source import Source


def montage_settings(request: Request, review: StoredReview | None) -> dict[str, Any]:
    """Return what a review remembers of its project. A new montage there replaces the review's own."""
    if request.foreign_channels is None:
        return {}
    settings: dict[str, Any] = {
        "foreign_channels": request.foreign_channels,
        "project_montage": request.montage,
    }
    if review and request.montage not in (None, review.settings.project_montage):
        settings["montage"] = None
    return settings


def montage_beside(source: Source, signal: Signal) -> tuple[MontageReader, Montage]:
    """Return a reader of the further channels, and the montage of the channel's review if it has one."""
    review = None
    with suppress(InputError), collect_warnings():  # the command itself needs no review
        review = resolve_unasked(Request(source.path, {"channel": source.signal_choices.channel})).review
    reader = MontageReader(source, signal, review)
    return reader, reader.stored_montage(review) or Montage()


def evidence_montage(
    source: Source, signal: Signal, review: StoredReview | None, emg: str | None = None
) -> ShownMontage:
    """Read only the traces that cases are judged by: muscle, movement, and the one in the tiles."""
    if emg is None and not (review and review.settings.has_montage):
        return NO_MONTAGE
    reader = MontageReader(source, signal, review)
    montage = reader.with_emg(reader.stored_montage(review) or Montage(), emg)
    roles = ACTIVITY_ROLES.values()
    needed = (each for each in montage.traces if each.is_main or each.is_in_tiles or each.role in roles)
    return reader.read(Montage(tuple(needed)))
