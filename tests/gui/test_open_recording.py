import threading
from dataclasses import asdict

import numpy as np
import pyqtgraph as pg
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QPushButton, QWidget

from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import open_recording, read_signal
from ctreview.gui.opening.open_recording import OpenRecordingDialog, open_for_dialog
from tests.formats.recordings.writers import wave_mv, write_edf_plus

pytestmark = pytest.mark.usefixtures("no_leaked_threads")

WAVES = np.array([wave_mv(3000, seed) for seed in range(4)])


class User:
    def __init__(self, qtbot, recording, choices):
        self.qtbot, self.dialog = qtbot, OpenRecordingDialog(recording, choices, None)
        qtbot.addWidget(self.dialog)
        self.dialog.show()
        self.open = next(each for each in self.dialog.findChildren(QPushButton) if each.text() == "Open")

    def __getitem__(self, name):
        return next(each for each in self.dialog.findChildren(QWidget) if each.accessibleName() == name)

    def wait(self):
        self.qtbot.waitSignal(self.dialog.previewed).wait()

    def type(self, name, text):
        self[name].selectAll()
        self.qtbot.keyClicks(self[name], text)

    def step(self, name, count=1):
        for _ in range(count):
            self.qtbot.keyClick(self[name], Qt.Key.Key_Down)

    def trace(self):
        return self.dialog.findChild(pg.PlotWidget).listDataItems()[0].yData


@pytest.fixture
def user(qtbot):
    def start(path, **choices):
        user = User(qtbot, open_recording(path), SignalChoices(**choices))
        user.wait()
        return user

    return start


@pytest.fixture
def four(tmp_path):
    np.savez(
        tmp_path / "a.npz",
        data=WAVES,
        fs=500,
        labels=["<b>Heat", "L", "X", "X"],
        units=["degC", "mV", "mV", "mV"],
    )
    return tmp_path / "a.npz"


def test_a_bare_array_opens_only_with_a_rate_and_a_unit(user, qtbot, tmp_path):
    np.save(tmp_path / "a.npy", WAVES[0] * 1000)
    user = user(tmp_path / "a.npy")
    np.testing.assert_allclose(user.trace(), WAVES[0] * 1000)
    assert user.dialog.focusWidget() is user["Rate in Hz"]
    user.type("Rate in Hz", "250,5")
    qtbot.keyClick(user["Rate in Hz"], Qt.Key.Key_Return)
    assert (user.dialog.isVisible(), user.open.isEnabled()) == (True, False)
    assert "does not say its unit" in user["Message"].text()
    user.step("Unit", 2)
    assert "too large for EEG" in user["Message"].text()
    user.step("Unit")
    assert "too large" not in user["Message"].text()
    qtbot.keyClick(user["Unit"], Qt.Key.Key_Return)
    assert user.dialog.result() == QDialog.DialogCode.Accepted
    assert user.dialog.choices() == SignalChoices("signal", 250.5, "µV", 1)
    signal = read_signal(tmp_path / "a.npy", **asdict(user.dialog.choices()))
    np.testing.assert_allclose(signal.samples_mv, user.trace(), atol=1e-7)


def test_what_the_file_says_is_not_asked(user, four):
    user = user(four)
    assert [user[name].isVisible() for name in ("Rate in Hz", "Unit", "Reference")] == [False, False, True]
    user.step("Reference", 2)
    user.wait()
    user.type("Gain", "-2")
    assert user.dialog.choices() == SignalChoices("L", gain=-2, reference=3)
    np.testing.assert_allclose(user.trace(), -2 * (WAVES[1] - WAVES[3]))


def test_a_unit_does_not_carry_over_to_another_kind_of_channel(user, four):
    user = user(four, channel=0, unit="uV", gain=0.5)
    assert user.dialog.choices() == SignalChoices("<b>Heat", unit="µV", gain=0.5)
    user.step("Channel")
    assert user.dialog.choices() == SignalChoices("L", gain=0.5)


@pytest.mark.parametrize("text", ["0", "x", "1,000", "inf"])
def test_an_unusable_gain(user, four, text):
    user = user(four)
    user.type("Gain", text)
    assert not user.open.isEnabled()
    assert "gain must be" in user["Message"].text()


def test_a_channel_that_cannot_be_read(user, tmp_path):
    user = user(write_edf_plus(tmp_path / "a.edf", [0], span=(1, 1)))
    assert not user.open.isEnabled()
    assert "cannot be calibrated" in user["Message"].text()


def test_it_answers_while_the_file_is_slow(qtbot, four):
    recording, release = open_recording(four), threading.Event()
    blocks = recording.blocks
    recording.blocks = lambda index: release.wait(10) and blocks(index)
    user = User(qtbot, recording, SignalChoices())
    user.step("Channel")
    assert user["Message"].text() == "Reading the beginning…"
    release.set()
    user.wait()
    np.testing.assert_allclose(user.trace(), WAVES[2])


def test_the_preview_follows_the_layout_of_a_file_with_no_header(qtbot, tmp_path):
    path = tmp_path / "a.dat"
    WAVES[:3].T.astype("<f4").tofile(path)
    user = User(qtbot, open_for_dialog(path, SignalChoices()), SignalChoices())
    user.wait()
    assert user.dialog.focusWidget() is user["Channels in the file"]
    user.step("Type of number", 4)
    user.type("Channels in the file", "7")
    assert "does not fit 7 channels of float32" in user["About the layout"].text()
    user.type("Channels in the file", "3")
    user.step("Channel", 2)
    user.type("Rate in Hz", "250")
    user.step("Unit", 2)
    user.wait()
    np.testing.assert_allclose(user.trace(), WAVES[2], atol=1e-7)
    assert user.open.isEnabled()
    assert user.dialog.choices() == SignalChoices("2", 250, "mV", raw="float32,3")
