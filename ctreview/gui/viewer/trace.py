"""The detection channel, with its thresholds and what the detector noticed in it."""

import math

import numpy as np
from PyQt6.QtCore import QLineF, QRectF
from PyQt6.QtGui import QColor, QPainter

from ctreview.core.arrays import Floats
from ctreview.gui.theme import mix, translucent
from ctreview.gui.viewer.bands import Band, time_ticks
from ctreview.gui.viewer.drawing import (
    CENTRED,
    LEFT,
    Stripe,
    draw_signal,
    draw_stripes,
    hairline,
    round_step,
    write,
)

_ALMOST_SPAN_S = 60  # almost-transitions show when no more than this is in view
_MOST_EXPERT_EDGES = 20
_SCALE_SPACING_PX = 42
_STRIP_PX = 15  # along the top, for artefacts and discharges


class TraceBand(Band):
    share = 1.0

    def y(self, level_mv: float) -> float:
        return self.area.center().y() - level_mv * self.area.height() / 2 / self.stage.reach_mv

    def level_at(self, y_px: float) -> float:
        return (self.area.center().y() - y_px) * 2 * self.stage.reach_mv / self.area.height()

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        colour = self.stage.theme.faint
        for level_mv in self._scale_mv():
            box = QRectF(gutter.left(), self.y(level_mv) - 8, gutter.width(), 16)
            write(painter, box, f"{level_mv:.4g} mV".replace("-", "−"), colour)

    def draw(self, painter: QPainter) -> None:
        stage, area, theme, audit = self.stage, self.area, self.stage.theme, self.stage.session.audit
        shades = [
            Stripe(audit.layers.excluded.intervals, mix(theme.paper, theme.faint, 0.16)),
            Stripe(audit.signal.gaps, mix(theme.paper, theme.faint, 0.3), "no data"),
        ]
        if not audit.blind:
            shades.append(Stripe(audit.findings.detection.artefacts, mix(theme.paper, theme.artefact, 0.3)))
        draw_stripes(painter, area, shades, stage.view_s)
        self._draw_selection(painter)
        painter.setPen(hairline(mix(theme.paper, theme.rule, 0.7)))
        painter.drawLines([self._across(level_mv) for level_mv in self._scale_mv()] + [self._across(0)])
        self._draw_uprights(painter, np.array(time_ticks(stage)[0]), area.top(), area.bottom())
        draw_signal(painter, area, stage.signal, stage.view_s, stage.reach_mv, theme.trace)
        if not audit.blind:
            self._draw_expert_edges(painter)
            self._draw_thresholds(painter)
            self._draw_noticed(painter)
        steps = audit.parameters.conditioning.steps + ["smoothed for spike-wave"] * (
            audit.parameters.method != "transition"
        )
        caption = ", ".join([stage.signal.channel or "", *steps]).strip(", ")
        write(
            painter,
            QRectF(area.left() + 4, area.bottom() - 18, area.width() - 8, 18),
            caption,
            theme.faint,
            LEFT,
        )

    def explain(self, time_s: float) -> str:
        audit, near_s = self.stage.session.audit, 3 * self.stage.viewport.span_s / self.area.width()
        if audit.blind:
            return ""
        for intervals, words in (
            (audit.findings.detection.artefacts, "Artefact: a jump of ξ or more soon after a rise"),
            (audit.findings.discharges, "Discharge: it came close to being a seizure"),
        ):
            if intervals.overlapping(time_s - near_s, time_s + near_s):
                return words
        return ""

    def _scale_mv(self) -> list[float]:
        reach_mv = self.stage.reach_mv
        step_mv = round_step(2 * reach_mv * _SCALE_SPACING_PX / self.area.height())
        last = math.floor(self.level_at(self.area.top() + 8) / step_mv)
        return [count * step_mv for count in range(-last, last + 1)]

    def _across(self, level_mv: float) -> QLineF:
        y_px = min(max(self.y(level_mv), self.area.top() - 2), self.area.bottom() + 2)
        return QLineF(self.area.left(), y_px, self.area.right(), y_px)

    def _draw_uprights(self, painter: QPainter, times_s: Floats, top_px: float, bottom_px: float) -> None:
        xs_px = set(self.stage.viewport.x(times_s).clip(0, self.area.right() + 1).round().tolist())
        if xs_px:
            painter.drawLines([QLineF(x_px, top_px, x_px, bottom_px) for x_px in xs_px])

    def _draw_selection(self, painter: QPainter) -> None:
        theme, viewport, target = self.stage.theme, self.stage.viewport, self.stage.session.editor.target
        if target:
            left, right = viewport.clipped_x(target.onset_s), viewport.clipped_x(target.offset_s)
            painter.fillRect(
                QRectF(left, self.area.top(), right - left, self.area.height()),
                translucent(theme.accent, 0.08),
            )

    def _draw_expert_edges(self, painter: QPainter) -> None:
        expert, theme = self.stage.session.audit.expert, self.stage.theme
        part = expert.overlapping(*self.stage.view_s)
        if len(part) <= _MOST_EXPERT_EDGES:
            for times_s, colour in ((expert.onsets_s, theme.onset), (expert.offsets_s, theme.offset)):
                painter.setPen(hairline(colour))
                self._draw_uprights(
                    painter, times_s[part.start : part.stop], self.area.top(), self.area.bottom()
                )

    def _draw_thresholds(self, painter: QPainter) -> None:
        for threshold in self.stage.thresholds():
            line = self._across(threshold.level_mv)
            painter.setPen(hairline(threshold.colour))
            painter.drawLine(line)
            # Beta's name goes on the inner side of its line, clear of alpha's.
            above = (threshold.level_mv > 0) != (threshold.name == "β")
            box = QRectF(line.x2() - 16, line.y1() + (-15 if above else 1), 16, 14)
            painter.fillRect(box, self.stage.theme.paper)
            write(painter, box, threshold.name, threshold.colour, CENTRED)

    def _draw_noticed(self, painter: QPainter) -> None:
        stage, findings, theme = self.stage, self.stage.session.audit.findings, self.stage.theme
        strip = QRectF(self.area.left(), self.area.top(), self.area.width(), _STRIP_PX)
        stripes = [
            Stripe(findings.discharges, mix(theme.paper, theme.faint, 0.35), "discharge"),
            Stripe(findings.detection.artefacts, theme.artefact, "artefact"),
        ]
        draw_stripes(painter, strip, stripes, stage.view_s)
        if stage.viewport.span_s <= _ALMOST_SPAN_S and not findings.hasty:
            onsets_s = findings.detection.almost_onsets_s
            self._draw_ticks(
                painter, strip, onsets_s[slice(*onsets_s.searchsorted(stage.view_s))], theme.alpha
            )
            self._draw_ticks(
                painter, strip, findings.detection.almost_offsets_between(*stage.view_s), theme.beta
            )

    def _draw_ticks(self, painter: QPainter, strip: QRectF, times_s: Floats, colour: QColor) -> None:
        painter.setPen(hairline(colour))
        self._draw_uprights(painter, times_s, strip.bottom() + 1, strip.bottom() + 5)
