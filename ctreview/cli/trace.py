"""The command `trace`."""

import argparse
from pathlib import Path
from typing import Any

from ctreview.cli import options


def add_commands(subparsers: Any) -> None:
    summary = "save a stretch of a recording as a figure, with scale bars"
    parser = subparsers.add_parser("trace", help=summary, description=f"{summary.capitalize()}.")
    flag = parser.add_argument
    flag("recording", type=Path, metavar="RECORDING")
    flag("from_s", type=float, metavar="FROM", help="in seconds from the recording's start")
    flag("to_s", type=float, metavar="TO")
    flag("-o", "--output", type=Path, required=True, metavar="FILE", help="ending in .svg, .pdf or .png")
    flag("--width", type=float, default=85, metavar="MM", help="default 85, a journal's column")
    flag(
        "--also",
        action="append",
        default=[],
        metavar="NAME",
        help="another channel to draw; may be repeated (default: the review's montage)",
    )
    options.add_recording_flags(parser)
    parser.set_defaults(run=run_trace)


def run_trace(arguments: argparse.Namespace) -> str:
    from ctreview.review.model.montage import Montage
    from ctreview.review.montage.shown import ShownMontage
    from ctreview.review.opening.montages import montage_beside
    from ctreview.sources.loader import load
    from ctreview.study.figures.traces import save_traces

    source = options.source_as_typed(arguments)
    signal = load(source, may_be_flat=True).signal
    reader, montage = montage_beside(source, signal)
    if arguments.also:
        montage = Montage().with_traces(reader.named_trace(name, "--also") for name in arguments.also)
    signals = {trace.derivation: reader.read_trace(trace) for trace in montage.further}
    traces = ShownMontage(montage, reader.animal, signals).traces()
    save_traces(arguments.output, signal, traces, (arguments.from_s, arguments.to_s), arguments.width)
    return f"Saved {arguments.output}."
