"""Reviews of format 2, with all that it added, and timelines of format 1. Their recordings are simulated."""

import shutil
from collections import Counter
from pathlib import Path

import ctreview as ct
from ctreview.review.storage.stored import read_review
from ctreview.review.storage.video import VideoSettings
from tests.lab import open_and_close
from tests.timelines import SEIZURES, write_part

HERE = Path(__file__).parent


def test_a_review_opens_with_its_pages_its_sample_its_search_and_its_video(tmp_path):
    path = Path(shutil.copy(HERE / "review-2.ctreview", tmp_path))
    stored = read_review(path)
    (sample,), (search,) = stored.settings.samples.values(), stored.settings.searches.values()
    assert (sample.seed, len(sample.drawn), sample.wrong, sample.settled) == (1508847540, 67, 0, 61)
    assert (search.seed, search.seen, search.found) == (1428117548, 48, [0])
    video = VideoSettings.from_stored(stored.settings.video, tmp_path / "rat.edf")
    assert (video.moments, video.area) == (((12.5, "rat.mp4", 10, False),), (0.25, 0, 0.5, 1))
    with ct.open_review(path) as review:
        as_left = review.marks
        assert Counter(mark.decided_how for mark in as_left) == {"page": 67, "sample": 61, "": 1}
        steps = sum(iter(review.undo, False))
        assert Counter(mark.status for mark in review.marks) == {"unreviewed": 148}
        assert sum(iter(review.redo, False)) == steps and review.marks == as_left


def test_a_timeline_that_grew_opens_with_its_review(tmp_path):
    for number in range(3):
        write_part(tmp_path, number)
    timeline = Path(shutil.copy(HERE / "timeline-1.timeline", tmp_path / "rat.timeline"))
    shutil.copy(HERE / "review-2-of-timeline.ctreview", tmp_path / "rat.timeline.ctreview")
    opened, warnings = open_and_close(timeline)
    assert (opened.audit.signal.duration_s, list(opened.audit.expert), warnings) == (180, SEIZURES, [])
    assert [mark.status for mark in opened.audit.review.marks] == ["accepted", *["unreviewed"] * 3]
