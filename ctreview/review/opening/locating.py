"""The first step of opening: from a request to a source, and the review that goes with it."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, warn
from ctreview.core.files import dated_name, sync_folder
from ctreview.review.opening.identity import AnimalUnclear, Reviews, find_reviews, source_of, tag_for_channel
from ctreview.review.opening.request import RecordingMoved, Request, SameAnimalUnclear, SignalUnclear
from ctreview.review.storage.places import is_review, review_beside, reviews_of, split_name
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.source import Source


@dataclass(frozen=True)
class Located:
    source: Source
    review: StoredReview | None = None  # None until one is made
    tag: str | None = ""  # None for a further animal, whose review is yet to be named
    misnamed: Reviews = field(default_factory=dict)  # the file's reviews, if they have its former name


def locate(request: Request, named: StoredReview | None = None) -> Located:
    """`named` is the review that the request names, where it is at hand already."""
    if is_review(request.path):
        named = named or read_review(request.path)
        request = replace(request, path=_recording_of(named, request.recording))
        places = reviews_of(request.path)
        tag = next(
            (tag for tag, path in places.items() if path.samefile(named.path)), split_name(named.path)[1]
        )
        reviews = {tag: named}
        if request.signal.get("channel") is not None:
            reviews |= {other: read_review(path) for other, path in places.items() if other != tag}
        return _choose_animal(request, reviews)
    reviews, renamed = find_reviews(request.path)
    if not reviews:
        return Located(source_of(request, None))
    return replace(_choose_animal(request, reviews), misnamed=reviews if renamed else {})


def rename_reviews(located: Located) -> Path | None:
    """Give a renamed recording's reviews its new name. Returns where the chosen one is then."""
    recording, chosen = located.source.path, located.review.path if located.review else None
    for tag, review in located.misnamed.items():
        path = review_beside(recording, tag)
        try:
            if os.path.lexists(path):  # an unedited one, begun before the rename was noticed
                path.rename(dated_name(path))
            review.path.rename(path)
        except OSError:
            path = review.path
        chosen = path if review is located.review else chosen
        moved = f", under the name {path.name}" if path != review.path else ""
        warn(f"{recording.name} was reviewed as {review.recording_name}. That review goes on{moved}.")
    if located.misnamed:
        sync_folder(recording.parent)
    return chosen


def _choose_animal(request: Request, reviews: Reviews) -> Located:
    """The first of the reviews is the one that a new channel may belong with."""
    first_tag, first = next(iter(reviews.items()))
    try:
        tag = tag_for_channel(request.path, reviews, request.signal.get("channel"))
    except AnimalUnclear:
        raise
    except ChoiceNeeded as question:
        raise SignalUnclear(str(question), request.path, first.signal_choices) from question
    if tag is not None:
        return Located(source_of(request, reviews[tag]), reviews[tag], tag)
    if request.same_animal is None and (first.history.has_edits or len(reviews) > 1):
        raise SameAnimalUnclear(
            f"{request.path.name} was reviewed on channel {first.channel}. If the channel that you chose is "
            "of the same animal, the edits stay, and the change is logged. If it is of another, it gets "
            "a review of its own."
        )
    if request.same_animal is False:
        return Located(replace(source_of(request, None, first), pairs_by_name=False), tag=None)
    return Located(source_of(request, first), first, first_tag)


def _recording_of(review: StoredReview, told: Path | None) -> Path:
    folder, (named_after, tag), was_at = review.path.parent, split_name(review.path), review.recording_path
    for place in (told, folder / named_after, folder / review.recording_name if was_at else None):
        if place and os.path.lexists(place):
            return place
    if was_at is None or not os.path.lexists(was_at):
        raise RecordingMoved(
            f"{review.path.name}: its recording is no longer at {was_at or 'a known place'}. "
            "Locate it, or put it beside the review."
        )
    own = reviews_of(was_at).get(tag)
    if own and own.samefile(review.path):
        return was_at
    if own and named_after == was_at.name:
        raise RecordingMoved(
            f"{review.path.name} seems to be a copy: its recording is not beside it, and the one at "
            f"{was_at} has a review of its own. Locate the recording that goes with this copy.",
            known_at=was_at,
        )
    warn(f"The recording is not beside {review.path.name}, so {was_at} was opened.")
    return was_at
