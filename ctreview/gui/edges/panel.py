"""The edge mode's page: the whole case above, and its onset and offset side by side below."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ctreview.gui.edges.state import EdgeMode
from ctreview.gui.edges.views import EdgeView, WholeCaseView
from ctreview.gui.edges.words import describe_misfit
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ElidedLabel, bold

_BUTTONS = {
    "previous": "Previous (Up)",
    "next": "Skip (Down)",
    "take_proposed_edges": "Proposed edges (W)",
    "open_case": "Keep, and next (Enter)",
    "reject": "Reject (R)",
    "edge_mode": "Leave (E)",
}
_MAGNIFIED_STRETCH = 3  # of the height, against 1 for the whole case


class EdgePanel(QWidget):
    def __init__(self, state: ViewerState, mode: EdgeMode, actions: Mapping[str, QAction]) -> None:
        super().__init__(accessibleName="Edge mode", focusPolicy=Qt.FocusPolicy.StrongFocus)
        self._state = state
        self.headline = bold(ElidedLabel())
        self.onset = EdgeView(state, mode, "onset")
        self.offset = EdgeView(state, mode, "offset")
        row = QHBoxLayout()
        row.setSpacing(4)
        row.addWidget(self.headline, 1)
        for name, text in _BUTTONS.items():
            row.addWidget(_button(actions[name], text))
        traces = QGridLayout()
        traces.addWidget(WholeCaseView(state), 0, 0, 1, 2)
        traces.addWidget(self.onset, 1, 0)
        traces.addWidget(self.offset, 1, 1)
        traces.setRowStretch(0, 1)
        traces.setRowStretch(1, _MAGNIFIED_STRETCH)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 6, 2)
        column.addLayout(row)
        column.addLayout(traces, 1)
        state.changed.connect(self._display)

    def _display(self) -> None:
        view = self._state.view
        if view.current_row is None:
            self.headline.setText("No case is selected. Press Down.")
            return
        status = view.row(view.current_row).status.capitalize()
        self.headline.setText(
            f"{view.current_row + 1} of {view.row_count}. {status}. {describe_misfit(view)}"
        )


def _button(action: QAction, text: str) -> QToolButton:
    """Return a button with words of its own, since the action's are those for the full view."""
    button = QToolButton(focusPolicy=Qt.FocusPolicy.TabFocus, text=text, accessibleName=text)
    button.clicked.connect(action.trigger)
    action.enabledChanged.connect(button.setEnabled)
    return button
