"""The flags that several commands share, and what they turn into."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.scoring.rules import EDGE_MODES, Rules
from ctreview.sources.source import Source

_OFF = object()  # typed as "off", where None would mean that the flag was not typed


def add_recording_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("reading the recording").add_argument
    flag("--channel", metavar="NAME", help="a channel's name, or its number counted from 0")
    flag("--reference", metavar="NAME", help="a second channel to subtract")
    flag(
        "--rate", dest="rate_hz", type=float, metavar="HZ", help="samples a second, if the file does not say"
    )
    flag("--unit", help="V, mV, uV or nV, if the file does not say")
    flag("--gain", type=float, metavar="FACTOR", help="multiplies the samples (default 1)")
    flag("--raw", metavar="TYPE,CHANNELS", help="the layout of a binary file with no header, as in int16,16")


def add_annotation_flags(parser: argparse.ArgumentParser, *, of_one_recording: bool = True) -> None:
    flag = parser.add_argument_group("reading the annotations").add_argument
    if of_one_recording:
        flag("--annotations", type=Path, metavar="FILE", help="default: inside or beside the recording")
        flag("--exclude", type=Path, metavar="FILE", help="spans to leave out of the scores, such as sleep")
        flag("--exclude-labels", type=lambda text: [text], metavar="A,B", help="its labels that mean sleep")
    flag("--start", metavar="TIME", help="when the recording began, for lists in clock time")
    flag("--columns", metavar="A,B", help="the columns that hold onset and offset, or onset and duration")
    flag("--time-unit", metavar="UNIT", help="what the times are in: s, ms, samples, elapsed or clock")
    flag(
        "--labels",
        type=lambda text: text.split(","),
        metavar="A,B",
        help="the labels that mean seizure; LABEL=TYPE for another type",
    )
    flag("--animal", metavar="NAME", help="whose rows to read, in a list of several animals")
    flag("--epoch", dest="epoch_s", type=float, metavar="S", help="how long each row of labels lasts")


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


def number_or_off(text: str) -> object:
    return _OFF if text.lower() == "off" else float(text)


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return the flags among `names` that were typed."""
    typed = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    return {name: None if value is _OFF else value for name, value in typed.items()}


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


def source_as_typed(arguments: argparse.Namespace) -> Source:
    """Return the source that the file and the flags name, whatever a review says."""
    return Source(arguments.recording, SignalChoices(**signal_flags(arguments)))
