"""The fields that say how a binary file with no header is laid out."""

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QComboBox, QGridLayout, QLabel, QSpinBox, QWidget

from ctreview.formats.recordings.headerless import NUMBER_TYPES, Headerless
from ctreview.formats.recordings.limits import MAX_CHANNELS
from ctreview.gui.widgets.fields import plain_label

FIRST_LAYOUT = "int16,1"

_ADVICE = (
    "This file has no header. Change these until the trace looks like EEG: the wrong type gives noise, "
    "and the wrong count a thick band."
)


class LayoutFields(QWidget):
    changed = pyqtSignal(object)  # the file, opened in the new layout

    def __init__(self, recording: Headerless) -> None:
        super().__init__()
        self._recording = recording
        self._type = QComboBox(accessibleName="Type of number")
        self._type.addItems(NUMBER_TYPES)
        self._type.setCurrentText(recording.number_type)
        self._type.setToolTip("How each sample is stored. The rig's manual says; most use int16.")
        self._count = QSpinBox(accessibleName="Channels in the file")
        self._count.setRange(1, MAX_CHANNELS)
        self._count.setValue(len(recording.channels))
        self._count.setToolTip("How many channels take turns in the file, the unused ones included.")
        self._advice = plain_label(wrap=True)
        self._advice.setAccessibleName("About the layout")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, (text, field) in enumerate(
            (("&Type of number", self._type), ("Channels in the &file", self._count))
        ):
            label = QLabel(text)
            label.setBuddy(field)
            field.setFixedWidth(self.fontMetrics().averageCharWidth() * 22)
            grid.addWidget(label, 0, column)
            grid.addWidget(field, 1, column)
        grid.addWidget(self._advice, 0, 2, 2, 1)
        grid.setColumnStretch(2, 1)
        self.setFocusProxy(self._count)
        self._type.activated.connect(self._lay_out)
        self._count.valueChanged.connect(self._lay_out)
        self._advise()

    def layout_text(self) -> str:
        """Return the layout as `--raw` takes it."""
        return f"{self._type.currentText()},{self._count.value()}"

    def _lay_out(self) -> None:
        self._recording = Headerless(self._recording.path, self.layout_text(), self._recording.size_bytes)
        self._advise()
        self.changed.emit(self._recording)

    def _advise(self) -> None:
        misfits = [note[0].upper() + note[1:] for note in self._recording.notes]
        self._advice.setText(misfits[0] if misfits else _ADVICE)
