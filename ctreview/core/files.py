"""Writing files so that a crash or a full disk never spoils a good one."""

import csv
import os
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ctreview.core.errors import SaveError

PathLike = str | os.PathLike[str]

# A spreadsheet runs a cell that starts with one of these. The apostrophe is the guard itself.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


@contextmanager
def replacing(path: PathLike, *, make_folder: bool = False) -> Iterator[Path]:
    """Yield a draft's path. The draft replaces `path` only once it is whole and on disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".ctreview-{secrets.token_hex(4)}.part"
    try:
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not target.is_file():
            raise OSError(0, "it is a folder or a device, not a file")
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise SaveError(
            f"{path}: cannot be written ({error.strerror or error}). Check that the folder exists, can be "
            "written to and has room, and that no other program holds the file; or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def unguard_text(text: str) -> str:
    """Undo `guard_text`."""
    return text[1:] if text.startswith("'") and guard_text(text[1:]) == text else text


def write_rows(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write CSV in which every `str` stays text. Pass numbers as numbers, and None for a blank."""
    writer = csv.writer(file)
    for row in (header, *rows):
        writer.writerow([guard_text(cell) if isinstance(cell, str) else cell for cell in row])


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replace `path` with a UTF-8 CSV file; see `write_rows`."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
        write_rows(file, header, rows)
