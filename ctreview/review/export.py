"""Writing a review out: its intervals in several formats, and its audit trail."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import warn
from ctreview.core.event_types import SEIZURE, counted_events
from ctreview.core.files import PathLike, write_csv
from ctreview.core.intervals import US_PER_S
from ctreview.core.timetext import iso_clock
from ctreview.core.words import counted
from ctreview.formats import exports
from ctreview.formats.pauses import pauses_unseen_by_mne
from ctreview.formats.recordings.timeline.known import file_at
from ctreview.review.model.marks import Mark, labelled_intervals
from ctreview.review.outcome import Outcome
from ctreview.review.storage.stored import StoredReview
from ctreview.sources.guard import OutputKind, csv_kind, writing

_FIRST_COLUMNS = (
    *("onset_s", "offset_s", "duration_s", "label", "status", "source", "original_onset_s"),
    *("original_offset_s", "reviewer", "reviewed_at", "note", "onset_clock", "recording", "channel"),
)
_COLUMNS = (*_FIRST_COLUMNS, "decided_how")
_TIMELINE_COLUMNS = (*_COLUMNS, "file", "onset_in_file_s")
_EDGE_COLUMNS = ("onset_source", "offset_source")  # after all that earlier releases wrote
_TYPE_COLUMNS = ("event_type", "racine")
_LAST_COLUMNS = (*_EDGE_COLUMNS, "counted", *_TYPE_COLUMNS)
_MARK_FIELDS = ("onset_s", "offset_s", "status", "label", "note")
_FIRST_HISTORY_COLUMNS = (
    *("edit", "at", "reviewer", "action", "interval_id"),
    *(f"{field}_{when}" for when in ("before", "after") for field in _MARK_FIELDS),
    *("parameters", "blind"),
)
_SECOND_HISTORY_COLUMNS = (*_FIRST_HISTORY_COLUMNS, "decided_how")
_HISTORY_COLUMNS = (*_SECOND_HISTORY_COLUMNS, *_EDGE_COLUMNS, *_TYPE_COLUMNS)
_INTERVALS = csv_kind(
    "intervals",
    _FIRST_COLUMNS,
    _COLUMNS,
    _TIMELINE_COLUMNS,
    _COLUMNS + _LAST_COLUMNS,
    _TIMELINE_COLUMNS + _LAST_COLUMNS,
)


class ExportFormat(NamedTuple):
    title: str
    ending: str  # of the file name that is suggested
    kind: OutputKind


EXPORT_FORMATS = {
    "csv": ExportFormat("Reviewed intervals, CSV", "-reviewed.csv", _INTERVALS),
    "csv-with-rejected": ExportFormat("Reviewed and rejected intervals, CSV", "-reviewed.csv", _INTERVALS),
    "events": ExportFormat("BIDS and SzCORE events", "-reviewed_events.tsv", OutputKind("events")),
    "mne": ExportFormat("MNE annotations", "-reviewed.txt", OutputKind("mne")),
    "edf": ExportFormat("EDF+ annotations", "-reviewed.edf", OutputKind("edf", exports.EDF_SIGNATURE)),
    "summary": ExportFormat(
        "Summary by hour, CSV", "-reviewed-summary.csv", csv_kind("summary", exports.SUMMARY_HEADER)
    ),
    "history": ExportFormat(
        "Audit trail, CSV",
        "-reviewed-history.csv",
        csv_kind("history", _FIRST_HISTORY_COLUMNS, _SECOND_HISTORY_COLUMNS, _HISTORY_COLUMNS),
    ),
}
_SEIZURE_WRITERS = {
    "events": exports.write_events_tsv,
    "mne": exports.write_mne_text,
    "edf": exports.write_edf_annotations,
    "summary": exports.write_summary,
}


def format_for(path: PathLike) -> str:
    """Return the format that a file name suggests."""
    by_suffix = {".tsv": "events", ".txt": "mne", ".edf": "edf"}
    return by_suffix.get(Path(path).suffix.lower(), "csv")


def export_review(
    review: StoredReview,
    outcomes: Mapping[str, Outcome],
    path: PathLike,
    format_name: str,
    event_type: str | None = None,
) -> None:
    """Write every type to a CSV file. The other formats hold one: `event_type`, or else the first."""
    outcome = outcomes.get(event_type or SEIZURE) or next(iter(outcomes.values()))
    with writing(path, EXPORT_FORMATS[format_name].kind, _inputs_of(review)) as draft:
        if format_name == "history":
            write_csv(draft, _HISTORY_COLUMNS, _history_rows(review))
        elif format_name in _SEIZURE_WRITERS:
            certain = [
                mark._replace(label=mark.label_or_type)
                for mark in outcome.layers.seizures
                if mark.status != "unsure"
            ]
            _SEIZURE_WRITERS[format_name](
                draft,
                labelled_intervals(certain).before(outcome.duration_s),
                duration_s=outcome.duration_s,
                start=review.start,
                unscored=outcome.unscored,
                pauses=pauses_unseen_by_mne(review.recording_path, outcome.gaps),
            )
        else:
            marks = _marks_to_export(review, outcomes, format_name == "csv-with-rejected")
            counting = {mark for each in outcomes.values() for mark in each.marks}
            rows = (
                (
                    *_interval_row(mark, review),
                    *_place_in_file(mark, review),
                    *mark.edge_sources,
                    *(int(mark in counting), mark.counted_as, mark.racine),
                )
                for mark in marks
            )
            write_csv(draft, (_TIMELINE_COLUMNS if review.files else _COLUMNS) + _LAST_COLUMNS, rows)
    if format_name in _SEIZURE_WRITERS:
        _say_what_is_left_out(outcome, outcomes, Path(path).name)


def _marks_to_export(
    review: StoredReview, outcomes: Mapping[str, Outcome], with_rejected: bool
) -> list[Mark]:
    """Return the events of every type, and the marks that their labels keep from being any."""
    tracks = review.history.tracks
    marks = [mark for each in outcomes.values() for mark in each.layers.seizures]
    ids = {mark.id for mark in marks}
    marks += [mark for mark in tracks.layers().seizures.labelled_otherwise if mark.id not in ids]
    marks += [mark for mark in tracks if mark.status == "rejected"] if with_rejected else []
    return sorted(marks, key=lambda mark: mark.onset_us)


def _say_what_is_left_out(outcome: Outcome, outcomes: Mapping[str, Outcome], name: str) -> None:
    events = outcome.layers.seizures
    if events.unsure:
        warn(
            f"{name} does not count {counted(len(events.unsure), 'unsure interval')} as seizure. "
            "The CSV export lists them with their status."
        )
    if beyond := len(events.certain) - len(events.certain.before(outcome.duration_s)):
        warn(
            f"{name} leaves out {counted_events(beyond, outcome.event_type)} past the end of the recording. "
            "The CSV export lists them."
        )
    others = [each for each in outcomes.values() if each is not outcome and each.events]
    if others:
        left = " and ".join(counted_events(len(each.events), each.event_type) for each in others)
        warn(f"{name} holds one type of event, and leaves out {left}. The CSV export lists every type.")


def _inputs_of(review: StoredReview) -> list[Path]:
    """Return the review's inputs: where they were, and where they are if the folder has moved."""
    named = review.recording_path, review.settings.annotations, review.settings.expert_from
    paths = [Path(each) for each in named if each]
    return [*paths, *(review.path.parent / path.name for path in paths)]


def _seconds(time_us: int | None) -> float | None:
    return None if time_us is None else time_us / US_PER_S


def _interval_row(mark: Mark, review: StoredReview) -> tuple[object, ...]:
    return (
        *(mark.onset_s, mark.offset_s, _seconds(mark.offset_us - mark.onset_us)),
        *(mark.label_or_type, mark.status, mark.source),
        *(_seconds(mark.original_onset_us), _seconds(mark.original_offset_us)),
        *(mark.reviewer, mark.reviewed_at, mark.note),
        *(iso_clock(mark.onset_s, review.start), review.recording_name, review.channel),
        mark.decided_how,
    )


def _place_in_file(mark: Mark, review: StoredReview) -> tuple[object, ...]:
    """Return the timeline's file in which a mark begins, and when. Both are blank between two files."""
    if not review.files:
        return ()
    file = file_at(review.files, mark.onset_s)
    onset_s = round(mark.onset_s - file.at_s, 6)
    return (file.name, onset_s) if 0 <= onset_s < file.length_s else (None, None)


def _history_rows(review: StoredReview) -> Iterator[tuple[object, ...]]:
    """Yield a row for each interval that an edit touched, and one for an event that touched none."""
    for number, entry in enumerate(review.history.entries, 1):
        sides = [{mark.id: mark for mark in marks} for marks in (entry.before, entry.after)]
        for mark_id in {**sides[0], **sides[1]} or [0]:
            cells = [getattr(side.get(mark_id), field, None) for side in sides for field in _MARK_FIELDS]
            context = (
                entry.conditions.parameters,
                "yes" if entry.conditions.blind else "no",
                getattr(sides[1].get(mark_id), "decided_how", None),
                *getattr(sides[1].get(mark_id), "edge_sources", (None, None)),
                *(
                    getattr(sides[1].get(mark_id) or sides[0].get(mark_id), name, None)
                    for name in _TYPE_COLUMNS
                ),
            )
            yield number, entry.at, entry.reviewer, entry.description, mark_id or None, *cells, *context
