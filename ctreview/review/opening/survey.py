"""A recording's progress and scores in brief, for the list of a folder."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.detection.parameter_set import default_set
from ctreview.review.audit.progress import summarise
from ctreview.review.audit.scores import Comparison
from ctreview.review.cases.findings import find
from ctreview.review.opening.moves import find_reviews
from ctreview.review.opening.outcomes import session_outcome, stored_parameters
from ctreview.review.opening.request import Request
from ctreview.review.opening.resolver import source_of
from ctreview.review.outcome import DETECTED
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.settings import ProgressSummary
from ctreview.review.storage.stored import StoredReview, read_review
from ctreview.scoring.rules import Rules
from ctreview.sources.loader import load


def survey(recording: Path) -> ProgressSummary:
    """Return the progress of a recording's reviews, and the scores that opening it would show."""
    try:
        with collect_warnings():  # they are shown when it is opened
            summaries = [
                _summary(recording, review) for review in find_reviews(recording)[0].values() or [None]
            ]
    except InputError as error:
        return ProgressSummary(remark=str(error))
    if len(summaries) == 1:
        return summaries[0]
    decided = sum(each.decided for each in summaries)
    cases = sum(each.cases or 0 for each in summaries)
    return ProgressSummary(decided, cases, remark=f"It holds {len(summaries)} animals, each with a review.")


def first_unfinished(recordings: list[Path]) -> Path:
    """Return the recording to open first, by what the reviews last noted, since that is quick."""
    for recording in recordings:
        with suppress(InputError):  # the list says what is wrong with it
            noted = [read_review(path).settings.progress for path in reviews_of(recording).values()]
            if not (noted and all(each and each.is_done for each in noted)):
                return recording
    return recordings[0]


def _summary(recording: Path, review: StoredReview | None) -> ProgressSummary:
    source = source_of(Request(recording), review)
    annotations = source.find_annotations()
    if not (review or annotations):
        return ProgressSummary(remark="No annotations were found for it.")
    loaded = load(source)
    summary = ProgressSummary()
    if review.expert if review else annotations:
        original = session_outcome(loaded, review, reviewed=False)
        parameters = stored_parameters(review) or default_set().for_signal(loaded.signal)
        findings = find(loaded.signal, parameters, original.events, preview=True)
        comparison = Comparison(
            original.reference, findings, review.settings.rules if review else Rules(), None
        )
        summary = summarise(comparison, original.source == DETECTED)
    if review and (find_open_cases := session_outcome(loaded, review).find_open_cases):
        _, undecided, total = find_open_cases()
        return replace(summary, decided=total - undecided, cases=total)
    return replace(
        summary, remark=summary.remark or f"Its annotations are in {annotations and annotations.name}."
    )
