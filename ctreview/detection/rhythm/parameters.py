"""The parameters of the rhythm detector."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import NO_INTERVALS
from ctreview.core.signal import Signal
from ctreview.detection.framing.thinning import require_fast_enough
from ctreview.detection.interface import DetectorParameters, Level, Preset
from ctreview.detection.result import Detection
from ctreview.detection.rhythm.constants import DEFAULT_LEVEL, RODENT_BAND_HZ, BandHz
from ctreview.detection.rhythm.summary import summary_of
from ctreview.detection.settings import Band, Number, require_positive

_LOWEST_HZ, _HIGHEST_HZ = 1, 20  # a faster rhythm has fewer than two harmonics in the spike band
_CONFIRMING_FRAMES = 5  # of quiet, between an edge and the end of the recording


@dataclass(frozen=True)
class RhythmParameters(DetectorParameters):
    """The parameters of the rhythm detector. The defaults are for rats, and need no calibration.

    Args:
        level: The strength, from 0 to 1, that a train of spikes must reach somewhere.
        band_hz: The slowest and the fastest rhythm, in spikes a second.
        min_duration_s: A briefer train is one of the detection's `discharges`, and no seizure.
        conditioning: What is done to the signal first. Offsets and mains hum need none.

    Example:
        >>> seizures = ct.detect(signal, ct.RhythmParameters(min_duration_s=2)).seizures
    """

    level: float = DEFAULT_LEVEL
    band_hz: BandHz = RODENT_BAND_HZ
    min_duration_s: float = 1
    conditioning: Conditioning = field(default_factory=Conditioning)

    method = "rhythm"
    title = "Rhythm"
    settings = (
        Number(
            "level",
            "--level",
            "Level",
            "The strength that a train of spikes must reach, from 0 to 1. Lower finds more.",
            "",
            step=0.05,
        ),
        Band(
            "rhythm_band_hz", "--rhythm-band", "Rhythm", "The slowest and the fastest rhythm of the spikes."
        ),
        Number(
            "min_duration_s",
            "--min-duration",
            "Least duration",
            "A briefer train of spikes is no seizure.",
            "s",
            step=0.25,
        ),
    )
    swept = Level("level", "level", "", "level")

    def __post_init__(self) -> None:
        for name in ("level", "min_duration_s"):
            require_positive(name, getattr(self, name))
            object.__setattr__(self, name, float(getattr(self, name)))
        band_hz = self.band_hz
        is_pair = isinstance(band_hz, tuple | list | np.ndarray) and len(band_hz) == 2
        if not is_pair or not all(isinstance(edge, Real) for edge in band_hz):
            raise InputError(f"band_hz is {band_hz}. Give a low and a high frequency.")
        low_hz, high_hz = map(float, band_hz)
        if not _LOWEST_HZ <= low_hz < high_hz <= _HIGHEST_HZ:
            raise InputError(
                f"The rhythm's band runs from {low_hz:g} to {high_hz:g} Hz. "
                f"Give a low edge and a higher one, both from {_LOWEST_HZ} to {_HIGHEST_HZ} Hz."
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
            "rat": Preset("5–12 Hz for 1 s", cls()),
            "mouse": Preset("5–12 Hz for 0.5 s", cls(min_duration_s=0.5)),
            "absence": Preset("2.5–4.5 Hz for 2 s", cls(band_hz=(2.5, 4.5), min_duration_s=2)),
        }

    def run(self, prepared: Signal) -> Detection:
        require_fast_enough(prepared, "rhythm detector")
        summary = summary_of(prepared, self.band_hz)
        seizures, briefer = summary.trains(self.level, self.min_duration_s)
        found = Detection(prepared, seizures, NO_INTERVALS)
        found.discharges = briefer
        if len(seizures):
            quiet_s = _CONFIRMING_FRAMES * summary.frame_s
            found.open_start = seizures[0][0] < quiet_s
            found.open_end = seizures[-1][1] > prepared.duration_s - quiet_s
        return found

    def sweep_levels(self) -> list[float]:
        return [twentieths / 20 for twentieths in range(2, 20)]

    def describe(self) -> str:
        parts = ["rhythm detector", f"level {self.level:g}", "{:g}–{:g} Hz".format(*self.band_hz)]
        return ", ".join([*parts, f"at least {self.min_duration_s:g} s", *self.conditioning.steps])
