"""The one way to write a file whose name a user chose. No file is destroyed by it.

A recording, a review, a list that pairs with a recording, and a table of animals (but by another) are
refused. An empty file, or our own earlier output of the same kind, is replaced. Any other is first set aside.
"""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.files import PathLike, dated_name, read_head, replacing_together
from ctreview.core.folders import data_folder
from ctreview.core.windows_names import check_name_for_this_system
from ctreview.formats.animals import is_animals_table
from ctreview.formats.recordings import belongs_to_recording
from ctreview.sources.pairing import recording_paired_with

REVIEW_SUFFIX = ".ctreview"
REVIEW_APPLICATION_ID = b"ctrv"
_APPLICATION_ID_PLACE = slice(68, 72)  # in a SQLite file
_RECEIPTS = "written"
_MISLEADING_SUFFIXES = (".xlsx", ".xls", ".ods", ".mat", ".json")


class OutputKind(NamedTuple):
    name: str
    signature: bytes | None = None  # a pattern that only our own files of this kind have in their first 4 kB
    is_workbook: bool = False
    was_written: bool = False  # another file of ours shows that we once wrote one of this name


REVIEW = OutputKind("review")


def csv_kind(name: str, *headers: Sequence[str]) -> OutputKind:
    """Return a kind of CSV file that is known by its header, now or in an earlier release."""
    choices = "|".join(re.escape(",".join(header)) for header in headers)
    return OutputKind(name, rf"\A(?:{choices})\r?\n".encode())


@contextmanager
def writing(path: PathLike, kind: OutputKind, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Yield a draft's path, as `replacing` does. The `inputs` are refused too, whatever they hold."""
    with writing_together({path: kind}, inputs) as (draft,):
        yield draft


@contextmanager
def writing_together(
    kinds: Mapping[PathLike, OutputKind], inputs: Iterable[PathLike] = ()
) -> Iterator[list[Path]]:
    """Yield a draft for each path, as `replacing_together` does."""
    for path, kind in kinds.items():
        check_output(path, kind, inputs)
    targets = {path: Path(os.path.realpath(path)) for path in kinds}
    keep_as: dict[PathLike, Path | None] = dict.fromkeys(kinds)
    with replacing_together(keep_as) as drafts:
        yield drafts
        # Only now, since a file may have been edited while the drafts were written.
        digests = dict(zip(kinds, map(_digest, drafts), strict=True))
        for path, target in targets.items():
            is_foreign = _holds_something(target) and not _is_own(target, kinds[path])
            if is_foreign and _digest(target) != digests[path]:
                keep_as[path] = dated_name(target)
    with suppress(OSError):  # without its receipt, a file is at worst set aside
        (data_folder() / _RECEIPTS).mkdir(parents=True, exist_ok=True)
        for path, target in targets.items():
            for key in (target, target.name + digests[path]):
                _receipt(key).write_text(f"{kinds[path].name} {digests[path]}", "utf-8")
    for path, kept in keep_as.items():
        if kept:
            warn(f"{targets[path].name} held something else, which is kept as {kept.name}.")


def check_output(path: PathLike, kind: OutputKind, inputs: Iterable[PathLike] = ()) -> None:
    """Raise for a name that `writing` would refuse. Call it before long work."""
    check_name_for_this_system(path)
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
    return _written_as(Path(os.path.realpath(path))) is not None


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
    has_receipt = _receipt(target).exists()
    has_signature = kind.signature and re.search(kind.signature, read_head(target))
    if _is_own(target, kind) or (has_signature and not has_receipt):
        return None  # a signature cannot show that nobody edited it, so such a file is still set aside
    if belongs_to_recording(target):
        return "a recording"
    if recording := recording_paired_with(named.absolute()) or recording_paired_with(target):
        return f"a list that goes with a recording, as this one does with {recording.name}"
    was_ours = has_receipt or kind.was_written  # some tables of a report have the same headings
    return "a table of animals" if not was_ours and is_animals_table(target) else None


def _is_own(target: Path, kind: OutputKind) -> bool:
    return _written_as(target) == kind.name


def _written_as(target: Path) -> str | None:
    """Return the name of the kind as which ctreview wrote exactly these bytes, here or in another folder."""
    with suppress(OSError):
        digest = _digest(target)
        for key in (target, target.name + digest):
            name, _, written = read_head(_receipt(key)).decode(errors="replace").rpartition(" ")
            if written == digest:
                return name
    return None


def _receipt(key: Path | str) -> Path:
    """Return the file that records what was last written under a path, or a name and a digest."""
    return data_folder() / _RECEIPTS / hashlib.sha256(os.fsencode(key)).hexdigest()[:32]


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
