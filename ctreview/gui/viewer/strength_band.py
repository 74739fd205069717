"""The rhythm detector's strength, and its level, under the trace."""

from PyQt6.QtCore import QLineF, QRectF
from PyQt6.QtGui import QPainter

from ctreview.detection.rhythm.evidence import strength_between
from ctreview.gui.viewer.drawing import CENTRED, draw_line, hairline, write
from ctreview.gui.viewer.track import Track


class StrengthBand(Track):
    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, "0", "1")

    def draw(self, painter: QPainter) -> None:
        state, area, seen = self.state, self.area, self.state.view.sighted
        opinion = seen.findings.opinion if seen else None
        if opinion is None:
            self.caption(painter, "Rhythm strength")
            return
        rhythm, bottom_px, height_px = opinion.parameters, area.bottom() - 2, area.height() - 4
        self.caption(painter, "Rhythm strength at {:g}–{:g} Hz".format(*rhythm.band_hz))
        level_px = bottom_px - min(rhythm.level, 1) * height_px
        painter.setPen(hairline(state.theme.alpha))
        painter.drawLine(QLineF(area.left(), level_px, area.right(), level_px))
        times_s, strengths = strength_between(
            opinion.signal, *state.view_s, round(area.width()), rhythm.band_hz, rhythm.brief_runs
        )
        if len(times_s):
            draw_line(
                painter,
                area,
                state.viewport.x(times_s),
                bottom_px - strengths * height_px,
                state.theme.accent,
            )
        else:
            write(painter, area, "too few samples a second to show spikes", state.theme.faint, CENTRED)
