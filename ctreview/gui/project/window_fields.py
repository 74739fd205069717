"""The fields in which the windows of an analysis and the handling time are typed."""

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.gui.widgets.fields import faint_label, plain_label, tooltip

_SHARED = "longest shared"
# By the field of AnalysisWindows: its label, what a blank means, and its tip
WINDOW_FIELDS = {
    "window": (
        "Compare",
        _SHARED,
        "The time after the dose over which groups are compared, such as 0 to 160 min. With no dose, it "
        "counts from the start. A blank takes the longest time that the sessions share.",
    ),
    "baseline_window": ("Baseline", _SHARED, "The time before the dose, such as -60 to 0 min."),
    "handling": ("Leave out handling", "none", "Not scored around every dose, such as -1 to 2 min."),
}
_WIDTH_CHARACTERS = 20


class WindowFields(QWidget):
    edited = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit] = {}
        self.typed: dict[str, str] = {}  # the texts that the project does not have yet
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for name, (label, blank, tip) in WINDOW_FIELDS.items():
            field = QLineEdit(placeholderText=blank, accessibleName=label, toolTip=tooltip(tip))
            field.setFixedWidth(field.fontMetrics().averageCharWidth() * _WIDTH_CHARACTERS)
            field.editingFinished.connect(lambda name=name: self._take(name))
            self.fields[name] = field
            row.addWidget(plain_label(label))
            row.addWidget(field)
            row.addSpacing(10)
        row.addWidget(faint_label("Times are from the dose, such as 0 to 160 min or -60 to 0 min."), 1)

    def display(self, windows: AnalysisWindows) -> None:
        """Show the project's windows, but leave a field alone while it is being typed in."""
        self.typed = {}
        for name, field in self.fields.items():
            if not field.isModified():
                field.setText(windows.as_text().get(name, ""))

    def _take(self, name: str) -> None:
        field = self.fields[name]
        if field.isModified() and self.isVisible():
            field.setModified(False)
            self.typed = {**self.typed, name: field.text()}
            self.edited.emit()
