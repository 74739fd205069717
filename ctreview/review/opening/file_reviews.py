"""Taking the decisions of earlier reviews into a timeline's: its files' own, and another timeline's."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import US_PER_S
from ctreview.core.progress import report_progress
from ctreview.core.words import counted
from ctreview.formats.recordings.timeline.changes import has_same_samples
from ctreview.formats.recordings.timeline.known import file_at
from ctreview.formats.recordings.timeline.layout import Part
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import TIMELINE_SUFFIX
from ctreview.review.model.actions import LogAction
from ctreview.review.model.edits import Draft
from ctreview.review.model.history import History
from ctreview.review.model.marks import CONFIRMED_STATUSES, PROGRAM_SOURCES, Mark
from ctreview.review.model.tracks import Layers
from ctreview.review.storage.places import all_reviews_of, review_in_data_folder, split_name
from ctreview.review.storage.review_file import ReviewFile
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.file_lists import JOIN_US
from ctreview.sources.guard import REVIEW_SUFFIX


class Decision(NamedTuple):
    """A mark on the timeline's clock, and the stretch that its reviewer could see."""

    mark: Mark
    seen_from_us: int
    seen_until_us: int


class EarlierReviews(NamedTuple):
    review_count: int
    groups: list[list[Decision]]  # within each, no time was decided twice


def were_taken_in(history: History) -> bool:
    """Return whether earlier reviews were ever taken in, even if that was undone."""
    return any(entry.action is LogAction.TAKE_IN_REVIEWS for entry in history.entries)


def find_earlier_reviews(signal: TimelineSignal, owner: str | None = None) -> EarlierReviews:
    """Find the reviews of the same channel and owner that hold any decision. None of them is changed."""
    groups = [_of_timeline(review, signal) for review in _of_other_timelines(signal, owner)]
    of_files = [_of_file(review, part, signal.rate_hz) for part, review in _of_files(signal, owner)]
    count = sum(map(bool, [*groups, *of_files]))
    return EarlierReviews(count, [*groups, _joined([each for decisions in of_files for each in decisions])])


def take_in(review: ReviewFile, earlier: EarlierReviews) -> str:
    """Copy the decisions as one edit, each with its reviewer and date. Return what was done, in words."""
    taken, reviews = 0, counted(earlier.review_count, "earlier review")
    with review.editing(LogAction.TAKE_IN_REVIEWS, count=earlier.review_count) as draft:
        for group in earlier.groups:
            for event_type in dict.fromkeys(each.mark.event_type for each in group):
                draft.event_type = event_type
                taken += _adopt(draft, [each for each in group if each.mark.event_type == event_type])
    text = f"Took in {counted(taken, 'decision')} from {reviews}."
    if left := sum(map(len, earlier.groups)) - taken:
        text += (
            f" Left out {left:,}: decided here already, or only a part of a seizure that crosses two files."
        )
    return text


def _of_files(signal: TimelineSignal, owner: str | None) -> Iterator[tuple[Part, StoredReview]]:
    paths = [signal.timeline.path_of(part.place.name) for part in signal.parts]
    folders = {path.parent for path in paths}
    reviewed = {
        folder / split_name(each)[0] for folder in folders for each in folder.glob(f"*{REVIEW_SUFFIX}")
    }
    for part, path in zip(signal.parts, paths, strict=True):
        report_progress("Looking for earlier reviews", part.first / signal.length)
        if path in reviewed or review_in_data_folder(path).parent.exists():
            yield from ((part, review) for review in _with_edits(path, signal, owner)[:1])


def _of_other_timelines(signal: TimelineSignal, owner: str | None) -> list[StoredReview]:
    own = signal.timeline.path
    others = [path for path in sorted(own.parent.glob(f"*{TIMELINE_SUFFIX}")) if path.name != own.name]
    return [review for path in others for review in _with_edits(path, signal, owner)]


def _with_edits(recording: Path, signal: TimelineSignal, owner: str | None) -> list[StoredReview]:
    reviews = []
    for path in all_reviews_of(recording).values():
        try:
            reviews.append(read_review(path))
        except InputError as error:
            warn(f"No decisions can be taken from {path.name}. {error}")
    reviews = [review for review in reviews if review.settings.owner == owner]
    return [review for review in reviews if review.channel == signal.channel and review.history.has_edits]


def _decided(review: StoredReview) -> list[Mark]:
    return [mark for mark in review.history.tracks if mark.status not in ("unreviewed", "state")]


def _of_file(review: StoredReview, part: Part, rate_hz: float) -> list[Decision]:
    shift_us, from_us, until_us = (
        round(n / rate_hz * US_PER_S) for n in (part.position, part.first, part.stop)
    )
    marks = (_shifted(mark, shift_us) for mark in _decided(review))
    return [
        Decision(
            mark._replace(onset_us=max(mark.onset_us, from_us), offset_us=min(mark.offset_us, until_us)),
            from_us,
            until_us,
        )
        for mark in marks
        if mark.offset_us > from_us and mark.onset_us < until_us
    ]


def _of_timeline(review: StoredReview, signal: TimelineSignal) -> list[Decision]:
    """Return another timeline's decisions, each moved with the file that it begins in."""
    parts = {part.place.name: part for part in signal.parts}
    shared = (file for file in review.files if file.name in parts)
    same = {file.name for file in shared if has_same_samples(signal, parts[file.name], file)}
    decisions = []
    for mark in _decided(review) if same else []:
        file = file_at(review.files, mark.onset_s)
        if file.name in same:
            shift_us = round((parts[file.name].place.at_s - file.at_s) * US_PER_S)
            until_us = shift_us + round(review.duration_s * US_PER_S)
            decisions.append(Decision(_shifted(mark, shift_us), shift_us, until_us))
    return decisions


def _shifted(mark: Mark, shift_us: int) -> Mark:
    times = ("onset_us", "offset_us", "original_onset_us", "original_offset_us")
    return mark._replace(**{name: us + shift_us for name in times if (us := getattr(mark, name)) is not None})


def _joined(decisions: list[Decision]) -> list[Decision]:
    """Join the halves of a seizure that two files share, if they were decided alike."""
    joined: list[Decision] = []
    for later in sorted(
        decisions, key=lambda each: (each.mark.event_type, each.mark.layer, each.mark.onset_us)
    ):
        if joined and _are_halves(joined[-1], later):
            earlier = joined.pop()
            first, second = earlier.mark, later.mark
            mark = first._replace(
                offset_us=second.offset_us,
                original_offset_us=first.original_offset_us
                and (second.original_offset_us or first.original_offset_us),
                status=first.status if first.status == second.status else "edited",
                note="\n".join(dict.fromkeys(filter(None, (first.note, second.note)))),
            )
            later = Decision(mark, earlier.seen_from_us, later.seen_until_us)
        joined.append(later)
    return joined


def _are_halves(earlier: Decision, later: Decision) -> bool:
    statuses, join_us = {earlier.mark.status, later.mark.status}, later.seen_from_us
    meet = max(join_us - earlier.mark.offset_us, later.mark.onset_us - join_us) <= JOIN_US
    return (
        earlier.seen_until_us <= join_us
        and meet
        and earlier.mark.event_type == later.mark.event_type
        and (len(statuses) == 1 or statuses <= {*CONFIRMED_STATUSES})
    )


def _adopt(draft: Draft, decisions: list[Decision]) -> int:
    """Put in the decisions that contradict nothing, and return how many they are."""
    layers, gone, new, seizures_until_us = draft.layers, dict[int, Mark](), list[Mark](), 0
    for decision in sorted(decisions, key=lambda each: each.mark.onset_us):
        mark, replaced = decision.mark, _replaced_by(decision, layers)
        if replaced is None or (mark.layer == "seizures" and mark.onset_us < seizures_until_us):
            continue
        gone.update((each.id, each) for each in replaced)
        new.append(mark)
        seizures_until_us = mark.offset_us if mark.layer == "seizures" else seizures_until_us
    draft.adopt(new, list(gone.values()))
    return len(new)


def _replaced_by(decision: Decision, layers: Layers) -> list[Mark] | None:
    """Return the undecided marks that a decision settles; None if it cannot be taken in."""
    mark = decision.mark
    if mark.layer in ("excluded", "noted"):
        return None if getattr(layers, mark.layer).overlapping(mark.onset_us, mark.offset_us) else []
    spans_us = [(mark.onset_us, mark.offset_us)]
    if mark.source not in PROGRAM_SOURCES and mark.original_onset_us is not None and mark.original_offset_us:
        spans_us.append((mark.original_onset_us, mark.original_offset_us))
    there = [each for span in spans_us for layer in layers[:2] for each in layer.overlapping(*span)]
    is_unseen = any(
        each.onset_us < decision.seen_from_us - JOIN_US or each.offset_us > decision.seen_until_us + JOIN_US
        for each in there
    )
    if is_unseen or any(each.status != "unreviewed" for each in there):
        return None
    return [] if mark.status == "rejected" and mark.source in PROGRAM_SOURCES else there
