"""The commands that open the window."""

import argparse
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any

from ctreview.cli import options
from ctreview.cli.scores import describe_scores
from ctreview.core.errors import InputError
from ctreview.gui.display import has_display, require_qt_libraries
from ctreview.review.audit import Audit
from ctreview.review.opening import Request

_DEMO_PICTURE = Path("ctreview-demo.png")


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("demo", description="Open the window on simulated recordings.")
    parser.set_defaults(run=run, demo=True, path=None, reviewer=None)
    _add_screenshot_flag(parser)


def add_window_flags(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run, demo=False)
    parser.add_argument("path", type=Path, nargs="?", metavar="RECORDING | FOLDER | REVIEW")
    parser.add_argument("--reviewer", metavar="NAME", help="whose name goes with the edits")
    _add_screenshot_flag(parser)
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser)
    options.add_rule_flags(parser)
    options.add_detector_flags(parser)


def _add_screenshot_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="wait for the results, save the window, exit"
    )


def run(arguments: argparse.Namespace) -> int:
    request, screenshot, unattended = _request(arguments), arguments.screenshot, not has_display()
    if unattended:
        if not (arguments.demo or screenshot):
            raise InputError(
                "There is no display to open a window on. Run this on a desktop, add --screenshot PNG, "
                "or use a command such as detect or score (see --help)."
            )
        print("There is no display, so the window is drawn offscreen.", flush=True)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        screenshot = screenshot or _DEMO_PICTURE
    require_qt_libraries()
    from ctreview.gui.application import Launch, photograph, run_window

    launch = Launch(request, arguments.demo, arguments.reviewer)
    if not screenshot:
        return run_window(launch)
    audit, warnings = photograph(launch, screenshot)
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if audit and not audit.blind:
        print(_scores(audit))
    print(f"Saved a picture of the window as {screenshot}.")
    return 0


def _scores(audit: Audit) -> str:
    name = f"{audit.signal.name}, against its original annotations"
    return describe_scores(name, audit.parameters, audit.original.score, audit.original.curve)


def _request(arguments: argparse.Namespace) -> Request | None:
    if arguments.path is None:
        if getattr(arguments, "annotations", None):
            raise InputError("--annotations needs a recording to go with. Name the recording too.")
        return None
    if not os.path.lexists(arguments.path):
        raise InputError(
            f"{arguments.path}: there is no such file, folder or command. Check the name, or see --help."
        )
    return Request(
        arguments.path,
        signal=options.signal_flags(arguments),
        annotations=arguments.annotations,
        annotation_choices=options.annotation_choices(arguments),
        exclusions=arguments.exclude,
        parameters=partial(options.parameters_from, arguments)
        if options.has_detector_flags(arguments)
        else None,
        rules=options.rule_flags(arguments),
    )
