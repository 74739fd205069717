"""The ROC curves against the original and the reviewed annotations."""

import math

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPen
from PyQt6.QtWidgets import QToolTip

from ctreview.detection.detectors import AnyParameters
from ctreview.detection.parameters import Parameters
from ctreview.gui.session import Session
from ctreview.gui.theme import Theme, mix
from ctreview.gui.viewer.canvas import small_font
from ctreview.review.audit import Standing

_REACH_PX = 10
_TICKS = [[(0, "0"), (0.5, "0.5"), (1, "1")], [(0.25, ""), (0.75, "")]]


def describe_level(parameters: AnyParameters) -> str:
    return f"{parameters.level:.4g} {'mV' if isinstance(parameters, Parameters) else 'SD'}"


class _Series:
    """One curve, with its points, its best point, its misleading points and the current one."""

    def __init__(self, plot: pg.PlotWidget) -> None:
        self.line = pg.PlotCurveItem(antialias=True)
        self.misleading, self.points, self.best, self.current = (
            pg.ScatterPlotItem(symbol=symbol, size=size)
            for symbol, size in (("x", 6), ("o", 5), ("star", 13), ("o", 15))
        )
        for item in (self.line, self.misleading, self.points, self.best, self.current):
            plot.addItem(item)
        self._shown: dict[object, object] = {}

    def colour(self, colour: QColor, line: QPen) -> None:
        self.line.setPen(line)
        for item in (self.misleading, self.points, self.best, self.current):
            item.setPen(pg.mkPen(colour, width=1.6) if item is self.current else pg.mkPen(None))
            item.setBrush(pg.mkBrush(None if item is self.current else colour))

    def show(self, standing: Standing) -> None:
        curve, score = standing.curve, standing.score
        kept = sorted(curve.rates[position] for position in curve.kept)
        scored = bool(standing.reference.total_us)
        apart = [rates for position, rates in enumerate(curve.rates) if scored and position not in curve.kept]
        for item, points in (
            (self.line, [(0, 0), *kept, (1, 1)] if kept else []),
            (self.points, kept),
            (self.misleading, apart),
            (self.best, [] if curve.best is None else [curve.rates[curve.best]]),
            (self.current, [(score.fpr, score.tpr)] if scored else []),
        ):
            if points != self._shown.get(item):
                self._shown[item] = points
                item.setData(x=[point[0] for point in points], y=[point[1] for point in points])


class RocPlot(pg.PlotWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(enableMenu=False)
        self._session = session
        self._theme: Theme | None = None
        self.setAccessibleName("ROC curves")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.setRange(xRange=(0, 1), yRange=(0, 1), padding=0.06)
        self.getPlotItem().setContentsMargins(2, 4, 6, 2)
        for side in ("left", "bottom"):
            self.getAxis(side).setTicks(_TICKS)
            self.getAxis(side).setTickFont(small_font())
        self.getAxis("left").setWidth(40)
        self._chance = pg.PlotCurveItem([0, 1], [0, 1], antialias=True)
        self.addItem(self._chance)
        self._series = {name: _Series(self) for name in ("original", "reviewed")}

    def display(self, theme: Theme) -> None:
        if theme is not self._theme:
            self._theme = theme
            self.setBackground(theme.paper)
            self._chance.setPen(pg.mkPen(theme.rule, style=Qt.PenStyle.DashLine))
            for side, title in (("left", "True positive rate"), ("bottom", "False positive rate")):
                axis = self.getAxis(side)
                axis.setPen(theme.faint)
                axis.setTextPen(theme.faint)
                axis.setLabel(
                    title, **{"color": theme.faint.name(), "font-size": f"{small_font().pointSizeF()}pt"}
                )
            # The original is broad, so that it still shows where the reviewed curve lies on it.
            self._series["original"].colour(
                theme.faint, pg.mkPen(mix(theme.paper, theme.faint, 0.4), width=4)
            )
            self._series["reviewed"].colour(theme.accent, pg.mkPen(theme.accent))
        for name, series in self._series.items():
            series.show(getattr(self._session.audit, name))

    def position_of(self, rates: tuple[float, float]) -> QPointF:
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(*rates))))

    def _nearest(self, point: QPointF) -> tuple[AnyParameters, str] | None:
        """The sweep's point under the mouse. Of several in one place, the best, or else one that is kept."""
        candidates = []
        for name in reversed(self._series):
            standing = getattr(self._session.audit, name)
            for position, rates in enumerate(standing.curve.rates if standing.reference.total_us else ()):
                offset, score = self.position_of(rates) - point, standing.curve.scores[position]
                rank = (
                    round(math.hypot(offset.x(), offset.y())),
                    position != standing.curve.best,
                    score.misleading,
                )
                verdict = "misleading" if score.misleading else f"DFI {score.dfi:.3f}"
                variant = standing.curve.variants[position]
                candidates.append((rank, variant, f"{describe_level(variant)}: {verdict} against the {name}"))
        nearest = min(candidates, key=lambda candidate: candidate[0], default=None)
        return nearest[1:] if nearest and nearest[0][0] <= _REACH_PX else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (nearest := self._nearest(event.position())):
            self._session.set_parameters(nearest[0])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self._nearest(event.position())
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            nearest = self._nearest(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), f"{nearest[1]}. Click to apply." if nearest else "", self)
            return True
        return super().viewportEvent(event)
