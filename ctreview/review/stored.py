"""Where a recording's review is kept, and a read-only view of it."""

import hashlib
import os
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from ctreview.core.errors import warn
from ctreview.core.files import PathLike, replacing
from ctreview.core.folders import data_folder
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.review.history import History
from ctreview.review.marks import labelled_intervals
from ctreview.review.store import Store

SUFFIX = ".ctreview"


def review_beside(recording: Path) -> Path:
    return recording.with_name(recording.name + SUFFIX)


def review_in_data_folder(recording: Path) -> Path:
    """For a recording whose own folder is read-only."""
    key = hashlib.sha256(os.fsencode(recording.resolve())).hexdigest()[:16]
    return data_folder() / "reviews" / key / (recording.name + SUFFIX)


def note_review_place(recording: Path, review: Path) -> None:
    """Make `find_review` find a review that is kept somewhere else."""
    if review.resolve() != (find_review(recording) or review_beside(recording)).resolve():
        with replacing(_pointer(recording), make_folder=True) as draft:
            draft.write_bytes(os.fsencode(review.resolve()))


def find_review(recording: Path) -> Path | None:
    pointer = _pointer(recording)
    places = [Path(os.fsdecode(pointer.read_bytes()))] if os.path.lexists(pointer) else []
    if places and not os.path.lexists(places[0]):
        warn(f"The review of {recording.name} was last kept in {places[0]}, which is not there now.")
    places += [review_in_data_folder(recording), review_beside(recording)]
    return next(filter(os.path.lexists, places), None)


def _pointer(recording: Path) -> Path:
    return review_in_data_folder(recording).with_name("kept-in.txt")


def describe_recording(signal: Signal) -> dict[str, Any]:
    """Enough of a recording to find it, to know it again, and to export without it."""
    return {
        "path": None if signal.path is None else str(signal.path.absolute()),
        "channel": signal.channel,
        "duration_s": signal.duration_s,
        "start": signal.start.isoformat() if signal.start else None,
        "gaps_s": [signal.gaps.onsets_s.tolist(), signal.gaps.offsets_s.tolist()],
        "fingerprint": signal.fingerprint,
    }


def read_review(path: PathLike) -> "StoredReview":
    with closing(Store(Path(path))) as store:
        return StoredReview(store.path, store.settings, store.history)


@dataclass(frozen=True)
class StoredReview:
    path: Path
    settings: dict[str, Any]
    history: History

    @property
    def expert(self) -> Intervals:
        return labelled_intervals(self.history.imported)

    @property
    def certain(self) -> Intervals:
        """The Reviewed layer without its unsure intervals."""
        return self.history.layers.seizures.certain

    @property
    def unsure(self) -> Intervals:
        return self.history.layers.seizures.unsure

    @property
    def excluded(self) -> Intervals:
        return self.history.layers.excluded.intervals

    @property
    def duration_s(self) -> float:
        return self.settings["recording"]["duration_s"]

    @property
    def channel(self) -> str | None:
        return self.settings["recording"]["channel"]

    @property
    def start(self) -> datetime | None:
        start = self.settings["recording"]["start"]
        return datetime.fromisoformat(start) if start else None

    @property
    def gaps(self) -> Intervals:
        return Intervals(*self.settings["recording"]["gaps_s"])

    @property
    def recording_path(self) -> Path | None:
        path = self.settings["recording"]["path"]
        return Path(path) if path else None

    @property
    def recording_name(self) -> str:
        """The review may come from a system with the other kind of slash."""
        return (self.settings["recording"]["path"] or "").replace("\\", "/").rpartition("/")[2]

    @property
    def signal_choices(self) -> SignalChoices:
        stored = self.settings.get("signal_choices")
        return SignalChoices(**stored) if stored else SignalChoices(channel=self.channel)

    @property
    def annotation_choices(self) -> AnnotationChoices:
        return AnnotationChoices(**self.settings.get("annotation_choices", {}))

    def began_with(self, signal: Signal) -> bool:
        return signal.fingerprint == self.settings["recording"]["fingerprint"]

    def warn_if_changed(self, signal: Signal) -> None:
        if not self.began_with(signal):
            warn(
                f"{signal.name}: the samples are not those that {self.path.name} began with. "
                "Check that its intervals still lie on the same events."
            )
