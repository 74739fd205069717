import pytest

from ctreview import InputWarning
from ctreview.sources.hypnograms import listed_states
from ctreview.sources.loader import load
from ctreview.sources.source import Source
from tests.lab import write_recording
from tests.timelines import write_series

HYPNOGRAM = "start,end,state\n0,20,Wake\n20,40,NREM\n40,60,REM\n"


def states_of(recording):
    source = Source(recording)
    return listed_states(source, load(source).signal)


@pytest.mark.parametrize(("ending", "excludes"), [("hypnogram", False), ("states", False), ("sleep", True)])
def test_only_a_list_of_sleep_also_excludes(tmp_path, ending, excludes):
    recording = write_recording(tmp_path)
    (tmp_path / f"rat_{ending}.csv").write_text(HYPNOGRAM)
    assert states_of(recording).labels == ("wake", "NREM", "REM")
    assert bool(Source(recording).find_exclusions()) == excludes


def test_a_list_of_plain_sleep_gives_no_states_and_no_warning(tmp_path):
    (tmp_path / "rat_sleep.csv").write_text("start,end,label\n20,40,sleep\n")
    assert not states_of(write_recording(tmp_path))


def test_a_hypnogram_that_is_unclear_is_left_out_with_a_warning(tmp_path):
    (tmp_path / "rat_states.csv").write_text("start,end,state\n0,20,1\n20,40,2\n")
    with pytest.warns(InputWarning, match="left out.*which states"):
        assert not states_of(write_recording(tmp_path))


def test_the_hypnograms_of_a_timelines_files_keep_their_states_at_the_joins(tmp_path):
    timeline = write_series(tmp_path, (0, 1))
    for number in (0, 1):
        (tmp_path / f"rat_{number}_hypnogram.csv").write_text(HYPNOGRAM)
    states = states_of(timeline)
    assert states.labels == 2 * ("wake", "NREM", "REM")
    assert (states[2], states[3]) == ((40, 60), (60, 80))
