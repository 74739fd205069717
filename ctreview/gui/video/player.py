"""The playhead, and the frame at it. Decoding is in a thread of its own."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QImage

from ctreview.formats.video.footage import Footage, FootageReader, Moment
from ctreview.formats.video.frames import WHOLE, Area, Frame
from ctreview.gui.widgets.worker import Worker

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
_TICK_MS = 16
_JOB, _AHEAD = "frame", "ahead"


class Shown(NamedTuple):
    moment: Moment
    picture: QImage | None = None  # of the chosen area


def picture_of(frame: Frame, area: Area) -> QImage:
    """Return an image that owns its pixels, so that it can go to another thread."""
    pixels = area.cut(frame.colours())
    height, width = pixels.shape[:2]
    picture = QImage(width, height, QImage.Format.Format_RGB32)
    np.frombuffer(picture.bits().asarray(picture.sizeInBytes()), np.uint8).reshape(pixels.shape)[:] = pixels
    return picture


class Player(QObject):
    """The player, whose `shown` is the frame at the playhead. A jump blanks it; steps and play wait."""

    changed = pyqtSignal()
    advanced = pyqtSignal(float)  # by a step or by playing, from this time
    footage_changed = pyqtSignal()  # or the area

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker, self._reader, self._spare_reader = Worker(self), FootageReader(), FootageReader()
        self._expected_s: float | None = None
        self._ahead: Shown | None = None  # at that time, from the spare reader
        self.footage, self.area, self._duration_s = Footage(()), WHOLE, 0.0
        self.playhead_s, self.speed = 0.0, 1.0
        self.shown: Shown | None = None  # None while a jump is being decoded
        self._waiting_steps = 0
        self._stop_s: float | None = None  # kept through a pause
        self._asked_at_s: float | None = None  # on the wall's clock, when playing last asked for a frame
        self._ticks = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)

    @property
    def is_playing(self) -> bool:
        return self._ticks.isActive()

    @property
    def is_paused(self) -> bool:
        return self._stop_s is not None and not self.is_playing

    def load(self, footage: Footage, area: Area, duration_s: float) -> None:
        """Take new footage. No frame is shown until the next `seek`."""
        self.stop()
        self.expect(None)
        self.footage, self.area, self._duration_s, self.shown = footage, area, duration_s, None
        self.footage_changed.emit()
        self.changed.emit()

    def release(self) -> None:
        """Close the file. The next frame that is asked for opens it again."""
        self.stop()
        self.worker.close()
        self._reader.close()
        self._spare_reader.close()

    def expect(self, time_s: float | None) -> None:
        """Decode the frame at this time while nothing else is wanted, so that a `seek` shows it at once."""
        if time_s != self._expected_s:
            self.worker.cancel(_AHEAD)
            self._expected_s, self._ahead = time_s, None
        self._decode_ahead()

    def seek(self, time_s: float) -> None:
        """Move the playhead, and abandon whatever was being decoded."""
        self.stop()
        time_s = min(max(time_s, 0), self._duration_s)
        if self.footage.files and not (self.shown and time_s == self.playhead_s):
            self.playhead_s, self.shown = time_s, None
            if time_s == self._expected_s:
                self._reader, self._spare_reader, self.shown = self._spare_reader, self._reader, self._ahead
                self.expect(None)
            if self.shown is None:
                self._fetch(lambda: time_s)
        self.changed.emit()

    def step(self, frames: int) -> None:
        """Step by frames. Every press counts, however fast they come."""
        if self.is_playing:
            self.pause()
        self._waiting_steps += frames
        if not self.worker.is_doing(_JOB):
            self._take_steps()

    def catch_up(self) -> None:
        """Wait for the frame that was asked for. Keys that come meanwhile keep their turn."""
        flags = QEventLoop.ProcessEventsFlag
        while self.worker.is_doing(_JOB) and not self.is_playing:
            QCoreApplication.processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)

    def play(self, start_s: float, stop_s: float) -> None:
        self.seek(start_s)
        self._stop_s = min(stop_s, self._duration_s)
        self.resume()

    def resume(self) -> None:
        self._asked_at_s = None
        self._ticks.start()
        self.changed.emit()

    def pause(self) -> None:
        """Pause on the frame that was on show at the key press."""
        self._ticks.stop()
        if self.shown:
            self.worker.cancel(_JOB)
        self.changed.emit()

    def stop(self) -> None:
        self._ticks.stop()
        self.worker.cancel(_JOB)
        self._stop_s, self._waiting_steps = None, 0

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.changed.emit()

    def change_speed(self, steps: int) -> None:
        self.set_speed(SPEEDS[min(max(SPEEDS.index(self.speed) + steps, 0), len(SPEEDS) - 1)])

    def _tick(self) -> None:
        """Advance the playhead. Where decoding cannot keep up, frames are left out and the speed holds."""
        if self.worker.is_doing(_JOB) or self._stop_s is None:
            return
        if self.playhead_s >= self._stop_s:
            self.stop()
            self.changed.emit()
            self._decode_ahead()
            return
        now_s = time.monotonic()
        elapsed_s, self._asked_at_s = now_s - (self._asked_at_s or now_s), now_s
        time_s = min(self.playhead_s + self.speed * elapsed_s, self._stop_s)
        self._fetch(lambda: time_s)

    def _take_steps(self) -> None:
        steps, self._waiting_steps = self._waiting_steps, 0
        footage, start_s, duration_s = self.footage, self.playhead_s, self._duration_s
        step = self._reader.next_frame_s if steps > 0 else self._reader.previous_frame_s

        def arrive() -> float:
            time_s = start_s
            for _ in range(abs(steps)):
                following_s = step(footage, time_s)
                if following_s is None or not 0 <= following_s <= duration_s:
                    break
                time_s = following_s
            return time_s

        if steps:
            self._fetch(arrive)

    def _fetch(self, find_time_s: Callable[[], float]) -> None:
        reader, footage, area, earlier = self._reader, self.footage, self.area, self.shown
        self.worker.cancel(_AHEAD)
        self.worker.submit(
            _JOB,
            lambda: _decode(reader, footage, area, find_time_s(), earlier),
            self._show,
            lambda error: self._show(Shown(Moment(self.playhead_s, problem=str(error)))),
        )

    def _show(self, shown: Shown) -> None:
        former_s, self.playhead_s, self.shown = self.playhead_s, shown.moment.time_s, shown
        if former_s != self.playhead_s:
            self.advanced.emit(former_s)
        self.changed.emit()
        self._take_steps()
        self._decode_ahead()

    def _decode_ahead(self) -> None:
        if self._expected_s is None or self._ahead or self.worker.busy or self.is_playing:
            return
        work = partial(_decode, self._spare_reader, self.footage, self.area, self._expected_s, None)
        self.worker.submit(_AHEAD, work, self._keep_ahead, lambda _: None)  # going there says what is wrong

    def _keep_ahead(self, shown: Shown) -> None:
        self._ahead = shown


def _decode(
    reader: FootageReader, footage: Footage, area: Area, time_s: float, earlier: Shown | None
) -> Shown:
    moment = reader.at(footage, time_s)
    if earlier and earlier.moment.frame is moment.frame:
        return Shown(moment, earlier.picture)
    return Shown(moment, picture_of(moment.frame, area) if moment.frame else None)
