"""The timelines that a project writes: one for each session, beside its files, which it names one by one."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ctreview.core.errors import InputError, SaveError, collect_warnings, warn
from ctreview.core.summary_cache import SummaryCache, digest
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings.timeline.text import Timeline, add_files, read_timeline, text_of
from ctreview.project.headers import SESSION_SUFFIX
from ctreview.project.places import place_of, stand_in_for, write_in_project
from ctreview.project.walking import FolderListing, list_folder, relative_name
from ctreview.review.storage.places import all_reviews_of
from ctreview.sources.guard import REVIEW_SUFFIX

_LONGEST_CHANNEL = 40


class SessionTimeline(NamedTuple):
    name: str
    channel: str | None
    files: tuple[str, ...]
    takes_lists: bool
    is_reviewed: bool  # then it keeps its files for good


class SessionTimelines:
    """The timelines of the sessions in one folder."""

    def __init__(self, root: Path, listing: FolderListing, cache: SummaryCache) -> None:
        self.problems: list[str] = []
        self._timelines: dict[str, SessionTimeline] = {}
        self._add(root / listing.folder, listing, cache)
        if (elsewhere := stand_in_for(root) / listing.folder).is_dir():
            self._add(elsewhere, list_folder(elsewhere), cache)
        self._by_file: dict[str, list[SessionTimeline]] = {}
        for timeline in self._timelines.values():
            for file in timeline.files if timeline.is_reviewed else timeline.files[:1]:
                self._by_file.setdefault(file, []).append(timeline)

    def first_files(self) -> dict[str, str]:
        """Return the first file of each reviewed timeline, by each of its files."""
        first_files: dict[str, str] = {}
        for timeline in self._timelines.values():
            if timeline.is_reviewed:  # another channel's may have been reviewed when there were fewer files
                first = next(filter(None, map(first_files.get, timeline.files)), timeline.files[0])
                first_files |= dict.fromkeys(timeline.files, first)
        return first_files

    def of_files(self, files: Sequence[str]) -> tuple[SessionTimeline, ...]:
        """Return the timelines of a run, the reviewed ones first."""
        found = {each.name: each for file in files for each in self._by_file.get(file, ())}
        return tuple(sorted(found.values(), key=lambda each: not each.is_reviewed))

    def reviewed_without(self, files: set[str]) -> list[str]:
        """Return the names of the reviewed timelines that have none of these files."""
        reviewed = [each for each in self._timelines.values() if each.is_reviewed]
        return [each.name for each in reviewed if files.isdisjoint(each.files)]

    def _add(self, folder: Path, listing: FolderListing, cache: SummaryCache) -> None:
        reviews = [name for name in listing.stamps if name.endswith(REVIEW_SUFFIX)]
        reviewed = {name.partition(SESSION_SUFFIX)[0] + SESSION_SUFFIX for name in reviews}
        for name in sorted(name for name in listing.stamps if name.endswith(SESSION_SUFFIX)):
            try:
                read = partial(_read, folder / name)
                channel, files, takes_lists = cache.values(digest(folder, name), listing.stamps[name], read)
            except InputError as error:
                self.problems.append(str(error))
            else:
                self._timelines[name] = SessionTimeline(
                    name, channel, tuple(files), takes_lists, name in reviewed
                )


def free_timeline_name(first_file: str, channel: str | None, taken: Collection[str]) -> str:
    """Name a timeline after its first file and its channel, which no mending of the design changes."""
    word = re.sub(r"[^\w -]", "_", channel or "")[:_LONGEST_CHANNEL].strip()
    stem = f"{PurePosixPath(first_file).stem} {word}".strip()
    name = stem + SESSION_SUFFIX
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem} ({number}){SESSION_SUFFIX}"
    return name


def write_session_timeline(root: Path, folder: str, wanted: SessionTimeline) -> None:
    """Write a timeline, or give the one of that name these files. One with a review only gains files."""
    name = relative_name(folder, wanted.name)
    known = place_of(root, name)
    timeline = read_timeline(known) if known.exists() else Timeline(known, SignalChoices(wanted.channel))

    def names_from(path: Path) -> tuple[str, ...]:
        return tuple(Timeline(path).name_of(root / folder / file) for file in wanted.files)

    def text_for(path: Path) -> str:
        return text_of(replace(timeline, files=names_from(path), lists=wanted.takes_lists, placed={}))

    if not (known.exists() and all_reviews_of(known)):
        write_in_project(root, name, text_for)
        return
    listed = set(timeline.names())
    try:
        add_files(known, [file for file in names_from(known) if file not in listed])
    except SaveError as error:
        warn(f"New files cannot join their session. {error}")


def _read(path: Path) -> list[Any]:
    with collect_warnings():
        timeline = read_timeline(path)
    channel = timeline.choices.channel
    files = [PurePosixPath(name).name for name in timeline.names()]
    if not files:
        raise InputError(f"{path.name}: it names no file. Delete it, and ctreview writes it again.")
    return [None if channel is None else str(channel), files, timeline.lists]
