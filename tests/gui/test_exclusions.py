"""A hypnogram that needs answers, imported in the window."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDoubleSpinBox, QListWidget

from ctreview.core.errors import collect_warnings
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve_unasked
from ctreview.sources.loader import load


def test_the_answers_are_asked_for_and_remembered(user, qtbot, tmp_path):
    path = tmp_path / "rat_sleep.csv"
    path.write_text("1\n" * 4 + "2\n" * 2 + "1\n" * 12)
    user.menu("import_excluded")
    user.choose_file(path)
    dialog = user.dialog()
    epoch, labels = dialog.findChild(QDoubleSpinBox), dialog.findChild(QListWidget)
    qtbot.waitUntil(epoch.isVisible)
    epoch.selectAll()
    qtbot.keyClicks(epoch, "10")
    qtbot.waitUntil(lambda: labels.count() == 2)
    labels.setCurrentRow(1)
    with qtbot.waitSignal(dialog.previewed):
        qtbot.keyClick(labels, Qt.Key.Key_Space)
    user.click("Import", dialog)
    assert list(user.audit.review.stored.excluded) == [(40, 60)]
    with collect_warnings():
        source = resolve_unasked(Request(tmp_path / "rat.edf")).source
        assert list(load(source).exclusions().spans) == [(40, 60)]
