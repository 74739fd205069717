"""Parameters that belong to no one recording, and the presets."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from ctreview.core.conditioning import TARGET_RATE_HZ
from ctreview.core.signal import Signal
from ctreview.detection.calibration import is_off_centre
from ctreview.detection.detectors import DETECTORS, parameters_from_json, parameters_to_json
from ctreview.detection.interface import DetectorParameters, Preset
from ctreview.detection.settings import require_positive


@dataclass(frozen=True)
class ParameterSet:
    """Parameters for any recording. A calibrated set has the `calibration` 1: its thresholds are in g."""

    parameters: DetectorParameters
    rate_hz: float | None = None  # the rate that a calibrated xi is meant for; None keeps xi at any rate
    may_remove_baseline: bool = True  # whether calibration does so for a recording that is off centre
    may_follow_noise: bool = True  # likewise for one whose background drifts
    model: Mapping[str, Any] | None = None  # what a reviewer taught, as `review.model.Model` stores it

    def __post_init__(self) -> None:
        if self.rate_hz is not None:
            require_positive("rate_hz", self.rate_hz)

    @classmethod
    def of(cls, parameters: DetectorParameters, signal: Signal | None) -> Self:
        """Make a set from parameters that, if they are calibrated, were fitted to `signal`."""
        if not (signal and parameters.calibration):
            return cls(parameters.for_any_recording())
        was_turned_off = parameters.following_any_drift(signal) != parameters
        return cls(parameters.for_any_recording(), signal.rate_hz, may_follow_noise=not was_turned_off)

    @classmethod
    def built_in(cls, parameters: DetectorParameters) -> Self:
        return cls(parameters, TARGET_RATE_HZ if parameters.calibration else None)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "parameters": parameters_from_json(stored["parameters"])})

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "parameters": parameters_to_json(self.parameters)}

    @property
    def calibrated(self) -> bool:
        return self.parameters.calibration is not None

    @property
    def level_unit(self) -> str:
        return self.parameters.swept.unit + (" × g" if self.calibrated else "")

    def for_signal(self, signal: Signal) -> DetectorParameters:
        parameters = self.parameters
        conditioning = self.parameters.conditioning
        may_centre = self.calibrated and self.may_remove_baseline and not conditioning.remove_baseline
        if may_centre and is_off_centre(signal):
            parameters = replace(parameters, conditioning=replace(conditioning, remove_baseline=True))
        if self.calibrated and self.may_follow_noise:
            parameters = parameters.following_any_drift(signal)
        return parameters.for_recording(signal, self.rate_hz or signal.rate_hz)

    def describe(self) -> str:
        text = self.parameters.describe()
        if not self.calibrated:
            return text
        return text.replace(" mV", " mV × g").replace(
            "calibrated, g 1", "the scale g calibrated for each recording"
        )


def presets() -> dict[str, Preset]:
    """Return the presets of every detector, by name."""
    return {name: preset for detector in DETECTORS for name, preset in detector.presets().items()}


def preset_like(parameters: DetectorParameters, rate_hz: float) -> str | None:
    """Return the name of the first preset that gives these parameters for a recording at this rate."""
    for name, preset in parameters.presets().items():
        candidate = preset.parameters
        if candidate.calibration and parameters.calibration:
            candidate = replace(candidate, conditioning=parameters.conditioning)
            if parameters.follow_noise:
                candidate = candidate.with_values(follow_noise=True)
            candidate = candidate.with_calibration(parameters.calibration, TARGET_RATE_HZ, rate_hz)
        if candidate == parameters:
            return name
    return None


def default_set(detector: type[DetectorParameters] | None = None) -> ParameterSet:
    detector = detector or DETECTORS[0]
    first = next(iter(detector.presets().values()), None)
    return ParameterSet.built_in(first.parameters if first else detector())


def calibrate(parameters: DetectorParameters, signal: Signal) -> DetectorParameters:
    """Fit the thresholds to the noise. The detector, its times and whatever is switched on stay."""
    fresh = ParameterSet.built_in(parameters.with_default_thresholds())
    return replace(fresh, may_remove_baseline=not parameters.conditioning).for_signal(signal)
