"""Named parameter sets, which carry settings from one recording to others."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ctreview.core.conditioning import TARGET_RATE_HZ
from ctreview.core.errors import InputError, warn
from ctreview.core.files import replacing
from ctreview.core.folders import data_folder
from ctreview.core.signal import Signal
from ctreview.detection.calibration import is_off_centre
from ctreview.detection.detectors import AnyParameters, parameters_from_json, parameters_to_json
from ctreview.detection.parameters import PRESETS, Parameters, require_positive
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.formats.text import read_text

FORMAT_VERSION = 1
_LONGEST_NAME = 60


@dataclass(frozen=True)
class ParameterSet:
    """Parameters that belong to no recording: a calibrated set has `scale` 1, so its thresholds are in g."""

    parameters: AnyParameters
    rate_hz: float | None = None  # the rate that a calibrated xi is meant for; None keeps xi at any rate
    may_remove_baseline: bool = True  # whether calibration does so for a recording that is off centre

    def __post_init__(self) -> None:
        if self.rate_hz is not None:
            require_positive("rate_hz", self.rate_hz)

    @classmethod
    def of(cls, parameters: AnyParameters, signal: Signal | None) -> Self:
        if isinstance(parameters, SpikeWaveParameters):
            return cls(replace(parameters, baseline_s=None))  # that span is quiet in one recording only
        if parameters.scale is None:
            return cls(parameters)
        return cls(_rescaled(parameters, 1, 1), signal.rate_hz if signal else None)

    @property
    def calibrated(self) -> bool:
        return isinstance(self.parameters, Parameters) and self.parameters.scale is not None

    def for_signal(self, signal: Signal) -> AnyParameters:
        kept = self.parameters
        if isinstance(kept, SpikeWaveParameters) or kept.scale is None:
            return kept
        conditioning = kept.conditioning
        if self.may_remove_baseline and not conditioning.remove_baseline and is_off_centre(signal):
            conditioning = replace(conditioning, remove_baseline=True)
        scale = Parameters.calibrated(signal, conditioning).scale or 1
        widening = _xi_widening(signal.rate_hz) / _xi_widening(self.rate_hz or signal.rate_hz)
        return replace(_rescaled(kept, scale, widening), conditioning=conditioning)

    def describe(self) -> str:
        text = self.parameters.describe()
        if not self.calibrated:
            return text
        return text.replace(" mV", " mV × g").replace(
            "calibrated, g 1", "the scale g calibrated for each recording"
        )


def saved_names() -> list[str]:
    """The user's sets. A damaged file gives a warning and no names, so that the presets still work."""
    try:
        return sorted(_read(), key=str.casefold)
    except InputError as error:
        warn(str(error))
        return []


def set_named(name: str) -> ParameterSet:
    """A preset or a saved set. Case does not matter."""
    if name.lower() == "auto":
        return ParameterSet(Parameters(scale=1), TARGET_RATE_HZ)
    if _is_preset(name):
        return ParameterSet(Parameters.preset(name))
    sets = _read()
    return sets[_stored_name(name, sets)]


def parameters_named(name: str, signal: Signal) -> AnyParameters:
    """A preset or a saved set, calibrated for this signal if it is a calibrated one."""
    return set_named(name).for_signal(signal)


def check_name(name: str) -> None:
    """Refuse a name that a set cannot be saved under."""
    if not 0 < len(name.strip()) <= _LONGEST_NAME or not name.isprintable():
        raise InputError(f"Give the parameter set a name of 1 to {_LONGEST_NAME} characters, on one line.")
    if _is_preset(name.strip()):
        raise InputError(f"“{name}” is a built-in preset. Give the parameter set another name.")


def save_set(name: str, parameters: AnyParameters | ParameterSet, signal: Signal | None = None) -> None:
    """Add a set, or replace the one of that name.

    Pass the `signal` that calibrated parameters were fitted to, so that xi can follow the sampling rate.
    """
    check_name(name)
    name = name.strip()
    sets = {other: kept for other, kept in _read().items() if other.casefold() != name.casefold()}
    sets[name] = parameters if isinstance(parameters, ParameterSet) else ParameterSet.of(parameters, signal)
    _write(sets)


def delete_set(name: str) -> None:
    sets = _read()
    del sets[_stored_name(name, sets)]
    _write(sets)


def _rescaled(parameters: Parameters, scale: float, xi_widening: float) -> Parameters:
    old = parameters.scale or 1
    return replace(
        parameters,
        alpha=parameters.alpha / old * scale,
        beta=parameters.beta / old * scale,
        xi=parameters.xi and parameters.xi / old * scale * xi_widening,
        scale=scale,
    )


def _xi_widening(rate_hz: float) -> float:
    return max(1, TARGET_RATE_HZ / rate_hz)


def _is_preset(name: str) -> bool:
    return name.lower() in map(str.lower, PRESETS)


def _stored_name(name: str, sets: dict[str, ParameterSet]) -> str:
    for stored in sets:
        if stored.casefold() == name.strip().casefold():
            return stored
    raise InputError(f"There is no parameter set “{name}”. Choose one of: {', '.join([*PRESETS, *sets])}.")


def _path() -> Path:
    return data_folder() / "parameter-sets.json"


def _read() -> dict[str, ParameterSet]:
    path = _path()
    if not path.exists():
        return {}
    text = read_text(path)
    try:
        stored: dict[str, Any] = json.loads(text)
        if stored["format_version"] == FORMAT_VERSION:
            return {
                name: ParameterSet(**{**entry, "parameters": parameters_from_json(entry["parameters"])})
                for name, entry in stored["sets"].items()
            }
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
        problem = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path}: the saved parameter sets cannot be read ({problem}). Mend the file, or move it away."
        ) from error
    raise InputError(
        f"{path}: its format version is {stored['format_version']}, and this ctreview reads "
        f"{FORMAT_VERSION}. Update ctreview."
    )


def _write(sets: dict[str, ParameterSet]) -> None:
    entries = {
        name: {**vars(kept), "parameters": parameters_to_json(kept.parameters)} for name, kept in sets.items()
    }
    with replacing(_path(), make_folder=True) as draft:
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "sets": entries}, indent=2), "utf-8")
