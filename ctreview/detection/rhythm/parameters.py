"""The parameters of the rhythm detector."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.candidates import SUGGESTION_SHARE
from ctreview.detection.framing.thinning import is_fast_enough, require_fast_enough
from ctreview.detection.interface import Level, Preset, WeighingParameters
from ctreview.detection.result import Detection
from ctreview.detection.rhythm.bands import band_caution
from ctreview.detection.rhythm.constants import DEFAULT_LEVEL, HIGHEST_HZ, LOWEST_HZ, RODENT_BAND_HZ, BandHz
from ctreview.detection.rhythm.features import FEATURES, measure_features
from ctreview.detection.rhythm.summary import summary_of
from ctreview.detection.settings import (
    Band,
    Switch,
    least_duration_setting,
    level_setting,
)

_CONFIRMING_FRAMES = 5  # of quiet, between an edge and the end of the recording


class RhythmDetection(Detection):
    def __init__(self, signal: Signal, seizures: Intervals, band_hz: BandHz) -> None:
        super().__init__(signal, seizures, NO_INTERVALS)
        self._band_hz = band_hz

    def cautions_about(self, events: Intervals) -> list[str]:
        caution = band_caution(self.signal, events, self._band_hz)
        return [caution] if caution else []


@dataclass(frozen=True)
class RhythmParameters(WeighingParameters):
    """The parameters of the rhythm detector. The defaults are for rats, and need no calibration.

    Args:
        level: The strength, from 0 to 1, that a train of spikes must reach somewhere.
        band_hz: The slowest and the fastest rhythm, in spikes a second.
        min_duration_s: A briefer train is one of the detection's `discharges`, and no seizure.
        conditioning: What is done to the signal first. Offsets and mains hum need none.
        brief_runs: Whether runs of as few as three large spikes count too, as mice have.

    Example:
        >>> seizures = ct.detect(signal, ct.RhythmParameters(min_duration_s=2)).seizures
    """

    level: float = DEFAULT_LEVEL
    band_hz: BandHz = RODENT_BAND_HZ
    min_duration_s: float = 1
    conditioning: Conditioning = field(default_factory=Conditioning)
    brief_runs: bool = False

    method = "rhythm"
    title = "Rhythm"
    features = FEATURES
    settings = (
        level_setting(
            "The strength that a train of spikes must reach, from 0 to 1. Lower finds more.", "", step=0.05
        ),
        Band(
            "rhythm_band_hz", "--rhythm-band", "Rhythm", "The slowest and the fastest rhythm of the spikes."
        ),
        least_duration_setting("A briefer train of spikes is no seizure.", step=0.25),
        Switch(
            "brief_runs",
            "--brief-runs",
            "Brief runs",
            "Also find runs of as few as three large spikes, which may slow or skip a beat, as in mice.",
            has_off_flag=True,
        ),
    )
    swept = Level("level", "level", "", "level")

    def __post_init__(self) -> None:
        self._check_positive("level", "min_duration_s")
        self._check_switch("brief_runs")
        band_hz = self.band_hz
        is_pair = isinstance(band_hz, tuple | list | np.ndarray) and len(band_hz) == 2
        if not is_pair or not all(isinstance(edge, Real) for edge in band_hz):
            raise InputError(f"band_hz is {band_hz}. Give a low and a high frequency.")
        low_hz, high_hz = map(float, band_hz)
        if not LOWEST_HZ <= low_hz < high_hz <= HIGHEST_HZ:
            raise InputError(
                f"The rhythm's band runs from {low_hz:g} to {high_hz:g} Hz. "
                f"Give a low edge and a higher one, both from {LOWEST_HZ} to {HIGHEST_HZ} Hz."
            )
        object.__setattr__(self, "band_hz", (low_hz, high_hz))  # JSON gives a list

    @property
    def rhythm_band_hz(self) -> BandHz:
        """The setting's name for `band_hz`, which among the flags is the conditioning's band-pass."""
        return self.band_hz

    def with_values(self, **values: Any) -> Self:
        if "rhythm_band_hz" in values:
            values["band_hz"] = values.pop("rhythm_band_hz")
        return replace(self, **values)

    def with_level(self, level: float) -> Self:
        """Return a copy with another `level`.

        Example:
            >>> ct.RhythmParameters().with_level(0.7).level
            0.7
        """
        return replace(self, level=level)

    @classmethod
    def presets(cls) -> Mapping[str, Preset]:
        return {
            "rat": Preset("absence seizures in rats", cls()),
            "mouse": Preset("absence seizures in mice", cls(min_duration_s=0.3, brief_runs=True)),
            "absence": Preset("3 Hz, as in people", cls(band_hz=(2.5, 4.5), min_duration_s=2)),
        }

    def run(self, prepared: Signal) -> Detection:
        require_fast_enough(prepared, "rhythm detector")
        summary = summary_of(prepared, self.band_hz, self.brief_runs)
        seizures, briefer = summary.trains.at(self.level, self.min_duration_s)
        found = RhythmDetection(prepared, seizures, self.band_hz)
        found.discharges = briefer
        found.note_open_edges(_CONFIRMING_FRAMES * summary.frame_s)
        return found

    def weigh(self, signal: Signal, intervals: Intervals) -> dict[str, Floats]:
        if not is_fast_enough(signal):
            return self.unknown_features(intervals)
        summary = summary_of(signal, self.band_hz, self.brief_runs)
        return measure_features(summary, intervals, self.level)._asdict()

    def suggestions(self, signal: Signal) -> Intervals:
        if not is_fast_enough(signal):
            return NO_INTERVALS
        trains = summary_of(signal, self.band_hz, self.brief_runs).trains
        return trains.at(SUGGESTION_SHARE * min(self.level, DEFAULT_LEVEL), self.min_duration_s)[0]

    def sweep_levels(self) -> list[float]:
        return [twentieths / 20 for twentieths in range(2, 20)]

    def describe(self) -> str:
        parts = ["rhythm detector", f"level {self.level:g}", "{:g}–{:g} Hz".format(*self.band_hz)]
        parts += [f"at least {self.min_duration_s:g} s"]
        parts += ["with brief runs"] if self.brief_runs else []
        return ", ".join(parts + self.conditioning.steps)
