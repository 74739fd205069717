"""The spectrogram, the variance and the autocorrelation, under the trace."""

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

from ctreview.core.arrays import Floats
from ctreview.detection.indicators import AUTOCORRELATION_LAG_S, WINDOW_S
from ctreview.gui.viewer.drawing import CENTRED, draw_line, round_step, write
from ctreview.gui.viewer.measures import RANGE_DB, MeasuredView, ViewMeasures
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.track import Track, short_number


class _MeasuredBand(Track):
    def __init__(self, state: ViewerState, measures: ViewMeasures) -> None:
        super().__init__(state)
        self._measures = measures

    def draw_values(self, painter: QPainter, measured: MeasuredView, shares: Floats) -> None:
        ys_px = self.area.bottom() - 2 - shares * (self.area.height() - 4)
        xs_px = np.clip(self.state.viewport.x(measured.centres_s), -self.area.width(), 3 * self.area.width())
        draw_line(painter, self.area, xs_px, ys_px, self.state.theme.accent)
        if np.isnan(shares[slice(*measured.centres_s.searchsorted(self.state.view_s))]).all():
            write(
                painter,
                self.area,
                "undefined: the signal is flat or missing here",
                self.state.theme.faint,
                CENTRED,
            )


class SpectrogramBand(_MeasuredBand):
    share = 0.55

    def _picture_area(self, painter: QPainter) -> QRectF:
        """Return the area under the caption."""
        return self.area.adjusted(0, painter.fontMetrics().height() + 1, 0, 0)

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        area, measured, colour = self._picture_area(painter), self._measures.measured, self.state.theme.faint
        if measured is None or area.isEmpty():
            return
        frequencies_hz, line_px = measured.values.frequencies_hz, painter.fontMetrics().height()
        row_hz = frequencies_hz[1] - frequencies_hz[0]
        lowest_hz, range_hz = frequencies_hz[0] - row_hz / 2, row_hz * len(frequencies_hz)
        step_hz = round_step(range_hz * line_px / area.height())
        for tick_hz in np.arange(step_hz, frequencies_hz[-1] + row_hz / 2, step_hz):
            y_px = area.bottom() - (tick_hz - lowest_hz) / range_hz * area.height()
            painter.fillRect(QRectF(area.left() - 4, round(y_px), 4, 1), colour)
            write(
                painter,
                QRectF(gutter.left(), y_px - line_px / 2, gutter.width(), line_px),
                f"{tick_hz:g} Hz",
                colour,
            )

    def draw(self, painter: QPainter) -> None:
        if measured := self._measures.measured:
            first, last = (
                (time_s - measured.centres_s[0]) / measured.step_s + 0.5 for time_s in self.state.view_s
            )
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(
                self._picture_area(painter),
                measured.spectrogram,
                QRectF(first, 0, last - first, measured.spectrogram.height()),
            )
        self.caption(painter, f"Spectrogram, {RANGE_DB} dB from dark to light")


class VarianceBand(_MeasuredBand):
    @property
    def _top_mv2(self) -> float:
        return (self.state.reach_mv / 3) ** 2

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, "0", short_number(self._top_mv2))

    def draw(self, painter: QPainter) -> None:
        if measured := self._measures.measured:
            self.draw_values(painter, measured, measured.values.variance_mv2 / self._top_mv2)
        self.caption(painter, f"Variance over {WINDOW_S} s, mV²")


class AutocorrelationBand(_MeasuredBand):
    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, "−1", "1")

    def draw(self, painter: QPainter) -> None:
        if measured := self._measures.measured:
            self.draw_values(painter, measured, (measured.values.autocorrelation + 1) / 2)
        signal = self.state.signal
        lag_ms = 1000 * signal.sample_count(AUTOCORRELATION_LAG_S) / signal.rate_hz
        self.caption(painter, f"Autocorrelation over {WINDOW_S} s, lag {lag_ms:.0f} ms")


# By the name of the preference that switches each on
MEASURED_BANDS = {
    "spectrogram": SpectrogramBand,
    "variance": VarianceBand,
    "autocorrelation": AutocorrelationBand,
}
