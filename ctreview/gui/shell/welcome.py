"""What the window shows while nothing is open."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ctreview.gui.widgets.fields import faint_label, plain_label, tooltip
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.progress import ProgressStrip
from ctreview.gui.widgets.worker import Worker

_WIDTH_PX = 560


class Welcome(QWidget):
    chosen = pyqtSignal(object)  # a recent path

    def __init__(self, actions: Mapping[str, QAction], preferences: Preferences, worker: Worker) -> None:
        super().__init__()
        self._preferences = preferences
        title = plain_label("ctreview")
        font = title.font()
        font.setPointSizeF(font.pointSizeF() * 2.4)
        title.setFont(font)
        choices, self.progress = self._build_choices(actions), ProgressStrip(worker, wrap=True)
        self.progress.setContentsMargins(0, 16, 0, 0)
        self.progress.shown.connect(choices.setHidden)
        card = QWidget()
        column = QVBoxLayout(card)
        purpose = faint_label("Find and check the seizures in a recording, or in a whole study's folder.")
        for widget in (title, purpose, choices, self.progress):
            column.addWidget(widget)
        card.setFixedWidth(_WIDTH_PX)
        outer, middle = QVBoxLayout(self), QHBoxLayout()
        middle.addWidget(card)
        outer.addStretch(2)
        outer.addLayout(middle)
        outer.addStretch(3)

    def _build_choices(self, actions: Mapping[str, QAction]) -> QWidget:
        choices, buttons = QWidget(), QHBoxLayout()
        self.buttons = {}
        for name, title in (
            ("open", "Open a recording…"),
            ("open_folder", "Open a folder…"),
            ("demo", "Try the demo"),
        ):
            button = self.buttons[name] = QPushButton(
                title, accessibleName=title, minimumHeight=38, autoDefault=True
            )
            button.setToolTip(actions[name].toolTip())
            button.clicked.connect(actions[name].trigger)
            buttons.addWidget(button)
        self._recent_title, self.recent = plain_label("Recent"), QListWidget(accessibleName="Recent files")
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideRight)
        for signal in (self.recent.itemClicked, self.recent.itemActivated):
            signal.connect(lambda item: self.chosen.emit(item.data(Qt.ItemDataRole.UserRole)))
        column = QVBoxLayout(choices)
        column.setContentsMargins(0, 16, 0, 0)
        column.setSpacing(8)
        column.addLayout(buttons)
        hint = (
            "Or drop a file or a folder here. "
            "Annotations are found inside a recording, or beside it under the same name. "
        )
        column.addWidget(faint_label(hint + "The demo's recordings are simulated.", wrap=True))
        column.addSpacing(12)
        column.addWidget(self._recent_title)
        column.addWidget(self.recent)
        return choices

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in self._preferences.recent:
            remark = self._preferences.project_note(path).progress or path.parent.name
            item = QListWidgetItem(f"{path.name}    ({remark})", self.recent)
            item.setToolTip(tooltip(str(path)))
            item.setData(Qt.ItemDataRole.UserRole, path)
        self.recent.setFixedHeight(self.recent.sizeHintForRow(0) * self.recent.count() + 8)
        for widget in (self._recent_title, self.recent):
            widget.setVisible(self.recent.count() > 0)
