"""Which files in a folder are recordings, and which lists belong to each."""

import re
from pathlib import Path

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.formats.annotations.cells import is_time
from ctreview.formats.annotations.embedded import embedded_tables
from ctreview.formats.annotations.header import SAMPLE_ROWS
from ctreview.formats.annotations.sources import LIST_SUFFIXES, load_tables
from ctreview.formats.annotations.table import Table
from ctreview.formats.recordings import is_recording
from ctreview.formats.words import means_seizure, role_of, split_edge

_SIGNAL_ENDING = re.compile(r"(?<=.)[ _-]?(newcleaneeg|eeg)$", re.IGNORECASE)
_BIDS_ENDING = re.compile(r"_i?eeg$")
_SEIZURE_ENDINGS = r"sztms|seizures?|sz|swds?|annotations?|annot|labels?|events?"
_EXCLUSION_ENDINGS = r"slptms|sleep|excluded?|exclusions"
_LAB_LIST = re.compile(r"(sz|slp)tms$", re.IGNORECASE)
_WITHOUT_EVENTS = (".csv", ".tsv", ".npy", ".npz")
_INSIDE_SUFFIXES = (".edf", ".bdf", ".mat")


def session_name(recording: Path) -> str:
    """`T2M` for T2M.edf, T2Meeg.mat and T2MnewCleanEEG.mat."""
    ending = _SIGNAL_ENDING if recording.suffix.lower() == ".mat" else _BIDS_ENDING
    return ending.sub("", recording.stem) or recording.stem


def annotations_for(recording: Path) -> Path | None:
    """The list beside the recording that is named after it, or else the recording if it marks seizures."""
    beside = _lists_named_after(recording, f"(?:{_SEIZURE_ENDINGS})?")
    return _only(beside, recording, "seizures", "--annotations") or (
        recording if _marks_seizures(recording) else None
    )


def exclusions_for(recording: Path) -> Path | None:
    """The list of sleep or other excluded spans that is named after the recording."""
    return _only(_lists_named_after(recording, _EXCLUSION_ENDINGS), recording, "excluded spans", "--exclude")


def recordings_in(folder: Path) -> list[Path]:
    """The recordings directly inside the folder, in the order that people expect: T2M before T10M."""
    try:
        entries = _entries(folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be listed ({error.strerror or error}). Check that you may open it."
        ) from error
    found = [path for path in entries if not _LAB_LIST.search(path.stem) and is_recording(path)]
    found.sort(key=_natural_order)
    # Any one channel's file opens the whole of an Open Ephys recording.
    companions = [path for path in found if path.suffix.lower() == ".continuous"][1:]
    return [path for path in found if path not in companions]


def _entries(folder: Path) -> list[Path]:
    """Without hidden files, and the lock files of office programs."""
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))


def _natural_order(path: Path) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", path.stem.casefold())]


def _lists_named_after(recording: Path, endings: str) -> list[Path]:
    names = "|".join(map(re.escape, {recording.name, recording.stem, session_name(recording)}))
    pattern = re.compile(f"(?:{names})[ ._-]*(?:{endings})", re.IGNORECASE)
    try:
        entries = _entries(recording.parent)
    except OSError:
        return []
    return [
        path
        for path in entries
        if pattern.fullmatch(path.stem)
        and path.suffix.lower() in (*LIST_SUFFIXES, *_INSIDE_SUFFIXES)
        and path.name != recording.name
        and (_LAB_LIST.search(path.stem) or _holds_list(path))
    ]


def _holds_list(path: Path) -> bool:
    """Not another copy of the signal, nor notes about it."""
    if not path.is_file() or is_recording(path):
        return False
    try:
        with collect_warnings():
            tables = load_tables(path, None)
    except InputError:
        return path.suffix.lower() in LIST_SUFFIXES  # reading it will say what is wrong
    return any(map(_has_times, tables))


def _has_times(table: Table) -> bool:
    """Notes hold a number here and there; a list has rows of two times, or markers of a start and an end."""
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
