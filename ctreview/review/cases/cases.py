"""Cases: the groups of intervals that overlap across the layers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.review.assist.activity import NO_ACTIVITY, Activity
from ctreview.review.assist.evidence import EVIDENCE_NAMES, Evidence
from ctreview.review.cases.findings import Findings
from ctreview.review.cases.fit import Fit
from ctreview.review.cases.members import Members
from ctreview.review.model.classifier import inputs_of
from ctreview.review.model.marks import Mark

KINDS = {
    "extra": "Detected, but the expert did not mark it.",
    "missed": "The expert marked it, but it was not detected.",
    "boundary": "Marked and detected, with different edges.",
    "split": "One marked seizure, detected as several.",
    "merge": "Several marked seizures, detected as one.",
    "match": "The expert and the detector agree.",
    "overlooked": "Not marked or detected, yet like a seizure.",
    "other": "Not marked by the expert, nor detected now.",
}
DETECTED_KIND = "detected"  # what "extra" is called where there is no list to be extra to
_TELLING_EDGE_ERROR_S = 3
_MATCH_WEIGHT, _EDGE_WEIGHT = 0.05, 0.5  # a wrong edge matters less than a wrong seizure


class Cases:
    """Arrays with one value a case, in order of time. These do not depend on any decision."""

    def __init__(
        self,
        spans: Intervals,
        expert: Intervals,
        findings: Findings,
        raters: Sequence[Intervals],
        tolerance_s: float,
        activity: Activity,
    ) -> None:
        self.spans = spans
        self.activity = activity
        self._findings = findings
        self._tolerance_us = round(tolerance_s * US_PER_S)
        self.expert = Members(expert, spans)
        self.algorithm = Members(findings.detection.seizures, spans)
        self.trains = Members(findings.trains, spans)
        self.raters = [Members(rater, spans) for rater in raters]
        self._reviewed = self.expert
        self._fit: Fit | None = None
        self.edge_errors_s = (self.algorithm.edges_us - self.expert.edges_us) / US_PER_S
        marked = self.expert.counts
        found = self.algorithm.counts
        rated = sum(rater.counts for rater in self.raters)
        tests = {
            "overlooked": (marked + found + rated == 0) & (self.trains.counts > 0),
            "other": marked + found == 0,
            "extra": marked == 0,
            "missed": found == 0,
            # One train can hold several intervals of each layer that agree pair by pair.
            "merge": _joins_several(self.algorithm, self.expert),
            "split": _joins_several(self.expert, self.algorithm),
            "boundary": (marked != found) | self._edges_differ(self.expert, self.algorithm),
        }
        codes = [list(KINDS).index(kind) for kind in tests]
        self.kind_codes: Ints = np.select(list(tests.values()), codes, list(KINDS).index("match"))

    def kind(self, case: int) -> str:
        return list(KINDS)[self.kind_codes[case]]

    def shown_kind(self, case: int) -> str:
        kind = self.kind(case)
        return DETECTED_KIND if kind == "extra" and not self.expert.layer else kind

    def reviewed(self, layer: Intervals) -> Members:
        """Return the Reviewed layer by case. It is kept, since most decisions leave its intervals alone."""
        if layer is not self._reviewed.layer:
            self._reviewed = Members(layer, self.spans)
            self._fit = None
        return self._reviewed

    def fit(self, layer: Intervals) -> Fit:
        """Return how the Reviewed layer fits the trains."""
        reviewed = self.reviewed(layer)
        self._fit = self._fit or Fit(reviewed, self.trains)
        return self._fit

    def of_kind(self, kind: str) -> Flags:
        return self.kind_codes == list(KINDS).index(kind)

    def at(self, time_s: float) -> int | None:
        return self.first_in(time_s, time_s + 1 / US_PER_S)

    def first_in(self, onset_s: float, offset_s: float) -> int | None:
        return next(iter(self.spans.overlapping(onset_s, offset_s)), None)

    @cached_property
    def raters_differ(self) -> Flags:
        """Whether the people who marked the recording disagree, for each case."""
        people = [*self.raters, self.expert] if self.expert.layer else self.raters
        differ = np.zeros(len(self.spans), dtype=bool)
        for position, first in enumerate(people):
            for second in people[:position]:
                differ |= (first.counts != second.counts) | self._edges_differ(first, second)
        return differ

    @cached_property
    def evidence(self) -> Evidence:
        """The evidence of each case: of the expert's interval, or else the train, or else the detection.

        Muscle and movement are of the whole case.
        """
        measures = self.activity.during(self.spans)
        if self._findings.evidence is None:
            return measures | dict.fromkeys(EVIDENCE_NAMES, np.full(len(self.spans), np.nan))
        marked, found, trains = self._findings.evidence
        return measures | {
            name: np.select(
                [self.expert.counts > 0, self.trains.counts > 0],
                [self.expert.first(marked[name]), self.trains.first(trains[name])],
                self.algorithm.first(found[name]),
            )
            for name in EVIDENCE_NAMES
        }

    @cached_property
    def _weighed_likeness(self) -> Floats:
        return self.activity.weigh(self.evidence["likeness"], self.evidence)

    @cached_property
    def model_inputs(self) -> Floats:
        return inputs_of(self.evidence | {"likeness": self._weighed_likeness})

    @cached_property
    def doubt(self) -> Floats:
        """How likely it is, from 0 to 1, that the annotations, and not the algorithm, are wrong."""
        likeness = self._weighed_likeness
        # Seizure time that only the algorithm sees suggests a late onset or an early offset.
        unmarked_s = np.fmax(-self.edge_errors_s[0], self.edge_errors_s[1]).clip(0, _TELLING_EDGE_ERROR_S)
        edges = _MATCH_WEIGHT + (_EDGE_WEIGHT - _MATCH_WEIGHT) * likeness * unmarked_s / _TELLING_EDGE_ERROR_S
        unlike = (1 - likeness) ** 2
        return np.select(
            [
                self.of_kind("extra") | self.of_kind("overlooked"),
                self.of_kind("missed"),
                self.of_kind("match"),
            ],
            [likeness, unlike, _MATCH_WEIGHT * unlike],
            edges,
        )

    def _edges_differ(self, first: Members, second: Members) -> Flags:
        return np.any(np.abs(first.edges_us - second.edges_us) > self._tolerance_us, axis=0)

    def __len__(self) -> int:
        return len(self.spans)


def _joins_several(joining: Members, parts: Members) -> Flags:
    """Return the cases in which one interval of the first layer overlaps several of the second."""
    firsts = parts.layer.offsets_us.searchsorted(joining.layer.onsets_us, side="right")
    stops = parts.layer.onsets_us.searchsorted(joining.layer.offsets_us)
    return joining.totals(stops - firsts > 1) > 0


class Proposals:
    """What everyone has proposed. With the reviewed intervals, that makes the cases."""

    def __init__(
        self,
        expert: Intervals,
        findings: Findings,
        raters: Sequence[Intervals],
        tolerance_s: float,
        activity: Activity = NO_ACTIVITY,
    ) -> None:
        # A train joins the fragments that lie on it.
        self.spans = Intervals.union(expert, findings.detection.seizures, findings.trains, *raters)
        self._parts = expert, findings, raters, tolerance_s, activity

    def cover(self, marks: Sequence[Mark]) -> bool:
        """Return whether each mark lies within something that was proposed."""
        onsets_us, offsets_us = (
            np.array([(mark.onset_us, mark.offset_us) for mark in marks], np.int64).reshape(-1, 2).T
        )
        holders = self.spans.onsets_us.searchsorted(onsets_us, side="right") - 1
        return bool(np.all(holders >= 0) and np.all(offsets_us <= self.spans.offsets_us[holders]))

    def cases(self, reviewed: Intervals, earlier: Cases | None = None) -> Cases:
        """Return the cases. The `earlier` ones, of the same proposals, are kept if they still hold."""
        spans = Intervals.union(self.spans, reviewed)
        return earlier if earlier is not None and spans == earlier.spans else Cases(spans, *self._parts)
