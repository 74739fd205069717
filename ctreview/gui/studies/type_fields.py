"""The choices of the results that matter only with several types of event."""

from collections.abc import Collection

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ctreview.core.event_types import event_type_named, in_order
from ctreview.gui.widgets.fields import tooltip


class TypeFields(QWidget):
    """The fields for the types of event, which are hidden until the results have more than one type."""

    edited = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(visible=False)
        self._poolable: tuple[str, ...] = ()
        self.pool = QCheckBox("Count all seizures as one type")
        self.pool.setToolTip(tooltip("Point events, such as spikes, stay apart."))
        self.all_scored = QCheckBox("Every type was looked for")
        self.all_scored.setToolTip(
            tooltip("A session with no event of a type was free of it, although nothing shows a search.")
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for box in (self.pool, self.all_scored):
            box.clicked.connect(self.edited)
            row.addWidget(box)
        row.addStretch()

    @property
    def pooled(self) -> tuple[str, ...]:
        return self._poolable if self.pool.isChecked() else ()

    def display(self, event_types: Collection[str]) -> None:
        if not self.pooled:  # or the types are no longer those of the reviews
            self._poolable = tuple(
                in_order(name for name in event_types if not event_type_named(name).is_point)
            )
            self.pool.setEnabled(len(self._poolable) > 1)
            self.setVisible(len(event_types) > 1)
