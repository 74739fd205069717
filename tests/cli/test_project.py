import json
import shutil

import openpyxl
import pandas as pd
import pytest

from ctreview.project.project import open_project, save_project
from ctreview.project.status import known_statuses
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.study.cohort.statuses import work_out_statuses
from tests.lab import DETECTED, RATE_HZ, bursts, write_list, write_recording
from tests.project.studies import DAYS, write_file, write_log, write_run
from tests.study.cohorts import IN_A_THREAD
from tests.study.results.experiments import analysis_in, cells_of
from tests.study.results.test_experiment import decide_all

TWO_FACTORS = ["a,1,WT,Saline,0", "b,1,WT,ETX,50", "c,2,KO,Saline,0", "d,2,KO,ETX,50", "e,3,KO,ETX,200"]


@pytest.fixture(autouse=True)
def without_processes(monkeypatch):
    monkeypatch.setattr("ctreview.study.cohort.executors.this_machine", lambda _: IN_A_THREAD)
    monkeypatch.setattr("ctreview.study.report.to_svg", lambda *_: b"<svg/>")


@pytest.fixture
def box(tmp_path):
    """One box of two rats, which have the same seizures."""
    root = tmp_path / "study"
    write_run(root / "BoxA", "a", DAYS[0], [0, 3], samples=bursts(), rate_hz=RATE_HZ)
    write_log(root, ["G17,EEG1,ETX,09:02", "G18,EEG2,Vehicle,09:02"], "Rat,Channel,Treatment,Inj time")
    return root


def test_progress_and_reasons_reach_the_listing_and_the_results(command, box, tmp_path):
    assert command("project study").out.count(f"not begun, {2 * len(DETECTED)} detected") == 2
    project = open_project(box)
    audit = open_audit(project.request(project.sessions[0])).audit
    with audit.review:
        decide_all(Editor(audit))
    save_project(project, project.with_left_out(project.sessions[1], "=Lost its headcap"))
    first, second = json.loads(command("project study --json").out)["sessions"]
    assert (first["session"], first["finished"], first["duration_s"]) == ("G17 2026-03-02", True, 360)
    assert (second["finished"], second["left_out"]) == (False, "=Lost its headcap")
    assert known_statuses(project)[project.sessions[0]].progress == "finished"

    assert "G18 2026-03-02 is left out: =Lost its headcap." in command("results study -o study/out").err
    recordings = pd.read_csv(box / "out/recordings.csv")
    assert recordings.basis.tolist() == ["reviewed", "left out"] and recordings.dose_s[0] == 120
    assert (recordings.group[1], recordings.note[1]) == ("Vehicle", "'=Lost its headcap")
    assert len(open_project(box).sessions) == 2


def test_statuses_come_one_by_one_and_unchanged_sessions_are_not_read_again(box, monkeypatch):
    project = save_project(open_project(box))
    assert known_statuses(project) == {}
    first = work_out_statuses(project, IN_A_THREAD)
    monkeypatch.setattr("ctreview.study.cohort.statuses.load", None)
    came = []
    assert work_out_statuses(project, IN_A_THREAD, lambda *each: came.append(each)) == first == dict(came)
    assert [status.duration_s for status in known_statuses(project).values()] == [360, 360]


def test_a_flat_folders_lists_are_scored_and_it_gains_no_file(tmp_path):
    (tmp_path / "flat").mkdir()
    write_recording(tmp_path / "flat", "a")
    before = sorted((tmp_path / "flat").iterdir())
    (status,) = work_out_statuses(save_project(open_project(tmp_path / "flat")), IN_A_THREAD).values()
    assert sorted((tmp_path / "flat").iterdir()) == before
    audit = open_audit(Request(before[1])).audit
    with audit.review:
        assert status.auc == audit.review.settings.progress.auc > 0.5


def test_a_list_named_after_a_rack_counts_for_none_of_its_animals(tmp_path):
    write_file(tmp_path / "rack.edf", DAYS[0])
    write_list(tmp_path / "rack.csv", [(1, 5)])
    write_recording(tmp_path, "own")
    write_log(tmp_path, ["rack,EEG1,a", "rack,EEG2,b", "own,,c"], "session,channel,animal", "animals.csv")
    assert cells_of(analysis_in(tmp_path), "recordings", "session", "basis") == [
        ("own", "original"),
        ("rack EEG1", "left out"),
        ("rack EEG2", "left out"),
    ]


def test_two_factors_and_the_dose_reach_the_tables_and_prism(command, tmp_path):
    for count, row in enumerate(TWO_FACTORS, 1):
        write_recording(tmp_path, row[0], marked=[(10 * i, 10 * i + 5) for i in range(1, count + 1)])
    write_log(tmp_path, TWO_FACTORS[::-1], "File,Mouse,Genotype,Injection,Dose (mg/kg)")
    command("results . -o out")
    totals = pd.read_csv(tmp_path / "out/totals.csv").set_index("group")
    assert totals.index[0] == "WT Saline"
    assert totals.loc["KO ETX 200", ["genotype", "injection", "dose_level", "count"]].tolist() == [
        "KO",
        "ETX",
        200,
        5,
    ]
    book = openpyxl.load_workbook(tmp_path / "out/results.xlsx")
    header, *rows = book["two_way_per_hour"].values
    assert header[1:] == ("Saline 0", "ETX 50", "ETX 200")
    assert rows == [("WT", 20, 40, None), ("KO", 60, 80, 100)]
    assert list(book["two_way_animals"].values)[1:] == [("WT", "1", "1", None), ("KO", "2", "2", "3")]


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("animal-by-channel", "rat7 WT|rat8 KO"),
        ("doses-pooled", "r1 Saline|r2 ETX 50|r3 ETX 200|r4 ETX 200"),
        ("filename-heading", "r1 WT|r2 KO|r3 WT|r4 KO"),
        ("injection-ignored", "r1 WT Saline|r2 WT ETX|r3 KO Saline|r4 KO ETX"),
        ("row-for-each-animal", "rat7 WT|rat7 WT|rat8 MT|rat8 MT"),
        ("times-ignored", "r1 Saline|r2 ETX|r3 Saline|r4 ETX"),
    ],
)
def test_labs_own_sheets_give_their_groups(real_data, tmp_path, case, expected):
    folder = shutil.copytree(real_data / "field" / f"design-{case}", tmp_path / "study")
    project = open_project(folder)
    assert [f"{each.animal} {each.design.group}" for each in project.sessions] == expected.split("|")
    assert project.problems == []
    if case == "times-ignored":
        session = project.sessions[0]
        assert session.design.dose_in(session.start, session.duration_s) == 120
        assert (session.design.lights_on_s, session.design.lights_off_s) == (7 * 3600, 19 * 3600)
