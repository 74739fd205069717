from datetime import datetime

import numpy as np
import pytest
from hypothesis import given

import ctreview as ct
from ctreview.core.timetext import format_time, parse_time
from tests.spans import interval_sets, intervals


def seconds_of(spans):
    return {second for onset, offset in spans for second in range(int(onset), int(offset))}


def test_intervals_are_sorted_with_their_texts():
    spans = ct.Intervals([5, 1], [6, 5], labels=["later", "earlier"])
    assert (list(spans), spans.labels) == ([(1, 5), (5, 6)], ("earlier", "later"))
    assert spans.to_frame()["duration_s"].tolist() == [4, 1]


@pytest.mark.parametrize(
    ("onsets", "offsets", "message"),
    [
        ([1, 2], [3, 4], "1 and 2 overlap"),
        ([2], [2], "after its onset"),
        ([1], [], "one offset"),
        ([np.nan], [1], "finite"),
    ],
)
def test_impossible_intervals_are_refused(onsets, offsets, message):
    with pytest.raises(ct.InputError, match=message):
        ct.Intervals(onsets, offsets)


@given(interval_sets, interval_sets)
def test_union_and_time_before_count_the_same_seconds(first, second):
    union = ct.Intervals.union(first, second)
    assert intervals(*union) == union
    assert seconds_of(union) == seconds_of(first) | seconds_of(second)
    before_us = union.time_before_us(np.arange(42) * 1_000_000)
    assert before_us.tolist() == [
        1_000_000 * sum(s < limit for s in seconds_of(union)) for limit in range(42)
    ]


@pytest.mark.parametrize(
    ("text", "time_s"), [("754.2", 754.2), (" 12,5 s", 12.5), ("12:34.2", 754.2), ("25:00:01", 90_001)]
)
def test_typed_times(text, time_s):
    assert parse_time(text) == time_s


@pytest.mark.parametrize("text", ["", "-1", "1:60", "1:60:00", "1e3", "nan", "1.234,5"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ct.InputError, match="is not a time"):
        parse_time(text)


def test_clock_times_go_past_midnight_and_stay_on_their_day():
    start = datetime(2024, 1, 1, 23, 59)
    assert format_time(59.9996, start) == "00:00:00.000"
    assert parse_time("00:01:00", start, near_s=100) == 120
    assert parse_time("00:01:00", start, near_s=86_000) == 86_520
