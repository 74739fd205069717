"""The `join` command, which writes a timeline."""

import argparse
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctreview.cli import options
from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import Timeline, is_timeline
from ctreview.review.opening.file_reviews import find_earlier_reviews, take_in
from ctreview.review.opening.joining import join
from ctreview.review.opening.request import Request
from ctreview.review.opening.steps import open_audit
from ctreview.sources.file_lists import warn_of_shared_lists
from ctreview.sources.joining import check_timeline_name, series_among
from ctreview.sources.pairing import recordings_in


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("join", description="Join one animal's files into a timeline.")
    parser.set_defaults(run=_join)
    flag = parser.add_argument
    flag("paths", type=Path, nargs="+", metavar="FILE... | FOLDER", help="a folder's later files join too")
    flag("-o", "--output", type=Path, metavar="NAME.timeline", required=True)
    flag("--pattern", help='which of the folder\'s files, such as "rat7_*.edf"')
    flag(
        "--daylight-saving",
        choices=("yes", "no"),
        help="whether a jump of an hour is a change of the clock, and no gap or overlap",
    )
    flag("--no-lists", action="store_true", help="the lists named after the files are another animal's")
    flag("--with-reviews", action="store_true", help="take in the decisions of the files' own reviews")
    options.add_recording_flags(parser)


def _join(arguments: argparse.Namespace) -> str:
    check_timeline_name(arguments.output)
    choices = SignalChoices(**options.signal_flags(arguments))
    empty = Timeline(arguments.output, choices, lists=not arguments.no_lists)
    answer = arguments.daylight_saving
    layout = join(_with_files(empty, arguments.paths, arguments.pattern), answer and answer == "yes")
    warn_of_shared_lists(sorted(arguments.output.parent.iterdir()))
    signal = TimelineSignal(layout)
    gaps = signal.known_gaps
    text = (
        f"Wrote {arguments.output}: channel {signal.channel} of {counted(len(signal.parts), 'file')}, "
        f"{format_duration(signal.duration_s)} from {layout.start:%Y-%m-%d %H:%M:%S}, with "
        + (f"{counted(len(gaps), 'gap')} of {format_duration(gaps.total_s)} in all." if gaps else "no gap.")
    )
    earlier = find_earlier_reviews(signal)
    if arguments.with_reviews and earlier.review_count:
        with open_audit(Request(arguments.output)).audit.review as review:
            return f"{text}\n{take_in(review, earlier)}"
    if arguments.with_reviews:
        warn(f"No review of these files holds a decision on channel {signal.channel}.")
    elif earlier.review_count:
        text += (
            f"\nThe decisions of {counted(earlier.review_count, 'earlier review')} can be taken in: in "
            "the window, or with --with-reviews."
        )
    return text


def _with_files(timeline: Timeline, paths: list[Path], pattern: str | None) -> Timeline:
    for path in paths:
        if not os.path.lexists(path):
            raise InputError(f"{path}: there is no such file or folder. Check the name.")
        if is_timeline(path):
            raise InputError(f"{path}: it is a timeline itself. Name its files instead.")
    if len(paths) == 1 and paths[0].is_dir():
        folder = timeline.name_of(paths[0].resolve())
        return replace(timeline, folder=folder, pattern=pattern or _pattern_in(paths[0]))
    if pattern or any(path.is_dir() for path in paths):
        raise InputError("Name either one folder, with or without --pattern, or files alone.")
    return replace(timeline, files=tuple(dict.fromkeys(map(timeline.name_of, paths))))


def _pattern_in(folder: Path) -> str:
    paths = [path for path in recordings_in(folder, with_joined=True) if not is_timeline(path)]
    if not paths:
        raise InputError(
            f"{folder}: no recording lies directly in it. Choose another, or give a --pattern such as "
            '"*/*.edf".'
        )
    series = series_among(paths, must_be_close=False)
    if len(series) > 1:
        patterns = ", ".join(f'"{each.pattern}" ({counted(len(each.paths), "file")})' for each in series)
        raise ChoiceNeeded(f"{folder}: it holds several series of files. Choose with --pattern: {patterns}.")
    return series[0].pattern if series else f"*{Counter(path.suffix for path in paths).most_common()[0][0]}"
