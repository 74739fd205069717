"""Proposing, importing and correcting states in the window."""

import pytest
from PyQt6.QtGui import QContextMenuEvent
from PyQt6.QtWidgets import QApplication, QComboBox, QDoubleSpinBox

from tests.lab import write_recording
from tests.sleeping import NIGHT, write_sleeper

HYPNOGRAM = "start,end,state\n0,60,Wake\n60,120,NREM\n120,140,REM\n140,180,Wake\n"
LISTED = [(0, 60, "wake"), (60, 120, "NREM"), (120, 140, "REM"), (140, 180, "wake")]


def bouts(user):
    states = user.window.state.hypnogram
    return [(*span, state) for span, state in zip(states, states.labels, strict=True)]


@pytest.fixture
def scorer(launch, tmp_path):
    (tmp_path / "rat_hypnogram.csv").write_text(HYPNOGRAM)
    user = launch().open(write_recording(tmp_path))
    user.press("Ctrl+0")
    return user


def test_without_states_there_is_no_lane_and_the_keys_do_nothing(user):
    user.press("Shift+N")
    assert "States" not in [lane.name for lane in user.window.state.lanes]
    assert not user.audit.review.history.has_edits


def test_a_hypnogram_beside_the_recording_is_a_lane_and_excludes_nothing(scorer):
    assert bouts(scorer) == LISTED
    assert scorer.canvas.lane("States").explain(70) == "States, 60.00 s, NREM"
    assert not scorer.audit.review.history.has_edits
    scorer.menu("exclude_sleep")
    assert list(scorer.audit.review.excluded) == [(60, 120), (120, 140)]


def test_keys_score_epoch_after_epoch_and_are_undone_and_kept(scorer, launch, tmp_path):
    scorer.hover(scorer.point(50))
    scorer.press("Shift+N", "Shift+N", "Shift+R")
    assert bouts(scorer)[:4] == [(0, 48, "wake"), (48, 56, "NREM"), (56, 60, "REM"), (60, 120, "NREM")]
    selected = scorer.audit.selection.current
    scorer.press("Ctrl+Z")
    assert scorer.audit.selection.current == selected
    assert bouts(scorer)[:3] == [(0, 48, "wake"), (48, 56, "NREM"), (56, 60, "wake")]
    assert scorer.window.state.hypnogram.notes[:3] == ("listed", "manual", "listed")
    corrected = bouts(scorer)
    scorer.window.close()
    assert bouts(launch().open(tmp_path / "rat.edf")) == corrected


def test_the_mouse_extends_a_state_and_changes_a_bout(scorer):
    scorer.drag(scorer.point(20, "States"), scorer.point(80, "States"))
    assert bouts(scorer)[:3] == [(0, 20, "wake"), (20, 80, "wake"), (80, 120, "NREM")]
    place = scorer.point(130, "States")
    scorer.hover(place)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, scorer.canvas.mapToGlobal(place))
    QApplication.sendEvent(scorer.canvas.viewport(), event)
    assert scorer.window.menus.by_title["S&tates"].isVisible()
    scorer.menu("bout_none")
    assert bouts(scorer)[3:] == [(140, 180, "wake")]
    scorer.menu("bout_NREM")
    assert bouts(scorer)[3] == (120, 140, "NREM")


def test_a_list_of_sleep_is_still_excluded_and_gives_its_states(launch, tmp_path):
    (tmp_path / "rat_sleep.csv").write_text(HYPNOGRAM)
    user = launch().open(write_recording(tmp_path))
    assert (bouts(user), user.audit.review.excluded.total_s) == (LISTED, 80)


def test_the_epochs_and_codes_of_a_hypnogram_are_asked_about_once(launch, tmp_path):
    (tmp_path / "rat_states.txt").write_text("\n".join(6 * "2" + 6 * "3" + 2 * "1" + 4 * "2"))
    user = launch().open(write_recording(tmp_path))
    assert "File > Import a hypnogram" in user.notice
    user.menu("import_hypnogram")
    user.choose_file(tmp_path / "rat_states.txt")
    assert user.dialog().findChild(QDoubleSpinBox).value() == 10
    user.click("OK", user.dialog())
    for box, state in zip(user.dialog().findChildren(QComboBox), ("REM", "wake", "NREM"), strict=True):
        user.choose(box, state)
    user.click("OK", user.dialog())
    assert bouts(user) == LISTED
    user.press("Ctrl+Z")
    assert bouts(user) == []
    user.window.close()
    again = launch().open(tmp_path / "rat.edf")
    assert (bouts(again), "hypnogram" in again.notice) == (LISTED, False)


def test_a_proposal_says_so_and_spares_the_corrections(launch, tmp_path):
    def propose():
        user.menu("sleep")
        assert user.dialog().findChild(QComboBox).currentText() == "Neck EMG"
        user.click("OK", user.dialog())

    user = launch().open(write_sleeper(tmp_path / "rat.edf"))
    user.dialog().accept()  # the EEG is the first channel
    user.settle()
    propose()
    assert user.window.state.hypnogram.labels == tuple(state for state, _ in NIGHT)
    assert user.canvas.lane("States").explain(300).endswith("NREM?: proposed")
    user.press("Ctrl+0")
    user.hover(user.point(480))
    user.menu("bout_wake")
    propose()
    assert user.window.state.hypnogram.notes == (*2 * ["proposed"], "manual", *3 * ["proposed"])
    user.menu("exclude_sleep")
    assert {mark.label for mark in user.audit.layers.excluded} == {"proposed sleep"}
