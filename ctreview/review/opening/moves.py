"""Keeping reviews and their recording together when either is renamed or moved."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.files import dated_name, sync_folder
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import open_recording
from ctreview.review.opening.request import Question, RecordingQuestion
from ctreview.review.storage.places import all_reviews_of, orphans_beside, review_beside, split_name
from ctreview.review.storage.stored import SignalMatch, StoredReview, read_review
from ctreview.sources.loader import load
from ctreview.sources.source import Source

Reviews = dict[str, StoredReview]  # by tag


def find_reviews(recording: Path) -> tuple[Reviews, bool]:
    """Return the recording's reviews, and whether they were made under another name of it."""
    own = {tag: read_review(path) for tag, path in all_reviews_of(recording).items()}
    if any(review.history.has_edits for review in own.values()):
        return own, False
    earlier = _made_under_another_name(recording)
    if earlier and (not own or any(review.history.has_edits for review in earlier.values())):
        return earlier, True
    return own, False


def find_recording(review: StoredReview, told: Path | None) -> Path | Question:
    folder = review.path.parent
    named_after, tag = split_name(review.path)
    was_at = review.recording_path
    for place in (told, folder / named_after, folder / review.recording_name if was_at else None):
        if place and os.path.lexists(place):
            return place
    if was_at is None or not os.path.lexists(was_at):
        return RecordingQuestion(
            f"{review.path.name}: its recording is no longer at {was_at or 'a known place'}. "
            "Locate it, or put it beside the review."
        )
    own = all_reviews_of(was_at).get(tag)
    if own and own.samefile(review.path):
        return was_at
    if own and named_after == was_at.name:
        return RecordingQuestion(
            f"{review.path.name} seems to be a copy: its recording is not beside it, and the one at "
            f"{was_at} has a review of its own. Locate the recording that goes with this copy.",
            known_at=was_at,
        )
    warn(f"The recording is not beside {review.path.name}, so {was_at} was opened.")
    return was_at


def rename_reviews(recording: Path, misnamed: Reviews) -> dict[str, Path]:
    """Give a renamed recording's reviews its new name, and return where they are then, by tag."""
    places = {}
    for tag, review in misnamed.items():
        path = review_beside(recording, tag)
        try:
            if os.path.lexists(path):  # an unedited one, begun before the rename was noticed
                path.rename(dated_name(path))
            review.path.rename(path)
        except OSError:
            path = review.path
        places[tag] = path
        moved = f", under the name {path.name}" if path != review.path else ""
        warn(f"{recording.name} was reviewed as {review.recording_name}. That review goes on{moved}.")
    if misnamed:
        sync_folder(recording.parent)
    return places


def _made_under_another_name(recording: Path) -> Reviews:
    """Return the reviews that have the recording's samples; of several for one animal, the longest."""
    headers = cache(lambda raw: open_recording(recording, raw))

    @cache
    def signal_for(choices: SignalChoices) -> Signal:
        return load(Source(recording, choices), may_be_flat=True).signal

    found: Reviews = {}
    for path in orphans_beside(recording) if recording.is_file() else []:
        with suppress(InputError), collect_warnings():  # about files that may have nothing to do with it
            review = read_review(path)
            tag = split_name(path)[1]
            known_as = path.parent / review.recording_name
            if known_as.name != recording.name and known_as.is_file():
                continue
            opened = headers(review.signal_choices.raw)
            if not opened.may_have_begun(review.start, opened.find_channel(review.signal_choices.channel)):
                continue  # spares reading it
            fits = review.compare(signal_for(review.signal_choices)) in (SignalMatch.SAME, SignalMatch.GROWN)
            if fits and (tag not in found or len(review.history.entries) > len(found[tag].history.entries)):
                found[tag] = review
    return dict(sorted(found.items()))
