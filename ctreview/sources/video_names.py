"""What the name of a video says: whose it is, which camera took it, and when."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from ctreview.core.name_times import are_counted, start_in_name, time_in_name
from ctreview.core.start_time import StartTime
from ctreview.formats.video.starts import filmed_animals, video_start
from ctreview.sources.pairing import session_name

_WORD = re.compile(r"\d+|[^\W\d_]+")

Words = tuple[str, ...]


def words_in(name: str) -> Words:
    return tuple(_WORD.findall(name.casefold()))


def names_of(recording: Path) -> set[Words]:
    return {words_in(name) for name in (recording.name, recording.stem, session_name(recording))} - {()}


def by_owner(videos: Sequence[Path], recordings: Sequence[Path]) -> dict[Path | None, list[Path]]:
    """Give each video to the recordings with the longest name that starts its own, or else to None."""
    owners: dict[Words, set[Path]] = defaultdict(set)
    for recording in recordings:
        for name in names_of(recording):
            owners[name].add(recording)
    named: dict[Path | None, list[Path]] = defaultdict(list)
    for video in videos:
        words = words_in(video.stem)
        starts = [words[:count] for count in range(1, len(words) + 1) if words[:count] in owners]
        listed = {owner for animal in filmed_animals(video) for owner in owners.get(words_in(animal), ())}
        for owner in listed or (owners[starts[-1]] if starts else [None]):
            named[owner].append(video)
    return named


def after_name(video: Path, recording: Path) -> str:
    """Return what the video's name adds to the recording's; all of it if it is not named after that."""
    stem = video.stem.casefold()
    words = list(_WORD.finditer(stem))
    counts = [len(name) for name in names_of(recording) if words_in(stem)[: len(name)] == name]
    return stem[words[max(counts) - 1].end() :] if counts else stem


def own_time(video: Path, recording: Path) -> StartTime | None:
    """Return a video's start, unless its name only repeats the time in the recording's."""
    later = start_in_name(after_name(video, recording))
    if later and later.moment != time_in_name(video.stem):
        return later  # the second of two times
    return video_start(video) if later or time_in_name(recording.stem) is None else None


def numbered_cameras(videos: Iterable[Path]) -> list[list[Path]]:
    """Return, for each camera that numbers its files after a date, those files in order."""
    cameras: dict[Words, list[Path]] = defaultdict(list)
    for video in videos:
        if time_in_name(video.stem):
            cameras[camera_label(video.stem)].append(video)
    return [in_natural_order(each) for each in cameras.values() if are_counted(path.stem for path in each)]


def camera_label(stem: str) -> Words:
    """Return what the names of one camera's files share: all but the time and any counter after it."""
    stem = stem.casefold()
    time, words = time_in_name(stem), list(_WORD.finditer(stem))
    if time is None:
        return words_in(stem)
    first = next(
        (n for n, word in enumerate(words) if time_in_name(stem[word.end() :]) != time), len(words) - 1
    )
    last = next(n for n in range(first, len(words)) if time_in_name(stem[: words[n].end()]) == time)
    after = [word[0] for word in words[last + 1 :]]
    while after and (after[0].isdigit() or after[0] in ("am", "pm", "m", "s")):
        after.pop(0)
    return (*(word[0] for word in words[:first]), *after)


def without_others(
    timed: dict[Path, StartTime], own: set[Words], others: set[Words]
) -> dict[Path, StartTime]:
    """Drop other animals' videos: beside `rat7_TIME` and `rat8_TIME`, a video `rat8_TIME` is the second's."""

    def closeness(video: Path, labels: set[Words]) -> int:
        words = words_in(video.stem)
        return max((len(label) for label in labels if words[: len(label)] == label), default=0)

    kept = {video: time for video, time in timed.items() if closeness(video, own) >= closeness(video, others)}
    return {video: time for video, time in kept.items() if closeness(video, own)} or kept


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """Sort paths so that part 2 comes before part 10."""
    return sorted(paths, key=lambda path: [word.zfill(20) for word in words_in(path.stem)])
