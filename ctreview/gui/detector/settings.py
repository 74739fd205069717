"""Everything that can be set of the detection and its scoring, in one column."""

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from ctreview.gui.detector.filters import FiltersPanel
from ctreview.gui.detector.panel import DetectorPanel
from ctreview.gui.detector.scoring import ScoringPanel
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.viewport import Viewport
from ctreview.gui.widgets.fields import bold, plain_label


class SettingsPanel(QWidget):
    def __init__(self, feed: Feed, viewport: Viewport) -> None:
        super().__init__()
        self.detector = DetectorPanel(feed, viewport)
        self.filters = FiltersPanel(feed)
        self.scoring = ScoringPanel(feed)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        sections = {"Detector": self.detector, "Filters": self.filters, "Scoring": self.scoring}
        for title, section in sections.items():
            heading = bold(plain_label(title))
            heading.setContentsMargins(8, 6, 0, 0)
            column.addWidget(heading)
            column.addWidget(section)
        column.addStretch(1)
