import pytest

import ctreview as ct
from ctreview.project.assembling import animal_and_day
from ctreview.sources.guard import OutputKind, writing
from ctreview.study.cohort.members import members_of


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("T2M", ("T", "2")),
        ("simulated-K12E", ("K", "12")),
        ("S4L_clean", ("S", "4")),
        ("Rat12a", (None, None)),
        ("RAT12A", (None, None)),
        ("T2M_K3A", (None, None)),
    ],
)
def test_only_names_like_the_papers_give_an_animal(name, expected):
    assert animal_and_day(name) == expected


def test_the_table_overrules_the_names_and_is_no_recording(tmp_path):
    for name in ("T2M", "T4M", "first", "second"):
        (tmp_path / f"{name}.edf").touch()
    (tmp_path / "animals.csv").write_text("session,animal,day\nt2m,007,1\nfirst.edf,007,\ngone,8,2\n")
    with pytest.warns(ct.InputWarning, match='no recording named "gone"'):
        members = members_of(tmp_path)
    assert [(each.name, each.animal, each.day) for each in members] == [
        ("first", "007", None),
        ("second", None, None),
        ("T2M", "007", "1"),
        ("T4M", "T", "4"),
    ]


def test_two_files_of_one_session_stay_apart(tmp_path):
    for name in ("T2M.edf", "T2M.bdf"):
        (tmp_path / name).touch()
    with pytest.warns(ct.InputWarning, match="copy"):
        assert [each.name for each in members_of(tmp_path)] == ["T2M.bdf", "T2M.edf"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Our rats\r\n\r\nDay;Rat;Recording\r\n2;Zoë;T2M\r\n;;\r\n", "cp1252"),
        ("session\tanimal\tday\nT2M\t Zoë \t2\n", "utf-16"),
        ('\ufeff"session", "animal", "day", "note"\n"T2M", "Zoë", "2", "a; b"', "utf-8"),
    ],
)
def test_a_messy_table_reads_like_a_clean_one(tmp_path, text, encoding):
    (tmp_path / "animals.csv").write_bytes(text.encode(encoding))
    (tmp_path / "T2M.edf").touch()
    assert [(each.animal, each.day) for each in members_of(tmp_path)] == [("Zoë", "2")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T2M,T,2\n", "needs a header"),
        ("session,animal\nT2M,T\nT2M,K\n", "row 3.*twice"),
        ("session,animal\nT2M\n", "row 2"),
        ("PK\x03\x04\0\0", "cannot be read as a workbook"),
        ("\x01\0\0\0\x02", "Save it as CSV"),
        (
            "session,animal\nT2M,Rat A\nT4M,rat a\n",
            r'"Rat A" \(row 2\) and "rat a" \(row 3\) the same animal',
        ),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, message):
    (tmp_path / "animals.csv").write_text(text)
    (tmp_path / "T2M.edf").touch()
    with pytest.raises(ct.InputError, match=message):
        members_of(tmp_path)


def test_a_table_of_our_own_report_is_no_recording(tmp_path):
    numbers = "time,EEG\n" + "".join(f"{row / 100},{row % 7}\n" for row in range(3000))
    (tmp_path / "rat.csv").write_text(numbers)
    with writing(tmp_path / "distributions.csv", OutputKind("report")) as draft:
        draft.write_text(numbers)
    assert [member.name for member in members_of(tmp_path)] == ["rat"]
