"""What a detector is: a frozen dataclass of its parameters, which can run itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import require_kind
from ctreview.core.intervals import Intervals
from ctreview.core.parallel import map_on_cores
from ctreview.core.signal import Signal
from ctreview.detection.result import Detection
from ctreview.detection.settings import Setting, Span, require_positive


class Level(NamedTuple):
    """The one setting that a ROC curve varies."""

    name: str  # the attribute of the parameters
    symbol: str  # in figures and on the trace
    unit: str
    column: str  # its heading in tables


class Preset(NamedTuple):
    meaning: str
    parameters: "DetectorParameters"  # for any recording


def fixed_factors(times_s: Floats) -> Floats:
    return np.ones(np.shape(times_s))


class Threshold(NamedTuple):
    """A line on the trace, at `level_mv * factors_at(times_s)`.

    Dragged to a height at some time, it gives `moved_to(height_mv / the factor at that time)`.
    """

    symbol: str
    level_mv: float
    is_main: bool
    moved_to: Callable[[float], "DetectorParameters"]
    factors_at: Callable[[Floats], Floats] = fixed_factors


class StudySetting(NamedTuple):
    """What stays fixed along one curve of a study."""

    name: str
    gap: float | None = None  # between two thresholds, if the detector has two


class DetectorParameters(ABC):
    """The parameters of a detector, which gives the class attributes and the abstract methods.

    One of its fields is `conditioning`. It checks its values in `__post_init__`, and raises `InputError`.
    """

    method: ClassVar[str]  # for --method, and in stored files
    title: ClassVar[str]
    settings: ClassVar[Sequence[Setting]]
    swept: ClassVar[Level]
    preparation: ClassVar[Sequence[str]] = ()  # what `prepare` does beyond the conditioning, in words
    event_type: ClassVar[str] = "seizure"  # the track that its detections belong to

    __dataclass_fields__: ClassVar[dict[str, Any]]

    conditioning: Conditioning
    follow_noise: bool = False  # a field too, in a detector whose thresholds can follow the background

    @abstractmethod
    def run(self, prepared: Signal) -> Detection:
        """Detect in the signal that `prepare` returned."""

    @abstractmethod
    def sweep_levels(self) -> list[float]:
        """Return the levels of the ROC curve, evenly spaced and rising."""

    @abstractmethod
    def describe(self) -> str:
        """Return the values in one line, for the audit trail and for reports."""

    @property
    def citation(self) -> str:
        """The words by which a methods section names the detector."""
        return f"ctreview's {self.method} detector"

    def prepare(self, signal: Signal) -> Signal:
        """Return the signal that the detector sees, and that the window shows."""
        return self.conditioning.apply(signal)

    def seizures_at(self, prepared: Signal, levels: Sequence[float]) -> list[Intervals]:
        """Return what `run` finds at each level. A detector may do that in one pass."""
        return map_on_cores("Sweeping", lambda level: self.with_level(level).run(prepared).seizures, levels)

    def thresholds(self, prepared: Signal) -> list[Threshold]:
        return []

    # For `__post_init__`. Plain floats and bools can be stored as JSON, and NumPy's cannot.

    def _check_positive(self, *names: str) -> None:
        """Refuse these fields unless they are positive numbers, and make them floats."""
        for name in names:
            require_positive(name, getattr(self, name))
            object.__setattr__(self, name, float(getattr(self, name)))

    def _check_switch(self, name: str) -> None:
        """Refuse this field unless it is true or false, and make it a bool."""
        require_kind(name, getattr(self, name), bool | np.bool_, "True or False")
        object.__setattr__(self, name, bool(getattr(self, name)))

    # Levels and edits

    @property
    def level(self) -> float:
        return getattr(self, self.swept.name)

    def with_level(self, level: float, /) -> Self:
        return replace(self, **{self.swept.name: level})

    def with_values(self, **values: Any) -> Self:
        """Return a copy with the settings that a user typed, which may change others too."""
        return replace(self, **values)

    def describe_level(self, digits: int = 4) -> str:
        return f"{self.level:.{digits}g} {self.swept.unit}".strip()

    def detects_like(self, other: "DetectorParameters") -> bool:
        """Return whether the two are sure to find the same."""
        return self == other

    # From one recording to another

    @classmethod
    def presets(cls) -> Mapping[str, Preset]:
        """Return the named sets of values. The first is the default; with none, the class's defaults are."""
        return {}

    @property
    def calibration(self) -> float | None:
        """The factor g by which the thresholds were scaled to a recording's noise, if they were."""
        return None

    def with_calibration(self, scale: float, from_rate_hz: float, rate_hz: float) -> Self:
        """Return a copy for another g and another rate, if the detector has a `calibration`."""
        return self

    def following_any_drift(self, signal: Signal) -> Self:
        """Return a copy with `follow_noise` on, if the detector has it and the signal's background drifts."""
        return self

    def with_default_thresholds(self) -> Self:
        """Return a copy for any recording, with the default thresholds and all else as it is."""
        return self.for_any_recording().with_level(type(self)().level)

    def for_any_recording(self) -> Self:
        """Return a copy without what holds for one recording only. A `calibration` becomes 1."""
        return self.with_values(**{each.name: None for each in self.settings if isinstance(each, Span)})

    def for_recording(self, signal: Signal, from_rate_hz: float) -> Self:
        """Fit values that were chosen at `from_rate_hz` to this signal, undoing `for_any_recording`."""
        return self

    # Studies

    def study_settings(self) -> Mapping[StudySetting, Self]:
        """Return the parameters of each curve that a study of one recording compares."""
        return {StudySetting(self.title): self}

    def study_durations(self) -> Mapping[tuple[int, int], Self]:
        """Return the parameters of each cell of the paper's maps over tau_s and tau_ns."""
        return {}


class EvidenceMeasure(NamedTuple):
    """A measure of an interval. None depends on the gain."""

    name: str
    meaning: str
    is_multiple: bool = False  # of the background; the others run from 0 to 1


class WeighingParameters(DetectorParameters):
    """A detector that also gives a second opinion on its type of event, whoever proposed one.

    Its methods apply no conditioning. A signal that is too slow gives NaN or nothing, as do gaps. The first
    call for a signal reads all its samples; later ones read none.
    """

    features: ClassVar[Sequence[EvidenceMeasure]]  # among them `likeness`, and `strength` in the level's unit
    level: float

    @abstractmethod
    def weigh(self, signal: Signal, intervals: Intervals) -> dict[str, Floats]:
        """Return each of the `features` by its name, with one value an interval. They may overlap."""

    @abstractmethod
    def suggestions(self, signal: Signal) -> Intervals:
        """Return what the detector finds at a somewhat lower level."""

    def unknown_features(self, intervals: Intervals) -> dict[str, Floats]:
        """Return the `features` as NaN."""
        return {feature.name: np.full(len(intervals), np.nan) for feature in self.features}
