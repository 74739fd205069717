"""The recordings of a project's folder: single files, timelines, and runs of files on one clock."""

import os
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from operator import attrgetter
from pathlib import Path, PurePosixPath

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.summary_cache import SummaryCache
from ctreview.formats.animals import session_key
from ctreview.formats.recordings.timeline.text import TIMELINE_SUFFIX, read_timeline
from ctreview.project.headers import SESSION_SUFFIX, FileHeader, header_of, read_headers, recording_paths
from ctreview.project.problems import ProblemKind, ProjectProblem
from ctreview.project.runs import FileRun, JoiningRules, runs_among
from ctreview.project.timelines import SessionTimeline, SessionTimelines
from ctreview.project.walking import FolderListing, list_folder, relative_name, walk
from ctreview.review.storage.places import review_in_data_folder, reviews_of, split_name
from ctreview.review.storage.stored import read_review
from ctreview.sources.file_lists import warn_of_shared_lists
from ctreview.sources.guard import REVIEW_SUFFIX
from ctreview.sources.pairing import session_name


@dataclass(frozen=True, eq=False)
class FoundRecording:
    """What one box recorded on one occasion. It may hold several animals."""

    folder: str  # from the project's folder
    files: tuple[str, ...]  # their names, in the order of time
    header: FileHeader  # of the first; in a flat folder it is read only if the design needs it
    start: datetime | None = None
    duration_s: float | None = None
    is_run: bool = False  # each of its sessions has a timeline
    timelines: tuple[SessionTimeline, ...] = ()  # those that the project has written for it
    has_review: bool = False  # a single file has one, which says what channel to read
    reviewed_channels: tuple[tuple[str, str | int | None], ...] = ()  # name and choice, if it has several

    @property
    def first_file(self) -> str:
        return relative_name(self.folder, self.files[0])

    @property
    def end(self) -> datetime | None:
        return self.start and self.start + timedelta(seconds=self.duration_s or 0)

    @property
    def known_files(self) -> set[str]:
        """The names of its files, and of any that its reviewed timelines have lost."""
        return {*self.files, *(name for each in self.timelines if each.is_reviewed for name in each.files)}


def names_of_file(name: str) -> list[str]:
    """Return the `session_key`s that a design may know a file by, the most exact first."""
    path = Path(name)
    return [session_key(each) for each in (path.name, path.stem, session_name(path))]


def flat_recordings(root: Path, paths: list[Path], *, with_headers: bool) -> list[FoundRecording]:
    """Return a recording for each of the files, which lie directly in the project's folder."""
    warn_of_shared_lists(paths)
    listing = list_folder(root)
    reviewed = _reviewed_names(listing)
    headers = read_headers(root, listing, _cache(root)) if with_headers else []
    by_name = {header.name: header for header in headers}
    recordings = []
    for path in paths:
        header = by_name.get(path.name) or (header_of(path) if with_headers else FileHeader(path.name))
        recordings.append(_single(root, "", header, reviewed))
    return recordings


def top_recordings(root: Path, sheet: Path | None) -> list[Path]:
    """Return the recordings that lie directly in the folder."""
    paths = recording_paths(root, with_joined=False)
    return [path for path in paths if not (sheet and path.resolve() == sheet.resolve())]


class TreeSearch:
    """A search for the recordings in a folder and its subfolders. Files of two folders are never joined."""

    def __init__(
        self,
        root: Path,
        longest_pause_s: float,
        animals_in: Callable[[str], Hashable],
        named_files: Collection[str],
    ) -> None:
        """Prepare the search. `named_files` are the `session_key`s of the design's column `session`."""
        self._root = root
        self._cache = _cache(root)
        self._rules = JoiningRules(longest_pause_s, animals_in, (), {})
        self._named_files = named_files
        self.problems: list[ProjectProblem] = []
        listings = walk(root)
        self._joined = {name for listing in listings for name in self._files_of_timelines(listing)}
        self.recordings = [each for listing in listings for each in self._recordings_in(listing)]
        self._report_copies()

    def _report_copies(self) -> None:
        """Name recordings that would count twice, such as a backup, or an export beside its original."""
        originals: dict[Hashable, FoundRecording] = {}
        for recording in filter(attrgetter("start"), self.recordings):
            identity = (PurePosixPath(recording.files[0]).stem, recording.start)
            original = originals.setdefault(identity, recording)
            if original is not recording:
                self._report(
                    f"{recording.first_file} has the name and the start of {original.first_file}. Each "
                    "counts, so if it is a copy, move it away or leave its session out."
                )

    def _recordings_in(self, listing: FolderListing) -> list[FoundRecording]:
        folder = listing.folder
        if listing.error:
            self._report(f"{folder}: cannot be listed ({listing.error}), so whatever it holds is left out.")
            return []
        headers = [
            header
            for header in read_headers(self._root, listing, self._cache)
            if relative_name(folder, header.name) not in self._joined
        ]
        timelines = SessionTimelines(self._root, listing, self._cache)
        for problem in [*timelines.problems, *(header.error for header in headers if header.error)]:
            self._report(f"{folder}: {problem}" if folder else problem)
        headers = [header for header in headers if not header.error]
        runs = runs_among(
            [header for header in headers if not header.name.endswith(TIMELINE_SUFFIX)],
            replace(
                self._rules,
                first_files=self._named_among(folder, headers),
                reviewed_with=timelines.first_files(),
            ),
        )
        reviewed = _reviewed_names(listing)
        joined = [each for run in runs if (each := self._joined_run(folder, run, timelines, reviewed))]
        in_runs = {name for recording in joined for name in recording.files}
        singles = [
            _single(self._root, folder, header, reviewed) for header in headers if header.name not in in_runs
        ]
        for lost in timelines.reviewed_without(in_runs):
            self._report(f"{relative_name(folder, lost)} has a review, but none of its files is there.")
        return [*singles, *joined]

    def _joined_run(
        self, folder: str, run: FileRun, timelines: SessionTimelines, reviewed: set[str]
    ) -> FoundRecording | None:
        """Return the run as one recording, or None if its files stand alone."""
        files = tuple(file.header.name for file in run)
        own = timelines.of_files(files)
        if not any(each.is_reviewed for each in own):
            may_grow = len(run) > 1 or run[0].header.name_start
            if not may_grow or reviewed.issuperset(files):
                return None
            if earlier := sorted(reviewed.intersection(files)):
                self._report(
                    f"{relative_name(folder, earlier[0])} has a review of its own, which counts only once "
                    "it is taken into its session's. Open the session to do that."
                )
        duration_s = max(file.end_s for file in run) - run[0].start_s
        start = run[0].start.replace(tzinfo=None)
        return FoundRecording(folder, files, run[0].header, start, duration_s, True, own)

    def _named_among(self, folder: str, headers: list[FileHeader]) -> set[str]:
        if not self._named_files:
            return set()
        return {
            header.name
            for header in headers
            for name in names_of_file(header.name)
            if name in self._named_files or session_key(relative_name(folder, name)) in self._named_files
        }

    def _files_of_timelines(self, listing: FolderListing) -> Iterator[str]:
        """Yield the files that the user's own timelines stand for, by their paths in the project."""
        for name in listing.stamps:
            if name.endswith(TIMELINE_SUFFIX) and not name.endswith(SESSION_SUFFIX):
                with suppress(InputError), collect_warnings():  # reading its header says what is wrong
                    for file in read_timeline(self._root / listing.folder / name).names():
                        path = os.path.normpath(PurePosixPath(listing.folder, file))
                        yield path.replace(os.sep, "/")

    def _report(self, message: str) -> None:
        self.problems.append(ProjectProblem(ProblemKind.FILES, message))


def _cache(root: Path) -> SummaryCache:
    return SummaryCache("project", str(root.resolve()))


def _reviewed_names(listing: FolderListing) -> set[str]:
    """Return the names of the files that have a review beside them."""
    return {split_name(Path(name))[0] for name in listing.stamps if name.endswith(REVIEW_SUFFIX)}


def _single(root: Path, folder: str, header: FileHeader, reviewed: Collection[str]) -> FoundRecording:
    start = header.header_start or header.name_start
    path = root / folder / header.name
    places: list[Path] = []
    channels: list[tuple[str, str | int | None]] = []
    if header.name in reviewed or review_in_data_folder(path).parent.is_dir():  # spares listing the folder
        with suppress(InputError), collect_warnings():  # its job will say what is wrong
            places = list(reviews_of(path).values())
            reviews = map(read_review, places) if len(places) > 1 else ()
            channels = [(str(review.channel), review.signal_choices.channel) for review in reviews]
    return FoundRecording(
        folder,
        (header.name,),
        header,
        start and start.replace(tzinfo=None),
        header.length_s,
        has_review=bool(places),
        reviewed_channels=tuple(channels),
    )
