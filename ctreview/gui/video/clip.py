"""A case as a short film, with its trace under the picture."""

import math
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QFont, QImage, QPainter

from ctreview.core.errors import InputError
from ctreview.core.progress import as_part_of, report_progress
from ctreview.core.timetext import format_time
from ctreview.formats.video.clips import CLIP_RATE_HZ, write_clip
from ctreview.formats.video.footage import FootageReader
from ctreview.formats.video.frames import Pixels
from ctreview.gui.video.picture import draw_shown
from ctreview.gui.video.player import Player, Shown, picture_of
from ctreview.gui.video.words import describe_clock
from ctreview.gui.viewer.drawing import CENTRED, LEFT, draw_signal, round_step, write
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.theme import make_theme, translucent
from ctreview.review.audit.editor import Span
from ctreview.review.storage.video import VideoSettings
from ctreview.sources.guard import OutputKind, writing

LONGEST_CLIP_S = 300
_CLIP = OutputKind("clip")
_WIDTH_PX, _HEIGHT_PX = 960, 760
PICTURE = QRectF(0, 0, _WIDTH_PX, 540)
_CAPTION = QRectF(8, 542, _WIDTH_PX - 16, 24)
TRACE = QRectF(80, 568, _WIDTH_PX - 92, 168)
_FONT_PX, _TICK_SPACING_PX = 14, 90
_ACTIVITY = "Saving the clip"


class Clip:
    """A case as a film. It copies what it needs from the window at once, so that any thread can save it."""

    def __init__(self, state: ViewerState, player: Player, settings: VideoSettings, span_s: Span) -> None:
        self._footage, self._area, self._settings = player.footage, player.area, settings
        self._start_s, self._stop_s = span_s
        self._clock_start, self._theme = state.clock_start, make_theme(dark=False, colour_blind=False)
        self._font = QFont()
        self._font.setPixelSize(_FONT_PX)
        self._backdrop = QImage(_WIDTH_PX, _HEIGHT_PX, QImage.Format.Format_RGB32)
        self._backdrop.fill(self._theme.paper)
        with QPainter(self._backdrop) as painter:
            painter.setFont(self._font)
            self._draw_scales(painter, state)
            self._draw_trace(painter, state)

    def save(self, path: Path) -> None:
        """Save the clip as MP4, at normal speed."""
        with writing(path, _CLIP, inputs=[file.path for file in self._footage.files]) as draft:
            write_clip(draft, self._pictures())

    def _x(self, time_s: float) -> float:
        return TRACE.left() + TRACE.width() * (time_s - self._start_s) / (self._stop_s - self._start_s)

    def _draw_scales(self, painter: QPainter, state: ViewerState) -> None:
        theme, step_mv = self._theme, round_step(state.reach_mv / 3)
        title = _CAPTION.adjusted(0, 0, -_CAPTION.width() / 2, 0)
        write(painter, title, state.view.signal.name, theme.ink, LEFT)
        for level_mv in (-step_mv, 0, step_mv):
            y_px = round(TRACE.center().y() - level_mv * TRACE.height() / 2 / state.reach_mv)
            painter.fillRect(QRectF(TRACE.left(), y_px, TRACE.width(), 1), theme.rule)
            label = f"{level_mv:.4g} mV".replace("-", "−")
            write(painter, QRectF(0, y_px - 9, TRACE.left() - 6, 18), label, theme.faint)
        step_s = round_step((self._stop_s - self._start_s) * _TICK_SPACING_PX / TRACE.width())
        for count in range(math.ceil((self._stop_s - self._start_s) / step_s - 0.2)):
            x_px = round(self._x(self._start_s + count * step_s))
            painter.fillRect(QRectF(x_px, TRACE.top(), 1, TRACE.height() + 3), theme.rule)
            box = QRectF(x_px - 40, TRACE.bottom() + 3, 80, 18)
            write(painter, box, f"{count * step_s:g} s", theme.faint, CENTRED)

    def _draw_trace(self, painter: QPainter, state: ViewerState) -> None:
        painter.setClipRect(TRACE)
        for onset_s, offset_s in state.view.targets:
            box = QRectF(self._x(onset_s), TRACE.top(), self._x(offset_s) - self._x(onset_s), TRACE.height())
            painter.fillRect(box, translucent(self._theme.accent, 0.1))
        view_s = self._start_s, self._stop_s
        draw_signal(painter, TRACE, state.signal, view_s, state.reach_mv, self._theme.trace)

    def _pictures(self) -> Iterator[Pixels]:
        count, has_video = math.ceil((self._stop_s - self._start_s) * CLIP_RATE_HZ), False
        with closing(FootageReader()) as reader:
            for number in range(count):
                report_progress(_ACTIVITY, number / count)
                with as_part_of(_ACTIVITY, number / count):
                    moment = reader.at(self._footage, self._start_s + number / CLIP_RATE_HZ)
                has_video = has_video or moment.frame is not None
                yield self._draw(
                    Shown(moment, picture_of(moment.frame, self._area) if moment.frame else None)
                )
        if not has_video:
            raise InputError("There is no video of this case. Choose another, or check the video's clock.")

    def _draw(self, shown: Shown) -> Pixels:
        image, (time_s, file, _, _) = self._backdrop.copy(), shown.moment
        caption = format_time(time_s, self._clock_start, 2)
        if file and describe_clock(self._settings, self._footage, file)[1]:
            caption = f"The video's start is assumed.    {caption}"
        with QPainter(image) as painter:
            painter.setFont(self._font)
            draw_shown(painter, PICTURE, shown)
            painter.fillRect(QRectF(self._x(time_s) - 1, TRACE.top(), 2, TRACE.height()), self._theme.caution)
            painter.setPen(self._theme.ink)
            painter.drawText(_CAPTION, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, caption)
        pixels = image.constBits().asstring(image.sizeInBytes())
        return np.frombuffer(pixels, np.uint8).reshape(_HEIGHT_PX, _WIDTH_PX, 4)
