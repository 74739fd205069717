"""Listing a project's folder and its subfolders, within limits."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.core.stamps import file_stamp

MAX_FILES = 100_000  # of any kind, folders included
MAX_DEPTH = 10
_REPORT_PAGE = "report.html"
_REMEDY = "Choose the folder of one study."


class FolderListing(NamedTuple):
    folder: str  # from the project's folder, which is itself ""
    stamps: dict[str, str]  # by the name of each file; a stamp changes when its file does
    error: str = ""  # why the folder could not be listed


def relative_name(folder: str, name: str) -> str:
    return f"{folder}/{name}" if folder else name


def list_folder(root: Path) -> FolderListing:
    """List the files that lie directly in the project's folder."""
    try:
        return FolderListing("", _entries(root, MAX_FILES, root)[0])
    except OSError as error:
        raise InputError(
            f"{root}: cannot be listed ({error.strerror or error}). Check that you may open it."
        ) from error


def walk(root: Path) -> list[FolderListing]:
    """List the folder and all below it, but for hidden folders and ctreview's reports. Links are followed."""
    real_root = root.resolve()
    if real_root == real_root.parent:
        raise InputError(f"{root}: this is a whole disk. {_REMEDY}")
    listings = []
    seen = {real_root}
    room = MAX_FILES
    waiting: list[tuple[str, tuple[Path, ...]]] = [("", (real_root,))]  # with the real path of each step
    while waiting:
        folder, steps = waiting.pop()
        report_progress("Looking through the folders")
        try:
            stamps, subfolders = _entries(steps[-1], room, root)
        except OSError as error:
            listings.append(FolderListing(folder, {}, error.strerror or str(error)))
            continue
        room -= len(stamps) + len(subfolders)
        if not (folder and _is_report(stamps)):
            listings.append(FolderListing(folder, stamps))
        for entry in sorted(subfolders, key=lambda entry: entry.name, reverse=True):
            name = relative_name(folder, entry.name)
            real = Path(os.path.realpath(entry.path))
            _check_step(root, name, real, steps)
            is_second_way = entry.is_symlink() and real.is_relative_to(real_root)
            if real not in seen and not is_second_way:
                seen.add(real)
                waiting.append((name, (*steps, real)))
    return listings


def _check_step(root: Path, name: str, real: Path, steps: tuple[Path, ...]) -> None:
    if any(step.is_relative_to(real) for step in steps):
        raise InputError(f"{root / name}: this link leads back to a folder that holds it. Remove the link.")
    if len(steps) > MAX_DEPTH:
        raise InputError(f"{root}: {name} lies more than {MAX_DEPTH} folders deep. {_REMEDY}")


def _is_report(stamps: dict[str, str]) -> bool:
    """Return whether these are a report's files, whose tables of numbers can look like signals."""
    return _REPORT_PAGE in stamps and all(
        name.endswith((".html", ".csv", ".svg", ".xlsx")) for name in stamps
    )


def _entries(folder: Path, room: int, root: Path) -> tuple[dict[str, str], list[os.DirEntry[str]]]:
    stamps = {}
    subfolders = []
    with os.scandir(folder) as entries:
        for count, entry in enumerate(entries, 1):
            if count > room:
                raise InputError(f"{root}: it holds more than {MAX_FILES:,} files. {_REMEDY}")
            if entry.name.startswith((".", "~$")):
                continue
            with suppress(OSError):  # a link to nothing, or a file that has just gone
                if entry.is_dir():
                    subfolders.append(entry)
                else:
                    stamps[entry.name] = str(file_stamp(entry))
    return stamps, subfolders
