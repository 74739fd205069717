"""A further channel of the montage."""

import math

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from ctreview.gui.viewer.drawing import draw_signal, text_width_px, write
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.track import Track, short_number
from ctreview.gui.viewer.viewport import GUTTER_PX
from ctreview.gui.widgets.theme import translucent
from ctreview.review.montage.shown import ShownTrace

_LEAST_SCALED_PX = 46  # a lower band has room for its name alone


def draw_channel(
    painter: QPainter, area: QRectF, trace: ShownTrace, view_s: tuple[float, float], colour: QColor
) -> None:
    """Draw a further trace at its own gain and polarity."""
    if channel := trace.channel:
        own_view_s = view_s[0] - channel.delay_s, view_s[1] - channel.delay_s
        reach = trace.settings.polarity * channel.reach / trace.settings.gain
        draw_signal(painter, area, channel.signal, own_view_s, reach, colour, channel.centre)


class ChannelBand(Track):
    def __init__(self, state: ViewerState, position: int) -> None:
        super().__init__(state)
        self._position = position  # among the traces on show

    @property
    def trace(self) -> ShownTrace:
        return self.state.traces[self._position]

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        settings = self.trace.settings
        channel = self.trace.channel
        write(painter, gutter, self.trace.name, self.state.theme.ink)
        if channel and gutter.height() >= _LEAST_SCALED_PX:
            reach = settings.polarity * channel.reach / settings.gain
            bottom, top = (short_number(channel.centre + sign * reach) for sign in (-1, 1))
            self.scale(painter, gutter, bottom, f"{top} {channel.unit}".strip())

    def draw(self, painter: QPainter) -> None:
        state = self.state
        if target := state.view.target:
            left_px, right_px = map(state.viewport.clipped_x, target)
            selection = QRectF(left_px, self.area.top(), right_px - left_px, self.area.height())
            painter.fillRect(selection, translucent(state.theme.accent, 0.08))
        draw_channel(painter, self.area, self.trace, state.view_s, state.theme.trace)
        settings = self.trace.settings
        steps = [*settings.filters.steps, *(["inverted"] if settings.is_inverted else [])]
        if text_width_px(painter, self.trace.name) > GUTTER_PX - 8:  # it is cut short there
            steps.insert(0, self.trace.name)
        self.caption(painter, ", ".join(steps) if self.area.height() >= _LEAST_SCALED_PX else "")

    def value_text(self, time_s: float) -> str:
        channel = self.trace.channel
        value = channel.value_at(time_s) if channel else math.nan
        text = f"{value:.3g} {channel.unit}" if channel and math.isfinite(value) else "no data"
        return f"{self.trace.name}: {text}"
