"""Which review belongs to which recording and animal, and the source that the two make together."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings, warn
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.recordings import Recording, open_recording
from ctreview.review.storage.places import orphans_beside, reviews_of, split_name
from ctreview.review.storage.stored import SignalMatch, StoredReview, read_review
from ctreview.sources.loader import load
from ctreview.sources.pairing import Neighbours
from ctreview.sources.source import Source

Reviews = dict[str, StoredReview]  # by tag


@dataclass(frozen=True)
class SourceRequest:
    """What a user has said of a source. The rest comes from its review, or is found by name."""

    path: Path
    signal: Mapping[str, Any] = field(default_factory=dict)  # fields of SignalChoices
    annotations: Path | None = None
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    exclusions: Path | None = None
    excluded_labels: list[str] | None = None


class AnimalUnclear(ChoiceNeeded):
    """The file has reviews of several animals, and no channel was named."""

    def __init__(self, recording: Path, reviews: Reviews) -> None:
        channels = ", ".join(f"“{review.channel}”" for review in reviews.values())
        super().__init__(
            f"{recording.name}: it has a review for each of {channels}. Choose one with --channel."
        )
        self.reviews = reviews


def find_reviews(recording: Path) -> tuple[Reviews, bool]:
    """The recording's reviews, and whether they were made under another name of it."""
    own = {tag: read_review(path) for tag, path in reviews_of(recording).items()}
    if any(review.history.has_edits for review in own.values()):
        return own, False
    earlier = _made_under_another_name(recording)
    if earlier and (not own or any(review.history.has_edits for review in earlier.values())):
        return earlier, True
    return own, False


def tag_for_channel(recording: Path, reviews: Reviews, channel: str | int | None) -> str | None:
    """Which of the reviews is of this channel. With no channel named, there may be only one."""
    if channel is None or not reviews:
        if len(reviews) > 1:
            raise AnimalUnclear(recording, reviews)
        return next(iter(reviews), None)
    headers = cache(lambda: open_recording(recording))
    for tag, review in reviews.items():
        known = review.signal_choices.channel
        if review.signal_choices.raw:  # its channels are named by their index, whatever the layout
            if str(known or 0) == str(channel):
                return tag
        elif (
            known == channel
            or review.channel is None
            or _index(headers(), known) == headers().find_channel(channel)
        ):
            return tag
    return None


def source_of(
    request: SourceRequest, review: StoredReview | None, other: StoredReview | None = None
) -> Source:
    """`other` is the review of another channel, which lends what holds for the whole file."""
    signal_choices, list_path, list_choices = SignalChoices(), request.annotations, request.annotation_choices
    if review:
        signal_choices = review.signal_choices
        known_list = review.list_path(request.path) if review.settings.annotations else None
        if list_path is None or (known_list and list_path.absolute() == known_list.absolute()):
            typed = {name: value for name, value in asdict(list_choices).items() if value is not None}
            list_path, list_choices = (
                list_path or known_list,
                replace(review.settings.annotation_choices, **typed),
            )
    elif other:
        signal_choices = replace(other.signal_choices, channel=None, reference=None)
    known = review.settings.exclusion_choices if review else {}
    return Source(
        request.path,
        replace(signal_choices, **request.signal),
        list_path,
        list_choices,
        request.exclusions,
        pairs_by_name=review is None or review.settings.pairs_by_name,
        exclusion_choices={name: request.annotation_choices.lent_to(each) for name, each in known.items()},
        excluded_labels=request.excluded_labels,
    )


def identify(request: SourceRequest, *, needs_review: bool = False) -> tuple[Source, StoredReview | None]:
    """For commands, which cannot ask. With `needs_review`, a file's only review serves any channel."""
    reviews, renamed = find_reviews(request.path)
    tag = tag_for_channel(request.path, reviews, request.signal.get("channel"))
    first = next(iter(reviews.values()), None)
    review = reviews[tag] if tag is not None else first if needs_review and len(reviews) == 1 else None
    if review and renamed:
        warn(
            f"{request.path.name} has the samples of {review.recording_name}, so {review.path.name} "
            "is its review."
        )
    if first and not (review or request.annotations) and Neighbours().stamps_of_named_after(request.path):
        warn(
            f"{request.path.name} was reviewed on channel “{first.channel}”, so the lists that are named "
            "after it may be another animal's."
        )
    return source_of(request, review, first), review


def _index(headers: Recording, channel: str | int | None) -> int | None:
    with suppress(InputError):
        return headers.find_channel(channel)
    return None


def _made_under_another_name(recording: Path) -> Reviews:
    """Known by their samples. Of several for one animal, the one with the most edits."""
    headers = cache(lambda raw: open_recording(recording, raw))

    @cache
    def signal_for(choices: SignalChoices) -> Signal:
        return load(Source(recording, choices), may_be_flat=True).signal

    found: Reviews = {}
    for path in orphans_beside(recording) if recording.is_file() else []:
        with suppress(InputError), collect_warnings():  # about files that may have nothing to do with it
            review, tag = read_review(path), split_name(path)[1]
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
