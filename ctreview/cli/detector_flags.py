"""The flags that choose a detector and set it, built from the settings that each declares."""

import argparse
from dataclasses import fields, replace
from typing import Any

from ctreview.cli.options import given, number_or_off
from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError, warn
from ctreview.core.signal import Signal
from ctreview.detection.detectors import DETECTORS, detector_named
from ctreview.detection.interface import DetectorParameters
from ctreview.detection.parameter_set import ParameterSet, default_set, presets
from ctreview.detection.settings import Band, Number, Setting, Span, Switch
from ctreview.review.model.classifier import Model
from ctreview.study.parameter_sets import model_of, set_named

_CONDITIONING_NAMES = tuple(field.name for field in fields(Conditioning))
_TWO_NUMBERS: dict[str, Any] = {"type": float, "nargs": 2, "metavar": ("FROM", "TO")}


def add_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("the detector").add_argument
    methods = [detector.method for detector in DETECTORS]
    names = list(presets())
    flag("--method", choices=methods, help=f"the detector (default {methods[0]})")
    flag("--preset", metavar="NAME", help=f"{', '.join(names)}, or a set that you saved (default {names[0]})")
    groups = {}
    for name, settings in _settings_by_flag().items():
        title = f"settings of --method {' or '.join(settings)}"
        if title not in groups:
            groups[title] = parser.add_argument_group(title)
        keywords = _keywords_for(next(iter(settings.values())))
        if len(settings) > 1:
            helps = (f"{method}: {_keywords_for(setting)['help']}" for method, setting in settings.items())
            keywords["help"] = " ".join(helps)
        groups[title].add_argument(name, dest=name, **keywords)
    flag = parser.add_argument_group("conditioning, before the detector").add_argument
    flag("--downsample", action="store_true", default=None, help="average down to 1 kHz")
    flag("--remove-baseline", action=argparse.BooleanOptionalAction, help="subtract a 1 s moving mean")
    flag("--notch", dest="notch_hz", type=float, metavar="HZ", help="remove mains hum")
    flag("--band", dest="band_hz", help="band-pass, in Hz", **_TWO_NUMBERS)


def _settings_by_flag() -> dict[str, dict[str, Setting]]:
    """Return, for each flag, the setting that it stands for in each method that has it.

    Detectors share a flag that takes the same kind of value. If it takes another kind, the later
    detector's flag gains its method as a prefix: `--loud-level`.
    """
    by_flag: dict[str, dict[str, Setting]] = {}
    for detector in DETECTORS:
        for setting in detector.settings:
            name = setting.flag
            if not all(_are_typed_alike(setting, other) for other in by_flag.get(name, {}).values()):
                name = f"--{detector.method}-{name.removeprefix('--')}"
            by_flag.setdefault(name, {})[detector.method] = setting
    return by_flag


def _are_typed_alike(first: Setting, second: Setting) -> bool:
    first_keywords = _keywords_for(first)
    second_keywords = _keywords_for(second)
    return all(first_keywords.get(key) == second_keywords.get(key) for key in ("type", "nargs", "action"))


def _keywords_for(setting: Setting) -> dict[str, Any]:
    if isinstance(setting, Number):
        can_be_off = setting.when_none == "off"
        return {
            "type": number_or_off if can_be_off else float,
            "metavar": setting.unit.upper() or "N",
            "help": setting.meaning + (" Or: off." if can_be_off else ""),
        }
    if isinstance(setting, Span):
        return {**_TWO_NUMBERS, "help": f"{setting.meaning} In seconds."}
    if isinstance(setting, Band):
        return {**_TWO_NUMBERS, "help": f"{setting.meaning} In Hz."}
    if isinstance(setting, Switch) and setting.has_off_flag:
        return {"action": argparse.BooleanOptionalAction, "help": setting.meaning}
    return {"action": "store_true", "default": None, "help": setting.meaning}


def any_typed(arguments: argparse.Namespace) -> bool:
    return bool(given(arguments, "method", "preset", *_settings_by_flag(), *_CONDITIONING_NAMES))


def parameters_for(arguments: argparse.Namespace, signal: Signal) -> DetectorParameters:
    """Return the chosen preset fitted to this signal, with any typed values put over it."""
    chosen = _chosen_set(arguments)
    values = _typed_values(arguments, chosen)
    steps = given(arguments, *_CONDITIONING_NAMES)
    is_default = chosen == default_set()
    chosen = _with_typed_following(chosen, values)
    parameters = chosen.for_signal(signal)
    if not arguments.preset and parameters.conditioning.remove_baseline and "remove_baseline" not in steps:
        warn(f"{signal.name}: it is not centred on zero, so its baseline was removed before detection.")
    parameters = replace(parameters, conditioning=replace(parameters.conditioning, **steps))
    if steps and is_default:  # a saved set keeps the calibration that it has without them
        conditioned = replace(chosen.parameters, conditioning=parameters.conditioning)
        parameters = replace(chosen, parameters=conditioned, may_remove_baseline=False).for_signal(signal)
    if parameters.follow_noise and not chosen.parameters.follow_noise:
        warn(
            f"{signal.name}: its background drifts, so the thresholds follow the noise. "
            "--no-follow-noise keeps them fixed."
        )
    return parameters.with_values(**values)


def starting_model(arguments: argparse.Namespace) -> Model | None:
    return model_of(arguments.preset, set_named(arguments.preset)) if arguments.preset else None


def set_for_cohort(arguments: argparse.Namespace) -> ParameterSet:
    """Return the flags as one set, so that a bad one is refused at once and a cluster needs no saved sets."""
    chosen = _chosen_set(arguments)
    parameters = chosen.parameters
    values = _typed_values(arguments, chosen)
    for setting in parameters.settings:
        if values.get(setting.name) is None:
            continue
        if isinstance(setting, Span):
            raise InputError(
                f"{setting.flag} names a span of one recording, so a cohort cannot use it. Drop it."
            )
        if chosen.calibrated and isinstance(setting, Number) and setting.unit == "mV":
            raise InputError(
                f"{setting.flag} is in mV, and this preset is calibrated for each recording. "
                "Add --preset general to give all recordings the same thresholds."
            )
    conditioning = replace(parameters.conditioning, **given(arguments, *_CONDITIONING_NAMES))
    return replace(
        _with_typed_following(chosen, values),
        parameters=parameters.with_values(**values, conditioning=conditioning),
        may_remove_baseline=chosen.may_remove_baseline and arguments.remove_baseline is not False,
    )


def _with_typed_following(chosen: ParameterSet, values: dict[str, Any]) -> ParameterSet:
    """Apply --follow-noise or --no-follow-noise, so that the calibration no longer chooses."""
    if "follow_noise" not in values:
        return chosen
    parameters = chosen.parameters.with_values(follow_noise=values["follow_noise"])
    return replace(chosen, parameters=parameters, may_follow_noise=False)


def _chosen_set(arguments: argparse.Namespace) -> ParameterSet:
    if not arguments.preset:
        return default_set(detector_named(arguments.method) if arguments.method else None)
    chosen = set_named(arguments.preset)
    if arguments.method not in (None, chosen.parameters.method):
        raise InputError(
            f"The preset {arguments.preset} is not for --method {arguments.method}. Drop one of them."
        )
    return chosen


def _typed_values(arguments: argparse.Namespace, chosen: ParameterSet) -> dict[str, Any]:
    by_flag = _settings_by_flag()
    values = {}
    for name, value in given(arguments, *by_flag).items():
        setting = by_flag[name].get(chosen.parameters.method)
        if setting is None:
            methods = " or ".join(by_flag[name])
            raise InputError(f"{name} belongs to another detector. Drop it, or use --method {methods}.")
        values[setting.name] = value
    return values
