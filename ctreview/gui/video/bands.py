"""What the video adds to the viewer: the strip of movement, and the playhead."""

import math

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

from ctreview.formats.video.movement import STEP_S
from ctreview.gui.video.meter import LONGEST_VIEW_S, MovementMeter
from ctreview.gui.video.player import Player
from ctreview.gui.viewer.bands import RulerBand
from ctreview.gui.viewer.canvas import Canvas
from ctreview.gui.viewer.drawing import CENTRED, draw_line, write
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.track import Track
from ctreview.gui.widgets.theme import translucent

_PLAYHEAD_OPACITY = 0.3
_DECADES = 3  # a fixed scale, so that neither noise nor a light going on can stretch it
_LARGER_THAN_ANY_SCREEN_PX = 100_000


class MovementBand(Track):
    share = 0.22

    def __init__(self, state: ViewerState, meter: MovementMeter) -> None:
        super().__init__(state)
        self._meter = meter

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, "still", "100%")

    def draw(self, painter: QPainter) -> None:
        area, theme, meter = self.area, self.state.theme, self._meter
        self.caption(painter, "Movement in the video")
        if meter.is_view_too_long:
            write(painter, area, f"zoom in to {LONGEST_VIEW_S // 60} min or less", theme.faint, CENTRED)
            return
        start_s, shares = meter.shares_in_view()
        if np.isnan(shares).all():
            write(
                painter,
                area,
                "no video here" if meter.is_view_measured else "measuring…",
                theme.faint,
                CENTRED,
            )
            return
        heights = 1 + np.log10(np.maximum(shares, 10.0**-_DECADES)) / _DECADES
        xs_px = self.state.viewport.x(start_s + (np.arange(len(shares)) + 0.5) * STEP_S)
        draw_line(painter, area, xs_px, area.bottom() - 3 - heights * (area.height() - 5), theme.accent)

    def explain(self, time_s: float) -> str:
        share = self._meter.share_at(time_s)
        return "" if math.isnan(share) else f"{share:.1%} of the picture moves"


class Playhead(pg.GraphicsObject):
    """The playhead's line, over the bands and under the edges that can be dragged."""

    def __init__(self, canvas: Canvas, player: Player) -> None:
        super().__init__()
        self._canvas, self._player = canvas, player
        self.setZValue(0.5)
        self.hide()
        canvas.addItem(self)

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, _LARGER_THAN_ANY_SCREEN_PX, _LARGER_THAN_ANY_SCREEN_PX)

    def paint(self, painter: QPainter, *_: object) -> None:
        state, time_s = self._canvas.state, self._player.playhead_s
        if state.viewport.start_s <= time_s <= state.viewport.stop_s:
            x_px, colour = round(state.viewport.x(time_s)), state.theme.caution
            # It is pale, since it mostly lies on the onset, whose dashed line must show through.
            height_px = self._canvas.height() - RulerBand.height_px
            painter.fillRect(x_px - 1, 0, 3, height_px, translucent(colour, _PLAYHEAD_OPACITY))
            for row in range(5):
                painter.fillRect(x_px - 6 + row, row, 12 - 2 * row, 1, colour)
