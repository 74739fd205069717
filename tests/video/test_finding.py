"""Which videos go with a recording, and where they lie on its clock."""

import json
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.core.start_time import StartTime
from ctreview.formats.video.clips import write_clip
from ctreview.formats.video.footage import VideoFile
from ctreview.formats.video.frames import Area
from ctreview.review.storage.settings import settings_from_json
from ctreview.review.storage.video import MatchedMoment, VideoSettings
from ctreview.sources.filmed import Filmed
from ctreview.sources.videos import find_videos, place_chosen
from tests.lab import write_edf
from tests.video.films import steady_ms, write_film

START = datetime(2025, 1, 6, 9, 30)
HOURS_S = 3 * 3600


@pytest.fixture(scope="module")
def contents(tmp_path_factory):
    """Every video lasts 2 s."""
    folder = tmp_path_factory.mktemp("contents")
    film, edf = write_film(folder / "a.mp4", steady_ms(2)), write_edf(folder / "a.edf", np.arange(200))
    return lambda name: (edf if name.endswith(".edf") else film).read_bytes()


@pytest.fixture
def found(tmp_path, contents):
    """Writes the files, and gives the videos of the first as `name@start`, with `?` if that is assumed."""

    def find(names, start=START, members=()):
        paths = [tmp_path / name for name in names.split()]
        for path in paths:
            path.parent.mkdir(exist_ok=True)
            if not path.exists():
                path.write_bytes(contents(path.name))
        files = find_videos(Filmed(paths[0], StartTime(start) if start else None, HOURS_S), members)
        return " ".join(f"{file.path.name}@{file.start_s:g}{'?' * file.is_assumed}" for file in files)

    return find


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("rat1.edf", ""),
        ("rat1.edf rat1.mp4 rat10.mp4 rat2.mp4 ._rat1.mp4", "rat1.mp4@0?"),
        ("rat1.edf Videos/RAT_1.AVI", "RAT_1.AVI@0?"),
        ("rat1.edf rat1.edf.mp4", "rat1.edf.mp4@0?"),
        ("rat1.edf rat1_top.mp4", "rat1_top.mp4@0?"),
        ("rat1.edf rat1.mp4 rat1_grooming.mp4", "rat1.mp4@0?"),
        ("rat.edf rat_2.edf rat_2.mp4", ""),
        ("sub-1_eeg.edf sub-1_video.mp4", "sub-1_video.mp4@0?"),
        ("a.edf a_part10.mp4 a_part9.mp4", "a_part9.mp4@0? a_part10.mp4@2?"),
        ("a.edf a.mp4 a(1).mp4", "a.mp4@0? a(1).mp4@2?"),
        (
            "a.edf a_20250106_092950.mp4 a_20250106_103000.mp4 a_20250107_093000.mp4",
            "a_20250106_092950.mp4@-10 a_20250106_103000.mp4@3600",
        ),
        (
            "a.edf 2025-01-06_09-31-00_001.mp4 2025-01-06_09-32-07_002.mp4",
            "2025-01-06_09-31-00_001.mp4@60 2025-01-06_09-32-07_002.mp4@127",
        ),
        ("a.edf cam_20250106_092959.mp4", "cam_20250106_092959.mp4@-1"),
        ("a.edf cam_20250106_092900.mp4", ""),
        ("a.edf b.edf b_20250106_093000.mp4", ""),
        ("r7_20250106_0930.edf r7_20250106_0930.mp4", "r7_20250106_0930.mp4@0?"),
        ("r7_20250106_0930.edf r7_20250106_093012.mp4 r8_20250106_093012.mp4", "r7_20250106_093012.mp4@12"),
        ("r7_20250106_0930.edf r8_20250106_0930.edf r8_20250106_093012.mp4", ""),
        ("r7_20250106_0930.edf r7.edf r7_20250106_093012.mp4", "r7_20250106_093012.mp4@12"),
        (
            "r7_20250106_0930.edf r7_20250106_0930.mp4 r7_20250106_1030.mp4",
            "r7_20250106_0930.mp4@0 r7_20250106_1030.mp4@3600",
        ),
    ],
)
def test_videos_are_found_by_name_or_by_time(found, names, expected):
    assert found(names) == expected


@pytest.mark.parametrize(
    "names",
    [
        "a.edf a.mp4 a.avi",
        "a.edf a_cam1.mp4 a_cam2.mp4",
        "a.edf top_20250106_093000.mp4 side_20250106_093100.mp4",
        "a.edf 20250106_093000_cam1.mp4 20250106_093107_cam2.mp4",
        "a.edf a_20250106_093000_1.mp4 a_20250106_093000_2.mp4",
    ],
)
def test_two_cameras_get_a_question(found, names):
    with pytest.raises(ChoiceNeeded) as raised:
        found(names)
    assert all(name in str(raised.value) for name in names.split())


def test_without_a_start_only_its_own_videos_are_taken_and_their_start_is_assumed(found):
    assert found("a.edf cam_20250106_093000.mp4", start=None) == ""
    expected = "a_20250106_100000.mp4@0? a_20250106_100500.mp4@300?"
    assert found("a.edf a_20250106_100000.mp4 a_20250106_100500.mp4", start=None) == expected


def test_a_start_with_a_time_zone_is_read_as_on_the_wall(found):
    assert found("a.edf a_20250106_093005.mp4", START.replace(tzinfo=UTC)) == "a_20250106_093005.mp4@5"


def test_parts_after_a_missing_or_damaged_one_are_not_guessed_at(found, tmp_path):
    (tmp_path / "b_2.mp4").touch()
    with collect_warnings() as warnings:
        assert found("a.edf a_1.mp4 a_2.mp4 a_4.mp4") == "a_1.mp4@0? a_2.mp4@2?"
        assert found("b.edf b_1.mp4 b_2.mp4 b_3.mp4") == "b_1.mp4@0? b_2.mp4@2?"
    assert "between a_2.mp4 and a_4.mp4" in warnings[0] and "b_2.mp4: cannot be played" in warnings[1]


def test_a_saved_clip_is_never_taken_for_the_video(found, tmp_path):
    for name in ("a_best.mp4", "b_20250106_0930-clip-at-7s.mp4"):
        write_clip(tmp_path / name, [np.zeros((32, 32, 4), np.uint8)] * 3)
    assert found("a.edf") == ""
    assert found("a.edf a_top.mp4") == "a_top.mp4@0?"
    assert found("c.edf cam_20250106_093100.mp4") == "cam_20250106_093100.mp4@60"


def test_the_videos_of_a_timeline_may_lie_with_its_members(found, tmp_path):
    members = [
        Filmed(tmp_path / "raw" / f"{name}.edf", StartTime(START).later(onset_s), 3600, onset_s)
        for name, onset_s in (("x", 0), ("y", 7200))
    ]
    assert found("a.timeline raw/cam_20250106_1130.mp4", members=members) == "cam_20250106_1130.mp4@7200"
    assert found("a.timeline raw/x.mp4 raw/y.mp4", members=members) == "x.mp4@0? y.mp4@7200?"


def test_a_timeline_takes_one_camera_s_videos_whether_or_not_they_have_a_member_s_name(found, tmp_path):
    members = [Filmed(tmp_path / "a_20250106_0930.edf", StartTime(START), 3600)]
    expected = "a_20250106_0930.mp4@0 a_20250106_1001.mp4@1860"
    assert found("a.timeline a_20250106_0930.mp4 a_20250106_1001.mp4", members=members) == expected


def test_chosen_videos_go_by_their_times_or_else_in_the_order_given(tmp_path, contents):
    def starts_s(*names):
        for name in names:
            (tmp_path / name).write_bytes(contents(name))
        files = place_chosen(
            [tmp_path / name for name in names], Filmed(tmp_path / "a.edf", StartTime(START), 60)
        )
        return [(file.path.name, file.start_s) for file in files]

    assert starts_s("z.mp4", "b.mp4") == [("z.mp4", 0), ("b.mp4", 2)]
    late, early = "c_20250106_093100.mp4", "c_20250106_092900.mp4"
    assert starts_s(late, early) == [(early, -60), (late, 60)]


FILES = [VideoFile(Path("first.mp4"), 0, False), VideoFile(Path("second.mp4"), 86_400, False)]


def matched(*moments, settings=None):
    settings = settings or VideoSettings()
    for moment in moments:
        settings = settings.with_moment(settings.footage(FILES), MatchedMoment(*moment))
    return settings


def test_two_moments_correct_a_minute_of_drift_a_day():
    settings = matched((15, "first.mp4", 10), (86_475, "second.mp4", 10))
    assert settings.footage(FILES).time_of(FILES[0], 43_210) == pytest.approx(43_245)
    moved = settings.with_offset(settings.footage(FILES), settings.footage(FILES).clock.offset_s + 2)
    assert moved.footage(FILES).time_of(FILES[0], 43_210) == pytest.approx(43_247)
    assert settings.footage(FILES[1:]).time_of(FILES[1], 20) == pytest.approx(86_485)


def test_a_moment_replaces_a_typed_offset_a_near_one_or_the_nearer_of_two():
    typed = VideoSettings().with_offset(VideoSettings().footage(FILES), 30)
    assert typed.footage(FILES).clock == (30, 1)
    assert matched((1005, "first.mp4", 1000), settings=typed).footage(FILES).clock == (5, 1)
    assert matched((15, "first.mp4", 10), (26, "first.mp4", 20)).footage(FILES).clock == (6, 1)
    three = matched((15, "first.mp4", 10), (86_475, "second.mp4", 10), (906, "first.mp4", 900))
    assert [moment.recording_s for moment in three.moments] == [906, 86_475]


def test_moments_that_no_clock_explains_are_refused():
    with pytest.raises(InputError, match="No clock drifts so much"):
        matched((15, "first.mp4", 10), (500, "first.mp4", 100))


def test_files_of_one_name_in_two_folders_are_told_apart():
    files = [VideoFile(Path(f"/day{day}/video.mp4").absolute(), 100 * day, True) for day in (0, 1)]
    settings = VideoSettings().with_files([file.path for file in files], start_s=-7)
    assert settings.footage(files).time_of(files[0], 0) == -7


def test_the_stored_sample_is_read_and_its_files_are_followed_to_a_new_folder(tmp_path):
    stored = json.loads(Path(__file__).with_name("settings-2.json").read_text())
    settings = VideoSettings.from_stored(settings_from_json(stored)["video"], tmp_path / "rat7.edf")
    assert settings == VideoSettings(
        (tmp_path / "video" / "tape.avi",),
        (MatchedMoment(12.5, "tape.avi", 10.0), MatchedMoment(7215.0, "tape.avi", 7210.04)),
        Area(0.5, 0, 1, 0.5),
    )
    assert VideoSettings.from_stored(settings.to_stored(tmp_path / "x"), tmp_path / "x") == settings
