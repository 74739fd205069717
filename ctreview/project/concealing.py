"""Telling that a path lies in a blind project, and taking what would give it away out of a message."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ctreview.core.errors import InputError, collect_warnings
from ctreview.project.blinding import Blinding
from ctreview.project.project import Project, open_project
from ctreview.project.settings import read_settings
from ctreview.review.opening.request import Request
from ctreview.review.storage.places import is_review, split_name

HIDDEN = "[hidden]"
_ALWAYS_HIDDEN = (
    r"[^\s“(]*[/\\][^\s/\\]+[/\\][^\s”)]*",  # a path
    r"[^\s“(]+\.(?:ctreview|timeline|edf|csv|xlsx?|mp4|avi)\b",
    r"\b\d{4}[-/.]\d\d?[-/.]\d\d?(?:[ T]\d\d:\d\d(?::\d\d)?)?",
    r"\b\d\d?[/.]\d\d?[/.]\d{4}\b",
    r"\b\d\d? (?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)\b",
    r"(?<![\d:])\d\d:\d\d(?::\d\d)?(?![\d:]|\.\d)",  # a time from the start has decimals
)
_COMMON_WORDS = {"eeg", "emg", "ecog", "seizure", "seizures"}
_SHORTEST_WORD = 3


class Mask:
    """A mask for the names of a project's files, animals, channels and groups, and any path, date or hour."""

    def __init__(self, root: Path, names: Iterable[str] = ()) -> None:
        self.root = root
        self.names = frozenset(filter(_is_telling, names))
        known = "|".join(map(re.escape, sorted(self.names, key=len, reverse=True)))
        named = [rf"[^\s“(]*?(?<![^\W_])(?:{known})(?![^\W_])(?:[^\s”)]*[^\s”).,:;])?"] if known else []
        self._patterns = [re.compile(pattern) for pattern in (*named, *_ALWAYS_HIDDEN)]

    @classmethod
    def of_project(cls, project: Project) -> "Mask":
        names = {project.table.path.name}
        for session in project.sessions:
            design = session.design
            names |= {session.name, session.animal or "", session.path.name, session.path.stem, design.group}
            names |= {*session.files, *session.channels, *PurePosixPath(session.folder).parts}
            names |= {str(session.channel or ""), *(level for _, level in design.factors)}
        return cls(project.folder, names)

    def apply(self, text: str) -> str:
        for pattern in self._patterns:
            text = pattern.sub(HIDDEN, text)
        return re.sub(rf"{re.escape(HIDDEN)}(?: ?{re.escape(HIDDEN)})+", HIDDEN, text)


def mask_for(recording: Path, root: Path, known: Mask | None) -> Mask:
    """Return a mask that also has the names of the files beside a recording, such as its lists and videos."""
    if known is None or known.root != root or not known.names:
        known = Mask(root)
        with suppress(InputError), collect_warnings():
            known = Mask.of_project(open_project(root))
    names = {recording.name, recording.stem, *_absolute(recording).relative_to(root).parts}
    with suppress(OSError):
        names.update(path.name for path in recording.parent.iterdir())
    return Mask(root, known.names | names)


def blind_project_of(path: Path) -> tuple[Path, Blinding] | None:
    """Return the folder and the blinding of the blind project that a path is, or lies in."""
    path = _absolute(path)
    for folder in (path, *path.parents):
        if os.path.isdir(folder):  # noqa: PTH112 - this one never raises
            with suppress(OSError):  # a folder above that may not be looked into
                blinding = read_settings(folder).blinding
                if blinding.is_on:
                    return folder, blinding
    return None


def outside_blind_projects(path: Path) -> Path:
    """Return the path, or else the folder of the blind project that it lies in."""
    with suppress(InputError):
        if found := blind_project_of(path):
            return found[0]
    return path


def is_in_blind_project(path: Path) -> bool:
    with suppress(InputError):
        return blind_project_of(path) is not None
    return False


def blinded(request: Request) -> tuple[Request, Path | None]:
    """Return the request with a code if it opens a session of a blind project, and that project's folder."""
    path = request.recording or request.path
    if is_review(path):
        path = path.with_name(split_name(path)[0])
    found = blind_project_of(path)
    if found is None:
        return replace(request, code=None), None
    root, blinding = found
    code = request.code or blinding.code_for(_absolute(path).relative_to(root).as_posix())
    return replace(request, code=code), root


def _absolute(path: Path) -> Path:
    """Return the path without `..`, which would make a neighbouring folder seem to be above it."""
    return Path(os.path.normpath(path.absolute()))


def _is_telling(name: str) -> bool:
    """Return whether a name can be told from the ordinary words and numbers of a message."""
    if name.isdigit() or name.casefold() in _COMMON_WORDS:
        return False
    return len(name) >= _SHORTEST_WORD or any(map(str.isdigit, name))
