"""Which files in a folder are recordings, and which lists belong to each."""

import os
import re
from bisect import bisect_left
from contextlib import suppress
from itertools import islice, takewhile
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.core.stamps import FileStamp, file_stamp
from ctreview.formats.annotations.cells import is_time
from ctreview.formats.annotations.embedded import embedded_tables
from ctreview.formats.annotations.epochs import EPOCH_HEADING
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.loading import LIST_SUFFIXES, load_tables
from ctreview.formats.annotations.table import Table
from ctreview.formats.recordings import is_recording, one_file_each
from ctreview.formats.recordings.timeline.text import is_timeline, read_timeline
from ctreview.formats.words import means_seizure, role_of, split_edge

_SIGNAL_ENDING = re.compile(r"(?<=.)[ _-]?(newcleaneeg|eeg)$", re.IGNORECASE)
_BIDS_ENDING = re.compile(r"_i?eeg$")
_SEIZURE_ENDINGS = r"sztms|seizures?|sz|swds?|annotations?|annot|labels?|events?"
_EXCLUSION_ENDINGS = r"slptms|sleep|excluded?|exclusions"
_HYPNOGRAM_ENDINGS = r"hypnogram|states"
_LAB_LIST = re.compile(r"(sz|slp)tms$", re.IGNORECASE)
_WITHOUT_EVENTS = (".csv", ".tsv", ".npy", ".npz")
_SIDE_SUFFIXES = (".xml", ".tse", ".hyp")  # they count only where there is no table
_PAIRED_SUFFIXES = (*LIST_SUFFIXES, ".edf", ".bdf", ".mat", *_SIDE_SUFFIXES)
_SAYS_LIST = re.compile(
    rf"[ ._-](?:{_SEIZURE_ENDINGS}|{_EXCLUSION_ENDINGS}|{_HYPNOGRAM_ENDINGS})$", re.IGNORECASE
)
_ANY_ENDINGS = f"(?:{_SEIZURE_ENDINGS}|{_EXCLUSION_ENDINGS}|{_HYPNOGRAM_ENDINGS})?"


class Neighbours:
    """The files beside recordings. Each folder is listed once, however many in it are paired."""

    def __init__(self) -> None:
        self._names: dict[Path, list[tuple[str, str]]] = {}

    def named_after(self, recording: Path) -> list[Path]:
        """Return the files that may be lists, and whose names begin with the recording's."""
        folder, start = recording.parent, session_name(recording).casefold()
        if folder not in self._names:
            self._names[folder] = []
            with suppress(OSError):
                names = (name for name in os.listdir(folder) if name.lower().endswith(_PAIRED_SUFFIXES))  # noqa: PTH208
                self._names[folder] = sorted((name.casefold(), name) for name in names)
        later = islice(self._names[folder], bisect_left(self._names[folder], (start, "")), None)
        alike = takewhile(lambda pair: pair[0].startswith(start), later)
        return sorted(folder / name for _, name in alike if name != recording.name)

    def stamps_of_named_after(self, recording: Path) -> list[tuple[str, FileStamp]]:
        """Return stamps that change when a list of the recording comes, changes or goes."""
        stamps = []
        for path in self.named_after(recording):
            with suppress(OSError):
                if _is_named_after(path, recording, _ANY_ENDINGS):
                    stamps.append((path.name, file_stamp(path)))
        return stamps


def session_name(recording: Path) -> str:
    """Return the name without its ending: `T2M` for T2M.edf, T2Meeg.mat and T2MnewCleanEEG.mat."""
    ending = _SIGNAL_ENDING if recording.suffix.lower() == ".mat" else _BIDS_ENDING
    return ending.sub("", recording.stem) or recording.stem


def annotations_for(recording: Path, neighbours: Neighbours | None = None) -> Path | None:
    """Return the list that is named after the recording, or else the recording if it marks seizures.

    A timeline stands for the lists of its files.
    """
    beside = _lists_named_after(recording, f"(?:{_SEIZURE_ENDINGS})?", neighbours or Neighbours())
    tables = [path for path in beside if path.suffix.lower() not in _SIDE_SUFFIXES]
    beside = tables or [path for path in beside if path.suffix.lower() != ".hyp"]
    if named := _only(beside, recording, "seizures", "--annotations"):
        return named
    if is_timeline(recording):
        return _for_its_files(recording)
    return recording if _marks_seizures(recording) else None


def exclusions_for(recording: Path, neighbours: Neighbours | None = None) -> Path | None:
    """Return the list of sleep or other excluded spans that is named after the recording."""
    beside = _lists_named_after(recording, _EXCLUSION_ENDINGS, neighbours or Neighbours())
    named = _only(beside, recording, "excluded spans", "--exclude")
    return named or (_for_its_files(recording) if is_timeline(recording) else None)


def hypnogram_for(recording: Path, neighbours: Neighbours | None = None) -> Path | None:
    """Return the hypnogram that is named after the recording. Unlike a list of sleep, it excludes nothing."""
    beside = _lists_named_after(recording, _HYPNOGRAM_ENDINGS, neighbours or Neighbours())
    if len(beside) > 1:
        names = ", ".join(path.name for path in beside)
        raise InputError(
            f"{recording}: several files beside it are its hypnogram: {names}. Rename all but one."
        )
    return next(iter(beside), None)


def _for_its_files(timeline: Path) -> Path | None:
    """Return the timeline if it takes its files' lists. Whether they have any shows when they are read."""
    return timeline if read_timeline(timeline).lists else None


def recording_paired_with(path: Path) -> Path | None:
    """Return a recording that takes this file for its list of seizures or of excluded spans."""
    try:
        neighbours = _entries(path.parent)
    except OSError:
        return None
    for other in neighbours:
        could_be = other != path and path.name.casefold().startswith(session_name(other).casefold())
        is_named_so = could_be and _is_named_after(path, other, _ANY_ENDINGS)
        if (
            is_named_so
            and is_recording(other)
            and any(map(path.samefile, _lists_named_after(other, _ANY_ENDINGS, Neighbours())))
        ):
            return other
    return None


def recordings_in(folder: Path, *, with_joined: bool = False) -> list[Path]:
    """Return the recordings directly inside the folder, in natural order: T2M before T10M.

    A timeline stands for its files, which are left out unless they are asked for `with_joined`.
    """
    try:
        entries = _entries(folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be listed ({error.strerror or error}). Check that you may open it."
        ) from error
    joined = set() if with_joined else _files_of_timelines(entries)
    found = [
        path
        for path in entries
        if os.path.normpath(path.absolute()) not in joined
        and not _LAB_LIST.search(path.stem)
        and is_recording(path)
    ]
    return one_file_each(sorted(found, key=_natural_order))


def _files_of_timelines(entries: list[Path]) -> set[str]:
    files: set[str] = set()
    for path in filter(is_timeline, entries):
        with suppress(InputError), collect_warnings():  # opening it will say what is wrong
            timeline = read_timeline(path.absolute())
            files.update(os.path.normpath(timeline.path_of(name)) for name in timeline.names())
    return files


def _entries(folder: Path) -> list[Path]:
    """List the folder without hidden files and the lock files of office programs."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))


def _natural_order(path: Path) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", path.stem.casefold())]


def _is_named_after(path: Path, recording: Path, endings: str) -> bool:
    stem, names = path.stem.casefold(), (recording.name, recording.stem, session_name(recording))
    rests = (stem.removeprefix(name) for name in map(str.casefold, names) if stem.startswith(name))
    return any(re.fullmatch(f"[ ._-]*(?:{endings})", rest) for rest in rests)


def _lists_named_after(recording: Path, endings: str, neighbours: Neighbours) -> list[Path]:
    return [
        path
        for path in neighbours.named_after(recording)
        if _is_named_after(path, recording, endings)
        and (_LAB_LIST.search(path.stem) or _holds_list(path) or _lists_no_times(path))
    ]


def _holds_list(path: Path) -> bool:
    """Return whether the file is a list, and neither a copy of the signal nor notes about it."""
    if not path.is_file() or is_recording(path):
        return False
    try:
        with collect_warnings():
            tables = load_tables(path, None)
    except InputError:
        return path.suffix.lower() in LIST_SUFFIXES  # reading it will say what is wrong
    return any(map(_has_times, tables))


def _lists_no_times(path: Path) -> bool:
    """Return whether the file is named as a list, and holds labels of epochs or lists nothing."""
    # Labels of epochs look like a signal, and an empty list like notes, so the name must tell.
    with suppress(InputError), collect_warnings():
        if _SAYS_LIST.search(path.stem) and path.suffix.lower() in LIST_SUFFIXES:
            return any(t.lists_nothing or t.heading(0) == EPOCH_HEADING for t in load_tables(path, None))
    return False


def _has_times(table: Table) -> bool:
    """Return whether most rows have two times, or a marker of a start or an end."""
    rows = table.rows[:SAMPLE_ROWS]
    timed = sum(
        sum(map(is_time, row.cells)) > 1 or any(split_edge(row.text(i))[1] for i in range(len(row.cells)))
        for row in rows
        if any(map(is_time, row.cells))
    )
    named = any(role == ("onset", 0) for role in map(role_of, table.header))
    return named or timed > len(rows) / 2


def _only(candidates: list[Path], recording: Path, what: str, flag: str) -> Path | None:
    if len(candidates) > 1:
        names = ", ".join(path.name for path in candidates)
        raise ChoiceNeeded(
            f"{recording}: several files beside it may list its {what}: {names}. Choose one with {flag}."
        )
    return next(iter(candidates), None)


def _marks_seizures(recording: Path) -> bool:
    if recording.suffix.lower() in _WITHOUT_EVENTS:
        return False
    try:
        with collect_warnings():  # they are repeated when the file is read in earnest
            tables = embedded_tables(recording, None)
    except InputError:
        return False
    return any(
        any(means_seizure(row.text(2)) for row in table.rows)
        if table.in_recording
        else means_seizure(table.name)
        for table in tables
    )
