"""What the window is asked to open, and the questions that this can raise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters
from ctreview.formats.choices import SignalChoices
from ctreview.review.model.classifier import Model
from ctreview.review.opening.identity import SourceRequest


@dataclass(frozen=True)
class Request(SourceRequest):
    """Its `path` may also be a review."""

    recording: Path | None = None  # where a review's recording is
    same_animal: bool | None = None  # whether the channel named is of the animal that was reviewed
    without_annotations: bool = False
    start_over: bool = False  # take these annotations, though the review began from others
    parameters: Callable[[Signal], DetectorParameters] | None = None
    rules: Mapping[str, Any] = field(default_factory=dict)  # fields of Rules
    model: Model | None = None  # what was learned on another animal
    videos: tuple[Path, ...] = ()
    video_start_s: float | None = None  # the recording's second at the first one's first frame


class RecordingMoved(InputError):
    """A review's recording is not beside it. `known_at` is where it still is, with a review of its own."""

    def __init__(self, message: str, known_at: Path | None = None) -> None:
        super().__init__(message)
        self.known_at = known_at


class SameAnimalUnclear(ChoiceNeeded):
    """A channel was named that has no review, in a file whose other channel has one."""


class SignalUnclear(ChoiceNeeded):
    def __init__(self, message: str, path: Path, choices: SignalChoices) -> None:
        super().__init__(message)
        self.path, self.choices = path, choices


class AnnotationsUnread(InputError):
    """The recording is fine, but its annotations are not. `path` is None if it is unclear which they are."""

    def __init__(self, cause: InputError, path: Path | None, signal: Signal) -> None:
        super().__init__(str(cause))
        self.path, self.signal, self.is_question = path, signal, isinstance(cause, ChoiceNeeded)
