"""Outcomes kept in the cache folder, so that an interrupted run resumes."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Generic

from ctreview.core.errors import InputError, SaveError, warn
from ctreview.core.files import replacing
from ctreview.core.folders import cache_folder
from ctreview.core.stamps import file_stamp
from ctreview.core.version import __version__
from ctreview.formats.animals import TABLE_NAME
from ctreview.formats.recordings.timeline.text import is_timeline
from ctreview.sources.joining import state_of
from ctreview.sources.pairing import session_name
from ctreview.study.cohort.jobs import Job, Outcome, Work

FORMAT_VERSION = 2


class CachedOutcome(Generic[Outcome]):
    """One recording's place in the cache. Make it before the job starts, to notice changes meanwhile."""

    def __init__(self, job: Job, plan: Work[Outcome], neighbours: list[str]) -> None:
        self._plan = plan
        self._path = (
            cache_folder()
            / "cohort"
            / f"{_digest(job.source.path.resolve(), job.source.signal_choices, plan)}.json"
        )
        self._stamp = _digest(FORMAT_VERSION, __version__, *map(_state, _inputs(job, neighbours)))

    def recall(self) -> Outcome | None:
        with suppress(OSError, KeyError, TypeError, ValueError):
            stored = json.loads(self._path.read_bytes())
            if stored["stamp"] == self._stamp:
                return self._plan.outcome_from_json(stored["outcome"])
        return None

    def keep(self, outcome: Outcome) -> None:
        stored = {
            "format_version": FORMAT_VERSION,
            "stamp": self._stamp,
            "outcome": self._plan.outcome_to_json(outcome),
        }
        try:
            with replacing(self._path, make_folder=True) as draft:
                draft.write_text(json.dumps(stored), "utf-8")
        except SaveError:
            warn(f"{self._path.parent}: cannot be written to, so an interrupted run would start again.")


def _inputs(job: Job, neighbours: list[str]) -> list[Path]:
    """List what a job may read: the recording, its review and list, and the files named after it."""
    recording = job.source.path
    name = session_name(recording).casefold()
    alike = (other for other in neighbours if other.casefold().startswith(name))
    paths = [recording.parent / other for other in alike if other != TABLE_NAME]
    inside = sorted(recording.rglob("*")) if recording.is_dir() else []
    return [
        recording,
        *paths,
        *inside,
        *filter(None, (job.review.path if job.review else None, job.source.annotations)),
    ]


def _state(path: Path) -> tuple[object, ...]:
    try:
        return path, file_stamp(path), state_of(path) if is_timeline(path) else None
    except (OSError, InputError):
        return (path,)


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]
