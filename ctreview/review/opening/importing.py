"""The step of opening that decides what the review takes from the lists on the disk."""

import os
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings, warn
from ctreview.core.event_types import SEIZURE, ByType
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.formats.annotations import ExclusionsUnclear
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.review.opening.lists import read_annotations, spans_not_taken_in
from ctreview.review.opening.request import ListQuestion, Request
from ctreview.review.storage.later_lists import LENGTH_ROUNDING_S, expert_with_later_rows, have_same_events
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.loader import Annotations, Exclusions, Loaded


class Step(Enum):
    BEGIN = auto()  # the review begins, or begins again, from the list
    KEEP = auto()  # the list, if there is one, is what the review has
    EXTEND = auto()  # the same, but the recording has grown, and more of the list fits it
    OFFER = auto()  # it is another list, and the reviewer chooses what becomes of it


@dataclass(frozen=True)
class Import:
    step: Step
    annotations: Annotations | None
    expert: ByType  # what the Expert layer will be


def plan_import(request: Request, loaded: Loaded, review: StoredReview | None) -> Import | ListQuestion:
    is_asked_for = request.annotations is not None or request.annotation_choices != AnnotationChoices()
    if review and not request.start_over and _took_all_as_seizures(review, request):
        loaded = replace(loaded, source=replace(loaded.source, sorts_by_type=False))
    if request.without_annotations:
        annotations = None
    elif review and not is_asked_for and (review.history.expert or review.history.has_edits):
        annotations = _read_again(loaded, review)
    else:
        read = _read(loaded, review, is_asked_for)
        if isinstance(read, ListQuestion):
            return read
        annotations = read
    if review is None:
        return Import(Step.BEGIN, annotations, annotations.events if annotations else {SEIZURE: NO_INTERVALS})
    known = review.expert_by_type
    if annotations is None or have_same_events(annotations.events, known):
        return Import(Step.KEEP, annotations, known)
    if isinstance(signal := loaded.signal, TimelineSignal) and signal.is_from(annotations.path):
        whole = None if request.start_over else expert_with_later_rows(annotations.events, review, signal)
        if whole is not None:
            return Import(Step.KEEP if have_same_events(whole, known) else Step.EXTEND, annotations, whole)
    shared_s = min(loaded.signal.duration_s, review.expert_until_s) - LENGTH_ROUNDING_S
    is_same_list = bool(review.settings.annotations or review.history.expert)
    if is_same_list and have_same_events(annotations.events, known, shared_s):
        if _has_grown(loaded, review):
            return Import(Step.EXTEND, annotations, annotations.events)
        return Import(Step.KEEP, annotations, known)
    if review.history.has_edits and not request.start_over:
        return Import(Step.OFFER, annotations, known)
    if review.history.expert and not is_asked_for:
        warn(
            f"{annotations.path.name} has changed since its import. Nothing was edited yet, so it was "
            "imported again."
        )
    return Import(Step.BEGIN, annotations, annotations.events)


def _took_all_as_seizures(review: StoredReview, request: Request) -> bool:
    """Return whether a review's list is to be read as a release or a script read it, without types."""
    is_imported_anew = request.annotations is not None and not review.history.has_edits
    return bool(review.history.expert) and review.settings.listed_types is None and not is_imported_anew


def read_exclusions(loaded: Loaded, review: StoredReview | None) -> Exclusions | None:
    """Read the list of excluded spans, if there is one.

    A bad one that merely lies beside the recording does not keep a review from resuming. Nor does a question
    about it stand in the way of a new review, in whose window it can be answered.
    """
    try:
        with collect_warnings() as repairs:
            exclusions = loaded.exclusions()
    except InputError as error:
        is_question = isinstance(error, ChoiceNeeded | ExclusionsUnclear)
        if loaded.source.exclusions or (review is None and not is_question):
            raise
        warn(f"No spans to exclude were taken in. {error}")
        return None
    if exclusions and (review is None or spans_to_exclude(exclusions, loaded, review)):
        for repair in repairs:
            warn(repair)
    return exclusions


def exclusion_settings(exclusions: Exclusions, review: StoredReview | None) -> dict[str, Any]:
    """Return what a review remembers of how its lists of excluded spans are read."""
    known = review.settings.exclusion_choices if review else {}
    if exclusions.choices == AnnotationChoices() and exclusions.path.name not in known:
        return {}
    return {"exclusion_choices": {**known, exclusions.path.name: exclusions.choices}}


def spans_to_exclude(exclusions: Exclusions, loaded: Loaded, review: StoredReview) -> Intervals:
    if loaded.source.exclusions:
        return exclusions.spans.where(~exclusions.spans.lie_within(review.excluded))
    return spans_not_taken_in(exclusions, review)


def _read(
    loaded: Loaded, review: StoredReview | None, is_asked_for: bool
) -> Annotations | ListQuestion | None:
    path = loaded.source.annotations
    if review and path and not is_asked_for and not os.path.lexists(path):
        return None
    try:
        path = loaded.source.find_annotations()
        return read_annotations(loaded)
    except InputError as error:
        return ListQuestion(str(error), error, path, loaded)


def _read_again(loaded: Loaded, review: StoredReview) -> Annotations | None:
    """Read the list to see whether it has changed. The review has a copy, so one that has gone is no loss."""
    path = loaded.source.annotations
    if loaded.signal.duration_s < review.expert_until_s - LENGTH_ROUNDING_S:  # too little of it would fit
        return None
    if path and not os.path.lexists(path):
        return None
    is_from_script = path is None and bool(review.history.expert)
    if is_from_script and not _has_grown(loaded, review):
        return None
    try:
        with collect_warnings():  # they were shown at the import
            return read_annotations(loaded)
    except InputError:
        if path:
            warn(
                f"{path.name} has changed since its import, and no longer reads. The review keeps "
                "its own copy."
            )
        return None


def _has_grown(loaded: Loaded, review: StoredReview) -> bool:
    return loaded.signal.duration_s > review.expert_until_s + LENGTH_ROUNDING_S
