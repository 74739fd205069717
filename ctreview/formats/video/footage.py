"""Many files as one video, on the clock of a recording."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.formats.video.decoding import TOLERANCE_S
from ctreview.formats.video.frames import Frame
from ctreview.formats.video.reader import VideoReader, size_of


class VideoFile(NamedTuple):
    path: Path
    start_s: float  # of its first frame, on the camera's clock
    is_assumed: bool  # that rests on its place among the others, the recording's start or a guessed zone


class Clock(NamedTuple):
    """The map from the camera's seconds to the recording's. With no correction they are the same."""

    offset_s: float = 0.0
    rate: float = 1.0

    def recording_s(self, camera_s: float) -> float:
        return self.offset_s + self.rate * camera_s

    def camera_s(self, recording_s: float) -> float:
        return (recording_s - self.offset_s) / self.rate


def short_names(paths: Sequence[Path]) -> dict[Path, str]:
    """Return names that outlast a move of the files: with the folder only where two would be the same."""
    counts = Counter(path.name for path in paths)
    return {path: f"{path.parent.name}/{path.name}" if counts[path.name] > 1 else path.name for path in paths}


@dataclass(frozen=True)
class Footage:
    """The files are in order of their starts. Where two overlap, the later is shown."""

    files: tuple[VideoFile, ...]
    clock: Clock = Clock()  # noqa: RUF009 - a tuple cannot be changed

    @cached_property
    def by_name(self) -> dict[str, VideoFile]:
        """Return the files by their `short_names`."""
        names = short_names([file.path for file in self.files])
        return {names[file.path]: file for file in self.files}

    def name_of(self, file: VideoFile) -> str:
        return next(name for name, each in self.by_name.items() if each == file)

    def file_near(self, time_s: float) -> VideoFile:
        """Return the last file to start by this time of the recording, or else the first."""
        return self.files[max(0, self.position_at(time_s))]

    def position_at(self, time_s: float) -> int:
        """Return the position of the last file to start by this time of the recording.

        -1 before the first.
        """
        camera_s = self.clock.camera_s(time_s) + TOLERANCE_S
        return bisect_right(self.files, camera_s, key=lambda file: file.start_s) - 1

    def time_in(self, file: VideoFile, time_s: float) -> float:
        """Convert a time of the recording to seconds from the file's first frame."""
        return self.clock.camera_s(time_s) - file.start_s

    def time_of(self, file: VideoFile, file_s: float) -> float:
        """Convert seconds from the file's first frame to a time of the recording."""
        return self.clock.recording_s(file.start_s + file_s)


class Moment(NamedTuple):
    """What the footage has at a time of the recording."""

    time_s: float
    file: VideoFile | None = None
    frame: Frame | None = None
    problem: str = ""  # why the file cannot be played


class FootageReader:
    """A reader of the footage's frames, for one thread at a time.

    It keeps one file open. A file that cannot be played gets a warning.


    Args:
        threaded: Whether decoding may take every core.

    Example:
        >>> with closing(FootageReader()) as reader:
        ...     frame = reader.at(footage, 754.2).frame
    """

    def __init__(self, *, threaded: bool = True) -> None:
        self._threaded = threaded
        self._reader: VideoReader | None = None
        self._problems: dict[Path, str] = {}
        self._sizes: dict[Path, int | None] = {}  # of the files with problems, which may be unfinished

    def close(self) -> None:
        """Close the open file. The reader can be used again, and then gives every file a new try."""
        self._close_file()
        self._problems.clear()

    def at(self, footage: Footage, time_s: float) -> Moment:
        """Return what the footage has at a time of the recording, with no frame where the latest is stale."""
        position = footage.position_at(time_s)
        if position < 0:
            return Moment(time_s)
        file = footage.files[position]
        file_s = footage.time_in(file, time_s)
        frame, _ = self._around(file, file_s)
        is_fresh = frame is not None and file_s < frame.until_s
        return Moment(time_s, file, frame if is_fresh else None, self._problems.get(file.path, ""))

    def next_frame_s(self, footage: Footage, time_s: float) -> float | None:
        """Return when the next frame comes, across any gap. None after the last."""
        position, times_s = footage.position_at(time_s), []
        if position >= 0:
            file = footage.files[position]
            _, next_s = self._around(file, footage.time_in(file, time_s))
            times_s += [] if next_s is None else [footage.time_of(file, next_s)]
        times_s += [footage.time_of(file, 0) for file in footage.files[position + 1 : position + 2]]
        return min(times_s, default=None)

    def previous_frame_s(self, footage: Footage, time_s: float) -> float | None:
        """Return when the frame before the one on show came, across any gap. None before the first."""
        _, file, frame, _ = self.at(footage, time_s)
        if file and frame:
            time_s = footage.time_of(file, frame.time_s)
        time_s -= 2 * TOLERANCE_S
        position = footage.position_at(time_s)
        if position < 0:
            return None
        file = footage.files[position]
        frame, _ = self._around(file, footage.time_in(file, time_s))
        return footage.time_of(file, frame.time_s if frame else 0)

    def _around(self, file: VideoFile, file_s: float) -> tuple[Frame | None, float | None]:
        if file.path in self._problems and size_of(file.path) != self._sizes[file.path]:
            del self._problems[file.path]
        if file.path not in self._problems:
            try:
                if self._reader is None or self._reader.path != file.path:
                    self._close_file()
                    self._reader = VideoReader(file.path, threaded=self._threaded)
                return self._reader.around(file_s)
            except InputError as error:
                self._close_file()
                self._problems[file.path] = str(error)
                self._sizes[file.path] = size_of(file.path)
        warn(self._problems[file.path])
        return None, None

    def _close_file(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None
