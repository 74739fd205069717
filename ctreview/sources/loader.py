"""The one loader: from a source to its signal, its annotations and its excluded spans."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from ctreview.core.blocks import BLOCK
from ctreview.core.errors import collect_warnings, warn
from ctreview.core.event_types import SEIZURE, ByType
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.formats.annotations import read_events, read_excluded, read_intervals
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.detections import holds_detections
from ctreview.formats.recordings import read_signal
from ctreview.formats.recordings.timeline.files import TimelineRecording
from ctreview.formats.recordings.timeline.signals import TimelineSignal, long_file_signal
from ctreview.formats.recordings.timeline.text import is_timeline
from ctreview.sources.file_lists import events_of_files, exclusions_of_files
from ctreview.sources.source import Source


@dataclass(frozen=True)
class Annotations:
    path: Path
    choices: AnnotationChoices
    events: ByType  # it has at least one type
    are_detections: bool = False  # the list is one that `ctreview detect` wrote
    listed_files: Intervals | None = None  # the time of each file with a list of its own; None for one list
    damaged_files: Intervals = field(default_factory=Intervals)  # and of each whose list cannot be read
    is_sorted_by_type: bool = True

    @property
    def covered(self) -> Intervals:
        """The time that events of any type cover."""
        return Intervals.union(*self.events.values())

    def of_type(self, event_type: str) -> Intervals:
        """Return the events of a type. A list with only one type is taken for whichever is asked for."""
        if len(self.events) == 1:
            return next(iter(self.events.values()))
        return self.events.get(event_type, Intervals())


@dataclass(frozen=True)
class Exclusions:
    path: Path
    spans: Intervals
    choices: AnnotationChoices


@dataclass(frozen=True)
class Loaded:
    """A source with its signal. Lists are read on request, so that a bad one stops only what needs it."""

    source: Source
    signal: Signal

    def annotations(self) -> Annotations | None:
        path = self.source.find_annotations()
        if path is None:
            return None
        found = load_annotations(path, self.source.annotation_choices, self.signal, self.source.sorts_by_type)
        has_lists = found.listed_files is None or found.listed_files or found.damaged_files
        return found if has_lists else None

    def is_timeline_without_lists(self) -> bool:
        """Return whether no file of the timeline has annotations."""
        with collect_warnings():  # they are repeated when the lists are read in earnest
            return isinstance(self.signal, TimelineSignal) and self.annotations() is None

    def exclusions(self) -> Exclusions | None:
        path = self.source.find_exclusions()
        return load_exclusions(path, self.signal, self.source.choices_for_exclusions(path)) if path else None


def load(source: Source, *, may_be_flat: bool = False) -> Loaded:
    choices = source.signal_choices
    if source.known_files and is_timeline(source.path):
        timeline = TimelineRecording(source.path, source.known_files)
        signal = timeline.joined_signal(choices, source.reviewed_channel)
    else:
        signal = long_file_signal(source.path, choices) or read_signal(source.path, **asdict(choices))
    if not may_be_flat:
        check_signal(signal)
    return Loaded(source, signal)


def check_signal(signal: Signal) -> None:
    """Index a signal, and refuse it if it is flat."""
    from ctreview.detection.calibration import refuse_flat  # numba takes long to import

    report_progress("Preparing the detector. The very first time, it is compiled, which takes a few seconds")
    refuse_flat(signal)
    signal.outline(0, BLOCK, 1)  # with everything in the cache, nothing else compiles what drawing calls


def load_annotations(
    path: Path, choices: AnnotationChoices, signal: Signal, sorts_by_type: bool = True
) -> Annotations:
    def read(path: Path, signal: Signal) -> ByType:
        if sorts_by_type:
            return read_events(path, signal, choices)
        return {SEIZURE: read_intervals(path, **asdict(choices), signal=signal)}

    if isinstance(signal, TimelineSignal) and signal.is_from(path):
        lists = events_of_files(signal, (choices, sorts_by_type), read)
        annotations = Annotations(path, choices, *lists, is_sorted_by_type=sorts_by_type)
    else:
        events = read(path, signal)
        annotations = Annotations(
            path, choices, events, holds_detections(path), is_sorted_by_type=sorts_by_type
        )
    if annotations.are_detections:
        warn(
            f"{path.name} was written by ctreview's own detector, and is no expert's list. "
            "Scores against it compare the detector with itself."
        )
    return annotations


def load_exclusions(path: Path, signal: Signal, choices: AnnotationChoices) -> Exclusions:
    if isinstance(signal, TimelineSignal) and signal.is_from(path):
        return Exclusions(path, exclusions_of_files(signal, choices), choices)
    return Exclusions(path, read_excluded(path, signal, choices), choices)
