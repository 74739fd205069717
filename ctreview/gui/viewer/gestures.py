"""What a drag in the viewer does. Nothing is edited until the button is released."""

from PyQt6.QtCore import QPointF, Qt

from ctreview.core.intervals import to_us
from ctreview.core.states import NO_STATE, bouts_at
from ctreview.detection.interface import Threshold
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.trace import TraceBand
from ctreview.review.audit.editor import Edge, Span

_SHORTEST_S = 0.001


class Drag:
    cursor = Qt.CursorShape.ClosedHandCursor
    preview_s: tuple[float, float] | None = None  # an interval in the making

    def __init__(self, state: ViewerState, origin: QPointF) -> None:
        self.state, self.origin = state, origin

    def move(self, point: QPointF) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Make the edit, now that the button is released after a move."""

    def cancel(self) -> None:
        """Abandon the drag, on Esc."""


def placed_time_s(state: ViewerState, time_s: float) -> float:
    """Return where an edge put at this time goes: the nearest spike if snapping, or a whole millisecond."""
    time_s = state.feed.view.nearest_spike_s(time_s) if state.preferences["snap"] else round(time_s, 3)
    return min(max(time_s, 0), state.viewport.duration_s)


class Pan(Drag):
    def __init__(self, state: ViewerState, origin: QPointF) -> None:
        super().__init__(state, origin)
        self._start_s = state.viewport.start_s

    def move(self, point: QPointF) -> None:
        viewport = self.state.viewport
        moved_s = (point.x() - self.origin.x()) * viewport.span_s / viewport.width_px
        viewport.show(self._start_s - moved_s, viewport.span_s)


class MoveEdge(Drag):
    cursor = Qt.CursorShape.SizeHorCursor

    def __init__(self, state: ViewerState, origin: QPointF, target: Span, edge: Edge) -> None:
        super().__init__(state, origin)
        self._target, self._edge = target, edge

    def move(self, point: QPointF) -> None:
        time_s, (onset_s, offset_s) = (
            placed_time_s(self.state, self.state.viewport.time_at(point.x())),
            self._target,
        )
        earliest_s, latest_s = self.state.feed.view.room_s(self._target)
        if self._edge == "onset":
            self.preview_s = max(min(time_s, offset_s - _SHORTEST_S), earliest_s), offset_s
        else:
            self.preview_s = onset_s, min(max(time_s, onset_s + _SHORTEST_S), latest_s)

    def finish(self) -> None:
        if self.preview_s:
            time_s = self.preview_s[self._edge == "offset"]
            self.state.feed.move_edge(self._edge, time_s, self._target)


class DrawInterval(Drag):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, state: ViewerState, origin: QPointF, excluded: bool) -> None:
        super().__init__(state, origin)
        self._excluded = excluded
        self._anchor_s = placed_time_s(state, state.viewport.time_at(origin.x()))

    def move(self, point: QPointF) -> None:
        time_s = placed_time_s(self.state, self.state.viewport.time_at(point.x()))
        self.preview_s = min(time_s, self._anchor_s), max(time_s, self._anchor_s)

    def finish(self) -> None:
        if (span_s := self.preview_s) and span_s[1] - span_s[0] >= _SHORTEST_S:
            if self._excluded:
                self.state.feed.exclude(*span_s)
            else:
                self.state.feed.add_seizure(*span_s)


class ExtendState(Drag):
    """A drag that extends the state at which it began, in whole seconds."""

    cursor = Qt.CursorShape.CrossCursor

    def move(self, point: QPointF) -> None:
        viewport = self.state.viewport
        times_s = sorted(viewport.time_at(each.x()) for each in (self.origin, point))
        self.preview_s = max(0, round(times_s[0])), min(round(times_s[1]), viewport.duration_s)

    def finish(self) -> None:
        if self.preview_s and self.preview_s[0] < self.preview_s[1]:
            hypnogram = self.state.hypnogram
            (bout,) = bouts_at(hypnogram, to_us([self.state.viewport.time_at(self.origin.x())]))
            self.state.feed.set_state(*self.preview_s, hypnogram.labels[bout] if bout >= 0 else NO_STATE)


class MoveThreshold(Drag):
    cursor = Qt.CursorShape.SizeVerCursor

    def __init__(self, state: ViewerState, origin: QPointF, threshold: Threshold, band: TraceBand) -> None:
        super().__init__(state, origin)
        self._threshold, self._band, self._factor = threshold, band, band.factor_at(threshold, origin.x())
        self._before = self._latest = state.feed.wanted

    def move(self, point: QPointF) -> None:
        self._latest = self._threshold.moved_to(self._band.level_at(point.y()) / self._factor)
        self.state.feed.set_parameters(self._latest, preview=True)

    def finish(self) -> None:
        self.state.feed.set_parameters(self._latest)

    def cancel(self) -> None:
        self.state.feed.set_parameters(self._before)
