"""A large review takes in other programs' edits without being read again, and still loses nothing."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import ctreview as ct
from ctreview.review.storage import store
from ctreview.review.storage.stored import read_review

_COUNT = 8000


@pytest.fixture
def open_large(tmp_path):
    signal = ct.Signal(np.sin(np.arange(10 * _COUNT)), 10)
    marked = ct.Intervals(np.arange(_COUNT), np.arange(_COUNT) + 0.5)
    return lambda: ct.open_review(tmp_path / "rat.ctreview", signal, marked, "AB")


def test_another_programs_edit_is_taken_in_without_reading_the_rest(open_large, monkeypatch):
    with open_large() as here, open_large() as there:
        here.reject(0, 0.5)
        there.reject(1, 1.5)
        there.remember(tolerance_s=2.0)
        with monkeypatch.context() as patch:
            patch.delattr(store, "read_contents")
            here.catch_up()
        assert (len(here.intervals), here.settings.tolerance_s) == (_COUNT - 2, 2)


def test_another_version_of_the_same_length_is_noticed(open_large, tmp_path):
    with open_large() as other:
        shutil.copy(other.path, tmp_path / "fresh")
        other.reject(5, 5.5)
    shutil.copy(other.path, tmp_path / "other")
    shutil.copy(tmp_path / "fresh", other.path)
    with open_large() as here:
        here.reject(0, 0.5)
        shutil.copy(tmp_path / "other", here.path)
        with pytest.raises(store.ReviewReplaced):
            here.catch_up()
        here.put_back()


def test_damage_to_an_old_row_is_found_on_closing_and_the_work_is_kept(open_large, tmp_path):
    review = open_large()
    review.reject(0, 0.5)
    with closing(sqlite3.connect(review.path)) as connection, connection:
        connection.execute("UPDATE imported SET label = 'damaged' WHERE id = 7")
    review.reject(1, 1.5)
    with pytest.warns(ct.InputWarning, match="unsaved"):
        review.close()
    (copy,) = tmp_path.glob("*unsaved*")
    assert len(read_review(copy).certain) == _COUNT - 2
