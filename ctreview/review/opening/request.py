"""What is asked to be opened, and the questions that this can leave open."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.recordings.timeline.placing import ClockUnclear
from ctreview.review.model.classifier import Model
from ctreview.review.model.montage import Montage
from ctreview.sources.loader import Loaded


@dataclass(frozen=True)
class Request:
    """What a user has said of a session. The rest comes from its review, or is found by name."""

    path: Path  # of a recording or a review
    signal: Mapping[str, Any] = field(default_factory=dict)  # fields of SignalChoices
    annotations: Path | None = None
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    exclusions: Path | None = None
    excluded_labels: list[str] | None = None
    recording: Path | None = None  # where a review's recording is
    same_animal: bool | None = None  # whether the channel named is of the animal that was reviewed
    channels: tuple[str, ...] = ()  # all of the animal's, where they are known
    foreign_channels: tuple[str, ...] | None = None  # the other animals' in its files; None outside a project
    montage: Montage | None = None  # its project's
    pairs_by_name: bool = True  # False where the lists named after the file may be another animal's
    without_annotations: bool = False
    start_over: bool = False  # take these annotations, though the review began from others
    parameters: Callable[[Signal], DetectorParameters] | None = None
    rules: Mapping[str, Any] = field(default_factory=dict)  # fields of Rules
    sought: str | None = None  # a key of `SOUGHT`, where a project says so
    model: Model | None = None  # what was learned on another animal
    videos: tuple[Path, ...] = ()
    video_start_s: float | None = None  # the recording's second at the first one's first frame
    reviewer: str | None = None  # who is to work in it; None takes the session's review, whoever made it
    independent: bool | None = None  # whether in their own review; None asks if the session's is another's
    code: str | None = None  # what a session of a blind project goes by
    name: str | None = None  # what its project calls it, for messages


@dataclass(frozen=True)
class Question:
    """Something that must be answered before a session can open. `text` names the flag that answers it."""

    text: str


@dataclass(frozen=True)
class AnimalQuestion(Question):
    """Which animal is meant. Each answer is the request that follows from it, the likeliest first."""

    title: str
    answers: Mapping[str, Request]
    harmless: Request | None = None  # the answer that touches no decision, if there is one


@dataclass(frozen=True)
class PersonQuestion(Question):
    """Whether to begin one's own review, since others have decided in the session's."""

    scorers: str  # their names
    own: Request
    shared: Request


@dataclass(frozen=True)
class RecordingQuestion(Question):
    """Where a review's recording is."""

    known_at: Path | None = None  # where it still is, with a review of its own


@dataclass(frozen=True)
class SignalQuestion(Question):
    """Which channel, rate or unit is meant."""

    path: Path
    choices: SignalChoices


@dataclass(frozen=True)
class ClockQuestion(Question):
    cause: ClockUnclear


@dataclass(frozen=True)
class ListQuestion(Question):
    """How the annotations are to be read. The recording is fine, and need not be read again."""

    cause: InputError
    path: Path | None  # None if it is unclear which list is meant
    loaded: Loaded
