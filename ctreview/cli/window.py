"""The commands that open the window."""

import argparse
import math
import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ctreview.cli import detector_flags, loading, options
from ctreview.cli.importing import without_collecting
from ctreview.cli.output import print_to
from ctreview.cli.scores import describe_scores
from ctreview.core.errors import InputError
from ctreview.gui.display import has_display, require_qt_libraries
from ctreview.review.audit.audit import Audit
from ctreview.review.opening.request import Request
from ctreview.review.storage.video import MOST_OFFSET_S
from ctreview.sources.pairing import recordings_in

_DEMO_PICTURE = Path("ctreview-demo.png")


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("demo", description="Open the window on simulated recordings.")
    parser.set_defaults(run=run, opens_window=True, demo=True, path=None, reviewer=None)
    _add_screenshot_flag(parser)


def add_window_flags(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run, opens_window=True, demo=False)
    parser.add_argument("path", type=Path, nargs="?", metavar="RECORDING | FOLDER | REVIEW")
    parser.add_argument("--reviewer", metavar="NAME", help="whose name goes with the edits")
    _add_screenshot_flag(parser)
    _add_video_flags(parser)
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser)
    options.add_rule_flags(parser)
    detector_flags.add_flags(parser)


def _add_screenshot_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="wait for the results, save the window, exit"
    )


def _add_video_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("video")
    group.add_argument(
        "--video", type=Path, nargs="+", default=[], metavar="FILE", help="the videos of one camera, in order"
    )
    group.add_argument(
        "--video-start",
        type=float,
        metavar="S",
        help="the recording's second at the first frame; may be negative",
    )


def run(arguments: argparse.Namespace) -> int:
    request, screenshot, unattended = _request(arguments), arguments.screenshot, not has_display()
    if unattended:
        if not (arguments.demo or screenshot):
            raise InputError(
                "There is no display to open a window on. Run this on a desktop, add --screenshot PNG, "
                "or use a command such as detect or score (see --help)."
            )
        print_to(sys.stdout, "There is no display, so the window is drawn offscreen.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        screenshot = screenshot or _DEMO_PICTURE
    require_qt_libraries()
    with without_collecting():
        from ctreview.gui.application import Launch, photograph, run_window

    launch = Launch(request, arguments.demo, arguments.reviewer)
    if not screenshot:
        return run_window(launch)
    audit, warnings = photograph(launch, screenshot)
    for warning in warnings:
        print_to(sys.stderr, f"warning: {warning}")
    if audit and not audit.blind:
        print_to(sys.stdout, _scores(audit))
    print_to(sys.stdout, f"Saved a picture of the window as {screenshot}.")
    return 0


def _scores(audit: Audit) -> str:
    name = f"{audit.signal.name}, against its original annotations"
    original, is_detectors_own = audit.scores.original, audit.review.stored.expert_is_detector
    return describe_scores(name, audit.parameters, original.score, original.curve, is_detectors_own)


def _request(arguments: argparse.Namespace) -> Request | None:
    if not arguments.demo:
        _check_video_flags(arguments)
    if arguments.path is None:
        if getattr(arguments, "annotations", None):
            raise InputError("--annotations needs a recording to go with. Name the recording too.")
        return None
    if not os.path.lexists(arguments.path):
        raise InputError(
            f"{arguments.path}: there is no such file, folder or command. Check the name, or see --help."
        )
    return replace(
        loading.source_request(arguments, arguments.path),
        parameters=partial(detector_flags.parameters_for, arguments)
        if detector_flags.any_typed(arguments)
        else None,
        rules=options.rule_flags(arguments),
        model=detector_flags.starting_model(arguments),
        videos=tuple(arguments.video),
        video_start_s=arguments.video_start,
    )


def _check_video_flags(arguments: argparse.Namespace) -> None:
    start_s, path = arguments.video_start, arguments.path
    if start_s is not None and not arguments.video:
        raise InputError("--video-start needs a video to go with. Name it with --video.")
    if start_s is not None and (math.isnan(start_s) or abs(start_s) > MOST_OFFSET_S):
        raise InputError(f"--video-start is {start_s:g}. Give the recording's second at the first frame.")
    if arguments.video and (path is None or (os.path.isdir(path) and len(recordings_in(path)) > 1)):  # noqa: PTH112
        raise InputError("--video needs one recording to go with. Name the recording before it.")
    for video in arguments.video:
        if not os.path.isfile(video):  # noqa: PTH113 - this one never raises
            raise InputError(f"{video}: there is no such video. Check the name.")
