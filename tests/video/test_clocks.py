"""Videos on other clocks than their recording's, and files whose own time is odd."""

import json
from contextlib import closing
from datetime import datetime, timedelta

import av
import pytest

from ctreview.core.errors import collect_warnings
from ctreview.formats.clock_file import ClockCorrection, write_correction
from ctreview.formats.video.footage import Footage, FootageReader, VideoFile
from ctreview.formats.video.reader import VideoReader
from tests.timelines import noise, write_file, write_timeline
from tests.video.films import read_time_ms, steady_ms, write_film

START = datetime(2025, 1, 14, 9)
UNIX_S = 1_736_863_200  # that moment, on a rig five hours behind UTC


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    return write_film(tmp_path_factory.mktemp("film") / "a.mp4", steady_ms(2)).read_bytes()


@pytest.fixture
def placed(tmp_path, film, command):
    """Writes videos of 2 s, and gives the starts that `info` shows (`?` if assumed) and its warnings."""
    write_file(tmp_path / "rat7.edf", noise(60), START)

    def place(*names, recording="rat7.edf"):
        for name in names:
            (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
            (tmp_path / name).write_bytes(film)
        printed = command(f"info {recording} --json")
        videos = json.loads(printed.out)["videos"]
        return " ".join(f"{each['start_s']:g}{'?' * each['assumed']}" for each in videos), printed.err

    return place


def test_a_counter_after_a_date_is_no_time(placed):
    names = [f"rat7_202501{day}_000{number}.mp4" for day in (13, 14) for number in (1, 2)]
    assert placed(*names) == ("0? 2?", "")


def test_each_animal_may_have_a_folder(placed):
    assert placed("video/rat7/cam_2025-01-14_09-00-10.mp4", "video/rat8/cam_2025-01-14_09-00-20.mp4") == (
        "10",
        "",
    )


def test_dsi_videos_lie_where_their_xml_says_for_each_animal_in_them(placed, tmp_path):
    write_file(tmp_path / "rat8.edf", noise(60), START)
    (tmp_path / "rat7-rat8.20250114140020.XML").write_text(
        f"<a><DSI_utc_start_time>{UNIX_S + 18}</DSI_utc_start_time><DSI_sync_offset>5000000</DSI_sync_offset>"
        "<DSI_local_start_time>125:0:14:9:0:17</DSI_local_start_time><id>rat7</id><id>rat8</id></a>"
    )
    assert placed("rat7-rat8.20250114140020.mp4") == placed(recording="rat8.edf") == ("18.5", "")


def test_a_dsi_video_without_its_xml_is_a_guess(placed):
    starts, warnings = placed("cam.20250114090020.mp4")
    assert starts == "20?"
    assert "when it was closed" in warnings


def test_a_unix_name_is_a_guess_until_the_rigs_zone_is_given(placed, tmp_path, computer_zone):
    computer_zone("EST5")
    starts, warnings = placed(f"V{UNIX_S + 30}.mp4")
    assert starts == "30?"
    assert "time zone is not known" in warnings
    computer_zone("JST-9")
    write_correction(tmp_path / "rat7.edf", ClockCorrection(utc_offset_h=-5))
    assert placed() == ("30", "")


def test_a_corrected_start_moves_the_videos(placed, tmp_path):
    write_correction(tmp_path / "rat7.edf", ClockCorrection(START - timedelta(seconds=5)))
    assert placed("cam_2025-01-14_09-00-10.mp4") == ("15", "")


@pytest.mark.parametrize(
    ("day", "second_hour", "video_hours", "expected"),
    [
        (datetime(2025, 3, 9), 5, (0, 1, 3, 4, 5), "0 3600 7200 10800 14400"),
        (datetime(2025, 11, 2), 3, (0, 1, 3), "0 3600? 14400"),
    ],
)
def test_videos_follow_a_change_of_the_clock_within_a_file(
    placed, tmp_path, day, second_hour, video_hours, expected
):
    for number, hour in enumerate((0, second_hour)):
        samples = noise(4 * 3600, number, rate_hz=1)
        write_file(tmp_path / f"part{number}.edf", samples, day + timedelta(hours=hour), rate_hz=1)
    write_timeline(tmp_path, f'pattern = "part*.edf"\ndaylight_saving.{day.date()} = true')
    names = [f"cam_{day:%Y-%m-%d}_{hour:02}-00-00.mp4" for hour in video_hours]
    assert placed(*names, recording="rat.timeline")[0] == expected


def test_a_bare_stream_says_how_to_wrap_it_and_then_gives_way(placed, tmp_path):
    source = write_film(tmp_path / "other.ts", steady_ms(1))
    with av.open(str(source)) as container:
        (tmp_path / "rat7.h264").write_bytes(b"".join(map(bytes, container.demux())))
    assert "-i rat7.h264 -c copy rat7.mp4" in placed()[1]
    assert placed("rat7.mp4") == ("0?", "")


@pytest.mark.parametrize("suffix", [".mkv", ".webm", ".mp4", ".ts"])
def test_stamps_that_do_not_start_at_zero(tmp_path, suffix):
    path = write_film(tmp_path / f"a{suffix}", [30_000 + each for each in steady_ms(3)])
    with collect_warnings() as warnings, closing(VideoReader(path)) as reader:
        assert reader.duration_s == pytest.approx(3, abs=0.05)
        assert read_time_ms(reader.around(100)[0].colours()) == 32_960
    assert warnings == []


@pytest.mark.parametrize("suffix", [".ts", ".mpg"])
def test_stamps_that_begin_again(tmp_path, suffix):
    parts = [write_film(tmp_path / f"{n}{suffix}", steady_ms(4), first_ms=4000 * n) for n in range(3)]
    path = tmp_path / f"joined{suffix}"
    path.write_bytes(b"".join(part.read_bytes() for part in parts))
    with collect_warnings() as warnings, closing(VideoReader(path)) as reader:
        for time_ms in (9000, 1000, 3960, 4000, 6520, 11_960, 2000):
            assert read_time_ms(reader.around(time_ms / 1000)[0].colours()) == time_ms
        assert reader.around(3.97)[1] == pytest.approx(4)
        assert reader.duration_s == pytest.approx(12)
    assert len(warnings) == 1
    assert "begin again 00:00:04 into it" in warnings[0]


@pytest.mark.parametrize("suffix", [".ts", ".mkv", ".mp4"])
def test_a_growing_video_shows_its_new_frames(tmp_path, suffix):
    path = write_film(tmp_path / f"a{suffix}", steady_ms(12))
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 3])
    footage = Footage((VideoFile(path, 0, False),))
    with collect_warnings(), closing(FootageReader()) as reader:
        assert reader.at(footage, 11).frame is None
        path.write_bytes(data)
        assert read_time_ms(reader.at(footage, 11).frame.colours()) == 11_000
