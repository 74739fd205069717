"""The parameters of the detector of isolated spikes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.conditioning import Conditioning
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.candidates import SUGGESTION_SHARE
from ctreview.detection.framing.thinning import is_fast_enough, require_fast_enough
from ctreview.detection.interface import Level, Preset, WeighingParameters
from ctreview.detection.result import Detection
from ctreview.detection.settings import level_setting
from ctreview.detection.spikes.summary import FEATURES, LEAST_STRENGTH, spike_summary_of

_DEFAULT_LEVEL = 5  # about twice the peaks of the EEG around it, as spikes are commonly defined
_NOT_VALIDATED = (
    "The spike detector has been checked on simulated spikes only: no labelled real ones were at hand. "
    "Compare it with your own marks before you rely on its counts."
)


class SpikeDetection(Detection):
    def cautions_about(self, events: Intervals) -> list[str]:
        return [_NOT_VALIDATED]


@dataclass(frozen=True)
class SpikeParameters(WeighingParameters):
    """The parameters of the detector of isolated spikes. Each detection is the 0.1 s centred on a peak.

    Args:
        level: The height that a spike must reach, in standard deviations of the EEG around it.
        conditioning: What is done to the signal first. Offsets and mains hum need none.

    Example:
        >>> peaks_s = ct.detect(signal, ct.SpikeParameters(level=8)).seizures.onsets_s + 0.05
    """

    level: float = _DEFAULT_LEVEL
    conditioning: Conditioning = field(default_factory=Conditioning)

    method = "spikes"
    title = "Isolated spikes"
    citation = "ctreview's detector of isolated spikes"
    event_type = "spike"
    features = FEATURES
    settings = (
        level_setting(
            "The height that a spike must reach, in standard deviations of the EEG around it. "
            f"Under {LEAST_STRENGTH} it finds no more. Checked on simulated spikes only.",
            "SD",
            step=0.5,
        ),
    )
    swept = Level("level", "level", "SD", "level")

    def __post_init__(self) -> None:
        self._check_positive("level")

    @classmethod
    def presets(cls) -> Mapping[str, Preset]:
        return {"spikes": Preset("isolated, from 5 SD", cls())}

    def run(self, prepared: Signal) -> Detection:
        require_fast_enough(prepared, "spike detector")
        spikes, _ = spike_summary_of(prepared).candidates.at(self.level)
        return SpikeDetection(prepared, spikes, NO_INTERVALS)

    def weigh(self, signal: Signal, intervals: Intervals) -> dict[str, Floats]:
        if not is_fast_enough(signal):
            return self.unknown_features(intervals)
        is_in_gap = intervals.lie_within(signal.gaps)
        features = spike_summary_of(signal).weigh(intervals)
        return {name: np.where(is_in_gap, np.nan, values) for name, values in features.items()}

    def suggestions(self, signal: Signal) -> Intervals:
        if not is_fast_enough(signal):
            return NO_INTERVALS
        return spike_summary_of(signal).candidates.at(SUGGESTION_SHARE * min(self.level, _DEFAULT_LEVEL))[0]

    def sweep_levels(self) -> list[float]:
        return [float(level) for level in range(LEAST_STRENGTH, 21)]

    def describe(self) -> str:
        return ", ".join(["spike detector", f"level {self.level:g} SD", *self.conditioning.steps])
