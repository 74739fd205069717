"""The gallery's page, with its buttons above and the state of the learning below."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ctreview.gui.deciding.case_table import CaseFilters
from ctreview.gui.gallery import words
from ctreview.gui.gallery.layout import CASE_TILE_S, SEARCH_TILE_S
from ctreview.gui.gallery.tiles import Tiles
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ChoiceBox, ElidedLabel, bold, tooltip
from ctreview.review.audit.gallery import PAGE_SIZES
from ctreview.review.audit.view import PageView

_FEWEST_WORTH_A_SAMPLE = 100
_KEYS = "Click or Space marks; Enter opens; PgDown skips."


class GalleryPanel(QWidget):
    def __init__(self, state: ViewerState, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._state, self._actions = state, actions
        self.tiles, self.filters = Tiles(state), CaseFilters(state)
        self.tiles.opened.connect(actions["open_case"].trigger)
        self.headline = bold(ElidedLabel())
        self.legend = ElidedLabel(faint=True)
        self.standing = ElidedLabel()
        self.page_size = ChoiceBox({size: f"{size} a page" for size in PAGE_SIZES}, self._resize)
        self.page_size.setAccessibleName("Cases a page")
        self.buttons = {
            name: self._button(name)
            for name in ("accept", "reject", "gallery", "sample", "search", "give_up")
        }
        self.buttons["gallery"].setText("Single case (G)")
        rows = (
            (self.headline, self.buttons["accept"], self.buttons["reject"], self.buttons["gallery"]),
            (self.legend, self.filters, self.page_size),
            (self.standing, self.buttons["sample"], self.buttons["search"], self.buttons["give_up"]),
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 2)
        column.setSpacing(2)
        for widgets in rows:
            row = QHBoxLayout()
            row.setContentsMargins(6, 0, 4, 0)
            row.setSpacing(4)
            for widget in widgets:
                row.addWidget(widget, 1 if widget is widgets[0] else 0)
            column.addLayout(row)
        column.insertWidget(2, self.tiles, 1)
        offers = (actions[name].enabledChanged for name in ("sample", "search"))
        for signal in (state.changed, state.viewport.changed, *offers):
            signal.connect(self._display)

    def _button(self, name: str) -> QToolButton:
        """Return a button with words of its own, since the action's words are for a single case."""
        action = self._actions[name]
        button = QToolButton(focusPolicy=Qt.FocusPolicy.TabFocus, text=action.iconText())
        button.setAccessibleName(action.text().replace("&", ""))
        button.setToolTip(tooltip(action.toolTip()))
        button.clicked.connect(action.trigger)
        return button

    def _resize(self, size: int) -> None:
        self._state.preferences.page_size = size
        self._state.feed.resize_page(size)

    def _display(self) -> None:
        if not self._state.feed.is_open or (page := self._state.view.page) is None:
            return
        view, buttons = self._state.view, self.buttons
        seen = view.sighted
        sample = seen.sample if seen and not page.is_search else None
        self.headline.setText(words.headline(view, page))
        self.legend.setText(f"{self._scale(page)} {_KEYS}")
        self.tiles.empty_text = "" if page.tiles else words.empty_page(view)
        self.page_size.display(page.size)
        self.filters.setEnabled(not (sample or page.is_search))
        if seen and seen.search:
            self.standing.setText(f"Looking for missed seizures: {seen.search.describe()}.")
        else:
            self.standing.setText(words.sample_state(sample) if sample else seen.learned if seen else "")
        self._show_buttons(page, is_busy=bool(sample or page.is_search))
        buttons["sample"].setText(words.next_step_of_sample(sample))

    def _show_buttons(self, page: PageView, *, is_busy: bool) -> None:
        buttons, actions = self.buttons, self._actions
        buttons["accept"].setText("Accept the rest (A)")
        buttons["reject"].setText("No seizure in the rest (R)" if page.is_search else "Reject the rest (R)")
        buttons["accept"].setVisible(not page.is_search)
        for name in ("accept", "reject"):
            buttons[name].setEnabled(bool(page.rest or page.is_search))
        decided, cases = self._state.view.progress
        is_many = is_busy or cases - decided >= _FEWEST_WORTH_A_SAMPLE
        buttons["sample"].setVisible(actions["sample"].isEnabled() and is_many)
        buttons["search"].setVisible(actions["search"].isEnabled() and not is_busy)
        buttons["give_up"].setVisible(is_busy)

    def _scale(self, page: PageView) -> str:
        tile_s = SEARCH_TILE_S if page.is_search else CASE_TILE_S
        colours = "" if self._state.view.blind else " Blue: the case; red: the detection."
        if page.is_search:
            colours = " The faded ends are only context."
        return f"{tile_s} s wide, ±{self._state.reach_mv:.2g} mV.{colours}"
