import math
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import ctreview as ct
from ctreview.study.results.bin_length import parse_bin_s
from ctreview.study.results.differences import difference_between
from tests.study.results.experiments import NOON, analysis_of, cells_of, rows_of, session
from tests.study.test_figures import least_margin_in

FIGURES = (
    "bin_start_s",
    "scored_s",
    "count",
    "total_s",
    "mean_duration_s",
    "per_hour",
    "percent_of_baseline",
)
SPANS = (
    st.lists(st.integers(0, 500), unique=True, max_size=16)
    .map(sorted)
    .map(lambda edges: list(zip(edges[::2], edges[1::2], strict=False)))
)


def test_bins_follow_the_rules_of_the_manual():
    seizures = [(10, 20), (140, 160), (200, 204), (460, 470)]
    analysis = analysis_of(session("a", seizures, 480, unscored=[(350, 465)], dose_s=150))
    assert cells_of(analysis, "bins", *FIGURES) == [
        (-200, 50, 1, 10, 10, 72, pytest.approx(150)),
        (-100, 100, 1, 10, 20, 36, pytest.approx(75)),
        (0, 100, 1, 14, 4, 36, pytest.approx(75)),
        (100, 100, 0, 0, None, 0, 0),
        (200, 0, None, None, None, None, None),
        (300, 15, 1, 5, 10, 240, pytest.approx(500)),
    ]


@settings(max_examples=25)
@given(SPANS, SPANS, st.none() | st.integers(-100, 600), st.integers(20, 300))
def test_bins_match_a_count_of_seconds(seizures, unscored, dose_s, bin_s):
    scored = set(range(500)).difference(*(range(*each) for each in unscored))
    seizures = [each for each in seizures if scored & set(range(*each))]
    in_seizure = scored & {second for each in seizures for second in range(*each)}
    rows = rows_of(
        analysis_of(session("a", seizures, 500, unscored=unscored, dose_s=dose_s), bin_s=bin_s), "bins"
    )
    origin_s = dose_s or 0
    assert [row["bin_start_s"] for row in rows] == sorted(
        {(t - origin_s) // bin_s * bin_s for t in range(500)}
    )
    baseline_s, baseline = sum(t < origin_s for t in scored), sum(onset < origin_s for onset, _ in seizures)
    for row in rows:
        seconds = set(range(int(row["bin_start_s"]) + origin_s, int(row["bin_end_s"]) + origin_s))
        scored_s, count = len(seconds & scored), sum(onset in seconds for onset, _ in seizures)
        percent = (
            100 * count / scored_s * baseline_s / baseline if scored_s and baseline and baseline_s else None
        )
        expected = (
            (scored_s, count, len(seconds & in_seizure), percent) if scored_s else (0, None, None, None)
        )
        assert (row["scored_s"], row["count"], row["total_s"], row["percent_of_baseline"]) == pytest.approx(
            expected
        )


@pytest.mark.parametrize(("on_h", "off_h"), [(7, 19), (20.5, 6)])
def test_light_and_zeitgeber_hours_match_the_clock(on_h, off_h):
    onsets_s = np.arange(0, 200_000, 1234)
    lights = {"lights_on_s": on_h * 3600, "lights_off_s": off_h * 3600}
    analysis = analysis_of(session("a", [(t, t + 5) for t in onsets_s], 200_040, **lights), bin_s=86_400)

    def zeitgeber_h(time_s):
        clock = NOON + timedelta(seconds=int(time_s))
        return (clock.hour + clock.minute / 60 + clock.second / 3600 - on_h) % 24

    def phase(time_s):
        return "light" if zeitgeber_h(time_s) < (off_h - on_h) % 24 else "dark"

    assert cells_of(analysis, "seizures", "light_phase", "zeitgeber_h") == [
        (phase(t), pytest.approx(zeitgeber_h(t))) for t in onsets_s
    ]
    minutes_s = range(0, 200_040, 60)
    assert cells_of(analysis, "light-dark", "phase", "count", "scored_s") == [
        (each, sum(phase(t) == each for t in onsets_s), 60 * sum(phase(t) == each for t in minutes_s))
        for each in ("light", "dark")
    ]
    assert cells_of(analysis, "zeitgeber", "zeitgeber_hour", "count") == [
        (hour, sum(int(zeitgeber_h(t)) == hour for t in onsets_s)) for hour in range(24)
    ]


def test_latency_is_marked_where_no_seizure_came():
    analysis = analysis_of(
        session("came", [(95, 105), (160, 170)], dose_s=100, unscored=[(120, 130)]),
        session("none", [(10, 20)], dose_s=100, unscored=[(500, 600)]),
        session("unseen", [], dose_s=700),
        session("undosed", [(10, 20)]),
    )
    assert cells_of(
        analysis, "latency", "session", "latency_s", "had_seizure", "observed_s", "unscored_s"
    ) == [
        ("came", 60, 1, 60, 10),
        ("none", None, 0, 400, 0),
        ("unseen", None, None, None, None),
    ]
    assert 'No dose, so counted from the start: "undosed".' in analysis.cautions


def test_the_animal_is_the_unit_of_a_groups_mean():
    busy = [session(f"a{day}", [(1, 2), (3, 4), (5, 6)][:day], 100, animal="A") for day in (1, 2, 3)]
    analysis = analysis_of(*busy, session("b", [], 100))
    assert cells_of(analysis, "time-course", "measure", "animals", "mean", "sem")[0] == (
        "per_hour",
        2,
        36,
        36,
    )
    assert cells_of(analysis, "totals", "animal", "sessions", "count", "per_hour") == [
        ("A", 3, 6, 72),
        ("b", 1, 0, 0),
    ]
    assert next(iter(analysis.workbook())).rows == [[0, 2, 0]]


def test_the_workbook_pads_groups_and_keeps_an_animal_in_its_column():
    design = [
        ("A", "vehicle"),
        ("B", "vehicle"),
        ("C", "vehicle"),
        ("C", "drug"),
        ("A", "drug"),
        ("D", "other"),
    ]
    sessions = [
        session(f"s{n}", [(i, i + 0.5) for i in range(n)], 100 + 100 * (n == 0), animal=animal, group=group)
        for n, (animal, group) in enumerate(design)
    ]
    sheet = next(iter(analysis_of(*sessions).workbook()))
    assert sheet.header_rows == [
        ["reviewed; 0 undecided", "vehicle", None, None, "drug", None, None, "other", None, None],
        ["bin_start_min", "A", "C", "B", "A", "C", None, None, None, "D"],
    ]
    assert [row[1:] for row in sheet.rows] == [[0, 2, 1, 4, 3, None, None, None, 5], [0, *[None] * 8]]


def test_intervals_agree_with_scipy():
    first, second = np.random.default_rng(1).normal((10, 14), (1, 3), (7, 2)).T
    paired = difference_between(
        dict(zip("abcdefg", first, strict=True)), dict(zip("abcdefz", second, strict=True))
    )
    assert (paired.low, paired.high) == pytest.approx(
        stats.ttest_rel(first[:6], second[:6]).confidence_interval()
    )
    assert (paired.is_paired, paired.note) == (True, "without 2 animals in only one of the groups")
    apart = difference_between(
        dict(zip("abcdefg", first, strict=True)), dict(zip("wxyz", second, strict=False))
    )
    welch = stats.ttest_ind(first, second[:4], equal_var=False)
    assert (apart.low, apart.high) == pytest.approx(welch.confidence_interval())
    few = difference_between({"a": 1, "b": 3}, {"x": 1, "y": 1, "z": 4})
    assert (few.difference, math.isnan(few.low), few.note) == (0, True, "too few animals for an interval")


@pytest.mark.parametrize(
    "sessions",
    [
        [session("a", [], start=None)],
        [
            session("a", [(1, 9)], dose_s=900, group="_" + "long name " * 6, lights_on_s=0),
            session("b", [(1, 9)], 9000, dose_s=5, group="$x^$", unscored=[(9, 9000)]),
            session("c", [(1, 9)], start=None, lights_on_s=0, lights_off_s=60),
        ],
    ],
    ids=["nothing", "odd"],
)
def test_every_page_is_made_with_little_to_show(sessions):
    analysis = analysis_of(*sessions)
    for page in analysis.pages:
        exhibit = page.build()
        assert {"basis", "undecided"} <= set(exhibit.table.header)
        assert not exhibit.draw or least_margin_in(exhibit, analysis.source) >= 0, page.key
    assert [sheet.name for sheet in analysis.workbook()][-1] == "about"


def test_lengths_of_bins():
    assert list(map(parse_bin_s, ["90s", "20min", " 1,5 H", "7 days"])) == [90, 1200, 5400, 604_800]
    for text in ("20", "0min", "-1h", "1e9d", "5 mg", ""):
        with pytest.raises(ct.InputError, match="with its unit"):
            parse_bin_s(text)
    with pytest.raises(ct.InputError, match="Choose longer bins"):
        analysis_of(session("a", [], 1e6), bin_s=1)


def test_the_differences_can_be_worked_out_again_from_the_totals():
    analysis = analysis_of(
        session("a", [(10, 50), (310, 320), (400, 420)], group="vehicle", dose_s=300),
        session("b", [(10, 12), (100, 104), (350, 354)], group="drug", dose_s=300),
    )
    vehicle, drug = rows_of(analysis, "totals")
    for row in rows_of(analysis, "differences")[:3]:
        column = f"after_dose_{row['measure']}"
        assert row["difference"] == pytest.approx(drug[column] - vehicle[column])
        assert row["period"] == "after the dose"
    assert (vehicle["baseline_mean_duration_s"], vehicle["after_dose_percent_time"]) == (40, 10)


def test_a_small_number_in_a_column_gives_the_others_no_false_zeros():
    analysis = analysis_of(session("a", [(10, 17.123)]), session("b", [(10, 10.456)]))
    table = next(page for page in analysis.pages if page.key == "totals").build().table
    assert [row[table.header.index("total_s")] for row in table.shown_rows] == ["7.123", "0.456"]
