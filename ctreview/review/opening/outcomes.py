"""The outcome of a session that is not open in the window, for commands and workers."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings, warn
from ctreview.core.event_types import ARTEFACT, SEIZURE, ByType, counted_events, time_of_other_types
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.words import counted
from ctreview.detection.detectors import detect, parameters_from_json
from ctreview.detection.interface import DetectorParameters
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.recordings.timeline.changes import changed_spans
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.review.audit.scores import AGAINST_ITSELF
from ctreview.review.cases.cases import Proposals
from ctreview.review.cases.findings import find
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.model.marks import labelled_intervals
from ctreview.review.model.tracks import Tracks
from ctreview.review.opening.lists import further_exclusions, read_annotations
from ctreview.review.outcome import (
    DETECTED,
    ORIGINAL,
    OpenCases,
    Outcome,
    absent_from,
    outcomes_by_type,
    review_outcome,
    uncovered_by_lists,
)
from ctreview.review.storage.stored import StoredReview, present_spans
from ctreview.scoring.events import overlaps_any
from ctreview.sources.loader import Loaded
from ctreview.sources.source import Source


def session_outcomes(
    loaded: Loaded,
    review: StoredReview | None,
    *,
    reviewed: bool = True,
    detector: DetectorParameters | None = None,
) -> dict[str, Outcome]:
    """Return the outcome of each type of event, and warn of time that is not scored.

    With a `detector`, its detections count. Otherwise the review's events do, if they are asked for and
    there is a review, or else the original annotations.
    """
    if review:
        review.check(loaded.signal)
    excluded = further_exclusions(loaded, review)
    if detector:
        detected = _detected(
            loaded.signal, detector, Intervals.union(excluded, _own_exclusions(loaded, review))
        )
        outcomes = {detected.event_type: detected}
    elif review and reviewed and not _has_missed_its_list(loaded, review):
        outcomes = _reviewed(loaded, review, excluded)
    else:
        outcomes = _original(loaded, review, Intervals.union(excluded, _own_exclusions(loaded, review)))
    for sentence in dict.fromkeys(each.describe_uncovered() for each in outcomes.values() if each.scored_s):
        if sentence:
            warn(f"{loaded.source.path.name}: {sentence}")
    return outcomes


def session_outcome(
    loaded: Loaded, review: StoredReview | None, *, reviewed: bool = True, event_type: str = SEIZURE
) -> Outcome:
    """Return the outcome to score a detector against: that of its type, or else of the session's first."""
    outcomes = session_outcomes(loaded, review, reviewed=reviewed)
    chosen = outcomes.get(event_type) or next(iter(outcomes.values()))
    others = [each for each in outcomes.values() if each is not chosen and each.events]
    if others:
        left = " and ".join(counted_events(len(each.events), each.event_type) for each in others)
        used = counted_events(len(chosen.events), chosen.event_type)
        warn(f"{loaded.source.path.name}: the detector is scored against its {used}, and not its {left}.")
    return chosen


def stored_parameters(review: StoredReview | None) -> DetectorParameters | None:
    """Return the parameters that a review was left with; None if it has none, or their detector is absent."""
    if review is None or review.settings.parameters is None:
        return None
    try:
        return parameters_from_json(review.settings.parameters)
    except InputError as error:
        warn(f"{review.path.name}: its decisions are kept, but its detector cannot be used. {error}")
        return None


def no_annotations(source: Source, or_else: str = "") -> InputError:
    return InputError(
        f"{source.path.name}: it has no annotations, inside it or beside it under the same name. "
        f"Give them such a name{or_else}."
    )


def _detected(signal: Signal, detector: DetectorParameters, excluded: Intervals) -> Outcome:
    detection = detect(signal, detector)
    for caution in detection.cautions:
        warn(caution)
    return Outcome.of_list(DETECTED, signal, detection.seizures, excluded, NO_INTERVALS, detector.event_type)


def _reviewed(loaded: Loaded, review: StoredReview, excluded: Intervals) -> dict[str, Outcome]:
    signal = loaded.signal

    def find_open_cases(review: StoredReview, parameters: DetectorParameters) -> OpenCases:
        findings = find(signal, parameters, review.expert, event_type=review.event_type)
        raters = list(review.settings.raters.values())
        proposals = Proposals(review.expert, findings, raters, review.settings.tolerance_s)
        layers = review.layers
        cases = proposals.cases(layers.seizures.intervals)
        unscored = Intervals.union(absent_from(signal, changed or NO_INTERVALS), excluded)
        other_types = review.history.tracks.time_of_other_types(review.event_type)
        return Verdicts(cases, layers, unscored, other_types).open_cases

    outdated = _listed_since(loaded, review)
    _warn_of_unlisted(signal, review.coverage.presumed_free.without(outdated))
    changed = changed_spans(signal, review.files) if isinstance(signal, TimelineSignal) else None
    _warn_of_labels(review)

    def outcome_of(review: StoredReview) -> Outcome:
        parameters = stored_parameters(review)
        finder = partial(find_open_cases, review, parameters) if parameters else None
        return review_outcome(review, signal, finder, excluded=excluded, outdated=outdated, changed=changed)

    return outcomes_by_type(review, outcome_of)


def _warn_of_labels(review: StoredReview) -> None:
    tracks = review.history.tracks
    marks = tracks.layers().seizures.labelled_otherwise
    kinds = Counter(mark.counted_as for mark in marks)
    artefacts = kinds.pop(ARTEFACT, 0)
    if artefacts:
        warn(f"{review.path.name}: {counted(artefacts, 'mark')} labelled as artefact, and not counted.")
    if kinds and len(tracks.as_labelled.event_types) > 1:
        moved = " and ".join(counted_events(count, name) for name, count in kinds.items())
        warn(f"{review.path.name}: by their labels, {moved} are counted apart from the seizures.")


def _original(loaded: Loaded, review: StoredReview | None, excluded: Intervals) -> dict[str, Outcome]:
    signal = loaded.signal

    def of_list(are_detections: bool, events: ByType, uncovered: Intervals) -> dict[str, Outcome]:
        source = DETECTED if are_detections else ORIGINAL
        is_empty = not any(events.values())
        return {
            name: replace(
                Outcome.of_list(source, signal, rows, excluded, uncovered, name),
                lists_nothing=is_empty,
                other_types=time_of_other_types(events, name),
            )
            for name, rows in events.items()
        }

    if review and _has_only_copy(review, loaded.source):
        if review.expert_is_detector:
            warn(f"{review.path.name}: {AGAINST_ITSELF}")
        uncovered = uncovered_by_lists(
            review.of_type(next(iter(review.expert_by_type))), signal.duration_s, signal.gaps
        )
        tracks = Tracks().changed((), review.history.expert).as_labelled
        names = tracks.event_types or [SEIZURE]
        events = {name: labelled_intervals(tracks.layers(name).seizures.marks) for name in names}
        return of_list(review.expert_is_detector, events, uncovered)
    annotations = read_annotations(loaded)
    if annotations is None:
        raise no_annotations(loaded.source, ", or name them with --annotations")
    uncovered = annotations.damaged_files
    if annotations.listed_files is not None:
        unlisted = present_spans(signal).without(Intervals.union(annotations.listed_files, uncovered))
        unlisted = unlisted.without(review.coverage.said_free if review else NO_INTERVALS)
        if review and review.coverage.unlisted_is_unscored:
            uncovered = Intervals.union(uncovered, unlisted)
        else:
            _warn_of_unlisted(signal, unlisted)
    return of_list(annotations.are_detections, annotations.events, uncovered)


def _own_exclusions(loaded: Loaded, review: StoredReview | None) -> Intervals:
    """Return the review's excluded spans, unless a list of others was named."""
    if not (review and review.excluded) or loaded.source.exclusions:
        return NO_INTERVALS
    warn(f"The excluded spans in {review.path.name} are left out of the scores.")
    return review.excluded


def _has_missed_its_list(loaded: Loaded, review: StoredReview) -> bool:
    """Return whether a list has come after a first look, in which nothing was done."""
    if review.coverage.listed or review.history.has_edits:
        return False
    with suppress(InputError), collect_warnings():  # they are repeated when it is read in earnest
        return read_annotations(loaded) is not None
    return False


def _listed_since(loaded: Loaded, review: StoredReview) -> Intervals:
    """Return the files whose list has seizures or is damaged, and warn of the damaged ones."""
    signal = loaded.signal
    if not (isinstance(signal, TimelineSignal) and signal.present_spans.without(review.coverage.listed)):
        return NO_INTERVALS
    lists = None
    with suppress(InputError), collect_warnings():  # opening it will say what is wrong
        lists = read_annotations(loaded)
    if lists is None or lists.listed_files is None:
        return NO_INTERVALS
    if damaged := lists.damaged_files.without(review.coverage.listed):
        warn(
            f"{signal.name}: the list of {quote_all(signal.names_in(damaged), most=4)} cannot be read. "
            "Opening the timeline says why. Mend the list, or decide that file's cases."
        )
    with_rows = lists.listed_files.where(overlaps_any(lists.listed_files, lists.covered))
    return Intervals.union(with_rows, lists.damaged_files)


def _warn_of_unlisted(signal: Signal, unlisted: Intervals) -> None:
    if unlisted and isinstance(signal, TimelineSignal):
        names = signal.names_in(unlisted)
        warn(
            f"{signal.name}: there is no list for {counted(len(names), 'file')} of {len(signal.parts)} "
            f"({quote_all(names, most=4)}), whose time counts as free of seizures. If nobody scored it, "
            "say so in the window. If it has none, a list with only a header says so."
        )


def _has_only_copy(review: StoredReview, source: Source) -> bool:
    """Return whether the list that it began from is gone, or was read by a script in an unknown way."""
    began_from = review.list_path(source.path)
    if began_from is None:
        return bool(review.history.expert) and source.find_annotations() is None
    if source.annotations is None:
        return not _is_same(began_from, source.find_annotations())
    return _is_same(began_from, source.annotations) and not os.path.lexists(began_from)


def _is_same(path: Path, other: Path | None) -> bool:
    return other is not None and path.absolute() == other.absolute()
