import csv
import multiprocessing
import os
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.folders import cache_folder
from ctreview.core.progress import Cancelled, listening
from ctreview.formats.annotations import read_intervals
from ctreview.formats.recordings import read_signal
from ctreview.project.session import ProjectSession
from ctreview.review.review import open_review
from ctreview.review.storage.places import review_in_data_folder
from ctreview.scoring.rules import Rules
from ctreview.study.cohort import executors
from ctreview.study.cohort.analysis import analyse_cohort
from ctreview.study.cohort.executors import cluster, this_machine
from ctreview.study.cohort.jobs import Job, study_member
from ctreview.study.cohort.members import members_of
from ctreview.study.cohort.running import CohortRun, run_cohort
from ctreview.study.cohort.summary import Cohort, flags_of
from ctreview.study.cohort.sweeps import CurveSummary, Plan, Point, SweepSummary
from ctreview.study.parameter_sets import set_named
from ctreview.study.report import write_report
from tests.lab import MARKED, accept_first, bursts, open_and_close, write_edf, write_list
from tests.study.cohorts import IN_A_THREAD, write_cohort
from tests.vectors.load import FOLDER

AUTO = Plan(set_named("auto"))
GENERAL = Plan(set_named("general"))
GRID = ct.Parameters().sweep_levels()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return write_cohort(tmp_path_factory.mktemp("simulated"))


@pytest.fixture
def folder(shared, tmp_path):
    for path in shared.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    return tmp_path


def run_on(folder, plan=AUTO, workers=IN_A_THREAD):
    return run_cohort(members_of(folder), plan, workers)


def rows_of(run, key, plan=AUTO):
    pages = analyse_cohort(Path("simulated"), Cohort(plan, run, apply_exclusions=False)).pages
    table = next(page for page in pages if page.key == key).build().table
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def invented(best_alpha, seizures=100, artefact_share=0.0, misleading=()):
    """An outcome whose DFI rises by 0.01 with each step away from its best threshold."""
    points = [
        Point(alpha, 1, 1, 1, 0.1 + 2 * abs(alpha - best_alpha), alpha not in misleading) for alpha in GRID
    ]
    curve = CurveSummary(points, 0.9, GRID.index(best_alpha), None)
    return SweepSummary(
        None, 60, 0, "original", seizures, artefact_share, None, "", [curve] * 2, [], None, []
    )


def run_of(outcomes):
    results = {ProjectSession(Path(name), name, name[0], None): outcome for name, outcome in outcomes.items()}
    return CohortRun(list(results), results)


@pytest.mark.parametrize("preset", ["auto", "general"])
def test_the_table_and_the_costs_match_plain_loops(shared, preset):
    run, curves, scales = run_on(shared, Plan(set_named(preset))), {}, {}
    for row in rows_of(run, "cohort"):
        name, rho = row["session"], row["rho"]
        signal, expert = read_signal(shared / f"{name}.edf"), read_intervals(shared / f"{name}.csv")
        parameters = ct.Parameters.calibrated(signal) if preset == "auto" else ct.Parameters()
        curve = curves[name, rho] = ct.roc(signal, expert, parameters, rho_s=rho, rho_ns=rho)
        scales[name], best = parameters.scale or 1, curve.scores[curve.best]
        expected = [
            len(expert),
            rho,
            curve.auc,
            curve.alpha_star,
            best.tp + best.fp,
            best.tp,
            best.tn,
            best.dfi,
        ]
        assert list(row.values())[1:10] == [*expected, parameters.scale]
    assert len(curves) == 8
    for key in ("general-set", "animal-left-out"):
        for row in rows_of(run, key, Plan(set_named(preset))):
            name, curve = row["session"], curves[row["session"], row["rho"]]
            others = [other for other in scales if key == "general-set" or other[0] != name[0]]
            mean = np.mean([curves[other, row["rho"]].alpha_star / scales[other] for other in others])
            nearest = curve.points.loc[(curve.points.alpha / scales[name] - mean).abs().round(9).idxmin()]
            rise = None if nearest.misleading else nearest.dfi - curve.scores[curve.best].dfi
            assert (row["general_alpha"], row["dfi_rise"]) == (nearest.alpha, rise)


@pytest.mark.parametrize("rho", [0, 0.75])
def test_the_papers_best_thresholds_give_its_general_one(rho):
    with (FOLDER / "published-results.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["rho"]) == rho]
    cohort = Cohort(
        GENERAL,
        run_of({row["session"]: invented(float(row["alpha_star"])) for row in rows}),
        apply_exclusions=True,
    )
    assert len(cohort.kept) == 12
    assert cohort.general_set.parameters == ct.Parameters.preset("general")
    assert cohort.general_level(rho, without_animal="S") == 0.08


def test_a_misleading_general_threshold_has_no_cost_to_show():
    run = run_of({"T2M": invented(0.06), "K2E": invented(0.08, misleading=[0.07])})
    rows = rows_of(run, "general-set", GENERAL)
    assert (rows[0]["dfi_rise"], rows[0]["note"]) == (pytest.approx(0.02), "")
    assert (rows[2]["general_dfi"], rows[2]["dfi_rise"], rows[2]["note"]) == (None, None, "misleading")


def test_one_animal_cannot_be_left_out():
    run = run_of({"T2M": invented(0.06), "T4M": invented(0.08)})
    assert {row["note"] for row in rows_of(run, "animal-left-out", GENERAL)} == {"undefined"}


def test_the_exclusions_are_flagged_and_applied_only_on_request():
    outcomes = {"A1A": invented(0.04, 60), "B1A": invented(0.08, 61, 0.05), "C1A": invented(0.03, 99, 0.051)}
    assert list(map(flags_of, outcomes.values())) == [["60 seizures or fewer"], [], ["over 5% artefact"]]
    assert Cohort(GENERAL, run_of(outcomes), apply_exclusions=False).general_level(0) == 0.05
    assert Cohort(GENERAL, run_of(outcomes), apply_exclusions=True).general_level(0) == 0.08


def test_a_cohort_with_everything_excluded_still_gets_a_report(shared, tmp_path):
    report = write_report(
        analyse_cohort(shared, Cohort(AUTO, run_on(shared), apply_exclusions=True)), tmp_path
    )
    assert "There is no general set" in report.read_text("utf-8")
    assert (tmp_path / "recordings.csv").read_text().count("excluded") == 4


def test_bad_files_are_reported_and_the_rest_go_on(folder):
    (folder / "K2E.edf").write_bytes(b"not a recording")
    (folder / "S5M.csv").unlink()
    (folder / "T4M.csv").write_text("onset_s,offset_s\n")
    run = run_on(folder)
    assert [(row["status"], row["expert_seizures"]) for row in rows_of(run, "recordings")][:2] == [
        ("not studied", None)
    ] * 2
    assert "no annotations" in list(run.failures.values())[1]
    assert [row["auc"] is None for row in rows_of(run, "cohort")] == [False, False, True, True]


def test_an_interrupted_run_resumes_and_changes_are_noticed(folder):
    def interrupt(activity, _):
        if "2 of 4" in activity:
            raise Cancelled

    with listening(interrupt), pytest.raises(Cancelled):
        run_on(folder)
    resumed, again = run_on(folder), run_on(folder)
    assert (resumed.resumed, again.resumed) == (2, 4)
    assert again.outcomes == resumed.outcomes
    next((cache_folder() / "cohort").iterdir()).write_text('{"stamp"')
    assert run_on(folder).resumed == 3
    (folder / "T2M.csv").write_text("onset_s,offset_s\n5,9\n")
    (folder / "K2E_sleep.csv").write_text("onset_s,offset_s\n0,100\n")
    assert run_on(folder).resumed == 2
    assert run_on(folder, replace(AUTO, rules=Rules(edges="whole"))).resumed == 0


def test_each_recording_says_which_annotations_it_used(folder):
    expert = read_intervals(folder / "K2E.csv")
    with open_review(folder / "K2E.edf.ctreview", read_signal(folder / "K2E.edf"), expert) as review:
        review.reject(*expert[0])
        review.unsure(*expert[1])
    original, reviewed = run_on(folder), run_on(folder, replace(AUTO, reviewed=True))
    rows = [rows_of(run, "cohort")[0] for run in (original, reviewed)]
    assert [(row["reference"], row["expert_seizures"]) for row in rows] == [
        ("original", len(expert)),
        ("reviewed", len(expert) - 2),
    ]
    source = analyse_cohort(
        folder, Cohort(replace(AUTO, reviewed=True), reviewed, apply_exclusions=False)
    ).source
    assert "reviewed annotations of 1 and the original ones of 3" in source


def test_an_example_keeps_the_extremes_around_an_annotated_onset(shared):
    member, outcome = next(iter(run_on(shared).outcomes.items()))
    example, signal = outcome.example, read_signal(member.path)
    assert example.onset_s in read_intervals(member.path.with_suffix(".csv")).onsets_s
    samples = signal.between(example.onset_s - 3, example.onset_s + 9)
    lowest = np.argmin(example.samples_mv)
    assert example.samples_mv[lowest] == pytest.approx(samples.min(), rel=1e-4)
    assert example.times_s[lowest] == pytest.approx(samples.argmin() / 1000 - 3, abs=1e-3)


def test_a_worker_that_dies_costs_only_its_own_recording(shared):
    processes = this_machine(2)

    @contextmanager
    def with_a_crash():
        with processes.open() as (pool, check), ThreadPoolExecutor(1) as quick:

            def submit(work, job, plan):
                return (
                    pool.submit(os._exit, 1)
                    if job.source.path.stem == "K2E"
                    else quick.submit(work, job, plan)
                )

            yield SimpleNamespace(submit=submit), check

    run = run_on(shared, workers=replace(processes, open=with_a_crash))
    assert [member.name for member in run.outcomes] == ["S5M", "T2M", "T4M"]
    assert "ended abruptly" in run.failures[run.members[0]]


def test_cancelling_leaves_no_process(shared):
    def cancel(*_):
        if multiprocessing.active_children():
            raise Cancelled

    with listening(cancel), pytest.raises(Cancelled):
        run_on(shared, workers=this_machine(1))
    assert multiprocessing.active_children() == []


def test_a_dask_cluster_gives_the_same_outcomes(folder, dask, tmp_path_factory, monkeypatch):
    (folder / "K2E.edf").write_bytes(b"not a recording")
    with dask() as local:
        remote = run_on(folder, workers=cluster(local.scheduler_address))
    monkeypatch.setenv("CTREVIEW_HOME", str(tmp_path_factory.mktemp("fresh")))
    here = run_on(folder)
    assert (here.resumed, len(remote.outcomes)) == (0, 3)
    assert remote.results == here.results


def test_a_cluster_with_no_worker_or_another_version_is_refused(shared, dask, monkeypatch):
    monkeypatch.setattr(executors, "_PATIENCE_S", 0)
    with dask(n_workers=0) as local, pytest.raises(ct.InputError, match="no worker"):
        run_on(shared, workers=cluster(local.scheduler_address))
    monkeypatch.setattr(ct, "__version__", "0.0.1")
    with dask() as local, pytest.raises(ct.InputError, match=r"has ctreview 0\.0\.1"):
        run_on(shared, workers=cluster(local.scheduler_address))


def test_a_worker_needs_no_sight_of_the_users_data_folder(folder, private_home):
    recording, expert = folder / "K2E.edf", read_intervals(folder / "K2E.csv")
    path = review_in_data_folder(recording)
    path.parent.mkdir(parents=True)
    with open_review(path, read_signal(recording), expert) as review:
        review.reject(*expert[0])
    plan = replace(AUTO, reviewed=True)
    job = pickle.dumps(Job.for_member(members_of(folder)[0], plan))
    shutil.rmtree(private_home)
    outcome = study_member(pickle.loads(job), plan)
    assert (outcome.reference_name, outcome.expert_seizures) == ("reviewed", len(expert) - 1)


def test_the_original_is_the_list_that_was_chosen_in_the_window(folder, tmp_path_factory):
    chosen = write_list(tmp_path_factory.mktemp("lists") / "mine.csv", [(5, 9), (60, 66)])
    open_and_close(folder / "K2E.edf", annotations=chosen)
    assert rows_of(run_on(folder), "cohort")[0]["expert_seizures"] == 2
    write_list(chosen, [(5, 9)])
    assert rows_of(run_on(folder), "cohort")[0]["expert_seizures"] == 1


def test_each_animal_of_a_file_is_a_member(tmp_path):
    write_list(tmp_path / "cage.csv", MARKED)
    cage = write_edf(tmp_path / "cage.edf", bursts(), bursts([(60, 70)]))
    for channel in (0, 1):
        open_and_close(cage, accept_first, signal={"channel": channel}, same_animal=False)
    (tmp_path / "animals.csv").write_text("session,animal\ncage EEG 1,Left\ncage EEG 2,Right\n")
    rows = rows_of(run_on(tmp_path, replace(AUTO, reviewed=True)), "recordings")
    assert [(row["animal"], row["channel"], row["expert_seizures"]) for row in rows] == [
        ("Left", "EEG 1", 7),
        ("Right", "EEG 2", 1),
    ]
