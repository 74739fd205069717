"""Writing a review out: its intervals in several formats, and its audit trail."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ctreview.core.errors import InputError, warn
from ctreview.core.files import PathLike, write_csv
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.timetext import iso_clock
from ctreview.core.words import counted
from ctreview.formats.pairing import annotations_for
from ctreview.review.marks import Mark, labelled_intervals
from ctreview.review.stored import SUFFIX, StoredReview


class ExportFormat(NamedTuple):
    title: str
    ending: str  # of the file name that is suggested


EXPORT_FORMATS = {
    "csv": ExportFormat("Reviewed intervals, CSV", "-reviewed.csv"),
    "csv-with-rejected": ExportFormat("Reviewed and rejected intervals, CSV", "-reviewed.csv"),
    "events": ExportFormat("BIDS and SzCORE events", "-reviewed_events.tsv"),
    "mne": ExportFormat("MNE annotations", "-reviewed.txt"),
    "edf": ExportFormat("EDF+ annotations", "-reviewed.edf"),
    "summary": ExportFormat("Summary by hour, CSV", "-reviewed-summary.csv"),
    "history": ExportFormat("Audit trail, CSV", "-reviewed-history.csv"),
}

_COLUMNS = (
    "onset_s offset_s duration_s label status source original_onset_s original_offset_s "
    "reviewer reviewed_at note onset_clock recording channel"
)
_OTHER_SUFFIXES = (".xlsx", ".xls", ".ods", ".mat", ".json")
_MARK_FIELDS = ("onset_s", "offset_s", "status", "label", "note")


def format_for(path: PathLike) -> str:
    """The format that a file name suggests."""
    by_suffix = {".tsv": "events", ".txt": "mne", ".edf": "edf"}
    return by_suffix.get(Path(path).suffix.lower(), "csv")


def export_review(review: StoredReview, path: PathLike, format_name: str) -> None:
    refuse_inputs(Path(path), _inputs_of(review), review.recording_path, _COLUMNS.replace(" ", ","))
    layers = review.history.layers
    if format_name == "history":
        columns = [f"{field}_{when}" for when in ("before", "after") for field in _MARK_FIELDS]
        header = ["edit", "at", "reviewer", "action", "interval_id", *columns, "parameters", "blind"]
        write_csv(path, header, _history_rows(review))
    elif format_name.startswith("csv"):
        marks = [*layers.seizures, *(layers.rejected if format_name == "csv-with-rejected" else ())]
        marks.sort(key=lambda mark: mark.onset_us)
        write_csv(path, _COLUMNS.split(), [_interval_row(mark, review) for mark in marks])
    else:
        _export_seizures(review, path, format_name)


def _export_seizures(review: StoredReview, path: PathLike, format_name: str) -> None:
    from ctreview.formats import exports  # loads edfio

    write = {
        "events": exports.write_events_tsv,
        "mne": exports.write_mne_text,
        "edf": exports.write_edf_annotations,
        "summary": exports.write_summary,
    }[format_name]
    seizures = labelled_intervals(
        [mark for mark in review.history.layers.seizures if mark.status != "unsure"]
    )
    unscored = Intervals.union(review.gaps, review.excluded, review.unsure)
    write(path, seizures, duration_s=review.duration_s, start=review.start, unscored=unscored)
    if review.unsure:
        warn(
            f"{Path(path).name} does not count {counted(len(review.unsure), 'unsure interval')} as seizure. "
            "The CSV export lists them with their status."
        )


def refuse_inputs(
    target: Path, inputs: Sequence[PathLike | None], recording: Path | None, own_header: str
) -> None:
    """Nothing is written over an input, a review, or a list beside it that is not our own."""
    is_input = target.suffix.lower() == SUFFIX
    for path in filter(None, (recording, *inputs)):
        with suppress(OSError):
            is_input = is_input or target.samefile(path)
    with suppress(OSError, InputError):
        if (
            recording
            and target.exists()
            and (paired := annotations_for(recording))
            and target.samefile(paired)
        ):
            with target.open("rb") as file:
                is_input = is_input or file.readline().strip() != own_header.encode()
    if is_input:
        raise InputError(
            f"{target}: ctreview never replaces a recording, its annotations or a review. "
            "Choose another name."
        )
    if target.suffix.lower() in _OTHER_SUFFIXES:
        raise InputError(
            f"{target}: ctreview does not write {target.suffix} files. "
            "End the name in .csv, which Excel opens."
        )


def _inputs_of(review: StoredReview) -> list[PathLike | None]:
    """Where they were, and where they are if the folder has moved."""
    known = filter(
        None, (review.recording_path, review.settings.get("annotations"), review.settings.get("expert_from"))
    )
    return [
        review.path,
        *(place for path in known for place in (path, review.path.with_name(Path(path).name))),
    ]


def _seconds(time_us: int | None) -> float | None:
    return None if time_us is None else time_us / US_PER_S


def _interval_row(mark: Mark, review: StoredReview) -> tuple[object, ...]:
    return (
        *(mark.onset_s, mark.offset_s, _seconds(mark.offset_us - mark.onset_us)),
        *(mark.label, mark.status, mark.source),
        *(_seconds(mark.original_onset_us), _seconds(mark.original_offset_us)),
        *(mark.reviewer, mark.reviewed_at, mark.note),
        *(iso_clock(mark.onset_s, review.start), review.recording_name, review.channel),
    )


def _history_rows(review: StoredReview) -> Iterator[tuple[object, ...]]:
    """One row for each interval that an edit touched."""
    for number, entry in enumerate(review.history.entries, 1):
        sides = [{mark.id: mark for mark in marks} for marks in (entry.before, entry.after)]
        for mark_id in {**sides[0], **sides[1]}:
            cells = [getattr(side.get(mark_id), field, None) for side in sides for field in _MARK_FIELDS]
            context = entry.parameters, "yes" if entry.blind else "no"
            yield number, entry.at, entry.reviewer, entry.description, mark_id, *cells, *context
