import csv
import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctreview as ct
from ctreview.scoring.rates import distance_from_ideal, grade_of_auc, grade_of_dfi, share
from tests.spans import interval_sets, intervals
from tests.vectors.load import FOLDER, vectors


def classes_of(result, kind):
    return result.classes.loc[result.classes["kind"] == kind, "class"].tolist()


@pytest.mark.parametrize("case", vectors("classification"))
def test_vector(case):
    rules = {key: case[key] for key in ("duration_s", "edges", "rho_s", "rho_ns")}
    rules["excluded"] = intervals(*case.get("excluded", ()))
    result = ct.score(intervals(*case["algorithm"]), intervals(*case["expert"]), **rules)
    assert classes_of(result, "seizure") == case["seizure_classes"]
    assert classes_of(result, "non-seizure") == case["non_seizure_classes"]
    everything = case["seizure_classes"] + case["non_seizure_classes"]
    assert [result.tp, result.fp, result.tn, result.fn] == [
        everything.count(c) for c in ("TP", "FP", "TN", "FN")
    ]


@pytest.mark.parametrize(
    "row", list(csv.DictReader((FOLDER / "published-results.csv").read_text().splitlines()))
)
def test_published_dfi_follows_from_its_counts(row):
    detections, tp, tn = (int(row[key]) for key in ("detections", "tp", "tn"))
    fp, fn = detections - tp, detections - 1 - tn
    assert distance_from_ideal(share(fp, fp + tn), share(tp, tp + fn)) == pytest.approx(
        float(row["dfi"]), abs=1e-4
    )


def test_every_class_gives_its_reason():
    expert = intervals((10, 20), (30, 32), (40, 50), (60, 61), (62, 63), (80, 90))
    found = intervals((0, 1), (3, 4), (12, 14), (16, 18), (29, 33), (45, 55), (70, 81))
    assert ct.score(found, expert, rho_s=0.25).classes[["class", "reason"]].values.tolist() == [
        ["FP", "overlaps no expert seizure"],
        ["FN", "outside the expert's span"],
        ["FP", "overlaps no expert seizure"],
        ["FN", "outside the expert's span"],
        ["TP", "C1: lies within an expert seizure"],
        ["FN", "lies within expert seizure time"],
        ["TP", "C1: lies within an expert seizure"],
        ["TN", "D3: 82% of it lies in an expert non-seizure interval"],
        ["TP", "C2: holds 1 whole expert seizure"],
        ["TN", "D3: 58% of it lies in an expert non-seizure interval"],
        ["TP", "C3: covers 50% of an expert seizure"],
        ["FN", "holds 2 missed seizures"],
        ["FP", "covers 10% of an expert seizure, not more than rho_s"],
    ]
    assert ct.score(found, expert).detail.edge_fn_count == 2


@settings(max_examples=200)
@given(interval_sets, interval_sets, interval_sets, st.sampled_from(["paper", "whole"]))
def test_excluding_equals_cutting_the_time_axis(found, expert, excluded, edges):
    def moved(time_s):
        return time_s - sum(max(0, min(time_s, stop) - start) for start, stop in excluded)

    def cut(spans):
        return intervals(*[(moved(a), moved(b)) for a, b in spans if moved(b) > moved(a)])

    result = ct.score(found, expert, 41, edges=edges, excluded=excluded, rho_s=0.5, rho_ns=0.5)
    plain = ct.score(cut(found), cut(expert), moved(41), edges=edges, rho_s=0.5, rho_ns=0.5)
    columns = ["class", "reason"]
    assert result.classes[columns].values.tolist() == plain.classes[columns].values.tolist()
    assert (result.misleading, result.events) == (plain.misleading, plain.events)
    assert all(a <= b for a, b in pairwise(result.classes[["onset_s", "offset_s"]].values.ravel()))


@given(interval_sets, interval_sets, st.sampled_from([0, 0.5, 1]))
def test_edge_errors_use_the_seizures_that_make_the_tp(found, expert, rho):
    expected = []
    for a, b in found:
        makers = [
            (c, d)
            for c, d in expert
            if (c <= a and b <= d) or (a <= c and d <= b) or (min(b, d) - max(a, c)) / (d - c) > rho
        ]
        expected += [(a - makers[0][0], b - makers[-1][1])] if makers else []
    result = ct.score(found, expert, rho_s=rho)
    assert list(zip(result.onset_errors_s, result.offset_errors_s, strict=True)) == expected


def test_both_extremes_are_misleading_and_get_no_grade():
    expert = intervals(*[(10 * k, 10 * k + 2) for k in range(1, 9)])
    for found, guard_off in ((intervals((0, 100)), {"h_u": None}), (intervals((10, 12)), {"h_l": 0})):
        result = ct.score(found, expert)
        assert (result.dfi, result.misleading, result.grade) == (0, True, None)
        assert ct.score(found, expert, **guard_off).grade == "ideal"
    assert not ct.score(intervals((0, 32)), expert).misleading
    assert not ct.score(intervals((0, 4)), expert).misleading


def test_event_metrics_and_excesses():
    result = ct.score(
        intervals((0, 9), (20, 21), (30, 31)), intervals((1, 2), (3, 4), (19, 20), (40, 41)), 1800
    )
    events = result.events
    assert (events.found, events.sensitivity, events.false_per_hour) == (2, 0.5, 4)
    assert (events.precision, events.f1) == pytest.approx((1 / 3, 0.4))
    assert (result.d_i, result.d_n) == (1.75, -0.25)


def test_float_noise_decides_nothing():
    assert ct.score(intervals((0, 0.1 + 0.2)), intervals((0.3, 1))).tp == 0


def test_grades_include_their_limits():
    assert [grade_of_dfi(d) for d in (0, 0.1, 0.2, 1 - 0.7, 0.4, 0.41)] == [
        grade_of_auc(a) for a in (1, 0.9, 0.8, 0.7, 0.6, 0.59)
    ]
    assert [grade_of_auc(a) for a in (1, 0.7, 0.59)] == ["ideal", "good", "poor"]


@pytest.mark.parametrize(
    "rules",
    [{"rho_s": 2}, {"rho_ns": math.nan}, {"h_u": 0}, {"h_l": 3}, {"edges": "all"}, {"edges": "whole"}],
)
def test_impossible_rules_are_refused(rules):
    with pytest.raises(ct.InputError, match=next(iter(rules))):
        ct.score(intervals(), intervals(), **rules)


def test_scores_take_numpy_numbers():
    assert ct.score(intervals((0, 1)), intervals((0, 1)), rho_s=np.float32(0.5)).tp == 1
