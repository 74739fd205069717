"""Cases: the groups of intervals that overlap across the layers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.review.evidence import Evidence
from ctreview.review.findings import Findings
from ctreview.review.marks import STATUSES, Layers, Mark
from ctreview.scoring.events import overlaps_any

KINDS = {
    "extra": "The algorithm found a seizure that the expert did not mark.",
    "missed": "The expert marked a seizure that the algorithm did not find.",
    "boundary": "Both found this seizure, but they differ on its edges.",
    "split": "The algorithm splits what the expert marked as one seizure.",
    "merge": "The algorithm joins seizures that the expert marked apart.",
    "match": "The expert and the algorithm agree.",
    "other": "The expert did not mark this, and it is not detected now.",
}
CASE_STATUSES = ("to do", "accepted", "edited", "added", "unsure", "rejected", "excluded")
_TELLING_EDGE_ERROR_S = 3
_MATCH_WEIGHT, _EDGE_WEIGHT = 0.05, 0.5  # a wrong edge matters less than a wrong seizure


class Members:
    """Which intervals of one layer each case holds."""

    def __init__(self, layer: Intervals, spans: Intervals) -> None:
        self.layer = layer
        self.cases = spans.onsets_us.searchsorted(layer.onsets_us, side="right") - 1  # of each interval
        self.counts = np.bincount(self.cases, minlength=len(spans))
        self.firsts = np.cumsum(self.counts) - self.counts

    def positions(self, case: int) -> slice:
        return slice(self.firsts[case], self.firsts[case] + self.counts[case])

    def of(self, case: int) -> Intervals:
        part = self.positions(case)
        return Intervals.from_us(self.layer.onsets_us[part], self.layer.offsets_us[part])

    def first(self, values: np.ndarray) -> Floats:
        """For each case, the value of its first interval; NaN where it has none."""
        return np.where(self.counts > 0, np.append(values, np.nan)[self.firsts], np.nan)

    @cached_property
    def edges_us(self) -> Floats:
        """The first onset and the last offset in each case."""
        last = np.append(self.layer.offsets_us, np.nan)[self.firsts + self.counts - 1]
        return np.array([self.first(self.layer.onsets_us), np.where(self.counts > 0, last, np.nan)])


class Cases:
    """Arrays with one value a case, in order of time. These do not depend on any decision."""

    def __init__(
        self,
        spans: Intervals,
        expert: Intervals,
        findings: Findings,
        raters: Sequence[Intervals],
        tolerance_s: float,
    ) -> None:
        self.spans, self._findings, self._tolerance_us = spans, findings, round(tolerance_s * US_PER_S)
        self.expert, self.algorithm = Members(expert, spans), Members(findings.detection.seizures, spans)
        self.raters = [Members(rater, spans) for rater in raters]
        self.edge_errors_s = (self.algorithm.edges_us - self.expert.edges_us) / US_PER_S
        marked, found = self.expert.counts, self.algorithm.counts
        tests = {
            "other": marked + found == 0,
            "extra": marked == 0,
            "missed": found == 0,
            "merge": marked > 1,
            "split": found > 1,
            "boundary": self._edges_differ(self.expert, self.algorithm),
        }
        codes = [list(KINDS).index(kind) for kind in tests]
        self.kind_codes: Ints = np.select(list(tests.values()), codes, list(KINDS).index("match"))

    def kind(self, case: int) -> str:
        return list(KINDS)[self.kind_codes[case]]

    def of_kind(self, kind: str) -> Flags:
        return self.kind_codes == list(KINDS).index(kind)

    def at(self, time_s: float) -> int | None:
        return next(iter(self.spans.overlapping(time_s, time_s + 1 / US_PER_S)), None)

    @cached_property
    def raters_differ(self) -> Flags:
        """Where the people who marked the recording are not all of one mind."""
        people = self.raters + [self.expert] * bool(self.expert.layer)
        differ = np.zeros(len(self.spans), dtype=bool)
        for position, first in enumerate(people):
            for second in people[:position]:
                differ |= (first.counts != second.counts) | self._edges_differ(first, second)
        return differ

    @cached_property
    def evidence(self) -> dict[str, Floats]:
        """Measured on the expert's interval, or else on the detection."""
        marked, found = self._findings.expert_evidence, self._findings.algorithm_evidence
        if marked is None or found is None:
            return dict.fromkeys(Evidence._fields, np.full(len(self.spans), np.nan))
        return {
            name: np.where(self.expert.counts > 0, self.expert.first(own), self.algorithm.first(other))
            for name, own, other in zip(Evidence._fields, marked, found, strict=True)
        }

    @cached_property
    def suspicion(self) -> Floats:
        """From 0 to 1: how likely it is that the annotations, and not the algorithm, are wrong here."""
        likeness = self.evidence["likeness"]
        # Seizure time that only the algorithm sees suggests a late onset or an early offset.
        unmarked_s = np.fmax(-self.edge_errors_s[0], self.edge_errors_s[1]).clip(0, _TELLING_EDGE_ERROR_S)
        edges = _MATCH_WEIGHT + (_EDGE_WEIGHT - _MATCH_WEIGHT) * likeness * unmarked_s / _TELLING_EDGE_ERROR_S
        doubt = (1 - likeness) ** 2
        return np.select(
            [self.of_kind("extra"), self.of_kind("missed"), self.of_kind("match")],
            [likeness, doubt, _MATCH_WEIGHT * doubt],
            edges,
        )

    def _edges_differ(self, first: Members, second: Members) -> Flags:
        return np.any(np.abs(first.edges_us - second.edges_us) > self._tolerance_us, axis=0)

    def __len__(self) -> int:
        return len(self.spans)


class Verdicts:
    """What has been decided in each case. It is read from the marks, so it outlasts new parameters."""

    def __init__(self, cases: Cases, layers: Layers) -> None:
        self._cases, self._layers, spans = cases, layers, cases.spans
        self.reviewed = Members(layers.seizures.intervals, spans)
        # Where a case holds marks of several statuses, the later in this list prevails.
        self.status_codes = np.zeros(len(cases), dtype=np.int64)
        self.status_codes[self._refused()] = CASE_STATUSES.index("rejected")
        for status in ("accepted", "added", "edited", "unsure", "unreviewed"):
            holders = self.reviewed.cases[layers.seizures.status_codes == STATUSES.index(status)]
            self.status_codes[holders] = CASE_STATUSES.index(status.replace("unreviewed", "to do"))
        if layers.excluded:
            hidden = _time_within_us(spans, layers.excluded.intervals) == spans.offsets_us - spans.onsets_us
            self.status_codes[hidden & (self.status_codes == 0)] = CASE_STATUSES.index("excluded")
        self.to_do: Flags = self.status_codes == 0

    def status(self, case: int) -> str:
        return CASE_STATUSES[self.status_codes[case]]

    def marks(self, case: int) -> list[Mark]:
        return self._layers.seizures.marks[self.reviewed.positions(case)]

    def text(self, case: int, field: str) -> str:
        """The labels or the notes in a case."""
        span = self._cases.spans.onsets_us[case], self._cases.spans.offsets_us[case]
        marks = self.marks(case) or self._layers.rejected.overlapping(*span) + self._layers.noted.overlapping(
            *span
        )
        return "\n".join(dict.fromkeys(filter(None, (getattr(mark, field) for mark in marks))))

    def _refused(self) -> Flags:
        """A rejected annotation, or detections of which at least half has been rejected."""
        cases, rejected = self._cases, self._layers.rejected.covered
        if not rejected:
            return np.zeros(len(cases), dtype=bool)
        refused = overlaps_any(cases.spans, rejected)
        only_found = np.flatnonzero(refused & cases.of_kind("extra"))
        edges_us = cases.algorithm.edges_us[:, only_found].astype(np.int64)
        covered_us = _time_within_us(Intervals.from_us(*edges_us), rejected)
        refused[only_found] = 2 * covered_us >= edges_us[1] - edges_us[0]
        return refused


def _time_within_us(spans: Intervals, cover: Intervals) -> Ints:
    return cover.time_before_us(spans.offsets_us) - cover.time_before_us(spans.onsets_us)
