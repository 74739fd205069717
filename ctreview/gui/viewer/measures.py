"""Measuring the view for the spectrogram and the indicators."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QImage

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.detection.indicators import Indicators, measure_windows
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.worker import Worker

_WINDOWS_IN_VIEW = 400
RANGE_DB = 40
_TOP_DB_UNDER_REACH = 14  # a rhythm as large as the trace's reach is at the top of the colour scale


@dataclass(frozen=True)
class MeasuredView:
    signal: Signal
    step_s: float
    centres_s: Floats
    values: Indicators
    spectrogram: QImage


class ViewMeasures(QObject):
    """The indicators of the view and of a page either side, which a thread of their own keeps measured."""

    changed = pyqtSignal()

    def __init__(self, state: ViewerState, switches: Iterable[str], parent: QObject) -> None:
        """Measure while any of the preferences named in `switches` is on."""
        super().__init__(parent)
        self._switches = switches
        self._state, self.worker = state, Worker(self)
        self._measured: MeasuredView | None = None
        state.changed.connect(self._follow)
        state.viewport.changed.connect(self._follow)

    @property
    def measured(self) -> MeasuredView | None:
        return self._measured if self._measured and self._measured.signal is self._state.signal else None

    def _follow(self) -> None:
        state = self._state
        if (
            self.worker.busy
            or not state.feed.is_open
            or not any(state.preferences[n] for n in self._switches)
        ):
            return
        (start_s, stop_s), span_s, measured = state.view_s, state.viewport.span_s, self.measured
        step_s = 2.0 ** math.floor(math.log2(span_s / _WINDOWS_IN_VIEW))  # fixed bins do not shimmer
        if (
            measured
            and measured.step_s == step_s
            and measured.centres_s[0] <= start_s
            and stop_s <= measured.centres_s[-1]
        ):
            return
        signal, reach_mv = state.signal, state.view.reach_mv
        centres_s = np.arange((start_s - span_s) // step_s, (stop_s + span_s) // step_s) * step_s
        colours = pg.colormap.get("magma").getLookupTable(nPts=256, alpha=True)

        def work() -> MeasuredView:
            values = measure_windows(signal, centres_s)
            return MeasuredView(
                signal, step_s, centres_s, values, _picture(values.power_db, reach_mv, colours)
            )

        self.worker.submit("measures", work, self._take, lambda error: state.feed.refused.emit(str(error)))

    def _take(self, measured: MeasuredView) -> None:
        self._measured = measured
        self.changed.emit()
        self._follow()


def _picture(power_db: Floats, reach_mv: float, colours: np.ndarray) -> QImage:
    top_db = 20 * math.log10(reach_mv) - _TOP_DB_UNDER_REACH
    shares = np.clip((power_db.T[::-1] - top_db) / RANGE_DB + 1, 0, 1)
    pixels = colours[(np.nan_to_num(shares) * 255).astype(np.uint8)]
    pixels[np.isnan(shares)] = 0
    return QImage(pixels.tobytes(), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()
