"""The start that each kind of file gives, where it is from, and the user's correction of it."""

import pickle
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.errors import InputError
from ctreview.formats.clock_file import ClockCorrection, clock_path, write_correction
from ctreview.formats.recordings import open_recording
from tests.formats.recordings.rig_writers import (
    START_S,
    transmitted,
    write_acq,
    write_ndf,
    write_oebin,
    write_tdt,
)
from tests.formats.recordings.writers import write_continuous, write_ncs, write_rhd
from tests.timelines import noise, read, write_file, write_timeline

IN_UTC = datetime.fromtimestamp(START_S, UTC).replace(tzinfo=None)  # 2 January 2024, 10:30
COUNTS = np.random.default_rng(0).integers(-50, 50, 3000)


def start_of(path):
    return open_recording(path).start_time().describe()


def ndf(folder, later_s=0, created=""):
    path = folder / f"M{START_S + later_s}.ndf"
    return write_ndf(path, transmitted(3, 40_000 + COUNTS + later_s % 7), 4, created=created)


@pytest.mark.parametrize("words", [b"Date Created", b"     Created"])
def test_ndf_headers_old_and_new(tmp_path, words):
    path = ndf(tmp_path, created="02-Jan-2024 16:00:00")
    path.write_bytes(path.read_bytes().replace(b"Date Created", words))
    assert start_of(path) == "2024-01-02 16:00:00 (the rig's local time, UTC+5.5, from the header)"


def test_tdt_has_its_zone_from_the_listing_of_stores(tmp_path):
    write_tdt(tmp_path / "a.tsq", np.zeros((1, 512), "<f4"))
    (tmp_path / "Notes.txt").unlink(missing_ok=True)
    assert start_of(tmp_path / "a.tsq") == "2024-01-02 10:30:00 (UTC, from the header)"
    (tmp_path / "StoresListing.txt").write_bytes(b"Subject: a\r\nDate: 01/02/2024\r\nTime: 4:30:01am\r\n")
    assert open_recording(tmp_path / "a.tsq").start == datetime(2024, 1, 2, 4, 30)


@pytest.mark.parametrize(
    ("line", "first_ms", "expected"),
    [
        (b"-TimeCreated 2024/01/02 10:30:00", 5000, datetime(2024, 1, 2, 10, 30)),
        (b"## Time Opened (m/d/y): 1/2/2024  (h:m:s.ms) 9:5:7.821", 0, datetime(2024, 1, 2, 9, 5, 7)),
        (b"## Time Opened: (m/d/y): 1/2/2024  At Time: 9:05:07.0", 0, datetime(2024, 1, 2, 9, 5, 7)),
        (
            b"-TimeCreated 2024/01/02 11:30:00",
            START_S * 1000 + 2500,
            datetime(2024, 1, 2, 11, 30, 2, 500_000),
        ),
        (b"-TimeCreated 2024/13/02 11:30:00", 0, None),
    ],
)
def test_neuralynx(tmp_path, line, first_ms, expected):
    path = write_ncs(tmp_path / "CSC1.ncs", [(first_ms, COUNTS[:512])])
    data = path.read_bytes()
    header = data[:16384].replace(b"-TimeCreated 2024/01/02 10:30:00", line)
    path.write_bytes(header.ljust(16384, b"\0")[:16384] + data[16384:])
    assert open_recording(path).start == expected


def test_biopac_begins_with_its_first_segment(tmp_path, monkeypatch):
    """Only files of version 4.4 on date their markers, so the date is lent to one of version 3."""
    markers = pytest.importorskip("bioread.biopac").EventMarker
    path = write_acq(tmp_path / "a.acq", COUNTS, [(0, b"Segment 1")])
    assert open_recording(path).start is None
    dated = property(lambda _: IN_UTC.replace(tzinfo=UTC), lambda *_: None)
    monkeypatch.setattr(markers, "date_created_utc", dated, raising=False)
    assert start_of(path) == "2024-01-02 10:30:00 (UTC, from the header)"


def open_ephys(session, experiment, recording, first_sample, sync):
    folder = session / "Record Node 101" / f"experiment{experiment}" / f"recording{recording}"
    path = write_oebin(folder, COUNTS, first_sample + np.arange(len(COUNTS)))
    (folder / "sync_messages.txt").write_text(sync)
    return path


@pytest.mark.parametrize(("name", "hour"), [("rat_2024-01-02_05-29-59", 5), ("rat", 10)])
def test_open_ephys_recordings_of_one_session_have_their_own_starts(tmp_path, name, hour):
    sync = "Software Time (milliseconds since midnight Jan 1st 1970 UTC): {}\n"
    paths = [
        open_ephys(tmp_path / name, n, 1, 50, sync.format((START_S + 420 * (n - 1)) * 1000)) for n in (1, 2)
    ]
    assert [ct.read_signal(path).start for path in paths] == [datetime(2024, 1, 2, hour, m) for m in (30, 37)]
    assert ("UTC," in start_of(paths[1])) == (name == "rat")


def test_older_open_ephys_recordings_count_from_their_folder(tmp_path):
    session = tmp_path / "2024-01-02_05-30-00"
    sync = "Processor: Rhythm FPGA Id: 100 subProcessor: 0 start time: {}@1000Hz\n"
    numbers = [(1, 1, 2000), (1, 2, 62_000), (2, 1, 500)]
    paths = [open_ephys(session, *each, sync.format(each[2])) for each in numbers]
    starts = [open_recording(path).start for path in paths]
    assert starts == [datetime(2024, 1, 2, 5, 30), datetime(2024, 1, 2, 5, 31), None]


@pytest.mark.parametrize(("time", "start"), [("131650", datetime(2018, 10, 3, 13, 16, 50)), ("1115", None)])
def test_a_continuous_file(tmp_path, time, start):
    path = write_continuous(tmp_path / "100_CH1.continuous", [(4096, COUNTS[:1024])])
    data = path.read_bytes()
    line = f"header.date_created = '3-Oct-2018 {time}';\n".encode()
    path.write_bytes((data[:1024].rstrip() + b"\n" + line).ljust(1024) + data[1024:])
    assert open_recording(path).start == start


def test_the_name_gives_a_start_where_the_header_has_none(tmp_path):
    named = "2025-01-14 09:00:00 (the rig's local time, from the name)"
    assert start_of(write_rhd(tmp_path / "rat7_250114_090000.rhd", COUNTS)) == named
    assert start_of(write_file(tmp_path / "rat7_20250114_0900.edf", noise(2), None)) == named
    assert "(UTC, from the name)" in start_of(write_file(tmp_path / "20250114T090000Z.edf", noise(2), None))
    assert open_recording(write_file(tmp_path / "rat7_20250114_0002.edf", noise(2), None)).start is None


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("# Time: 2025/01/14 09:00:25", datetime(2025, 1, 14, 9, 0, 25)),
        ('"Start time","14.01.2025 09:00:25"', datetime(2025, 1, 14, 9, 0, 25)),
        ("DateTime= 14-Jan-2025 09:00:25", datetime(2025, 1, 14, 9, 0, 25)),
        ("Started: 01/14/2025 9:00:25 PM", datetime(2025, 1, 14, 21, 0, 25)),
        ("# Time: 02/01/2025 09:00:25", None),
        ("# Time: 2025-01-14", None),
        ("# Exported: 2025/01/14 09:00:25", None),
    ],
)
def test_a_start_above_a_table(tmp_path, line, start):
    rows = "".join(f"{i / 100:.2f},{value:.4f}\n" for i, value in enumerate(noise(3)))
    (tmp_path / "a.txt").write_text(f"{line}\ntime (s),EEG (mV)\n{rows}")
    assert ct.read_signal(tmp_path / "a.txt").start == start


def test_an_unknown_date_keeps_its_time_of_day_for_lists(tmp_path):
    signal = ct.read_signal(write_file(tmp_path / "a.edf", noise(60), datetime(1985, 1, 1, 23, 56)))
    assert signal.start is None
    assert signal.start_time.describe().startswith("23:56:00, date unknown")
    (tmp_path / "a.csv").write_text("onset,offset\n23:56:10,23:56:20\n")
    assert list(ct.read_intervals(tmp_path / "a.csv", signal=signal)) == [(10, 20)]


@pytest.mark.parametrize("day", ["", "2025-01-14 "])
def test_a_list_in_clock_time_says_when_the_start_is_in_doubt(tmp_path, notes, day):
    signal = ct.read_signal(write_file(tmp_path / "a_20250114T140000Z.edf", noise(60), None))
    (tmp_path / "a.csv").write_text(f"onset,offset\n{day}14:00:10,{day}14:00:20\n")
    assert list(ct.read_intervals(tmp_path / "a.csv", signal=signal, start="2025-01-14 14:00:05")) == [
        (5, 15)
    ]
    assert not any("in UTC" in note for note in notes)
    assert list(ct.read_intervals(tmp_path / "a.csv", signal=signal)) == [(10, 20)]
    assert "count from a start that is in UTC" in notes[-1]


def test_the_rigs_zone_places_a_list_of_unix_times(tmp_path):
    path = write_file(tmp_path / "a.edf", noise(60), IN_UTC - timedelta(hours=5))
    write_correction(path, ClockCorrection(utc_offset_h=-5))
    (tmp_path / "a.csv").write_text(f"onset,offset\n{START_S + 10},{START_S + 20}\n")
    assert list(ct.read_intervals(tmp_path / "a.csv", signal=ct.read_signal(path))) == [(10, 20)]


def test_counters_after_a_date_place_no_files(tmp_path):
    for number in (1, 2):
        write_file(tmp_path / f"rat_20250106_000{number}.edf", noise(180, number), None)
    with pytest.raises(InputError, match="neither the headers nor the names"):
        read(write_timeline(tmp_path))


def test_files_whose_zone_is_known_join_across_daylight_saving_unasked(tmp_path):
    ndf(tmp_path, 0, "02-Jan-2024 02:30:00")
    ndf(tmp_path, 10, "02-Jan-2024 01:30:10")
    signal, _ = read(write_timeline(tmp_path, 'pattern = "*.ndf"\nunit = "uV"'))
    assert (signal.start, list(signal.gaps)) == (datetime(2024, 1, 2, 2, 30), [(4, 10)])


def test_a_timeline_that_was_placed_in_utc_takes_new_files_on_the_rigs_clock(tmp_path):
    first = ndf(tmp_path, 0, "02-Jan-2024 12:30:00")
    ndf(tmp_path, 20, "02-Jan-2024 12:30:20")
    placed = (
        f'[placed]\n"{first.name}" = {{ start = 2024-01-02T10:30:00, at_s = 0.0, length_s = 4.0 }}\n'
        '"lost.ndf" = { start = 2024-01-02T10:30:10, at_s = 10.0, length_s = 4.0 }'
    )
    signal, _ = read(write_timeline(tmp_path, f'pattern = "*.ndf"\nunit = "uV"\n{placed}'))
    assert (signal.start, list(signal.gaps)) == (datetime(2024, 1, 2, 12, 30), [(4, 20)])


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        (ClockCorrection(utc_offset_h=-5), "05:30:00 (the rig's local time, UTC-5, from the header)"),
        (ClockCorrection(IN_UTC + timedelta(hours=2)), "12:30:00 (the rig's local time, UTC+2, set by hand)"),
        (ClockCorrection(IN_UTC + timedelta(minutes=7)), "10:37:00 (the rig's local time, set by hand)"),
    ],
)
def test_a_correction_holds_for_a_file_and_for_a_timeline(tmp_path, correction, expected):
    paths = [write_timeline(tmp_path, 'pattern = "*.ndf"'), ndf(tmp_path)]
    for path in paths:
        assert read(path, unit="uV")[0].start_time.doubt.startswith("is in UTC")
        write_correction(path, correction)
        signal, _ = read(path, unit="uV")
        assert signal.start_time.describe() == f"2024-01-02 {expected}"
        assert pickle.loads(pickle.dumps(signal)).start_time == signal.start_time
        write_correction(path, ClockCorrection())
        assert not clock_path(path).exists()


def test_a_correction_of_one_file_places_it_in_a_timeline(tmp_path):
    write_file(tmp_path / "a.edf", noise(10), IN_UTC)
    late = write_file(tmp_path / "b.edf", noise(10, 1), None)
    path = write_timeline(tmp_path, 'pattern = "*"')
    assert "left out" in read(path)[1]
    write_correction(late, ClockCorrection(IN_UTC + timedelta(seconds=30)))
    assert list(read(path)[0].gaps) == [(10, 30)]


@pytest.mark.parametrize(
    "text",
    ["start = 09:30:00", 'start = "soon"', "utc_offset_h = nan", "utc_offset_h = true", "zone = 1", "= ="],
)
def test_a_correction_that_does_not_read_is_refused(tmp_path, text):
    path = write_file(tmp_path / "a.edf", noise(2), IN_UTC)
    clock_path(path).write_text(text)
    with pytest.raises(InputError, match=r"a\.edf\.clock: .* Mend it, or delete it"):
        ct.read_signal(path)
