"""From a file name to an audit: the recording, its annotations, its review and the detector's findings."""

import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ctreview.core.errors import ChoiceNeeded, InputError, SaveError, collect_warnings, warn
from ctreview.core.intervals import Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import Signal
from ctreview.detection.calibration import refuse_flat
from ctreview.detection.detectors import AnyParameters, parameters_from_json
from ctreview.detection.parameters import Parameters
from ctreview.formats.annotations import read_excluded, read_intervals
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.pairing import annotations_for, exclusions_for
from ctreview.formats.recordings import read_signal
from ctreview.review.audit import Audit
from ctreview.review.findings import find
from ctreview.review.marks import proposed_marks
from ctreview.review.review import Review
from ctreview.review.store import write_review_file
from ctreview.review.stored import (
    SUFFIX,
    StoredReview,
    describe_recording,
    find_review,
    note_review_place,
    read_review,
    review_beside,
    review_in_data_folder,
)
from ctreview.scoring.rules import Rules


@dataclass(frozen=True)
class Request:
    """What to open. Whatever is left out comes from the review, or is found by the recording."""

    path: Path  # a recording or a review
    recording: Path | None = None  # where a review's recording has gone
    signal: Mapping[str, Any] = field(default_factory=dict)  # fields of SignalChoices
    annotations: Path | None = None
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)
    without_annotations: bool = False
    start_over: bool = False  # take these annotations, though the review began from others
    exclusions: Path | None = None
    parameters: Callable[[Signal], AnyParameters] | None = None
    rules: Mapping[str, Any] = field(default_factory=dict)  # fields of Rules


class RecordingMoved(InputError):
    """A review's recording is not where it was."""


class SignalUnclear(ChoiceNeeded):
    def __init__(self, message: str, path: Path, choices: SignalChoices) -> None:
        super().__init__(message)
        self.path, self.choices = path, choices


class AnnotationsUnread(InputError):
    """The recording is fine, but its annotations are not. `path` is None if it is unclear which they are."""

    def __init__(self, cause: InputError, path: Path | None, signal: Signal) -> None:
        super().__init__(str(cause))
        self.path, self.signal, self.is_question = path, signal, isinstance(cause, ChoiceNeeded)


@dataclass(frozen=True)
class Annotations:
    path: Path
    choices: AnnotationChoices
    seizures: Intervals


@dataclass(frozen=True)
class Opened:
    audit: Audit
    unused_annotations: Annotations | None  # those asked for, or changed, which the review did not begin from


def open_audit(request: Request, reviewer: str | None = None) -> Opened:
    """Nothing is written until every input has been read."""
    report_progress(f"Reading {request.path.name}")
    stored, recording = _locate(request)
    settings = stored.settings if stored else {}
    rules = Rules(**{**settings.get("rules", {}), **request.rules})
    choices = replace(stored.signal_choices if stored else SignalChoices(), **request.signal)
    signal = _read_signal(recording, choices)
    # Another channel or gain is meant to give other samples, and needs its own calibration.
    rechosen = stored is not None and choices != stored.signal_choices and not stored.began_with(signal)
    if stored and not rechosen:
        stored.warn_if_changed(signal)
    annotations = _annotations(request, stored, recording, signal)
    kept = stored is not None and (
        annotations is None
        or annotations.seizures == stored.expert
        or (bool(stored.history.entries) and not request.start_over)
    )
    expert = stored.expert if stored and kept else annotations.seizures if annotations else Intervals()
    exclusions = request.exclusions or (None if stored else exclusions_for(recording))
    excluded = read_excluded(exclusions, signal) if exclusions else Intervals()
    findings = find(signal, _parameters(request, {} if rechosen else settings, signal), expert)

    remembered: dict[str, Any] = {"signal_choices": asdict(choices), "recording": describe_recording(signal)}
    if stored and not rechosen:  # so that a changed recording is pointed out every time
        remembered["recording"]["fingerprint"] = settings["recording"]["fingerprint"]
    used = annotations is not None and annotations.seizures == expert
    if annotations and used:
        remembered["annotations"] = str(annotations.path.absolute())
        remembered["annotation_choices"] = asdict(annotations.choices)
    report_progress("Opening the review")
    review = Review(stored.path if stored else _create(recording, expert, remembered), reviewer)
    try:
        if stored and not kept and (earlier := review.start_over(expert)):
            warn(
                f"The review began again from the new annotations. The earlier one is kept as {earlier.name}."
            )
        _record_opening(review, request, remembered, excluded, exclusions)
        audit = Audit(review, signal, findings, rules)
        audit.original.curve, audit.reviewed.curve  # noqa: B018 - scored here, and not in the window's thread
        return Opened(audit, None if used else annotations)
    except BaseException:
        review.close()
        raise


def read_annotations(path: Path, choices: AnnotationChoices, signal: Signal) -> Annotations:
    """A list of seizures, or those that another review is sure of."""
    if path.suffix.lower() != SUFFIX:
        return Annotations(path, choices, read_intervals(path, **asdict(choices), signal=signal))
    stored = read_review(path)
    stored.warn_if_changed(signal)
    return Annotations(path, choices, stored.certain)


def _record_opening(
    review: Review, request: Request, remembered: dict[str, Any], excluded: Intervals, exclusions: Path | None
) -> None:
    was_at = review.stored.recording_path
    try:
        review.remember(**remembered)
        if request.recording and request.recording.absolute() != was_at:
            note_review_place(request.recording, review.path)
    except SaveError as error:  # a review that cannot be written to can still be looked at
        warn(str(error))
    if exclusions and Intervals.union(review.excluded, excluded) != review.excluded:
        with review.editing("exclude") as draft:
            for onset_s, offset_s in excluded:
                draft.exclude(onset_s, offset_s, exclusions.name)
        warn(f"The spans in {exclusions.name} are left out of the scores.")


def _locate(request: Request) -> tuple[StoredReview | None, Path]:
    if request.path.suffix.lower() != SUFFIX:
        found = find_review(request.path) if request.path.name else None
        return read_review(found) if found else None, request.path
    stored = read_review(request.path)
    folder = request.path.parent
    places = [request.recording, folder / request.path.stem, stored.recording_path]
    places += [folder / stored.recording_name] if stored.recording_name else []
    recording = next((place for place in places if place and os.path.exists(place)), None)  # noqa: PTH110
    if recording is None:
        raise RecordingMoved(
            f"{request.path.name}: its recording is no longer at {stored.recording_path or 'a known place'}. "
            "Locate it, or put it beside the review."
        )
    return stored, recording


def _read_signal(recording: Path, choices: SignalChoices) -> Signal:
    try:
        signal = read_signal(recording, **asdict(choices))
    except ChoiceNeeded as question:
        raise SignalUnclear(str(question), recording, choices) from question
    report_progress("Preparing the detector. The very first time, it is compiled, which takes a few seconds")
    refuse_flat(signal)
    return signal


def _annotations(
    request: Request, stored: StoredReview | None, recording: Path, signal: Signal
) -> Annotations | None:
    """The annotations as they are on disk now."""
    if request.without_annotations:
        return None
    if stored and not request.annotations and (stored.expert or stored.history.entries):
        return _reread(stored, recording, signal)
    path = request.annotations
    try:
        path = path or annotations_for(recording)
        if path is None:
            return None
        choices = request.annotation_choices
        if (
            stored
            and choices == AnnotationChoices()
            and str(path.absolute()) == stored.settings.get("annotations")
        ):
            choices = stored.annotation_choices
        return read_annotations(path, choices, signal)
    except InputError as error:
        raise AnnotationsUnread(error, path, signal) from error


def _reread(stored: StoredReview, recording: Path, signal: Signal) -> Annotations | None:
    """The review holds its own copy, so a list that has gone is no loss; one that has changed is news."""
    if "annotations" not in stored.settings:
        return None
    imported = Path(stored.settings["annotations"])
    moved_along = stored.recording_path is not None and imported.parent == stored.recording_path.parent
    path = recording.with_name(imported.name) if moved_along else imported
    if not os.path.exists(path):  # noqa: PTH110
        return None
    try:
        with collect_warnings():  # they were shown at the import
            seizures = read_annotations(path, stored.annotation_choices, signal).seizures
    except InputError:
        warn(f"{path.name} has changed since its import, and no longer reads. The review keeps its own copy.")
        return None
    if seizures != stored.expert and not stored.history.entries:
        warn(f"{path.name} has changed since its import. Nothing was edited yet, so it was imported again.")
    return Annotations(path, stored.annotation_choices, seizures)


def _parameters(request: Request, settings: Mapping[str, Any], signal: Signal) -> AnyParameters:
    if request.parameters:
        return request.parameters(signal)
    if "parameters" in settings:
        return parameters_from_json(settings["parameters"])
    return Parameters.calibrated(signal)


def _create(recording: Path, expert: Intervals, settings: Mapping[str, Any]) -> Path:
    path, marks = review_beside(recording), proposed_marks(expert, "expert")
    try:
        write_review_file(path, marks, settings)
    except SaveError:
        path = review_in_data_folder(recording)
        write_review_file(path, marks, settings, make_folder=True)
        warn(f"The folder of {recording.name} cannot be written to, so its review is kept in {path.parent}.")
    return path
