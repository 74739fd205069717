"""The one resolver: which review goes with a request, and the source that the two make together."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import open_recording
from ctreview.review.opening.moves import Reviews, find_recording, find_reviews
from ctreview.review.opening.persons import choose_review, counted_review, one_for_each_animal
from ctreview.review.opening.request import AnimalQuestion, PersonQuestion, Question, Request, SignalQuestion
from ctreview.review.storage.own_reviews import blank_copy
from ctreview.review.storage.places import (
    all_reviews_of,
    animal_tag,
    is_review,
    person_tag,
    review_beside,
    split_name,
)
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.pairing import Neighbours
from ctreview.sources.source import Source

Channel = str | int | None


@dataclass(frozen=True)
class Resolved:
    source: Source
    review: StoredReview | None = None  # None until one is made
    tag: str | None = ""  # None for a further animal, whose review is yet to be named
    misnamed: Reviews = field(default_factory=dict)  # the file's reviews, if they have its former name
    owner: str | None = None  # whose own review it is
    is_unwritten: bool = False  # `review` has another's source and list and no decision, and no file yet
    others: Reviews = field(default_factory=dict)  # the animal's other reviews


def resolve(request: Request, named: StoredReview | None = None) -> Resolved | Question:
    """Return the source and its review, or what must be asked. `named` spares reading a review again."""
    if not is_review(request.path):
        reviews, is_renamed = find_reviews(request.path)
        resolved = _choose(request, reviews)
        return (
            replace(resolved, misnamed=reviews) if is_renamed and isinstance(resolved, Resolved) else resolved
        )
    named = named or read_review(request.path)
    recording = find_recording(named, request.recording)
    if isinstance(recording, Question):
        return recording
    places = all_reviews_of(recording)
    tag = next((tag for tag, path in places.items() if path.samefile(named.path)), split_name(named.path)[1])
    reviews = {tag: named}
    request = replace(request, path=recording)
    if request.signal.get("channel") is None and request.reviewer is None:
        return Resolved(source_of(request, named), named, tag, owner=named.settings.owner)
    if request.reviewer is None and named.settings.owner:  # on another animal too, they go on in their own
        request = replace(request, reviewer=named.settings.owner, independent=True)
    if request.signal.get("channel") is None:
        places = {other: path for other, path in places.items() if animal_tag(other) == animal_tag(tag)}
    reviews |= {other: read_review(path) for other, path in places.items() if other != tag}
    return _choose(request, reviews)


def resolve_unasked(request: Request) -> Resolved:
    """Resolve for a command, which cannot ask. A channel that has no review is taken for another animal's."""
    resolved = resolve(replace(request, same_animal=bool(request.same_animal)))
    if isinstance(resolved, PersonQuestion):
        resolved = resolve(resolved.shared)
    if isinstance(resolved, Question):
        raise ChoiceNeeded(resolved.text)
    if resolved.is_unwritten:
        resolved = replace(resolved, review=None, is_unwritten=False)
    if request.reviewer is None and not is_review(request.path):
        resolved = _with_counted_review(request, resolved)
    name = request.path.name
    if resolved.review and resolved.misnamed:
        review = resolved.review
        warn(f"{name} has the samples of {review.recording_name}, so {review.path.name} is its review.")
    if resolved.tag is not None or request.same_animal is False:
        return resolved
    if not request.annotations and Neighbours().stamps_of_named_after(request.path):
        warn(f"{name} was reviewed on another channel, so the lists named after it may be another animal's.")
    return replace(resolved, source=replace(resolved.source, pairs_by_name=True))


def animals_reviews(request: Request) -> tuple[Source, list[StoredReview]]:
    """Return the source, and every review of the animal: the session's first, and then people's own."""
    resolved = resolve(replace(request, same_animal=False, reviewer=None))
    if isinstance(resolved, Question):
        raise ChoiceNeeded(resolved.text)
    written = [resolved.review] if resolved.review and not resolved.is_unwritten else []
    return resolved.source, [*written, *resolved.others.values()]


def source_of(request: Request, review: StoredReview | None) -> Source:
    """Return the source that a review reads, but for what the request says."""
    source = Source(
        request.path,
        SignalChoices(**request.signal),
        request.annotations,
        request.annotation_choices,
        request.exclusions,
        pairs_by_name=request.pairs_by_name,
        excluded_labels=request.excluded_labels,
    )
    if review is None:
        return source
    settings = review.settings
    known_list = review.list_path(request.path) if settings.annotations else None
    if request.annotations is None or (
        known_list and request.annotations.absolute() == known_list.absolute()
    ):
        source = replace(
            source,
            annotations=request.annotations or known_list,
            annotation_choices=replace(settings.annotation_choices, **request.annotation_choices.given),
        )
    return replace(
        source,
        signal_choices=replace(review.signal_choices, **request.signal),
        pairs_by_name=settings.pairs_by_name,
        known_files=review.files,
        reviewed_channel=review.channel,
        exclusion_choices={
            name: request.annotation_choices.lent_to(each)
            for name, each in settings.exclusion_choices.items()
        },
    )


def _with_counted_review(request: Request, resolved: Resolved) -> Resolved:
    review = counted_review(request.path.name, resolved.review, list(resolved.others.values()))
    if review is resolved.review:
        return resolved
    return replace(resolved, source=source_of(request, review), review=review)


def _choose(request: Request, reviews: Reviews) -> Resolved | Question:
    """Choose the animal, and then whose review of it."""
    resolved = _choose_animal(request, one_for_each_animal(reviews, request.reviewer))
    if isinstance(resolved, Question):
        return resolved
    if resolved.review is None or resolved.tag is None:
        owner = request.reviewer if request.independent else None
        return replace(resolved, tag=None if resolved.tag is None else person_tag(owner), owner=owner)
    animal = resolved.tag
    of_animal = {tag: review for tag, review in reviews.items() if animal_tag(tag) == animal}
    chosen = choose_review(request, animal, of_animal)
    if isinstance(chosen, Question):
        return chosen
    owner = chosen
    tag = animal + person_tag(owner)
    written = of_animal.pop(tag, None)
    review = written or blank_copy(resolved.review, owner, review_beside(request.path, tag))
    is_same_source = written is None or written is resolved.review
    source = resolved.source if is_same_source else source_of(request, review)
    return Resolved(source, review, tag, owner=owner, is_unwritten=written is None, others=of_animal)


def _choose_animal(request: Request, reviews: Reviews) -> Resolved | Question:
    """Return the review of the animal that has the channel named. A new channel may belong with the first."""
    if not reviews:
        return Resolved(source_of(request, None))
    first_tag, first = next(iter(reviews.items()))
    channel = request.signal.get("channel")
    if channel is None:
        return _which_animal(request, reviews) if len(reviews) > 1 else _with(request, first, first_tag)
    channels = _Channels(request.path, first.signal_choices.raw)
    try:
        for tag, review in sorted(reviews.items(), key=lambda item: -channels.fit(request, item[1])):
            if channels.fit(request, review):
                is_same_channel = channels.are_same(channel, review.channel_and_reference[0])
                return _with(request, review, tag, keeps_reference=is_same_channel)
    except ChoiceNeeded as question:
        return SignalQuestion(str(question), request.path, first.signal_choices)
    if request.same_animal is False or (
        request.same_animal and request.recording is None and len(reviews) > 1
    ):
        return _further_animal(request, first)
    if request.same_animal or not (first.history.has_edits or len(reviews) > 1):
        return _with(request, first, first_tag, keeps_reference=False)
    return _same_animal(request, reviews)


class _Channels:
    """A recording's channels, to tell whether two names or indices mean one. Headers are read if need be."""

    def __init__(self, recording: Path, raw: str | None) -> None:
        self._is_raw = bool(raw)
        self._headers = cache(lambda: open_recording(recording))

    def fit(self, request: Request, review: StoredReview) -> int:
        """Return 3 for the review's own signal, 2 for its channel, 1 for its animal's, and otherwise 0."""
        channel, reference = review.channel_and_reference
        named = request.signal["channel"]
        if review.channel is None or self.are_same(named, channel):
            return 3 if self.are_same(request.signal.get("reference"), reference) else 2
        is_known = any(self.are_same(named, own) for own in review.settings.channels)
        return int(is_known or any(self.are_same(own, channel) for own in request.channels))

    def are_same(self, named: Channel, known: Channel) -> bool:
        """Raise `ChoiceNeeded` if the recording has no channel as `named`."""
        if self._is_raw or None in (named, known) or named == known:  # a raw file's go by their index
            return str(named) == str(known)
        index = self._headers().find_channel(named)
        with suppress(InputError):
            return index == self._headers().find_channel(known)
        return False


def _with(request: Request, review: StoredReview, tag: str, *, keeps_reference: bool = True) -> Resolved:
    if not keeps_reference:  # it was chosen for another channel
        request = replace(request, signal={"reference": None, **request.signal})
    return Resolved(source_of(request, review), review, tag)


def _further_animal(request: Request, other: StoredReview) -> Resolved:
    """Return a source with no review, to which another animal's lends what holds for the whole file."""
    choices = replace(replace(other.signal_choices, reference=None), **request.signal)
    return Resolved(replace(source_of(request, None), signal_choices=choices, pairs_by_name=False), tag=None)


def _which_animal(request: Request, reviews: Reviews) -> Question:
    def answer(review: StoredReview) -> Request:
        channel, reference = review.channel_and_reference
        return replace(request, signal={"channel": channel, "reference": reference, **request.signal})

    channels = ", ".join(f"“{review.channel}”" for review in reviews.values())
    return AnimalQuestion(
        f"{request.path.name}: it has a review for each of {channels}. Choose one with --channel.",
        f"{request.path.name} holds several animals, each with its own review. Which one?",
        {f"{review.channel} ({review.path.name})": answer(review) for review in reviews.values()},
    )


def _same_animal(request: Request, reviews: Reviews) -> Question:
    """Ask whose a new channel is. A pair with a channel of a reviewed animal is likely that animal's."""
    another = replace(request, same_animal=False)
    pair = {str(request.signal.get(name)).casefold() for name in ("channel", "reference")}
    likely: dict[str, Request] = {}
    others = {"Another animal": another}
    for review in reviews.values():
        title = "The same animal" if len(reviews) == 1 else f"The animal of {review.channel}"
        is_likely = any(
            str(own).casefold() in pair for own in review.channel_and_reference if own is not None
        )
        answer = replace(request, path=review.path, recording=request.path, same_animal=True)
        (likely if is_likely else others)[title] = answer
    reviewed = ", ".join(str(review.channel) for review in reviews.values())
    return AnimalQuestion(
        f"{request.path.name} was reviewed on channel {reviewed}.",
        "Is this channel of the same animal? If so, the edits stay, and the change is logged. If it is of "
        "another, it gets a review of its own.",
        likely | others,
        another,
    )
