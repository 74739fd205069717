"""The commands that read a review: `export`, `cases` and `methods`. None writes to it."""

import argparse
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ctreview.cli import detector_flags, loading, options
from ctreview.cli.terminal import print_or_write
from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.timetext import format_duration
from ctreview.detection.detectors import parameters_from_json
from ctreview.formats.recordings import is_recording
from ctreview.review.cases.cases import Cases, Proposals
from ctreview.review.cases.findings import find
from ctreview.review.cases.queue import Queue
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.export import EXPORT_FORMATS, export_review, format_for
from ctreview.review.methods import methods_paragraph
from ctreview.review.model.classifier import FIRST_MODEL
from ctreview.review.model.history import History
from ctreview.review.model.marks import proposed_marks
from ctreview.review.opening.identity import SourceRequest, identify
from ctreview.review.references import past_the_end, read_annotations, spans_not_taken_in
from ctreview.review.storage.places import is_review
from ctreview.review.storage.settings import Arrangement, AuditSettings
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.sources.guard import OutputKind, check_output, csv_kind, writing
from ctreview.sources.loader import load
from ctreview.sources.source import Source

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
_SAME_LENGTH_S = 1
_CASE_COLUMNS = (*_FIRST_CASE_COLUMNS, "proposed_onset_s", "proposed_offset_s")
_CASES = csv_kind("cases", _FIRST_CASE_COLUMNS, _CASE_COLUMNS)


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("cases", description="List the cases, the likeliest mistakes first.")
    parser.set_defaults(run=_cases)
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    options.add_recording_flags(parser)
    options.add_annotation_flags(parser)
    detector_flags.add_flags(parser)

    parser = _add_review_command(subparsers, "export", _export, "Write out a review.")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", required=True)
    parser.add_argument("--format", choices=EXPORT_FORMATS, help="default: by the name's ending, or else csv")

    parser = _add_review_command(
        subparsers, "methods", _methods, "Write a paragraph for a paper's methods section."
    )
    parser.add_argument("-o", "--output", type=Path, metavar="TXT", help="default: standard output")


def _add_review_command(subparsers: Any, name: str, run: Any, summary: str) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(name, description=summary)
    parser.set_defaults(run=run)
    parser.add_argument("review", type=Path, metavar="REVIEW", help="a .ctreview file, or its recording")
    parser.add_argument(
        "--channel", metavar="NAME", help="whose review, if the recording holds several animals"
    )
    return parser


def _cases(arguments: argparse.Namespace) -> str:
    if arguments.output:
        check_output(arguments.output, _CASES)
    source, review = identify(loading.source_request(arguments, arguments.recording))
    loaded = load(source)
    signal = loaded.signal
    if review and review.history.has_edits and not arguments.annotations:
        review.check(signal)
        expert, layers = review.expert, review.history.layers
    else:
        annotations = read_annotations(loaded)
        expert = annotations.seizures if annotations else NO_INTERVALS
        layers = History(proposed_marks(expert, "expert"), []).layers
    if review and review.settings.parameters and not detector_flags.any_typed(arguments):
        parameters = parameters_from_json(review.settings.parameters)
    else:
        parameters = detector_flags.parameters_for(arguments, signal)
    settings = review.settings if review else AuditSettings()
    proposals = Proposals(
        expert, find(signal, parameters, expert), list(settings.raters.values()), settings.tolerance_s
    )
    cases, exclusions = proposals.cases(layers.seizures.intervals), loaded.exclusions()
    unscored = Intervals.union(past_the_end(signal), spans_not_taken_in(exclusions, review))
    verdicts = Verdicts(cases, layers, unscored)
    rows = list(_case_rows(cases, verdicts))
    return print_or_write(arguments.output, _CASES, _CASE_COLUMNS, rows, "case")


def _case_rows(cases: Cases, verdicts: Verdicts) -> Iterator[tuple[object, ...]]:
    figures = [cases.evidence["likeness"], cases.doubt, *(cases.evidence[name] for name in _EVIDENCE)]
    for case in Queue.arranged(cases, verdicts, Arrangement(), FIRST_MODEL).rows.tolist():
        values = [None if math.isnan(each[case]) else round(float(each[case]), 4) for each in figures]
        decision = verdicts.shown_status(case), verdicts.how(case)
        kept = verdicts.edges(case)
        yield *verdicts.marked_span_s(case), cases.kind(case), *values, *decision, kept[0][0], kept[-1][1]


def _export(arguments: argparse.Namespace) -> str:
    format_name = arguments.format or format_for(arguments.output)
    export_review(_review_to_report(arguments), arguments.output, format_name)
    return f"Wrote {arguments.output} ({EXPORT_FORMATS[format_name].title})."


def _methods(arguments: argparse.Namespace) -> str:
    paragraph = methods_paragraph(_review_to_report(arguments))
    if not arguments.output:
        return paragraph
    with writing(arguments.output, OutputKind("methods")) as draft:
        draft.write_text(f"{paragraph}\n", "utf-8", "replace")
    return f"Wrote {arguments.output}."


def _review_to_report(arguments: argparse.Namespace) -> StoredReview:
    """A review needs no recording. If that is at hand and has another length, though, the user is told."""
    review = _review_named(arguments.review, arguments.channel)
    recording = (
        review.path.parent / review.recording_name if is_review(arguments.review) else arguments.review
    )
    duration_s = review.duration_s
    with suppress(InputError), collect_warnings():  # opening it will say what is wrong
        if recording.is_file():
            duration_s = load(Source(recording, review.signal_choices), may_be_flat=True).signal.duration_s
    if abs(duration_s - review.duration_s) > _SAME_LENGTH_S:
        warn(
            f"{recording.name} now lasts {format_duration(duration_s)}, but this is of the "
            f"{format_duration(review.duration_s)} that it lasted when it was last reviewed. Open it in the "
            "window to bring the review up to date."
        )
    return review


def _review_named(path: Path, channel: str | None) -> StoredReview:
    if is_review(path):
        if channel:
            raise InputError(
                f"{path}: a review is of one channel already. Drop --channel, or name the recording."
            )
        return read_review(path)
    _, review = identify(SourceRequest(path, {"channel": channel}))
    if review is None and path.is_file() and is_recording(path):
        which = f"channel {channel}" if channel else "it"
        raise InputError(f"{path}: {which} has no review yet. Open it in the window first.")
    return review or read_review(path)
