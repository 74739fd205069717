"""Which of one folder's files follow one another, so that they are one occasion in one box."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from ctreview.core.name_times import without_time
from ctreview.core.timetext import HOUR_S
from ctreview.formats.recordings.timeline.placing import seconds_of
from ctreview.project.headers import FileHeader
from ctreview.sources.joining import LONGEST_PAUSE_S

_ADJOINING_S = 10  # too brief for anyone to change the animal


class TimedFile(NamedTuple):
    header: FileHeader
    start: datetime
    start_s: float
    end_s: float


FileRun = list[TimedFile]


@dataclass(frozen=True)
class JoiningRules:
    longest_pause_s: float  # between files whose names differ only in their time
    animals_in: Callable[[str], Hashable]  # a file's name; files of different animals are never joined
    first_files: Collection[str]  # those that the design names, each of which begins a session
    reviewed_with: Mapping[str, str]  # for each file of a reviewed session, that session's first file


def runs_among(headers: Sequence[FileHeader], rules: JoiningRules) -> list[FileRun]:
    """Return the runs of the files that say when they began, in the order of time."""
    runs = []
    for alike in _grouped(headers, lambda header: (header.pattern, _animals_of(header, rules))):
        for files in _without_overlaps(_timed(alike)):
            is_named_by_time = files[0].header.name_start is not None
            runs += _cut(files, rules.longest_pause_s if is_named_by_time else LONGEST_PAUSE_S)
    runs = _with_adjoining_merged(sorted(runs, key=lambda run: run[0].start_s), rules)
    return _as_reviewed([piece for run in runs for piece in _cut_as_told(run, rules)], rules)


def _animals_of(header: FileHeader, rules: JoiningRules) -> Hashable:
    """Return the animals that a name may have in place of a counter, as rat7.edf does."""
    return None if header.name_start else rules.animals_in(header.name)


def _grouped(headers: Iterable[FileHeader], key: Callable[[FileHeader], Hashable]) -> list[list[FileHeader]]:
    groups = defaultdict(list)
    for header in headers:
        groups[key(header)].append(header)
    return list(groups.values())


def _timed(headers: list[FileHeader]) -> FileRun:
    # Some programs give every file the start of the whole session, and then only the names can tell.
    is_one_start = len(headers) > 1 and len({header.header_start for header in headers}) == 1
    files = []
    for header in headers:
        start = (header.name_start if is_one_start else None) or header.header_start or header.name_start
        if start and header.length_s:
            start_s = seconds_of(start)
            files.append(TimedFile(header, start, start_s, start_s + header.length_s))
    return sorted(files, key=lambda file: file.start_s)


def _overlaps(earlier: TimedFile, later: TimedFile) -> bool:
    slack_s = min(LONGEST_PAUSE_S, (earlier.end_s - earlier.start_s) / 2)
    return later.start_s < earlier.end_s - slack_s


def _are_side_by_side(files: FileRun) -> bool:
    """Return whether any files overlap, other than once by an hour, as when the clock goes back."""
    overlaps_s = [
        first.end_s - second.start_s for first, second in pairwise(files) if _overlaps(first, second)
    ]
    if len(overlaps_s) == 1 and len(files) > 2:
        return abs(overlaps_s[0] - HOUR_S) > _ADJOINING_S
    return bool(overlaps_s)


def _without_overlaps(files: FileRun) -> Iterator[FileRun]:
    """Part files that were recorded side by side: by the rest of their names, or else by which adjoin."""
    if not _are_side_by_side(files):
        yield from filter(None, [files])
        return
    by_name = defaultdict(list)
    for file in files:
        by_name[without_time(file.header.name) or file.header.name].append(file)
    for alike in by_name.values():
        yield from _adjoining(alike) if _are_side_by_side(alike) else [alike]


def _adjoining(files: FileRun) -> list[FileRun]:
    """Chain each file to the one that ends as it begins, unless another ends then too."""
    chains: list[FileRun] = []
    ongoing: list[FileRun] = []
    for file in files:
        ongoing = [chain for chain in ongoing if chain[-1].end_s >= file.start_s - _ADJOINING_S]
        before = [chain for chain in ongoing if chain[-1].end_s <= file.start_s + _ADJOINING_S]
        if len(before) == 1:
            before[0].append(file)
        else:
            chains.append([file])
            ongoing.append(chains[-1])
    return chains


def _cut(files: FileRun, longest_pause_s: float) -> list[FileRun]:
    runs = [files[:1]]
    for earlier, later in pairwise(files):
        if later.start_s - earlier.end_s > longest_pause_s:
            runs.append([])
        runs[-1].append(later)
    return runs


def _with_adjoining_merged(runs: list[FileRun], rules: JoiningRules) -> list[FileRun]:
    """Join files whose names have nothing in common, in a folder that holds the files of one box."""
    if any(_overlaps(earlier[-1], later[0]) for earlier, later in pairwise(runs)):
        return runs
    merged = runs[:1]
    for run in runs[1:]:
        last = merged[-1][-1].header
        first = run[0].header
        adjoins = abs(run[0].start_s - merged[-1][-1].end_s) <= _ADJOINING_S
        are_series = bool(last.name_start and first.name_start)  # their names differ in more than the time
        is_alike = last.channels == first.channels and rules.animals_in(last.name) == rules.animals_in(
            first.name
        )
        if adjoins and is_alike and not are_series:
            merged[-1].extend(run)
        else:
            merged.append(run)
    return merged


def _cut_as_told(run: FileRun, rules: JoiningRules) -> list[FileRun]:
    """Begin a new run at each file that the design names, and wherever another reviewed session begins."""
    pieces: list[FileRun] = []
    session = None
    for file in run:
        name = file.header.name
        own = rules.reviewed_with.get(name)
        is_other_session = own is not None and session not in (None, own)
        if not pieces or is_other_session or name in rules.first_files:
            pieces.append([])
            session = None
        pieces[-1].append(file)
        session = own or session
    return pieces


def _as_reviewed(runs: list[FileRun], rules: JoiningRules) -> list[FileRun]:
    """Keep the files of a reviewed session together, though those between them may be gone."""
    by_session: dict[str, FileRun] = {}
    for run in runs:
        names = [file.header.name for file in run]
        session = next(filter(None, map(rules.reviewed_with.get, names)), names[0])
        by_session.setdefault(session, []).extend(run)
    return list(by_session.values())
