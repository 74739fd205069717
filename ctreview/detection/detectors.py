"""The choice between the detectors, and how their parameters are stored."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import require_kind
from ctreview.core.intervals import Intervals
from ctreview.core.parallel import map_on_cores
from ctreview.core.signal import Signal
from ctreview.detection.parameters import Parameters
from ctreview.detection.result import Detection
from ctreview.detection.spike_wave import SpikeWaveParameters, detect_spike_waves
from ctreview.detection.transition import TransitionDetection

AnyParameters = Parameters | SpikeWaveParameters
METHODS: dict[str, type[AnyParameters]] = {kind.method: kind for kind in (Parameters, SpikeWaveParameters)}

Sweep = list[tuple[AnyParameters, Intervals]]


def detect(signal: Signal, parameters: AnyParameters) -> Detection:
    """Run the detector that the parameters belong to, after their conditioning."""
    _require_parameters(parameters)
    prepared = parameters.prepare(signal)
    if isinstance(parameters, SpikeWaveParameters):
        return detect_spike_waves(prepared, parameters)
    return TransitionDetection(prepared, parameters)


def sweep(signal: Signal, parameters: AnyParameters, levels: Sequence[float] | None = None) -> Sweep:
    """The seizures found at each level of the ROC grid. They do not depend on any annotation."""
    _require_parameters(parameters)
    levels = parameters.sweep_levels() if levels is None else np.unique(levels).tolist()
    variants = [parameters.with_level(level) for level in levels]
    return map_on_cores("Sweeping", lambda variant: (variant, detect(signal, variant).seizures), variants)


def _require_parameters(parameters: object) -> None:
    require_kind("parameters", parameters, AnyParameters, 'Parameters, such as Parameters.preset("P1")')


def parameters_to_json(parameters: AnyParameters) -> dict[str, Any]:
    return {"method": parameters.method, **asdict(parameters)}


def parameters_from_json(stored: dict[str, Any]) -> AnyParameters:
    fields = {**stored, "conditioning": Conditioning(**stored["conditioning"])}
    return METHODS[fields.pop("method")](**fields)
