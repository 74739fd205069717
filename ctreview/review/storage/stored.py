"""A read-only view of a review, and what it remembers of its recording."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from functools import cached_property
from pathlib import Path

import numpy as np

from ctreview.core.errors import warn
from ctreview.core.event_types import CONVULSIVE, SEIZURE, ByType, in_order
from ctreview.core.files import PathLike
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings.recording import MINUS
from ctreview.formats.recordings.timeline.changes import changed_parts, files_to_remember
from ctreview.formats.recordings.timeline.known import KnownFile
from ctreview.formats.recordings.timeline.layout import named_few
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.review.model.coverage import Coverage
from ctreview.review.model.history import History
from ctreview.review.model.tracks import Layers
from ctreview.review.storage.settings import KnownRecording, ReviewSettings
from ctreview.review.storage.store import Store
from ctreview.scoring.events import overlaps_any

_RATE_TOLERANCE = 1e-5  # a rate that is worked out from a column of times moves as the file grows
_CHANGED_FILES = (
    "Changed, cut short or moved: {}. Put back the earlier files and the timeline's earlier lines, or join "
    "the files under a new name and take in this review."
)


class SignalMatch(Enum):
    """How a signal stands to the one that a review knows."""

    SAME = auto()
    GROWN = auto()  # the same, with more at the end
    SHORTER = auto()
    OTHER = auto()


def describe_recording(
    signal: Signal, known: Sequence[KnownFile] = (), until_s: float = math.inf
) -> KnownRecording:
    """Return what a review should know of a signal. The other arguments are `files_to_remember`'s."""
    path = None if signal.path is None else str(signal.path.absolute())
    described = path, signal.channel, signal.duration_s, signal.start
    if isinstance(signal, TimelineSignal):  # known file by file, since any of them may come and go
        fingerprint = f"{signal.length}@{signal.rate_hz:.9g}:"
        files = tuple(files_to_remember(signal, known, until_s))
        changed = signal.spans_of(changed_parts(signal, known, until_s))
        return KnownRecording(*described, signal.known_gaps, fingerprint, files, changed)
    return KnownRecording(*described, signal.gaps, signal.fingerprint)


def present_spans(signal: Signal) -> Intervals:
    """Return the time of each of a signal's files that is there."""
    return signal.present_spans if isinstance(signal, TimelineSignal) else Intervals([0], [signal.duration_s])


def read_review(path: PathLike) -> "StoredReview":
    store = Store(Path(path))
    return StoredReview(store.path, store.settings.for_type(store.settings.last_type), store.history)


@dataclass(frozen=True)
class StoredReview:
    """A review, seen from one type of event: its `expert`, `layers` and detector are that type's."""

    path: Path
    settings: ReviewSettings
    history: History

    def as_it_is_now(self) -> "StoredReview":
        """Return a copy for another thread, which later edits must not reach."""
        return StoredReview(self.path, self.settings, self.history.copy())

    def of_type(self, event_type: str) -> "StoredReview":
        return (
            self
            if event_type == self.event_type
            else replace(self, settings=self.settings.for_type(event_type))
        )

    @property
    def event_type(self) -> str:
        return self.settings.event_type

    @property
    def layers(self) -> Layers:
        return self.history.tracks.layers(self.event_type)

    @property
    def listed_types(self) -> list[str]:
        """The types that its list covers."""
        named = in_order([*self.history.expert_types, *(self.settings.listed_types or ())])
        return named or ([SEIZURE] if self.coverage.listed else [])

    @property
    def sought_types(self) -> list[str]:
        """The types that a list covers, or whose cases were put to the reviewer."""
        detected = [name for name, own in self.settings.other_types.items() if own.parameters]
        return in_order(
            [*self.listed_types, *detected, *([self.event_type] if self.settings.parameters else [])]
        )

    @property
    def is_listed(self) -> bool:
        """Whether its list says anything of this type. One with no rows says that no seizure came."""
        return self.event_type in self.listed_types or (self.event_type == CONVULSIVE and self.lists_nothing)

    @property
    def lists_nothing(self) -> bool:
        return bool(self.coverage.listed) and not self.history.expert

    @cached_property
    def expert(self) -> Intervals:
        return self.history.expert_intervals(self.event_type)

    @cached_property
    def expert_by_type(self) -> ByType:
        """The Expert layer of every type. It has at least one."""
        return {name: self.of_type(name).expert for name in self.listed_types or [SEIZURE]}

    @property
    def certain(self) -> Intervals:
        """The Reviewed layer without its unsure intervals."""
        return self.layers.seizures.certain

    @property
    def excluded(self) -> Intervals:
        return self.layers.excluded.intervals

    @property
    def duration_s(self) -> float:
        return self.settings.recording.duration_s

    @property
    def channel(self) -> str | None:
        return self.settings.recording.channel

    @property
    def start(self) -> datetime | None:
        return self.settings.recording.start

    @property
    def gaps(self) -> Intervals:
        return self.settings.recording.gaps_s

    @property
    def files(self) -> tuple[KnownFile, ...]:
        return self.settings.recording.files

    @property
    def recording_path(self) -> Path | None:
        path = self.settings.recording.path
        return Path(path) if path else None

    @property
    def recording_name(self) -> str:
        """The recording's name, also where the path has another system's slashes."""
        return (self.settings.recording.path or "").replace("\\", "/").rpartition("/")[2]

    @property
    def signal_choices(self) -> SignalChoices:
        if self.settings.signal_choices:
            return self.settings.signal_choices
        channel, reference = self.channel_and_reference
        return SignalChoices(channel, reference=reference)

    @property
    def channel_and_reference(self) -> tuple[str | int | None, str | int | None]:
        """The channel that is read, by its name if none was chosen, and the one that is subtracted."""
        chosen = self.settings.signal_choices
        if chosen and (chosen.raw or chosen.channel is not None):
            return chosen.channel or 0, chosen.reference
        channel, _, reference = (self.channel or "").partition(MINUS)
        return channel or None, reference or None

    @cached_property
    def coverage(self) -> Coverage:
        """The stored one. A review of format 1 or 2 covers what its files and its rows show."""
        if self.settings.coverage:
            return self.settings.coverage
        present = Intervals([0], [self.duration_s])
        if files := [file for file in self.files if file.checksum is not None]:
            onsets_s = [file.from_s for file in files]
            ends_s = np.minimum([file.at_s + file.length_s for file in files], [*onsets_s[1:], np.inf])
            present = Intervals.unchecked(np.array(onsets_s, dtype=float), ends_s)
        if self.files and self.settings.annotations == self.settings.recording.path:  # a list for each file
            listed = present.where(overlaps_any(present, self.of_type(SEIZURE).expert))
        elif self.history.expert or self.list_path(self.path):
            listed = present.without(Intervals([self.expert_until_s], [MAX_TIME_S]))
        else:
            listed = NO_INTERVALS
        unlisted = present.without(listed)
        return Coverage(listed, unlisted, unlisted, present)

    @property
    def type_coverage(self) -> Coverage:
        """The coverage for this type. To one that its list does not cover, it is a review with no list."""
        coverage = self.coverage
        if self.is_listed or not coverage.listed:
            return coverage
        return Coverage(NO_INTERVALS, coverage.shown, coverage.shown, coverage.shown)

    @property
    def expert_is_detector(self) -> bool:
        """Whether the list that it began from was written by `ctreview detect`."""
        return self.settings.imported_source == "algorithm"

    @property
    def reviewed_is_detector(self) -> bool:
        """Whether the Reviewed list is mostly accepted detections, so that it cannot grade them."""
        return self.layers.seizures.is_mostly_detected

    @property
    def expert_until_s(self) -> float:
        """How long the recording was when the list was read. Its later rows were left out."""
        count, rate_hz, _ = _parts(self.settings.recording.fingerprint)
        return self.settings.expert_until_s or count / rate_hz

    def list_path(self, recording: Path) -> Path | None:
        """Return the list that it began from. One that lay near the recording has moved along with it."""
        named = self.settings.annotations or self.settings.expert_from
        if not named:
            return None
        path, was_at = Path(named), self.recording_path
        if was_at is None or path == was_at:
            return path if was_at is None else recording
        if path.parent == was_at.parent:
            return recording.with_name(path.name)
        if path.anchor == was_at.anchor:
            moved = Path(os.path.normpath(recording.absolute().parent / os.path.relpath(path, was_at.parent)))
            return moved if os.path.lexists(moved) else path
        return path

    def compare(self, signal: Signal, until_s: float = math.inf) -> SignalMatch:
        """Compare the signal with the known one. A timeline's files after `until_s` are not read whole."""
        count, rate_hz, checksum = _parts(self.settings.recording.fingerprint)
        if not math.isclose(rate_hz, signal.rate_hz, rel_tol=_RATE_TOLERANCE):
            return SignalMatch.OTHER
        if signal.length < count:
            return SignalMatch.SHORTER
        is_longer = signal.length > count
        if self.files:
            if not isinstance(signal, TimelineSignal) or changed_parts(signal, self.files, until_s):
                return SignalMatch.OTHER
        elif _parts(signal.fingerprint_of_first(count) if is_longer else signal.fingerprint)[2] != checksum:
            return SignalMatch.OTHER
        return SignalMatch.GROWN if is_longer else SignalMatch.SAME

    def check(self, signal: Signal, until_s: float = math.inf) -> SignalMatch:
        """Compare the signal, and warn if the review's intervals may not fit the signal."""
        match = self.compare(signal, until_s)
        start = f"{signal.name}: the samples are not those that {self.path.name} began with"
        if match is SignalMatch.SHORTER:
            count, rate_hz, _ = _parts(self.settings.recording.fingerprint)
            warn(
                f"{start}: it lasts {format_duration(signal.duration_s)}, where it lasted "
                f"{format_duration(count / rate_hz)}. Intervals past its end are kept, but not scored or "
                "counted. If a copy was cut short, copy it again."
            )
        elif match is SignalMatch.OTHER:
            channel = f", on channel {self.channel}" if self.channel not in (None, signal.channel) else ""
            remedy = "Check that its intervals still lie on the same events."
            if isinstance(signal, TimelineSignal) and not channel:
                names = [part.place.name for part in changed_parts(signal, self.files, until_s)]
                remedy = _CHANGED_FILES.format(named_few(names)) if names else remedy
            warn(f"{start}{channel}. {remedy}")
        return match


def _parts(fingerprint: str) -> tuple[int, float, str]:
    count, _, rest = fingerprint.partition("@")
    rate_hz, _, checksum = rest.partition(":")
    return int(count), float(rate_hz), checksum
