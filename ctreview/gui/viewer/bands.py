"""The horizontal bands of the viewer. Each is one graphics item, however much it shows."""

import math
from datetime import timedelta

import pyqtgraph as pg
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

from ctreview.core.timetext import format_date, format_time, seconds_into_day
from ctreview.gui.viewer.drawing import CENTRED, draw_stripes, round_step, text_width_px, write
from ctreview.gui.viewer.lanes import Lane
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.viewport import GUTTER_PX

_TICK_SPACING_PX = 95
_CLOCK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)


class ViewerBand(pg.GraphicsObject):
    """A band that paints in the canvas's own pixels, so that no transform is recomputed as the view moves."""

    share = 0.0  # of the room that the bands of fixed height leave
    height_px = 0

    def __init__(self, state: ViewerState) -> None:
        super().__init__()
        self.state = state
        self.area = QRectF()

    def place(self, top_px: int, height_px: int) -> None:
        self.prepareGeometryChange()
        self.area = QRectF(GUTTER_PX, top_px, self.state.viewport.width_px, height_px)

    def boundingRect(self) -> QRectF:
        return self.area.adjusted(-GUTTER_PX, 0, 0, 0)

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.state.feed.is_open and not self.area.isEmpty():
            painter.setFont(self.scene().font())
            self.draw_gutter(painter, QRectF(2, self.area.top(), GUTTER_PX - 8, self.area.height()))
            painter.save()
            painter.setClipRect(self.area)
            self.draw(painter)
            painter.restore()

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        """Draw the band's name or scale."""

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def explain(self, time_s: float) -> str:
        """Return what the band shows at this time, in words."""
        return ""


class LaneBand(ViewerBand):
    height_px = 21

    def __init__(self, state: ViewerState, position: int) -> None:
        super().__init__(state)
        self._position = position

    @property
    def lane(self) -> Lane:
        return self.state.lanes[self._position]

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        write(painter, gutter, self.lane.name, self.state.theme.ink)

    def draw(self, painter: QPainter) -> None:
        theme, inner = self.state.theme, self.area.adjusted(0, 2, 0, -1)
        painter.fillRect(inner, theme.lane)
        if self.state.shows_hints and not any(stripe.intervals for stripe in self.lane.stripes):
            write(painter, inner, self.lane.hint, theme.faint, CENTRED)
        draw_stripes(painter, inner, self.lane.stripes, self.state.view_s)

    def explain(self, time_s: float) -> str:
        for stripe in reversed(self.lane.stripes):
            for position in stripe.intervals.overlapping(time_s, time_s + 1e-6):
                onset_s, offset_s = stripe.intervals[position]
                reason = f": {stripe.explain(onset_s)}" if stripe.explain else ""
                return f"{self.lane.name}, {offset_s - onset_s:.2f} s, {stripe.text}{reason}"
        return ""


def time_ticks(state: ViewerState) -> tuple[list[float], float]:
    """Return the round times in view, on the clock or elapsed, and the step between them."""
    viewport, start = state.viewport, state.clock_start
    least_s = viewport.span_s * _TICK_SPACING_PX / viewport.width_px
    step_s = (
        round_step(least_s)
        if least_s < 1
        else next((step for step in _CLOCK_STEPS_S if step >= least_s), 86400 * math.ceil(least_s / 86400))
    )
    origin_s = seconds_into_day(start) if start else 0
    first, last = (math.ceil((time_s + origin_s) / step_s) for time_s in state.view_s)
    return [count * step_s - origin_s for count in range(first, last)], step_s


class RulerBand(ViewerBand):
    height_px = 20

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        start, left = self.state.clock_start, timedelta(seconds=self.state.viewport.start_s)
        text = format_date(start + left, weekday=True) if start else "Elapsed"
        write(painter, gutter, text, self.state.theme.faint)

    def draw(self, painter: QPainter) -> None:
        ticks_s, step_s = time_ticks(self.state)
        decimals, top = max(0, -math.floor(math.log10(step_s))), self.area.top()
        state, colour = self.state, self.state.theme.faint
        left_px, right_px, start = self.area.left(), self.area.right(), state.clock_start
        for time_s in ticks_s:
            x_px, text = state.viewport.x(time_s), format_time(time_s, start, decimals)
            if start and not text.strip("0:."):  # midnight
                text = format_date(start + timedelta(seconds=time_s + 1), weekday=True)
            half_px = text_width_px(painter, text) / 2 + 1
            if left_px <= x_px - half_px and x_px + half_px <= right_px:
                painter.fillRect(QRectF(x_px, top, 1, 4), colour)
                write(
                    painter,
                    QRectF(x_px - half_px, top + 3, 2 * half_px, self.height_px - 3),
                    text,
                    colour,
                    CENTRED,
                )
