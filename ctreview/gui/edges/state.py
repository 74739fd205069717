"""What the edge mode keeps from case to case."""

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.review.audit.editor import Edge

_USUAL_WIDTH_S = 3  # about twenty spikes of a rodent, and nine of a person
_NARROWEST_S, _WIDEST_S = 0.4, 30


class EdgeMode(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.edge: Edge = "onset"  # the one that the keys move
        self.width_s: float = _USUAL_WIDTH_S  # of each magnified view

    def choose(self, edge: Edge) -> None:
        self.edge = edge
        self.changed.emit()

    def switch_edge(self) -> None:
        self.choose("offset" if self.edge == "onset" else "onset")

    def zoom(self, factor: float) -> None:
        self.width_s = min(max(self.width_s / factor, _NARROWEST_S), _WIDEST_S)
        self.changed.emit()
