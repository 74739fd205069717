from datetime import datetime, time, timedelta

import openpyxl
import pytest

from ctreview import InputError
from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.annotations import read_intervals


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return workbook


@pytest.mark.parametrize(
    "rows",
    [
        [["Rat 7"], [], [None, "Start", "End"], [None, 10, 15.5], [None, "60", "62,0"]],
        [[time(9, 0, 10), time(9, 0, 15, 500_000), "5,5"], ["09:01:00", time(9, 1, 2), 2]],
        [["start", "end"], [time(9, 0, 10), time(9, 0, 15, 500_000)], [32_460 / 86_400, 32_462 / 86_400]],
        [["onset", "duration"], [datetime(2024, 1, 2, 9, 0, 10), 5.5], [datetime(2024, 1, 2, 9, 1), 2]],
        [["onset", "duration"], [time(9, 0, 10), timedelta(seconds=5.5)], [time(9, 1), time(0, 0, 2)]],
        [["date", "start", "dur"], [datetime(2024, 1, 2), time(9, 0, 10), 5.5], [None, time(9, 1), 2]],
    ],
    ids=["numbers and text", "time cells", "lost format", "date-times", "durations", "date column"],
)
def test_kinds_of_cell(workbook, rows):
    assert list(read_intervals(workbook(Sheet1=rows), start="2024-01-02T09:00")) == [(10, 15.5), (60, 62)]


def test_elapsed_time_past_a_day(workbook):
    rows = [["start", "end"], [timedelta(hours=25), timedelta(hours=25, seconds=4)]]
    assert list(read_intervals(workbook(Sheet1=rows))) == [(90_000, 90_004)]


def test_a_sheet_of_notes_is_passed_over(workbook):
    assert list(read_intervals(workbook(About=[["Scored by AB"]], Day1=[["start", "end"], [1, 2]]))) == [
        (1, 2)
    ]


def test_several_lists_need_a_choice(workbook):
    path = workbook(Day1=[["start", "end"], [1, 2]], Day2=[["start", "end"], [3, 4]])
    with pytest.raises(ChoiceNeeded, match="--columns table=Day1"):
        read_intervals(path)
    assert list(read_intervals(path, columns="table=day2")) == [(3, 4)]


def test_text_saved_under_a_workbooks_name(saved):
    assert list(read_intervals(saved("start\tend\n1\t2\n", "list.xls"))) == [(1, 2)]


def test_one_far_cell_is_refused_before_the_sheet_is_filled(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="200,000 rows"):
        read_intervals(tmp_path / "far.xlsx")
