"""What the headers of one folder's recordings say. It is cached, so that only new files are opened."""

from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.name_times import time_in_name
from ctreview.core.progress import report_progress
from ctreview.core.summary_cache import SummaryCache, digest
from ctreview.formats.clock_file import clock_path
from ctreview.formats.recordings import open_recording
from ctreview.formats.recordings.timeline.text import TIMELINE_SUFFIX
from ctreview.formats.recordings.units import millivolts_per
from ctreview.project.walking import FolderListing
from ctreview.sources.guard import REVIEW_SUFFIX, was_written_here
from ctreview.sources.joining import pattern_of
from ctreview.sources.pairing import recordings_in

SESSION_SUFFIX = f".session{TIMELINE_SUFFIX}"  # of the timelines that a project writes
_NEVER_RECORDINGS = (REVIEW_SUFFIX, f"{REVIEW_SUFFIX}-journal", SESSION_SUFFIX, ".json")


class FileHeader(NamedTuple):
    name: str
    pattern: str = ""  # the name with `*` for its time, or else for its last number
    header_start: datetime | None = None
    name_start: datetime | None = None
    length_s: float | None = None
    channels: tuple[str, ...] = ()
    voltages: tuple[str, ...] = ()  # the channels that can be EEG
    own_channel: str | None = None  # the one that the file itself stands for, as a timeline does
    error: str = ""


def recording_paths(folder: Path, *, with_joined: bool) -> list[Path]:
    """Return the folder's recordings, without the tables of a report that was saved among them."""
    paths = recordings_in(folder, with_joined=with_joined)
    return [path for path in paths if not (path.suffix == ".csv" and was_written_here(path))]


def read_headers(root: Path, listing: FolderListing, cache: SummaryCache) -> list[FileHeader]:
    """Return the header of each recording in the folder, but for the project's own timelines."""
    stamps = {name: stamp for name, stamp in listing.stamps.items() if not name.endswith(_NEVER_RECORDINGS)}
    if not stamps:
        return []
    folder = root / listing.folder

    def read_all() -> list[list[Any]]:
        paths = [path for path in recording_paths(folder, with_joined=True) if path.name in stamps]
        return [read_one(path, position / len(paths)) for position, path in enumerate(paths)]

    def read_one(path: Path, share_done: float) -> list[Any]:
        report_progress(f"Reading the headers in {listing.folder or root.name}", share_done)
        if path.name.endswith(TIMELINE_SUFFIX):  # it changes with its files
            return _read(path)
        stamp = digest(stamps[path.name], stamps.get(clock_path(path).name))
        return cache.values(digest(listing.folder, path.name), stamp, lambda: _read(path))

    stored = cache.values(digest(listing.folder), digest(sorted(stamps.items())), read_all)
    return [_from_json(*values) for values in stored]


def header_of(path: Path) -> FileHeader:
    """Read one header, without the cache."""
    return _from_json(*_read(path))


def _read(path: Path) -> list[Any]:
    try:
        with collect_warnings():  # they are repeated when the file is read in earnest
            recording = open_recording(path)
    except InputError as error:
        return [path.name, "", None, None, None, [], [], None, str(error)]
    channels = recording.channels
    starts = (recording.start, time_in_name(path.name))
    return [
        path.name,
        pattern_of(path),
        *(start and start.isoformat() for start in starts),
        max((each.sample_count / each.rate_hz for each in channels if each.rate_hz), default=None),
        [each.name for each in channels],
        [each.name for each in channels if not each.unit or millivolts_per(each.unit)],
        None if recording.own_channel is None else channels[recording.own_channel].name,
        "",
    ]


def _from_json(
    name: str,
    pattern: str,
    header_start: str | None,
    name_start: str | None,
    length_s: float | None,
    channels: list[str],
    voltages: list[str],
    own_channel: str | None,
    error: str,
) -> FileHeader:
    return FileHeader(
        name,
        pattern,
        datetime.fromisoformat(header_start) if header_start else None,
        datetime.fromisoformat(name_start) if name_start else None,
        length_s,
        tuple(channels),
        tuple(voltages),
        own_channel,
        error,
    )
