import shutil

import pytest

import ctreview as ct
from ctreview.project.session import ProjectSession
from ctreview.study.cohort.executors import cluster
from ctreview.study.parameter_sets import set_named
from ctreview.study.results.experiment import gather, under_blind_review
from ctreview.study.results.plan import ResultsPlan
from tests.lab import (
    DETECTED,
    MARKED,
    accept_first,
    bursts,
    open_and_close,
    write_edf,
    write_list,
    write_recording,
)
from tests.study.cohorts import IN_A_THREAD
from tests.study.results.experiments import analysis_in, cells_of, review_of, rows_of


@pytest.fixture
def folder(tmp_path):
    for name in "ab":
        write_recording(tmp_path, name)
    (tmp_path / "animals.csv").write_text("session,animal,group,dose_at\na,A,secret,23:59\nb,B,saline,0:00\n")
    return tmp_path


def decide_all(editor):
    for case in range(len(editor.audit.cases)):
        editor.go_to(case)
        editor.decide("reject" if editor.audit.cases.kind(case) == "extra" else "accept")


def test_edited_and_added_seizures_are_measured_and_the_unsure_are_not_scored(folder):
    with review_of(folder / "a.edf") as review:
        review.reject(*MARKED[1])
        review.unsure(*MARKED[3])
        review.exclude(118, 142)
        review.move(review.marks[1].id, onset_s=70)
        review.add(30, 36)
        review.accept(*MARKED[0])
        review.accept(*MARKED[6])
    (folder / "b.edf").unlink()
    with pytest.warns(ct.InputWarning, match='no recording named "b"'):
        analysis = analysis_in(folder)
    assert cells_of(
        analysis, "seizures", "onset_s", "peak_hz", "status", "decided_how", "since_previous_s"
    ) == [
        (10.1, 7, "accepted", "singly", None),
        (30, 7, "added", "singly", 13.9),
        (70, 7, "edited", "singly", 34),
        (160, 7, "accepted", "singly", None),
    ]
    assert cells_of(analysis, "bins", "bin_start_s", "scored_s", "count") == [
        (-60, 60, 2),
        (0, 43, 1),
        (60, 38, 1),
    ]
    assert "reviewed seizures in 1 recording, with nothing undecided" in analysis.source
    assert analysis.cautions == []


def test_an_unfinished_review_is_named_wherever_it_counts(folder):
    write_recording(folder, "c")
    open_and_close(folder / "a.edf", decide_all)
    open_and_close(folder / "b.edf", accept_first)
    analysis = analysis_in(folder)
    assert cells_of(analysis, "totals", "animal", "basis", "undecided") == [
        ("B", "unfinished review", 6),
        ("A", "reviewed", 0),
        ("c", "original", 7),
    ]
    assert rows_of(analysis, "differences")[0]["basis"] == "reviewed + unfinished review + original"
    assert "unfinished reviews in 1 recording" in analysis.source and "13 cases undecided" in analysis.source
    assert [caution.rpartition(": ")[2] for caution in analysis.cautions[:2]] == ['"b".', '"c".']
    assert cells_of(analysis_in(folder, reviewed=False), "totals", "basis") == [("original",)] * 3


def test_detected_seizures_need_no_list_and_keep_excluded_spans_out(folder):
    (folder / "a.csv").unlink()
    write_list(folder / "a_sleep.csv", [(0, 40)])
    assert cells_of(analysis_in(folder), "recordings", "basis") == [("left out",), ("original",)]
    analysis = analysis_in(folder, reviewed=False, detector=set_named("auto"))
    assert cells_of(analysis, "totals", "count", "scored_s") == [
        (len(DETECTED), 180),
        (len(DETECTED) - 2, 140),
    ]
    assert "merely detected seizures in 2 recordings" in analysis.source


def test_a_recording_that_was_only_opened_does_not_count_as_free_of_seizures(folder):
    (folder / "a.csv").unlink()
    open_and_close(folder / "a.edf")
    assert "nothing in its review is decided" in rows_of(analysis_in(folder), "recordings")[0]["note"]


def test_what_was_recorded_after_the_review_is_not_scored(folder):
    write_edf(folder / "a.edf", bursts(), physical_range=(-1, 1))
    review_of(folder / "a.edf").close()
    write_edf(folder / "a.edf", [*bursts(), *bursts()], physical_range=(-1, 1))
    assert cells_of(analysis_in(folder), "recordings", "duration_s", "unscored_s")[0] == (360, 180)


def test_groups_are_hidden_until_a_blind_review_is_finished(folder):
    open_and_close(folder / "b.edf", lambda editor: editor.audit.set_blind(True), accept_first)
    analysis = analysis_in(folder)
    everything = [
        vars(analysis),
        list(analysis.workbook()),
        [rows_of(analysis, p.key) for p in analysis.pages],
    ]
    assert "secret" not in repr(everything) and "saline" not in repr(everything)
    assert "secret" not in analysis.methods()
    assert "Groups are hidden" in analysis.cautions[0]
    open_and_close(folder / "b.edf", decide_all)
    assert cells_of(analysis_in(folder), "totals", "group") == [("saline",), ("secret",)]


def test_a_damaged_review_does_not_hide_that_another_animals_is_blind(folder):
    open_and_close(folder / "b.edf", lambda editor: editor.audit.set_blind(True), accept_first)
    (folder / "b.edf.ctreview").rename(folder / "b.edf.channel-EEG.ctreview")
    (folder / "b.edf.ctreview").write_bytes(b"damaged" * 100)
    assert under_blind_review([ProjectSession(folder / "b.edf", "b", "B", None)]) == ["b"]


def test_a_run_resumes_whatever_the_design_and_notices_an_edit(folder):
    first = rows_of(analysis_in(folder), "seizures")
    assert rows_of(analysis_in(folder), "seizures") == first
    (folder / "animals.csv").write_text("session,animal\na,A\nb,A\n")
    assert gather(folder, None, ResultsPlan(), IN_A_THREAD).run.resumed == 2
    open_and_close(folder / "a.edf", accept_first)
    assert gather(folder, None, ResultsPlan(), IN_A_THREAD).run.resumed == 1


def test_a_dask_cluster_gives_the_same_results(folder, dask, private_home):
    with dask() as local:
        remote = analysis_in(folder, workers=cluster(local.scheduler_address))
    shutil.rmtree(private_home)
    assert rows_of(remote, "seizures") == rows_of(analysis_in(folder), "seizures") != []
