from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

import ctreview as ct
from ctreview.formats.animals import AnimalsTable, read_table, table_in
from ctreview.formats.annotations.table import TableRow
from ctreview.formats.names import check_names, near_matches
from ctreview.project.design import read_designs

START = datetime(2025, 1, 6, 9, 30)
SAMPLE = Path(__file__).with_name("animals.csv")  # as the window saves it


def only_design(path):
    designs, problems = read_designs(read_table(path), {})
    if problems:
        raise ct.InputError(problems[0].message)
    (design,) = designs.values()
    return design


def design_in(path):
    design = only_design(path)
    return design.group, design.lights_on_s, design.lights_off_s, design.dose_in(START, 7200)


def design_with(tmp_path, **cells):
    path = tmp_path / "animals.csv"
    path.write_text(f"session;animal;{';'.join(cells)}\na;A;{';'.join(cells.values())}\n")
    return only_design(path)


def table_of(*names):
    return AnimalsTable(
        Path("animals.csv"), ["group"], [TableRow(n, [name]) for n, name in enumerate(names, 2)]
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("session,animal,group,lights_on,lights_off,dose_s\na,A,témoin 1,07:00,19:00,1800\n", "utf-8"),
        (
            "Essai\r\nFile name;Rat ID;Treatment;Lights on;Lights off;Dose (s)\r\n"
            "a;A;témoin\xa01;7h;19h00;1800,0",
            "cp1252",
        ),
        (
            "session\tanimal\tGroup\tLightsOn\tlights-off\tdose at\n\n"
            "a\tA\t témoin  1\t7 am\t7:00 PM\t10:00\n",
            "utf-16",
        ),
        (
            "session,animal,group,lights_on,lights_off,dose_s,dose\na,A,te\u0301moin 1,0700,19,30 min,5 mg",
            "utf-8-sig",
        ),
        (
            "session,animal,group,lights_on,lights_off,dose_at\n"
            "a,A,témoin 1,7.00,0.79166666667,06/01/2025 10:00",
            "utf-8",
        ),
    ],
)
def test_a_messy_design_reads_like_a_clean_one(tmp_path, text, encoding):
    (tmp_path / "animals.csv").write_bytes(text.encode(encoding))
    assert design_in(tmp_path / "animals.csv") == ("témoin 1", 7 * 3600, 19 * 3600, 1800)


def test_a_workbook_is_read_and_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    sheet.append(["Session", "Animal", "Genotype", "Lights on", "Lights off", "Dose at"])
    sheet.append([12, 7, "+/-", time(7), time(19), datetime(2025, 1, 6, 10)])
    book.save(tmp_path / "Animals.xlsx")
    assert design_in(table_in(tmp_path)) == ("+/-", 7 * 3600, 19 * 3600, 1800)


def test_the_file_that_an_earlier_window_wrote_is_read():
    assert design_in(SAMPLE) == ("-/-", 7 * 3600, 19 * 3600, 1800)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"lights_on": "7.5"}, "row 2: lights_on.*no time of day"),
        ({"lights_on": "25:00"}, "no time of day"),
        ({"lights_on": "13 am"}, "no time of day"),
        ({"lights_off": "19:00"}, "Give both"),
        ({"dose_s": "10:30"}, "under dose_at"),
        ({"dose_s": "1,800"}, "thousands"),
        ({"dose_s": "5 mg"}, "Give the time"),
        ({"dose_s": "60", "dose_at": "10:00"}, "Keep one"),
        ({"Dose time": "10:30"}, "Head it dose_at"),
        ({"dose_min": "30"}, "Head it dose_at"),
    ],
)
def test_an_unclear_design_gets_a_message(tmp_path, cells, message):
    with pytest.raises(ct.InputError, match=message):
        design_with(tmp_path, **cells)


def test_a_dose_on_the_clock_is_placed_or_asked_about(tmp_path):
    design = design_with(tmp_path, dose_at="09:00")
    assert design.dose_in(START, 86_400) == 84_600
    with pytest.warns(ct.InputWarning, match="30 min before the recording starts"):
        assert design.dose_in(START, 7200) == -1800
    with pytest.raises(ct.InputError, match=r"passes dose_at 3 times.*2025-01-07 09:00"):
        design.dose_in(START, 3 * 86_400)
    with pytest.raises(ct.InputError, match="Give dose_s"):
        design.dose_in(None, 7200)
    assert design_with(tmp_path, dose_at="2025-01-08 09:30").dose_in(START, 3 * 86_400) == 2 * 86_400


@pytest.mark.parametrize(
    "names", [("Rat A", "rat a"), ("Rat A", "RatA"), ("rat_01", "Rat-1"), ("Zoë", "Zoe"), ("10 mg", "10mg")]
)
def test_one_name_spelt_in_two_ways_is_a_question(names):
    with pytest.raises(ct.InputError, match="the same group"):
        check_names(table_of(*names), "group")


@pytest.mark.parametrize("typed", ["vehicel", "vehcle", "vehicles", "vehikle"])
def test_a_likely_slip_is_a_warning(typed):
    with pytest.warns(ct.InputWarning, match="counted as two"):
        check_names(table_of("vehicle", typed), "group")


def test_names_that_are_meant_to_differ_raise_no_question():
    names = "Rat A|Rat B|GroupA|GroupB|male|female|+/+|+/-|-/-|Cre+|Cre-|Cre"
    names += "|1.0 mg|10 mg|0.1 mg|0.01 mg|1-12|11-2"
    assert (
        near_matches(table_of(*names.split("|"), "treated", "untreated", "ラット", "ラッド"), "group") == []
    )
