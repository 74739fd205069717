"""Which stretch of the recording is in view, and where times lie on the screen."""

from typing import TypeVar

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.core.arrays import Floats
from ctreview.review.model.montage import GAIN_RANGE

Times = TypeVar("Times", float, Floats)

GUTTER_PX = 84  # left of every band, for its name or scale
_SHORTEST_SPAN_S = 0.05
_USUAL_SPAN_S = 20  # cases are framed at this times a power of two, so that the scale seldom changes
_MARGIN = 1.3


class Viewport(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.duration_s = self.span_s = 1.0
        self.start_s = 0.0
        self.gain = 1.0
        self.usual_span_s: float = _USUAL_SPAN_S  # for the type of event under review
        self.width_px = 1
        self.cursor_share = 0.5  # the cursor keeps its place on the screen as the recording moves under it

    @property
    def stop_s(self) -> float:
        return self.start_s + self.span_s

    @property
    def cursor_s(self) -> float:
        return self.start_s + self.cursor_share * self.span_s

    def x(self, time_s: Times) -> Times:
        return GUTTER_PX + (time_s - self.start_s) * (self.width_px / self.span_s)

    def clipped_x(self, time_s: float) -> float:
        """Return the time's x, but never far off the screen, where painting slows down and overflows."""
        return min(max(self.x(time_s), GUTTER_PX - 8), GUTTER_PX + self.width_px + 8)

    def time_at(self, x_px: float) -> float:
        return self.start_s + (x_px - GUTTER_PX) * self.span_s / self.width_px

    def reset(self, duration_s: float) -> None:
        self.duration_s, self.gain = duration_s, 1.0
        self.show(0, _USUAL_SPAN_S)

    def show(self, start_s: float, span_s: float) -> None:
        self.span_s = self._allowed(span_s)
        self.start_s = min(max(start_s, 0), self.duration_s - self.span_s)
        self.changed.emit()

    def set_duration(self, duration_s: float) -> None:
        """Take the length of a recording that has grown, and leave the view where it is."""
        if duration_s != self.duration_s:
            self.duration_s = duration_s
            self.show(self.start_s, self.span_s)

    def centre_on(self, time_s: float) -> None:
        self.show(time_s - self.span_s / 2, self.span_s)

    def pan(self, pages: float) -> None:
        self.show(self.start_s + pages * self.span_s, self.span_s)

    def zoom(self, factor: float) -> None:
        """Zoom about the time under the cursor."""
        span_s = self._allowed(self.span_s / factor)
        self.show(self.cursor_s - self.cursor_share * span_s, span_s)

    def amplify(self, factor: float) -> None:
        self.gain = min(max(self.gain * factor, GAIN_RANGE[0]), GAIN_RANGE[1])
        self.changed.emit()

    def frame(self, onset_s: float, offset_s: float) -> None:
        span_s = self.usual_span_s
        while span_s < _MARGIN * (offset_s - onset_s):
            span_s *= 2
        self.show((onset_s + offset_s - span_s) / 2, span_s)

    def put_cursor(self, x_px: float) -> None:
        self.cursor_share = min(max((x_px - GUTTER_PX) / self.width_px, 0), 1)

    def _allowed(self, span_s: float) -> float:
        return min(max(span_s, _SHORTEST_SPAN_S), self.duration_s)
