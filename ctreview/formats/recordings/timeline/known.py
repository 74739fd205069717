"""What a review knows of a timeline's files, and keeping each file where the review knows it."""

import os
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.formats.recordings.timeline.members import MemberFile
from ctreview.formats.recordings.timeline.text import Place, Timeline, check_name


@dataclass(frozen=True)
class KnownFile:
    """One file of a timeline, as a review stores it. Every field is a JSON value."""

    name: str
    start: str  # in ISO 8601
    at_s: float
    length_s: float
    from_s: float  # later than `at_s` where an earlier file covers its beginning
    checksum: int | None  # of its first samples
    sample_count: int | None = None  # None until it has been read whole, as in a review of format 2
    whole_checksum: int | None = None  # of that many samples

    @property
    def place(self) -> Place:
        return Place(self.name, datetime.fromisoformat(self.start), self.at_s, self.length_s)


def file_at(files: Sequence[KnownFile], time_s: float) -> KnownFile:
    """Return the file that a time lies in, or comes after."""
    return files[max(0, bisect_right(files, time_s, key=lambda file: file.from_s) - 1)]


def with_known_places(timeline: Timeline, known: Sequence[KnownFile], messages: list[str]) -> Timeline:
    """Return the timeline with each known file in its known place, whatever `[placed]` says."""
    places = {file.name: file.place for file in known}
    shared = places.keys() & timeline.placed.keys()
    if timeline.placed and not shared:
        return timeline  # it has been joined anew, from other files
    if all(places[name].at_s == timeline.placed[name].at_s for name in shared):
        return replace(timeline, placed={**places, **timeline.placed})
    messages.append(
        "its files are kept where its review knows them, and not where [placed] has them, so that no edit "
        "shifts. Delete that table, and it is written again."
    )
    return replace(timeline, files=(*timeline.files, *timeline.placed), placed=places)


def with_new_names(
    timeline: Timeline, known: Sequence[KnownFile], read: Callable[[Path], MemberFile | None]
) -> Timeline:
    """Return the timeline with each renamed file in the place that it had under its old name."""
    missing = [
        place for place in timeline.placed.values() if not os.path.lexists(timeline.path_of(place.name))
    ]
    if not missing:
        return timeline
    checksums = {file.name: file.checksum for file in known}
    own_names = set(timeline.names())
    candidates = _candidates(timeline, missing, read, with_neighbours=bool(known))
    placed = dict(timeline.placed)
    for place in missing:
        checksum = checksums.get(place.name)
        for name, member in candidates.items():
            # Without a checksum, a neighbour with the same start may well be another animal's.
            if (checksum is not None or name in own_names) and _is_same_file(member, place, checksum):
                del placed[place.name], candidates[name]
                placed[name] = place._replace(name=name)
                break
    old_names = timeline.placed.keys() - placed.keys()
    return replace(timeline, placed=placed, files=tuple(x for x in timeline.files if x not in old_names))


def _candidates(
    timeline: Timeline, missing: list[Place], read: Callable[[Path], MemberFile | None], with_neighbours: bool
) -> dict[str, MemberFile]:
    """Return the files that have no place, or that of a missing file."""
    names = timeline.names()
    if with_neighbours:
        paths = [timeline.path_of(place.name) for place in missing]
        for folder, suffix in sorted({(path.parent, path.suffix) for path in paths}):
            names += map(timeline.name_of, sorted(folder.glob(f"*{suffix}")))
    vacant_s = {place.at_s for place in missing}
    candidates = {}
    for name in dict.fromkeys(names):
        if name not in timeline.placed or timeline.placed[name].at_s in vacant_s:
            with suppress(InputError):
                check_name(name)
                if member := read(timeline.path_of(name)):
                    candidates[name] = member
    return candidates


def _is_same_file(member: MemberFile, place: Place, checksum: int | None) -> bool:
    agree = [
        place.start in (start.moment, start.instant)
        for start in (member.header_start, member.name_start)
        if start
    ]
    if checksum is None:
        return bool(agree) and all(agree)
    return member.checksum == checksum and (any(agree) or not agree)
