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

_LEAST_SCALED_PX = 46  # a lower band's gutter has room for its name alone
_LEAST_CAPTIONED_PX = 24


def draw_channel(
    painter: QPainter, area: QRectF, trace: ShownTrace, view_s: tuple[float, float], colour: QColor
) -> None:
    """Draw a further trace at its own gain and polarity."""
    if channel := trace.channel:
        own_view_s = view_s[0] - channel.delay_s, view_s[1] - channel.delay_s
        reach = trace.settings.polarity * channel.reach / trace.settings.gain
        draw_signal(
            painter, area, channel.signal, own_view_s, reach, colour, channel.centre_at(trace.settings.gain)
        )


class ChannelBand(Track):
    def __init__(self, state: ViewerState, position: int) -> None:
        super().__init__(state)
        self._position = position  # among the traces on show

    @property
    def trace(self) -> ShownTrace:
        return self.state.traces[self._position]

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        write(painter, gutter, self.trace.name, self.state.theme.ink)
        if gutter.height() >= _LEAST_SCALED_PX:
            self.scale(painter, gutter, *self._ends())

    def draw(self, painter: QPainter) -> None:
        state = self.state
        if target := state.view.target:
            left_px, right_px = map(state.viewport.clipped_x, target)
            selection = QRectF(left_px, self.area.top(), right_px - left_px, self.area.height())
            painter.fillRect(selection, translucent(state.theme.accent, 0.08))
        draw_channel(painter, self.area, self.trace, state.view_s, state.theme.trace)
        self.caption(painter, self._caption(painter) if self.area.height() >= _LEAST_CAPTIONED_PX else "")

    def value_text(self, time_s: float) -> str:
        channel = self.trace.channel
        value = channel.value_at(time_s) if channel else math.nan
        text = f"{value:.3g} {channel.unit}" if channel and math.isfinite(value) else "no data"
        return f"{self.trace.name}: {text}"

    def _ends(self) -> tuple[str, str]:
        """Return the values at the bottom and at the top, the latter with the unit."""
        settings = self.trace.settings
        channel = self.trace.channel
        assert channel is not None
        reach = settings.polarity * channel.reach / settings.gain
        bottom, top = (short_number(channel.centre_at(settings.gain) + sign * reach) for sign in (-1, 1))
        return bottom, f"{top} {channel.unit}".strip()

    def _caption(self, painter: QPainter) -> str:
        """Return the filters and the polarity, after whatever the gutter has no room for."""
        trace = self.trace
        parts = [trace.name] if text_width_px(painter, trace.name) > GUTTER_PX - 8 else []
        if self.area.height() < _LEAST_SCALED_PX:
            parts.append(" to ".join(self._ends()))
        parts += trace.settings.filters.steps
        if trace.settings.is_inverted:
            parts.append("inverted")
        return ", ".join(parts)
