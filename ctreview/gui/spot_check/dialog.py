"""The window in which a spot check is marked. It knows no name, time, group or listed seizure."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ctreview.core.event_types import worded_for
from ctreview.gui.spot_check.rows import GAIN_STEP, StretchRows
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.fields import bold, faint_label, plain_label, tint
from ctreview.gui.widgets.theme import Theme
from ctreview.review.spot_check.marking import Marking
from ctreview.review.spot_check.subject import StretchTrace

_TASK = "Mark every seizure from its onset to its offset. Mark the grey ends too, even if one begins there."
_KEYS = (
    "Drag to mark, or to move an edge; click a mark to remove it. Or move with the arrows (Shift: finely; "
    "Ctrl: far), press Space at each edge, and Delete to remove. + and - or the wheel change the gain. A "
    "tick is 1 s."
)


class SpotCheckDialog(QDialog):
    """The dialog for marking a check's stretches. It is accepted when the last page is done."""

    def __init__(
        self, marking: Marking, traces: Sequence[StretchTrace], theme: Theme, parent: QWidget
    ) -> None:
        super().__init__(parent, windowTitle="Spot check")
        self._marking = marking
        self.rows = StretchRows(marking, traces, theme)
        self.headline = bold(plain_label(wrap=True))
        self.trouble = plain_label(wrap=True)
        tint(self.trouble, theme.caution)
        bottom = QHBoxLayout()
        bottom.addWidget(self._button("Go on later (Esc)", self.reject))
        bottom.addWidget(self.trouble, 1)
        bottom.addWidget(self._button("Undo", partial(self.rows.do, marking.undo), "Ctrl+Z"))
        self._back = self._button("Back (PgUp)", partial(self.rows.do, marking.turn_back), "PgUp")
        self._next = self._button("", self._finish_page, "Return", "Enter")
        bottom.addWidget(self._back)
        bottom.addWidget(self._next)
        for keys, factor in (("+", GAIN_STEP), ("=", GAIN_STEP), ("-", 1 / GAIN_STEP)):
            QShortcut(QKeySequence(keys), self, partial(self.rows.amplify, factor))
        column = QVBoxLayout(self)
        column.addWidget(self.headline)
        column.addWidget(faint_label(_KEYS, wrap=True))
        column.addWidget(self.rows, 1)
        column.addLayout(bottom)
        self.rows.changed.connect(self._display)
        self.rows.refused.connect(lambda text: self.trouble.setText(for_window(text)))
        self.setGeometry(parent.geometry())  # over the list, which must not be seen
        self.rows.setFocus()
        self._display()

    def _button(self, text: str, run: Callable[[], object], *keys: str) -> QPushButton:
        button = QPushButton(text, autoDefault=False, focusPolicy=Qt.FocusPolicy.NoFocus)
        button.clicked.connect(lambda: run())
        for each in keys:
            shortcut = QShortcut(QKeySequence(each), self, run)
            shortcut.setAutoRepeat(False)  # a held key would pass pages unseen
        return button

    def _finish_page(self) -> None:
        if self.rows.is_marking:
            self.trouble.setText(
                "A mark has only one edge. Press Space at its other edge, or Esc to drop it."
            )
            return
        self.rows.do(self._marking.finish_page)
        if self._marking.check.is_done:
            self.accept()

    def _display(self) -> None:
        marking = self._marking
        place = (
            f"{marking.first + 1:,}–{marking.first + marking.row_count:,} of {len(marking.check.stretches):,}"
        )
        self.headline.setText(f"{place}. {worded_for(marking.check.event_type, _TASK)}")
        self.trouble.clear()
        self._back.setEnabled(marking.first > 0)
        self._next.setText("Finish for good (Enter)" if marking.is_on_last_page else "All are marked (Enter)")
