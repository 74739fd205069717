"""The parameter sets that a user has saved under names."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError, warn
from ctreview.core.files import replacing
from ctreview.core.folders import data_folder
from ctreview.core.signal import Signal
from ctreview.detection.interface import DetectorParameters, Preset
from ctreview.detection.parameter_set import ParameterSet, presets
from ctreview.formats.text import read_text
from ctreview.review.model.classifier import Model

FORMAT_VERSION = 2
_LONGEST_NAME = 60


def saved_names() -> list[str]:
    """List the user's sets. A damaged file gives a warning and no names, so that presets still work."""
    try:
        return sorted(_read(), key=str.casefold)
    except InputError as error:
        warn(str(error))
        return []


def set_named(name: str) -> ParameterSet:
    """Return the preset or saved set of that name, in any case. An older set wins over a preset."""
    if (preset := _preset_named(name)) and not _is_saved(name):
        return ParameterSet.built_in(preset.parameters)
    sets = _read()
    return sets[_stored_name(name, sets)]


def model_of(name: str, chosen: ParameterSet) -> Model | None:
    """Return what was learned on the animal that the set was saved from."""
    try:
        return Model.from_json(chosen.model) if chosen.model else None
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{_path()}: the model of “{name}” cannot be read ({error}). Save the set again."
        ) from error


def check_name(name: str) -> None:
    """Refuse a name that a set cannot be saved under."""
    if not 0 < len(name.strip()) <= _LONGEST_NAME or not name.isprintable():
        raise InputError(f"Give the parameter set a name of 1 to {_LONGEST_NAME} characters, on one line.")
    if _preset_named(name.strip()) and not _is_saved(name):
        raise InputError(f"“{name}” is a built-in preset. Give the parameter set another name.")


def save_set(name: str, parameters: DetectorParameters | ParameterSet, signal: Signal | None = None) -> None:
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


def _preset_named(name: str) -> Preset | None:
    return next((preset for own, preset in presets().items() if own.lower() == name.lower()), None)


def _is_saved(name: str) -> bool:
    with suppress(InputError):  # a damaged file must leave the presets working
        return name.strip().casefold() in map(str.casefold, _read())
    return False


def _stored_name(name: str, sets: dict[str, ParameterSet]) -> str:
    for stored in sets:
        if stored.casefold() == name.strip().casefold():
            return stored
    raise InputError(f"There is no parameter set “{name}”. Choose one of: {', '.join([*presets(), *sets])}.")


def _path() -> Path:
    return data_folder() / "parameter-sets.json"


def _read() -> dict[str, ParameterSet]:
    path = _path()
    if not path.exists():
        return {}
    text = read_text(path)
    try:
        stored: dict[str, Any] = json.loads(text)
        if (version := stored["format_version"]) in (1, FORMAT_VERSION):
            return {name: _set_from(entry, version) for name, entry in stored["sets"].items()}
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
        problem = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path}: the saved parameter sets cannot be read ({problem}). Mend the file, or move it away."
        ) from error
    raise InputError(
        f"{path}: its format version is {stored['format_version']}, and this ctreview reads "
        f"1 to {FORMAT_VERSION}. Update ctreview."
    )


def _set_from(entry: dict[str, Any], version: int) -> ParameterSet:
    if version == 1:  # its thresholds were fixed on every recording, and its results must not change
        entry = {**entry, "may_follow_noise": False}
    return ParameterSet.from_json(entry)


def _write(sets: dict[str, ParameterSet]) -> None:
    entries = {name: kept.to_json() for name, kept in sets.items()}
    with replacing(_path(), make_folder=True) as draft:
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "sets": entries}, indent=2), "utf-8")
