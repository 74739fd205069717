"""What has been decided in each case."""

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.review.cases.cases import Cases
from ctreview.review.model.edits import Stretch
from ctreview.review.model.marks import DECIDED_HOW, SEEN, STATUSES, Mark
from ctreview.review.model.tracks import Layer, Layers
from ctreview.scoring.events import overlaps_any

SEIZURE_CASE_STATUSES = ("accepted", "edited", "added")
CASE_STATUSES = ("to do", "accepted", "edited", "added", "unsure", "rejected", "excluded")


class Verdicts:
    """The status of each case. It is read from the marks, so it outlasts new parameters."""

    def __init__(self, cases: Cases, layers: Layers, unscored: Intervals) -> None:
        """Read the statuses. A case in an excluded span, or in the `unscored` time, needs no decision."""
        self._cases, self._layers, spans = cases, layers, cases.spans
        self.reviewed = cases.reviewed(layers.seizures.intervals)
        # Where a case holds marks of several statuses, the later in this list prevails.
        self.status_codes = np.zeros(len(cases), dtype=np.int64)
        self.status_codes[self._refused()] = CASE_STATUSES.index("rejected")
        for status in ("accepted", "added", "edited", "unsure", "unreviewed"):
            holders = self.reviewed.cases[layers.seizures.status_codes == STATUSES.index(status)]
            self.status_codes[holders] = CASE_STATUSES.index(status.replace("unreviewed", "to do"))
        if layers.excluded or (spans and spans.offsets_s[-1] > unscored.onsets_s[0]):
            hidden = spans.lie_within(Intervals.union(layers.excluded.intervals, unscored))
            self.status_codes[hidden & (self.status_codes == 0)] = CASE_STATUSES.index("excluded")
        self.to_do: Flags = self.status_codes == 0

    def status(self, case: int) -> str:
        return CASE_STATUSES[self.status_codes[case]]

    def marks(self, case: int) -> list[Mark]:
        return self._layers.seizures.marks[self.reviewed.positions(case)]

    def text(self, case: int, field: str) -> str:
        """Return the labels or the notes in a case, one to a line."""
        marks = self.marks(case) or self._within(case, self._layers.rejected) + self._within(
            case, self._layers.noted
        )
        return "\n".join(dict.fromkeys(filter(None, (getattr(mark, field) for mark in marks))))

    def deciding_marks(self, case: int) -> list[Mark]:
        """Return the marks that a case's status rests on."""
        if self.status(case) in ("to do", "excluded"):
            return []
        return self.marks(case) or self._within(case, self._layers.rejected)

    def how(self, case: int) -> str:
        """Return how a case was decided. If its marks differ, that is the way in which least was seen."""
        ways = {mark.decided_how for mark in self.deciding_marks(case)}
        return next((way for way in reversed(DECIDED_HOW) if way in ways), "")

    def was_seen(self, case: int) -> bool:
        return self.how(case) in SEEN

    def stretch(self, case: int) -> Stretch:
        """Return a case's time, with what is proposed for it if it has no reviewed interval."""
        cases, span_s = self._cases, self._cases.spans[case]
        if self.reviewed.counts[case]:
            return Stretch(*span_s, NO_INTERVALS, "manual")
        if rejected := self._layers.once_rejected(cases.spans.onsets_us[case], cases.spans.offsets_us[case]):
            return Stretch(*span_s, rejected, "expert")
        proposers = [(cases.expert, "expert"), (cases.algorithm, "algorithm")]
        proposers += [(rater, "rater") for rater in cases.raters] + [(cases.suggested, "rhythm")]
        members, source = next((each for each in proposers if each[0].counts[case]), (cases.expert, "manual"))
        return Stretch(*span_s, members.of(case), source)

    def edges(self, case: int) -> list[tuple[float, float]]:
        """Return the intervals that accepting a case would keep."""
        return [(mark.onset_s, mark.offset_s) for mark in self.marks(case)] or list(
            self.stretch(case).proposals
        )

    def _within(self, case: int, layer: Layer) -> list[Mark]:
        return layer.overlapping(self._cases.spans.onsets_us[case], self._cases.spans.offsets_us[case])

    def _refused(self) -> Flags:
        """Return which cases hold a rejected annotation, or detections that are at least half rejected."""
        cases, rejected = self._cases, self._layers.rejected.covered
        if not rejected:
            return np.zeros(len(cases), dtype=bool)
        refused = overlaps_any(cases.spans, rejected)
        only_found = np.flatnonzero(refused & cases.of_kind("extra"))
        edges_us = cases.algorithm.edges_us[:, only_found].astype(np.int64)
        covered_us = Intervals.from_us(*edges_us).time_covered_us(rejected)
        refused[only_found] = 2 * covered_us >= edges_us[1] - edges_us[0]
        return refused
