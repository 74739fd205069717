"""Groups that do not differ must not seem to, and whatever a result leaves out is said."""

import math

import numpy as np
import openpyxl
import pytest

from ctreview.formats.spreadsheets import write_workbook
from ctreview.study.results.differences import difference_between
from ctreview.study.results.plan import Verdict
from tests.lab import write_recording
from tests.released.observe import printed
from tests.spans import intervals
from tests.study.results.experiments import analysis_of, cells_of, changed, rows_of, session

HOUR_S = 3600


def dosed(name, group, hours_after=2, hours_before=1, extra=0, **more):
    """Every animal has a seizure a minute in the hours on either side of its dose, and none further off."""
    dose_s = hours_before * HOUR_S
    end_s = dose_s + hours_after * HOUR_S
    onsets_s = [*(dose_s + np.arange(-HOUR_S + 10, HOUR_S, 60)), *(dose_s + 30 + 60 * np.arange(extra))]
    seizures = [(t, t + 5) for t in sorted(onsets_s) if 0 <= t < end_s]
    return session(name, seizures, end_s, dose_s=dose_s, group=group, **more)


def said(analysis, words):
    return [caution for caution in analysis.cautions if words in caution]


def sheet_of(analysis, name):
    return next(sheet for sheet in analysis.workbook() if sheet.name == name)


def test_groups_with_the_same_course_do_not_differ_when_one_is_recorded_for_longer():
    short = [dosed(f"v{i}", "vehicle", 1, 1, extra=i) for i in range(3)]
    long = [dosed(f"d{i}", "drug", 4, 3, extra=i) for i in range(3)]
    analysis = analysis_of(*short, *long, bin_s=1200)
    rows = cells_of(analysis, "differences", "difference", "from_s", "to_s")
    assert rows == [(pytest.approx(0), 0, HOUR_S)] * 4
    assert analysis.facts["Window"] == "0 to 60 min after the dose, the longest that the sessions share"
    assert analysis.facts["Baseline"].startswith("0 to 60 min before the dose")
    assert "The window is 0 to 60 min after the dose" in analysis.findings[-1]
    assert [caution.partition(": ")[2] for caution in said(analysis, "is only")] == ['"v0", "v1", "v2".'] * 2


def test_without_doses_groups_are_compared_from_the_start_and_a_lone_group_keeps_all_its_time():
    sessions = [
        session("a", [(10, 15)], 600, group="WT"),
        session("b", [(10, 15), (700, 705)], 900, group="KO"),
    ]
    assert (
        cells_of(analysis_of(*sessions), "periods", "period", "to_s", "count")
        == [("from the start", 600, 1)] * 2
    )
    alone = analysis_of(session("a", [(10, 15)], 60), session("b", [(10, 15), (700, 705)], 900))
    assert cells_of(alone, "periods", "count") == [(1,), (2,)] and alone.cautions == []


def test_one_short_session_is_named_and_does_not_shrink_the_window():
    sessions = [dosed(f"{group}{i}", group) for group in ("vehicle", "drug") for i in range(3)]
    analysis = analysis_of(*sessions, dosed("cut", "drug", 0.25), bin_s=1200)
    assert cells_of(analysis, "differences", "difference", "animals", "to_s")[0] == (0, 3, 2 * HOUR_S)
    assert analysis.cautions == [
        'Too short for the window 0 to 120 min after the dose, and so left out of it: "cut".'
    ]
    assert cells_of(analysis, "totals", "count", "after_dose_per_hour")[-1] == (75, None)


def test_a_baseline_that_one_session_does_not_span_is_not_said_to_be_shared_by_all():
    sessions = [dosed(f"v{i}", "vehicle", hours_before=2) for i in range(3)]
    sessions += [dosed("d", "drug", hours_before=1), dosed("late", "vehicle", hours_before=0.9)]
    analysis = analysis_of(*sessions, bin_s=1200)
    assert analysis.facts["Window"].endswith("the longest that the sessions share")
    assert analysis.facts["Baseline"] == (
        "0 to 60 min before the dose, the longest that all but 1 of the sessions share"
    )
    assert said(analysis, "late") == [
        'Counted, though they do not span all of the baseline 0 to 60 min before the dose: "late".'
    ]


def test_an_end_that_was_never_scored_is_no_part_of_the_shared_window():
    unfinished = dosed("d", "drug", unscored=[(2 * HOUR_S, 3 * HOUR_S)])
    assert cells_of(analysis_of(dosed("v", "vehicle"), unfinished), "differences", "difference")[0] == (0,)


def test_chosen_windows_hold_for_every_measure():
    analysis = analysis_of(
        dosed("v", "vehicle", 4, 4),
        dosed("d", "drug", 1.4, 4, extra=60),
        bin_s=1800,
        window="30 to 90 min",
        baseline_window="-2h 0",
    )
    columns = ("baseline_per_hour", "after_dose_per_hour", "percent_of_baseline")
    assert cells_of(analysis, "totals", *columns) == [(30, 30, 100), pytest.approx((30, 200 / 3, 2000 / 9))]
    assert (0, 200) in cells_of(analysis, "bins", "bin_start_s", "percent_of_baseline")
    durations = [row for row in rows_of(analysis, "distributions") if row["measure"] == "duration_s"]
    assert sum(row["count"] for row in durations) == 30 + 60
    assert said(analysis, "do not span all")[0].endswith('"d".')


@pytest.mark.parametrize("windows", [{"window": "5h 6h"}, {"baseline_window": "-9h -8h"}])
def test_a_window_that_no_session_reaches_gives_cautions_and_no_figures_of_it(windows):
    analysis = analysis_of(dosed("v", "vehicle"), dosed("d", "drug"), bin_s=1200, **windows)
    assert said(analysis, "Too short")[0].endswith('"v", "d".')
    assert cells_of(analysis, "totals", "percent_of_baseline") == [(None,)] * 2
    assert all(page.build() for page in analysis.pages) and list(analysis.workbook())


def test_handling_is_unscored_around_every_dose():
    analysis = analysis_of(dosed("v", "vehicle", 1), dosed("d", "drug", 1, 2), handling="-1min 2min")
    assert cells_of(analysis, "periods", "period", "scored_s", "count", "left_out", "per_hour")[::2] == [
        ("before the dose", HOUR_S - 60, 59, 1, 60),
        ("after the dose", HOUR_S - 120, 58, 2, 60),
    ]
    assert cells_of(analysis, "latency", "latency_s", "unscored_s", "left_out") == [(130, 120, 2)] * 2
    assert "6 left out with unscored time" in analysis.source
    assert said(analysis_of(session("a", []), handling="-1min 2min"), "has no effect")


def test_the_flags_take_times_before_the_dose(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ctreview.study.report.to_svg", lambda *_: b"")
    write_recording(tmp_path, "a")
    (tmp_path / "animals.csv").write_text("session,animal,dose_s\na,A,100\n")
    flags = "--window 0 1min --baseline-window -1.5min -10s --handling -5s 5s"
    text = printed(f"results . -o out --workers 1 {flags}")
    assert "is 0 to 60 s after the dose, as chosen. The baseline is 10 to 90 s before" in text
    assert "A,,after the dose,0,60,1,55," in (tmp_path / "out" / "periods.csv").read_text("utf-8-sig")


def test_a_sliver_of_a_bin_is_in_no_mean_and_partial_bins_are_shaded(tmp_path):
    lengths_s = {"a": 1200, "b": 1260, "c": 1800}
    sessions = [session(name, [(10, 15), (900, 905)], length_s) for name, length_s in lengths_s.items()]
    analysis = analysis_of(*sessions[:2], bin_s=1200)
    assert cells_of(analysis, "time-course", "animals", "mean", "slivers")[:2] == [(2, 6, 0), (0, None, 1)]
    assert cells_of(analysis, "bins", "scored_s", "per_hour")[-1] == (60, 0)
    write_workbook(tmp_path / "book.xlsx", analysis_of(*sessions, bin_s=1200).workbook())
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    cells = [[(cell.value, cell.font.italic) for cell in row[1:]] for row in book["per_hour"][3:4]]
    assert cells == [[(6, False)] * 3, [(None, False), (None, True), (0, True)]]
    assert [cell.value for cell in book["scored_s"][4]] == [20, None, 60, 600]


def test_an_animals_sessions_are_pooled_alike_in_every_sheet():
    analysis = analysis_of(
        session("a1", [(60, 62)], animal="A", dose_s=0),
        session("a2", [(180, 182), (200, 202), (300, 302)], animal="A", dose_s=0),
        session("b1", [(120, 122)], animal="B", dose_s=0),
        session("b2", [], animal="B", dose_s=0),
        bin_s=600,
    )
    assert sheet_of(analysis, "count").rows == [[0, 2, 0.5]]
    assert all(["count", 2, 0.5] in sheet_of(analysis, name).rows for name in ("totals", "window"))
    assert sheet_of(analysis, "latency").rows == [["A", 2, 1], ["B", 6, 0]]


@pytest.mark.parametrize(
    ("groups", "paired"),
    [
        (("WT", "KO"), "no"),
        (("wild-type", "Scn8a"), "no"),
        (("Gria4 +/+", "Gria4 -/-"), "no"),
        (("WT saline", "KO saline"), "no"),
        (("KO saline", "KO ETX"), "yes"),
        (("vehicle", "ketamine"), "yes"),
    ],
)
def test_animals_numbered_within_each_genotype_are_not_pairs(groups, paired):
    sessions = [dosed(f"{group}{i}", group, extra=i, animal=str(i)) for group in groups for i in (1, 2, 3)]
    analysis = analysis_of(*sessions, bin_s=1200)
    assert rows_of(analysis, "differences")[0]["paired"] == paired
    assert f"{3 if paired == 'yes' else 6} animals" in analysis.source
    assert said(analysis, "Paired" if paired == "yes" else "different animals")


def test_a_column_of_genotypes_parts_namesakes_whatever_the_groups_are_called():
    sessions = [dosed(f"{line}{i}", line, animal=f"M{i}", genotype=line) for line in "AB" for i in (1, 2, 3)]
    assert rows_of(analysis_of(*sessions, bin_s=1200), "differences")[0]["paired"] == "no"


def test_every_table_says_what_was_unseen_and_dismissals_are_told_by_group_and_period():
    seizures = [(10, 15), (310, 315), (420, 425), (500, 505)]
    verdicts = [Verdict("seizure", "accepted", how) for how in ("page", "sample", "matches", "singly")]
    lights = {"dose_s": 300, "lights_on_s": 0, "lights_off_s": 60}
    drug = changed(
        session("d", seizures, group="drug", unscored=[(100, 200)], **lights),
        verdicts=verdicts,
        dismissed=intervals((50, 52), (350, 352), (360, 362)),
        left_out=intervals((150, 155)),
    )
    analysis = analysis_of(session("v", seizures, group="vehicle", **lights), drug)
    assert "2 seizures accepted unseen, 1 left out with unscored time, and 3 overlooked" in analysis.source
    assert said(analysis, "dismissed")[0].endswith(
        "vehicle 0 before the dose and 0 after the dose; drug 1 before the dose and 2 after the dose."
    )
    assert cells_of(analysis, "periods", "unseen", "left_out", "dismissed")[1::2] == [(0, 1, 1), (2, 0, 2)]
    assert all("unseen" in page.build().table.header for page in analysis.pages)
    for page in (each for each in analysis.pages if each.key not in ("examples", "spectra")):
        rows = rows_of(analysis, page.key)
        first = [row for row in rows if row.get("measure") == rows[0].get("measure")]
        assert sum(row["unseen"] or 0 for row in first) == (1 if page.key == "latency" else 2), page.key


def test_groups_with_unequal_scored_time_get_a_caution():
    asleep = dosed("d", "drug", unscored=[(1.5 * HOUR_S, 2.5 * HOUR_S)])
    assert said(analysis_of(dosed("v", "vehicle"), asleep), "was scored: vehicle 100%, drug 50%")


def under_a_drug(session, size, slowing):
    shapes = session.measured.shapes.copy()
    shapes[session.measured.seizures.onsets_s > session.dose_s, :2] *= (1 / slowing, size)
    return changed(session, shapes=shapes)


def test_a_change_of_amplitude_or_frequency_is_measured_and_gets_a_caution():
    def trial(size, slowing):
        vehicle = [dosed(f"v{i}", "vehicle", animal=f"R{i}") for i in range(3)]
        drug = [under_a_drug(dosed(f"d{i}", "drug", animal=f"R{i}"), size, slowing) for i in range(3)]
        return analysis_of(*vehicle, *drug, bin_s=HOUR_S)

    analysis = trial(0.65, 7 / 6)
    changes = "amplitude is 35% lower and frequency is 14% lower"
    assert said(
        analysis, f"{changes} in drug than in vehicle; {changes} after the dose than before it in drug"
    )
    assert trial(0.97, 1.01).cautions == []
    assert cells_of(analysis, "waveform-differences", "measure", "difference") == [
        ("mean_peak_hz", pytest.approx(-1)),
        ("mean_amplitude_mv", pytest.approx(-2.45)),
        ("peak_hz_percent_of_baseline", pytest.approx(-100 / 7)),
        ("amplitude_percent_of_baseline", pytest.approx(-35)),
    ]
    assert cells_of(analysis, "bins", "mean_peak_hz")[-3:] == [(7,), (pytest.approx(6),), (None,)]
    assert sheet_of(analysis, "mean_peak_hz").rows[1] == pytest.approx([0, 7, 7, 7, 6, 6, 6])
    totals = cells_of(analysis, "totals", "baseline_mean_peak_hz", "after_dose_mean_peak_hz")
    assert totals[-1] == pytest.approx((7, 6))


@pytest.mark.parametrize("others", ["abc", "xyz"], ids=["paired", "unpaired"])
def test_two_groups_of_zeros_get_no_interval(others):
    zeros = difference_between(dict.fromkeys("abc", 0.0), dict.fromkeys(others, 0.0))
    assert (zeros.difference, math.isnan(zeros.low), math.isnan(zeros.high)) == (0, True, True)
    assert zeros.note == "the animals do not vary, so no interval"


@pytest.mark.parametrize("is_paired", [True, False])
def test_the_interval_of_a_difference_covers_the_truth_in_seeded_trials(is_paired):
    """Eight animals a group have rates that vary by a third, and the drug halves them."""
    random = np.random.default_rng(0)
    covered = 0
    for _ in range(500):
        rates = random.gamma(9, 40 / 9, (2, 8))
        drug = random.poisson(rates[0 if is_paired else 1] / 2).tolist()
        vehicle = random.poisson(rates[0]).tolist()
        found = difference_between(dict(enumerate(drug, 0 if is_paired else 8)), dict(enumerate(vehicle)))
        covered += found.low <= -20 <= found.high
    assert 0.92 <= covered / 500 <= 0.98
