import json
from dataclasses import replace

import pytest

import ctreview as ct
from ctreview.project.clues import ANIMAL_WORDS, NameFinder, channels_named
from ctreview.project.project import open_project, save_project
from tests.project.studies import (
    DAYS,
    LOG_HEADER,
    kinds,
    log_rows,
    named,
    summary,
    write_crossover,
    write_file,
    write_log,
    write_run,
)


@pytest.fixture
def root(tmp_path):
    return write_crossover(tmp_path / "study")


def four_files(folder, header, *rows):
    for number in range(1, 5):
        write_file(folder / f"r{number}.edf", DAYS[0], ["EEG"], length_s=2)
    write_log(folder, [f"r{n},r{n},{row}" for n, row in enumerate(rows, 1)], f"Filename,Mouse,{header}")
    return open_project(folder)


def groups(project):
    return [session.design.group for session in project.sessions]


@pytest.mark.parametrize(
    ("names", "text", "expected"),
    [
        (["G1", "G17", "G18"], "BoxA_G17_g-018", {"G17", "G18"}),
        (["G17"], "EEG17", set()),
        (["G1", "G1b"], "G1b_day2", {"G1b"}),
        (["2", "7", "2026"], "2026-03-02_Rat7_09", {"7"}),
        (["A", "T"], "T2M_BoxA", {"T"}),
        (["1-12", "11-2"], "cage 11_2", {"11-2"}),
        (["Zoë"], "zoe_1", {"Zoë"}),
    ],
)
def test_an_animals_name_is_found_in_a_path(names, text, expected):
    assert NameFinder(names, ANIMAL_WORDS).names_in(text) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("eeg 9", ("EEG09",)), ("10", ("EEG10",)), ("EEG09 + EMG09", ("EEG09", "EMG09")), ("1", None)],
)
def test_a_channel_is_known_by_its_name_or_its_number_and_never_by_its_place(cell, expected):
    assert channels_named(cell, ["EEG09", "EMG09", "EEG10"]) == expected


@pytest.mark.parametrize(
    "kept", ["Rat Date Channel", "Rat Day Channel", "Rat Date Box Channel", "Rat Folder Day Channel"]
)
def test_a_row_finds_its_session_by_whatever_it_has(root, kept):
    expected = summary(open_project(root))
    rows = []
    for line in log_rows():
        cells = dict(zip(LOG_HEADER.split(","), line.split(","), strict=True))
        cells["Day"] = "1" if cells["Date"].startswith("02") else "2"
        cells["Date"] = f"03/{cells['Date'][:2]}/2026"  # the month first
        cells["Folder"] = "BoxA_G17_G18" if cells["Box"] == "A" else "BoxB_G19_G20"
        rows.append(",".join(cells[column] for column in [*kept.split(), "Treatment"]))
    write_log(root, rows, ",".join([*kept.split(), "Treatment"]))
    project = open_project(root)
    assert summary(project) == expected and project.problems == []


@pytest.mark.parametrize(
    ("header", "separator"),
    [("Injection date,Injection time", ","), ("Injected", " "), ("Date,dose_at", ",")],
)
def test_the_dose_tells_apart_an_animals_sessions_even_within_a_day(tmp_path, header, separator):
    starts = [DAYS[0], DAYS[0].replace(hour=15), DAYS[1]]
    for start in starts:
        write_run(tmp_path / "rat7", "x", start, channels=["EEG"])
    rows = [
        f"7,{group},{start:%Y-%m-%d}{separator}{start:%H}:01"
        for group, start in zip("abc", starts, strict=True)
    ]
    write_log(tmp_path, rows, f"Rat,Drug,{header}")
    project = open_project(tmp_path)
    assert groups(project) == ["a", "b", "c"] and project.problems == []
    assert [session.name for session in project.sessions] == [
        "7 2026-03-02 09:00",
        "7 2026-03-02 15:00",
        "7 2026-03-09",
    ]


def test_a_row_for_each_animal_covers_all_its_sessions_and_channels(tmp_path):
    for start in DAYS:
        write_run(tmp_path / "rack", "x", start, channels=["m1 EMG", "m1 EEG", "m2 EEG"])
    write_log(tmp_path, ["m1,WT,2024/03/25", "m2,MT,2024/03/24"], "Mouse ID,Mouse group,DOB")
    project = open_project(tmp_path)
    assert summary(project) == [("m1", "WT", "m1 EEG", 2), ("m2", "MT", "m2 EEG", 2)] * 2
    assert project.sessions[0].channels == ("m1 EEG", "m1 EMG") and project.problems == []


def test_each_animals_best_electrode_makes_no_second_animal(tmp_path):
    for name in "ab":
        write_file(tmp_path / f"{name}.edf", DAYS[0], ["EEG1", "EEG2", "EMG"])
    write_log(tmp_path, ["a,A,EEG1", "b,B,EEG2"], "session,animal,channel", "animals.csv")
    assert [(each.name, each.channels, each.takes_lists) for each in open_project(tmp_path).sessions] == [
        ("a", ("EEG1", "EMG"), True),
        ("b", ("EEG2", "EMG"), True),
    ]


def test_what_does_not_match_is_shown_and_stays_mended_when_the_sheet_is_sorted(root):
    expected = summary(open_project(root))
    rows = log_rows()
    rows[0] = rows[0].replace("02/03", "12/03")
    rows[2] = rows[2].replace("02/03/2026", "")
    rows[5] = rows[5].replace("EEG2", "EEG1")
    write_log(root, [*rows[:-1], "G99,02/03/2026,Z,EEG1,ETX,09:01,1"])
    project = open_project(root)
    assert kinds(project) == [
        ("no session", 2),
        ("several sessions", 4),
        ("no session", 9),
        ("shared session", 7),
    ]
    with pytest.raises(ct.InputError, match=r"row 4.*could be"):
        project.check()
    project = save_project(project, project.with_cells(4, {"session": project.problems[1].candidates[0]}))
    project = save_project(project, project.with_cells(2, {"date": "2026-03-02"}))
    project = save_project(project, project.with_cells(7, {"channel": "2"}))
    project = save_project(project, project.without_row(9))
    (unlisted,) = (session for session in project.sessions if session.row is None)
    cells = {"session": unlisted.first_file, "channel": "EEG2", "animal": "G20", "Treatment": "ETX"}
    project = save_project(project, project.with_cells(None, cells | {"dose_at": "9:01:30"}))
    write_log(root, ["G99,02/03/2026,Z,EEG1,ETX,09:01,2", *reversed(rows[:-1])])
    project = open_project(root)
    assert summary(project) == expected and project.problems == []
    assert project.sessions[-1].design.dose_in(DAYS[1], 120) == 90


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("Treatment,Dose (mg/kg)", "Saline,0 ETX,50 ETX,200 ETX,200.0", "Saline|ETX 50|ETX 200|ETX 200"),
        ("Group,Dose", "Saline,0 Saline,0 ETX,50 ETX,50", "Saline|Saline|ETX|ETX"),
        ("Genotype,Injection", "WT,Saline WT,ETX KO,Saline KO,ETX", "WT Saline|WT ETX|KO Saline|KO ETX"),
        ("Strain,Drug,Dose (ml)", "GAERS,a,0.31 GAERS,a,0.28 GAERS,b,0.3 GAERS,b,0.4", "a|a|b|b"),
    ],
)
def test_two_factors_and_a_dose_level_make_the_groups(tmp_path, header, rows, expected):
    project = four_files(tmp_path, header, *rows.split())
    assert groups(project) == expected.split("|") and project.problems == []


def test_no_column_that_sorts_the_animals_is_dropped_in_silence(tmp_path):
    project = four_files(tmp_path, "Group,Sex,Fed", "a,M,08:00", "a,F,08:10", "b,M,08:20", "b,F,08:30")
    assert [(each.kind, each.heading) for each in project.problems] == [
        ("unused column", "Sex"),
        ("unused column", "Fed"),
    ]
    project = save_project(project, replace(project.settings, columns={"Sex": "factor", "Fed": "unused"}))
    assert groups(open_project(tmp_path)) == ["a M", "a F", "b M", "b F"] and project.problems == []
    project = four_files(tmp_path, "Genotype,Drug,Condition", "a,c,e", "a,d,f", "b,c,f", "b,d,e")
    with pytest.raises(ct.InputError, match="could each be the groups"):
        project.check()


def test_a_time_of_injection_that_fits_no_recording_is_asked_about(root):
    write_log(root, [row.replace("09:01", "00:01") for row in log_rows()])
    with pytest.raises(ct.InputError, match='is "Injection time" the time of the dose'):
        open_project(root).check()


def test_a_list_of_seizures_is_no_design_and_two_sheets_are_not_chosen_between(root):
    write_log(root, ["G17,EEG1,1,2"], "Rat,Channel,Onset,Offset", "seizures.csv")
    write_log(root, ["a,G17,ETX,0"], "session,animal,group,undecided", "bins.csv")
    assert open_project(root).table.path.name == "injection log.csv"
    write_log(root, ["G17,WT"], "Rat,Genotype", "colony.csv")
    with pytest.warns(ct.InputWarning, match="each list animals"):
        assert open_project(root).table.rows == []
    save_project(open_project(root, root / "injection log.csv"))
    assert len(open_project(root).table.rows) == 8


def test_a_session_is_left_out_only_with_a_reason(root):
    project = open_project(root)
    session = named(project, "G18 2026-03-09")
    with pytest.raises(ct.InputError, match="Give a reason"):
        project.with_left_out(session, " ")
    save_project(project, project.with_left_out(session, "Lost its headcap"))
    project = open_project(root)
    assert {each.name: each.left_out for each in project.sessions if each.left_out} == {
        session.name: "Lost its headcap"
    }
    assert project.with_left_out(session, None) == replace(project.settings, left_out=())


@pytest.mark.parametrize(
    ("stored", "message"),
    [
        ({"format_version": 2}, "Update ctreview"),
        ([], "cannot be read"),
        ({"format_version": 1, "colour": 1}, "colour"),
        ({"format_version": 1, "design": 5}, "must be text"),
        ({"format_version": 1, "columns": {"Sex": "fact"}}, "can be only one of"),
        ({"format_version": 1, "protocol": {"windows": {"window": "soon"}}}, "no window of time"),
    ],
)
def test_a_damaged_project_file_is_named(tmp_path, stored, message):
    (tmp_path / "ctreview-project.json").write_text(json.dumps(stored))
    with pytest.raises(ct.InputError, match=f"ctreview-project.json.*{message}"):
        open_project(tmp_path)
