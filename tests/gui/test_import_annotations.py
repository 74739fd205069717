import openpyxl
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QPushButton, QWidget

from ctreview.core.errors import collect_warnings
from ctreview.formats.annotations import read_intervals
from ctreview.formats.choices import AnnotationChoices
from ctreview.gui.opening.import_annotations import ImportAnnotationsDialog


class User:
    def __init__(self, qtbot, path, choices):
        self.qtbot, self.path = qtbot, path
        self.dialog = ImportAnnotationsDialog(path, None, choices, None)
        qtbot.addWidget(self.dialog)
        with qtbot.waitSignal(self.dialog.previewed):
            self.dialog.show()

    def control(self, name):
        [control] = [each for each in self.dialog.findChildren(QWidget) if each.accessibleName() == name]
        return control

    def pick(self, name, text):
        box = self.control(name)
        assert box.isVisible()
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Return)

    def choose(self, name, text):
        with self.qtbot.waitSignal(self.dialog.previewed):
            self.pick(name, text)

    def tick(self, text):
        labels = self.control("Seizure labels")
        labels.setCurrentItem(*labels.findItems(text, Qt.MatchFlag.MatchExactly))
        with self.qtbot.waitSignal(self.dialog.previewed):
            self.qtbot.keyClick(labels, Qt.Key.Key_Space)

    @property
    def button(self):
        return next(each for each in self.dialog.findChildren(QPushButton) if each.text() == "Import")

    @property
    def messages(self):
        return self.control("Messages").toPlainText()

    def imports(self):
        """What the reader makes of the dialog's answers, which must be what the dialog showed."""
        self.qtbot.mouseClick(self.button, Qt.MouseButton.LeftButton)
        assert self.dialog.result() == QDialog.DialogCode.Accepted
        with collect_warnings():
            found = read_intervals(self.path, **vars(self.dialog.choices()))
        assert self.control("The seizures").rowCount() == len(found)
        return list(found)


@pytest.fixture
def user(qtbot, tmp_path, no_leaked_threads):
    users = []

    def user(content, **choices):
        path = tmp_path / "list.csv"
        if isinstance(content, str):
            path.write_text(content)
        else:
            content.save(path)
        users.append(User(qtbot, path, AnnotationChoices(**choices)))
        return users[-1]

    yield user
    for each in users:
        each.dialog.reject()


def test_choosing_columns_and_the_unit(user):
    me = user("a,b,c,d\n7,12500,9,19250\n8,750000,3,752500\n")
    assert not me.button.isEnabled()
    assert "which columns" in me.messages
    assert "--" not in me.messages
    assert me.control("The file").item(0, 1).text() == "12500"
    me.choose("Onset column", "b")
    me.choose("Offset column", "d")
    assert "unit of time" in me.messages
    me.choose("Times are in", "Milliseconds")
    assert me.control("The seizures").item(0, 0).text() == "00:00:12.500"
    assert me.imports() == [(12.5, 19.25), (750, 752.5)]


def test_a_duration_takes_the_place_of_the_offset(user):
    me = user("1,4\n5,6\n")
    me.choose("Duration column", "Column 2")
    assert me.control("Offset column").currentText() == "None"
    assert me.imports() == [(1, 5), (5, 11)]


def test_ticking_labels(user):
    me = user('onset,offset,type\n1,2,"<b>A, a</b>"\n3,4,B\n5,6,\n7,8,b\n')
    me.tick("<b>A, a</b> (1)")
    me.tick("No label (1)")
    assert "Rows 3, 5" in me.messages
    assert me.imports() == [(1, 2), (5, 6)]


def test_with_no_label_ticked_nothing_can_be_imported(user):
    me = user("onset,offset,type\n1,2,sz\n3,4,B\n")
    me.tick("sz (1)")
    assert not me.button.isEnabled()
    me.tick("B (1)")
    assert me.imports() == [(3, 4)]


def test_pairing_markers(user):
    me = user("time,marker\n1,s\n4,e\n6,x\n8,s\n9,e\n")
    me.pick("Start marker", "s")
    me.choose("End marker", "e")
    assert me.imports() == [(1, 4), (8, 9)]


def test_typing_the_start(user, qtbot):
    me = user("start,end\n09:00:10,09:00:15\n")
    qtbot.keyClick(me.control("Recording began"), Qt.Key.Key_Return)
    assert me.dialog.isVisible()
    with qtbot.waitSignal(me.dialog.previewed):
        qtbot.keyClicks(me.control("Recording began"), "9:00:00")
    assert me.imports() == [(10, 15)]


def test_choosing_a_sheet(user):
    book = openpyxl.Workbook()
    book.active.append([1, 2.5])
    book.create_sheet("Day 2, late").append([3, 4.5])
    me = user(book)
    me.choose("Sheet or array", "Day 2, late")
    assert me.imports() == [(3, 4.5)]


def test_choosing_an_animal_and_a_day(user):
    me = user("rat,Day,label,start,end\nA,1,sz,50,60\nB,1,sz,3,4\nA,2,sz,5,6\nA,2,sleep,7,9\n")
    assert "several animals" in me.messages
    me.choose("Animal", "A")
    assert "begin anew" in me.messages
    me.choose("Keep rows", "Day: 2")
    assert "--" not in me.messages
    assert me.imports() == [(5, 6)]


def test_typing_the_length_of_an_epoch(user, qtbot):
    me = user("0\n1\n1\n0\n")
    assert "how long an epoch is" in me.messages
    me.control("Epoch length").selectAll()
    with qtbot.waitSignal(me.dialog.previewed):
        qtbot.keyClicks(me.control("Epoch length"), "5")
    assert me.imports() == [(5, 15)]


def test_earlier_answers_are_shown_and_kept(user):
    me = user("a,b\n1000,3000\n", columns="a,b", time_unit="msec")
    assert me.control("Offset column").currentText() == "b"
    assert me.control("Times are in").currentText() == "Milliseconds"
    me.choose("Decimal mark", "Point: 1,234.5")
    assert me.imports() == [(1, 3)]


def test_a_file_that_cannot_be_read_is_explained(user):
    me = user("")
    assert "empty" in me.messages
    assert not me.button.isEnabled()


def test_a_label_is_given_a_type(qtbot, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("start,end,label\n10,16,SWD\n12,70,stage 5\n80,81,spike\n")
    user = User(qtbot, path, AnnotationChoices())
    user.control("Seizure labels").setCurrentRow(1)
    user.choose("Its type", "convulsive")
    assert user.dialog.choices().labels == ["SWD=seizure", "stage 5=convulsive", "spike=spike"]
