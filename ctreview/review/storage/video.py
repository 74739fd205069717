"""What a review remembers of its video: the files, how their clock runs, and the part that is looked at."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from ctreview.core.errors import InputError
from ctreview.formats.video.footage import Clock, Footage, VideoFile, short_names
from ctreview.formats.video.frames import WHOLE, Area

MOST_OFFSET_S = 1e9
_LEAST_APART_S = 60  # nearer moments would turn the error of one frame into a large drift
_MOST_DRIFT = 0.05


class MatchedMoment(NamedTuple):
    """One moment on both clocks. It names its file, so that it holds whichever others come or go."""

    recording_s: float
    file_name: str
    file_s: float
    is_typed: bool = False  # an offset or a start, and no frame that was matched


class StoredPath(NamedTuple):
    path: str
    from_recording: str | None  # the way there from the recording's folder, unless that is on another drive


@dataclass(frozen=True)
class StoredVideo:
    """The `VideoSettings`, with paths that can follow a folder that has moved."""

    files: tuple[StoredPath, ...] | None = None
    moments: tuple[MatchedMoment, ...] = ()
    area: Area = WHOLE


@dataclass(frozen=True)
class VideoSettings:
    """The video of a review. Each method that changes the settings returns new ones.

    Example:
        >>> VideoSettings().with_files([Path("tape.avi")], start_s=-12).moments[0].recording_s
        -12
    """

    files: tuple[Path, ...] | None = None  # chosen by hand; None where they are found by name
    moments: tuple[MatchedMoment, ...] = ()  # one gives the offset, and two the drift too
    area: Area = WHOLE

    @classmethod
    def from_stored(cls, stored: StoredVideo, recording: Path) -> Self:
        """Read the stored settings, following files that moved along with the `recording`."""
        files = None if stored.files is None else tuple(_locate(file, recording) for file in stored.files)
        return cls(files, stored.moments, stored.area)

    def to_stored(self, recording: Path) -> StoredVideo:
        files = None if self.files is None else tuple(_describe(path, recording) for path in self.files)
        return StoredVideo(files, self.moments, self.area)

    def with_files(self, paths: Sequence[Path] | None, start_s: float | None = None) -> Self:
        """Choose the files, or None to find them by name. Their first frame is at `start_s`."""
        files = None if paths is None else tuple(dict.fromkeys(path.absolute() for path in paths))
        if not files:
            return replace(self, files=files)
        names = list(short_names(files).values())
        if start_s is not None:
            return replace(self, files=files, moments=(MatchedMoment(start_s, names[0], 0.0, True),))
        return replace(
            self, files=files, moments=tuple(each for each in self.moments if each.file_name in names)
        )

    def footage(self, files: Sequence[VideoFile]) -> Footage:
        """Return the files on the clock that the moments give. Moments in other files are passed over."""
        uncorrected = Footage(tuple(files))
        points = [(camera_s, moment.recording_s) for moment, camera_s in self.moments_in(uncorrected).items()]
        if not points:
            return uncorrected
        (first_camera_s, first_s), (last_camera_s, last_s) = points[0], points[-1]
        rate = (last_s - first_s) / (last_camera_s - first_camera_s) if last_camera_s != first_camera_s else 1
        if abs(rate - 1) > _MOST_DRIFT:  # files that lie end to end have changed since
            rate = 1
        return replace(uncorrected, clock=Clock(first_s - rate * first_camera_s, rate))

    def moments_in(self, footage: Footage) -> dict[MatchedMoment, float]:
        """Return the moments that lie in its files, with their seconds on the camera's clock."""
        return {
            moment: footage.by_name[moment.file_name].start_s + moment.file_s
            for moment in self.moments
            if moment.file_name in footage.by_name
        }

    def with_offset(self, footage: Footage, offset_s: float) -> Self:
        """Move the whole video, so that the camera's second 0 is this one of the recording. Drift is kept."""
        shift_s = offset_s - footage.clock.offset_s
        moments = [each._replace(recording_s=each.recording_s + shift_s) for each in self.moments_in(footage)]
        if len(moments) < 2:
            file = min(footage.files, key=lambda each: abs(each.start_s))
            moments = [MatchedMoment(file.start_s + offset_s, footage.name_of(file), 0.0, True)]
        return replace(self, moments=tuple(moments))

    def with_moment(self, footage: Footage, moment: MatchedMoment) -> Self:
        """Add a moment. It replaces what was typed, any moment close by, and the nearer of two."""
        camera_s = footage.by_name[moment.file_name].start_s + moment.file_s
        apart_s = {
            each: camera_s - other_s
            for each, other_s in self.moments_in(footage).items()
            if not each.is_typed and abs(camera_s - other_s) >= _LEAST_APART_S
        }
        if not apart_s:
            return replace(self, moments=(moment,))
        other = max(apart_s, key=lambda each: abs(apart_s[each]))
        in_trace_s = moment.recording_s - other.recording_s
        if abs(in_trace_s / apart_s[other] - 1) > _MOST_DRIFT:
            raise InputError(
                f"That moment is {in_trace_s:+.1f} s from the other in the trace, but "
                f"{apart_s[other]:+.1f} s in the video. No clock drifts so much. Check both, or reset the "
                "video's clock and match again."
            )
        return replace(self, moments=tuple(sorted((other, moment))))


def _describe(path: Path, recording: Path) -> StoredPath:
    try:
        beside = Path(os.path.relpath(path, recording.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        beside = None
    return StoredPath(str(path), beside)


def _locate(stored: StoredPath, recording: Path) -> Path:
    if stored.from_recording:
        moved = Path(os.path.normpath(recording.absolute().parent / stored.from_recording))
        if os.path.lexists(moved) or not os.path.lexists(stored.path):
            return moved
    return Path(stored.path)
