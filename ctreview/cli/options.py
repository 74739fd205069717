"""The flags that several commands share, and what they turn into."""

import argparse
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.calibration import refuse_flat
from ctreview.detection.detectors import METHODS, AnyParameters
from ctreview.detection.parameters import Parameters
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.formats.annotations import read_excluded, read_intervals
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.pairing import annotations_for, exclusions_for
from ctreview.formats.recordings import read_signal
from ctreview.review.stored import find_review, read_review
from ctreview.scoring.rules import EDGE_MODES, Rules
from ctreview.study.parameter_sets import parameters_named

_TRANSITION_FLAGS = ("alpha", "beta", "tau_s", "tau_ns", "tau_w", "step", "xi")
_SPIKE_WAVE_FLAGS = ("sd", "flipped", "baseline_s")
_CONDITIONING_FLAGS = tuple(field.name for field in fields(Conditioning))
_OFF = "off"


def add_recording_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("reading the recording").add_argument
    flag("--channel", metavar="NAME", help="a channel's name, or its number counted from 0")
    flag("--reference", metavar="NAME", help="a second channel to subtract")
    flag(
        "--rate", dest="rate_hz", type=float, metavar="HZ", help="samples a second, if the file does not say"
    )
    flag("--unit", help="V, mV, uV or nV, if the file does not say")
    flag("--gain", type=float, metavar="FACTOR", help="multiplies the samples (default 1)")


def add_detector_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("the detector").add_argument
    flag("--method", choices=list(METHODS), help="the detector (default transition)")
    flag("--preset", metavar="NAME", help="auto (default), general, P1, P2, P3, or a set that you saved")
    flag("--alpha", type=float, metavar="MV", help="upper threshold; beta follows unless it is given too")
    flag("--beta", type=float, metavar="MV", help="lower threshold")
    flag("--tau-s", type=float, metavar="S", help="how long large fluctuations must last")
    flag("--tau-ns", type=float, metavar="S", help="how long small fluctuations must last")
    flag("--tau-w", type=float, metavar="S", help="window length")
    flag("--step", type=float, metavar="S", help="window step (default one sample)")
    flag(
        "--xi",
        type=number_or_off,
        metavar="MV",
        help="the jump between samples that marks an artefact, or off",
    )
    flag("--sd", type=float, metavar="K", help="spike-wave: threshold in standard deviations (default 5)")
    flag("--flip", dest="flipped", action="store_true", default=None, help="spike-wave: the spikes point up")
    span: dict[str, Any] = {"type": float, "nargs": 2, "metavar": ("FROM", "TO")}
    flag("--baseline", dest="baseline_s", help="spike-wave: a quiet span, in seconds", **span)
    flag = parser.add_argument_group("conditioning, before the detector").add_argument
    flag("--downsample", action="store_true", default=None, help="average down to 1 kHz")
    flag("--remove-baseline", action=argparse.BooleanOptionalAction, help="subtract a 1 s moving mean")
    flag("--notch", dest="notch_hz", type=float, metavar="HZ", help="remove mains hum")
    flag("--band", dest="band_hz", help="band-pass, in Hz", **span)


def add_annotation_flags(parser: argparse.ArgumentParser, *, of_one_recording: bool = True) -> None:
    flag = parser.add_argument_group("reading the annotations").add_argument
    if of_one_recording:
        flag("--annotations", type=Path, metavar="FILE", help="default: inside or beside the recording")
        flag("--exclude", type=Path, metavar="FILE", help="spans to leave out of the scores, such as sleep")
    flag("--start", metavar="TIME", help="when the recording began, for lists in clock time")
    flag("--columns", metavar="A,B", help="the columns that hold onset and offset, or onset and duration")
    flag("--time-unit", metavar="UNIT", help="what the times are in: s, ms, samples, elapsed or clock")
    flag("--labels", type=lambda text: text.split(","), metavar="A,B", help="the labels that mean seizure")


def add_rule_flags(parser: argparse.ArgumentParser, *, with_rho: bool = True) -> None:
    flag = parser.add_argument_group("scoring").add_argument
    if with_rho:
        flag("--rho", type=float, metavar="R", help="the overlap that TP and TN must exceed (default 0)")
    flag("--edges", choices=EDGE_MODES, help="whole also scores before the first and after the last seizure")
    flag(
        "--h-u",
        type=number_or_off,
        metavar="H",
        help="misleading above H times the expert's time (2), or off",
    )
    flag("--h-l", type=float, metavar="H", help="misleading under H times the expert's time (0.25)")


def number_or_off(text: str) -> float | str:
    return _OFF if text.lower() == _OFF else float(text)


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The flags among `names` that were typed."""
    typed = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    return {name: None if value == _OFF and name in ("xi", "h_u") else value for name, value in typed.items()}


def signal_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    return given(arguments, *(field.name for field in fields(SignalChoices)))


def annotation_choices(arguments: argparse.Namespace) -> AnnotationChoices:
    return AnnotationChoices(**given(arguments, *(field.name for field in fields(AnnotationChoices))))


def rule_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    flags = given(arguments, "rho", "edges", "h_u", "h_l")
    if "rho" in flags:
        flags["rho_s"] = flags["rho_ns"] = flags.pop("rho")
    return flags


def rules_from(arguments: argparse.Namespace) -> Rules:
    return Rules(**rule_flags(arguments))


def load_signal(arguments: argparse.Namespace) -> Signal:
    """The signal of `arguments.recording`."""
    signal = read_signal(arguments.recording, **signal_flags(arguments))
    refuse_flat(signal)
    return signal


def load_annotations(arguments: argparse.Namespace, signal: Signal) -> tuple[Intervals, Intervals]:
    """The expert's seizures and the excluded spans: those named, or else those found by the recording."""
    path = arguments.annotations or annotations_for(arguments.recording)
    if path is None:
        raise InputError(
            f"{arguments.recording}: no annotations lie inside or beside it. Name them with --annotations."
        )
    expert = read_intervals(path, **asdict(annotation_choices(arguments)), signal=signal)
    return expert, _excluded(arguments, signal)


def _excluded(arguments: argparse.Namespace, signal: Signal) -> Intervals:
    if arguments.exclude:
        return read_excluded(arguments.exclude, signal)
    found = {}
    if exclusions := exclusions_for(arguments.recording):
        found[exclusions] = read_excluded(exclusions, signal)
    try:
        if review := find_review(arguments.recording):
            found[review] = read_review(review).excluded
    except InputError as error:
        warn(f"Spans that its review may exclude are scored. {error}")
    for path in filter(found.get, found):
        warn(f"The excluded spans in {path.name} are left out of the scores.")
    return Intervals.union(Intervals(), *found.values())


def has_detector_flags(arguments: argparse.Namespace) -> bool:
    return bool(
        given(arguments, "method", "preset", *_TRANSITION_FLAGS, *_SPIKE_WAVE_FLAGS, *_CONDITIONING_FLAGS)
    )


def parameters_from(arguments: argparse.Namespace, signal: Signal) -> AnyParameters:
    """The preset, with whatever single values were typed over it."""
    transition, spike_wave = given(arguments, *_TRANSITION_FLAGS), given(arguments, *_SPIKE_WAVE_FLAGS)
    steps = given(arguments, *_CONDITIONING_FLAGS)
    parameters: AnyParameters
    if arguments.method == SpikeWaveParameters.method and not arguments.preset:
        parameters = SpikeWaveParameters()
    else:
        parameters = parameters_named(arguments.preset or "auto", signal)
    if arguments.method not in (None, parameters.method):
        raise InputError(
            f"The preset {arguments.preset} is not for --method {arguments.method}. Drop one of them."
        )
    if not arguments.preset and parameters.conditioning.remove_baseline and "remove_baseline" not in steps:
        warn(f"{signal.name}: it is not centred on zero, so its baseline was removed before detection.")
    if steps:
        conditioning = replace(parameters.conditioning, **steps)
        if isinstance(parameters, Parameters) and (arguments.preset or "auto").lower() == "auto":
            parameters = Parameters.calibrated(signal, conditioning)
        parameters = replace(parameters, conditioning=conditioning)
    if isinstance(parameters, SpikeWaveParameters):
        if transition:
            flag = next(iter(transition)).replace("_", "-")
            raise InputError(
                f"--{flag} belongs to the transition detector. Drop it, or use --method transition."
            )
        return replace(parameters, **spike_wave)
    if spike_wave:
        raise InputError("--sd, --flip and --baseline belong to the other detector. Add --method spike-wave.")
    if "alpha" in transition and "beta" not in transition:
        parameters = parameters.with_level(transition.pop("alpha"))
    return replace(parameters, **transition)
