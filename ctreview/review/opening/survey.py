"""A recording's progress and scores in brief, for the list of a folder."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ctreview.core.errors import InputError, collect_warnings
from ctreview.detection.parameter_set import default_set
from ctreview.review.audit.progress import summarise
from ctreview.review.audit.scores import Comparison
from ctreview.review.cases.findings import find
from ctreview.review.opening.identity import SourceRequest, identify
from ctreview.review.references import choose_reference
from ctreview.review.storage.places import reviews_of
from ctreview.review.storage.settings import ProgressSummary
from ctreview.review.storage.stored import read_review
from ctreview.scoring.rules import Rules
from ctreview.sources.loader import load


def survey(recording: Path) -> ProgressSummary:
    """What its reviews last noted; or, if it has none, the scores that opening it would show."""
    try:
        with collect_warnings():  # they are shown when it is opened
            return _noted(recording) or _first_scores(recording)
    except InputError as error:
        return ProgressSummary(remark=str(error))


def first_unfinished(recordings: list[Path]) -> Path:
    for recording in recordings:
        with suppress(InputError):  # the list says what is wrong with it
            if not (_noted(recording) or ProgressSummary()).is_done:
                return recording
    return recordings[0]


def _noted(recording: Path) -> ProgressSummary | None:
    noted = [read_review(path).settings.progress for path in reviews_of(recording).values()]
    summaries = [each for each in noted if each]
    if len(summaries) < 2:
        return next(iter(summaries), None)
    decided, cases = sum(each.decided for each in summaries), sum(each.cases or 0 for each in summaries)
    return ProgressSummary(decided, cases, remark=f"It holds {len(summaries)} animals, each with a review.")


def _first_scores(recording: Path) -> ProgressSummary:
    source, review = identify(SourceRequest(recording))
    if review and review.settings.progress:
        return review.settings.progress
    annotations = source.find_annotations()
    if annotations is None:
        return ProgressSummary(remark="No annotations were found for it.")
    loaded = load(source)
    chosen = choose_reference(loaded, review, reviewed=False)
    parameters = default_set().for_signal(loaded.signal)
    findings = find(loaded.signal, parameters, chosen.reference.uncut, preview=True)
    seizures, excluded = chosen.reference.uncut, chosen.reference.excluded
    comparison = Comparison(loaded.signal, seizures, excluded, findings, Rules(), None)
    summary = summarise(comparison, chosen.is_detectors_own)
    return replace(summary, remark=summary.remark or f"Its annotations are in {annotations.name}.")
