"""The frames of one file, found by their time stamps."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError, warn
from ctreview.core.progress import report_progress
from ctreview.core.timetext import format_time
from ctreview.formats.video.frames import Frame
from ctreview.formats.video.library import load_av

TOLERANCE_S = 0.0006  # an edge is rounded to a millisecond, and must still find the frame it was set at
_LONGEST_HOLD_S = 1.0  # a frame stands in for dropped ones this long, or for two usual intervals
_KEPT_PIXELS = 24 * 1280 * 720  # of the latest frames, so that a step back seldom decodes again
_NEAR_S = 2.0  # in a file with no index, decoding this far ahead is taken to beat seeking
_USUAL_RATE_HZ = 25
_SLACK_S = 2.0  # by which a whole file may state more than it shows, as when its sound runs on
_PAST_ANY_END_S = 1e7
_UNSURE_PACKS = 3
_AVI_HEADER_BYTES = 8  # of each chunk
# A playlist under a video's name would otherwise have other files, or the network, opened.
_OPTIONS = {"protocol_whitelist": "file", "format_whitelist": "mov,matroska,avi,asf,mpeg,mpegts,flv"}


class VideoReader:
    """For one thread at a time. Raises `InputError` for a file that gives no frame at all.

    Args:
        path: The video.
        threaded: Whether decoding may take every core.

    Example:
        >>> with closing(VideoReader(Path("rat7.mp4"))) as reader:
        ...     frame, next_s = reader.around(12.5)
    """

    def __init__(self, path: Path, *, threaded: bool = True) -> None:
        self.path, self._av, self._threaded = path, load_av(), threaded
        self._converter = self._av.video.reformatter.VideoReformatter()
        self._recent: deque[Frame] = deque()  # consecutive, and the last that was decoded
        self._first_stamp: int | None = None
        self._last_s = math.inf  # the time of the last frame, once that has been seen
        self._open()
        try:
            if not self._decode_next():
                raise InputError(
                    f"{path.name}: no frame of it can be played. It is damaged, or in a format that only its "
                    "camera's program reads. Copy it again, or export it from there as MP4."
                )
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._frames.close()
        self._recent.clear()
        self._container.close()

    @property
    def duration_s(self) -> float:
        """Return the stated length, or the measured one for an unfinished file or a program stream."""
        if self._stated_s is None or self._container.format.name == "mpeg":
            self.around(_PAST_ANY_END_S)
            return self._last_s + self._interval_s
        return self._stated_s

    def around(self, time_s: float) -> tuple[Frame | None, float | None]:
        """Return the last frame at or before a time, and the time of the next.

        Either is None if there is none.
        """
        time_s = min(time_s, self._last_s) + TOLERANCE_S
        if time_s < 0:
            return None, 0.0
        if not self._recent or time_s < self._recent[0].time_s or self._is_far_ahead(time_s):
            self._seek(time_s)
        while self._recent and self._recent[-1].time_s <= time_s and self._decode_next():
            pass
        before = next((frame for frame in reversed(self._recent) if frame.time_s <= time_s), None)
        return before, next((frame.time_s for frame in self._recent if frame.time_s > time_s), None)

    def _open(self) -> None:
        self._container = self._opened_container()
        stream = self._stream = self._container.streams.best("video")
        if stream is None or stream.codec_context is None:
            self._container.close()
            raise InputError(
                f"{self.path.name}: it holds no video that can be played. Export it from its camera's "
                "program as MP4."
            )
        stream.codec_context.thread_type = "AUTO"
        stream.codec_context.thread_count = 0 if self._threaded else 1
        self._tick_s = float(stream.time_base)
        self._interval_s = 1 / float(stream.average_rate or stream.guessed_rate or _USUAL_RATE_HZ)
        self._pixel_aspect = float(stream.sample_aspect_ratio or 1)
        self._is_avi = self._container.format.name == "avi"
        self._stated_s = self._stated_duration_s()
        self._frames = self._sound_frames()

    def _opened_container(self) -> Any:
        name = self.path.name
        try:
            if not self.path.is_file():
                raise InputError(
                    f"{self.path}: the video is missing. Put it back, or choose the videos again."
                )
            self.path.open("rb").close()
        except OSError as error:
            raise InputError(
                f"{name}: cannot be read ({error.strerror or error}). Check that you may open it."
            ) from error
        # A camera's tags need not be UTF-8. Before release 19, PyAV must be told to bear with that.
        tolerance = {"metadata_errors": "replace"} if self._av.__version__.startswith("18.") else {}
        try:
            return self._av.open(str(self.path.absolute()), container_options=_OPTIONS, **tolerance)
        except self._av.FFmpegError as error:
            raise InputError(
                f"{name}: cannot be played. It is damaged, still being written, or no video. Wait until the "
                "camera has finished it, or copy it again."
            ) from error

    def _stated_duration_s(self) -> float | None:
        stream, container = self._stream, self._container
        # The duration of an AVI file that was cut short is an estimate, but its header counts every tick.
        if ticks := (stream.frames if self._is_avi else stream.duration):
            return ticks * self._tick_s
        return container.duration / self._av.time_base if container.duration else None

    def _is_far_ahead(self, time_s: float) -> bool:
        """Return whether a key frame lies between the last frame decoded and this time."""
        reached_s, index = self._recent[-1].time_s, self._stream.index_entries
        if time_s <= reached_s + 3 * self._interval_s or reached_s >= self._last_s:
            return False
        position = index.search_timestamp(self._stamp(time_s)) if len(index) else -1
        if position >= 0 and index[position].timestamp > self._stamp(reached_s):
            return True
        is_indexed = position >= 0 and index[len(index) - 1].timestamp >= self._stamp(time_s)
        return not is_indexed and time_s > reached_s + _NEAR_S

    def _seek(self, time_s: float) -> None:
        """Decode one frame at or before the time. Some formats land late, so it aims ever earlier."""
        early_s = 0.0
        while time_s - early_s >= 0:
            self._forget()
            with suppress(self._av.FFmpegError):
                self._container.seek(self._stamp(time_s - early_s), stream=self._stream)
                if self._container.format.name == "mpeg":
                    self._skip_unsure_stamps()
                self._frames = self._sound_frames()
                if self._decode_next() and self._recent[0].time_s <= time_s:
                    return
            early_s = max(1.0, 2 * early_s)
        self.close()
        self._open()
        self._decode_next()

    def _skip_unsure_stamps(self) -> None:
        """Skip the first packs after a seek in an MPEG program stream, whose frames get the wrong stamps."""
        stamped = (packet for packet in self._container.demux(self._stream) if packet.pos is not None)
        for _ in range(_UNSURE_PACKS):
            next(stamped, None)

    def _forget(self) -> None:
        self._frames.close()
        self._recent.clear()

    def _stamp(self, time_s: float) -> int:
        return (self._first_stamp or 0) + math.floor(time_s / self._tick_s)

    def _decode_next(self) -> bool:
        """Decode one more frame, and return False at the end of the file."""
        report_progress("Decoding the video", 0)  # not within the generator, which being cancelled would end
        frame = next(self._frames, None)
        if frame is None:
            self._note_end()
            return False
        self._recent.append(frame)
        if len(self._recent) > max(3, _KEPT_PIXELS // (frame.decoded.width * frame.decoded.height)):
            self._recent.popleft()
        return True

    def _note_end(self) -> None:
        if not self._recent:
            return
        last = self._recent[-1]
        self._last_s = last.time_s
        last.until_s = min(last.until_s, last.time_s + self._interval_s)
        if self._stated_s and self._stated_s > last.until_s + _SLACK_S:
            self._warn_of_damage(last.until_s)

    def _warn_of_damage(self, time_s: float) -> None:
        warn(
            f"{self.path.name} is damaged or was cut short, {format_time(time_s, decimals=0)} into it. "
            "What can be played is shown. If there is a whole copy, copy it again."
        )

    def _sound_frames(self) -> Generator[Frame, None, None]:
        """Yield frames from where the file stands.

        What follows damage is left out until the next key frame.
        """
        awaits_key_frame, latest = True, None
        for decoded in self._decoded():
            if decoded is None or decoded.is_corrupt:
                if latest and not awaits_key_frame:
                    latest.until_s = latest.time_s + self._interval_s
                    self._warn_of_damage(latest.until_s)
                awaits_key_frame = True
                continue
            time_s = self._time_of(decoded, latest)
            if time_s is None or (latest and time_s <= latest.time_s):
                continue
            if decoded.key_frame or not awaits_key_frame:
                until_s = time_s + max(_LONGEST_HOLD_S, 2 * self._interval_s)
                latest = Frame(time_s, until_s, decoded, self._pixel_aspect, self._converter)
                awaits_key_frame = False
                yield latest

    def _time_of(self, decoded: Any, latest: Frame | None) -> float | None:
        # AVI stamps frames in the order in which they are stored, which need not be the order shown.
        stamp = decoded.dts if self._is_avi else decoded.pts
        if stamp is None:
            return latest.time_s + self._interval_s if latest else None
        if self._first_stamp is None:
            self._first_stamp = stamp
        return (stamp - self._first_stamp) * self._tick_s

    def _decoded(self) -> Iterator[Any]:
        """Yield PyAV's frames, with None for each that is lost."""
        lost_ticks = 0
        try:
            for packet in self._container.demux(self._stream):
                if self._is_avi and packet.size and (shortfall := self._restamp(packet)) != lost_ticks:
                    lost_ticks = shortfall
                    yield None
                try:
                    yield from packet.decode()
                except self._av.FFmpegError:
                    yield None
        except self._av.FFmpegError:
            yield None

    def _restamp(self, packet: Any) -> int:
        """Mend an AVI packet's stamp, a count that falls short after damage, and return how short it was."""
        index = self._stream.index_entries
        position = bisect_right(index, packet.pos, key=lambda entry: entry.pos) - 1
        if position < 0 or packet.pos - index[position].pos > _AVI_HEADER_BYTES:
            return 0
        shortfall = index[position].timestamp - packet.dts
        packet.dts += shortfall
        return shortfall
