"""The one way to write a file whose name a user chose. No file is destroyed by it.

A recording, a review, a list that pairs with a recording, and a table of animals (but by another) are
refused. An empty file, or our own earlier output of the same kind, is replaced. Any other is first set aside.
"""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.files import PathLike, dated_name, read_head, replacing
from ctreview.core.folders import data_folder
from ctreview.formats.animals import is_animals_table
from ctreview.formats.recordings import belongs_to_recording
from ctreview.sources.pairing import recording_paired_with

REVIEW_SUFFIX = ".ctreview"
REVIEW_APPLICATION_ID = b"ctrv"
_APPLICATION_ID_PLACE = slice(68, 72)  # in a SQLite file
_MISLEADING_SUFFIXES = (".xlsx", ".xls", ".ods", ".mat", ".json")


class OutputKind(NamedTuple):
    name: str
    signature: bytes | None = None  # a pattern that only our own files of this kind have in their first 4 kB
    is_workbook: bool = False


REVIEW = OutputKind("review")
ANIMALS = OutputKind("table of animals")


def csv_kind(name: str, *headers: Sequence[str]) -> OutputKind:
    """Return a kind of CSV file that is known by its header, now or in an earlier release."""
    choices = "|".join(re.escape(",".join(header)) for header in headers)
    return OutputKind(name, rf"\A(?:{choices})\r?\n".encode())


@contextmanager
def writing(path: PathLike, kind: OutputKind, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Yield a draft's path, as `replacing` does. The `inputs` are refused too, whatever they hold."""
    target = Path(os.path.realpath(path))
    check_output(path, kind, inputs)
    keep_as = dated_name(target) if _holds_something(target) and not _is_own(target, kind) else None
    with replacing(path, keep_as=keep_as) as draft:
        yield draft
        digest = _digest(draft)
    with suppress(OSError):  # without its receipt, a file is at worst set aside
        _receipt(target).parent.mkdir(parents=True, exist_ok=True)
        _receipt(target).write_text(f"{kind.name} {digest}", "utf-8")
    if keep_as:
        warn(f"{target.name} held something else, which is kept as {keep_as.name}.")


def check_output(path: PathLike, kind: OutputKind, inputs: Iterable[PathLike] = ()) -> None:
    """Raise for a name that `writing` would refuse. Call it before long work."""
    named = Path(path)
    if protected := _protected_as(named, kind, inputs):
        raise InputError(f"{named}: ctreview never replaces {protected}. Choose another name.")
    if named.suffix.lower() in _MISLEADING_SUFFIXES and not kind.is_workbook:
        advice = (
            "End the name in .csv, which Excel opens."
            if named.suffix[1] in "xXoO"
            else "Choose another ending."
        )
        raise InputError(f"{named}: ctreview does not write {named.suffix} files here. {advice}")


def was_written_here(path: Path) -> bool:
    """Return whether ctreview wrote it, on this computer, and nobody has changed it since."""
    with suppress(OSError):
        target = Path(os.path.realpath(path))
        if receipt := read_head(_receipt(target)):
            return receipt.endswith(_digest(target).encode())
    return False


def _protected_as(named: Path, kind: OutputKind, inputs: Iterable[PathLike]) -> str | None:
    target = Path(os.path.realpath(named))
    has_name_of_review = target.name.lower().endswith((REVIEW_SUFFIX, f"{REVIEW_SUFFIX}-journal"))
    if (has_name_of_review and kind != REVIEW) or read_head(target)[
        _APPLICATION_ID_PLACE
    ] == REVIEW_APPLICATION_ID:
        return "a review"
    if not _holds_something(target):
        return None
    if any(_is_same_file(target, each) for each in inputs):
        return "a recording, or the annotations that a review began from"
    if _is_own(target, kind):
        return None
    if belongs_to_recording(target):
        return "a recording"
    if recording := recording_paired_with(named.absolute()) or recording_paired_with(target):
        return f"a list that goes with a recording, as this one does with {recording.name}"
    was_ours = _receipt(target).exists()  # some tables of a report have the same headings
    return "a table of animals" if kind != ANIMALS and not was_ours and is_animals_table(target) else None


def _is_own(target: Path, kind: OutputKind) -> bool:
    """Return whether it is our unedited output, by its receipt or else by its signature."""
    with suppress(OSError):
        if receipt := read_head(_receipt(target)):
            return receipt == f"{kind.name} {_digest(target)}".encode()
        return kind.signature is not None and bool(re.search(kind.signature, read_head(target)))
    return False


def _receipt(target: Path) -> Path:
    """Return the file that records what was last written under this name."""
    return data_folder() / "written" / hashlib.sha256(os.fsencode(target)).hexdigest()[:32]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _holds_something(target: Path) -> bool:
    with suppress(OSError):
        return target.is_file() and target.stat().st_size > 0
    return False


def _is_same_file(target: Path, other: PathLike) -> bool:
    with suppress(OSError, ValueError):
        return target.samefile(other)
    return False
