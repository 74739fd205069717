"""Seizures by state, and the time in each state, against a known truth."""

import pandas as pd
import pytest

import ctreview as ct
from ctreview.core.states import LISTED
from ctreview.review.states import set_state
from ctreview.study.results.hypnogram import Hypnogram
from tests.lab import editor_of, open_and_close, read_rows, write_list, write_recording
from tests.sleeping import hypnogram, write_sleeper
from tests.spans import intervals
from tests.study.results.experiments import analysis_in, cells_of, review_of

HYPNOGRAM = "start,end,state\n0,60,Wake\n60,120,NREM\n120,140,REM\n140,180,Wake\n"
SEIZURES = [(10, 16), (60, 64), (100, 105), (150, 152)]
TALLY = ("state", "scored_s", "count", "total_s", "per_hour", "state_s")


def recording_with(folder, name, text):
    (folder / name).write_text(text)
    return write_recording(folder, marked=SEIZURES)


def test_a_hypnogram_needs_no_review(tmp_path):
    recording_with(tmp_path, "rat_hypnogram.csv", HYPNOGRAM)
    analysis = analysis_in(tmp_path)
    assert cells_of(analysis, "seizures", "state") == [("wake",), ("wake",), ("NREM",), ("wake",)]
    assert cells_of(analysis, "states", *TALLY) == [
        ("wake", 100, 3, 12, 108, 100),
        ("NREM", 60, 1, 5, 60, 60),
        ("REM", 20, 0, 0, 0, 20),
    ]


def test_sleep_that_is_left_out_has_its_time_but_no_count(tmp_path):
    recording_with(tmp_path, "rat_sleep.csv", HYPNOGRAM)
    assert cells_of(analysis_in(tmp_path), "states", *TALLY) == [
        ("wake", 100, 2, 8, 72, 100),
        ("NREM", 0, None, None, None, 60),
        ("REM", 0, None, None, None, 20),
    ]


def test_a_changed_hypnogram_and_a_correction_reach_the_results(tmp_path):
    recording = recording_with(tmp_path, "rat_hypnogram.csv", "start,end,state\n0,180,Wake\n")
    assert cells_of(analysis_in(tmp_path), "states", "state_s") == [(180,), (0,), (0,)]
    (tmp_path / "rat_hypnogram.csv").write_text(HYPNOGRAM)
    assert cells_of(analysis_in(tmp_path), "states", "state_s") == [(100,), (60,), (20,)]
    with review_of(recording) as review:
        set_state(editor_of(review, ct.read_signal(recording)), 0, 12, "NREM")
    analysis = analysis_in(tmp_path)
    assert cells_of(analysis, "seizures", "state", "state_source")[0] == ("NREM", "manual")
    assert cells_of(analysis, "states", "state_s", "state_source")[1] == (72, "listed + manual")


def test_without_states_there_are_no_pages_of_them(tmp_path):
    write_recording(tmp_path)
    assert not [page for page in analysis_in(tmp_path).pages if "states" in page.key]


def states_of(*bouts):
    spans = intervals(*(bout[:2] for bout in bouts))
    states = ct.Intervals(
        spans.onsets_s, spans.offsets_s, labels=[bout[2] for bout in bouts], notes=[LISTED] * len(bouts)
    )
    return Hypnogram.of(states, ct.Signal([0.0] * 900 + [float("nan")] * 100, 1))


@pytest.mark.parametrize(
    ("bouts", "known", "observed_s"),
    [
        ([(100, 400, "NREM")], ("NREM",), 900),
        ([(100, 400, "NREM"), (400, 404, "wake"), (800, 950, "NREM")], ("NREM",), 900),
        ([(0, 100, "wake"), (500, 900, "wake")], ("wake",), 900),
        ([(0, 100, "wake"), (100, 200, "NREM")], ("wake", "NREM", "REM"), 200),
    ],
    ids=["only sleep", "with one correction", "only waking", "a part of the recording"],
)
def test_time_without_a_state_is_not_counted_as_free_of_one(bouts, known, observed_s):
    found = states_of(*bouts)
    assert (found.known_states, found.observed.total_s) == (known, observed_s)


def test_a_seizure_whose_own_epoch_has_no_state_has_the_one_before():
    states = states_of((0, 100, "NREM"), (120, 200, "wake"))
    seizures = intervals((0, 1), (103, 110), (115, 118), (300, 301))
    assert states.before_onsets(seizures)[0].tolist() == ["NREM", "NREM", "", ""]


def test_a_simulated_sedative_shows_from_the_proposed_states(command, tmp_path):
    """It adds 240 s of NREM to the 600 s after the dose. Seizures come only in waking, at one rate."""
    design = ["session,animal,group,dose_s"]
    for rat, extra_s in enumerate((0, 20, 40)):
        for group, sedation_s in (("vehicle", 0), ("sedative", 240)):
            asleep_s = 120 + extra_s + sedation_s + 12 * rat * bool(sedation_s)
            bouts = [("wake", 120), ("NREM", 120), ("wake", 600 - asleep_s), ("NREM", asleep_s)]
            awake = hypnogram(bouts)[2]
            seizures = [(at_s, at_s + 5) for at_s in range(int(awake[0]) + 30, int(awake[1]) - 10, 60)]
            name = f"rat{rat}-{group}"
            write_sleeper(tmp_path / f"{name}.edf", bouts, seizures, seed=rat)
            write_list(tmp_path / f"{name}.csv", seizures)
            command(f"sleep {name}.edf --emg 1 -o {name}_states.csv")
            design.append(f"{name},rat{rat},{group},240")
    (tmp_path / "animals.csv").write_text("\n".join(design))

    printed = command("results . -o out --channel EEG --workers 1")
    rows = pd.read_csv(tmp_path / "out/time-in-states.csv").set_index(["group", "state"]).to_dict("index")
    nrem = rows["sedative", "NREM"]
    assert rows["vehicle", "NREM"]["mean_percent"] == pytest.approx(100 * 140 / 600, abs=1.5)
    assert nrem["difference"] == pytest.approx(100 * 252 / 600, abs=1.5)
    assert nrem["low_95"] > 30
    assert nrem["state_source"] == "proposed"
    assert "percentage points of time in NREM" in printed.out
    assert "States that the program proposed" in printed.err
    assert {row["state"] for row in read_rows(tmp_path / "out/seizures.csv")} == {"wake"}


def test_states_alone_do_not_make_a_recording_free_of_seizures(tmp_path):
    open_and_close(write_recording(tmp_path, marked=None), lambda editor: set_state(editor, 0, 60, "NREM"))
    with pytest.raises(ct.InputError, match="no recording could be used"):
        analysis_in(tmp_path)
