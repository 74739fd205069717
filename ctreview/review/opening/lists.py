"""Reading a session's lists of seizures and of excluded spans, as its review takes them."""

from pathlib import Path

from ctreview.core.errors import warn
from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.model.tracks import Layer
from ctreview.review.storage.places import is_review
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.loader import Annotations, Exclusions, Loaded, load_annotations


def read_annotations(loaded: Loaded) -> Annotations | None:
    """Read the source's list of seizures, which may be another review."""
    path = loaded.source.annotations
    if path is None:
        return loaded.annotations()
    return read_list(path, loaded.source.annotation_choices, loaded.signal, loaded.source.sorts_by_type)


def read_list(
    path: Path, choices: AnnotationChoices, signal: Signal, sorts_by_type: bool = True
) -> Annotations:
    """Read a list of seizures, or those that a review is sure of."""
    if not is_review(path):
        return load_annotations(path, choices, signal, sorts_by_type)
    other = read_review(path)
    other.check(signal)
    tracks = other.history.tracks.as_labelled if sorts_by_type else other.history.tracks
    names = tracks.event_types if sorts_by_type else []
    events = {name: tracks.layers(name).seizures.certain for name in names or [SEIZURE]}
    return Annotations(path, choices, events, is_sorted_by_type=sorts_by_type)


def spans_not_taken_in(exclusions: Exclusions | None, review: StoredReview | None) -> Intervals:
    """Return the spans that the review has never excluded. One that the reviewer took back stays so."""
    if exclusions is None:
        return NO_INTERVALS
    if review is None:
        return exclusions.spans
    from_this_list = [
        mark
        for entry in review.history.entries
        for mark in entry.after
        if mark.status == "excluded" and exclusions.path.name in mark.label
    ]
    once = Intervals.union(review.excluded, Layer(from_this_list).covered)
    return exclusions.spans.where(~exclusions.spans.lie_within(once))


def further_exclusions(loaded: Loaded, review: StoredReview | None) -> Intervals:
    """Return the spans that a list excludes besides those of the review."""
    exclusions = loaded.exclusions()
    if exclusions is None:
        return NO_INTERVALS
    if loaded.source.exclusions:
        return exclusions.spans
    spans = spans_not_taken_in(exclusions, review)
    if spans:
        warn(f"The excluded spans in {exclusions.path.name} are left out of the scores.")
    return spans
