"""The parameters of the detector of long seizures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ctreview.core.arrays import Floats
from ctreview.core.conditioning import Conditioning
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.candidates import SUGGESTION_SHARE
from ctreview.detection.framing.thinning import is_fast_enough, require_fast_enough
from ctreview.detection.interface import Level, Preset, WeighingParameters
from ctreview.detection.long.summary import FEATURES, long_summary_of
from ctreview.detection.result import Detection
from ctreview.detection.settings import least_duration_setting, level_setting

_DEFAULT_LEVEL = 2.5  # sleep raises the line length by up to about twice
_CONFIRMING_S = 5  # of quiet, between an edge and the end of the recording


@dataclass(frozen=True)
class LongSeizureParameters(WeighingParameters):
    """The parameters of the detector of long seizures, such as convulsive ones. It needs no calibration.

    Args:
        level: The line length that a seizure must hold for 6 s, as a multiple of the background, or of
            the flat EEG that follows it.
        min_duration_s: A briefer bout is one of the detection's `discharges`, and no seizure.
        conditioning: What is done to the signal first. Offsets and mains hum need none.

    Example:
        >>> seizures = ct.detect(signal, ct.LongSeizureParameters(min_duration_s=15)).seizures
    """

    level: float = _DEFAULT_LEVEL
    min_duration_s: float = 10  # the usual definition of an electrographic seizure
    conditioning: Conditioning = field(default_factory=Conditioning)

    method = "long"
    title = "Long seizures"
    citation = "ctreview's line-length detector of long seizures"
    event_type = "convulsive"
    features = FEATURES
    settings = (
        level_setting(
            "The line length that a seizure must hold for 6 s, in multiples of the background.",
            "×",
            step=0.25,
        ),
        least_duration_setting("A briefer bout is no seizure.", step=1),
    )
    swept = Level("level", "level", "×", "level")

    def __post_init__(self) -> None:
        self._check_positive("level", "min_duration_s")

    @classmethod
    def presets(cls) -> Mapping[str, Preset]:
        return {"convulsive": Preset("10 s or longer", cls())}

    def run(self, prepared: Signal) -> Detection:
        require_fast_enough(prepared, "detector of long seizures")
        evolving, steady = long_summary_of(prepared).candidates
        seizures, briefer = evolving.at(self.level, self.min_duration_s)
        found = Detection(prepared, seizures, NO_INTERVALS)
        found.discharges = Intervals.union(briefer, steady.at(self.level)[0])
        found.note_open_edges(_CONFIRMING_S)
        return found

    def weigh(self, signal: Signal, intervals: Intervals) -> dict[str, Floats]:
        if not is_fast_enough(signal):
            return self.unknown_features(intervals)
        return long_summary_of(signal).weigh(intervals)

    def suggestions(self, signal: Signal) -> Intervals:
        if not is_fast_enough(signal):
            return NO_INTERVALS
        evolving, _ = long_summary_of(signal).candidates
        return evolving.at(SUGGESTION_SHARE * min(self.level, _DEFAULT_LEVEL), self.min_duration_s)[0]

    def sweep_levels(self) -> list[float]:
        return [halves / 2 for halves in range(3, 21)]

    def describe(self) -> str:
        parts = ["long-seizure detector", f"level {self.level:g}", f"at least {self.min_duration_s:g} s"]
        return ", ".join(parts + self.conditioning.steps)
