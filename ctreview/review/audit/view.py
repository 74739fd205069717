"""What the reviewer may see of an audit. Widgets get nothing else, so none can leak in blind review."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.intervals import Intervals
from ctreview.formats.annotations.racine import racine_stage
from ctreview.review.audit.edges import spikes_at
from ctreview.review.audit.editor import Editor, Span
from ctreview.review.audit.gallery import Gallery
from ctreview.review.audit.opinions import Answers, ScorerOpinion, opinions_in
from ctreview.review.audit.page_view import BLIND_STATUSES, view_of_page
from ctreview.review.audit.scores import Scores
from ctreview.review.cases.cases import Cases
from ctreview.review.cases.findings import Findings
from ctreview.review.cases.fit import Misfit
from ctreview.review.cases.verdicts import EXEMPT_STATUSES, OTHER_TYPE
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import DECIDED_HOW, DEFAULT_LABEL
from ctreview.review.model.tracks import Layer, Layers


@dataclass(frozen=True)
class Sighted:
    """Everything that tells who proposed a case, or how the detector does."""

    expert: Intervals
    expert_is_detector: bool
    reviewed_is_detector: bool
    people: dict[str, Intervals]  # the expert, if there is one, and the raters
    raters: dict[str, Intervals]
    findings: Findings
    cases: Cases
    rows: Ints  # the case in each row of the queue
    current: int | None
    layers: Layers
    scores: Scores
    log: Sequence[Entry]
    open_suggestions: int
    opinions: Callable[[], list[ScorerOpinion]]  # of the reviewer and the raters
    other_types: dict[str, Layer]  # their events


class CaseRow(NamedTuple):
    """A case, as far as it can be shown in blind review too."""

    onset_s: float
    status: str
    words: str  # its label and its note
    how: str  # it was decided


class AuditView:
    """An audit at one moment, as the reviewer may see it. `sighted` is None in blind review."""

    def __init__(self, editor: Editor, gallery: Gallery) -> None:
        audit = editor.audit
        self._cases = audit.cases
        self._verdicts = audit.verdicts
        self.blind = audit.blind
        self.is_partial = audit.is_partial
        # The page comes first: laying it out goes to its first case, which may add a row to the queue.
        self.page = view_of_page(gallery) if gallery.is_open else None
        self._rows = audit.selection.queue.rows
        self.is_visiting = gallery.is_visiting
        history = audit.review.history
        selection = audit.selection
        settings = audit.settings
        self.signal = audit.signal
        self.review_path = audit.review.path
        self.code = audit.code
        self.start = audit.shown_start
        self.owner = audit.review.settings.owner
        self.answers = audit.answers
        self.sample = gallery.settling.progress
        self.trace = audit.findings.detection.signal  # as the detector saw it
        self.montage = audit.montage
        self.reach_mv = audit.findings.reach_mv
        self.is_preview = audit.findings.is_preview
        self.parameters = audit.parameters
        self.rules = settings.rules
        self.tolerance_s = settings.tolerance_s
        self.arrangement = settings.arrangement
        self.excluded = audit.layers.excluded.intervals
        self.progress = audit.progress
        self.can_undo = bool(history.undoable) or audit.next_step_is_parameters("undo")
        self.can_redo = bool(history.redoable) or audit.next_step_is_parameters("redo")
        self.row_count = len(selection.queue.rows)
        self.current_row = selection.queue.row_of(selection.current)

        target = editor.target
        self.targets: list[Span] = [(each.onset_s, each.offset_s) for each in editor.targets]
        self.target: Span | None = (target.onset_s, target.offset_s) if target else None
        self.target_is_excluded = bool(target and target.mark and target.mark.layer == "excluded")

        self.event_type = audit.event_type
        self.event_types = audit.event_types
        self._tracks = history.tracks.as_labelled
        self.unfinished_types: list[str] = []  # told once this one is finished
        if len(self.event_types) > 1 and self.progress[0] == self.progress[1]:
            outcomes = audit.outcomes.values()
            self.unfinished_types = [
                each.event_type for each in outcomes if each.undecided and not each.found_with
            ]
        self.sought = settings.sought
        self.has_opinion = audit.findings.opinion is not None  # until then, more cases may come
        self.edges_to_check = int(audit.verdicts.needs_look.sum())
        self.trains: list[Span] = []  # of spikes, in the current case
        self.misfit: Misfit | None = None
        case = selection.current
        # In blind review, a train with other edges than the interval's would show that a person marked it.
        if case is not None and not (audit.blind and audit.verdicts.undecided[case]):
            self.trains = list(audit.cases.trains.of(case))
            if audit.verdicts.fit.is_poor[case] and not audit.verdicts.edges_confirmed[case]:
                self.misfit = audit.verdicts.fit.misfit(case)

        self._made_rows: dict[int, CaseRow] = {}  # a table asks for each once a column
        self._seizures = audit.layers.seizures.intervals
        self.sighted: Sighted | None = None
        if not audit.blind:
            self.sighted = Sighted(
                audit.expert,
                audit.review.stored.expert_is_detector,
                audit.review.stored.reviewed_is_detector,
                audit.people,
                dict(settings.raters),
                audit.findings,
                audit.cases,
                selection.queue.rows,
                selection.current,
                audit.layers,
                audit.scores,
                history.entries,
                int(audit.open_suggestions.sum()),
                lambda: opinions_in(audit.review.stored, audit.outcome, audit.signal),
                {
                    name: self._tracks.layers(name).seizures
                    for name in self.event_types
                    if name != self.event_type
                },
            )

    @property
    def focus_s(self) -> Span | None:
        """The span to frame. In blind review it is the interval's own, which tells nothing of the lanes."""
        if self.targets and (self.blind or self.target_is_excluded):
            return self.targets[0][0], self.targets[-1][1]
        return None if self.current_row is None else self._cases.spans[self._rows[self.current_row]]

    @property
    def answers_here(self) -> list[Answers]:
        """What each scorer said of the current case, in a consensus."""
        if self.current_row is None:
            return []
        return [each.within(*self._cases.spans[self._rows[self.current_row]]) for each in self.answers]

    @property
    def case_progress(self) -> tuple[Floats, Flags]:
        """Where each case begins, and whether it is to do."""
        return self._cases.spans.onsets_s, self._verdicts.to_do

    def row(self, row: int) -> CaseRow:
        if row not in self._made_rows:
            self._made_rows[row] = self._make_row(row)
        return self._made_rows[row]

    def _make_row(self, row: int) -> CaseRow:
        case = int(self._rows[row])
        verdicts = self._verdicts
        onset_s = self._cases.spans[case][0]
        status = verdicts.shown_status(case)
        label = verdicts.text(case, "label")
        note = verdicts.text(case, "note")
        words = ": ".join(filter(None, ("" if label in (DEFAULT_LABEL, self.event_type) else label, note)))
        words = "; ".join(filter(None, (self._type_and_stage(case, words), words)))
        how = DECIDED_HOW.get(verdicts.how(case), "")
        if not self.blind:
            return CaseRow(onset_s, status, words, how)
        is_undecided = status in ("to do", *EXEMPT_STATUSES)
        return CaseRow(
            verdicts.edges(case)[0][0],
            BLIND_STATUSES.get(status, status),
            "" if is_undecided else words,
            how if verdicts.was_seen(case) or not how else "unseen",
        )

    def _type_and_stage(self, case: int, words: str) -> str:
        """Return a case's Racine stage, and the other types that have an event there."""
        stages = [mark.racine for mark in self._verdicts.marks(case) if mark.racine is not None]
        parts = [f"Racine {stage}" for stage in stages if stage != racine_stage(words)]
        spans = self._cases.spans
        for name in self.event_types if self._verdicts.status(case) in ("rejected", OTHER_TYPE) else ():
            there = self._tracks.layers(name).seizures.overlapping(
                spans.onsets_us[case], spans.offsets_us[case]
            )
            for mark in [each for each in there if each.decided_how][:1]:
                parts.append(name if mark.racine is None else f"{name}, Racine {mark.racine}")
        return "; ".join(parts)

    def room_s(self, span: Span) -> Span:
        """Return how far a target can grow before it meets a neighbour or an end of the recording."""
        others = self.excluded if self.target_is_excluded else self._seizures
        own = others.overlapping(*span)
        earliest_s = others[own.start - 1][1] if own.start else 0.0
        return earliest_s, others[own.stop][0] if own.stop < len(others) else self.signal.duration_s

    def nearest_spike_s(self, time_s: float) -> float:
        """Return the time of the nearest spike that points the way that the discharge's do."""
        return spikes_at(self.trace, time_s, self.target).nearest_s(time_s)
