"""The picture of one tile."""

from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPixmap

from ctreview.core.timetext import format_time
from ctreview.gui.gallery.layout import TilePiece, pieces_of
from ctreview.gui.viewer.channel_band import draw_channel
from ctreview.gui.viewer.drawing import CENTRED, LEFT, draw_signal, small_font, text_width_px, write
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.theme import text_on, translucent
from ctreview.review.audit.editor import Span
from ctreview.review.audit.page_view import Tile
from ctreview.review.cases.cases import DETECTED_KIND

_CAPTION_PX, _DETECTION_PX = 14, 3
_TINT = 0.1
_SECOND_SHARE = 0.35  # of the height


def tile_picture(state: ViewerState, tile: Tile, size: QSize, pixel_ratio: float) -> QPixmap:
    theme, picture = state.theme, QPixmap(size * pixel_ratio)
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(theme.caution_paper if tile.is_marked else theme.paper)
    body = QRectF(0, _CAPTION_PX, size.width(), size.height() - _CAPTION_PX)
    pieces = pieces_of(tile, size.width())
    with QPainter(picture) as painter:
        painter.setFont(small_font())
        for piece in pieces:
            _draw_piece(painter, state, body, piece, tile)
        if len(pieces) > 1:
            left_px, right_px = round(pieces[0].right_px), round(pieces[1].left_px)
            cut_out = QRectF(left_px, body.top(), right_px - left_px, body.height())
            painter.fillRect(cut_out, translucent(theme.accent, _TINT))
            write(painter, cut_out.adjusted(-4, 0, 4, -9), "…", theme.ink, CENTRED)
        _draw_caption(painter, state, QRectF(0, 0, size.width(), size.height()), tile)
    return picture


def caption_of(tile: Tile, *, by_clock: bool) -> str:
    source = tile.source
    time = format_time(tile.span_s[0], source.start if by_clock else None, 0) if source.shows_time else ""
    return "  ".join(filter(None, (source.name, time, f"{tile.duration_s:.1f} s")))


def _draw_piece(painter: QPainter, state: ViewerState, body: QRectF, piece: TilePiece, tile: Tile) -> None:
    theme = state.theme

    def fill(span_s: Span, top_px: float, colour: QColor) -> None:
        if span_s[0] <= piece.stop_s and span_s[1] >= piece.start_s:
            left_px, right_px = (round(piece.x(edge_s)) for edge_s in span_s)
            painter.fillRect(
                QRectF(left_px, top_px, max(1, right_px - left_px), body.bottom() - top_px), colour
            )

    for span_s in tile.edges:
        fill(span_s, body.top(), translucent(theme.accent, _TINT))
    for edge_s in (edge_s for span_s in tile.edges for edge_s in span_s):
        fill((edge_s, edge_s), body.top(), theme.accent)
    for span_s in tile.detected:
        fill(span_s, body.bottom() - _DETECTION_PX, theme.alpha)
    area = QRectF(
        piece.left_px, body.top(), piece.right_px - piece.left_px, max(1, body.height() - _DETECTION_PX)
    )
    source = tile.source
    if source.second:
        lower = area.adjusted(0, round(area.height() * (1 - _SECOND_SHARE)), 0, 0)
        area.setBottom(lower.top())
        painter.setClipRect(lower)
        draw_channel(painter, lower, source.second, piece[:2], theme.faint)
    painter.setClipRect(area)
    draw_signal(
        painter,
        area,
        source.trace,
        piece[:2],
        source.polarity * state.scaled_mv(source.reach_mv),
        theme.trace,
    )
    painter.setClipping(False)


def _draw_caption(painter: QPainter, state: ViewerState, whole: QRectF, tile: Tile) -> None:
    theme = state.theme
    line = QRectF(3, 0, whole.width() - 6, _CAPTION_PX)
    write(painter, line, caption_of(tile, by_clock=state.preferences["clock"]), theme.faint, LEFT)
    if not (tile.is_marked or tile.status):
        if tile.was_odd:
            write(painter, line, "you marked it", theme.caution)
        elif not (tile.source.name and tile.kind == DETECTED_KIND):  # beside a name, only what is unusual
            write(painter, line, tile.kind, theme.faint)
        return
    word = tile.status or "odd"
    colour, width_px = theme.faint if tile.status else theme.caution, text_width_px(painter, word) + 10
    badge = QRectF(whole.right() - width_px, 0, width_px, _CAPTION_PX)
    painter.fillRect(badge, colour)
    write(painter, badge, word, text_on(colour), CENTRED)
    if tile.is_marked:
        painter.setPen(QPen(colour, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(whole.adjusted(0, 0, -1, -1))
