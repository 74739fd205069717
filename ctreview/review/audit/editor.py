"""The reviewer's commands, applied to the current case."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from time import time_ns
from typing import Literal, NamedTuple

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.errors import InputError
from ctreview.core.event_types import CONVULSIVE, event_type_named
from ctreview.core.intervals import NO_INTERVALS, Intervals, to_us
from ctreview.review.audit.audit import Audit
from ctreview.review.model.actions import LogAction
from ctreview.review.model.edits import Draft
from ctreview.review.model.marks import Mark
from ctreview.review.model.texts import TextField
from ctreview.scoring.agreement import majority_vote

Edge = Literal["onset", "offset"]
Span = tuple[float, float]
NUDGE_S = 0.02


class Target(NamedTuple):
    """An interval that the next edit can apply to. A proposal has no mark until it is edited."""

    onset_s: float
    offset_s: float
    mark: Mark | None


class Editor:
    def __init__(self, audit: Audit) -> None:
        self.audit = audit
        self.last_edge: Edge = "onset"
        self._picked_id: int | None = None

    @property
    def targets(self) -> list[Target]:
        """The picked excluded span, or else the intervals that accepting the current case would keep."""
        picked = self._picked()
        if picked and picked.layer == "excluded":
            return [Target(picked.onset_s, picked.offset_s, picked)]
        case = self.audit.selection.current
        if case is None:
            return []
        verdicts = self.audit.verdicts
        marks = {(mark.onset_s, mark.offset_s): mark for mark in verdicts.marks(case)}
        return [Target(*span, marks.get(span)) for span in verdicts.edges(case)]

    @property
    def target(self) -> Target | None:
        targets = self.targets
        return next(
            (t for t in targets if t.mark and t.mark.id == self._picked_id), targets[0] if targets else None
        )

    def go_to(self, case: int | None) -> None:
        self._picked_id = None
        self.audit.go_to(case)

    def go_to_row(self, row: int) -> None:
        self.go_to(int(self.audit.selection.queue.rows[row]))

    def pick(self, time_s: float, *, excluded_first: bool = False) -> bool:
        """Select what lies at this time, if anything does."""
        audit = self.audit
        at_us = int(to_us(time_s))
        case = audit.cases.at(time_s)
        excluded = audit.layers.excluded.overlapping(at_us, at_us + 1)
        if excluded and (excluded_first or case is None):
            self._select(excluded[0])
        elif case is not None:
            self.go_to(case)
            self._picked_id = next((m.id for m in audit.layers.seizures.overlapping(at_us, at_us + 1)), None)
        return bool(excluded) or case is not None

    def step(self, step: int) -> None:
        case = self.audit.selection.queue.neighbour(self.audit.selection.current, step)
        self.go_to(self.audit.selection.current if case is None else case)

    def next_disagreement(self) -> None:
        """Go to the next case that is still to do, and on which the raters differ, in order of time."""
        differ = self.audit.cases.raters_differ
        cases = np.flatnonzero(differ & self.audit.verdicts.to_do)
        current = self.audit.selection.current
        if differ.any() and not len(cases):
            raise InputError("Every disagreement is decided. The filter “raters differ” shows them again.")
        if not len(cases):
            raise InputError("No raters differ here. Add a rater's annotations from the Review menu.")
        self.go_to(
            int(cases[cases.searchsorted(-1 if current is None else current, side="right") % len(cases)])
        )

    def decide(self, verdict: str, *, keeps_edges: bool = False) -> None:
        """Accept, reject or doubt the current case, and advance to the next that is still to do.

        With `keeps_edges`, its intervals are confirmed as they are, however they fit the train of spikes.
        """
        case = self.require_case()
        row = self.audit.selection.queue.row_of(case) or 0
        stretch = self.audit.verdicts.stretch(case, verdict)
        if keeps_edges:
            stretch = stretch._replace(trains=NO_INTERVALS, confirms_edges=True)
        with self.editing(LogAction.KEEP_EDGES if keeps_edges else LogAction(verdict)) as draft:
            draft.decide(verdict, [stretch])
        self.advance(row)

    def decide_together(
        self, verdict: str, cases: Iterable[int], how: str, action: LogAction, **details: object
    ) -> None:
        """Decide several cases as one edit. `how` goes on record with each."""
        with self.editing(action, verdict=verdict, **details) as draft:
            draft.decide(verdict, (self.audit.verdicts.stretch(case, verdict) for case in cases), how)

    def accept_as(self, event_type: str, racine: int | None = None) -> None:
        """Accept the current case as an event of a type, perhaps with a stage, and advance."""
        case = self.require_case()
        row = self.audit.selection.queue.row_of(case) or 0
        words = event_type if racine is None else f"{event_type}, Racine {racine}"
        stretch = self.audit.verdicts.stretch(case)
        with self.editing(LogAction.ACCEPT_AS, event_type=words) as draft:
            accepted_ids = draft.accept_as(event_type, [stretch])
            for mark_id in accepted_ids if racine is not None else ():
                draft.set_racine(mark_id, racine)
        self.advance(row)

    def accept_together_as(self, event_type: str, cases: Iterable[int], **details: object) -> None:
        """Accept the cases of a page as events of a type, as one edit."""
        with self.editing(LogAction.ACCEPT_AS, event_type=event_type, **details) as draft:
            draft.accept_as(event_type, [self.audit.verdicts.stretch(case) for case in cases], "page")

    def stage(self, racine: int) -> Mark:
        """Accept the current case with a Racine stage, as convulsive if there are such. Return the event."""
        audit = self.audit
        is_point = event_type_named(audit.event_type).is_point
        event_type = CONVULSIVE if is_point or CONVULSIVE in audit.event_types else audit.event_type
        spans = audit.cases.spans
        case = self.require_case()

        def events_here() -> list[Mark]:
            layer = audit.review.history.tracks.layers(event_type).seizures
            return layer.overlapping(spans.onsets_us[case], spans.offsets_us[case])

        stages = [mark.racine for mark in events_here() if mark.racine not in (None, racine)]
        if stages and event_type != audit.event_type:
            words = event_type_named(event_type)
            raise InputError(
                f"Nothing was changed: this lies in a {words.noun} that has Racine stage {stages[0]}. "
                f"To change that stage, review the {words.plural}."
            )
        self.accept_as(event_type, racine)
        return events_here()[0]

    def remove_stage(self) -> None:
        marks = self.audit.verdicts.marks(self.require_case())
        with self.editing(LogAction.SET_RACINE, stage="none") as draft:
            for mark in marks:
                draft.set_racine(mark.id, None)

    def accept_matches(self) -> int:
        """Confirm every match on show that is still to do. Return how many."""
        audit = self.audit
        chosen = audit.cases.of_kind("match") & audit.verdicts.undecided & audit.selection.queue.shown
        return self._decide_unseen("accept", chosen, "matches", LogAction.ACCEPT_MATCHES)

    def dismiss_suggestions(self) -> int:
        """Reject every overlooked case that is still to do. Return how many."""
        return self._decide_unseen(
            "reject", self.audit.open_suggestions, "dismissed", LogAction.DISMISS_SUGGESTIONS
        )

    def _decide_unseen(self, verdict: str, chosen: Flags, how: str, action: LogAction) -> int:
        self.decide_together(verdict, np.flatnonzero(chosen).tolist(), how, action)
        current = self.audit.selection.current
        if current is None or not self.audit.verdicts.to_do[current]:
            self.advance(0)
        return int(chosen.sum())

    def move_edge(self, edge: Edge, time_s: float, span: Span | None = None, source: str = "manual") -> None:
        """Move an edge of the target that has this `span`, or else of the selected interval."""
        target = (
            self.require_target() if span is None else next((t for t in self.targets if t[:2] == span), None)
        )
        if target is None:
            raise InputError("That interval has changed meanwhile. Take hold of its edge again.")
        with self.editing(LogAction.MOVE_EDGE, edge=edge) as draft:
            self._picked_id = self._adopt(draft, target)
            onset_s, offset_s = (time_s, None) if edge == "onset" else (None, time_s)
            draft.move(self._picked_id, onset_s, offset_s, source)
        self.last_edge = edge
        self._follow(self._picked_id)

    def take_algorithm_edge(self, edge: Edge) -> None:
        found = self.audit.cases.algorithm.of(self.require_case())
        if not found:
            raise InputError(f"The algorithm found nothing here, so it has no {edge} to take.")
        targets = self.targets
        target = self.require_target()
        if self._picked() is None:
            target = targets[0 if edge == "onset" else -1]
        near = found.overlapping(target.onset_s, target.offset_s) or range(len(found))
        self.move_edge(
            edge, found[near[0]][0] if edge == "onset" else found[near[-1]][1], target[:2], "algorithm"
        )

    def nudge(self, step_s: float, edge: Edge | None = None) -> None:
        """Move an edge, or else the one that was last moved, by a little."""
        edge = edge or self.last_edge
        target = self.require_target()
        self.move_edge(edge, step_s + (target.onset_s if edge == "onset" else target.offset_s))

    def add(self, onset_s: float, offset_s: float) -> None:
        with self.editing(LogAction.ADD) as draft:
            added = draft.add(onset_s, offset_s)
        self._follow(added)

    def exclude(self, spans: Intervals, label: str = "excluded") -> None:
        with self.editing(LogAction.EXCLUDE) as draft:
            added = [draft.exclude(*span, label) for span in spans]
        if len(added) == 1:
            self._follow(added[0])

    def split(self, time_s: float) -> None:
        target = next((t for t in self.targets if t.onset_s < time_s < t.offset_s), self.require_target())
        with self.editing(LogAction.SPLIT) as draft:
            later = draft.split(self._adopt(draft, target), time_s)
        self._follow(later)

    def merge(self, seen_until_s: float = math.inf) -> None:
        """Join the intervals of the case; if it has only one, join that to the next, which must be seen."""
        audit = self.audit
        targets = self.targets
        first = targets[0] if len(targets) > 1 else self.require_target()
        with self.editing(LogAction.MERGE) as draft:
            first_id = self._adopt(draft, first)
            if len(targets) > 1:
                last_id = self._adopt(draft, targets[-1])
            elif first.mark and first.mark.layer == "excluded":
                last_id = self._following(draft.layers.excluded.marks, first_id).id
            else:
                case = self.require_case() + 1
                if case < len(audit.cases) and not audit.selection.queue.shown[case]:
                    raise InputError(
                        "The next case is hidden by the filter. Show all cases to merge with it."
                    )
                if case < len(audit.cases) and not audit.verdicts.marks(case):
                    raise InputError("The next case is not an accepted seizure. Accept it first, then merge.")
                last_id = self._following(draft.layers.seizures.marks, first_id).id
            if len(targets) == 1 and draft.find(last_id).onset_s > seen_until_s:
                raise InputError("The next interval is out of view. Zoom out until you see it, then merge.")
            joined = draft.merge(first_id, last_id)
        self._follow(joined)

    def delete(self) -> None:
        """Delete the selected interval. One that is only proposed is rejected instead."""
        mark = self.require_target().mark
        with self.editing(LogAction.DELETE) as draft:
            if mark:
                draft.delete(mark.id)
            else:
                draft.decide("reject", [self.audit.verdicts.stretch(self.require_case(), "reject")])
        self._picked_id = None

    def text_field(self, name: str) -> TextField:
        """Return the `note` or the `label` of the selected interval."""
        mark = self.require_target().mark or next(iter(self.audit.verdicts.marks(self.require_case())), None)
        if mark:
            is_hidden = self.audit.blind and mark.status == "unreviewed"
            return TextField(
                name,
                "" if is_hidden else getattr(mark, name),
                is_hidden,
                (mark.onset_s, mark.offset_s),
                mark.id,
            )
        case = self.require_case()
        verdicts = self.audit.verdicts
        is_hidden = self.audit.blind and bool(verdicts.to_do[case])
        return TextField(
            name, "" if is_hidden else verdicts.text(case, name), is_hidden, self.audit.cases.spans[case]
        )

    def set_text(self, field: TextField, text: str) -> None:
        """Write a note or a label. The interval keeps its status."""
        with self.editing(LogAction(field.name)) as draft:
            field.write(draft, text)

    def start_from_detections(self) -> None:
        self._start_from(self.audit.findings.detection.seizures, "algorithm")

    def start_from_majority(self) -> None:
        people = list(self.audit.people.values())
        if len(people) < 2:
            raise InputError("A vote needs two raters or more. Add their annotations from the Review menu.")
        self._start_from(majority_vote(people), "majority")

    def undo_or_redo(self, step: Literal["undo", "redo"]) -> None:
        """Undo or redo, and go to where that edit was made."""
        review = self.audit.review
        review.catch_up()
        try:
            for entry in (review.history.undoable if step == "undo" else review.history.redoable)[-1:]:
                self._refuse_to_overrule(entry.before + entry.after)
        finally:
            self.audit.follow_log()
        if review.undo_or_redo(step):
            self.audit.follow_log()
            entry = review.history.entries[-1]
            own = ("seizures", self.audit.event_type)
            live = [m for m in entry.after if m.layer == "excluded" or (m.layer, m.event_type) == own]
            if live:
                self._select(live[0])
            elif entry.span_s and any(mark.layer != "state" for mark in entry.before + entry.after):
                self.go_to(self.audit.cases.first_in(*entry.span_s))

    @contextmanager
    def editing(self, action: LogAction, **details: object) -> Iterator[Draft]:
        try:
            # The log's times are whole seconds, too coarse to order the edits of several reviews.
            with self.audit.review.editing(action, at_ns=time_ns(), **details) as draft:
                yield draft
                if self.audit.unseen_entries:
                    self._refuse_to_overrule(chain(*draft.changes()))
        finally:  # a refused edit may still have taken in another program's
            self.audit.follow_log()

    def _refuse_to_overrule(self, changed: Iterable[Mark]) -> None:
        """Refuse to change what another program has edited, if the reviewer cannot have seen that yet."""
        spans_us = np.array([(mark.onset_us, mark.offset_us) for mark in changed]).reshape(-1, 2)
        for entry in self.audit.unseen_entries:
            for mark in entry.before + entry.after:
                if np.any((spans_us[:, 0] <= mark.offset_us) & (mark.onset_us <= spans_us[:, 1])):
                    raise InputError(
                        f"Nothing was changed: {entry.reviewer} has just edited this in another window. "
                        "Look at it again."
                    )

    def _start_from(self, intervals: Intervals, source: str) -> None:
        with self.editing(LogAction.START_FROM, source=source) as draft:
            draft.start_from(intervals, source)
        self.go_to(self.audit.selection.first_to_do())

    def advance(self, row: int) -> None:
        """Go to the next case that is to do, after the one in this row has been decided."""
        queue = self.audit.selection.queue
        current = self.audit.selection.current
        if current is None and 0 < row <= len(queue.rows):  # the case is gone, and the later rows moved up
            current = int(queue.rows[row - 1])
        following = queue.next_among(self.audit.verdicts.to_do, current)
        self.go_to(current if following is None else following)

    def _adopt(self, draft: Draft, target: Target) -> int:
        """Return the id of a target's mark. A mere proposal is first accepted, within the same edit."""
        if target.mark:
            return target.mark.id
        draft.decide("accept", [self.audit.verdicts.stretch(self.require_case())])
        return draft.layers.seizures.overlapping(*to_us(target[:2]))[0].id

    def _follow(self, mark_id: int) -> None:
        if mark := self.audit.review.history.tracks.find(mark_id):
            self._select(mark)

    def _select(self, mark: Mark) -> None:
        is_seizure = mark.layer == "seizures"
        self.audit.go_to(self.audit.cases.at(mark.onset_s) if is_seizure else self.audit.selection.current)
        self._picked_id = mark.id

    def _picked(self) -> Mark | None:
        return None if self._picked_id is None else self.audit.review.history.tracks.find(self._picked_id)

    def require_case(self) -> int:
        picked = self._picked()
        if self.audit.selection.current is None or (picked and picked.layer == "excluded"):
            raise InputError("No case is selected. Press Down, or click one in the table or in the trace.")
        return self.audit.selection.current

    def require_target(self) -> Target:
        target = self.target
        if target is None:
            raise InputError("Nothing is selected. Press Down, or click an interval.")
        return target

    @staticmethod
    def _following(marks: list[Mark], mark_id: int) -> Mark:
        position = [mark.id for mark in marks].index(mark_id) + 1
        if position == len(marks):
            raise InputError("No interval follows this one, so there is nothing to merge it with.")
        return marks[position]
