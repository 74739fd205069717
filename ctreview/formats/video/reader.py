"""The frames of one file, which may still be growing, and whose time stamps may begin again."""

from bisect import bisect_right
from contextlib import suppress
from pathlib import Path

from ctreview.core.errors import warn
from ctreview.core.timetext import format_time
from ctreview.formats.video.decoding import TOLERANCE_S, FrameDecoder, StampRun
from ctreview.formats.video.frames import Frame


def size_of(path: Path) -> int | None:
    """Return a file's size, by which its growth shows; None if it is gone."""
    with suppress(OSError):
        return path.stat().st_size
    return None


class VideoReader:
    """A reader of one video, for one thread at a time. It raises `InputError` if the file gives no frame.

    Args:
        path: The video.
        threaded: Whether decoding may take every core.

    Example:
        >>> with closing(VideoReader(Path("rat7.mp4"))) as reader:
        ...     frame, next_s = reader.around(12.5)
    """

    def __init__(self, path: Path, *, threaded: bool = True) -> None:
        self.path = path
        self._threaded = threaded
        self._open()

    def close(self) -> None:
        self._decoder.close()

    @property
    def duration_s(self) -> float:
        """Return how long it lasts, from its first frame to the end of its last."""
        self._enter(self._runs[-1])
        return self._decoder.end_s

    def around(self, time_s: float) -> tuple[Frame | None, float | None]:
        """Return the last frame at or before a time, and the time of the next. Either may be None."""
        frame, next_s = self._around(time_s)
        if next_s is None and size_of(self.path) not in (self._size, None):
            self.close()
            self._open()
            return self._around(time_s)
        return frame, next_s

    def _around(self, time_s: float) -> tuple[Frame | None, float | None]:
        later = max(1, bisect_right(self._runs, time_s + TOLERANCE_S, key=lambda run: run.onset_s))
        self._enter(self._runs[later - 1])
        frame, next_s = self._decoder.around(time_s)
        if next_s is None and later < len(self._runs):
            next_s = self._runs[later].onset_s
        return frame, next_s

    def _open(self) -> None:
        self._size = size_of(self.path)
        self._decoder = FrameDecoder(self.path, StampRun(), self._threaded)
        try:
            self._runs = self._decoder.find_runs()
        except BaseException:
            self.close()
            raise
        if len(self._runs) > 1:
            first_time = format_time(self._runs[1].onset_s, decimals=0)
            warn(
                f"{self.path.name}: its time stamps begin again {first_time} into it. The frames are shown "
                "one after another, so if the camera paused there, the later ones are early."
            )

    def _enter(self, run: StampRun) -> None:
        if run != self._decoder.run:
            decoder = FrameDecoder(self.path, run, self._threaded)
            self._decoder.close()
            self._decoder = decoder
