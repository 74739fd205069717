"""The detector against the original and against the reviewed annotations."""

from functools import cached_property
from typing import NamedTuple, Self

from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.review.cases.findings import Findings
from ctreview.review.model.tracks import Layers
from ctreview.review.references import reference_within
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Reference, Rules
from ctreview.scoring.score import Score


class Comparison:
    """The detector against one set of annotations. It reuses what still holds of an `earlier` one."""

    reference: Reference

    def __init__(
        self,
        signal: Signal,
        seizures: Intervals,
        excluded: Intervals,
        findings: Findings,
        rules: Rules,
        earlier: Self | None,
    ) -> None:
        self._findings, self._rules, self._basis = findings, rules, (signal, seizures, excluded, rules)
        if earlier is None or earlier._basis != self._basis:
            self.reference = reference_within(signal, seizures, excluded)
            return
        self.reference = earlier.reference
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

    def compute_now(self) -> tuple[Curve, Curve]:
        """Compute both curves. The worker calls this, so that the window's thread finds them ready."""
        return self.original.curve, self.reviewed.curve


def score_both(
    signal: Signal,
    expert: Intervals,
    layers: Layers,
    findings: Findings,
    rules: Rules,
    earlier: Scores | None,
) -> Scores:
    excluded = layers.excluded.intervals
    unscored = Intervals.union(excluded, layers.seizures.unsure)
    original, reviewed = earlier or (None, None)
    return Scores(
        Comparison(signal, expert, excluded, findings, rules, original),
        Comparison(signal, layers.seizures.certain, unscored, findings, rules, reviewed),
    )
