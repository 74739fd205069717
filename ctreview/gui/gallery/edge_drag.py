"""Dragging an edge in a tile."""

from typing import NamedTuple

from PyQt6.QtCore import QPoint, QRect

from ctreview.gui.gallery.layout import TilePiece, pieces_of
from ctreview.review.audit.editor import Edge, Span
from ctreview.review.audit.page_view import Tile

_REACH_PX = 4
_EDGES: tuple[Edge, Edge] = ("onset", "offset")


class HeldEdge(NamedTuple):
    position: int  # of its tile on the page
    interval_s: Span
    edge: Edge
    piece: TilePiece
    rect: QRect  # of the tile
    pressed_at: QPoint

    def x_within(self, point: QPoint) -> float:
        """Return the mouse's pixel across the tile, held within the piece that shows the edge."""
        return min(max(point.x() - self.rect.left(), self.piece.left_px), self.piece.right_px)


def edge_under(point: QPoint, position: int, tile: Tile, rect: QRect) -> HeldEdge | None:
    """Return the edge of a tile that the mouse is on, if it is on one."""
    for piece in pieces_of(tile, rect.width()):
        for interval_s in tile.edges:
            for edge, time_s in zip(_EDGES, interval_s, strict=True):
                is_near = abs(rect.left() + piece.x(time_s) - point.x()) <= _REACH_PX
                if is_near and piece.start_s <= time_s <= piece.stop_s:
                    return HeldEdge(position, interval_s, edge, piece, rect, point)
    return None
