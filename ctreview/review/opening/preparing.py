"""The long part of opening a session, which only reads: resolving, loading, its lists, and detecting."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from ctreview.core.errors import ChoiceNeeded, InputError, warn
from ctreview.core.event_types import in_order
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.progress import report_progress
from ctreview.core.signal import CHUNK_SAMPLES, Signal
from ctreview.formats.recordings.timeline.placing import ClockUnclear
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import is_timeline
from ctreview.review.cases.findings import Findings, find
from ctreview.review.opening.importing import (
    Import,
    Step,
    plan_import,
    read_exclusions,
)
from ctreview.review.opening.request import ClockQuestion, ListQuestion, Question, Request, SignalQuestion
from ctreview.review.opening.resolver import Resolved, resolve
from ctreview.review.opening.types import parameters_to_open_with, type_and_parameters
from ctreview.review.storage.settings import KnownRecording
from ctreview.review.storage.stored import SignalMatch, StoredReview, describe_recording
from ctreview.scoring.rules import Rules
from ctreview.sources.joining import keep_places, state_of
from ctreview.sources.loader import Exclusions, Loaded, check_signal, load

_QUICK_CHUNKS = 6  # so many are indexed and searched in well under a second


@dataclass(frozen=True)
class Prepared:
    request: Request
    resolved: Resolved
    loaded: Loaded
    recording: KnownRecording  # what the review is to know of it
    match: SignalMatch  # with the signal that the review knows
    is_read_anew: bool  # with other choices than the review has, such as another channel
    imported: Import
    exclusions: Exclusions | None
    findings: Findings
    shown: Signal  # what the findings are of: the loaded signal, or its beginning
    state: str | None  # of a timeline's files, before they were read

    @property
    def expert(self) -> Intervals:
        """The Expert layer of the type that the findings are for."""
        return self.imported.expert.get(self.findings.event_type, NO_INTERVALS)


def prepare(
    request: Request,
    *,
    may_be_partial: bool = False,
    answered: Question | None = None,
    resumes_type: bool = True,
) -> Prepared | Question:
    """Read and detect, or return what must be asked first.

    With `may_be_partial`, a timeline that would take long to index gives findings for its beginning. The
    second opinion is left for later, so that the first case need not wait for it. After a question about
    the list has been `answered`, the recording is not read again. Without `resumes_type`, the audit is of
    the review's first type of event, and not of the one that it was left at.
    """
    report_progress(f"Reading {request.path.name}")
    Rules(**request.rules)  # a bad flag is refused before the long work
    resolved = resolve(request)
    if isinstance(resolved, Question):
        return resolved
    state = _state_of(resolved)
    loaded = _load(resolved, answered)
    if isinstance(loaded, Question):
        return loaded
    review = resolved.review
    signal = loaded.signal
    beginning = _beginning_to_show(request, signal, review) if may_be_partial else None
    if beginning is None:
        check_signal(signal)
    match, is_read_anew = _compare(loaded, review, beginning.duration_s if beginning else math.inf)
    # Thresholds that are fitted anew go into the log with the change that called for them.
    shown = beginning if beginning and not is_read_anew else signal
    listed = loaded
    if isinstance(signal, TimelineSignal) and shown is not signal:  # the other files' lists can wait too
        listed = replace(loaded, signal=signal.with_files_before(shown.length))
    imported = plan_import(request, listed, review)
    if isinstance(imported, Question):
        return replace(imported, loaded=loaded)
    exclusions = read_exclusions(listed, review)
    seen_from = review
    if review and not resumes_type:
        types = in_order([*review.history.expert_types, *review.history.tracks.event_types])
        seen_from = review.of_type(next(iter(types), review.event_type))
    event_type, parameters = type_and_parameters(request, shown, seen_from, imported, is_read_anew)
    expert = imported.expert.get(event_type, NO_INTERVALS)
    findings = find(shown, parameters, expert, with_opinion=False, event_type=event_type)
    known = review.files if review and not is_read_anew and imported.step is not Step.BEGIN else ()
    recording = describe_recording(signal, known, shown.duration_s)
    return Prepared(
        request,
        resolved,
        loaded,
        recording,
        match,
        is_read_anew,
        imported,
        exclusions,
        findings,
        shown,
        state,
    )


def prepare_to_follow(request: Request, review: StoredReview) -> Prepared | Question:
    """Read an open review's timeline, which has changed or was shown in part. It never begins again."""
    resolved = resolve(request, review)
    if isinstance(resolved, Question):
        return resolved
    state = _state_of(resolved)
    loaded = _load(resolved)
    if isinstance(loaded, Question):
        return loaded
    signal = loaded.signal
    check_signal(signal)
    match = review.check(signal)
    imported = plan_import(request, loaded, review)
    if isinstance(imported, Question):
        warn(f"No new seizures were taken from the lists. {imported.text}")
    if isinstance(imported, Question) or imported.step not in (Step.KEEP, Step.EXTEND):
        imported = Import(Step.KEEP, None, review.expert_by_type)
    exclusions = read_exclusions(loaded, review)
    expert = imported.expert.get(review.event_type, NO_INTERVALS)
    findings = find(
        signal, parameters_to_open_with(request, signal, review, False), expert, event_type=review.event_type
    )
    keep_places(signal)  # here, since editing a long timeline would hold up the window
    recording = describe_recording(signal, review.files)
    return Prepared(
        request, resolved, loaded, recording, match, False, imported, exclusions, findings, signal, state
    )


def _state_of(resolved: Resolved) -> str | None:
    return state_of(resolved.source.path) if is_timeline(resolved.source.path) else None


def _load(resolved: Resolved, answered: Question | None = None) -> Loaded | Question:
    source = resolved.source
    if isinstance(answered, ListQuestion) and not is_timeline(source.path):  # whose files may have changed
        return Loaded(source, answered.loaded.signal)
    try:
        return load(source, may_be_flat=True)
    except ClockUnclear as unclear:
        return ClockQuestion(str(unclear), unclear)
    except ChoiceNeeded as unclear:
        return SignalQuestion(str(unclear), source.path, source.signal_choices)


def _beginning_to_show(request: Request, signal: Signal, review: StoredReview | None) -> Signal | None:
    """Return a timeline's beginning; None where the whole is as quick, or no thresholds fit it."""
    if not isinstance(signal, TimelineSignal) or signal.stored_count <= _QUICK_CHUNKS * CHUNK_SAMPLES:
        return None
    if review and review.settings.parameters and signal.count_unindexed() <= _QUICK_CHUNKS:
        return None
    with suppress(InputError):
        check_signal(beginning := signal.beginning())
        parameters_to_open_with(request, beginning, review, False)
        return beginning
    return None


def _compare(loaded: Loaded, review: StoredReview | None, until_s: float) -> tuple[SignalMatch, bool]:
    """Return how the signal matches the review's, and whether it is read anew, which needs no warning."""
    if review is None:
        return SignalMatch.SAME, False
    choices = loaded.source.signal_choices
    if review.signal_choices.channel is None and loaded.signal.channel == review.channel:
        choices = replace(choices, channel=None)  # naming the channel that it had is no change
    if choices == review.signal_choices:
        return review.check(loaded.signal, until_s), False
    match = review.compare(loaded.signal, until_s)
    return match, match not in (
        SignalMatch.SAME,
        SignalMatch.GROWN,
    ) or loaded.signal.channel != review.channel
