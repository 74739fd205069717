"""The command `clock`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctreview.core.errors import InputError
from ctreview.formats.clock_file import ClockCorrection, parse_start, read_correction, write_correction
from ctreview.formats.recordings import header_of, open_recording
from ctreview.formats.recordings.headerless import LayoutNeeded


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("clock", description="Show or correct when recordings began.")
    parser.set_defaults(run=_clock)
    parser.add_argument("recordings", type=Path, nargs="+", metavar="RECORDING")
    parser.add_argument(
        "--start", metavar="TIME", help="the rig's clock at the first sample, as in 2025-01-06T09:30:00"
    )
    parser.add_argument(
        "--utc-offset", type=float, metavar="HOURS", help="how far the rig's clock was ahead of UTC, as in -5"
    )
    parser.add_argument("--reset", action="store_true", help="forget what was corrected before")


def _clock(arguments: argparse.Namespace) -> str:
    if arguments.start is not None and len(arguments.recordings) > 1:
        raise InputError("A start belongs to one recording. Name only that one.")
    typed: dict[str, Any] = {}
    if arguments.start is not None:
        typed["start"] = parse_start(arguments.start)
    if arguments.utc_offset is not None:
        typed["utc_offset_h"] = arguments.utc_offset
    lines = []
    for path in map(header_of, arguments.recordings):
        if not path.is_file():
            raise InputError(f"{path}: there is no such recording. Check the name.")
        if typed or arguments.reset:
            _correct(path, typed, arguments.reset)
        lines.append(f"{path.name}: {_describe(path)}")
    return "\n".join(lines)


def _correct(path: Path, typed: dict[str, Any], is_reset: bool) -> None:
    if is_reset:
        write_correction(path, ClockCorrection())
    _describe(path)  # so that nothing is written beside what is no recording
    write_correction(path, replace(read_correction(path), **typed))


def _describe(path: Path) -> str:
    try:
        start = open_recording(path).start_time()
    except LayoutNeeded:  # no start depends on the layout
        start = open_recording(path, "int8,1").start_time()
    return f"started {start.describe()}" if start else "its start is not known"
