"""A review's progress and scores in brief."""

from dataclasses import dataclass
from typing import Self

from ctreview.review.audit.scores import Comparison


@dataclass(frozen=True)
class ProgressSummary:
    """The scores are against the original annotations."""

    decided: int = 0
    cases: int | None = None  # not known until the recording has been opened
    auc: float | None = None
    dfi: float | None = None
    remark: str = ""

    @classmethod
    def of(
        cls, original: Comparison, is_detectors_own: bool, decided: int = 0, cases: int | None = None
    ) -> Self:
        if is_detectors_own:
            return cls(decided, cases, remark="Its list was written by ctreview's own detector.")
        return cls(decided, cases, original.curve.auc, None if original.score.warning else original.score.dfi)

    @property
    def is_done(self) -> bool:
        return self.decided == self.cases
