"""The ROC curves against the original and the reviewed annotations."""

import math
from collections.abc import Iterator
from itertools import pairwise

from PyQt6.QtCore import QLineF, QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF

from ctreview.gui.scores.plot import Plot, Spot
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.drawing import blank_picture, hairline
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.theme import mix
from ctreview.review.audit.scores import Comparison, Scores

Rates = tuple[float, float]  # false, true

_CORNERS = (0.1, 0.2, 0.4)  # the sides of the squares that a closer view can show
_MARKER_PX = 9
_STAR = QPolygonF(
    QPointF(math.sin(k * math.pi / 5), -math.cos(k * math.pi / 5)) * (2.6 if k % 2 else 6.5)
    for k in range(10)
)


def crowded_corner(scores: Scores) -> float:
    """Return the side of the square at the ideal corner with half of each curve, its ring and star."""
    reaches = [0.0]
    for comparison in (each for each in scores if each.reference.total_us):
        curve = comparison.curve
        if curve.best is None:
            return 1
        points = sorted(_reach(curve.rates[position]) for position in curve.kept)
        in_use = comparison.score.fpr, comparison.score.tpr
        reaches += [points[len(points) // 2], _reach(curve.rates[curve.best]), _reach(in_use)]
    return next((side for side in _CORNERS if side >= max(reaches)), 1)


def _reach(rates: Rates) -> float:
    return max(rates[0], 1 - rates[1])


class RocPlot(Plot):
    legend = (
        "The ROC curve: each point is one threshold, and the top left corner is ideal. The ring is the "
        "threshold in use, the star the best, and a cross is misleading. Grey is the original list, and blue "
        "the reviewed."
    )

    def __init__(self, feed: Feed, preferences: Preferences) -> None:
        super().__init__("ROC curves", feed, preferences)
        self._scores: Scores | None = None
        self._corner, self._looks_closer = 1.0, True
        self._backdrop = QPixmap()
        self._backdrop_of: tuple[object, ...] = ()

    @property
    def is_crowded(self) -> bool:
        return self._corner < 1

    @property
    def side(self) -> float:
        """Return the side of the square on show."""
        return self._corner if self._looks_closer else 1

    def display(self, scores: Scores | None) -> None:
        self._scores, self._corner = scores, crowded_corner(scores) if scores else 1
        self.update()

    def look_closer(self, on: bool) -> None:
        self._looks_closer = on
        self.update()

    def position_of(self, rates: Rates) -> QPointF:
        return self.place(rates[0] / self.side, 1 - (1 - rates[1]) / self.side)

    def spots(self) -> Iterator[Spot]:
        for name, comparison in reversed(self._scores._asdict().items()) if self._scores else ():
            curve = comparison.curve
            for position, rates in enumerate(curve.rates if comparison.reference.total_us else ()):
                score = curve.scores[position]
                verdict = "misleading" if score.misleading else f"DFI {score.dfi:.3f}"
                if _reach(rates) <= self.side:
                    yield Spot(
                        self.position_of(rates),
                        curve.variants[position],
                        f"{verdict} against the {name}",
                        (position != curve.best, score.misleading),
                    )

    def paintEvent(self, event: QPaintEvent) -> None:
        scores, theme = self._scores, self._preferences.theme
        if scores is None:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.paper)
            return
        original = scores.original
        backdrop_of = original.curve, original.score, theme, self.size(), self.devicePixelRatioF(), self.side
        if backdrop_of != self._backdrop_of:  # few edits change the axes or the original curve
            self._backdrop, self._backdrop_of = blank_picture(self, theme.paper), backdrop_of
            with QPainter(self._backdrop) as painter:
                self._draw_rates(painter)
                # It is broad, so that it still shows where the reviewed curve lies on it.
                self._draw_curve(
                    painter, original, theme.faint, QPen(mix(theme.paper, theme.faint, 0.4), 3.5)
                )
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            self._draw_curve(painter, scores.reviewed, theme.accent, hairline(theme.accent))

    def _draw_rates(self, painter: QPainter) -> None:
        side, shares = self.side, (0, 0.5, 1)
        self.draw_axes(
            painter,
            ("False positive rate", "True positive rate"),
            {share: f"{share * side:.2g}" for share in shares},
            {share: f"{1 - (1 - share) * side:.2g}" for share in shares},
        )
        if side == 1:
            painter.setPen(hairline(self._preferences.theme.rule))
            painter.drawLine(QLineF(self.place(0, 0), self.place(1, 1)))

    def _draw_curve(self, painter: QPainter, comparison: Comparison, colour: QColor, line: QPen) -> None:
        if not comparison.reference.total_us:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self.area.adjusted(-_MARKER_PX, -_MARKER_PX, 3, 3))
        curve, at = comparison.curve, self.position_of
        kept = sorted({curve.rates[position] for position in curve.kept})
        points = [at(rates) for rates in ((0, 0), *kept, (1, 1))]
        if kept:
            painter.setPen(line)
            painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
        painter.setPen(hairline(colour))
        for point in map(at, set(curve.rates).difference(kept)):
            painter.drawLines(
                [QLineF(-3, -3, 3, 3).translated(point), QLineF(-3, 3, 3, -3).translated(point)]
            )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        for point in points[1:-1]:
            painter.drawEllipse(point, 2, 2)
        painter.setClipping(False)
        if curve.best is not None:
            painter.drawPolygon(_STAR.translated(at(curve.rates[curve.best])))
        painter.setPen(QPen(colour, 1.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(at((comparison.score.fpr, comparison.score.tpr)), 7, 7)
