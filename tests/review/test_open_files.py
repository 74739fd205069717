"""What Windows makes of a review that is open: its paths, and that it renames no open file."""

import sqlite3
import sys
from contextlib import closing

import psutil
import pytest

import ctreview as ct
from ctreview.review.storage.store import ReviewReplaced
from ctreview.review.storage.stored import read_review
from tests.lab import open_simple
from tests.spans import intervals


def test_a_lock_is_seen_through_a_path_that_begins_like_a_servers(tmp_path):
    path = tmp_path / "é 100%41 #1.ctreview"
    like_a_server = f"\\\\?\\{path}" if sys.platform == "win32" else f"/{path}"
    with open_simple(like_a_server) as review, closing(sqlite3.connect(path)) as other:
        assert not review.is_locked()
        other.execute("BEGIN IMMEDIATE")
        assert review.is_locked()


def test_a_review_that_is_open_twice_can_start_over(tmp_path):
    with open_simple(tmp_path / "r.ctreview", []) as review, ct.open_review(review.path) as other:
        other.add(1, 2)
        if sys.platform != "win32":  # there, the renaming below shows it
            assert str(review.path) not in [file.path for file in psutil.Process().open_files()]
        earlier = review.start_over({"seizure": intervals((5, 6))})
        assert read_review(review.path).expert == intervals((5, 6))
        assert read_review(earlier).certain == intervals((1, 2))
        with pytest.raises(ReviewReplaced):
            other.add(3, 4)
        with pytest.warns(ct.InputWarning, match="the whole of it is kept"):
            other.close()
