"""Where the tiles of a page lie, and which time each shows where."""

import math
from functools import lru_cache
from typing import NamedTuple

from PyQt6.QtCore import QRect, QSize

from ctreview.core.event_types import event_type_named
from ctreview.review.audit.page_view import Tile

GAP_PX = 4
_CONTEXT_SHARE = 0.15  # of a tile: the least that shows on either side of a case
_BREAK_PX = 14
_BEST_SHAPE = 3.6  # of width to height: wide enough to part the spikes


class TilePiece(NamedTuple):
    """A stretch of time, and the pixels that it fills across a tile."""

    start_s: float
    stop_s: float
    left_px: float
    right_px: float

    def x(self, time_s: float) -> float:
        share = (time_s - self.start_s) / (self.stop_s - self.start_s)
        return self.left_px + min(max(share, 0), 1) * (self.right_px - self.left_px)

    def time_at(self, x_px: float) -> float:
        share = (x_px - self.left_px) / (self.right_px - self.left_px)
        return self.start_s + share * (self.stop_s - self.start_s)


class TileGrid(NamedTuple):
    columns: int
    tile: QSize

    @classmethod
    @lru_cache(maxsize=1)  # every tile asks
    def fitting(cls, count: int, width_px: int, height_px: int) -> "TileGrid":
        def grid(columns: int) -> TileGrid:
            rows = math.ceil(count / columns)
            return cls(
                columns,
                QSize(
                    max(1, (width_px - GAP_PX) // columns - GAP_PX),
                    max(1, (height_px - GAP_PX) // rows - GAP_PX),
                ),
            )

        grids = [grid(columns) for columns in range(1, 9) if count % columns == 0]
        return min(
            grids, key=lambda each: abs(math.log(each.tile.width() / each.tile.height() / _BEST_SHAPE))
        )

    def rect(self, position: int) -> QRect:
        row, column = divmod(position, self.columns)
        width_px, height_px = self.tile.width(), self.tile.height()
        return QRect(
            GAP_PX + column * (width_px + GAP_PX), GAP_PX + row * (height_px + GAP_PX), width_px, height_px
        )


def pieces_of(tile: Tile, width_px: int) -> list[TilePiece]:
    """Return the stretches that a tile shows.

    All tiles have one scale of time, so a long case shows its two ends, with a break between.
    """
    onset_s, offset_s = tile.span_s
    tile_s = event_type_named(tile.source.event_type).tile_s
    context_s = _CONTEXT_SHARE * tile_s
    if offset_s - onset_s + 2 * context_s <= tile_s:
        start_s = (onset_s + offset_s - tile_s) / 2
        return [TilePiece(start_s, start_s + tile_s, 0, width_px)]
    half_px = (width_px - _BREAK_PX) / 2
    half_s, start_s, stop_s = tile_s * half_px / width_px, onset_s - context_s, offset_s + context_s
    return [
        TilePiece(start_s, start_s + half_s, 0, half_px),
        TilePiece(stop_s - half_s, stop_s, width_px - half_px, width_px),
    ]
