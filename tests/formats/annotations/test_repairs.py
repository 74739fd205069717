import pytest

from ctreview import InputError, InputWarning
from ctreview.core.errors import ChoiceNeeded, collect_warnings
from ctreview.core.files import write_csv
from ctreview.formats.annotations import read_excluded, read_intervals

SOUND = "onset,offset\n10,20\n30,40\n50,60\n"
KEPT = [(10, 20), (30, 40), (50, 60)]


@pytest.mark.parametrize(
    ("row", "spans", "message"),
    [
        ("55,70", [*KEPT[:2], (50, 70)], "rows 4, 5: they overlap; merged."),
        ("10,20", KEPT, "rows 2, 5: they overlap; merged."),
        ("80,75", [*KEPT, (75, 80)], "row 5: the offset came before the onset; they were swapped."),
        ("80,8", KEPT, "row 5: the offset comes long before the onset, or before another row; left out."),
        ("95,105", [*KEPT, (95, 100)], "row 5: partly outside the recording (0 to 100 s); clipped."),
        ("-2,3", [(0, 3), *KEPT], "row 5: partly outside the recording (0 to 100 s); clipped."),
        ("120,130", KEPT, "row 5: outside the recording (0 to 100 s); left out."),
        ("70,70", KEPT, "row 5: no end, start or length; left out."),
        ("70,", KEPT, "row 5: no end, start or length; left out."),
        (",70", KEPT, "row 5: no onset; left out."),
        ("Total,30", KEPT, "row 5: a summary of the rows above; left out."),
    ],
)
def test_each_repair_is_reported_by_row(repaired, recording, row, spans, message):
    assert repaired(SOUND + row, signal=recording(100)) == (spans, [message])


def test_touching_rows_stay_apart(read):
    assert read(SOUND + "60,70") == [*KEPT, (60, 70)]


def test_a_script_gets_repairs_as_warnings(read):
    with pytest.warns(InputWarning, match="rows 4, 5"):
        read(SOUND + "55,70")


def test_a_mistyped_time_stops_the_reading(read):
    with pytest.raises(InputError, match='row 5: "7O" is not a time'):
        read(SOUND + "7O,80")


def test_a_list_of_another_recording_is_not_read_as_empty(read, recording):
    with pytest.raises(ChoiceNeeded, match="every row lies outside"):
        read(SOUND, signal=recording(5))


def test_a_start_without_an_end_is_reported(repaired):
    spans, messages = repaired("time,event\n1,sz start\n5,sz start\n9,sz end\n")
    assert (spans, messages) == ([(5, 9)], ["row 2: no end, start or length; left out."])


EXPORT_HEADER = [
    "onset_s",
    "offset_s",
    "duration_s",
    "label",
    "status",
    "source",
    "original_onset_s",
    "original_offset_s",
    "reviewer",
    "reviewed_at",
    "note",
    "onset_clock",
    "recording",
    "channel",
]


def export(path, rows):
    when, where = "2024-05-06T07:08:09+00:00", ("2024-01-02T09:00:10.000", "T2M.edf", "EEG")
    cells = [
        (onset, offset, offset - onset, label, status, "expert", onset + 1, None, "AB", when, note, *where)
        for onset, offset, label, status, note in rows
    ]
    write_csv(path, EXPORT_HEADER, cells)
    return path


@pytest.mark.parametrize(
    "text",
    ["=1+1", "'quoted", " spaced ", 'a,"b";c\td', "two\r\nlines", "n/a", "12", "sleep", "Total", "发作"],
)
def test_our_export_comes_back_the_same(tmp_path, text):
    rows = [(1.000001, 2.5, text, "accepted", ""), (2.5, 86400.25, "sz start", "added", text)]
    found = read_intervals(export(tmp_path / "a.csv", rows))
    assert list(found) == [(1.000001, 2.5), (2.5, 86400.25)]
    assert (found.labels, found.notes) == ((text, "sz start"), ("", text))


def test_an_export_loses_its_rejected_rows_and_keeps_the_unsure(tmp_path):
    rows = [(1, 5, "", "rejected", ""), (2, 3, "", "unsure", ""), (8, 9, "", "edited", "")]
    with collect_warnings() as messages:
        assert list(read_intervals(export(tmp_path / "a.csv", rows))) == [(2, 3), (8, 9)]
    assert "row 2: rejected" in messages[0]
    assert "row 3: marked unsure" in messages[1]


def test_an_export_of_no_seizures(tmp_path):
    assert len(read_intervals(export(tmp_path / "a.csv", []))) == 0


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("T2Mslptms.txt", "1 100 1500 1400\n2 2000 3500 1500\n"),
        ("T2Mslptms.txt", "100000 1500000\n2000000 3500000\n"),
        ("T2Mslptms.txt", "start_s end_s\n100 1500\n2000 3500\n"),
        ("gaps.csv", "100,1500\n2000,3500\n"),
        ("gaps.csv", "onset,offset,label\n100,1500,sleep\n2000,3500,cable off\n"),
    ],
)
def test_excluded_spans(saved, recording, name, text):
    assert list(read_excluded(saved(text, name), recording(4000))) == [(100, 1500), (2000, 3500)]


def test_the_waking_stages_of_a_hypnogram_are_not_excluded(saved, recording):
    with pytest.warns(InputWarning, match="row 2: awake"):
        spans = read_excluded(saved("onset,duration,state\n0,30,Wake\n30,60,NREM\n"), recording(100))
    assert list(spans) == [(30, 90)]


def test_unclear_excluded_spans_name_no_flag_meant_for_seizures(saved, recording):
    with pytest.raises(InputError, match="onset_s,offset_s") as caught:
        read_excluded(saved("100000,1500000\n"), recording(4000))
    assert not isinstance(caught.value, ChoiceNeeded)
    assert "--" not in str(caught.value)
