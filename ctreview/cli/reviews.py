"""The commands that read a review: `export`, `cases` and `methods`. None writes to it."""

import argparse
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ctreview.cli import detector_flags, loading, options, studies
from ctreview.cli.terminal import print_or_write
from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.event_types import SEIZURE, type_name
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.formats.recordings import is_recording
from ctreview.review.assist.activity import ACTIVITY_ROLES
from ctreview.review.cases.cases import Cases, Proposals
from ctreview.review.cases.findings import find
from ctreview.review.cases.queue import Queue
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.export import EXPORT_FORMATS, export_review, format_for
from ctreview.review.methods.paragraph import methods_paragraph
from ctreview.review.model.classifier import FIRST_MODEL
from ctreview.review.model.history import History
from ctreview.review.model.marks import listed_marks
from ctreview.review.opening.lists import read_annotations, spans_not_taken_in
from ctreview.review.opening.montages import evidence_montage
from ctreview.review.opening.moves import find_recording
from ctreview.review.opening.outcomes import session_outcomes, stored_parameters
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import resolve_unasked, source_of
from ctreview.review.opening.types import type_for_detector
from ctreview.review.outcome import Outcome, absent_from, outcomes_by_type
from ctreview.review.storage.places import is_review
from ctreview.review.storage.settings import Arrangement, AuditSettings
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.guard import OutputKind, check_output, csv_kind, writing
from ctreview.sources.loader import load
from ctreview.sources.pairing import recordings_in

_EVIDENCE = ("strength", "regularity", "sameness", "spikiness", "amplitude", "agreement")
_FIRST_CASE_COLUMNS = (
    "onset_s",
    "offset_s",
    "kind",
    "likeness",
    "doubt",
    *_EVIDENCE,
    "status",
    "decided_how",
)
_CASE_COLUMNS = (*_FIRST_CASE_COLUMNS, "proposed_onset_s", "proposed_offset_s", *ACTIVITY_ROLES)
_CASES = csv_kind("cases", _FIRST_CASE_COLUMNS, _CASE_COLUMNS)


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("cases", description="List the cases, the likeliest mistakes first.")
    parser.set_defaults(run=_cases)
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    parser.add_argument(
        "--emg", metavar="NAME", help="the animal's EMG, as evidence (default: the montage's)"
    )
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser)
    detector_flags.add_flags(parser)

    parser = _add_review_command(subparsers, "export", _export, "Write out a review.")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", required=True)
    parser.add_argument("--format", choices=EXPORT_FORMATS, help="default: by the name's ending, or else csv")
    parser.add_argument(
        "--event-type", metavar="TYPE", help="for a format that holds one (default: the first)"
    )

    parser = _add_review_command(
        subparsers,
        "methods",
        _methods,
        "Write a paragraph for a paper's methods section.",
        "a .ctreview file, its recording, or a project's folder",
    )
    studies.add_worker_flags(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="TXT", help="default: standard output")


def _add_review_command(
    subparsers: Any, name: str, run: Any, summary: str, subject: str = "a .ctreview file, or its recording"
) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(name, description=summary)
    parser.set_defaults(run=run)
    parser.add_argument("review", type=Path, metavar="REVIEW", help=subject)
    parser.add_argument(
        "--channel", metavar="NAME", help="whose review, if the recording holds several animals"
    )
    return parser


def _cases(arguments: argparse.Namespace) -> str:
    if arguments.output:
        check_output(arguments.output, _CASES)
    resolved = resolve_unasked(loading.source_request(arguments, arguments.recording))
    review = resolved.review
    loaded = load(resolved.source)
    signal = loaded.signal
    parameters = stored_parameters(review)
    is_typed = parameters is None or detector_flags.any_typed(arguments)
    if parameters is None or is_typed:
        parameters = detector_flags.parameters_for(arguments, signal)
    if review and review.history.has_edits and not arguments.annotations:
        review.check(signal)
        history = review.history
        listed = review.expert_by_type
    else:
        annotations = read_annotations(loaded)
        listed = annotations.events if annotations else {SEIZURE: NO_INTERVALS}
        history = History(listed_marks(listed, "expert"), [])
    event_type = review.event_type if review else SEIZURE
    if is_typed:
        event_type = type_for_detector(parameters, history.expert_types, next(iter(listed)))
    expert = listed.get(event_type, NO_INTERVALS)
    layers = history.tracks.layers(event_type)
    settings = review.of_type(event_type).settings if review else AuditSettings()
    findings = find(signal, parameters, expert, event_type=event_type)
    activity = evidence_montage(resolved.source, signal, review, arguments.emg).activity
    activity = activity.seeking(findings.weighed_type, settings.sought)
    proposals = Proposals(expert, findings, list(settings.raters.values()), settings.tolerance_s, activity)
    cases, exclusions = proposals.cases(layers.seizures.intervals), loaded.exclusions()
    unscored = Intervals.union(absent_from(signal), spans_not_taken_in(exclusions, review))
    verdicts = Verdicts(cases, layers, unscored, history.tracks.time_of_other_types(event_type))
    rows = list(_case_rows(cases, verdicts))
    return print_or_write(arguments.output, _CASES, _CASE_COLUMNS, rows, "case")


def _case_rows(cases: Cases, verdicts: Verdicts) -> Iterator[tuple[object, ...]]:
    figures = [cases.evidence["likeness"], cases.doubt, *(cases.evidence[name] for name in _EVIDENCE)]
    for case in Queue.arranged(cases, verdicts, Arrangement(), FIRST_MODEL).rows.tolist():
        values = [_rounded(each[case]) for each in figures]
        levels = [_rounded(cases.evidence[name][case]) for name in ACTIVITY_ROLES]
        decision = verdicts.shown_status(case), verdicts.how(case)
        kept = verdicts.edges(case)
        proposed_s = kept[0][0], kept[-1][1]
        yield *verdicts.marked_span_s(case), cases.kind(case), *values, *decision, *proposed_s, *levels


def _rounded(value: float) -> float | None:
    return None if math.isnan(value) else round(float(value), 4)


def _export(arguments: argparse.Namespace) -> str:
    format_name = arguments.format or format_for(arguments.output)
    review, outcomes = _review_and_outcome(arguments)
    event_type = None if arguments.event_type is None else type_name(arguments.event_type)
    if event_type and event_type not in outcomes:
        raise InputError(f"{review.path}: it has no type “{event_type}”. Choose among {', '.join(outcomes)}.")
    if event_type and format_name in ("csv", "csv-with-rejected", "history"):
        raise InputError("The CSV exports hold every type, in the column event_type. Drop --event-type.")
    export_review(review, outcomes, arguments.output, format_name, event_type)
    return f"Wrote {arguments.output} ({EXPORT_FORMATS[format_name].title})."


def _methods(arguments: argparse.Namespace) -> str:
    path = arguments.review
    is_project = path.is_dir() and (not is_recording(path) or bool(recordings_in(path)))
    paragraph = (
        _project_methods(arguments) if is_project else methods_paragraph(*_review_and_outcome(arguments))
    )
    if not arguments.output:
        return paragraph
    with writing(arguments.output, OutputKind("methods")) as draft:
        draft.write_text(f"{paragraph}\n", "utf-8", "replace")
    return f"Wrote {arguments.output}."


def _project_methods(arguments: argparse.Namespace) -> str:
    from ctreview.study.results.experiment import gather
    from ctreview.study.results.methods import project_methods
    from ctreview.study.results.plan import ResultsPlan

    plan = ResultsPlan(signal_flags={"channel": arguments.channel} if arguments.channel else {})
    experiment = gather(arguments.review, None, plan, studies.workers_from(arguments))
    studies.warn_of({}, experiment.run.failures)
    return project_methods(experiment)


def _review_and_outcome(arguments: argparse.Namespace) -> tuple[StoredReview, dict[str, Outcome]]:
    """Return the outcome for the recording as it is now, or as the review knows it if it is not at hand."""
    review = _review_named(arguments.review, arguments.channel)
    recording = arguments.review
    with suppress(InputError):  # opening it will say what is wrong
        with collect_warnings():
            if is_review(recording):
                recording = find_recording(review, None)
            loaded = load(source_of(Request(recording), review)) if isinstance(recording, Path) else None
        if loaded:
            return _with_start(review, loaded.signal.start), session_outcomes(loaded, review)
    outcomes = outcomes_by_type(review)
    for sentence in dict.fromkeys(each.describe_uncovered() for each in outcomes.values() if each.uncovered):
        warn(f"{review.path.name}: {sentence}")
    return review, outcomes


def _with_start(review: StoredReview, start: datetime | None) -> StoredReview:
    """Return the review with today's start of its recording, which may have been corrected since."""
    recording = replace(review.settings.recording, start=start or review.start)
    return replace(review, settings=replace(review.settings, recording=recording))


def _review_named(path: Path, channel: str | None) -> StoredReview:
    if is_review(path):
        if channel:
            raise InputError(
                f"{path}: a review is of one channel already. Drop --channel, or name the recording."
            )
        return read_review(path)
    review = resolve_unasked(Request(path, {"channel": channel} if channel else {}, same_animal=False)).review
    if review is None and path.is_file() and is_recording(path):
        which = f"channel {channel}" if channel else "it"
        raise InputError(f"{path}: {which} has no review yet. Open it in the window first.")
    return review or read_review(path)
