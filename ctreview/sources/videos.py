"""Which videos go with a recording, and when each starts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, suppress
from itertools import pairwise
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.name_times import counter_in_name, time_in_name
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.core.start_time import StartTime, Zone
from ctreview.formats.clock_file import HOW_TO_CORRECT
from ctreview.formats.recordings import is_recording
from ctreview.formats.video.clips import is_clip
from ctreview.formats.video.footage import VideoFile
from ctreview.formats.video.library import BARE_SUFFIXES, VIDEO_SUFFIXES, LibraryMissing
from ctreview.formats.video.reader import VideoReader
from ctreview.formats.video.starts import video_start
from ctreview.sources.filmed import Filmed, filmed_parts
from ctreview.sources.pairing import session_name
from ctreview.sources.video_names import (
    Words,
    after_name,
    by_owner,
    camera_label,
    in_natural_order,
    names_of,
    numbered_cameras,
    own_time,
    without_others,
    words_in,
)

_SUBFOLDERS = ("video", "videos")
_MARGIN_S = 2 * 3600  # files this near are kept, since a camera's clock may miss daylight saving
_LONGEST_FILE_S = 7 * 86_400
_NUMBERED = re.compile(r"(?:(?:video|vid|movie) ?)?(?:(?:part|pt|segment|seg) ?)?(\d*)")
_LISTED_NAMES = 4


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
    return place_videos(*filmed_parts(signal), chosen) if signal.path else []


def place_videos(
    recording: Filmed, members: Sequence[Filmed], chosen: Sequence[Path] | None
) -> list[VideoFile]:
    """Return the `chosen` videos or else those that are found, with a warning if their clock is a guess."""
    files = find_videos(recording, members) if chosen is None else place_chosen(chosen, recording)
    _warn_of_guesses(files, recording)
    return files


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
    if files := _in_own_folder(entries, recording):
        return files
    videos = _without_wrapped([path for path in entries if is_video(path)])
    if not videos:
        return []
    others = _possible_owners([path for path in entries if path not in ours], videos)
    own_labels = {camera_label(session_name(path)) for path in ours}
    # The timeline `rat7` leaves `rat7_TIME.mp4` to its members too.
    others = [path for path in others if not (names_of(path) & own_labels and _has_time(ours))]
    named = by_owner(videos, [*ours, *others])
    files = _place_named(named[recording.path], recording) or _place_with_members(named, members, recording)
    unclaimed = [video for owner in (None, *ours) for video in named[owner]]
    counted = {video for camera in numbered_cameras(unclaimed) for video in camera}
    times = {video: time for video in unclaimed if video not in counted and (time := video_start(video))}
    if not files:
        other_labels = {camera_label(session_name(path)) for path in others} - own_labels
        return _place_timed(without_others(times, own_labels, other_labels), recording)
    # A camera's first file may have the recording's very name, and its later ones their own times.
    paths = {file.path for file in files}
    if paths < times.keys():
        camera = camera_label(files[0].path.stem)
        later = {video: time for video, time in times.items() if camera_label(video.stem) == camera}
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
    times = {path: time for path in paths if (time := own_time(path, recording.path))}
    if not paths or len(times) < len(paths) or numbered_cameras(paths):
        return _end_to_end(paths)
    files = _by_time(times, recording)
    _refuse_same_starts(files, recording.path)
    return files


def _entries(folder: Path) -> list[Path]:
    """Return the entries of the folder and of its folder of videos."""
    entries = _listed(folder)
    subfolders = [path for path in entries if path.name.lower() in _SUBFOLDERS]
    return sorted([*entries, *(path for subfolder in subfolders for path in _listed(subfolder))])


def _listed(folder: Path) -> list[Path]:
    """Return what a folder holds, without hidden files; nothing if it is no folder."""
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    return []


def _in_own_folder(entries: Sequence[Path], recording: Filmed) -> list[VideoFile]:
    """Place the videos of a folder such as `video/rat7`, which is named after the recording or its animal."""
    names = {*names_of(recording.path), camera_label(session_name(recording.path))}
    folders = [
        path for path in entries if path.parent.name.lower() in _SUBFOLDERS and words_in(path.name) in names
    ]
    videos = _without_wrapped([path for folder in folders for path in _listed(folder) if is_video(path)])
    if recording.start is None and videos and all(map(video_start, videos)):
        return place_chosen(in_natural_order(videos), recording)
    return _place_named(videos, recording)


def _without_wrapped(videos: Sequence[Path]) -> list[Path]:
    """Leave out each bare stream that has been wrapped, as `rat7.h264` has beside `rat7.mp4`."""
    playable = {video.with_suffix("") for video in videos if video.suffix.lower() not in BARE_SUFFIXES}
    return [
        each
        for each in videos
        if each.suffix.lower() not in BARE_SUFFIXES or each.with_suffix("") not in playable
    ]


def _possible_owners(entries: Sequence[Path], videos: Sequence[Path]) -> list[Path]:
    """Return the recordings that videos may be named after. Names come first, as opening is slow."""
    first_words = {words_in(video.stem)[:1] for video in videos}
    return [
        path for path in entries if words_in(session_name(path))[:1] in first_words and is_recording(path)
    ]


def _has_time(recordings: Iterable[Path]) -> bool:
    return any(time_in_name(path.stem) for path in recordings)


def _place_counted(cameras: Sequence[Sequence[Path]], recording: Filmed) -> list[VideoFile]:
    """Lay the numbered files of the recording's own days end to end."""

    def is_of_its_days(video: Path) -> bool:
        named = time_in_name(video.stem)
        if recording.start is None or named is None:
            return True
        last_day = recording.start.later(recording.duration_s).moment.date()
        return recording.start.moment.date() <= named.date() <= last_day

    found = [videos for camera in cameras if (videos := list(filter(is_of_its_days, camera)))]
    if len(found) > 1:
        raise _several([videos[0] for videos in found], recording.path)
    return _end_to_end(found[0]) if found else []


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
    times = {video: time for video in videos if (time := own_time(video, recording.path))}
    cameras = numbered_cameras(times)
    timed = {video: time for video, time in times.items() if not any(video in each for each in cameras)}
    if files := _place_timed(timed, recording) or _place_counted(cameras, recording):
        return files
    rests = {
        video: " ".join(words_in(after_name(video, recording.path)))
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


def _place_timed(times: dict[Path, StartTime], recording: Filmed) -> list[VideoFile]:
    cameras: dict[Words, dict[Path, StartTime]] = defaultdict(dict)
    for video, time in times.items():
        report_progress("Looking for videos", 1)
        if recording.start is None:
            is_near = after_name(video, recording.path) != video.stem.casefold()
        else:
            is_near = -_LONGEST_FILE_S < recording.second_of(time)[0] < recording.duration_s + _MARGIN_S
        if is_near:
            cameras[camera_label(video.stem)][video] = time
    placed = [_nearby(_by_time(camera, recording), recording) for camera in cameras.values()]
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


def _by_time(times: dict[Path, StartTime], recording: Filmed) -> list[VideoFile]:
    """Place videos by their starts. If the recording has none, the first is assumed to start with it."""
    if recording.start:
        files = [VideoFile(path, *recording.second_of(time)) for path, time in times.items()]
    else:
        origin = min(time.moment for time in times.values())
        files = [
            VideoFile(path, (time.moment - origin).total_seconds(), True) for path, time in times.items()
        ]
    return sorted(files, key=lambda file: file.start_s)


def _warn_of_guesses(files: Sequence[VideoFile], recording: Filmed) -> None:
    """Say why the place of a video with a time of its own is only assumed."""
    for file in files:
        start = own_time(file.path, recording.path) if file.is_assumed and recording.start else None
        if start is None or recording.start is None or counter_in_name(file.path.stem):
            continue
        if start.zone is Zone.UNKNOWN and start.instant is None:
            reason = "DSI names a file by when it was closed, in UTC. Copy its XML file along."
        elif start.zone is not Zone.LOCAL:
            reason = f"its time is in UTC, and the rig's time zone is not known. {HOW_TO_CORRECT}"
        elif recording.start.zone is not Zone.LOCAL:
            reason = f"the start of {recording.path.name} {recording.start.doubt}. {HOW_TO_CORRECT}"
        else:
            reason = "the clock changed for daylight saving about then. Check it against the trace."
        warn(f"{file.path.name} may lie an hour or more from its true place: {reason}")
        return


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
