"""What has been decided in each case."""

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.review.cases.cases import Cases
from ctreview.review.model.edits import Stretch
from ctreview.review.model.marks import CONFIRMED_STATUSES, DECIDED_HOW, PROGRAM_SOURCES, SEEN, STATUSES, Mark
from ctreview.review.model.tracks import Layer, Layers
from ctreview.review.outcome import OpenCases
from ctreview.scoring.events import lie_mostly_in, overlaps_any

OTHER_TYPE = "other type"  # of a mere detection that lies in an event of another type
EXEMPT_STATUSES = ("excluded", OTHER_TYPE)  # these need no decision
CASE_STATUSES = ("to do", "accepted", "edited", "added", "unsure", "rejected", *EXEMPT_STATUSES)
CHECK_EDGES = "check edges"  # shown for a decided case whose intervals do not fit its discharge


class Verdicts:
    """The status of each case. It is read from the marks, so it outlasts new parameters."""

    def __init__(self, cases: Cases, layers: Layers, unscored: Intervals, other_types: Intervals) -> None:
        """Read the statuses.

        A case in an excluded span, or in the `unscored` time, needs no decision. Nor does one that is in no
        list and lies mostly in the time of `other_types`.
        """
        self._cases = cases
        self._layers = layers
        spans = cases.spans
        self.reviewed = cases.reviewed(layers.seizures.intervals)
        # Where a case holds marks of several statuses, the later in this list prevails.
        self.status_codes = np.zeros(len(cases), dtype=np.int64)
        self.status_codes[self._refused()] = CASE_STATUSES.index("rejected")
        for status in ("accepted", "added", "edited", "unsure", "unreviewed"):
            holders = self.reviewed.cases[layers.seizures.status_codes == STATUSES.index(status)]
            self.status_codes[holders] = CASE_STATUSES.index(status.replace("unreviewed", "to do"))
        self.fit = cases.fit(layers.seizures.intervals)
        confirmed_counts = self.reviewed.totals(layers.seizures.edges_confirmed)
        self.edges_confirmed: Flags = (confirmed_counts > 0) & (confirmed_counts == self.reviewed.counts)
        is_seizure = np.isin(self.status_codes, [CASE_STATUSES.index(each) for each in CONFIRMED_STATUSES])
        self.needs_look: Flags = is_seizure & self.fit.is_poor & ~self.edges_confirmed
        if layers.excluded or (spans and spans.offsets_s[-1] > unscored.onsets_s[0]):
            hidden = spans.lie_within(Intervals.union(layers.excluded.intervals, unscored))
            self.status_codes[hidden & (self.status_codes == 0)] = CASE_STATUSES.index("excluded")
            self.needs_look &= ~hidden
        if other_types:
            listed = sum(each.counts for each in (cases.expert, self.reviewed, *cases.raters))
            is_other = (self.status_codes == 0) & (listed == 0) & lie_mostly_in(spans, other_types)
            self.status_codes[is_other] = CASE_STATUSES.index(OTHER_TYPE)
        self.undecided: Flags = self.status_codes == 0
        self.to_do: Flags = self.undecided | self.needs_look

    @property
    def open_cases(self) -> OpenCases:
        return OpenCases(self._cases.spans.where(self.to_do), int(self.to_do.sum()), len(self.to_do))

    def status(self, case: int) -> str:
        return CASE_STATUSES[self.status_codes[case]]

    def shown_status(self, case: int) -> str:
        return CHECK_EDGES if self.needs_look[case] else self.status(case)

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
        if self.status(case) in ("to do", *EXEMPT_STATUSES):
            return []
        return self.marks(case) or self._within(case, self._layers.rejected)

    def how(self, case: int) -> str:
        """Return how a case was decided. If its marks differ, that is the way in which least was seen."""
        ways = {mark.decided_how for mark in self.deciding_marks(case)}
        return next((way for way in reversed(DECIDED_HOW) if way in ways), "")

    def was_seen(self, case: int) -> bool:
        return self.how(case) in SEEN

    def stretch(self, case: int, verdict: str = "accept") -> Stretch:
        """Return what a verdict on a case applies to.

        What is kept of the program's own intervals gets the edges of the train. A person's edges stay, and
        accepting them at another look confirms them.
        """
        proposals, source = self._proposals(case)
        stretch = Stretch(*self._cases.spans[case], proposals, source)
        if verdict == "reject":
            return stretch
        marks = self.marks(case)
        if marks:
            is_open = self.to_do[case] and not self.has_train_edges(case)
            takes_trains = is_open and all(mark.has_program_edges for mark in marks)
        else:
            takes_trains = source in PROGRAM_SOURCES
        if takes_trains:
            return stretch._replace(trains=self._cases.trains.of(case))
        # Accept follows a move by habit, and so does not confirm an edge that was set by hand.
        is_by_hand = any("manual" in mark.edge_sources for mark in marks)
        is_second_look = bool(self.needs_look[case]) and not is_by_hand
        return stretch._replace(confirms_edges=verdict == "accept" and is_second_look)

    def edges(self, case: int) -> list[tuple[float, float]]:
        """Return the intervals that accepting a case would keep."""
        stretch = self.stretch(case)
        present = self.reviewed.of(case) or stretch.proposals
        return sorted([*stretch.trains, *(span for span in present if not stretch.trains.overlapping(*span))])

    def marked_span_s(self, case: int) -> tuple[float, float]:
        """Return the first onset and the last offset in a case's lanes. Its train may reach further."""
        cases = self._cases
        lanes = [
            each
            for each in (cases.expert, cases.algorithm, self.reviewed, *cases.raters)
            if each.counts[case]
        ]
        if not lanes:
            return cases.spans[case]
        return min(each.of(case)[0][0] for each in lanes), max(each.of(case)[-1][1] for each in lanes)

    def has_train_edges(self, case: int) -> bool:
        """Return whether each train of a case is one of its reviewed intervals already."""
        return set(self._cases.trains.of(case)) <= set(self.reviewed.of(case))

    def _proposals(self, case: int) -> tuple[Intervals, str]:
        """Return the intervals that stand in where a case has no reviewed one, and who proposed them."""
        cases = self._cases
        if self.reviewed.counts[case]:
            return NO_INTERVALS, "manual"
        if rejected := self._layers.once_rejected(cases.spans.onsets_us[case], cases.spans.offsets_us[case]):
            return rejected, "expert"
        proposers = [(cases.expert, "expert"), (cases.algorithm, "algorithm")]
        proposers += [(rater, "rater") for rater in cases.raters] + [(cases.trains, "rhythm")]
        members, source = next((each for each in proposers if each[0].counts[case]), (cases.expert, "manual"))
        return members.of(case), source

    def _within(self, case: int, layer: Layer) -> list[Mark]:
        return layer.overlapping(self._cases.spans.onsets_us[case], self._cases.spans.offsets_us[case])

    def _refused(self) -> Flags:
        """Return which cases hold a rejected annotation, or detections that are at least half rejected."""
        cases = self._cases
        rejected = self._layers.rejected.covered
        if not rejected:
            return np.zeros(len(cases), dtype=bool)
        found = cases.algorithm
        covered_us = found.totals(found.layer.time_covered_us(rejected))
        is_half_rejected = 2 * covered_us >= found.totals(found.layer.offsets_us - found.layer.onsets_us)
        return np.where(cases.of_kind("extra"), is_half_rejected, overlaps_any(cases.spans, rejected))
