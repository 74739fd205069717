"""The detector against the original and against the reviewed annotations."""

from functools import cached_property
from typing import NamedTuple, Self

from ctreview.review.cases.findings import Findings
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Reference, Rules
from ctreview.scoring.score import Score

AGAINST_ITSELF = "The annotations are ctreview's own detections, so the detector is scored against itself."


class Comparison:
    """The detector against one set of annotations. It reuses what still holds of an `earlier` one."""

    def __init__(self, reference: Reference, findings: Findings, rules: Rules, earlier: Self | None) -> None:
        self.reference = reference
        self._findings = findings
        self._rules = rules
        self._basis = (
            reference.uncut,
            reference.excluded,
            reference.other_types,
            reference.uncut_duration_s,
            rules,
        )
        if earlier is None or earlier._basis != self._basis:
            return
        if earlier._findings.swept is findings.swept and "curve" in vars(earlier):
            self.curve = earlier.curve
        if earlier._findings is findings and "score" in vars(earlier):
            self.score = earlier.score

    @cached_property
    def score(self) -> Score:
        return Score(self._findings.detection.seizures, self.reference, self._rules)

    @cached_property
    def curve(self) -> Curve:
        return Curve.of(self._findings.swept, self.reference, self._rules)


class Scores(NamedTuple):
    original: Comparison
    reviewed: Comparison

    @classmethod
    def of(
        cls, original: Reference, reviewed: Reference, findings: Findings, rules: Rules, earlier: Self | None
    ) -> Self:
        return cls(
            Comparison(original, findings, rules, earlier.original if earlier else None),
            Comparison(reviewed, findings, rules, earlier.reviewed if earlier else None),
        )

    def compute_now(self) -> tuple[Curve, Curve]:
        """Compute both curves. The worker calls this, so that the window's thread finds them ready."""
        return self.original.curve, self.reviewed.curve
