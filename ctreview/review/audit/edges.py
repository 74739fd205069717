"""The reviewer's commands on edges: taking the proposed ones, keeping others, and stepping by spikes."""

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.errors import InputError
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.edges.spikes import Spikes, spikes_near
from ctreview.review.audit.editor import Edge, Editor, Span
from ctreview.review.cases.verdicts import EXEMPT_STATUSES
from ctreview.review.model.actions import LogAction

_BESIDE_S = 2  # a time this near an interval belongs to its discharge


def spikes_at(trace: Signal, time_s: float, target: Span | None) -> Spikes:
    """Return the spikes around a time, with the polarity of the target if that is near."""
    if target is None or not target[0] - _BESIDE_S <= time_s <= target[1] + _BESIDE_S:
        target = time_s - _BESIDE_S / 2, time_s + _BESIDE_S / 2
    return spikes_near(trace, time_s, target)


def _is_among(intervals: Intervals, others: Intervals) -> Flags:
    """Return which of the intervals have the very edges of one of the others."""
    places = others.onsets_us.searchsorted(intervals.onsets_us)
    has_onset = np.append(others.onsets_us, -1)[places] == intervals.onsets_us
    return has_onset & (np.append(others.offsets_us, -1)[places] == intervals.offsets_us)


class EdgeEditor:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._audit = editor.audit

    def step(self, edge: Edge, direction: int) -> None:
        """Move an edge to the next spike: later if `direction` is 1, and earlier if it is -1."""
        target = self._editor.require_target()
        time_s = target.onset_s if edge == "onset" else target.offset_s
        spikes = spikes_at(self._audit.findings.detection.signal, time_s, target[:2])
        self._editor.move_edge(edge, spikes.next_s(time_s, direction))

    def take_proposed(self) -> None:
        """Accept the current case with the edges of its train, whoever placed the present ones."""
        case = self._editor.require_case()
        trains = self._audit.cases.trains.of(case)
        if not trains:
            raise InputError("No train of spikes was found here, so no edges are proposed.")
        with self._editor.editing(LogAction.TAKE_EDGES) as draft:
            draft.decide("accept", [self._audit.verdicts.stretch(case)._replace(trains=trains)])
        self._editor.go_to(self._audit.cases.at(trains[0][0]))

    def take_proposed_on_show(self) -> int:
        """Give the intervals on show the edges of their trains, as one edit. Return how many cases changed.

        That decides nothing, and spares the edges that the reviewer has confirmed.
        """
        cases = self._audit.cases
        verdicts = self._audit.verdicts
        is_new = ~_is_among(cases.trains.layer, verdicts.reviewed.layer)
        would_change = (verdicts.reviewed.counts > 0) & (cases.trains.totals(is_new) > 0)
        chosen = np.flatnonzero(would_change & self._audit.selection.queue.shown & ~verdicts.edges_confirmed)
        fittings = [(verdicts.marks(case), cases.trains.of(case)) for case in chosen.tolist()]
        with self._editor.editing(LogAction.TAKE_EDGES) as draft:
            for marks, trains in fittings:
                draft.refit(marks, trains)
        return len(fittings)

    def keep(self) -> None:
        """Accept the current case with the intervals that it has, however they fit, and go on."""
        self._editor.decide("accept", keeps_edges=True)

    def confirm_and_go_on(self) -> bool:
        """Accept the edges on show, and select the next interval. Return whether there is one.

        An unsure case stays unsure.
        """
        editor = self._editor
        case = editor.require_case()
        target = editor.require_target()
        verdict = "unsure" if self._audit.verdicts.status(case) == "unsure" else "accept"
        if following := [each for each in editor.targets if each.onset_s > target.onset_s]:
            if target.mark is None:  # proposals must become marks before one can be picked
                with editor.editing(LogAction.ACCEPT) as draft:
                    draft.decide("accept", [self._audit.verdicts.stretch(case)])
            return editor.pick(following[0].onset_s)
        with editor.editing(LogAction.KEEP_EDGES) as draft:
            draft.decide(verdict, [self._audit.verdicts.stretch(case)._replace(confirms_edges=True)])
        queue = self._audit.selection.queue
        next_case = queue.neighbour(self._audit.selection.current, 1)
        skipped = ("rejected", *EXEMPT_STATUSES)
        while next_case is not None and self._audit.verdicts.status(next_case) in skipped:
            next_case = queue.neighbour(next_case, 1)
        if next_case is not None:
            editor.go_to(next_case)
        return next_case is not None
