"""How well each pair of raters agrees."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ctreview.gui.panels.fields import action_button, faint_label
from ctreview.gui.panels.table import Column, Table
from ctreview.gui.session import Session
from ctreview.scoring.agreement import Agreement


class RatersPanel(QWidget):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session = session
        self._pairs: list[Agreement] = []
        columns = [
            Column("Rater", lambda row: self._pairs[row].first),
            Column("Against", lambda row: self._pairs[row].second),
            Column("Cohen's κ", self._kappa, "Cohen's κ", "Agreement over time, beyond chance", numeric=True),
            Column("Event F1", lambda row: f"{self._pairs[row].event_f1:.3f}", "Event F1", numeric=True),
        ]
        self.table = Table("Agreement between raters", columns)
        self._hint = faint_label(
            "Add other people's annotations or reviews, to see them as lanes and compare them.", wrap=True
        )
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
        row.addWidget(self._hint, 1)
        session.changed.connect(self._display)

    def showEvent(self, event: QShowEvent) -> None:
        self._display()

    def _kappa(self, row: int) -> str:
        kappa = self._pairs[row].kappa
        return "–" if kappa is None else f"{kappa:.3f}"

    def _display(self) -> None:
        if self.isVisible() and self._session.is_open:
            pairs = self._session.audit.agreement()
            self.table.display(0)
            self._pairs = pairs
            self.table.display(len(pairs))
            self.table.setVisible(bool(pairs))
            self._hint.setVisible(not pairs)
