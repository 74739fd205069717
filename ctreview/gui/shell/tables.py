"""The tables under the trace. One that has nothing to show has no tab."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from ctreview.gui.deciding.case_table import CaseFilters, CaseTable
from ctreview.gui.deciding.history import HistoryTable
from ctreview.gui.raters.panel import RatersPanel
from ctreview.gui.viewer.state import ViewerState


class Tables(QTabWidget):
    def __init__(self, state: ViewerState, actions: Mapping[str, QAction]) -> None:
        super().__init__(documentMode=True, focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName="Tables")
        self._feed = state.feed
        self.cases, self.filters, self.history = CaseTable(state), CaseFilters(state), HistoryTable(state)
        self.raters = RatersPanel(self._feed, actions)
        self.messages = QPlainTextEdit(
            readOnly=True, accessibleName="Messages", focusPolicy=Qt.FocusPolicy.TabFocus
        )
        pages = {
            "Cases": self.cases,
            "History": self.history,
            "Raters": self.raters,
            "Messages": self.messages,
        }
        for title, page in pages.items():
            self.addTab(page, title)
        self.setCornerWidget(self.filters)
        for signal in (self._feed.changed, self.messages.textChanged):
            signal.connect(self._offer_tabs)
        self._feed.opened.connect(lambda: self.setCurrentWidget(self.cases))

    def _offer_tabs(self) -> None:
        if not self._feed.is_open:
            return
        seen = self._feed.view.sighted
        self._offer(self.history, seen is not None)
        self._offer(self.raters, bool(seen and seen.raters))
        self._offer(self.messages, seen is not None and not self.messages.document().isEmpty())

    def _offer(self, page: QWidget, is_wanted: bool) -> None:
        if self.isTabVisible(self.indexOf(page)) != is_wanted:
            if self.currentWidget() is page:
                self.setCurrentWidget(self.cases)
            self.setTabVisible(self.indexOf(page), is_wanted)
