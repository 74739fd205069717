"""Writing files so that a crash or a full disk never spoils a good one."""

import csv
import os
import platform
import re
import secrets
import sys
import time
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from itertools import chain, count
from pathlib import Path
from typing import TextIO

from ctreview.core.errors import SaveError
from ctreview.core.stamps import file_stamp
from ctreview.core.timetext import DAY_S
from ctreview.core.windows_names import check_name_for_this_system

PathLike = str | os.PathLike[str]

_COMPUTER = f"{zlib.crc32(os.fsencode(platform.node())):08x}"
# A spreadsheet runs a cell that starts with one of these. The apostrophe is the guard itself.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


@contextmanager
def replacing(path: PathLike, *, make_folder: bool = False, keep_as: Path | None = None) -> Iterator[Path]:
    """Yield a draft's path. The draft replaces `path` only once it is whole and on disk.

    What was there is renamed to `keep_as`, if that is given. This is for ctreview's own files: a name that
    a user chose goes through `sources.guard.writing`.
    """
    if make_folder:
        with _save_errors(path):
            Path(path).parent.mkdir(parents=True, exist_ok=True)
    with replacing_together({path: keep_as}) as (draft,):
        yield draft


@contextmanager
def replacing_together(keep_as: Mapping[PathLike, Path | None]) -> Iterator[list[Path]]:
    """Yield a draft for each path, all in one folder. Either all replace their files, or none does.

    `keep_as` gives the name, if any, under which each old file stays. It is read once the drafts are whole.
    """
    for path in keep_as:
        check_name_for_this_system(path)
    targets = {path: Path(os.path.realpath(path)) for path in keep_as}
    drafts = {path: _draft_beside(target) for path, target in targets.items()}
    first = next(iter(targets))
    _delete_abandoned_drafts(targets[first].parent)
    with ExitStack() as cleanup, ExitStack() as undo:
        for path, target in targets.items():
            cleanup.callback(_delete, drafts[path])
            with _save_errors(path):
                if target.exists() and not target.is_file():
                    raise OSError(0, "it is a folder or a device, not a file")
        with _save_errors(first):
            yield list(drafts.values())
            for draft in drafts.values():
                with draft.open("rb+") as file:
                    _sync(file.fileno())
        # Every old file leaves before a new one comes, so that not even a kill leaves a mixture.
        for path, target in targets.items():
            if keep_as[path] or (len(targets) > 1 and target.exists()):
                aside = keep_as[path] or _draft_beside(target)
                with _save_errors(path):
                    target.rename(aside)
                undo.callback(_rename_back, aside, target)
                if not keep_as[path]:
                    cleanup.callback(_delete, aside)
        for path, target in reversed(targets.items()):
            with _save_errors(path):
                drafts[path].replace(target)
            undo.callback(_rename_back, target, drafts[path])
        undo.pop_all()
    sync_folder(targets[first].parent)


@contextmanager
def _save_errors(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SaveError(
            f"{path}: cannot be written ({error.strerror or error}). Check that the folder exists, can be "
            "written to and has room, and that no other program holds the file; or choose another place."
        ) from error


def _draft_beside(target: Path) -> Path:
    return target.parent / f".ctreview-{_COMPUTER}-{os.getpid()}-{secrets.token_hex(4)}.part"


def _delete_abandoned_drafts(folder: Path) -> None:
    """Delete what killed processes left: at once if they ran on this computer, and otherwise after a day."""
    with suppress(OSError):
        for draft in list(folder.glob(".ctreview-*.part*")):
            import psutil  # type: ignore[import-untyped]

            own = re.match(rf"\.ctreview-{_COMPUTER}-(\d{{1,9}})-", draft.name)
            age_s = time.time() - file_stamp(draft).changed_ns / 1e9
            if (own and not psutil.pid_exists(int(own[1]))) or age_s > DAY_S:
                _delete(draft)


def _rename_back(path: Path, former: Path) -> None:
    with suppress(OSError):
        path.rename(former)


def _delete(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def dated_name(path: Path, word: str = "until") -> Path:
    """Return a free name beside `path`, such as `notes.until-20250106-093000.csv`."""
    stem = f"{path.stem}.{word}-{datetime.now():%Y%m%d-%H%M%S}"
    names = (f"{stem}-{number}{path.suffix}" if number > 1 else stem + path.suffix for number in count(1))
    return next(free for name in names if not os.path.lexists(free := path.with_name(name)))


def sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut. Windows and some network drives cannot open or sync a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # there, fsync leaves the data in the drive's own cache
        import fcntl

        with suppress(OSError):  # not every file system can do more
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def read_head(path: Path, size: int = 4096) -> bytes:
    """Return the first bytes of a file; none if it cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def unguard_text(text: str) -> str:
    """Undo `guard_text`."""
    return text[1:] if text.startswith("'") and guard_text(text[1:]) == text else text


def write_rows(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write CSV in which every `str` stays text. Pass numbers as numbers, and None for a blank."""
    writer = csv.writer(file)
    for row in chain([header], rows):
        writer.writerow([guard_text(cell) if isinstance(cell, str) else cell for cell in row])


def write_csv(
    draft: Path, header: Sequence[str], rows: Iterable[Sequence[object]], encoding: str = "utf-8"
) -> None:
    """Fill a draft with CSV, a row at a time; see `write_rows`."""
    with draft.open("w", encoding=encoding, errors="replace", newline="") as file:
        write_rows(file, header, rows)
