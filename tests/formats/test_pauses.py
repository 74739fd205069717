"""After a pause, lists and exports land on the same samples here and in MNE."""

import shutil

import mne
import mne_bids
import numpy as np
import pytest
from epilepsy2bids.annotations import Annotations

import ctreview as ct
from ctreview.core.errors import collect_warnings
from ctreview.formats import exports
from ctreview.formats.annotations import read_excluded
from ctreview.review.export import export_review
from ctreview.review.outcome import outcomes_by_type

RATE_HZ, STORED_S, PAUSE_AT_S, PAUSE_S = 100, 60, 20, 30
STORED = [(5, 8), (17, 20), (20, 22), (40, 45)]
SEIZURES = ct.Intervals([5, 17, 50, 70], [8, 20, 52, 75])
COUNTS = np.tile(np.array([10, -10], "<i2"), STORED_S * RATE_HZ // 2)
for onset_s, offset_s in STORED:
    COUNTS[onset_s * RATE_HZ : offset_s * RATE_HZ] *= 50
NAMES = {"mne": "a.txt", "edf": "a.edf", "events": "a_events.tsv"}


def brainvision(folder):
    name = "sub-01_task-rest_eeg"
    (folder / f"{name}.eeg").write_bytes(COUNTS.tobytes())
    (folder / f"{name}.vhdr").write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile={name}.eeg\n"
        f"MarkerFile={name}.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=1\n"
        "SamplingInterval=10000\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\nCh1=EEG,,1,uV\n"
    )
    (folder / f"{name}.vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nDataFile={name}.eeg\n"
        "[Marker Infos]\nMk1=New Segment,,1,1,0,20240102103000000000\n"
        "Mk2=New Segment,,2001,1,0,20240102103050000000\n"
    )
    return folder / f"{name}.vhdr"


def discontinuous_edf(folder):
    fields = [
        *((8, "0"), (80, "X X X X"), (80, "Startdate 02-JAN-2024 X X X"), (8, "02.01.24"), (8, "10.30.00")),
        *((8, 768), (44, "EDF+D"), (8, STORED_S), (8, 1), (4, 2), (16, "EEG"), (16, "EDF Annotations")),
        *((160, ""), (8, "uV"), (8, ""), *[(8, -32768)] * 2, *[(8, 32767)] * 2, *[(8, -32768)] * 2),
        *(*[(8, 32767)] * 2, (160, ""), (8, RATE_HZ), (8, 8), (64, "")),
    ]
    records = (
        counts.tobytes() + f"+{n + PAUSE_S * (n >= PAUSE_AT_S)}\x14\x14".encode().ljust(16, b"\0")
        for n, counts in enumerate(COUNTS.reshape(STORED_S, -1))
    )
    path = folder / "sub-01_task-rest_eeg.edf"
    path.write_bytes("".join(str(value).ljust(width) for width, value in fields).encode() + b"".join(records))
    return path


@pytest.fixture(params=[brainvision, discontinuous_edf])
def signal(request, tmp_path):
    (tmp_path / "sub-01" / "eeg").mkdir(parents=True)
    with collect_warnings():
        signal = ct.read_signal(request.param(tmp_path / "sub-01" / "eeg"))
    assert list(signal.gaps) == [(PAUSE_AT_S, PAUSE_AT_S + PAUSE_S)]
    return signal


def exported(tmp_path, signal, format_name):
    with ct.open_review(tmp_path / "a.ctreview", signal, SEIZURES) as review, collect_warnings() as messages:
        review.exclude(80, 85)
        export_review(
            review.stored, outcomes_by_type(review.stored), tmp_path / NAMES[format_name], format_name
        )
    assert "leave out the recording's 1 pause" in messages[0]
    return tmp_path / NAMES[format_name]


def assert_on_the_bursts(raw):
    marked = np.zeros(raw.n_times, bool)
    for mark in raw.annotations:
        if mark["description"] == "seizure":
            first, stop = raw.time_as_index([mark["onset"], mark["onset"] + mark["duration"]], True)
            marked[first:stop] = True
    assert np.array_equal(marked, np.abs(raw.get_data()[0]) > 100e-6)


@pytest.mark.parametrize("format_name", ["mne", "edf"])
def test_mne_finds_the_exported_seizures(tmp_path, signal, format_name):
    raw = mne.io.read_raw(signal.path, verbose="error")
    assert_on_the_bursts(raw.set_annotations(mne.read_annotations(exported(tmp_path, signal, format_name))))


def test_mne_bids_and_szcore_find_the_exported_seizures(tmp_path, signal):
    events = exported(tmp_path, signal, "events")
    shutil.copy(events, signal.path.with_name("sub-01_task-rest_events.tsv"))
    place = mne_bids.BIDSPath("01", task="rest", datatype="eeg", suffix="eeg", root=tmp_path)
    assert_on_the_bursts(mne_bids.read_raw_bids(place.update(extension=signal.path.suffix), verbose="error"))
    assert np.array_equal(Annotations.loadTsv(events).getMask(RATE_HZ), np.abs(COUNTS) > 100)


@pytest.mark.parametrize("format_name", NAMES)
def test_our_exports_come_back_in_true_time(tmp_path, signal, format_name):
    path = exported(tmp_path, signal, format_name)
    with collect_warnings():
        assert ct.read_intervals(path, signal=signal) == SEIZURES
        assert format_name == "events" or list(read_excluded(path, signal)) == [(80, 85)]


@pytest.mark.parametrize("format_name", NAMES)
def test_exports_in_true_time_as_of_release_0_1_are_not_moved(tmp_path, signal, format_name):
    write = {"mne": exports.write_mne_text, "edf": exports.write_edf_annotations}.get(
        format_name, exports.write_events_tsv
    )
    early, path = SEIZURES.before(55), tmp_path / NAMES[format_name]
    write(path, early, duration_s=signal.duration_s, start=signal.start, unscored=signal.gaps)
    with collect_warnings():
        assert ct.read_intervals(path, signal=signal) == early


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "sub-01/eeg/sub-01_task-rest_events.tsv"])
def test_lists_that_mne_and_mne_bids_wrote(tmp_path, signal, name):
    raw, (onsets_s, offsets_s) = mne.io.read_raw(signal.path, verbose="error"), np.array(STORED).T
    raw.set_annotations(mne.Annotations(onsets_s, offsets_s - onsets_s, "seizure"))
    if name.endswith(".tsv"):
        place = mne_bids.BIDSPath("01", task="rest", root=tmp_path / "written")
        mne_bids.write_raw_bids(raw, place, verbose="error")
        name = f"written/{name}"
    else:
        raw.annotations.save(tmp_path / name, verbose="error")
    with pytest.warns(ct.InputWarning, match="pauses .30.0 s in all. were added"):
        assert ct.read_intervals(tmp_path / name, signal=signal) == SEIZURES
    assert list(ct.read_intervals(tmp_path / name, signal=signal, time_unit="elapsed")) == STORED


def test_other_lists_and_stored_gaps_keep_their_times(tmp_path, signal):
    (tmp_path / "a.csv").write_text("onset,duration\n52,5\n")
    assert list(ct.read_intervals(tmp_path / "a.csv", signal=signal)) == [(52, 57)]
    (tmp_path / "a_events.tsv").write_text("onset\tduration\ttrial_type\n52\t5\tseizure\n")
    with_nan = ct.Signal(signal.samples_mv, RATE_HZ, path=tmp_path / "a.npy")
    assert list(ct.read_intervals(tmp_path / "a_events.tsv", signal=with_nan)) == [(52, 57)]
