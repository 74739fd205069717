"""What is chosen once for a whole project."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from ctreview.detection.parameter_set import ParameterSet, presets
from ctreview.detection.sought import SOUGHT
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.review.model.montage import Montage


@dataclass(frozen=True)
class ProjectProtocol:
    """The filters are the detector's `conditioning`."""

    sought: str | None = None  # a key of `detection.sought.SOUGHT`; None until the user has been asked
    detector: ParameterSet | None = None  # None leaves each review its own, and a new one the default
    channel: str | None = None  # the one to detect on, in sessions whose row names none
    windows: AnalysisWindows = field(default_factory=AnalysisWindows)
    montage: Montage | None = None  # as made on one animal; each session fits it to its own channels

    def seeking(self, sought: str) -> Self:
        """Return the protocol with the preset that suits what is sought. Filters that were chosen stay."""
        parameters = presets()[SOUGHT[sought].preset].parameters
        if self.detector and self.detector.parameters.conditioning:
            parameters = replace(parameters, conditioning=self.detector.parameters.conditioning)
        return replace(self, sought=sought, detector=ParameterSet.built_in(parameters))

    def to_json(self) -> dict[str, Any]:
        return {
            "sought": self.sought,
            "detector": self.detector and self.detector.to_json(),
            "channel": self.channel,
            "windows": self.windows.as_text(),
            "montage": self.montage and self.montage.to_json(),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        detector = stored.get("detector")
        converted: dict[str, Any] = {
            "detector": ParameterSet.from_json(detector) if detector else None,
            "windows": AnalysisWindows.parse(**stored.get("windows", {})),
            "montage": Montage.from_json(stored["montage"]) if stored.get("montage") else None,
        }
        return cls(**stored | converted)
