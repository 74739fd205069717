import xml.etree.ElementTree as ElementTree
from itertools import combinations

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, QRect, Qt
from PyQt6.QtGui import QImage, QKeySequence, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QWidget,
)

import ctreview as ct
from tests.gui.driver import LEFT, PLAIN, WAIT_MS
from tests.lab import DETECTED, MARKED, RATE_HZ, bursts, write_edf, write_list, write_recording

NEAR_TOP = QPoint(0, -7)  # of a lane, clear of its text


def test_lanes_have_the_class_colours_and_give_reasons(user):
    user.press("Ctrl+0")
    classes = user.window.preferences.theme.classes
    for lane, time_s, name in (("Algorithm", 13, "TP"), ("Algorithm", 33, "FP"), ("Expert", 52, "FN")):
        assert user.colour_at(user.point(time_s, lane) + NEAR_TOP) == classes[name]
    user.hover(user.point(60, "Algorithm"))
    assert user.window.status.message.text().endswith(
        "FN: against the original annotations, holds 1 missed seizure"
    )
    user.menu("colour_blind")
    user.menu("dark")
    assert user.colour_at(user.point(13, "Algorithm") + NEAR_TOP).name() == "#d55e00"
    assert user.window.palette().window().color().lightness() < 60


def test_the_algorithm_lane_can_be_classed_against_the_review(user):
    user.press("Down", "A", "Up")
    user.menu("against_reviewed")
    user.hover(user.point(33, "Algorithm"))
    assert "TP: against the reviewed annotations" in user.window.status.message.text()


def test_moving_about(user):
    view = user.window.viewport
    start_s = view.start_s
    user.press("Right", "PgDown", "Left", "Right")
    assert view.start_s == pytest.approx(start_s + 25)
    under_mouse = user.point(view.start_s + 5)
    time_s = view.time_at(under_mouse.x())
    user.wheel(under_mouse, 3)
    user.press("Ctrl+-", "Ctrl++", "+", "+", "-")
    assert (view.time_at(under_mouse.x()), view.span_s, view.gain) == pytest.approx(
        (time_s, 20 / 1.25**3, 1.5)
    )
    overview = user.window.overview
    QTest.mouseClick(overview, LEFT, pos=QPoint(overview.width() - 2, 20))
    assert view.stop_s == 180
    user.drag(user.point(172), user.point(176))
    assert view.stop_s == pytest.approx(176, abs=0.05)
    assert user.audit.review.history.entries == []


def test_a_one_sample_spike_shows_at_every_zoom(launch, tmp_path):
    samples = bursts(duration_s=3000)
    samples[2000 * RATE_HZ] = 0.15
    user = launch().open(write_edf(tmp_path / "rat.edf", samples))
    for span_s in (3000, 700, 90, 9, 1):
        user.window.viewport.show(2000 - span_s / 3, span_s)
        image, tip = user.canvas.grab().toImage(), user.point(2000, level_mv=0.13)
        assert user.window.preferences.theme.trace in [
            image.pixelColor(tip + QPoint(dx, 0)) for dx in range(-3, 4)
        ]


def test_dragging_a_threshold_recomputes_before_the_button_is_released(user):
    before = user.audit.parameters

    def follows():
        user.settle()
        assert user.cell("TP / FP", "original") == "0 / 0"

    user.drag(user.point(5, level_mv=before.alpha), user.point(5, level_mv=0.24), before_release=follows)
    assert user.audit.parameters.alpha == pytest.approx(0.24, abs=0.003)
    assert user.audit.parameters.gap == pytest.approx(before.gap)
    assert user.settings.detector.fields["alpha"].value() == user.audit.parameters.alpha
    assert "mislead" in user.notice
    user.click("Calibrate")
    user.drag(
        user.point(5, level_mv=-before.beta),
        user.point(5, level_mv=-0.04),
        before_release=lambda: user.press("Esc"),
    )
    assert user.audit.parameters == before


def test_clicking_the_roc_curve_applies_that_alpha(user):
    user.type_into(user.settings.detector.fields["alpha"], "0.5")
    plot, curve = user.window.scores.plot, user.audit.scores.reviewed.curve
    QTest.mouseClick(plot, LEFT, pos=plot.position_of(curve.rates[curve.best]).toPoint())
    user.settle()
    assert user.audit.parameters.alpha == pytest.approx(curve.alpha_star)


def test_impossible_parameters_get_a_message_and_change_nothing(user):
    before, fields = user.audit.parameters, user.settings.detector.fields
    user.type_into(fields["beta"], "3")
    assert "Lower beta or raise alpha" in user.window.status.message.text()
    user.type_into(user.settings.filters.notch, "150")
    assert "Choose a frequency under 100 Hz" in user.window.status.message.text()
    user.type_into(fields["alpha"], fields["alpha"].text())
    assert user.audit.parameters == user.window.session.feed.wanted == before
    assert (fields["beta"].value(), user.settings.filters.notch.text()) == (
        pytest.approx(before.beta),
        "off",
    )


def test_conditioning_and_rules_reach_the_trace_and_the_scores(user):
    user.type_into(user.settings.filters.notch, "7")
    assert (
        user.window.state.signal is user.audit.parameters.prepare(user.audit.signal) is not user.audit.signal
    )
    user.type_into(user.settings.filters.notch, "0")
    user.type_into(user.settings.scoring.fields["rho_s"], "0,75")
    user.click("Score the whole recording", user.settings.scoring)
    expected = ct.score(
        user.audit.findings.detection.seizures, user.audit.expert, 180, rho_s=0.75, edges="whole"
    )
    assert user.cell("TN / FN", "original") == f"{expected.tn} / {expected.fn}"


def test_parameters_can_be_saved_and_used_again(user):
    user.type_into(user.settings.detector.fields["tau_s"], "4")
    user.menu("save_parameters")
    user.type_into(user.dialog().findChild(QComboBox).lineEdit(), "Long ones")
    user.choose(user.settings.detector.preset, "P1")
    assert (user.audit.parameters.tau_s, user.settings.detector.preset.currentText()[:2]) == (1, "P1")
    user.choose(user.settings.detector.preset, "Long ones")
    assert user.audit.parameters.tau_s == 4


def test_further_channels_and_measures_stack_under_the_trace(launch, tmp_path):
    write_list(tmp_path / "rat.csv", MARKED)
    user = launch().open(write_edf(tmp_path / "rat.edf", bursts(), bursts([(60, 70)])))
    user.dialog().accept()
    user.settle()
    height_px = user.canvas.trace.area.height()
    user.menu("montage")
    user.click("EEG 2", user.dialog())
    user.click("OK", user.dialog())
    for name in ("spectrogram", "variance", "autocorrelation"):
        user.menu(name)
    assert [trace.name for trace in user.window.state.traces[1:]] == ["EEG 2"]
    assert user.canvas.trace.area.height() < height_px / 2
    user.window.viewport.frame(10, 16)
    user.settle()
    measured = user.canvas.measures.measured
    during = np.abs(measured.centres_s - 13).argmin()
    assert measured.values.frequencies_hz[measured.values.power_db[during].argmax()] == 7
    assert measured.values.variance_mv2[during] == pytest.approx(0.2**2 / 2, rel=0.05)
    assert measured.values.autocorrelation[during] == pytest.approx(np.cos(2 * np.pi * 7 * 0.01), abs=0.03)
    user.canvas.grab()


def test_the_view_saves_as_png_and_svg(user, tmp_path):
    for kind in ("png", "svg"):
        user.menu(f"save_{kind}")
        user.choose_file(tmp_path / f"view.{kind}")
    assert QImage(str(tmp_path / "view.png")).size() == user.canvas.size() * 2
    texts = [
        each.text
        for each in ElementTree.parse(tmp_path / "view.svg").iter("{http://www.w3.org/2000/svg}text")
    ]
    assert {"Expert", "TP", "0 mV"} <= set(texts)


def test_every_control_has_an_accessible_name(user):
    user.unfold("Settings")
    kinds = QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit, QAbstractItemView
    controls = [
        each
        for each in user.window.findChildren(kinds)
        if each.isVisible() and not isinstance(each, QHeaderView)
    ]
    own = [each for each in controls if not isinstance(each.parent(), kinds)]
    assert len(own) > 30
    assert [each for each in own if not (each.accessibleName() or getattr(each, "text", str)())] == []


def test_the_window_fits_a_small_screen_and_the_trace_has_most_room(user):
    window = user.window
    assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700
    trace = user.canvas.trace.area
    assert trace.width() * trace.height() >= 0.4 * window.width() * window.height()
    assert [
        field.accessibleName() for field in window.findChildren(QAbstractSpinBox) if field.isVisible()
    ] == ["Threshold"]
    assert not window.tables.cases.horizontalScrollBar().isVisible()
    labels = [
        label for label in window.scores.findChildren(QLabel) if label.isVisible() and not label.wordWrap()
    ]
    assert [label.text() for label in labels if label.sizeHint().width() > label.width()] == []


def test_the_status_bar_and_the_case_bar_show_their_labels_whole(user):
    window = user.window
    user.press("A")
    assert window.status.decided.text().strip() == "1 of 7 decided"
    for bar in (window.status, window.case_bar):
        boxes = [
            QRect(label.mapTo(bar, QPoint()), label.size())
            for label in bar.findChildren(QLabel)
            if label.isVisible()
        ]
        assert all(box.width() > 20 and bar.rect().contains(box) for box in boxes)
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_a_study_runs_beside_the_review_and_applies_its_result(user, qtbot):
    user.menu("study")
    study = user.window.analyses.study
    user.press("A")
    qtbot.waitUntil(study.apply_button.isEnabled, timeout=WAIT_MS)
    before = user.audit.parameters
    user.click("Apply optimal set", study)
    assert user.audit.progress[0] == 1
    assert user.audit.parameters != before
    user.press("Ctrl+B")
    assert user.window.analyses.study is None


def test_szcore_scores_come_with_their_settings(user):
    user.menu("szcore")
    result = next(
        label for label in user.dialog().findChildren(QLabel) if label.text().startswith("Original")
    )
    assert "sensitivity 0.857" in result.text() and "no merging" in result.text()
    user.type_into(user.dialog().findChildren(QAbstractSpinBox)[2], "90")
    assert "sensitivity 1.000" in result.text() and "under 90 s apart merged" in result.text()


def test_sleep_is_only_proposed(launch, tmp_path):
    samples, asleep = bursts(duration_s=600), slice(300 * RATE_HZ, 400 * RATE_HZ)
    samples[asleep] += 0.03 * np.sin(2 * np.pi * 2 * np.arange(100 * RATE_HZ) / RATE_HZ)
    user = launch().open(write_edf(tmp_path / "rat.edf", samples))
    user.menu("sleep")
    assert "may be sleep" in user.notice and not user.audit.review.excluded
    user.click("Exclude them")
    assert list(user.audit.review.excluded) == [(300, 400)]


def test_a_layout_from_a_large_screen_clips_nothing_on_a_small_one(user, launch, tmp_path):
    user.window.resize(2400, 1400)
    user.unfold("Settings")
    user.window.close()
    again = launch().open(tmp_path / "rat.edf")
    dock = again.window.docks.by_title["Settings"]
    assert dock.isVisible() and not dock.widget().verticalScrollBar().isVisible()
    dock.setFloating(True)
    again.menu("reset_panels")
    assert dock.isVisible() and not dock.isFloating()


def test_seizures_and_not_artefacts_set_the_gain(launch, tmp_path):
    samples = bursts()
    for second in (20, 45, 60, 85, 112, 150):
        samples[second * RATE_HZ : (second + 2) * RATE_HZ] = 3 * np.hanning(2 * RATE_HZ)
    write_list(tmp_path / "rat.csv", MARKED)
    user = launch().open(write_edf(tmp_path / "rat.edf", samples))
    trace = user.canvas.trace
    assert 0.6 < (trace.y(-0.2) - trace.y(0.2)) / trace.area.height() < 0.9


def test_pinching_zooms_and_two_fingers_scroll_by_the_pixel(user):
    view, place, device = user.window.viewport, QPointF(700, 100), QPointingDevice.primaryPointingDevice()
    view.show(60, 20)
    under_s = view.time_at(place.x())
    pinch = Qt.NativeGestureType.ZoomNativeGesture
    QApplication.sendEvent(
        user.canvas.viewport(), QNativeGestureEvent(pinch, device, 2, place, place, place, 0.2, QPointF())
    )
    assert view.span_s < 17 and view.time_at(place.x()) == pytest.approx(under_s)
    span_s, x_px = view.span_s, view.x(under_s)
    for phase, moved in (
        (Qt.ScrollPhase.ScrollBegin, QPoint(-30, 2)),
        (Qt.ScrollPhase.ScrollUpdate, QPoint(-5, 9)),
    ):
        swipe = QWheelEvent(place, place, moved, moved * 2, Qt.MouseButton.NoButton, PLAIN, phase, False)
        QApplication.sendEvent(user.canvas.viewport(), swipe)
    assert (view.span_s, view.x(under_s)) == pytest.approx((span_s, x_px - 35))


def test_undo_takes_back_parameters_and_edits_in_their_order(user):
    first = user.audit.parameters
    user.press("A")
    user.type_into(user.window.toolbar.detector_bar.threshold, "0.12")
    user.type_into(user.settings.filters.notch, "50")
    user.press("R")
    states = []
    for key in ["Ctrl+Z"] * 4 + ["Ctrl+Y"] * 4:
        user.press(key)
        parameters = user.audit.parameters
        states.append((user.audit.progress[0], parameters.alpha, parameters.conditioning.notch_hz))
    undone = [(1, 0.12, 50), (1, 0.12, None), (1, first.alpha, None), (0, first.alpha, None)]
    assert states == [*undone, *undone[-2::-1], (2, 0.12, 50)]
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    user.press("U")
    assert not user.window.menus.actions["redo"].isEnabled()


def test_keys_in_another_window_never_edit_the_review(user, qtbot):
    """Qt hands a tool window's keys on, as macOS does those of any window."""
    other = QWidget(user.window, Qt.WindowType.Tool)
    other.show()
    other.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is other)
    for key in "ARU":
        QTest.keySequence(other, QKeySequence(key))
    other.close()
    assert user.audit.review.history.entries == []


def test_a_crowded_curve_is_shown_closer_until_that_is_switched_off(launch, tmp_path):
    user = launch().open(write_recording(tmp_path, marked=DETECTED))
    plot = user.window.scores.plot
    assert plot.side == 0.1
    user.click("Closer view")
    assert plot.side == 1


@pytest.mark.parametrize("key", ["Right", "Down", "G"])
def test_the_read_out_goes_when_its_moment_is_no_longer_under_the_cursor(user, key):
    user.hover(user.point(user.window.viewport.start_s + 1))
    assert "mV" in user.window.status.message.text()
    user.press(key)
    assert user.window.status.message.text() == ""
