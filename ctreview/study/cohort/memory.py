"""Outcomes kept in the cache folder, so that an interrupted run resumes."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from ctreview.core.errors import SaveError, warn
from ctreview.core.files import replacing
from ctreview.core.folders import cache_folder
from ctreview.core.version import __version__
from ctreview.formats.pairing import session_name
from ctreview.review.stored import find_review
from ctreview.study.cohort.outcome import Outcome, Plan

FORMAT_VERSION = 1


class Memory:
    """One recording's place in the cache. Make it before the job starts, to notice changes meanwhile."""

    def __init__(self, recording: Path, plan: Plan, neighbours: list[str]) -> None:
        self._path = cache_folder() / "cohort" / f"{_digest(recording.resolve(), plan)}.json"
        self._stamp = _digest(FORMAT_VERSION, __version__, *map(_state, _inputs(recording, neighbours)))

    def recall(self) -> Outcome | None:
        with suppress(OSError, KeyError, TypeError, ValueError):
            stored = json.loads(self._path.read_bytes())
            if stored["stamp"] == self._stamp:
                return Outcome.from_json(stored["outcome"])
        return None

    def keep(self, outcome: Outcome) -> None:
        stored = {"format_version": FORMAT_VERSION, "stamp": self._stamp, "outcome": asdict(outcome)}
        try:
            with replacing(self._path, make_folder=True) as draft:
                draft.write_text(json.dumps(stored), "utf-8")
        except SaveError:
            warn(f"{self._path.parent}: cannot be written to, so an interrupted run would start again.")


def _inputs(recording: Path, neighbours: list[str]) -> list[Path]:
    """Whatever may be read: the recording, its review, and the lists and data files named after it."""
    name = session_name(recording).casefold()
    paths = [recording.parent / other for other in neighbours if other.casefold().startswith(name)]
    inside = sorted(recording.rglob("*")) if recording.is_dir() else []
    return [recording, *paths, *inside, *filter(None, [find_review(recording)])]


def _state(path: Path) -> tuple[object, ...]:
    try:
        status = path.stat()
    except OSError:
        return (path,)
    return path, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]
