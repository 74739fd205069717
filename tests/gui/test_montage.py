"""The montage in the window."""

from datetime import timedelta

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest

import ctreview as ct
from ctreview.gui.channels.dialog import MontageDialog
from ctreview.gui.opening import following
from ctreview.gui.viewer.channel_band import ChannelBand
from ctreview.review.montage.channels import ChannelSignal
from ctreview.review.opening.request import Request
from tests.channels import discharges, write_animal, write_channels, write_two_animals
from tests.gui.driver import LEFT, WAIT_MS
from tests.gui.test_project import confirm, open_folder
from tests.lab import MARKED, RATE_HZ, START, bursts, write_list
from tests.project.studies import write_log
from tests.timelines import write_timeline


def open_channel(user, path, channel):
    user.window.opener.open(Request(path, {"channel": channel}, same_animal=False))
    user.settle()
    return user


@pytest.fixture
def viewer(launch, tmp_path):
    write_list(tmp_path / "rat.csv", MARKED)
    user = launch().open(write_animal(tmp_path / "rat.edf", prefix="G17 "))
    user.dialog().accept()
    user.settle()
    assert "2 more channels: G17 EMG, G17 Temp" in user.notice
    user.click("Show", user.window.notices)
    return user


def bands(user):
    found = [item for item in user.canvas.scene().items() if isinstance(item, ChannelBand)]
    return {band.trace.name: band for band in sorted(found, key=lambda band: band.area.top())}


def rows(user):
    user.press("Shift+C")
    return user.dialog(MontageDialog).rows


def enter(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)
    field.interpretText()


def test_each_trace_has_its_own_gain_filters_height_order_and_polarity(viewer, launch, tmp_path):
    user = viewer
    user.wheel(QPoint(20, round(bands(user)["G17 EMG"].area.center().y())), 2)
    user.press("+")
    eeg, emg, temperature = rows(user)
    assert [row.gain.value() for row in (eeg, emg, temperature)] == [1.5, 1.25**2, 1]
    enter(emg.notch, "50")
    enter(emg.height, "2")
    QTest.mouseClick(emg.up, LEFT)
    eeg.inverted.click()
    user.click("OK", user.dialog())
    user.wheel(QPoint(20, round(bands(user)["G17 Temp"].area.center().y())), -1)
    user.window.close()

    user = launch().open(tmp_path / "rat.edf")
    assert "more channels" not in user.notice
    band = bands(user)["G17 EMG"]
    trace = user.canvas.trace
    assert band.area.bottom() == trace.area.top()
    assert band.area.height() == pytest.approx(2 * trace.area.height(), abs=3)
    assert [each.gain for each in user.window.state.montage.traces] == [1.25**2, 1.5, 0.8]
    assert band.trace.channel.signal.between(1, 3).std() == pytest.approx(0.01, rel=0.1)
    assert trace.y(0.1) > trace.y(0)
    assert bands(user)["G17 Temp"].value_text(100) == "G17 Temp: 37 degC"


def test_gain_keeps_the_resting_level_of_a_rectified_channel_in_view():
    samples = np.abs(np.random.default_rng(0).normal(0, 0.02, 60 * RATE_HZ))
    samples[: 5 * RATE_HZ] *= 30
    channel = ChannelSignal.measured(ct.Signal(samples, RATE_HZ), "mV", 0)
    for gain in (1, 3, 20):
        assert abs(np.median(samples) - channel.centre_at(gain)) < channel.reach / gain


def test_filters_that_cannot_work_are_explained_and_the_rest_is_shown(viewer):
    _, emg, temperature = rows(viewer)
    enter(emg.high_pass, "90")
    enter(emg.low_pass, "20")
    viewer.click("OK", viewer.dialog())
    assert "leave nothing" in viewer.dialog().problem.text()
    enter(emg.low_pass, "0")
    enter(temperature.notch, "50")
    viewer.click("OK", viewer.dialog())
    assert "Trace 3 (temperature) is left out" in viewer.notice and "under 0.5 Hz" in viewer.notice
    assert list(bands(viewer)) == ["G17 EMG"]


def test_a_difference_is_shown_and_not_detected_on(launch, tmp_path):
    drift = np.linspace(0, 0.1, 180 * RATE_HZ)
    channels = {"Thalamus": (bursts(), RATE_HZ, "mV"), "Cortex": (bursts() + drift, RATE_HZ, "mV")}
    user = open_channel(launch(), write_channels(tmp_path / "rat.edf", channels), "Thalamus")
    detected = user.audit.findings.detection.seizures
    rows(user)[1].reference.setCurrentText("Thalamus")
    user.click("OK", user.dialog())
    ((name, band),) = bands(user).items()
    assert name == "Cortex minus Thalamus"
    np.testing.assert_allclose(band.trace.channel.signal.samples_mv, drift, atol=1e-4)
    assert (user.audit.signal.channel, user.audit.findings.detection.seizures) == ("Thalamus", detected)


def test_blind_review_names_the_channels_by_role(viewer):
    viewer.press("Ctrl+B")
    assert list(bands(viewer)) == ["EMG", "temperature"]
    assert [row.name for row in rows(viewer)] == ["EEG", "EMG", "temperature"]
    viewer.dialog().reject()


def test_a_reviewed_neighbours_channels_are_not_offered(launch, tmp_path):
    path = write_two_animals(tmp_path / "rack.edf")
    user = open_channel(launch(), path, "EEG1")
    assert [(row.name, row.shown.isChecked()) for row in rows(user)[1:]] == [
        ("EMG1", True),
        ("EEG2", False),
        ("EMG2", False),
    ]
    user.dialog().reject()
    open_channel(user, path, "EEG2")
    assert [row.name for row in rows(user)] == ["EEG2", "EMG2"]
    user.dialog().reject()


def test_the_montage_follows_a_timeline_as_it_grows(launch, tmp_path, monkeypatch):
    monkeypatch.setattr(following, "_LOOK_EVERY_MS", 20)

    def add_file(number):
        start = START + timedelta(seconds=200 * number)
        write_animal(tmp_path / f"{number}.edf", start=start)

    add_file(0)
    user = open_channel(launch(), write_timeline(tmp_path), "EEG")
    user.press("Shift+C")
    user.click("OK", user.dialog())
    add_file(1)
    user.qtbot.waitUntil(lambda: user.audit.signal.duration_s == 380, timeout=WAIT_MS)
    user.settle()
    temperature = bands(user)["Temp"]
    assert [temperature.value_text(time_s) for time_s in (190, 300)] == ["Temp: no data", "Temp: 37 degC"]
    assert np.isfinite(user.audit.cases.evidence["muscle"]).all() and user.audit.cases.spans[-1][0] > 200


def test_muscle_is_a_column_that_moves_chewing_down_and_a_trace_in_the_tiles(launch, tmp_path):
    user = open_channel(launch(), write_animal(tmp_path / "rat.edf"), "EEG")
    table = user.window.tables.cases
    user.window.resize(1900, 900)

    def row_of_chewing():
        return user.audit.selection.queue.row_of(user.audit.cases.first_in(*discharges()[1]))

    before = row_of_chewing()
    user.click("Show", user.window.notices)
    assert row_of_chewing() > before
    assert float(user.column(table, "Muscle")[row_of_chewing()].split()[0]) > 3
    hidden = [table.isColumnHidden(table._titles.index(title)) for title in ("Muscle", "Movement")]
    assert hidden == [False, True]
    user.press("G")
    assert {tile.source.second.name for tile in user.window.feed.view.page.tiles} == {"EMG"}
    user.window.grab()


@pytest.fixture
def project_user(launch, tmp_path):
    (tmp_path / "box").mkdir()
    write_two_animals(tmp_path / "box" / "rack.edf")
    write_log(tmp_path, ["G1,box/rack.edf,EEG1,A", "G2,box/rack.edf,EEG2,B"], "animal,file,channel,group")
    open_folder(user := launch(), tmp_path)
    confirm(user)
    return user


def channels_in_tiles(user):
    sources = [tile.source for tile in user.window.feed.page.tiles]
    return {(each.trace.channel, each.second and each.second.channel.signal.channel) for each in sources}


def test_a_projects_gallery_offers_the_emg(project_user):
    user = project_user
    user.press("G")
    assert channels_in_tiles(user) == {("EEG1", None), ("EEG2", None)}
    user.click("Use in every session", user.window.notices)
    assert channels_in_tiles(user) == {("EEG1", "EMG1"), ("EEG2", "EMG2")}


def test_a_project_sets_the_montage_once_and_each_animal_gets_its_own_emg(project_user):
    user = project_user
    user.press("Return")
    _, emg = rows(user)
    enter(emg.high_pass, "10")
    user.click("Use for every session", user.dialog())
    user.click("OK", user.dialog())
    assert list(bands(user)) == ["EMG1"]

    user.press("Ctrl+PgDown")
    assert (list(bands(user)), "more channel" in user.notice) == (["EMG2"], False)
    assert bands(user)["EMG2"].trace.settings.filters.high_pass_hz == 10
    user.press("Ctrl+P", "G")
    tiles = user.window.feed.page.tiles
    assert channels_in_tiles(user) == {("EEG1", "EMG1"), ("EEG2", "EMG2")}
    assert (tiles[-1].source.trace.channel, round(tiles[-1].span_s[0])) == ("EEG2", round(discharges()[1][0]))
    user.window.grab()
