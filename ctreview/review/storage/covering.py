"""Bringing a review's coverage up to date with the recording and the lists that it has just read."""

from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.review.model.coverage import Coverage
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.events import overlaps_any
from ctreview.sources.loader import Annotations


def next_coverage(
    review: StoredReview | None, present: Intervals, shown_until_s: float, annotations: Annotations | None
) -> Coverage:
    """Return the coverage once the review has seen the `present` files and taken the `annotations`."""
    shown = present.before(shown_until_s)
    old = review.coverage if review else Coverage()
    listed = Intervals.union(old.listed, _newly_listed(old, present, annotations))
    known = Intervals.union(old.shown, shown.without(old.shown))
    damaged = annotations.damaged_files if annotations else NO_INTERVALS
    # Without the lists at hand, a file whose list was damaged stays so.
    candidates = shown if annotations else shown.without(old.shown)
    unlisted = Intervals.union(old.unlisted, candidates.without(old.unlisted))
    unlisted = unlisted.without(Intervals.union(listed, damaged))
    is_begun = review is not None and bool(review.history.tracks.decided)
    initial = old.initial.without(Intervals.union(listed, damaged)) if is_begun else unlisted
    said_free = old.said_free.without(Intervals.union(listed, damaged))
    return Coverage(listed, unlisted, initial, known, said_free, old.unlisted_is_unscored)


def _newly_listed(old: Coverage, present: Intervals, annotations: Annotations | None) -> Intervals:
    """Return the time that the lists cover besides. One that was read before must have rows in it."""
    if annotations is None:
        return NO_INTERVALS
    files = annotations.listed_files
    new = (present if files is None else files).without(old.listed)
    if not old.listed:
        return new
    is_covered = overlaps_any(new, annotations.covered)
    if files is not None:
        is_covered |= new.lie_within(files.where(~overlaps_any(files, old.listed)))
    return new.where(is_covered)
