"""The edits that set states."""

from hypothesis import given, settings
from hypothesis import strategies as st

import ctreview as ct
from ctreview.core.intervals import NO_INTERVALS
from ctreview.core.states import NO_STATE, STATES
from ctreview.review.states import current_states, import_states, set_state, take_proposal
from tests.lab import RATE_HZ, bursts, editor_of, write_recording
from tests.sleeping import by_epoch, hypnogram

PROPOSAL = hypnogram([("wake", 60), ("NREM", 120)])
LISTED = ct.Intervals([40], [80], labels=["REM"], notes=["listed"])
EPOCHS = st.integers(0, 44)


def test_manual_states_lie_over_listed_ones_and_those_over_proposed_ones(tmp_path, command):
    recording = write_recording(tmp_path)
    signal = ct.read_signal(recording)
    expert = ct.read_intervals(tmp_path / "rat.csv")
    with ct.open_review(tmp_path / "rat.edf.ctreview", signal, expert) as review:
        editor = editor_of(review, signal)
        set_state(editor, 70, 100, "wake")
        import_states(editor, ct.Intervals([160], [180], labels=["REM"], notes=["listed"]), "late.csv")
        take_proposal(editor, PROPOSAL, "the EEG")
        states = current_states(review.history.tracks, LISTED)
        assert list(states) == [(0, 40), (40, 70), (70, 100), (100, 160), (160, 180)]
        assert states.notes == ("proposed", "listed", "manual", "proposed", "listed")
        assert review.intervals == expert
    assert "is as ctreview proposed it" in command("methods rat.edf.ctreview").out
    assert (
        "NREM" not in command("export rat.edf.ctreview -o out.csv").out + (tmp_path / "out.csv").read_text()
    )


def test_any_corrections_give_the_last_state_of_each_epoch_and_can_all_be_undone(tmp_path):
    signal = ct.Signal(bursts(), RATE_HZ)
    with ct.open_review(tmp_path / "rat.ctreview", signal) as review:
        editor = editor_of(review, signal)

        @settings(max_examples=15, deadline=None, derandomize=True)
        @given(st.lists(st.tuples(EPOCHS, EPOCHS, st.sampled_from([*STATES, NO_STATE])), max_size=5))
        def correct(corrections):
            take_proposal(editor, PROPOSAL, "the EEG")
            expected = by_epoch(PROPOSAL, 180)
            for one, other, state in corrections:
                first, last = sorted((one, other))
                set_state(editor, 4 * first, 4 * last + 4, state)
                expected[first : last + 1] = state
            found = by_epoch(current_states(review.history.tracks, NO_INTERVALS), 180)
            while review.undo():
                pass
            assert found.tolist() == expected.tolist()
            assert not review.history.tracks.states

        correct()
