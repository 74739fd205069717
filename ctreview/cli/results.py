"""The command `results`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from ctreview.cli import detector_flags, options, studies
from ctreview.core.errors import InputError
from ctreview.core.event_types import in_order, type_name
from ctreview.formats.analysis_windows import AnalysisWindows
from ctreview.study.results.bin_length import DEFAULT_BIN, parse_bin_s


def add_commands(subparsers: Any) -> None:
    summary = "an experiment's tables and figures, from a folder of recordings"
    parser = subparsers.add_parser("results", help=summary, description=f"Make {summary}.")
    subject = parser.add_mutually_exclusive_group(required=True).add_argument
    subject("folder", type=Path, nargs="?", metavar="FOLDER")
    subject("--demo", action="store_true", help="use the demo's simulated drug trial")
    flag = parser.add_argument
    flag("-o", "--output", type=Path, required=True, metavar="FOLDER", help="for the report and its files")
    flag(
        "--against",
        choices=("reviewed", "original", "detected"),
        default="reviewed",
        help="which seizures count (default reviewed; a recording with no review keeps its original ones)",
    )
    flag(
        "--bin", default=DEFAULT_BIN, metavar="LENGTH", help=f"such as 90s, 1h or 1d (default {DEFAULT_BIN})"
    )
    span = {"nargs": 2, "metavar": ("FROM", "TO"), "default": ()}
    flag(
        "--window",
        **span,
        help="the time from the dose, or else from the start, over which groups are compared, such as "
        "0 160min (default: the project's, or the longest that the sessions share)",
    )
    flag("--baseline-window", **span, help="the same for the baseline, such as -1h 0")
    flag("--handling", **span, help="leave this out around every dose, such as -1min 2min")
    flag(
        "--pool", default="", metavar="A,B", help="types of event to count as one, such as seizure,convulsive"
    )
    flag(
        "--all-types-scored",
        action="store_true",
        help="a session with no event of a type was free of it, although nothing shows a search for it",
    )
    flag(
        "--animals",
        type=Path,
        metavar="CSV",
        help="the design (default: the project's, or the sheet in FOLDER)",
    )
    studies.add_worker_flags(parser)
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser, of_one_recording=False)
    detector_flags.add_flags(parser)
    parser.set_defaults(run=run_results)


def run_results(arguments: argparse.Namespace) -> str:
    from ctreview.project.demo_trial import trial_folder
    from ctreview.project.settings import read_settings
    from ctreview.study.report import prepare_folder
    from ctreview.study.results.analysis import analyse_results
    from ctreview.study.results.experiment import gather
    from ctreview.study.results.plan import ResultsPlan

    bin_s = parse_bin_s(arguments.bin)
    windows = AnalysisWindows.parse(
        " ".join(arguments.window), " ".join(arguments.baseline_window), " ".join(arguments.handling)
    )
    pooled = tuple(in_order(map(type_name, arguments.pool.split(",")))) if arguments.pool else ()
    if len(pooled) == 1:
        raise InputError("--pool takes two types or more, such as --pool seizure,convulsive.")
    workers = studies.workers_from(arguments)
    is_detected = arguments.against == "detected"
    if detector_flags.any_typed(arguments) and not is_detected:
        raise InputError("A detector's flags have no effect here. Add --against detected, or drop them.")
    folder = trial_folder() if arguments.demo else arguments.folder
    detector = None
    if is_detected:
        of_project = None if detector_flags.any_typed(arguments) else read_settings(folder).protocol.detector
        detector = of_project or detector_flags.set_for_cohort(arguments)
    plan = ResultsPlan(
        arguments.against == "reviewed",
        detector,
        options.signal_flags(arguments),
        options.annotation_choices(arguments),
        pooled,
    )
    prepare_folder(arguments.output)
    experiment = gather(folder, arguments.animals, plan, workers)
    notes = {member: measured.warnings for member, measured in experiment.run.outcomes.items()}
    studies.warn_of(notes, experiment.run.failures)
    typed = {name: window for name, window in vars(windows).items() if window}
    experiment = replace(
        experiment, windows=replace(experiment.windows, **typed), all_types_scored=arguments.all_types_scored
    )
    text = studies.publish(analyse_results(experiment, bin_s), arguments.output)
    return studies.with_resumed(experiment.run.resumed, text)
