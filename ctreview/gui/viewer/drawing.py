"""Painting traces and intervals at a cost that depends on the pixels, not on the recording."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.gui.theme import text_on

CENTRED = Qt.AlignmentFlag.AlignCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
MOST_BOXES = 80  # in view; more are drawn as one row of pixels


@dataclass(frozen=True)
class Stripe:
    """Intervals of one colour."""

    intervals: Intervals
    colour: QColor
    text: str = ""
    explain: Callable[[float], str] | None = None  # the reason for the interval at a time
    rim: QColor | None = None


def hairline(colour: QColor, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """One device pixel wide: any other width is many times slower."""
    return QPen(colour, 0, style)


def draw_line(painter: QPainter, area: QRectF, xs_px: Floats, ys_px: Floats, colour: QColor) -> None:
    """NaN leaves a gap."""
    ys_px = np.clip(ys_px, area.top() - 4 * area.height(), area.bottom() + 4 * area.height())
    painter.setPen(hairline(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(pg.arrayToQPath(xs_px, ys_px, connect="finite"))


def draw_signal(
    painter: QPainter,
    area: QRectF,
    signal: Signal,
    view_s: tuple[float, float],
    reach_mv: float,
    colour: QColor,
    centre_mv: float = 0,
) -> None:
    """`reach_mv` above and below the centre fill the area."""
    start_s, stop_s = view_s
    pixels = round(area.width() * painter.device().devicePixelRatioF())
    first, stop = math.floor(start_s * signal.rate_hz), math.ceil(stop_s * signal.rate_hz) + 1
    positions, values_mv = signal.envelope.outline(first, stop, pixels)
    xs_px = area.left() + (positions / signal.rate_hz - start_s) * (area.width() / (stop_s - start_s))
    ys_px = area.center().y() - (values_mv.astype(np.float64) - centre_mv) * (area.height() / 2 / reach_mv)
    draw_line(painter, area, xs_px, ys_px, colour)


def draw_stripes(
    painter: QPainter, area: QRectF, stripes: Sequence[Stripe], view_s: tuple[float, float]
) -> None:
    """Later stripes cover earlier ones. Every interval gets at least a pixel."""
    in_view = [(stripe, part) for stripe in stripes if (part := stripe.intervals.overlapping(*view_s))]
    if sum(len(part) for _, part in in_view) > MOST_BOXES:
        _draw_row(painter, area, [stripe for stripe, _ in in_view], view_s)
        return
    start_s, px_per_s = view_s[0], area.width() / (view_s[1] - view_s[0])
    for stripe, part in in_view:
        painter.setPen(text_on(stripe.colour))
        text_px = painter.fontMetrics().horizontalAdvance(stripe.text) + 4 if stripe.text else math.inf
        for position in part:
            onset_s, offset_s = stripe.intervals[position]
            left = max(0.0, (onset_s - start_s) * px_per_s)
            right = min(area.width(), (offset_s - start_s) * px_per_s)
            box = QRectF(area.left() + left, area.top(), max(1.0, right - left - 1), area.height())
            painter.fillRect(box, stripe.rim or stripe.colour)
            if stripe.rim and box.width() > 2:
                painter.fillRect(box.adjusted(1, 1, -1, -1), stripe.colour)
            if box.width() >= text_px:
                painter.drawText(box, CENTRED, stripe.text)


def _draw_row(
    painter: QPainter, area: QRectF, stripes: Sequence[Stripe], view_s: tuple[float, float]
) -> None:
    edges_s = np.linspace(*view_s, round(area.width()) + 1)
    row = np.zeros(len(edges_s) - 1, dtype=np.uint32)
    for stripe in stripes:
        begun = stripe.intervals.onsets_s.searchsorted(edges_s[1:])
        row[begun > stripe.intervals.offsets_s.searchsorted(edges_s[:-1], side="right")] = (
            stripe.colour.rgba()
        )
    painter.drawImage(area, QImage(row.tobytes(), len(row), 1, QImage.Format.Format_ARGB32).copy())


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, ... times a power of ten that is not under `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
