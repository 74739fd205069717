import subprocess
import sys
from types import SimpleNamespace

import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtWidgets import QAbstractButton, QComboBox, QFileDialog, QLineEdit, QMessageBox

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.gui.studies.cohort import CohortWindow
from ctreview.gui.studies.recording import StudyWindow
from ctreview.scoring.curves import reference_for
from ctreview.scoring.rules import Rules
from ctreview.study.parameter_sets import set_named
from tests.study.cohorts import write_recording

pytestmark = pytest.mark.usefixtures("no_leaked_threads")
LEFT = Qt.MouseButton.LeftButton
SIMULATION = simulate(2, 400)


def settle(qtbot, window):
    if window.worker.busy:
        qtbot.waitSignal(window.worker.idle, timeout=120_000).wait()


def opened(qtbot, window):
    qtbot.addWidget(window)
    window.resize(1200, 700)
    window.show()
    settle(qtbot, window)
    return window


def choose(qtbot, window, title):
    titles = window.pages.titles
    (item,) = titles.findItems(title, Qt.MatchFlag.MatchExactly)
    qtbot.mouseClick(titles.viewport(), LEFT, pos=titles.visualItemRect(item).center())


@pytest.fixture
def subject():
    signal = SIMULATION.signal
    fewer = ct.Intervals(SIMULATION.seizures.onsets_s[:5], SIMULATION.seizures.offsets_s[:5])
    return SimpleNamespace(
        name="<b>simulated $_$",
        signal=signal,
        parameters=ct.Parameters(),
        rules=Rules(),
        original=reference_for(signal, SIMULATION.seizures),
        reviewed=reference_for(signal, fewer),
        original_is_detectors_own=False,
        reviewed_is_detectors_own=False,
    )


@pytest.fixture
def window(qtbot, subject):
    window = opened(qtbot, StudyWindow(lambda: subject, None))
    yield window
    window.close()


def test_apply_a_row_and_a_cell_hand_their_parameters_to_the_viewer(qtbot, window):
    with qtbot.waitSignal(window.chosen) as applied:
        qtbot.mouseClick(window.apply_button, LEFT)
    assert applied.args[0].describe() in window.findings.text()

    choose(qtbot, window, "Best of each setting")
    settle(qtbot, window)
    table = window.pages.table
    with qtbot.waitSignal(window.chosen) as applied:
        qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(1, 2)).center())
    assert (applied.args[0].tau_ns, applied.args[0].gap) == pytest.approx((0.7, 0.02))

    choose(qtbot, window, "AUC by overlap")
    settle(qtbot, window)
    figure = window.pages.figure
    # The leftmost and lowest place that answers is the corner of the map of P3 at the narrowest gap.
    places = (QPoint(x, y) for x in range(0, figure.width(), 2) for y in range(figure.height(), 0, -2))
    corner = next(place for place in places if figure.choice_at(QPointF(place)))
    with qtbot.waitSignal(window.chosen) as applied:
        qtbot.mouseClick(figure, LEFT, pos=corner + QPoint(30, 0))
    parameters, rules = applied.args
    assert (parameters.tau_ns, parameters.gap, rules.rho_ns) == pytest.approx((3, 0.01, 0))
    assert 0.1 < rules.rho_s < 0.4


def test_the_reference_is_the_users_choice_and_update_takes_the_latest(qtbot, window, subject):
    assert "original annotations, 7 seizures" in window.analysis.source
    qtbot.keyClick(window.reference, Qt.Key.Key_Down)
    assert not window.pages.figure.isVisible()
    settle(qtbot, window)
    assert "reviewed annotations, 5 seizures" in window.analysis.source
    assert window.pages.figure.isVisible()

    subject.reviewed = reference_for(subject.signal, ct.Intervals())
    qtbot.mouseClick(window.run_button, LEFT)
    settle(qtbot, window)
    assert "no annotated seizure" in window.cautions.text()
    assert not window.apply_button.isEnabled()


def test_a_report_after_an_edit_is_of_the_edited_list(qtbot, window, subject, monkeypatch, tmp_path):
    written = []
    monkeypatch.setattr("ctreview.study.report.write_report", lambda analysis, _: written.append(analysis))
    subject.original = subject.reviewed
    window.note_edit()
    assert "Press Update" in window.cautions.text()
    window.save_report(tmp_path)
    settle(qtbot, window)
    assert [", 5 seizures" in analysis.source for analysis in written] == [True]


def test_cancelled_work_says_so_and_can_be_started_again(qtbot, window):
    choose(qtbot, window, "Onset errors")
    qtbot.mouseClick(window.progress.cancel_button, LEFT)
    assert window.pages.message.text().startswith("Cancelled")
    choose(qtbot, window, "Onset errors")
    settle(qtbot, window)
    assert window.pages.shown.key == "onset-errors"

    qtbot.mouseClick(window.run_button, LEFT)
    qtbot.mouseClick(window.progress.cancel_button, LEFT)
    assert "Press Update" in window.pages.message.text()
    assert not window.report_button.isEnabled()


def test_closing_stops_the_work(qtbot, window):
    choose(qtbot, window, "Minimum durations")
    assert window.worker.busy
    window.close()
    assert not window.worker.busy


def test_a_cohort_from_its_folder_to_a_saved_set_and_a_report(qtbot, tmp_path):
    folder, output = tmp_path / "simulated", tmp_path / "out"
    for seed, name in enumerate(("T2M", "K2E")):
        write_recording(folder, name, seed, 300)
    window = opened(qtbot, CohortWindow(folder, Rules, None))
    assert window.pages.table.model().rowCount() == 4
    controls = window.findChildren((QAbstractButton, QComboBox, QLineEdit))
    assert all(each.accessibleName() for each in controls if each.isVisible())

    qtbot.mouseClick(window.save_button, LEFT)
    name = next(box for box in window.findChildren(QComboBox) if box.isEditable())
    qtbot.keyClicks(name, "ours")
    with qtbot.waitSignal(window.sets_changed):
        name.window().accept()
    assert set_named("ours").describe() in window.findings.text()

    output.mkdir()
    qtbot.mouseClick(window.report_button, LEFT)
    dialog = window.findChild(QFileDialog)
    dialog.setDirectory(str(output))
    dialog.accept()
    settle(qtbot, window)
    assert window.report == output / "report.html"
    assert window.open_button.isVisible()

    window.save_report(folder / "T2M.csv")
    settle(qtbot, window)
    assert "as a folder" in window.findChild(QMessageBox).text()
    window.findChild(QMessageBox).close()

    qtbot.keyClick(window.exclusions, Qt.Key.Key_Space)
    settle(qtbot, window)
    assert "Excluded, as in the paper" in window.cautions.text()
    assert window.pages.shown.key == "recordings"
    assert not window.save_button.isEnabled()
    window.close()


def test_a_folder_without_recordings_gets_a_message(qtbot, tmp_path):
    window = opened(qtbot, CohortWindow(tmp_path, Rules, None))
    assert "holds no recordings" in window.pages.message.text()
    window.close()


def test_opening_a_window_does_not_wait_for_matplotlib():
    imports = "import sys; from ctreview.gui.studies import cohort, recording, results"
    code = f"{imports}; print('matplotlib' in sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "False"
