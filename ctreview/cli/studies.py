"""The commands `study` and `cohort`."""

import argparse
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ctreview.cli import options
from ctreview.core.conditioning import TARGET_RATE_HZ
from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.words import counted
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.formats.choices import AnnotationChoices
from ctreview.scoring.rules import Reference
from ctreview.study.parameter_sets import ParameterSet, check_name, save_set, set_named

if TYPE_CHECKING:
    from ctreview.study.exhibits import Analysis


def add_commands(subparsers: Any) -> None:
    summary = "the paper's analyses of one recording, as a report"
    study = subparsers.add_parser("study", help=summary, description=f"Make {summary}.")
    study.add_argument("recording", type=Path, metavar="RECORDING")
    _add_flags(study, of_one_recording=True)
    study.set_defaults(run=run_study)

    summary = "the paper's analyses across a folder of recordings, as a report"
    cohort = subparsers.add_parser("cohort", help=summary, description=f"Make {summary}.")
    cohort.add_argument("folder", type=Path, metavar="FOLDER")
    flag = cohort.add_argument_group("the cohort").add_argument
    flag(
        "--animals", type=Path, metavar="CSV", help="session, animal and day (default: animals.csv in FOLDER)"
    )
    flag(
        "--apply-exclusions",
        action="store_true",
        help="leave out recordings with 60 seizures or fewer, or over 5%% artefact",
    )
    flag("--workers", type=int, metavar="N", help="recordings at a time (default: one a core, up to 4)")
    flag("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must see the same files")
    _add_flags(cohort, of_one_recording=False)
    cohort.set_defaults(run=run_cohort)


def _add_flags(parser: argparse.ArgumentParser, *, of_one_recording: bool) -> None:
    flag, best = parser.add_argument, "optimal" if of_one_recording else "general"
    flag("-o", "--output", type=Path, required=True, metavar="FOLDER", help="for the report and its files")
    flag(
        "--against",
        choices=("original", "reviewed"),
        default="original",
        help="the annotations to score against (default original)",
    )
    flag("--save-set", metavar="NAME", help=f"save the {best} parameters, for use with --preset")
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser, of_one_recording=of_one_recording)
    options.add_detector_flags(parser)
    options.add_rule_flags(parser, with_rho=of_one_recording)


def run_study(arguments: argparse.Namespace) -> str:
    from ctreview.study.recording import RecordingStudy
    from ctreview.study.recording_analysis import analyse_recording

    rules = options.rules_from(arguments)
    _check_destinations(arguments)
    signal, reference = _read_recording(arguments)
    parameters = options.parameters_from(arguments, signal)
    study = RecordingStudy(arguments.recording.name, signal, parameters, reference, arguments.against, rules)
    analysis = analyse_recording(study)
    optimal = ParameterSet.of(study.optimal[1].parameters, signal) if study.optimal else None
    return _finish(arguments, analysis, optimal)


def run_cohort(arguments: argparse.Namespace) -> str:
    from ctreview.study.cohort import executors, running
    from ctreview.study.cohort.analysis import analyse_cohort
    from ctreview.study.cohort.members import members_of
    from ctreview.study.cohort.outcome import Plan
    from ctreview.study.cohort.summary import Cohort

    if arguments.scheduler and arguments.workers is not None:
        raise InputError("A cluster has its own workers. Drop --workers or --scheduler.")
    venue = (
        executors.cluster(arguments.scheduler)
        if arguments.scheduler
        else executors.this_machine(arguments.workers)
    )
    plan = Plan(
        _cohort_set(arguments),
        options.rules_from(arguments),
        arguments.against == "reviewed",
        options.signal_flags(arguments),
        options.given(arguments, *(field.name for field in fields(AnnotationChoices))),
    )
    members = members_of(arguments.folder, arguments.animals)
    _check_destinations(arguments)
    run = running.run_cohort(members, plan, venue)
    for member, outcome in run.outcomes.items():
        for warning in outcome.warnings:
            warn(warning if member.path.stem in warning else f"{member.path.name}: {warning}")
    for member, reason in run.failures.items():
        warn(f"{member.path.name} was not studied. {reason}")
    if not run.outcomes:
        raise InputError(f"{arguments.folder}: no recording could be studied. {run.failures[members[0]]}")
    cohort = Cohort(run, apply_exclusions=arguments.apply_exclusions)
    resumed = f"Resumed: {counted(run.resumed, 'recording')} done before, with the same files and settings.\n"
    return resumed * bool(run.resumed) + _finish(
        arguments, analyse_cohort(arguments.folder, cohort), cohort.general_set
    )


def _check_destinations(arguments: argparse.Namespace) -> None:
    from ctreview.study.report import prepare_folder

    if arguments.save_set is not None:
        check_name(arguments.save_set)
    prepare_folder(arguments.output)


def _read_recording(arguments: argparse.Namespace) -> tuple[Signal, Reference]:
    from ctreview.formats.annotations import read_excluded
    from ctreview.review.stored import find_review, read_review
    from ctreview.scoring.curves import reference_for
    from ctreview.study.cohort.outcome import reviewed_reference

    if arguments.against == "original":
        signal = options.load_signal(arguments)
        return signal, reference_for(signal, *options.load_annotations(arguments, signal))
    if arguments.annotations:
        raise InputError(
            "--against reviewed takes the annotations from the review. Drop it or --annotations."
        )
    path = find_review(arguments.recording)
    if path is None:
        raise InputError(
            f"{arguments.recording}: it has no review. Review it first, or drop --against reviewed."
        )
    review = read_review(path)
    choices = replace(review.signal_choices, **options.signal_flags(arguments))
    signal = options.load_signal(argparse.Namespace(recording=arguments.recording, **vars(choices)))
    excluded = read_excluded(arguments.exclude, signal) if arguments.exclude else Intervals()
    return signal, reviewed_reference(review, signal, excluded)


def _cohort_set(arguments: argparse.Namespace) -> ParameterSet:
    """The flags as one set, so that a bad one is refused at once and a cluster needs no saved sets."""
    named = set_named(arguments.preset or "auto")
    in_mv = any(options.given(arguments, "alpha", "beta", "xi").values())
    if in_mv and named.calibrated and arguments.method != SpikeWaveParameters.method:
        raise InputError(
            "--alpha, --beta and --xi are in mV, and this preset is calibrated for each recording. "
            "Add --preset general to give all recordings the same thresholds."
        )
    if arguments.baseline_s:
        raise InputError(
            "--baseline names a quiet span of one recording, so a cohort cannot use it. Drop it."
        )
    # The set keeps nothing of the signal that it is calibrated on, so any centred one will do.
    stand_in = Signal(np.sin(np.arange(10 * TARGET_RATE_HZ) ** 2), TARGET_RATE_HZ)
    chosen = ParameterSet.of(
        options.parameters_from(arguments, stand_in), stand_in if named.rate_hz else None
    )
    return replace(
        chosen, may_remove_baseline=named.may_remove_baseline and arguments.remove_baseline is not False
    )


def _finish(arguments: argparse.Namespace, analysis: "Analysis", best: ParameterSet | None) -> str:
    from ctreview.study.exhibits import printable
    from ctreview.study.report import write_report

    report = write_report(analysis, arguments.output)
    for caution in analysis.cautions:
        warn(caution)
    lines = [analysis.source, *analysis.findings, f"Report: {report}"]
    if arguments.save_set is not None:
        if best is None:
            raise InputError(f"There are no parameters to save as “{arguments.save_set}”. {report} says why.")
        save_set(arguments.save_set, best)
        lines.append(f"Saved the parameters as “{arguments.save_set}”.")
    return "\n".join(map(printable, lines))
