"""Writing a timeline under a name that may have a review already."""

from dataclasses import replace
from datetime import datetime

from ctreview.formats.recordings.timeline.layout import TimelineLayout
from ctreview.formats.recordings.timeline.text import Place, Timeline
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.stored import read_review
from ctreview.sources.joining import write_timeline


def join(timeline: Timeline, clock_changed: bool | None = None) -> TimelineLayout:
    """Write a timeline, with each file where a review under that name knows it, so that no edit shifts."""
    placed = {
        each["name"]: Place(
            each["name"], datetime.fromisoformat(each["start"]), each["at_s"], each["length_s"]
        )
        for path in reviews_of(timeline.path).values()
        for each in read_review(path).files
    }
    is_same_files = not placed.keys().isdisjoint(timeline.names())
    return write_timeline(replace(timeline, placed=placed) if is_same_files else timeline, clock_changed)
