"""What people plausibly pass to the public functions."""

import ast
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ctreview as ct
from tests.lab import MARKED, RATE_HZ, bursts, write_list, write_recording
from tests.spans import intervals

SIGNAL, EXPERT = ct.Signal(bursts(), RATE_HZ), intervals(*MARKED)


def test_time_differences_are_converted_and_masked_samples_are_missing():
    assert ct.Intervals(pd.to_timedelta([1, 5], "s"), np.array([2500, 6000], "m8[ms]")) == intervals(
        (1, 2.5), (5, 6)
    )
    assert list(ct.Signal(np.ma.masked_greater([1, 2, 999], 10), 1).gaps) == [(2, 3)]


def test_pairs_and_frames_stand_for_intervals():
    expected = ct.score(EXPERT, EXPERT, excluded=intervals((0, 60)))
    assert repr(ct.score(MARKED, EXPERT.to_frame(), excluded=np.array([[0, 60]]))) == repr(expected)
    assert len(ct.roc(SIGNAL, MARKED, ct.Parameters(), alphas=0.08, excluded=[]).points) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ct.Intervals(pd.to_datetime(["2024-01-01"]), pd.to_datetime(["2024-01-02"])),
            "these are dates",
        ),
        (lambda: ct.Intervals([1], [2], notes=[np.nan]), "Give text"),
        (lambda: EXPERT[:3], "to_frame"),
        (lambda: ct.Signal([1j], 1), "complex"),
        (lambda: ct.Signal([1], 1, start="2024-01-01"), "a datetime"),
        (lambda: ct.Parameters(alpha="0.1"), "alpha is '0.1', of type str"),
        (lambda: ct.Parameters.calibrated(SIGNAL.samples_mv), "Give a Signal"),
        (lambda: ct.Conditioning(band_hz=(1, None)), "low and a high"),
        (lambda: ct.Conditioning(notch_hz=[50, 100]), "one frequency"),
        (lambda: ct.detect(SIGNAL, "P1"), "Parameters.preset"),
        (lambda: ct.detect(SIGNAL.samples_mv, ct.Parameters()), "Give a Signal"),
        (lambda: ct.score(ct.detect(SIGNAL, ct.Parameters()), EXPERT), r"\.seizures"),
        (lambda: ct.score(EXPERT, EXPERT, 3), "a seizure starts at 160 s"),
        (lambda: ct.score(EXPERT, EXPERT, h_l=None), "h_l is None"),
    ],
)
def test_a_wrong_kind_of_argument_gets_a_message(call, message):
    with pytest.raises(ct.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("name", "message"),
    [("rat.csv", "never replaces"), ("mine.csv", "never replaces"), ("out.xlsx", "does not write")],
)
def test_an_export_spares_the_lists_that_a_script_began_from(tmp_path, name, message):
    signal = ct.read_signal(write_recording(tmp_path))
    expert = ct.read_intervals(write_list(tmp_path / "mine.csv", MARKED))
    with ct.open_review(tmp_path / "r.ctreview", signal, expert) as review:
        with pytest.raises(ct.InputError, match=message):
            review.export_csv(tmp_path / name)
        with pytest.raises(ct.InputError, match="mark_id"):
            review.delete(review.marks[0])


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text("utf-8")) for path in Path(ct.__file__).parent.rglob("*.py")]
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
