"""How well each pair of raters agrees."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.fields import action_button
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.review.audit.change import Change
from ctreview.scoring.agreement import Agreement, agreement


class RatersPanel(QWidget):
    def __init__(self, feed: Feed, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._feed = feed
        self._pairs: list[Agreement] = []
        columns = [
            TableColumn("Rater", lambda row: self._pairs[row].first),
            TableColumn("Against", lambda row: self._pairs[row].second),
            TableColumn(
                "Cohen's κ", self._kappa, "Cohen's κ", "Agreement over time, beyond chance", numeric=True
            ),
            TableColumn("Event F1", lambda row: f"{self._pairs[row].event_f1:.3f}", "Event F1", numeric=True),
        ]
        self.table = TextTable("Agreement between raters", columns)
        buttons, row = QVBoxLayout(), QHBoxLayout(self)
        for name in ("add_rater", "next_disagreement", "start_from_majority", "remove_rater"):
            button = action_button(actions[name])
            button.setSizePolicy(self.sizePolicy().horizontalPolicy(), button.sizePolicy().verticalPolicy())
            buttons.addWidget(button)
        buttons.setSpacing(2)
        buttons.addStretch()
        row.setContentsMargins(4, 4, 4, 0)
        row.addLayout(buttons)
        row.addWidget(self.table, 1)
        feed.on_change(Change.CONTENT, self._display)

    def showEvent(self, event: QShowEvent) -> None:
        self._display()

    def _kappa(self, row: int) -> str:
        kappa = self._pairs[row].kappa
        return "–" if kappa is None else f"{kappa:.3f}"

    def _display(self) -> None:
        if self.isVisible() and self._feed.is_open:
            seen, duration_s = self._feed.view.sighted, self._feed.view.signal.duration_s
            pairs = (
                agreement(seen.people, duration_s, seen.scores.original.reference.excluded) if seen else []
            )
            self.table.display(0)
            self._pairs = pairs
            self.table.display(len(pairs))
