import pytest
from hypothesis import given

import ctreview as ct
from ctreview.scoring.events import event_metrics
from ctreview.scoring.rules import Reference
from ctreview.scoring.szcore import SzcoreSettings, szcore
from tests.spans import interval_sets, intervals

EXPERT = intervals((100, 110), (130, 140), (160, 170))


def test_seizures_close_together_stay_apart_by_default():
    result = szcore(intervals((100, 110), (500, 505)), Reference(EXPERT, 3600))
    assert (result.reference_events, result.tp, result.fp) == (3, 1, 1)
    assert (result.sensitivity, result.precision, result.f1) == pytest.approx((1 / 3, 1 / 2, 2 / 5))
    assert result.false_per_day == pytest.approx(24)
    assert (result.sample_sensitivity, result.sample_precision) == pytest.approx((1 / 3, 2 / 3))
    assert "no tolerance, no merging, no splitting" in result.describe()


def test_the_clinical_settings_fuse_them_and_say_so():
    result = szcore(intervals((80, 85)), Reference(EXPERT, 3600), SzcoreSettings(30, 60, 90, 300))
    assert (result.reference_events, result.sensitivity, result.fp) == (1, 1, 0)
    assert "30 s before and 60 s after, events under 90 s apart merged, events over 300 s" in result.settings


def test_long_events_are_split_on_request():
    assert szcore(EXPERT, Reference(EXPERT, 200), SzcoreSettings(split_over_s=4)).reference_events == 9


def test_excluded_spans_are_cut_out():
    result = szcore(intervals((100, 110), (500, 505)), Reference(EXPERT, 3600, intervals((120, 3600))))
    assert (result.reference_events, result.f1) == (1, 1)


@pytest.mark.parametrize("excluded", [None, intervals((0, 50))])
def test_rates_without_a_denominator_are_undefined(excluded):
    result = szcore(intervals(), Reference(intervals((60, 70)), 50, excluded))
    assert (result.sensitivity, result.precision, result.f1, result.sample_f1) == (None,) * 4
    assert "undefined" in result.describe()


@given(interval_sets, interval_sets)
def test_with_everything_off_it_counts_as_the_event_metrics_do(detections, expert):
    result, ours = szcore(detections, Reference(expert, 40)), event_metrics(detections, expert, None)
    assert (result.tp, result.fp) == (ours.found, ours.false_detections)


@pytest.mark.parametrize(
    "bad", [{"merge_under_s": -1}, {"tolerance_after_s": float("nan")}, {"split_over_s": 0}]
)
def test_impossible_settings_are_refused(bad):
    with pytest.raises(ct.InputError, match=next(iter(bad))):
        SzcoreSettings(**bad)
