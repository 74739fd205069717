"""The list of detectors; running one, and storing its parameters."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError, require_kind
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection import spike_wave
from ctreview.detection.interface import DetectorParameters, WeighingParameters
from ctreview.detection.long.parameters import LongSeizureParameters
from ctreview.detection.result import Detection
from ctreview.detection.rhythm import parameters as rhythm
from ctreview.detection.spikes.parameters import SpikeParameters
from ctreview.detection.transition import parameters as transition

# The first is the default.
DETECTORS: list[type[DetectorParameters]] = [
    transition.Parameters,
    spike_wave.SpikeWaveParameters,
    rhythm.RhythmParameters,
    LongSeizureParameters,
    SpikeParameters,
]

Sweep = list[tuple[DetectorParameters, Intervals]]


class DetectorMissing(InputError):
    """Stored parameters name a detector that this installation does not have."""

    def __init__(self, method: str) -> None:
        super().__init__(method)
        self.method = method

    def __str__(self) -> str:
        known = ", ".join(detector.method for detector in DETECTORS)
        return (
            f"This ctreview has no detector “{self.method}”. "
            f"Update ctreview, or choose one of its own with --method: {known}."
        )


def detector_named(method: str) -> type[DetectorParameters]:
    for detector in DETECTORS:
        if detector.method == method:
            return detector
    raise DetectorMissing(method)


def weigher_for(event_type: str, in_use: DetectorParameters | None = None) -> WeighingParameters | None:
    """Return the detector that gives the second opinion on a type of event; None for a lab's own type.

    That is `in_use` if it can, and otherwise the first that can, with its defaults.
    """
    if isinstance(in_use, WeighingParameters) and in_use.event_type == event_type:
        return in_use
    for detector in DETECTORS:
        if issubclass(detector, WeighingParameters) and detector.event_type == event_type:
            return detector()
    return None


def detect(signal: Signal, parameters: DetectorParameters) -> Detection:
    """Find the seizures in a signal.

    Args:
        signal: The recording. The parameters' conditioning is applied to it first.
        parameters: Their class chooses the detector.

    Returns:
        The `seizures`, `artefacts` and `discharges` as `Intervals`; `almost_onsets_s` and
        `almost_offsets_s`; and whether the first onset (`open_start`) or the last offset (`open_end`) is
        too near an end of the recording to be confirmed.

    Example:
        >>> len(ct.detect(signal, ct.Parameters.calibrated(signal)).seizures)
        7
    """
    _require_parameters(parameters)
    return parameters.run(parameters.prepare(signal))


def sweep(signal: Signal, parameters: DetectorParameters, levels: Sequence[float] | None = None) -> Sweep:
    """Return the seizures found at each level of the ROC grid. They do not depend on any annotation."""
    _require_parameters(parameters)
    levels = parameters.sweep_levels() if levels is None else np.unique(levels).tolist()
    variants = [parameters.with_level(level) for level in levels]
    found = parameters.seizures_at(parameters.prepare(signal), levels) if variants else []
    return list(zip(variants, found, strict=True))


def _require_parameters(parameters: object) -> None:
    require_kind("parameters", parameters, DetectorParameters, 'Parameters, such as Parameters.preset("P1")')


def parameters_to_json(parameters: DetectorParameters) -> dict[str, Any]:
    return {"method": parameters.method, **asdict(parameters)}


def parameters_from_json(stored: dict[str, Any]) -> DetectorParameters:
    """Rebuild stored parameters, or raise `DetectorMissing`."""
    fields = dict(stored)
    detector = detector_named(fields.pop("method"))
    fields["conditioning"] = Conditioning(**fields["conditioning"])
    return detector(**fields)
