"""Writing a timeline under a name that may have a review already."""

from dataclasses import replace

from ctreview.formats.recordings.timeline.layout import TimelineLayout
from ctreview.formats.recordings.timeline.text import Timeline
from ctreview.review.storage.places import all_reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.sources.joining import write_timeline


def join(timeline: Timeline, clock_changed: bool | None = None) -> TimelineLayout:
    """Write a timeline, with each file where a review under that name knows it, so that no edit shifts."""
    reviews = map(read_review, all_reviews_of(timeline.path).values())
    placed = {file.name: file.place for review in reviews for file in review.files}
    is_same_files = not placed.keys().isdisjoint(timeline.names())
    return write_timeline(replace(timeline, placed=placed) if is_same_files else timeline, clock_changed)
