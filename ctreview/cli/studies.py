"""The commands `study` and `cohort`, and what `results` shares with them."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ctreview.cli import detector_flags, loading, options
from ctreview.core.errors import InputError, warn
from ctreview.core.words import counted
from ctreview.detection.parameter_set import ParameterSet
from ctreview.study.parameter_sets import check_name, save_set

if TYPE_CHECKING:
    from ctreview.project.session import ProjectSession
    from ctreview.study.cohort.executors import Workers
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
    add_worker_flags(cohort)
    _add_flags(cohort, of_one_recording=False)
    cohort.set_defaults(run=run_cohort)


def add_worker_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("the workers").add_argument
    flag("--workers", type=int, metavar="N", help="recordings at a time (default: one a core, up to 4)")
    flag("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must see the same files")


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
    detector_flags.add_flags(parser)
    options.add_rule_flags(parser, with_rho=of_one_recording)


def run_study(arguments: argparse.Namespace) -> str:
    from ctreview.study.recording import RecordingStudy
    from ctreview.study.recording_analysis import analyse_recording

    rules = options.rules_from(arguments)
    _check_destinations(arguments)
    reviewed = arguments.against == "reviewed"
    if reviewed and arguments.annotations:
        raise InputError(
            "--against reviewed takes the annotations from the review. Drop it or --annotations."
        )
    signal, parameters, outcome = loading.load_with_outcome(arguments, reviewed=reviewed)
    study = RecordingStudy(
        arguments.recording.name,
        signal,
        parameters,
        outcome.reference,
        outcome.reference_name,
        rules,
        outcome.is_detectors_own,
    )
    analysis = analyse_recording(study)
    optimal = ParameterSet.of(study.optimal[1].parameters, signal) if study.optimal else None
    return _finish(arguments, analysis, optimal)


def run_cohort(arguments: argparse.Namespace) -> str:
    from ctreview.study.cohort import running
    from ctreview.study.cohort.analysis import analyse_cohort
    from ctreview.study.cohort.members import members_of
    from ctreview.study.cohort.summary import Cohort
    from ctreview.study.cohort.sweeps import Plan

    workers = workers_from(arguments)
    plan = Plan(
        detector_flags.set_for_cohort(arguments),
        options.rules_from(arguments),
        arguments.against == "reviewed",
        options.signal_flags(arguments),
        options.annotation_choices(arguments),
    )
    members = members_of(arguments.folder, arguments.animals, arguments.channel)
    _check_destinations(arguments)
    run = running.run_cohort(members, plan, workers)
    warn_of({member: outcome.warnings for member, outcome in run.outcomes.items()}, run.failures)
    if not run.outcomes:
        raise InputError(f"{arguments.folder}: no recording could be studied. {run.failures[members[0]]}")
    cohort = Cohort(plan, run, apply_exclusions=arguments.apply_exclusions)
    text = _finish(arguments, analyse_cohort(arguments.folder, cohort), cohort.general_set)
    return with_resumed(run.resumed, text)


def workers_from(arguments: argparse.Namespace) -> "Workers":
    from ctreview.study.cohort.executors import cluster, this_machine

    if arguments.scheduler and arguments.workers is not None:
        raise InputError("A cluster has its own workers. Drop --workers or --scheduler.")
    return cluster(arguments.scheduler) if arguments.scheduler else this_machine(arguments.workers)


def warn_of(warnings: Mapping["ProjectSession", list[str]], failures: Mapping["ProjectSession", str]) -> None:
    for member, own in warnings.items():
        for warning in own:
            warn(warning if member.path.stem in warning else f"{member.path.name}: {warning}")
    for member, reason in failures.items():
        warn(f"{member.path.name} was not studied. {reason}")


def with_resumed(resumed: int, text: str) -> str:
    remark = f"Resumed: {counted(resumed, 'recording')} done before, with the same files and settings."
    return f"{remark}\n{text}" if resumed else text


def publish(analysis: "Analysis", folder: Path) -> str:
    """Write the report, and return the text to print."""
    from ctreview.study.exhibits import printable
    from ctreview.study.report import write_report

    report = write_report(analysis, folder)
    for caution in analysis.cautions:
        warn(caution)
    return "\n".join(map(printable, [analysis.source, *analysis.findings, f"Report: {report}"]))


def _check_destinations(arguments: argparse.Namespace) -> None:
    from ctreview.study.report import prepare_folder

    if arguments.save_set is not None:
        check_name(arguments.save_set)
    prepare_folder(arguments.output)


def _finish(arguments: argparse.Namespace, analysis: "Analysis", best: ParameterSet | None) -> str:
    from ctreview.study.exhibits import printable

    text = publish(analysis, arguments.output)
    if arguments.save_set is None:
        return text
    if best is None:
        raise InputError(
            f"There are no parameters to save as “{arguments.save_set}”. "
            f"The report in {arguments.output} says why."
        )
    save_set(arguments.save_set, best)
    return f"{text}\nSaved the parameters as “{printable(arguments.save_set)}”."
