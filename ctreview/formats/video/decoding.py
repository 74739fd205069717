"""Decoding the frames of a file, or of a part of it, and finding them by their time stamps."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.files import read_head
from ctreview.core.progress import report_progress
from ctreview.core.timetext import format_time
from ctreview.formats.video.frames import Frame
from ctreview.formats.video.library import load_av
from ctreview.formats.video.restarts import LEAST_RESTART_S, may_restart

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
_OPTIONS = {"protocol_whitelist": "file,subfile", "format_whitelist": "mov,matroska,avi,asf,mpeg,mpegts,flv"}
_BARE_STREAM = (b"\0\0\0\1", b"\0\0\1")  # as H.264 and H.265 begin, and MPEG's program stream too
_PROGRAM_STREAM = b"\0\0\1\xba"


class StampRun(NamedTuple):
    """A part of a file within which the time stamps only rise. Nearly always it is the whole file."""

    onset_s: float = 0.0  # from the file's first frame
    first_byte: int = 0
    stop_byte: int = 0  # 0 for the end of the file


class FrameDecoder:
    """Times count from the file's first frame. Raises `InputError` if the run gives no frame at all."""

    def __init__(self, path: Path, run: StampRun, threaded: bool) -> None:
        self.path = path
        self.run = run
        self._av = load_av()
        self._threaded = threaded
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
    def end_s(self) -> float:
        """Return when the last frame ends: as stated where that can be trusted, or else as measured."""
        if self._stated_s is None or self._container.format.name == "mpeg" or self._first_s > _SLACK_S:
            self.around(_PAST_ANY_END_S)
            return self._last_s + self._interval_s
        return self.run.onset_s + self._stated_s

    def find_runs(self) -> list[StampRun]:
        """Return the runs of the whole file, laid end to end. Only an MPEG stream can have several."""
        try:
            if self._container.format.name not in ("mpeg", "mpegts") or not may_restart(self.path):
                return [self.run]
        except OSError:  # decoding will say what is wrong
            return [self.run]
        runs = [self.run]
        first_s = last_s = math.nan
        with self._opened_container() as container, suppress(self._av.FFmpegError):
            for packet in container.demux(container.streams.best("video")):
                if packet.dts is None:
                    continue
                time_s = packet.dts * self._tick_s
                if packet.pos is None and time_s < last_s:  # no run can begin within a pack
                    continue
                report_progress("Reading the video's time stamps", (packet.pos or 0) / container.size)
                if time_s < last_s - LEAST_RESTART_S:
                    onset_s = runs[-1].onset_s + last_s - first_s + self._interval_s
                    runs[-1] = runs[-1]._replace(stop_byte=packet.pos)
                    runs.append(StampRun(onset_s, packet.pos))
                    first_s = math.nan
                first_s = time_s if math.isnan(first_s) else first_s
                last_s = time_s
        return runs

    @property
    def _first_s(self) -> float:
        return (self._first_stamp or 0) * self._tick_s

    def around(self, time_s: float) -> tuple[Frame | None, float | None]:
        """Return the last frame at or before a time, and the time of the next.

        Either is None if there is none.
        """
        time_s = min(time_s, self._last_s) + TOLERANCE_S
        if time_s < self.run.onset_s:
            return None, self.run.onset_s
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
        address = str(self.path.absolute())
        if self.run != StampRun():
            address = f"subfile,,start,{self.run.first_byte},end,{self.run.stop_byte},,:{address}"
        try:
            return self._av.open(address, container_options=_OPTIONS, **tolerance)
        except self._av.FFmpegError as error:
            head = read_head(self.path, 4)
            if head.startswith(_BARE_STREAM) and head != _PROGRAM_STREAM:
                raise InputError(
                    f"{name}: it is a bare H.264 or H.265 stream, which does not say when its frames were "
                    "taken. Wrap it as MP4 at the camera's rate of frames, as in: "
                    f"ffmpeg -r 30 -i {name} -c copy {self.path.stem}.mp4"
                ) from error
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
        while time_s - early_s >= self.run.onset_s:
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
        return (self._first_stamp or 0) + math.floor((time_s - self.run.onset_s) / self._tick_s)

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
        # Where the stamps do not begin at zero, MKV, WebM and WMV state the last one as their length.
        states_last_stamp = self._container.format.name.startswith(("matroska", "asf", "flv"))
        stated_s = (self._stated_s or 0) - (self._first_s if states_last_stamp else 0)
        if self.run.onset_s + stated_s > last.until_s + _SLACK_S:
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
            if time_s is not None and latest and time_s < latest.time_s - LEAST_RESTART_S:
                warn(
                    f"{self.path.name}: its time stamps begin again {format_time(latest.time_s, decimals=0)} "
                    "into it, so later frames may be missing or out of place. Save each part as a file."
                )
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
        return self.run.onset_s + (stamp - self._first_stamp) * self._tick_s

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
