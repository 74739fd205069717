"""The commands `info`, `detect`, `score` and `export`. Each returns the text that it has to print."""

import argparse
import io
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ctreview.cli import options
from ctreview.cli.scores import describe_scores, scores_as_json
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.files import write_csv, write_rows
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.detection.detectors import detect, sweep
from ctreview.formats.recordings import is_recording, open_recording, read_signal
from ctreview.review.export import EXPORT_FORMATS, export_review, format_for, refuse_inputs
from ctreview.review.stored import SUFFIX, find_review, read_review
from ctreview.scoring.curves import Curve, reference_for
from ctreview.scoring.score import Score
from ctreview.scoring.szcore import SzcoreSettings, szcore

_DETECTION_COLUMNS = ("onset_s", "offset_s", "duration_s", "open_start", "open_end")


def add_commands(subparsers: Any) -> None:
    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        parser = subparsers.add_parser(name, description=summary.capitalize() + ".")
        parser.set_defaults(run=run)
        if run is not _export:
            parser.add_argument("recording", type=Path, metavar="RECORDING")
            options.add_recording_flags(parser)
        return parser

    parser = command("info", _info, "list a recording's channels")
    parser.add_argument("--json", action="store_true", help="print JSON")

    parser = command("detect", _detect, "find the seizures in a recording")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    options.add_detector_flags(parser)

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
    options.add_detector_flags(parser)

    parser = command("export", _export, "write out a review")
    parser.add_argument("review", type=Path, metavar="REVIEW", help="a .ctreview file, or its recording")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", required=True)
    parser.add_argument("--format", choices=EXPORT_FORMATS, help="default: by the name's ending, or else csv")


def _info(arguments: argparse.Namespace) -> str:
    recording = open_recording(arguments.recording)
    facts: dict[str, Any] = {
        "path": str(arguments.recording),
        "format": recording.format_name,
        "start": recording.start.isoformat() if recording.start else None,
        "channels": [
            {"name": each.name, "rate_hz": each.rate_hz, "unit": each.unit, "samples": each.sample_count}
            for each in recording.channels
        ],
        "marks": len(recording.events()),
        **dict.fromkeys(("channel", "rate_hz", "samples", "duration_s", "gaps_s")),
    }
    lines = [f"{recording.path.name}: {recording.format_name}, {counted(facts['marks'], 'mark')}"]
    lines += [f"Started {recording.start}"] if recording.start else []
    for number, channel in enumerate(recording.channels):
        rate = f"{channel.rate_hz:g} Hz" if channel.rate_hz else "no rate"
        unit = (channel.unit or "").strip() or "no unit"
        lines.append(
            f"  {number}: {channel.name} ({rate}, {unit}, {counted(channel.sample_count, 'sample')})"
        )
    try:
        signal = (
            read_signal(arguments.recording, **options.signal_flags(arguments))
            if recording.channels
            else None
        )
    except ChoiceNeeded as question:  # the listing is what helps to answer it
        lines.append(f"To read it: {question}")
    else:
        if signal is not None:
            facts.update(channel=signal.channel, rate_hz=signal.rate_hz, samples=len(signal.samples_mv))
            facts.update(duration_s=signal.duration_s, gaps_s=list(signal.gaps))
            length = f"{signal.duration_s:.3f} s" + f" ({format_duration(signal.duration_s)})" * (
                signal.duration_s >= 120
            )
            lines.append(f"Channel {signal.channel} lasts {length}, with {counted(len(signal.gaps), 'gap')}.")
    return json.dumps(facts, indent=2) if arguments.json else "\n".join(lines)


def _detect(arguments: argparse.Namespace) -> str | None:
    output = arguments.output
    signal = options.load_signal(arguments)
    if output:
        refuse_inputs(output, [], arguments.recording, ",".join(_DETECTION_COLUMNS))
    found = detect(signal, options.parameters_from(arguments, signal))
    for caution in found.cautions:
        warn(caution)
    last = len(found.seizures) - 1
    rows = [
        (
            round(on, 6),
            round(off, 6),
            round(off - on, 6),
            found.open_start and i == 0,
            found.open_end and i == last,
        )
        for i, (on, off) in enumerate(found.seizures)
    ]
    if output:
        write_csv(output, _DETECTION_COLUMNS, rows)
        return f"Wrote {counted(len(rows), 'seizure')} to {output}."
    text = io.StringIO(newline=None)
    write_rows(text, _DETECTION_COLUMNS, rows)
    return text.getvalue().rstrip("\n")


def _score(arguments: argparse.Namespace) -> str:
    rules = options.rules_from(arguments)
    if len(arguments.szcore or ()) > len(asdict(SzcoreSettings())):
        raise InputError("--szcore takes at most four times: before, after, merge under, split over.")
    signal = options.load_signal(arguments)
    reference = reference_for(signal, *options.load_annotations(arguments, signal))
    parameters = options.parameters_from(arguments, signal)
    found = detect(signal, parameters)
    for caution in found.cautions:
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
        return json.dumps(scores_as_json(parameters, score, curve) | extra, indent=2)
    return describe_scores(signal.name, parameters, score, curve) + (
        f"\nSzCORE: {other.describe()}" if other else ""
    )


def _export(arguments: argparse.Namespace) -> str:
    path = arguments.review
    if path.name and path.suffix != SUFFIX and (found := find_review(path)):
        path = found
    elif path.is_file() and is_recording(path):
        raise InputError(f"{path}: it has no review yet. Open it in the window first.")
    review = read_review(path)
    format_name = arguments.format or format_for(arguments.output)
    export_review(review, arguments.output, format_name)
    return f"Wrote {arguments.output} ({EXPORT_FORMATS[format_name].title})."
