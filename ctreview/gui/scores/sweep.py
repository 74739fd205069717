"""How many seizures each threshold finds, for a recording with no annotations to score against."""

from collections.abc import Iterator

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF

from ctreview.core.words import counted
from ctreview.gui.scores.plot import Plot, Spot
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.drawing import hairline, round_step
from ctreview.gui.widgets.preferences import Preferences
from ctreview.review.cases.findings import Findings


class SweepPlot(Plot):
    legend = "The ring is the threshold in use. Where the curve is level, the exact threshold matters little."

    def __init__(self, feed: Feed, preferences: Preferences) -> None:
        super().__init__("Detections at each threshold", feed, preferences)
        self._findings: Findings | None = None
        self._levels, self._most = (0.0, 1.0), 1.0

    def display(self, findings: Findings | None) -> None:
        if findings is self._findings:
            return
        self._findings = findings
        if findings:
            points = [*findings.swept, (findings.parameters, findings.detection.seizures)]
            levels = [parameters.level for parameters, _ in points]
            self._levels = min(levels), max(levels)
            self._most = 2 * round_step(max(2, *(len(seizures) for _, seizures in points)) / 2)
        self.update()

    def spots(self) -> Iterator[Spot]:
        for parameters, seizures in self._findings.swept if self._findings else ():
            yield Spot(
                self._place_of(parameters.level, len(seizures)),
                parameters,
                counted(len(seizures), "detection"),
            )

    def _place_of(self, level: float, count: int) -> QPointF:
        low, high = self._levels
        return self.place((level - low) / ((high - low) or 1), count / self._most)

    def paintEvent(self, event: QPaintEvent) -> None:
        findings, theme = self._findings, self._preferences.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper)
            if findings is None:
                return
            unit = findings.parameters.swept.unit
            self.draw_axes(
                painter,
                (f"Threshold, {unit}" if unit else "Threshold", "Detections"),
                {end: f"{level:.2g}" for end, level in enumerate(self._levels)},
                {share: f"{share * self._most:g}" for share in (0, 0.5, 1)},
            )
            points = [spot.place for spot in self.spots()]
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(hairline(theme.accent))
            painter.drawPolyline(QPolygonF(points))
            painter.setBrush(theme.accent)
            for point in points:
                painter.drawEllipse(point, 1.8, 1.8)
            painter.setPen(QPen(theme.accent, 1.6))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(
                self._place_of(findings.parameters.level, len(findings.detection.seizures)), 7, 7
            )
