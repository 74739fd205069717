"""A timeline's list whose rows name its files."""

import pytest

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded, collect_warnings
from tests.timelines import SEIZURES, write_series


@pytest.fixture
def read(tmp_path):
    signal = ct.read_signal(write_series(tmp_path, with_list=False))

    def read(text, **choices):
        (tmp_path / "rat.csv").write_text(text)
        with collect_warnings() as warnings:
            return list(ct.read_intervals(tmp_path / "rat.csv", signal=signal, **choices)), " ".join(warnings)

    return read


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("filename,start,end\nrat_0.edf,57,64\nrat_2.edf,30,36", {}),
        ("start,duration,Recording\n30,6,RAT_2\n57,7,rat_0", {}),
        ("path,start,end\nD:\\eeg\\rat_0.edf,57,64\nD:\\eeg\\rat_2.edf,30,36", {}),
        ("file,start,end\nrat_0.edf,0:57,1:04\nrat_2.edf,0:30,0:36", {"time_unit": "elapsed"}),
        ("file,start,end\nrat_0.edf,23:58:57,23:59:04\nrat_2.edf,00:00:30,00:00:36", {}),
        ("file,start,duration\nrat_0.edf,2025-01-06 23:58:57,7\nrat_2.edf,2025-01-07 00:00:30,6", {}),
        ("file,start,end\nrat_0.edf,57,64\nrat_2.edf,150,156", {"columns": "only:file=*"}),
    ],
)
def test_each_row_lies_in_its_file(read, text, choices):
    assert read(text, **choices) == ([(57, 64), (150, 156)], "")


def test_the_rows_of_one_file_are_shifted_too(read):
    assert read("file,start,end\nrat_2.edf,30,36")[0] == [(150, 156)]
    both = "file,start,end\nrat_0.edf,1,5\nrat_2.edf,30,36"
    assert read(both, columns="only:file=rat_2.edf")[0] == [(150, 156)]


def test_the_rows_of_other_files_are_left_out_and_named(read):
    found, warnings = read("file,start,end\nmouse_1.edf,1,5\nrat_2.edf,30,36")
    assert found == [(150, 156)] and 'row 2: column "file" names no file of the timeline' in warnings


def test_a_row_beyond_its_file_is_asked_about(read):
    with pytest.raises(ChoiceNeeded, match=r"row 3: .* rat_2\.edf lasts only 60 s.*only:file=\*"):
        read("file,start,end\nrat_0.edf,57,64\nrat_2.edf,150,156")


def test_our_own_export_is_not_shifted_again(tmp_path):
    signal = ct.read_signal(write_series(tmp_path))
    with ct.open_review(
        tmp_path / "own.ctreview", signal, ct.Intervals(*zip(*SEIZURES, strict=True))
    ) as review:
        review.export_csv(tmp_path / "out.csv")
    assert list(ct.read_intervals(tmp_path / "out.csv", signal=signal)) == SEIZURES
