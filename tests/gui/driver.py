"""Works the main window as a person does: with keys and the mouse."""

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
WAIT_MS = 120_000  # the first test also compiles the detector


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot, self.canvas = window, qtbot, window.canvas

    @property
    def audit(self):
        return self.window.session.audit

    @property
    def target(self):
        return self.window.session.handle.editor.target

    @property
    def notice(self):
        return self.window.notices.label.text() if self.window.notices.isVisible() else ""

    @property
    def settings(self):
        self.unfold("Settings")
        return self.window.settings

    def unfold(self, title):
        dock = self.window.docks.by_title[title]
        if dock.isHidden():
            self.menu({"Settings": "settings", "More scores": "scores"}[title])
        dock.raise_()
        self.settle()

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.window.busy, timeout=WAIT_MS)
        QApplication.processEvents()
        if not self.dialogs():
            self.window.activateWindow()
            self.qtbot.waitUntil(self.window.isActiveWindow)

    def open(self, path):
        self.press("Ctrl+O")
        self.choose_file(path)
        return self

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))
        self.settle()

    def type_into(self, field, text):
        QTest.mouseClick(field, LEFT)
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def menu(self, name):
        action = self.window.menus.actions[name]
        menu = next(menu for menu in self.window.menus.by_title.values() if action in menu.actions())
        menu.popup(QPoint(0, 0))
        place = menu.actionGeometry(action).center()
        for left_px in range(10, -1, -1):  # Qt 6.8 ignores a click until the mouse has made several moves
            QTest.mouseMove(menu.windowHandle(), place - QPoint(left_px, 0))
        QTest.mouseClick(menu, LEFT, pos=place)
        menu.hide()
        self.settle()

    def choose(self, box, title):
        box.setCurrentIndex(box.findText(title, Qt.MatchFlag.MatchStartsWith))
        box.activated.emit(box.currentIndex())
        self.settle()

    def click(self, title, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        button = next(b for b in buttons if b.isVisible() and b.text().replace("&", "").startswith(title))
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self.settle()

    def click_row(self, table, row):
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center())
        self.settle()

    def click_item(self, listing, words):
        (item,) = listing.findItems(words, Qt.MatchFlag.MatchContains)
        listing.scrollToItem(item)
        QTest.mouseClick(listing.viewport(), LEFT, pos=listing.visualItemRect(item).center())
        self.settle()

    def dialogs(self):
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def dialog(self, kind=QDialog):
        (dialog,) = self.dialogs()
        assert isinstance(dialog, kind)
        return dialog

    def answer(self, text):
        """Type into a dialog's first field, and accept it."""
        self.type_into(self.dialog().findChild(QLineEdit), text)

    def accept_dialog(self):
        QTest.keyClick(self.dialog(), Qt.Key.Key_Return)
        self.settle()

    def type_cell(self, grid, row, heading, text):
        headings = [grid.horizontalHeaderItem(n).text().splitlines()[0] for n in range(grid.columnCount())]
        place = grid.visualItemRect(grid.item(row, headings.index(heading))).center()
        QTest.mouseClick(grid.viewport(), LEFT, pos=place)
        for key in text:
            QTest.keyClicks(QApplication.focusWidget(), key)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
        QApplication.processEvents()
        self.settle()

    def message(self):
        return self.dialog(QMessageBox).text()

    def choose_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def point(self, time_s, lane=None, level_mv=0):
        y_px = self.canvas.lane(lane).area.center().y() if lane else self.canvas.trace.y(level_mv)
        return QPoint(round(self.window.viewport.x(time_s)), round(y_px))

    def hover(self, point, buttons=Qt.MouseButton.NoButton):
        place = QPointF(point)
        event = QMouseEvent(QMouseEvent.Type.MouseMove, place, place, Qt.MouseButton.NoButton, buttons, PLAIN)
        QApplication.sendEvent(self.canvas.viewport(), event)

    def click_at(self, point):
        QTest.mouseClick(self.canvas.viewport(), LEFT, pos=point)

    def drag(self, start, end, modifier=PLAIN, before_release=None):
        QTest.mousePress(self.canvas.viewport(), LEFT, modifier, start)
        for point in ((start + end) / 2, end):
            self.hover(point, LEFT)
        if before_release:
            before_release()
        QTest.mouseRelease(self.canvas.viewport(), LEFT, modifier, end)
        self.settle()

    def wheel(self, point, notches):
        place, phase = QPointF(point), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            place, place, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, PLAIN, phase, False
        )
        QApplication.sendEvent(self.canvas.viewport(), event)

    def cell(self, title, column):
        scores = self.window.scores
        if (title, column) in scores.main.cells:
            return scores.main.cells[title, column].text()
        self.unfold("More scores")
        return scores.further.cells[title, column].text()

    def column(self, table, title):
        model = table.model()
        titles = [
            model.headerData(n, Qt.Orientation.Horizontal).strip("▾▴ ") for n in range(model.columnCount())
        ]
        return [model.index(row, titles.index(title)).data().strip() for row in range(model.rowCount())]

    def colour_at(self, point):
        return self.canvas.grab().toImage().pixelColor(point)
