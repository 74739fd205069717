"""The gallery's page, with its buttons above and the state of the learning below."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ctreview.core.event_types import SEIZURE, event_type_named
from ctreview.core.words import counted
from ctreview.gui.deciding.case_table import CaseFilters
from ctreview.gui.gallery import words
from ctreview.gui.gallery.tiles import Tiles
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ChoiceBox, ElidedLabel, bold, tooltip
from ctreview.project.reviewing.queue import ORDERS
from ctreview.review.audit.page_view import PageView
from ctreview.review.audit.paging import PAGE_SIZES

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
        self.order = ChoiceBox(ORDERS, state.feed.order_asked.emit)  # of the project's queue
        self.order.setAccessibleName("Order")
        self.buttons = {
            name: self._button(name)
            for name in ("accept", "reject", "gallery", "sample", "spot_check", "give_up")
        }
        rows = (
            (self.headline, self.buttons["accept"], self.buttons["reject"], self.buttons["gallery"]),
            (self.legend, self.filters, self.order, self.page_size),
            (self.standing, self.buttons["sample"], self.buttons["spot_check"], self.buttons["give_up"]),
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
        offers = (actions[name].enabledChanged for name in ("sample", "spot_check"))
        for signal in (state.changed, state.viewport.changed, state.feed.project_page_changed, *offers):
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
        feed = self._state.feed
        page = feed.page
        if page is None:
            return
        is_of_project = not feed.is_open
        is_busy = page.sample is not None
        to_come = feed.sessions_to_come if is_of_project else 0
        self.legend.setText(f"{self._scale(page)} {_KEYS}")
        if to_come and not page.tiles:
            self.headline.setText("Opening the sessions…")
            self.tiles.empty_text = "The cases come as soon as a session is indexed."
        else:
            self.headline.setText(words.headline(page))
            self.tiles.empty_text = "" if page.tiles else words.empty_page(page, is_of_project=is_of_project)
        self.page_size.display(page.size)
        self.filters.setVisible(not is_of_project)
        self.filters.setEnabled(not is_busy)
        self.order.setVisible(is_of_project and not page.blind)
        self.order.setEnabled(not is_busy)
        self.order.display(feed.project_order)
        coming = f"{counted(to_come, 'session')} still to join. " if to_come else ""
        self.standing.setText(coming + (words.sample_state(page.sample) if page.sample else page.standing))
        self._show_buttons(page, is_busy=is_busy)
        self.buttons["sample"].setText(words.next_step_of_sample(page.sample))
        self.buttons["gallery"].setText("Sessions (G)" if is_of_project else "Single case (G)")

    def _show_buttons(self, page: PageView, *, is_busy: bool) -> None:
        buttons, actions = self.buttons, self._actions
        buttons["accept"].setText("Accept the rest (A)")
        buttons["reject"].setText("Reject the rest (R)")
        for name in ("accept", "reject"):
            buttons[name].setEnabled(bool(page.rest))
        decided, cases = page.progress
        is_many = is_busy or cases - decided >= _FEWEST_WORTH_A_SAMPLE
        buttons["sample"].setVisible(actions["sample"].isEnabled() and is_many)
        buttons["spot_check"].setVisible(actions["spot_check"].isEnabled() and 0 < decided == cases)
        buttons["give_up"].setVisible(is_busy)

    def _scale(self, page: PageView) -> str:
        tile_s = event_type_named(page.tiles[0].source.event_type if page.tiles else SEIZURE).tile_s
        colours = "" if page.blind else " Blue: the case; the bar beneath: the detection."
        height = (
            f"±{self._state.reach_mv:.2g} mV" if self._state.feed.is_open else "each at its session's scale"
        )
        second = next((tile.source.second for tile in page.tiles if tile.source.second), None)
        lower = f" Grey: the {second.name}." if second else ""
        return f"{tile_s} s wide, {height}.{lower}{colours}"
