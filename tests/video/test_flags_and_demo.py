import sys
from contextlib import closing

import numpy as np
import pytest

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.formats import demo
from ctreview.formats.video.footage import Footage, FootageReader
from ctreview.formats.video.frames import WHOLE
from ctreview.formats.video.movement import STEP_S, measure_movement
from ctreview.review.storage.stored import read_review
from ctreview.review.storage.video import MatchedMoment, VideoSettings
from ctreview.sources.videos import videos_of
from tests.lab import write_recording
from tests.video.films import steady_ms, write_film


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("rat.edf --video-start 3", "needs a video"),
        ("--video tape.mp4", "needs one recording"),
        (". --video tape.mp4", "needs one recording"),
        ("rat.edf --video lost.mp4", "lost.mp4: there is no such video"),
        ("rat.edf --video tape.mp4 --video-start nan", "--video-start is nan"),
    ],
)
def test_flags_that_make_no_sense_get_a_message(command, tmp_path, line, words):
    for name in ("rat.edf", "other.edf", "tape.mp4"):
        (tmp_path / name).touch()
    assert words in command(line, status=2).err


def test_the_flags_are_stored_in_the_review(command, tmp_path, qapp):
    recording, tape = write_recording(tmp_path), write_film(tmp_path / "tape.mp4", steady_ms(1))
    command("rat.edf --video tape.mp4 --video-start -2.5 --screenshot window.png")
    stored = VideoSettings.from_stored(read_review(tmp_path / "rat.edf.ctreview").settings.video, recording)
    assert stored == VideoSettings((tape,), (MatchedMoment(-2.5, "tape.mp4", 0, is_typed=True),))


def test_the_demo_s_animal_is_still_in_its_seizures_and_walks_before_them(monkeypatch):
    monkeypatch.setattr(demo, "_DURATION_S", 60)
    (file,) = videos_of(ct.read_signal(demo.demo_folder() / "A1M-simulated.edf"), None)
    assert (file.start_s, file.is_assumed, "simulated" in file.path.name) == (0, False, True)
    with closing(FootageReader()) as reader:
        shares = measure_movement(reader, Footage((file,)), WHOLE, 0, round(59 / STEP_S))
    seizures, times_s = simulate(11, 60).seizures, np.arange(len(shares)) * STEP_S
    assert len(seizures) and not np.isnan(shares).any()
    for onset_s, offset_s in seizures:
        assert shares[(times_s > onset_s + 0.2) & (times_s < offset_s - 0.2)].max() < 0.001
        assert shares[(times_s > onset_s - 2) & (times_s < onset_s - 0.2)].min() > 0.005


def test_without_pyav_the_demo_has_no_video(monkeypatch):
    monkeypatch.setattr(demo, "_DURATION_S", 60)
    monkeypatch.setitem(sys.modules, "av", None)
    assert {path.suffix for path in demo.demo_folder().iterdir()} == {".edf", ".csv"}
