"""A worker's progress, in words and as a bar, with the button that cancels it."""

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from ctreview.gui.widgets.fields import plain_label
from ctreview.gui.widgets.masking import masked
from ctreview.gui.widgets.worker import Worker

_QUIET_MS = 200  # quicker work shows nothing, which would only flicker
_STEPS = 1000


class ProgressStrip(QWidget):
    """A strip that shows a worker's progress, and hides while it is idle."""

    shown = pyqtSignal(bool)

    def __init__(self, worker: Worker, *, wrap: bool = False) -> None:
        super().__init__()
        self.activity = plain_label(wrap=wrap)
        self._bar = QProgressBar(textVisible=False, accessibleName="Progress")
        self._bar.setFixedSize(130, 12)
        self.cancel_button = QToolButton(
            text="Cancel", focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName="Cancel"
        )
        self.cancel_button.clicked.connect(lambda: worker.cancel())
        self._revealing = QTimer(self, singleShot=True, interval=_QUIET_MS, timeout=lambda: self._show(True))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.activity, 1)
        row.addWidget(self._bar)
        row.addWidget(self.cancel_button)
        self.hide()
        worker.progressed.connect(self._progressed)
        worker.idle.connect(lambda: self._show(False))

    def _progressed(self, activity: str, fraction: float | None) -> None:
        self.activity.setText(f"{masked(activity)}…")
        self._bar.setRange(0, 0 if fraction is None else _STEPS)
        self._bar.setValue(round((fraction or 0) * _STEPS))
        if self.isHidden() and not self._revealing.isActive():
            self._revealing.start()

    def _show(self, shown: bool) -> None:
        self._revealing.stop()
        self.setVisible(shown)
        self.shown.emit(shown)
