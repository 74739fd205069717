from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctreview as ct
from ctreview.core.errors import ChoiceNeeded
from ctreview.formats.recordings import open_recording
from ctreview.formats.recordings.timeline.placing import Placing, Stated
from ctreview.sources.joining import keep_places
from tests.lab import RATE_HZ
from tests.timelines import START, noise, read, write_file, write_timeline

HOUR_S = 3600


def files(folder, *starts_s, length_s=30, start=START, **how):
    """Named a.edf, b.edf and so on, in the order of writing. Returns their timeline."""
    for name, start_s in zip("abcdefghijklmnopqrstuvwxyz", starts_s, strict=False):
        samples = noise(length_s, ord(name), how.get("rate_hz", RATE_HZ))
        write_file(folder / f"{name}.edf", samples, start + timedelta(seconds=start_s), **how)
    return write_timeline(folder)


def places(signal):
    return {part.place.name[0]: part.place.at_s for part in signal.parts}


def test_files_lie_by_their_starts_and_not_by_their_names(tmp_path):
    signal, warnings = read(files(tmp_path, 100, 30, 0))
    assert (places(signal), list(signal.gaps), warnings) == ({"c": 0, "b": 30, "a": 100}, [(60, 100)], "")
    assert (signal.start, signal.duration_s, signal.channel) == (START, 130, "EEG")
    assert np.array_equal(signal.between(100, 130), ct.read_signal(tmp_path / "a.edf").samples_mv)


@pytest.mark.parametrize("header_start", [None, START])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d_%H-%M-%S", "%d%b%Y_%H%M%S", "unix"])
def test_names_place_files_whose_headers_do_not(tmp_path, spelling, header_start):
    for start_s in (0, 30, 150):
        start = START + timedelta(seconds=start_s)
        name = f"M{start.timestamp():.0f}" if spelling == "unix" else f"rat7_{start:{spelling}}"
        write_file(tmp_path / f"{name}.edf", noise(30, start_s), header_start)
    signal, warnings = read(write_timeline(tmp_path))
    assert (signal.start, list(signal.gaps), warnings) == (START, [(60, 150)], "")
    keep_places(signal)
    assert read(signal.path)[0].fingerprint == signal.fingerprint


def test_names_without_seconds_are_rounded_to_the_minute(tmp_path):
    for minutes in (0, 1, 3):
        write_file(
            tmp_path / f"{START + timedelta(minutes=minutes):%Y%m%d_%H%M}.edf", noise(90, minutes), None
        )
    signal, warnings = read(write_timeline(tmp_path))
    assert (signal.duration_s, len(signal.gaps), warnings) == (270, 0, "")


def test_files_without_any_start_are_never_put_in_the_order_of_their_names(tmp_path):
    for name in "ab":
        write_file(tmp_path / f"{name}.edf", noise(30), None)
    with pytest.raises(ct.InputError, match=r"neither the headers nor the names of a\.edf, b\.edf"):
        read(write_timeline(tmp_path))


def placed(true_starts_s, length_s, rounding):
    stated = [
        Stated(str(n), START + timedelta(seconds=int(rounding(start_s))), 1, length_s, n, None)
        for n, start_s in enumerate(true_starts_s)
    ]
    return np.array([place.at_s for place in Placing(None, stated, 1000, {}).places])


@settings(max_examples=20)
@given(st.integers(600_000, 3_000_000), st.floats(0, 1), st.sampled_from([np.floor, np.rint]))
def test_rounded_starts_make_no_gap(length_ms, first_s, rounding):
    true_s = np.arange(500) * length_ms / 1000
    assert placed(first_s + true_s, length_ms / 1000, rounding) == pytest.approx(true_s, abs=1e-6)


@pytest.mark.parametrize("lost_s", [0.3, 1, 0.02, -0.05])
def test_the_clock_does_not_drift_over_hundreds_of_files(lost_s):
    true_s = np.arange(700) * (HOUR_S + lost_s)
    assert np.abs(placed(true_s, HOUR_S, np.floor) - true_s).max() < 2


def test_an_overlap_is_told_and_the_earlier_file_keeps_its_samples(tmp_path):
    signal, warnings = read(files(tmp_path, 0, 20))
    assert "overlaps b.edf by 10.0 s" in warnings
    first, second = (ct.read_signal(tmp_path / f"{name}.edf") for name in "ab")
    assert np.array_equal(signal.samples_mv, np.concatenate((first.samples_mv, second.between(10, 30))))


def test_a_copy_is_left_out(tmp_path):
    timeline = files(tmp_path, 0, 30)
    (tmp_path / "b copy.edf").write_bytes((tmp_path / "b.edf").read_bytes())
    signal, warnings = read(timeline)
    assert signal.duration_s == 60
    assert "a copy that overlaps its original: b copy.edf" in warnings


def test_a_file_at_another_rate_is_a_gap(tmp_path):
    timeline = files(tmp_path, 0, 30, 60)
    write_file(tmp_path / "b.edf", noise(30, rate_hz=400), START + timedelta(seconds=30), rate_hz=400)
    signal, warnings = read(timeline)
    assert list(signal.gaps) == [(30, 60)]
    assert "the rate is 200 Hz, but 400 Hz in b.edf" in warnings


def test_a_changed_unit_is_converted_and_told(tmp_path):
    before = read(files(tmp_path, 0, 30))[0].samples_mv
    write_file(tmp_path / "b.edf", noise(30, ord("b")), START + timedelta(seconds=30), unit="uV")
    signal, warnings = read(tmp_path / "rat.timeline")
    assert signal.samples_mv == pytest.approx(before, abs=1e-6)
    assert "the unit changes at b.edf (mV to uV)" in warnings


@pytest.mark.parametrize("channel", ['"Left"', "0"])
def test_a_channel_is_followed_by_its_name(tmp_path, channel):
    left, right = noise(30, 1), noise(30, 2)
    lists = [{"Left": left, "Right": right}, {"Right": right, "Left": left}, {"Right": right}, {"Left": left}]
    for n, channels in enumerate(lists):
        write_file(tmp_path / f"{n}.edf", channels, START + timedelta(seconds=30 * n))
    signal, warnings = read(write_timeline(tmp_path, f'pattern = "*.edf"\nchannel = {channel}'))
    assert np.array_equal(signal.between(0, 30), signal.between(30, 60))
    assert list(signal.gaps) == [(60, 90)]
    assert "2.edf: it has no channel “Left”" in warnings
    assert "the list of channels changes at 1.edf, 3.edf" in warnings
    assert read(signal.path, channel="Right")[0].between(60, 90) == pytest.approx(right, abs=1e-4)
    assert open_recording(signal.path).channels[0].sample_count == 90 * RATE_HZ


@pytest.mark.parametrize(
    ("start", "stated_minutes"),
    [
        (datetime(2025, 3, 30, 1), [0, 120, 180]),
        (datetime(2025, 3, 30, 1), [0, 20, 40, 120, 140]),
        (datetime(2025, 10, 26, 1), [0, 60, 60, 120]),
        (datetime(2025, 10, 26, 2), [0, 0, 60]),
        (datetime(2025, 10, 26, 1, 40), [0, 20, 40, 60, 20, 40, 60, 80]),
    ],
)
def test_daylight_saving_is_asked_about_and_then_closed_up(tmp_path, start, stated_minutes):
    length_s = HOUR_S if 20 not in stated_minutes else 1200
    timeline = files(
        tmp_path, *(60 * each for each in stated_minutes), length_s=length_s, start=start, rate_hz=2
    )
    with pytest.raises(ChoiceNeeded, match=f"daylight_saving.{start:%Y-%m-%d} = true"):
        read(timeline)
    write_timeline(tmp_path, f'pattern = "*.edf"\ndaylight_saving.{start:%Y-%m-%d} = true')
    signal, warnings = read(timeline)
    expected = {name: n * length_s for n, name in enumerate("abcdefgh"[: len(stated_minutes)])}
    assert places(signal) == expected
    assert "the clock changed for daylight saving" in warnings

    keep_places(signal)
    later = start + timedelta(minutes=stated_minutes[-1], seconds=length_s)
    write_file(tmp_path / "z.edf", noise(length_s, rate_hz=2), later, rate_hz=2)
    signal, warnings = read(timeline)
    assert (places(signal), warnings) == (expected | {"z": len(expected) * length_s}, "")


@pytest.mark.parametrize(
    ("start", "length_minutes", "stated_minutes", "true_minutes", "day"),
    [
        (datetime(2025, 11, 1, 22), 300, [0, 241], [0, 301], "2025-11-02"),
        (datetime(2025, 3, 8, 22), 300, [0, 361], [0, 301], "2025-03-09"),
        (datetime(2025, 3, 30, 0), 60, [0, 61, 182, 243], [0, 61, 122, 183], "2025-03-30"),
        (datetime(2025, 10, 26, 1, 30), 60, [0, 61, 62, 123, 184], [0, 61, 122, 183, 244], "2025-10-26"),
        (datetime(2025, 10, 26, 2, 20), 20, [0, 21, -18, 3, 24], [0, 21, 42, 63, 84], "2025-10-26"),
        (datetime(2025, 4, 5, 22), 360, [0, 330], [0, 390], "2025-04-06"),  # in Australia
    ],
)
def test_daylight_saving_after_a_pause(tmp_path, start, length_minutes, stated_minutes, true_minutes, day):
    starts_s = [60 * each for each in stated_minutes]
    timeline = files(tmp_path, *starts_s, length_s=60 * length_minutes, start=start, rate_hz=1)
    with pytest.raises(ChoiceNeeded, match=f"daylight_saving.{day} = true"):
        read(timeline)
    write_timeline(tmp_path, f'pattern = "*.edf"\ndaylight_saving.{day} = false')
    assert "the clock changed" not in read(timeline)[1]
    write_timeline(tmp_path, f'pattern = "*.edf"\ndaylight_saving.{day} = true')
    signal, warnings = read(timeline)
    expected = dict(zip("abcde", (60 * each for each in true_minutes), strict=False))
    assert places(signal) == expected and "overlap" not in warnings

    keep_places(signal)  # a later file follows on the new clock, which does not change again
    pause_s = 60 * length_minutes + 7200
    write_file(
        tmp_path / "z.edf", noise(60, rate_hz=1), start + timedelta(seconds=starts_s[-1] + pause_s), rate_hz=1
    )
    signal, warnings = read(timeline)
    assert (places(signal), warnings) == (expected | {"z": 60 * true_minutes[-1] + pause_s}, "")


@pytest.mark.parametrize(
    ("friday", "jump_h"), [(datetime(2025, 3, 28, 9), 1), (datetime(2025, 10, 24, 9), -1)]
)
def test_a_weekend_in_which_clocks_change_is_told_and_can_be_answered(tmp_path, command, friday, jump_h):
    signal, warnings = read(files(tmp_path, 0, 72 * HOUR_S, start=friday))
    assert places(signal)["b"] == 72 * HOUR_S
    assert f"daylight_saving.{friday + timedelta(days=2):%Y-%m-%d} = true" in warnings
    for answer, hours in (("yes", 72 - jump_h), ("no", 72)):
        assert "some clocks" not in command(f"join . -o {answer}.timeline --daylight-saving {answer}").err
        assert places(read(tmp_path / f"{answer}.timeline")[0])["b"] == hours * HOUR_S


def test_an_hour_that_is_missing_at_noon_is_a_gap(tmp_path):
    signal, warnings = read(files(tmp_path, 0, 30 + HOUR_S, start=datetime(2025, 3, 30, 12)))
    assert list(signal.gaps) == [(30, 30 + HOUR_S)]
    assert "not for a change to daylight saving" in warnings


@pytest.mark.parametrize("name", "abc")
@pytest.mark.parametrize("harm", ["missing", "cannot be read"])
def test_a_lost_file_is_a_gap_and_moves_no_other(tmp_path, name, harm):
    whole = read(files(tmp_path, 0, 30, 61, length_s=30.5, record_s=0.5))[0]
    keep_places(whole)
    path, at_s = tmp_path / f"{name}.edf", 30.5 * "abc".index(name)
    path.unlink() if harm == "missing" else path.write_bytes(bytes(900))
    signal, warnings = read(whole.path)
    assert (places(signal), signal.start, signal.length) == (places(whole), START, whole.length)
    assert list(signal.gaps) == [(at_s, at_s + 30.5)]
    assert f"{harm}: {name}.edf. That time is a gap" in warnings


def test_a_file_that_goes_while_it_is_open_leaves_nothing_wrong_in_the_cache(tmp_path):
    signal = read(files(tmp_path, 0, 30))[0]
    tmp_path.rename(away := tmp_path.with_name(f"{tmp_path.name} away"))
    with pytest.warns(ct.InputWarning, match="can no longer be read"):
        assert list(signal.gaps) == [(0, 60)]
    away.rename(tmp_path)
    assert not read(signal.path)[0].gaps


def test_a_file_from_before_the_start_or_years_later_is_left_out(tmp_path):
    keep_places(read(files(tmp_path, 0, 30))[0])
    write_file(tmp_path / "early.edf", noise(30), START - timedelta(seconds=30))
    write_file(tmp_path / "late.edf", noise(30), START + timedelta(days=400))
    signal, warnings = read(tmp_path / "rat.timeline")
    assert (places(signal), signal.start) == ({"a": 0, "b": 30}, START)
    assert "before the timeline's start: early.edf" in warnings
    assert "more than a year after a.edf: late.edf" in warnings


def test_a_year_opens_without_being_read(tmp_path):
    signal = read(files(tmp_path, 0, 365 * 86_400, rate_hz=1000))[0]
    assert signal.length > 31e9
    assert np.isfinite(signal.between(signal.duration_s - 30, signal.duration_s)).all()
