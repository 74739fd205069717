"""A review's progress and scores in brief."""

from ctreview.review.audit.scores import Comparison
from ctreview.review.storage.settings import ProgressSummary


def summarise(
    original: Comparison, is_detectors_own: bool, decided: int = 0, cases: int | None = None
) -> ProgressSummary:
    if is_detectors_own:
        return ProgressSummary(decided, cases)
    dfi = None if original.score.warning else original.score.dfi
    return ProgressSummary(decided, cases, original.curve.auc, dfi)
