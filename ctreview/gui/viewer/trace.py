"""The detection channel, with its thresholds and what the detector noticed in it."""

import math
from typing import TypeVar

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from ctreview.core.arrays import Floats
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.detection.interface import Threshold, fixed_factors
from ctreview.gui.viewer.bands import ViewerBand, time_ticks
from ctreview.gui.viewer.drawing import (
    CENTRED,
    LEFT,
    Stripe,
    draw_line,
    draw_signal,
    draw_stripes,
    hairline,
    round_step,
    text_width_px,
    write,
)
from ctreview.gui.widgets.theme import mix, translucent
from ctreview.review.cases.findings import Findings

_ALMOST_SPAN_S = 60  # almost-transitions show when no more than this is in view
_MOST_EXPERT_EDGES = 20
_SCALE_SPACING_PX = 42
_THRESHOLD_STEP_PX = 4
_STRIP_PX = 15  # along the top, for artefacts and discharges


Levels = TypeVar("Levels", float, Floats)


class TraceBand(ViewerBand):
    share = 1.0

    @property
    def _top_mv(self) -> float:
        return self.state.polarity * self.state.reach_mv

    def y(self, level_mv: Levels) -> Levels:
        return self.area.center().y() - level_mv * self.area.height() / 2 / self._top_mv

    def level_at(self, y_px: float) -> float:
        return (self.area.center().y() - y_px) * 2 * self._top_mv / self.area.height()

    def factor_at(self, threshold: Threshold, x_px: float) -> float:
        """Return the factor by which a threshold that follows the noise is above its level there."""
        return float(threshold.factors_at(np.array([self.state.viewport.time_at(x_px)]))[0])

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        colour = self.state.theme.faint
        for level_mv in self._scale_mv():
            box = QRectF(gutter.left(), self.y(level_mv) - 8, gutter.width(), 16)
            write(painter, box, f"{level_mv:.4g} mV".replace("-", "−"), colour)

    def draw(self, painter: QPainter) -> None:
        state, area, theme, view = self.state, self.area, self.state.theme, self.state.view
        shades = [
            Stripe(view.excluded, mix(theme.paper, theme.faint, 0.16)),
            Stripe(view.signal.gaps, mix(theme.paper, theme.faint, 0.3), "no data"),
        ]
        if view.sighted:
            shades.append(Stripe(self._handling(), mix(theme.paper, theme.faint, 0.16)))
            shades.append(
                Stripe(view.sighted.findings.detection.artefacts, mix(theme.paper, theme.artefact, 0.3))
            )
        draw_stripes(painter, area, shades, state.view_s)
        self._draw_selection(painter)
        painter.setPen(hairline(mix(theme.paper, theme.rule, 0.7)))
        painter.drawLines([self._across(level_mv) for level_mv in self._scale_mv()] + [self._across(0)])
        self._draw_uprights(painter, np.array(time_ticks(state)[0]), area.top(), area.bottom())
        draw_signal(painter, area, state.signal, state.view_s, self._top_mv, theme.trace)
        if view.sighted:
            self._draw_expert_edges(painter, view.sighted.expert)
            self._draw_thresholds(painter)
            self._draw_dose(painter)
            self._draw_noticed(painter, view.sighted.findings)
        steps = [*view.parameters.conditioning.steps, *view.parameters.preparation]
        channel = None if view.code else state.signal.channel
        caption = ", ".join([channel or "", *steps]).strip(", ")
        write(
            painter,
            QRectF(area.left() + 4, area.bottom() - 18, area.width() - 8, 18),
            caption,
            theme.faint,
            LEFT,
        )

    def explain(self, time_s: float) -> str:
        seen, near_s = self.state.view.sighted, 3 * self.state.viewport.span_s / self.area.width()
        if seen is None:
            return ""
        for intervals, words in (
            (self._handling(), "Handling around the dose: the results leave it out"),
            (seen.findings.detection.artefacts, "Artefact: a jump of ξ or more soon after a rise"),
            (seen.findings.discharges, "Discharge: it came close to being a seizure"),
        ):
            if intervals.overlapping(time_s - near_s, time_s + near_s):
                return words
        return ""

    def _scale_mv(self) -> list[float]:
        reach_mv = self.state.reach_mv
        step_mv = round_step(2 * reach_mv * _SCALE_SPACING_PX / self.area.height())
        last = math.floor(abs(self.level_at(self.area.top() + 8)) / step_mv)
        return [count * step_mv for count in range(-last, last + 1)]

    def _across(self, level_mv: float) -> QLineF:
        left_px, top_px, right_px, bottom_px = self.area.getCoords()
        y_px = min(max(self.y(level_mv), top_px - 2), bottom_px + 2)
        return QLineF(left_px, y_px, right_px, y_px)

    def _draw_uprights(self, painter: QPainter, times_s: Floats, top_px: float, bottom_px: float) -> None:
        if len(times_s):
            xs_px = set(self.state.viewport.x(times_s).clip(0, self.area.right() + 1).round().tolist())
            painter.drawLines([QLineF(x_px, top_px, x_px, bottom_px) for x_px in xs_px])

    def _draw_selection(self, painter: QPainter) -> None:
        theme, viewport, target = self.state.theme, self.state.viewport, self.state.feed.view.target
        if target:
            left, right = viewport.clipped_x(target[0]), viewport.clipped_x(target[1])
            painter.fillRect(
                QRectF(left, self.area.top(), right - left, self.area.height()),
                translucent(theme.accent, 0.08),
            )
        if self.state.view.misfit:
            painter.setPen(hairline(theme.caution, Qt.PenStyle.DashLine))
            self._draw_uprights(
                painter, np.ravel(self.state.view.trains), self.area.top(), self.area.bottom()
            )

    def _draw_expert_edges(self, painter: QPainter, expert: Intervals) -> None:
        theme = self.state.theme
        part = expert.overlapping(*self.state.view_s)
        if len(part) <= _MOST_EXPERT_EDGES:
            for times_s, colour in ((expert.onsets_s, theme.onset), (expert.offsets_s, theme.offset)):
                painter.setPen(hairline(colour))
                self._draw_uprights(
                    painter, times_s[part.start : part.stop], self.area.top(), self.area.bottom()
                )

    def _handling(self) -> Intervals:
        dose = self.state.dose
        if dose is None or dose.handling is None:
            return NO_INTERVALS
        ends_s = dose.time_s + np.array([[dose.handling.from_s], [dose.handling.to_s]])
        return Intervals.unchecked(*ends_s)

    def _draw_dose(self, painter: QPainter) -> None:
        dose = self.state.dose
        start_s, stop_s = self.state.view_s
        if dose is None or not start_s <= dose.time_s <= stop_s:
            return
        theme = self.state.theme
        x_px = round(self.state.viewport.x(dose.time_s))
        painter.fillRect(QRectF(x_px - 1, self.area.top(), 2, self.area.height()), theme.ink)
        text = "dose (handling is grey)" if dose.handling else "dose"
        width_px = text_width_px(painter, text) + 10
        flag = QRectF(min(x_px, self.area.right() - width_px), self.area.top() + _STRIP_PX, width_px, 16)
        painter.fillRect(flag, theme.ink)
        write(painter, flag, text, theme.paper, CENTRED)

    def _draw_thresholds(self, painter: QPainter) -> None:
        area, theme = self.area, self.state.theme
        for threshold in self.state.thresholds():
            colour = theme.alpha if threshold.is_main else theme.beta
            if threshold.factors_at is fixed_factors:
                line = self._across(threshold.level_mv)
                painter.setPen(hairline(colour))
                painter.drawLine(line)
            else:
                count = max(2, round(area.width() / _THRESHOLD_STEP_PX))
                levels_mv = threshold.level_mv * threshold.factors_at(np.linspace(*self.state.view_s, count))
                line = self._across(levels_mv[-1])
                draw_line(
                    painter, area, np.linspace(area.left(), area.right(), count), self.y(levels_mv), colour
                )
            # Beta's name goes on the inner side of its line, clear of alpha's.
            above = (threshold.level_mv > 0) == threshold.is_main
            box = QRectF(line.x2() - 16, line.y1() + (-15 if above else 1), 16, 14)
            painter.fillRect(box, theme.paper)
            write(painter, box, threshold.symbol, colour, CENTRED)

    def _draw_noticed(self, painter: QPainter, findings: Findings) -> None:
        state, theme = self.state, self.state.theme
        strip = QRectF(self.area.left(), self.area.top(), self.area.width(), _STRIP_PX)
        stripes = [
            Stripe(findings.discharges, theme.discharge, "discharge"),
            Stripe(findings.detection.artefacts, theme.artefact, "artefact"),
        ]
        draw_stripes(painter, strip, stripes, state.view_s)
        if state.viewport.span_s <= _ALMOST_SPAN_S and not findings.is_preview:
            onsets_s = findings.detection.almost_onsets_s
            self._draw_ticks(
                painter, strip, onsets_s[slice(*onsets_s.searchsorted(state.view_s))], theme.alpha
            )
            self._draw_ticks(
                painter, strip, findings.detection.almost_offsets_between(*state.view_s), theme.beta
            )

    def _draw_ticks(self, painter: QPainter, strip: QRectF, times_s: Floats, colour: QColor) -> None:
        painter.setPen(hairline(colour))
        self._draw_uprights(painter, times_s, strip.bottom() + 1, strip.bottom() + 5)
