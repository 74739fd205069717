"""From what was prepared to an open audit: the quick part of opening, which writes the review."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ctreview.core.errors import ChoiceNeeded, SaveError, warn
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.review.audit.audit import Audit, conditions_of
from ctreview.review.model.actions import LogAction
from ctreview.review.model.coverage import Coverage
from ctreview.review.opening.importing import (
    Step,
    exclusion_settings,
    spans_to_exclude,
)
from ctreview.review.opening.montages import montage_settings
from ctreview.review.opening.moves import rename_reviews
from ctreview.review.opening.preparing import Prepared, prepare
from ctreview.review.opening.request import Question, Request
from ctreview.review.review import Review
from ctreview.review.storage.covering import next_coverage
from ctreview.review.storage.later_lists import have_same_events
from ctreview.review.storage.places import (
    free_tag,
    note_review_place,
    person_tag,
    rescued_copies,
    review_beside,
    review_in_data_folder,
)
from ctreview.review.storage.review_file import create_review_file
from ctreview.review.storage.settings import ReviewSettings
from ctreview.review.storage.store import ReviewLocked
from ctreview.review.storage.stored import SignalMatch, StoredReview, present_spans
from ctreview.review.storage.video import StoredVideo, VideoSettings
from ctreview.sources.joining import keep_places
from ctreview.sources.loader import Annotations, Loaded


@dataclass(frozen=True)
class Opened:
    audit: Audit
    tag: str
    unused_annotations: Annotations | None  # those asked for, or changed, which the review did not begin from
    signal: Signal  # all of it, where the audit is partial
    state: str | None


def open_audit(request: Request, reviewer: str | None = None) -> Opened:
    """Open a session where nobody can be asked, so that a question is an error."""
    prepared = prepare(request)
    if isinstance(prepared, Question):
        raise ChoiceNeeded(prepared.text)
    return begin(prepared, reviewer)


def follow(audit: Audit, prepared: Prepared, tag: str, tell_growth: Callable[[str], object]) -> None:
    """Take what `prepare_to_follow` gave into the open audit. No decision changes."""
    _bring_up_to_date(audit.review, prepared, tag, tell_growth)
    if not have_same_events(audit.review.stored.expert_by_type, prepared.imported.expert):
        raise ReviewLocked(f"{audit.review.path.name}: another program has just changed its annotations.")
    if prepared.findings.event_type != audit.event_type:
        raise ReviewLocked(f"{audit.review.path.name}: another type of event has been put on show meanwhile.")
    audit.take_recording(prepared.shown, prepared.findings)


def begin(prepared: Prepared, reviewer: str | None) -> Opened:
    report_progress("Opening the review")
    resolved = prepared.resolved
    signal = prepared.loaded.signal
    imported = prepared.imported
    tag = resolved.tag
    if tag is None:
        tag = free_tag(resolved.source.path, signal.channel) + person_tag(resolved.owner)
    renamed = rename_reviews(resolved.source.path, resolved.misnamed)
    if resolved.review and not resolved.is_unwritten:
        path = renamed.get(tag, resolved.review.path)
    else:
        path = _create(prepared, tag)
    review = Review(path, reviewer)
    try:
        review.conditions = conditions_of(prepared.findings.parameters, blind=False)
        if resolved.review and imported.step is Step.BEGIN:
            _start_over(review, prepared)
        keep_places(signal)
        _bring_up_to_date(review, prepared, tag, warn)
        review.event_type = prepared.findings.event_type
        settings = review.stored.settings
        settings = replace(settings, rules=replace(settings.rules, **prepared.request.rules))
        if prepared.request.sought:
            settings = replace(settings, sought=prepared.request.sought)
        if prepared.request.model:
            settings = replace(settings, starting_model=prepared.request.model)
        is_partial = prepared.shown is not signal
        audit = Audit(review, prepared.shown, prepared.findings, settings, is_partial, prepared.request.code)
        audit.scores.compute_now()
        with _saving_if_possible(review):
            audit.remember()
    except BaseException:
        review.close()
        raise
    if resolved.owner not in (None, review.reviewer):
        warn(f"This is the own review of {resolved.owner}. Open the recording to get yours.")
    for copy in rescued_copies(review.path):
        warn(
            f"{copy} holds work that could not be saved in this review. Open it, add it as a rater, "
            "or delete it."
        )
    unused = imported.annotations if imported.step is Step.OFFER else None
    return Opened(audit, tag, unused, signal, prepared.state)


def _source_settings(prepared: Prepared) -> dict[str, Any]:
    """Return the settings in which a review remembers its source."""
    source, review, imported = prepared.loaded.source, prepared.resolved.review, prepared.imported
    recording = prepared.recording
    if review and prepared.match in (SignalMatch.SHORTER, SignalMatch.OTHER) and not prepared.is_read_anew:
        # Keep the old fingerprint, so that the warning repeats.
        recording = replace(recording, fingerprint=review.settings.recording.fingerprint)
    settings: dict[str, Any] = {
        "recording": recording,
        "signal_choices": source.signal_choices,
        "channels": _channels_of_animal(prepared),
        "pairs_by_name": source.pairs_by_name,
        "expert_until_s": recording.duration_s,
        **montage_settings(prepared.request, review),
    }
    if imported.annotations and imported.step is not Step.OFFER:
        settings["annotations"] = str(imported.annotations.path.absolute())
        settings["annotation_choices"] = imported.annotations.choices
    elif review and source.annotations and imported.step is Step.KEEP:
        settings["annotations"] = str(source.annotations.absolute())
    if prepared.exclusions:
        settings |= exclusion_settings(prepared.exclusions, review)
    if imported.step is not Step.EXTEND:  # in which case it is saved with the new rows
        settings["coverage"] = _coverage(prepared)
    if imported.step is Step.BEGIN:
        are_detections = imported.annotations and imported.annotations.are_detections
        is_sorted = imported.annotations is None or imported.annotations.is_sorted_by_type
        listed_types = tuple(imported.expert) if any(imported.expert.values()) else ()
        settings["listed_types"] = listed_types if is_sorted else None
        settings["imported_source"] = "algorithm" if are_detections else "expert"
    elif review:
        settings["expert_until_s"] = review.expert_until_s
    if prepared.request.videos:
        video = VideoSettings.from_stored(review.settings.video if review else StoredVideo(), source.path)
        video = video.with_files(prepared.request.videos, prepared.request.video_start_s)
        settings["video"] = video.to_stored(source.path)
    return settings


def _channels_of_animal(prepared: Prepared) -> tuple[str, ...]:
    """Return the channels known as the animal's. One that its review has read stays among them."""
    review = prepared.resolved.review
    channels = [*(review.settings.channels if review else ()), *prepared.request.channels]
    if review and prepared.is_read_anew and review.history.has_edits:
        channels.append(str(review.channel_and_reference[0]))
    return tuple(dict.fromkeys(channels))


def _coverage(prepared: Prepared) -> Coverage:
    step = prepared.imported.step
    annotations = None if step is Step.OFFER else prepared.imported.annotations
    review = None if step is Step.BEGIN else prepared.resolved.review
    present = present_spans(prepared.loaded.signal)
    return next_coverage(review, present, prepared.shown.duration_s, annotations)


def _create(prepared: Prepared, tag: str) -> Path:
    recording = prepared.loaded.source.path
    if blank := prepared.resolved.review:
        settings = blank.settings
        expert = blank.expert_by_type
    else:
        settings = ReviewSettings(owner=prepared.resolved.owner, **_source_settings(prepared))
        expert = prepared.imported.expert
    path = review_beside(recording, tag)
    try:
        create_review_file(path, settings, expert)
    except SaveError:
        path = review_in_data_folder(recording, tag)
        create_review_file(path, settings, expert, make_folder=True)
        warn(f"The folder of {recording.name} cannot be written to, so its review is kept in {path.parent}.")
    if prepared.resolved.tag is None:
        warn(
            f"Channel {prepared.loaded.signal.channel} has a review of its own, {path.name}. Lists that are "
            f"named after {recording.name} are taken for the first animal's, so import this one's own."
        )
    return path


def _start_over(review: Review, prepared: Prepared) -> None:
    if earlier := review.start_over(prepared.imported.expert, **_source_settings(prepared)):
        warn(f"The review began again from the new annotations. The earlier one is kept as {earlier.name}.")


def _bring_up_to_date(
    review: Review, prepared: Prepared, tag: str, tell_growth: Callable[[str], object]
) -> None:
    before, settings, told = prepared.resolved.review, _source_settings(prepared), prepared.request.recording
    if before and prepared.is_read_anew:
        changes = _describe_new_reading(before, prepared.loaded)
        review.log_event(LogAction.CHANGE_READING, {"changes": changes}, **settings)
    else:
        with _saving_if_possible(review):
            review.remember(**settings)
    if before and told and told.absolute() != before.recording_path:
        with suppress(SaveError):  # it can still be resolved again
            note_review_place(told, tag, review.path)
    if before and (prepared.match is SignalMatch.GROWN or prepared.imported.step is Step.EXTEND):
        tell_growth(_follow_growth(review, prepared))
    if prepared.exclusions and (
        spans := spans_to_exclude(prepared.exclusions, prepared.loaded, review.stored)
    ):
        _exclude(review, spans, prepared.exclusions.path.name)


def _describe_new_reading(before: StoredReview, loaded: Loaded) -> str:
    old, new = asdict(before.signal_choices), asdict(loaded.source.signal_choices)
    changes = [
        f"{name} from {_in_words(old[name])} to {_in_words(new[name])}"
        for name in ("rate_hz", "unit", "gain")
        if old[name] != new[name]
    ]
    if before.channel != loaded.signal.channel or not changes:
        changes.insert(0, f"channel from {before.channel} to {loaded.signal.channel}")
    return ", ".join(changes)


def _in_words(choice: float | str | None) -> str:
    return f"{choice:g}" if isinstance(choice, float) else str(choice or "the file’s")


def _follow_growth(review: Review, prepared: Prepared) -> str:
    """Take in the rows that are new, and return what has happened, in words."""
    signal = prepared.loaded.signal
    imported = prepared.imported
    name = prepared.request.name or signal.name
    message = f"{name} has grown to {format_duration(signal.duration_s)}. The review goes on"
    if isinstance(signal, TimelineSignal) and prepared.match is not SignalMatch.GROWN:
        message = f"The lists of {name} have gained rows. The review goes on"
    if imported.annotations and imported.step is Step.EXTEND:
        count = review.extend_expert(imported.expert, signal.duration_s, _coverage(prepared))
        message += f", with {counted(count, 'later seizure')} from {imported.annotations.path.name}"
    raters = " Add the raters' lists again to see them in the new part." if review.settings.raters else ""
    return f"{message}.{raters}"


def _exclude(review: Review, spans: Intervals, list_name: str) -> None:
    try:
        with review.editing(LogAction.EXCLUDE_LIST, list_name=list_name) as draft:
            for span in spans:
                draft.exclude(*span, list_name)
    except SaveError as error:
        warn(f"The spans in {list_name} could not be taken in. {error}")
    else:
        warn(f"The spans in {list_name} are left out of the scores. Undo takes that back.")


@contextmanager
def _saving_if_possible(review: Review) -> Iterator[None]:
    """Let a review that cannot be written to be looked at all the same."""
    try:
        yield
    except ReviewLocked:
        pass  # they go with the next write
    except SaveError as error:
        review.note_opened()
        warn(str(error))
