"""The bands that can be switched on under the trace: other channels, spectrogram and indicators."""

import math
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QObject, QRectF, pyqtSignal
from PyQt6.QtGui import QImage, QPainter

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.detection.indicators import AUTOCORRELATION_LAG_S, WINDOW_S, Indicators, measure_windows
from ctreview.gui.viewer.bands import Band
from ctreview.gui.viewer.drawing import CENTRED, LEFT, draw_line, draw_signal, hairline, text_width_px, write
from ctreview.gui.viewer.stage import Stage
from ctreview.gui.worker import Worker
from ctreview.review.channels import OtherChannel

_WINDOWS_IN_VIEW = 400
_RANGE_DB = 40
_TOP_DB_UNDER_REACH = 18  # a rhythm as large as the trace's reach is at the top of the colour scale


@dataclass(frozen=True)
class _Measured:
    signal: Signal
    step_s: float
    centres_s: Floats
    values: Indicators
    spectrogram: QImage


class ViewMeasures(QObject):
    """Keeps the indicators of the view, and of a page either side, measured in a thread of its own."""

    changed = pyqtSignal()

    def __init__(self, stage: Stage, parent: QObject) -> None:
        super().__init__(parent)
        self._stage, self.worker = stage, Worker(self)
        self._measured: _Measured | None = None
        stage.changed.connect(self._follow)
        stage.viewport.changed.connect(self._follow)

    @property
    def measured(self) -> _Measured | None:
        return self._measured if self._measured and self._measured.signal is self._stage.signal else None

    def _follow(self) -> None:
        stage = self._stage
        if (
            self.worker.busy
            or not stage.session.is_open
            or not any(stage.preferences[n] for n in MEASURED_BANDS)
        ):
            return
        (start_s, stop_s), span_s, measured = stage.view_s, stage.viewport.span_s, self.measured
        step_s = 2.0 ** math.floor(math.log2(span_s / _WINDOWS_IN_VIEW))  # fixed bins do not shimmer
        if (
            measured
            and measured.step_s == step_s
            and measured.centres_s[0] <= start_s
            and stop_s <= measured.centres_s[-1]
        ):
            return
        signal, reach_mv = stage.signal, stage.session.audit.findings.reach_mv
        centres_s = np.arange((start_s - span_s) // step_s, (stop_s + span_s) // step_s) * step_s
        colours = pg.colormap.get("magma").getLookupTable(nPts=256, alpha=True)

        def work() -> _Measured:
            values = measure_windows(signal, centres_s)
            return _Measured(signal, step_s, centres_s, values, _picture(values.power_db, reach_mv, colours))

        self.worker.submit("measures", work, self._take, lambda error: stage.session.refused.emit(str(error)))

    def _take(self, measured: _Measured) -> None:
        self._measured = measured
        self.changed.emit()
        self._follow()


def _picture(power_db: Floats, reach_mv: float, colours: np.ndarray) -> QImage:
    top_db = 20 * math.log10(reach_mv) - _TOP_DB_UNDER_REACH
    shares = np.clip((power_db.T[::-1] - top_db) / _RANGE_DB + 1, 0, 1)
    pixels = colours[(np.nan_to_num(shares) * 255).astype(np.uint8)]
    pixels[np.isnan(shares)] = 0
    return QImage(pixels.tobytes(), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()


def _short(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}".replace("-", "−")


class _Track(Band):
    share = 0.3

    def caption(self, painter: QPainter, text: str) -> None:
        area, theme = self.area, self.stage.theme
        painter.setPen(hairline(theme.rule))
        painter.drawLine(QLineF(area.topLeft(), area.topRight()))
        width_px = min(area.width(), text_width_px(painter, text) + 10)
        box = QRectF(area.left(), area.top() + 1, width_px, painter.fontMetrics().height())
        painter.fillRect(box, theme.paper)
        write(painter, box.adjusted(4, 0, 0, 0), text, theme.faint, LEFT)

    def scale(self, painter: QPainter, gutter: QRectF, bottom: str, top: str) -> None:
        if gutter.height() >= 32:
            write(
                painter,
                QRectF(gutter.left(), gutter.bottom() - 15, gutter.width(), 15),
                bottom,
                self.stage.theme.faint,
            )
        write(painter, QRectF(gutter.left(), gutter.top(), gutter.width(), 15), top, self.stage.theme.faint)


class ChannelBand(_Track):
    def __init__(self, stage: Stage, channel: OtherChannel) -> None:
        super().__init__(stage)
        self._channel = channel

    @property
    def _reach(self) -> float:
        return self._channel.reach / self.stage.viewport.gain

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, *(_short(self._channel.centre + sign * self._reach) for sign in (-1, 1)))

    def draw(self, painter: QPainter) -> None:
        (start_s, stop_s), channel = self.stage.view_s, self._channel
        view_s = start_s - channel.delay_s, stop_s - channel.delay_s
        draw_signal(
            painter, self.area, channel.signal, view_s, self._reach, self.stage.theme.trace, channel.centre
        )
        self.caption(painter, ", ".join(filter(None, (channel.signal.channel, channel.unit))))


class _MeasuredBand(_Track):
    def __init__(self, stage: Stage, measures: ViewMeasures) -> None:
        super().__init__(stage)
        self._measures = measures

    def draw_values(self, painter: QPainter, measured: _Measured, shares: Floats) -> None:
        ys_px = self.area.bottom() - 2 - shares * (self.area.height() - 4)
        xs_px = np.clip(self.stage.viewport.x(measured.centres_s), -self.area.width(), 3 * self.area.width())
        draw_line(painter, self.area, xs_px, ys_px, self.stage.theme.accent)
        if np.isnan(shares[slice(*measured.centres_s.searchsorted(self.stage.view_s))]).all():
            write(
                painter,
                self.area,
                "undefined: the signal is flat or missing here",
                self.stage.theme.faint,
                CENTRED,
            )


class SpectrogramBand(_MeasuredBand):
    share = 0.4

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        if measured := self._measures.measured:
            self.scale(painter, gutter, "0 Hz", f"{measured.values.frequencies_hz[-1]:.0f} Hz")

    def draw(self, painter: QPainter) -> None:
        if measured := self._measures.measured:
            first, last = (
                (time_s - measured.centres_s[0]) / measured.step_s + 0.5 for time_s in self.stage.view_s
            )
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(
                self.area, measured.spectrogram, QRectF(first, 0, last - first, measured.spectrogram.height())
            )
        self.caption(painter, f"Spectrogram, {_RANGE_DB} dB from dark to light")


class VarianceBand(_MeasuredBand):
    @property
    def _top_mv2(self) -> float:
        return (self.stage.reach_mv / 3) ** 2

    def draw_gutter(self, painter: QPainter, gutter: QRectF) -> None:
        self.scale(painter, gutter, "0", _short(self._top_mv2))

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
        signal = self.stage.signal
        lag_ms = 1000 * signal.sample_count(AUTOCORRELATION_LAG_S) / signal.rate_hz
        self.caption(painter, f"Autocorrelation over {WINDOW_S} s, lag {lag_ms:.0f} ms")


# By the name of the preference that switches each on
MEASURED_BANDS = {
    "spectrogram": SpectrogramBand,
    "variance": VarianceBand,
    "autocorrelation": AutocorrelationBand,
}
