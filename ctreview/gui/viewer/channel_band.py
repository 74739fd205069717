"""Another channel of the recording, under the trace."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

from ctreview.gui.viewer.drawing import draw_signal
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.track import Track, short_number
from ctreview.review.audit.channels import OtherChannel


class ChannelBand(Track):
    def __init__(self, state: ViewerState, channel: OtherChannel) -> None:
        super().__init__(state)
        self._channel = channel

    @property
    def _reach(self) -> float:
        return self._channel.reach / self.state.viewport.gain

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(
            painter, gutter, *(short_number(self._channel.centre + sign * self._reach) for sign in (-1, 1))
        )

    def draw(self, painter: QPainter) -> None:
        (start_s, stop_s), channel = self.state.view_s, self._channel
        view_s = start_s - channel.delay_s, stop_s - channel.delay_s
        draw_signal(
            painter, self.area, channel.signal, view_s, self._reach, self.state.theme.trace, channel.centre
        )
        self.caption(painter, ", ".join(filter(None, (channel.signal.channel, channel.unit))))
