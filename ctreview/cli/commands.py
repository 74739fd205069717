"""The commands `detect` and `score`. Each returns the text that it has to print."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ctreview.cli import detector_flags, loading, options
from ctreview.cli.scores import describe_scores, scores_as_json
from ctreview.cli.terminal import print_or_write
from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import Intervals
from ctreview.detection.detectors import detect, sweep
from ctreview.formats import detections
from ctreview.scoring.curves import Curve
from ctreview.scoring.score import Score
from ctreview.scoring.szcore import SzcoreSettings, szcore
from ctreview.sources.guard import check_output, csv_kind
from ctreview.sources.loader import load

_DETECTIONS = csv_kind("detections", detections.COLUMNS)


def add_commands(subparsers: Any) -> None:
    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        parser = subparsers.add_parser(name, description=summary.capitalize() + ".")
        parser.set_defaults(run=run)
        parser.add_argument("recording", type=Path, metavar="RECORDING")
        options.add_recording_flags(parser)
        return parser

    parser = command("detect", _detect, "find the seizures in a recording")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    detector_flags.add_flags(parser)

    parser = command("score", _score, "score the detector against annotations")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--szcore",
        type=float,
        nargs="*",
        metavar="S",
        help="add SzCORE's scores; optionally its tolerance before and after, and its merge and split limits",
    )
    options.add_annotation_flags(parser)
    options.add_rule_flags(parser)
    detector_flags.add_flags(parser)


def _detect(arguments: argparse.Namespace) -> str:
    output = arguments.output
    if output:
        check_output(output, _DETECTIONS, [arguments.recording])
    signal = load(options.source_as_typed(arguments)).signal
    found = detect(signal, detector_flags.parameters_for(arguments, signal))
    for caution in found.cautions:
        warn(caution)
    return print_or_write(
        output, _DETECTIONS, detections.COLUMNS, detections.detection_rows(found), "seizure"
    )


def _score(arguments: argparse.Namespace) -> str:
    rules = options.rules_from(arguments)
    if len(arguments.szcore or ()) > len(asdict(SzcoreSettings())):
        raise InputError("--szcore takes at most four times: before, after, merge under, split over.")
    signal, parameters, outcome = loading.load_with_outcome(arguments)
    reference = outcome.reference
    found = detect(signal, parameters)
    for caution in found.cautions_about(Intervals.union(outcome.reference.uncut, found.seizures)):
        warn(caution)
    score, curve = (
        Score(found.seizures, reference, rules),
        Curve.of(sweep(signal, parameters), reference, rules),
    )
    other = (
        None
        if arguments.szcore is None
        else szcore(found.seizures, reference, SzcoreSettings(*arguments.szcore))
    )
    if arguments.json:
        extra = {"szcore": asdict(other)} if other else {}
        return json.dumps(
            scores_as_json(parameters, score, curve, outcome.is_detectors_own) | extra, indent=2
        )
    text = describe_scores(signal.name, parameters, score, curve, outcome.is_detectors_own)
    return f"{text}\nSzCORE: {other.describe()}" if other and reference.total_us else text
