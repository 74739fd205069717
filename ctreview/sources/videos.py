"""Which videos go with a recording, and when each starts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.name_times import time_in_name
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.formats.recordings import is_recording
from ctreview.formats.video.clips import is_clip
from ctreview.formats.video.footage import VideoFile
from ctreview.formats.video.library import VIDEO_SUFFIXES, LibraryMissing
from ctreview.formats.video.reader import VideoReader
from ctreview.sources.pairing import session_name

_SUBFOLDERS = ("video", "videos")
_MARGIN_S = 2 * 3600  # files this near are kept, since a camera's clock may miss daylight saving
_LONGEST_FILE_S = 7 * 86_400
_WORD = re.compile(r"\d+|[^\W\d_]+")
_NUMBERED = re.compile(r"(?:(?:video|vid|movie) ?)?(?:(?:part|pt|segment|seg) ?)?(\d*)")
_LISTED_NAMES = 4

Words = tuple[str, ...]


class Filmed(NamedTuple):
    """A recording, or one file of a timeline, as far as videos can be told to go with it."""

    path: Path
    start: datetime | None
    duration_s: float
    onset_s: float = 0.0  # within the timeline


def is_video(path: Path) -> bool:
    """Return whether a file is named like a video."""
    return path.suffix.lower() in VIDEO_SUFFIXES


def videos_of(signal: Signal, chosen: Sequence[Path] | None) -> list[VideoFile]:
    """Return a signal's videos, in order of their starts.

    Args:
        signal: As it was read from its file.
        chosen: The videos that a user named, or None to find them.

    Example:
        >>> videos_of(ct.read_signal("rat7.edf"), None)[0].path.name
        'rat7.mp4'
    """
    if signal.path is None:
        return []
    recording = Filmed(signal.path, signal.start, signal.duration_s)
    return find_videos(recording, _members(signal)) if chosen is None else place_chosen(chosen, recording)


def find_videos(recording: Filmed, members: Sequence[Filmed] = ()) -> list[VideoFile]:
    """Return the videos beside a recording, or in a folder `video` there.

    Raises `ChoiceNeeded` for several cameras.

    Those that are named after it come first, then those named after its members, then any whose name has a
    time that falls in it. A video that is named after another recording is never taken.

    Args:
        recording: Its second 0 is that of the result.
        members: The files that it is joined from, if it is a timeline.

    Example:
        >>> find_videos(Filmed(Path("rat7.edf"), None, 3600))
        [VideoFile(path=PosixPath('rat7.mp4'), start_s=0.0, is_assumed=True)]
    """
    ours = {each.path for each in (recording, *members)}
    entries = [path for folder in sorted({path.parent for path in ours}) for path in _entries(folder)]
    videos = [path for path in entries if is_video(path)]
    if not videos:
        return []
    others = _possible_owners([path for path in entries if path not in ours], videos)
    own_labels = {_label(session_name(path)) for path in ours}
    # The timeline `rat7` leaves `rat7_TIME.mp4` to its members too.
    others = [path for path in others if not (_names(path) & own_labels and _has_time(ours))]
    named = _by_owner(videos, [*ours, *others])
    files = _place_named(named[recording.path], recording) or _place_with_members(named, members, recording)
    unclaimed = (video for owner in (None, *ours) for video in named[owner])
    times = {video: time for video in unclaimed if (time := time_in_name(video.stem))}
    if not files:
        other_labels = {_label(session_name(path)) for path in others} - own_labels
        return _place_timed(_without_others(times, own_labels, other_labels), recording)
    # A camera's first file may have the recording's very name, and its later ones their own times.
    paths = {file.path for file in files}
    if paths < times.keys():
        camera = _label(files[0].path.stem)
        later = {video: time for video, time in times.items() if _label(video.stem) == camera}
        if later.keys() - paths and len(timed := _place_timed(later, recording)) > len(files):
            return timed
    return files


def place_chosen(paths: Sequence[Path], recording: Filmed) -> list[VideoFile]:
    """Place videos that a user named: by the times in their names if all have one, or else end to end.

    Args:
        paths: In the order in which they were filmed.
        recording: Its second 0 is that of the result.

    Example:
        >>> place_chosen([Path("tape.avi")], Filmed(Path("rat7.edf"), None, 3600))[0].is_assumed
        True
    """
    times = {path: time for path in paths if (time := _own_time(path, recording.path))}
    if not paths or len(times) < len(paths):
        return _end_to_end(paths)
    files = _by_time(times, _start_of(recording))
    _refuse_same_starts(files, recording.path)
    return files


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """Sort paths so that part 2 comes before part 10."""
    return sorted(paths, key=lambda path: [word.zfill(20) for word in _words(path.stem)])


def _members(signal: Signal) -> list[Filmed]:
    """Return the files of a timeline; none for any other signal."""
    layout = getattr(signal, "layout", None)
    if layout is None:
        return []
    placed = [(part.member, part.position / layout.rate_hz) for part in layout.parts if part.member]
    return [
        Filmed(member.path, layout.start + timedelta(seconds=onset_s), member.length_s, onset_s)
        for member, onset_s in placed
    ]


def _entries(folder: Path) -> list[Path]:
    """Return the entries of the folder and of its folder of videos, without hidden files."""
    entries: list[Path] = []
    with suppress(OSError):
        entries += folder.iterdir()
        for subfolder in [path for path in entries if path.name.lower() in _SUBFOLDERS and path.is_dir()]:
            entries += subfolder.iterdir()
    return sorted(path for path in entries if not path.name.startswith("."))


def _possible_owners(entries: Sequence[Path], videos: Sequence[Path]) -> list[Path]:
    """Return the recordings that videos may be named after. Names come first, as opening is slow."""
    first_words = {_words(video.stem)[:1] for video in videos}
    return [path for path in entries if _words(session_name(path))[:1] in first_words and is_recording(path)]


def _has_time(recordings: Iterable[Path]) -> bool:
    return any(time_in_name(path.stem) for path in recordings)


def _words(name: str) -> Words:
    return tuple(_WORD.findall(name.casefold()))


def _names(recording: Path) -> set[Words]:
    return {_words(name) for name in (recording.name, recording.stem, session_name(recording))} - {()}


def _by_owner(videos: Sequence[Path], recordings: Sequence[Path]) -> dict[Path | None, list[Path]]:
    """Give each video to the recordings with the longest name that starts its own, or else to None."""
    owners: dict[Words, set[Path]] = defaultdict(set)
    for recording in recordings:
        for name in _names(recording):
            owners[name].add(recording)
    named: dict[Path | None, list[Path]] = defaultdict(list)
    for video in videos:
        words = _words(video.stem)
        starts = [words[:count] for count in range(1, len(words) + 1) if words[:count] in owners]
        for owner in owners[starts[-1]] if starts else [None]:
            named[owner].append(video)
    return named


def _after_name(video: Path, recording: Path) -> str:
    """Return what the video's name adds to the recording's; all of it if it is not named after that."""
    stem = video.stem.casefold()
    words = list(_WORD.finditer(stem))
    counts = [len(name) for name in _names(recording) if _words(stem)[: len(name)] == name]
    return stem[words[max(counts) - 1].end() :] if counts else stem


def _own_time(video: Path, recording: Path) -> datetime | None:
    """Return the time in a video's name, unless it only repeats the time in the recording's."""
    time = time_in_name(_after_name(video, recording))
    return time or (None if time_in_name(recording.stem) else time_in_name(video.stem))


def _label(stem: str) -> Words:
    """Return what the names of one camera's files share: all but the time and any counter after it."""
    stem = stem.casefold()
    time, words = time_in_name(stem), list(_WORD.finditer(stem))
    if time is None:
        return _words(stem)
    first = next(
        (n for n, word in enumerate(words) if time_in_name(stem[word.end() :]) != time), len(words) - 1
    )
    last = next(n for n in range(first, len(words)) if time_in_name(stem[: words[n].end()]) == time)
    after = [word[0] for word in words[last + 1 :]]
    while after and (after[0].isdigit() or after[0] in ("am", "pm", "m", "s")):
        after.pop(0)
    return (*(word[0] for word in words[:first]), *after)


def _without_others(timed: dict[Path, datetime], own: set[Words], others: set[Words]) -> dict[Path, datetime]:
    """Drop other animals' videos: beside `rat7_TIME` and `rat8_TIME`, a video `rat8_TIME` is the second's."""

    def closeness(video: Path, labels: set[Words]) -> int:
        words = _words(video.stem)
        return max((len(label) for label in labels if words[: len(label)] == label), default=0)

    kept = {video: time for video, time in timed.items() if closeness(video, own) >= closeness(video, others)}
    return {video: time for video, time in kept.items() if closeness(video, own)} or kept


def _place_with_members(
    named: Mapping[Path | None, Sequence[Path]], members: Sequence[Filmed], timeline: Filmed
) -> list[VideoFile]:
    files = [
        file._replace(start_s=file.start_s + member.onset_s)
        for member in members
        for file in _place_named(named[member.path], member)
    ]
    return sorted(files, key=lambda file: file.start_s)


def _place_named(videos: Sequence[Path], recording: Filmed) -> list[VideoFile]:
    """Place videos by their times, if those fall in the recording. Numbered parts lie end to end."""
    times = {video: time for video in videos if (time := _own_time(video, recording.path))}
    if files := _place_timed(times, recording):
        return files
    rests = {
        video: " ".join(_words(_after_name(video, recording.path)))
        for video in videos
        if video not in times and not is_clip(video)
    }
    numbers = {
        video: int(match[1] or -1) for video, rest in rests.items() if (match := _NUMBERED.fullmatch(rest))
    }
    paths = sorted(numbers, key=numbers.__getitem__) or list(rests)
    if len(paths) > max(1, len(set(numbers.values()))):
        raise _several(paths, recording.path)
    for count, (earlier, later) in enumerate(pairwise(paths), 1):
        if numbers[earlier] >= 0 and numbers[later] > numbers[earlier] + 1:
            warn(
                f"A video seems to be missing between {earlier.name} and {later.name}, so the later ones "
                "cannot be placed. Put it back, or choose the videos by hand."
            )
            return _end_to_end(paths[:count])
    return _end_to_end(paths)


def _place_timed(times: dict[Path, datetime], recording: Filmed) -> list[VideoFile]:
    start = _start_of(recording)
    cameras: dict[Words, dict[Path, datetime]] = defaultdict(dict)
    for video, time in times.items():
        report_progress("Looking for videos", 1)
        if start is None:
            is_near = _after_name(video, recording.path) != video.stem.casefold()
        else:
            is_near = -_LONGEST_FILE_S < (time - start).total_seconds() < recording.duration_s + _MARGIN_S
        if is_near:
            cameras[_label(video.stem)][video] = time
    placed = [_nearby(_by_time(camera, start), recording) for camera in cameras.values()]
    placed = [files for files in placed if files and not is_clip(files[0].path)]
    if len(placed) > 1:
        raise _several([files[0].path for files in placed], recording.path)
    _refuse_same_starts(files := placed[0] if placed else [], recording.path)
    return files


def _nearby(files: list[VideoFile], recording: Filmed) -> list[VideoFile]:
    """Return a camera's files from a little before the recording. None unless one of them reaches into it."""
    earlier = [file for file in files if file.start_s <= 0]
    starts_within = any(0 <= file.start_s < recording.duration_s for file in files)
    if not starts_within and not (earlier and _reaches_start(earlier[-1])):
        return []
    return files[max(0, sum(file.start_s < -_MARGIN_S for file in files) - 1) :]


def _reaches_start(file: VideoFile) -> bool:
    try:
        return file.start_s + _duration_s(file.path) > 0
    except InputError:
        return file.start_s > -_MARGIN_S  # showing it will say what is wrong


def _start_of(recording: Filmed) -> datetime | None:
    """Return the start as a clock on the wall showed it, like the times in names."""
    return recording.start.replace(tzinfo=None) if recording.start else time_in_name(recording.path.stem)


def _by_time(times: dict[Path, datetime], start: datetime | None) -> list[VideoFile]:
    """Place videos by their times. With no `start`, the first is assumed to start with the recording."""
    origin = start or min(times.values())
    files = [VideoFile(path, (time - origin).total_seconds(), start is None) for path, time in times.items()]
    return sorted(files, key=lambda file: file.start_s)


def _end_to_end(paths: Sequence[Path]) -> list[VideoFile]:
    files = [VideoFile(path, 0.0, True) for path in paths[:1]]
    for path in paths[1:]:
        try:
            files.append(VideoFile(path, files[-1].start_s + _duration_s(files[-1].path), True))
        except LibraryMissing:
            raise
        except InputError as error:
            warn(f"{error} Until then, the videos after it cannot be placed.")
            break
    return files


def _duration_s(path: Path) -> float:
    with closing(VideoReader(path, threaded=False)) as reader:
        return reader.duration_s


def _refuse_same_starts(files: Sequence[VideoFile], recording: Path) -> None:
    for earlier, later in pairwise(files):
        if earlier.start_s == later.start_s:
            raise _several([earlier.path, later.path], recording)


def _several(paths: Sequence[Path], recording: Path) -> ChoiceNeeded:
    names = ", ".join(path.name for path in paths[:_LISTED_NAMES]) + (", …" if paths[_LISTED_NAMES:] else "")
    return ChoiceNeeded(
        f"Several videos may show the same time of {recording.name}: {names}. Choose those of one camera."
    )
