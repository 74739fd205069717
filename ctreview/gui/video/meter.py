"""Measuring the movement in the view, whenever the view has come to rest."""

import math
from functools import partial

import numpy as np
from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from ctreview.core.arrays import Floats
from ctreview.formats.video.footage import FootageReader
from ctreview.formats.video.movement import STEP_S, measure_movement
from ctreview.gui.video.player import Player
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.worker import Worker

LONGEST_VIEW_S = 180  # every frame in view has to be decoded
_STRETCH_S = 2
_STEPS = round(_STRETCH_S / STEP_S)
_REST_MS = 120


class MovementMeter(QObject):
    """The meter of movement in the view. It gives way to scrolling and to the frame that is waited for."""

    changed = pyqtSignal()

    def __init__(self, state: ViewerState, player: Player) -> None:
        super().__init__(player)
        self._state, self._player = state, player
        self.worker, self._reader = Worker(self), FootageReader(threaded=False)
        self._stretches: dict[int, Floats] = {}
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS, timeout=self._measure_next)
        player.footage_changed.connect(self._start_afresh)
        state.viewport.changed.connect(self._wait_for_rest)
        state.changed.connect(self._wait_for_rest)

    @property
    def busy(self) -> bool:
        return self._resting.isActive() or self.worker.busy

    @property
    def is_view_too_long(self) -> bool:
        return self._state.viewport.span_s > LONGEST_VIEW_S

    @property
    def is_view_measured(self) -> bool:
        return all(stretch in self._stretches for stretch in self._in_view())

    def shares_in_view(self) -> tuple[float, Floats]:
        """Return when the first step starts, and the share that moves in each; NaN where that is unknown."""
        stretches, unknown = self._in_view(), np.full(_STEPS, np.nan)
        shares = np.concatenate([self._stretches.get(stretch, unknown) for stretch in stretches])
        return stretches.start * _STRETCH_S, shares

    def share_at(self, time_s: float) -> float:
        stretch, step = divmod(math.floor(time_s / STEP_S), _STEPS)
        return float(self._stretches[stretch][step]) if stretch in self._stretches else math.nan

    def release(self) -> None:
        self._resting.stop()
        self.worker.close()
        self._reader.close()

    def _in_view(self) -> range:
        start_s, stop_s = self._state.view_s
        return range(math.floor(start_s / _STRETCH_S), math.ceil(stop_s / _STRETCH_S))

    def _is_wanted(self) -> bool:
        state = self._state
        is_shown = self._player.footage.files and state.preferences["movement"] and state.feed.is_open
        return bool(is_shown) and state.view.page is None and not self.is_view_too_long

    def _start_afresh(self) -> None:
        self._stretches.clear()
        self._wait_for_rest()
        self.changed.emit()

    def _wait_for_rest(self) -> None:
        self.worker.cancel()
        if self._is_wanted():
            self._resting.start()

    def _measure_next(self) -> None:
        if not self._is_wanted() or self.is_view_measured:
            return
        if self._player.shown is None and self._player.worker.busy:
            self._resting.start()
            return
        stretch = next(each for each in self._in_view() if each not in self._stretches)
        footage, area = self._player.footage, self._player.area
        self.worker.submit(
            "movement",
            partial(measure_movement, self._reader, footage, area, stretch * _STRETCH_S, _STEPS),
            partial(self._take, stretch),
            lambda _: self._take(stretch, np.full(_STEPS, np.nan)),
        )

    def _take(self, stretch: int, shares: Floats) -> None:
        self._stretches[stretch] = shares
        self.changed.emit()
        self._measure_next()
