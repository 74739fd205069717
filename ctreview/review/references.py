"""What a detector is scored against: the same for the window, every command and the cohort."""

import os
from dataclasses import dataclass
from pathlib import Path

from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.model.tracks import Layer
from ctreview.review.storage.places import is_review
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.scoring.curves import reference_for
from ctreview.scoring.rules import Reference
from ctreview.sources.loader import Annotations, Exclusions, Loaded, load_annotations
from ctreview.sources.source import Source

AGAINST_ITSELF = "The annotations are ctreview's own detections, so the detector is scored against itself."


@dataclass(frozen=True)
class NamedReference:
    reference: Reference
    name: str  # "original" or "reviewed"
    is_detectors_own: bool = False


def read_annotations(loaded: Loaded) -> Annotations | None:
    """The source's list of seizures, which may be another review."""
    path = loaded.source.annotations
    return read_list(path, loaded.source.annotation_choices, loaded.signal) if path else loaded.annotations()


def read_list(path: Path, choices: AnnotationChoices, signal: Signal) -> Annotations:
    """A list of seizures, or those that a review is sure of."""
    if not is_review(path):
        return load_annotations(path, choices, signal)
    other = read_review(path)
    other.check(signal)
    return Annotations(path, choices, other.certain)


def reference_within(signal: Signal, seizures: Intervals, excluded: Intervals) -> Reference:
    """Whatever a review has past the end of a recording that was cut short is not scored."""
    if not seizures or seizures.offsets_s[-1] <= signal.duration_s:
        return reference_for(signal, seizures, excluded)
    return reference_for(signal, seizures, Intervals.union(excluded, past_the_end(signal)))


def past_the_end(signal: Signal) -> Intervals:
    return Intervals([signal.duration_s], [MAX_TIME_S])


def spans_not_taken_in(exclusions: Exclusions | None, review: StoredReview | None) -> Intervals:
    """Those of a list that the review has never excluded. One that the reviewer took back stays so."""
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


def choose_reference(loaded: Loaded, review: StoredReview | None, *, reviewed: bool) -> NamedReference:
    """The reviewed annotations if they are asked for and there is a review, or else the original ones."""
    signal = loaded.signal
    if review:
        review.check(signal)
    if review and reviewed:
        excluded = Intervals.union(review.excluded, review.unsure, _listed_spans(loaded, review))
        return NamedReference(reference_within(signal, review.certain, excluded), "reviewed")
    seizures, is_detectors_own = _original(loaded, review)
    excluded = _listed_spans(loaded, review)
    if review and review.excluded and loaded.source.exclusions is None:
        warn(f"The excluded spans in {review.path.name} are left out of the scores.")
        excluded = Intervals.union(excluded, review.excluded)
    return NamedReference(reference_within(signal, seizures, excluded), "original", is_detectors_own)


def _original(loaded: Loaded, review: StoredReview | None) -> tuple[Intervals, bool]:
    if review and _has_only_copy(review, loaded.source):
        if review.expert_is_detector:
            warn(f"{review.path.name}: {AGAINST_ITSELF}")
        return review.expert, review.expert_is_detector
    annotations = read_annotations(loaded)
    if annotations is None:
        raise no_annotations(loaded.source, ", or name them with --annotations")
    return annotations.seizures, annotations.are_detections


def no_annotations(source: Source, or_else: str = "") -> InputError:
    return InputError(
        f"{source.path.name}: it has no annotations, inside it or beside it under the same name. "
        f"Give them such a name{or_else}."
    )


def _has_only_copy(review: StoredReview, source: Source) -> bool:
    """Whether the list that it began from is gone, or was read by a script in a way that is not known."""
    began_from = review.list_path(source.path)
    if began_from is None:
        return bool(review.expert) and source.find_annotations() is None
    if source.annotations is None:
        return not _is_same(began_from, source.find_annotations())
    return _is_same(began_from, source.annotations) and not os.path.lexists(began_from)


def _is_same(path: Path, other: Path | None) -> bool:
    return other is not None and path.absolute() == other.absolute()


def _listed_spans(loaded: Loaded, review: StoredReview | None) -> Intervals:
    exclusions = loaded.exclusions()
    if exclusions is None:
        return NO_INTERVALS
    if loaded.source.exclusions:
        return exclusions.spans
    spans = spans_not_taken_in(exclusions, review)
    if spans:
        warn(f"The excluded spans in {exclusions.path.name} are left out of the scores.")
    return spans
