"""What a drag in the viewer does. Nothing is edited until the button is released."""

from PyQt6.QtCore import QPointF, Qt

from ctreview.core.intervals import Intervals
from ctreview.gui.viewer.stage import Stage, Threshold
from ctreview.gui.viewer.trace import TraceBand
from ctreview.review.editor import Edge, Target

_SHORTEST_S = 0.001


class Drag:
    cursor = Qt.CursorShape.ClosedHandCursor
    preview_s: tuple[float, float] | None = None  # an interval in the making

    def __init__(self, stage: Stage, origin: QPointF) -> None:
        self.stage, self.origin = stage, origin

    def move(self, point: QPointF) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """The button was released after a move."""

    def cancel(self) -> None:
        """Esc was pressed."""


def placed_time_s(stage: Stage, time_s: float) -> float:
    """Where an edge put at this time goes: the nearest spike if snapping is on, or a whole millisecond."""
    time_s = stage.session.editor.nearest_spike_s(time_s) if stage.preferences["snap"] else round(time_s, 3)
    return min(max(time_s, 0), stage.viewport.duration_s)


class Pan(Drag):
    def __init__(self, stage: Stage, origin: QPointF) -> None:
        super().__init__(stage, origin)
        self._start_s = stage.viewport.start_s

    def move(self, point: QPointF) -> None:
        viewport = self.stage.viewport
        moved_s = (point.x() - self.origin.x()) * viewport.span_s / viewport.width_px
        viewport.show(self._start_s - moved_s, viewport.span_s)


class MoveEdge(Drag):
    cursor = Qt.CursorShape.SizeHorCursor

    def __init__(self, stage: Stage, origin: QPointF, target: Target, edge: Edge) -> None:
        super().__init__(stage, origin)
        self._target, self._edge = target, edge

    def move(self, point: QPointF) -> None:
        time_s, target = placed_time_s(self.stage, self.stage.viewport.time_at(point.x())), self._target
        earliest_s, latest_s = self.stage.session.editor.room_s(target)
        if self._edge == "onset":
            self.preview_s = max(min(time_s, target.offset_s - _SHORTEST_S), earliest_s), target.offset_s
        else:
            self.preview_s = target.onset_s, min(max(time_s, target.onset_s + _SHORTEST_S), latest_s)

    def finish(self) -> None:
        if self.preview_s:
            time_s = self.preview_s[self._edge == "offset"]
            self.stage.session.do(lambda editor: editor.move_edge(self._edge, time_s, self._target))


class DrawInterval(Drag):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, stage: Stage, origin: QPointF, excluded: bool) -> None:
        super().__init__(stage, origin)
        self._excluded = excluded
        self._anchor_s = placed_time_s(stage, stage.viewport.time_at(origin.x()))

    def move(self, point: QPointF) -> None:
        time_s = placed_time_s(self.stage, self.stage.viewport.time_at(point.x()))
        self.preview_s = min(time_s, self._anchor_s), max(time_s, self._anchor_s)

    def finish(self) -> None:
        if (span_s := self.preview_s) and span_s[1] - span_s[0] >= _SHORTEST_S:
            if self._excluded:
                self.stage.session.do(lambda editor: editor.exclude(Intervals(span_s[:1], span_s[1:])))
            else:
                self.stage.session.do(lambda editor: editor.add(*span_s))


class MoveThreshold(Drag):
    cursor = Qt.CursorShape.SizeVerCursor

    def __init__(self, stage: Stage, origin: QPointF, threshold: Threshold, band: TraceBand) -> None:
        super().__init__(stage, origin)
        self._threshold, self._band = threshold, band
        self._before = self._latest = stage.session.wanted

    def move(self, point: QPointF) -> None:
        self._latest = self._threshold.moved_to(self._band.level_at(point.y()))
        self.stage.session.set_parameters(self._latest, hasty=True)

    def finish(self) -> None:
        self.stage.session.set_parameters(self._latest)

    def cancel(self) -> None:
        self.stage.session.set_parameters(self._before)
