"""Types of event: from lists and scripts, through a review, to the tables that are published."""

import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.core.event_types import ARTEFACT
from ctreview.formats.annotations import read_events
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.spreadsheets import write_workbook
from ctreview.formats.words import type_of_label
from ctreview.project.reviewing.opening import open_without_samples
from ctreview.review.opening.request import Request
from ctreview.review.outcome import outcomes_by_type
from ctreview.study.figures.rendering import to_svg
from ctreview.study.results.analysis import analyse_results
from ctreview.study.results.experiment import gather
from ctreview.study.results.plan import ResultsPlan, Verdict
from tests.lab import RATE_HZ, accept_first, bursts, open_and_close, read_rows, write_edf
from tests.study.cohorts import IN_A_THREAD
from tests.study.results.experiments import analysis_in, analysis_of, cells_of, changed, session
from tests.timelines import write_part, write_series

DISCHARGES = [(2 + 4 * n, 4 + 4 * n) for n in range(37)]
CONVULSIONS = [(200, 260, 3), (300, 350, 5), (400, 470, 4), (500, 560, 3)]
TOTALS = [("seizure", 37, 2), ("convulsive", 4, 60), ("spike", 1, pytest.approx(0, abs=1e-5))]
HEADER = "onset_s,offset_s,label,Racine\n"
ROWS = (
    "".join(f"{onset},{offset},SWD,\n" for onset, offset in DISCHARGES)
    + "".join(f"{onset},{offset},convulsion,{stage}\n" for onset, offset, stage in CONVULSIONS)
    + "3,,spike,\n570,580,artefact,\n"
)


def write_mouse(folder, name="mouse", rows=ROWS):
    if rows is not None:
        (folder / f"{name}.csv").write_text(HEADER + rows)
    return write_edf(folder / f"{name}.edf", bursts(duration_s=600))


def new_review(recording, expert=None):
    return ct.open_review(f"{recording}.ctreview", ct.read_signal(recording), expert, "AB")


def totals_in(folder, **plan):
    return cells_of(analysis_in(folder, **plan), "totals", "event_type", "count", "mean_duration_s")


def events_in(tmp_path, rows, **choices):
    (tmp_path / "list.csv").write_text(f"onset_s,offset_s,label\n{rows}")
    with collect_warnings() as warnings:
        events = read_events(
            tmp_path / "list.csv", ct.Signal(bursts(), RATE_HZ), AnnotationChoices(**choices)
        )
    return {name: list(spans) for name, spans in events.items()}, " ".join(warnings)


@pytest.mark.parametrize(
    ("event_type", "labels"),
    [
        ("seizure", ["SWD", "spike-wave", "non-convulsive seizure", "seizure with artefact", "spike; SWD"]),
        ("convulsive", ["Convulsive", "convulsive seizure", "GTCS", "tonic-clonic", "Convulsion 2"]),
        ("spike", ["spike", "Interictal spikes", "inter-ictal spike", "IED", "seizure: spike"]),
        (ARTEFACT, ["artefact", "Movement artifact", "noise", "seizure artefact"]),
        (None, ["", "grooming", "no convulsion", "spike train", "no artefact", "post-convulsive"]),
    ],
)
def test_labels_name_their_types(event_type, labels):
    assert [type_of_label(label) for label in labels] == [event_type] * len(labels)


def test_a_list_gives_each_type_its_rows_and_stages(tmp_path):
    write_mouse(tmp_path)
    analysis = analysis_in(tmp_path)
    assert cells_of(analysis, "totals", "event_type", "count", "mean_duration_s") == TOTALS
    stages = [stage for name, stage in cells_of(analysis, "seizures", "event_type", "racine") if stage]
    assert stages == [3, 5, 4, 3]
    days = cells_of(analysis, "days-and-stages", "event_type", "per_day", "highest_racine", "mean_racine")
    assert days == [("convulsive", 4 * 144, 5, 3.75)]
    for page in analysis.pages:
        assert page.build().table.header[-1] == "event_type"
    figure = next(page for page in analysis.pages if page.key == "differences-convulsive").build()
    svg = to_svg(figure, analysis.source).decode()
    assert "Convulsive seizures an hour" in svg and "(4 seizures undecided)" in svg
    write_workbook(tmp_path / "results.xlsx", analysis.workbook())
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert [book[name]["B4"].value for name in ("totals", "convulsive totals", "spike totals")] == [37, 4, 1]


def test_types_are_pooled_only_on_request(tmp_path):
    write_mouse(tmp_path)
    pooled = totals_in(tmp_path, pooled=("seizure", "convulsive"))
    assert [row[:2] for row in pooled] == [("spike", 1), ("seizure or convulsive", 41)]


@pytest.mark.parametrize("keyword", ["event_type", "label"])
def test_a_script_adds_types_by_name_or_as_released_by_label(tmp_path, command, keyword):
    with new_review(write_mouse(tmp_path, rows=None)) as review:
        for span in DISCHARGES:
            review.add(*span)
        for onset_s, offset_s, stage in CONVULSIONS:
            review.add(onset_s, offset_s, racine=stage, **{keyword: "convulsive"})
        review.add(190, 190.000001, **{keyword: "spike"})
        review.add(570, 580, label="artefact")
        assert (len(review.marks), len(review.intervals)) == (43, 43 if keyword == "label" else 38)
    assert totals_in(tmp_path) == TOTALS
    assert "4 convulsive seizures" in command("methods mouse.edf").out
    command("export mouse.edf -o out.csv")
    rows = [(row["event_type"], row["racine"], row["counted"]) for row in read_rows(tmp_path / "out.csv")]
    assert rows[-3:] == [("convulsive", "4", "1"), ("convulsive", "3", "1"), ("artefact", "", "0")]
    with collect_warnings() as warnings:
        assert len(ct.read_intervals(tmp_path / "out.csv", event_type="convulsive")) == 4
        assert len(ct.read_intervals(tmp_path / "out.csv")) == 43
    assert "all were read as seizures" in warnings[-1]
    assert (
        "leaves out 37 seizures and 1 spike"
        in command("export mouse.edf -o c.txt --event-type convulsive").err
    )
    assert (tmp_path / "c.txt").read_text().count(",convulsive") == 4


@pytest.mark.parametrize(
    "wrong", [{"racine": 9}, {"racine": "4"}, {"event_type": "../x"}, {"event_type": "artefact"}]
)
def test_a_bad_stage_or_type_adds_nothing(tmp_path, wrong):
    with ct.open_review(tmp_path / "a.ctreview", ct.Signal(bursts(), RATE_HZ)) as review:
        with pytest.raises(ct.InputError):
            review.add(1, 2, **wrong)
        assert not review.marks


def test_a_released_review_with_other_labels_opens_whole_and_is_not_pooled(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "released" / "review-1.ctreview", tmp_path)
    with ct.open_review(path) as review:
        review.set_label(review.marks[0].id, "spike")
        review.set_label(review.marks[1].id, "artefact")
        assert len(review.marks) == len(review.intervals) == 7
        counts = {name: len(each.events) for name, each in outcomes_by_type(review.stored).items()}
    assert counts == {"seizure": 4, "spike": 1}  # one more is unsure


def test_a_review_that_took_its_list_as_seizures_is_not_told_that_it_changed(tmp_path):
    recording = write_mouse(tmp_path)
    with collect_warnings() as warnings:
        expert = ct.read_intervals(tmp_path / "mouse.csv")
    assert len(expert) == 41 and "all were read as seizures" in " ".join(warnings)
    with new_review(recording, expert) as review:
        review.accept(*expert[0])
    opened, _ = open_and_close(recording, annotations=tmp_path / "mouse.csv")
    assert opened.unused_annotations is None
    assert totals_in(tmp_path) == TOTALS[:2]


def test_a_listed_review_resumes_and_an_unsure_mark_unscores_only_its_type(tmp_path):
    recording = write_mouse(tmp_path)
    open_and_close(recording, accept_first)
    assert open_and_close(recording)[0].unused_annotations is None
    with new_review(recording) as review:
        review.unsure(200, 260, event_type="convulsive")
    rows = cells_of(analysis_in(tmp_path), "totals", "event_type", "count", "scored_s")
    assert rows == [("seizure", 37, 600), ("convulsive", 3, 540), ("spike", 1, 600)]


def test_time_in_which_nobody_looked_for_a_type_is_not_free_of_it(tmp_path):
    write_mouse(tmp_path)
    write_mouse(tmp_path, "other", "10,16,SWD,\n")
    write_mouse(tmp_path, "quiet", "")

    def convulsions(analysis):
        rows = cells_of(analysis, "totals", "event_type", "animal", "count")
        return [row[1:] for row in rows if row[0] == "convulsive"]

    analysis = analysis_in(tmp_path)
    assert convulsions(analysis) == [("mouse", 4), ("quiet", 0)]
    assert 'looked for convulsive seizures in 1 session ("other")' in " ".join(analysis.cautions)
    told = replace(gather(tmp_path, None, ResultsPlan(), IN_A_THREAD), all_types_scored=True)
    assert convulsions(analyse_results(told, 60)) == [("mouse", 4), ("other", 0), ("quiet", 0)]
    named = AnnotationChoices(labels=["SWD=seizure", "convulsion=convulsive"])
    assert convulsions(analysis_in(tmp_path, annotation_choices=named)) == [
        ("mouse", 4),
        ("other", 0),
        ("quiet", 0),
    ]


def test_labels_can_be_given_types_and_unclear_ones_are_asked_about(tmp_path):
    rows = "10,60,stage 5\n20,22,HPD\n"
    with pytest.raises(ct.InputError, match="not clear which of the labels"):
        events_in(tmp_path, rows + "70,71,spike\n")
    events, _ = events_in(tmp_path, rows, labels=["stage 5=convulsive", "HPD=HPD"])
    assert events == {"convulsive": [(10, 60)], "hpd": [(20, 22)]}
    assert events_in(tmp_path, "10,60,convulsion\n") == ({"convulsive": [(10, 60)]}, "")
    assert "SWD=seizure,seizure=convulsive" in events_in(tmp_path, "10,60,seizure\n70,72,SWD\n")[1]
    events, warnings = events_in(tmp_path, "10,60,GTCS\n70,72,SWD\n", labels=["*"])
    assert len(events["seizure"]) == 2 and "GTCS=convulsive,SWD=seizure" in warnings


def test_a_type_whose_only_row_is_faulty_does_not_refuse_the_list(tmp_path):
    events, warnings = events_in(tmp_path, "10,16,SWD\n900,960,convulsion\n")
    assert events == {"seizure": [(10, 16)], "convulsive": []} and "row 3" in warnings


def test_a_detector_is_scored_against_its_own_type(tmp_path, command):
    write_mouse(tmp_path)
    assert "against its 37 seizures, and not its 4 convulsive" in command("score mouse.edf").err
    assert "against its 4 convulsive seizures" in command("score mouse.edf --method long").err
    assert "against its 1 spike" in command("score mouse.edf --method spikes").err


def test_only_days_that_were_scored_are_free():
    day_s = 86400
    week = session(
        "m", [(100, 160), (day_s + 5, day_s + 50)], 4.5 * day_s, unscored=[(2 * day_s, 2.5 * day_s)]
    )
    verdicts = [Verdict("seizure", "accepted", "singly", stage) for stage in (2, None)]
    analysis = analysis_of(changed(week, event_type="convulsive", verdicts=verdicts), bin_s=day_s)
    columns = "per_day", "staged", "mean_racine", "days_scored", "days_free"
    assert cells_of(analysis, "days-and-stages", *columns) == [(0.5, 1, 2, 3, 1)]


def test_a_timeline_takes_each_type_from_later_files(tmp_path):
    timeline = write_series(tmp_path, [0], with_list=False)
    (tmp_path / "rat_0.csv").write_text(HEADER + "10,16,SWD,\n")
    open_and_close(timeline, accept_first)
    write_part(tmp_path, 1, with_list=False)
    (tmp_path / "rat_1.csv").write_text(HEADER + "10,16,SWD,\n12,50,convulsion,4\n")
    marks = open_and_close(timeline)[0].audit.review.marks
    expected = [(10, "seizure", None), (70, "seizure", None), (72, "convulsive", 4)]
    assert [(mark.onset_s, mark.event_type, mark.racine) for mark in marks] == expected


def test_two_windows_at_different_types_keep_each_others_settings(tmp_path):
    recording = write_mouse(tmp_path)
    with new_review(recording) as first, new_review(recording) as second:
        first.event_type = "convulsive"
        second.event_type = "spike"
        first.remember(position_s=200)
        second.remember(position_s=3)
        review = first.caught_up()
    assert [review.of_type(name).settings.position_s for name in ("seizure", "convulsive", "spike")] == [
        None,
        200,
        3,
    ]


def test_a_detector_of_another_type_opens_that_type_unless_the_list_names_none(tmp_path):
    def type_opened(name, rows):
        opened, _ = open_and_close(
            write_mouse(tmp_path, name, rows), parameters=lambda _: ct.LongSeizureParameters()
        )
        return opened.audit.event_type, len(opened.audit.expert)

    assert type_opened("unlisted", None) == ("convulsive", 0)
    assert type_opened("typed", ROWS) == ("convulsive", 4)
    assert type_opened("plain", "200,260,,\n") == ("seizure", 1)


def test_the_window_resumes_its_type_and_a_projects_gallery_takes_the_first(tmp_path):
    recording = write_mouse(tmp_path)
    open_and_close(recording, parameters=lambda _: ct.LongSeizureParameters())
    audit = open_without_samples(Request(recording), "AB")
    audit.review.close()
    assert audit.event_type == "seizure"
    open_and_close(recording, parameters=lambda _: ct.LongSeizureParameters())
    assert open_and_close(recording)[0].audit.event_type == "convulsive"


def test_an_event_with_no_label_is_labelled_by_its_type(tmp_path):
    with new_review(write_mouse(tmp_path, rows=None)) as review:
        review.add(10, 16)
        review.add(200, 260, event_type="convulsive")
        review.add(300, 350, label="rearing", event_type="convulsive")
        review.add(400, 400, event_type="spike")
        review.export_csv(tmp_path / "out.csv")
    labels = ["seizure", "convulsive", "rearing", "spike"]
    assert [row["label"] for row in read_rows(tmp_path / "out.csv")] == labels
    assert [label for (label,) in cells_of(analysis_in(tmp_path), "seizures", "label")] == labels
