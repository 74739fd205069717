"""A review seen against the detector. It keeps the cases, the selection and the scores in step."""

import json
import secrets
import zlib
from dataclasses import fields, replace
from datetime import datetime
from typing import Any

from ctreview.core.arrays import Flags
from ctreview.core.errors import InputError
from ctreview.core.event_types import BUILT_IN_TYPES, in_order, time_of_other_types
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.detectors import parameters_to_json
from ctreview.detection.interface import DetectorParameters
from ctreview.review.audit.change import Change
from ctreview.review.audit.opinions import Answers, answers_in
from ctreview.review.audit.parameter_steps import ParameterSteps, Setup
from ctreview.review.audit.progress import summarise
from ctreview.review.audit.scores import Scores
from ctreview.review.audit.selection import Selection
from ctreview.review.cases.cases import Cases, Proposals
from ctreview.review.cases.findings import Findings
from ctreview.review.cases.learning import Learned
from ctreview.review.cases.queue import uses_model
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.model.actions import LogAction
from ctreview.review.model.classifier import FIRST_MODEL, Model
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import Conditions
from ctreview.review.model.tracks import Layers
from ctreview.review.montage.shown import NO_MONTAGE, ShownMontage
from ctreview.review.outcome import (
    Outcome,
    absent_from,
    outcomes_by_type,
    reference_of,
    review_outcome,
    uncovered_by_lists,
)
from ctreview.review.review import Review
from ctreview.review.storage.settings import EXPERT, AuditSettings

# Up to this many samples, the second opinion comes before anyone has taken in the first case.
_QUICK_SAMPLES = 30_000_000


def conditions_of(parameters: DetectorParameters, blind: bool) -> Conditions:
    return Conditions(
        parameters.method, parameters.describe(), json.dumps(parameters_to_json(parameters)), blind
    )


class Audit:
    """A review with its cases, queue and scores. Change it only through its methods, which note it."""

    cases: Cases
    verdicts: Verdicts

    def __init__(
        self,
        review: Review,
        signal: Signal,
        findings: Findings,
        settings: AuditSettings,
        is_partial: bool = False,
        code: str | None = None,
    ) -> None:
        self.code = code  # what it goes by in a blind project, where its review is blind too
        self.is_partial = is_partial  # the signal is only the beginning of a timeline that is being indexed
        self.review = review
        self.signal = signal
        self.montage = NO_MONTAGE
        self.arranged_count = 0  # how often the reviewer has had the queue put in a new order
        self._begin(findings, settings)

    def turn_to(self, findings: Findings) -> None:
        """Go on with another type of event: its track, and the queue and settings that it was left with."""
        shared = {
            name: getattr(self.settings, name) for name in ("rules", "tolerance_s", "blind_seed", "sought")
        }
        self.review.event_type = findings.event_type
        self._begin(findings, replace(self.review.settings, **shared))
        self.arranged_count += 1
        self._change |= Change.JUMP

    def _begin(self, findings: Findings, settings: AuditSettings) -> None:
        review = self.review
        self.expert = review.stored.expert
        self.findings = findings
        self.settings = settings
        self._remembered = review.settings  # as this audit last read or wrote them
        self._absent = absent_from(self.signal, review.settings.recording.changed_s)
        self._entries_seen = len(review.history.entries)
        self._change = Change.EVERYTHING
        self.learned = Learned()
        self.parameter_steps = self._fresh_steps(findings.parameters)
        self._regroup()
        self.selection = Selection(self.cases, self.verdicts, self._queue_settings, self.model)
        self._left_at_s = review.settings.position_s if review.history.has_edits else None
        self.selection.resume_at(self._left_at_s)
        self._is_untouched = True
        self._scores: Scores | None = None
        self._are_scores_due = True

    @property
    def scores(self) -> Scores:
        """The detector's scores, worked out on request, since a project's gallery shows none."""
        if self._scores is None or self._are_scores_due:
            self._scores = self._score(self._scores)
            self._are_scores_due = False
        return self._scores

    @property
    def blind(self) -> bool:
        return self.blind_seed is not None

    @property
    def blind_seed(self) -> int | None:
        return self.settings.blind_seed if self.code is None else zlib.crc32(self.code.encode())

    @property
    def shown_start(self) -> datetime | None:
        """The recording's start, unless the date and the clock are hidden."""
        return self.signal.start if self.code is None else None

    @property
    def answers(self) -> list[Answers]:
        """What each scorer said, if this is their consensus."""
        return answers_in(self.review.stored) if self.settings.raters else []

    @property
    def parameters(self) -> DetectorParameters:
        return self.findings.parameters

    @property
    def event_type(self) -> str:
        return self.review.event_type

    @property
    def event_types(self) -> list[str]:
        """The types that the review has: the one under audit, those with events, and a lab's own."""
        own = [name for name in self.review.settings.other_types if name not in BUILT_IN_TYPES]
        history = self.review.history
        return in_order(
            [self.event_type, *own, *history.expert_types, *history.tracks.as_labelled.event_types]
        )

    @property
    def layers(self) -> Layers:
        return self.review.history.tracks.layers(self.event_type)

    @property
    def people(self) -> dict[str, Intervals]:
        """Everyone who marked the recording, by the name of their lane."""
        return ({EXPERT: self.expert} if self.expert else {}) | dict(self.settings.raters)

    @property
    def progress(self) -> tuple[int, int]:
        """How many cases are decided, and how many there are."""
        count = len(
            self.cases.spans.overlapping(0, self.signal.duration_s) if self.is_partial else self.cases
        )
        return count - int(self.verdicts.to_do.sum()), count

    @property
    def outcome(self) -> Outcome:
        """The session's outcome. While only its beginning is on show, the rest is as the review knows it."""
        verdicts = self.verdicts
        return review_outcome(
            self.review.stored, None if self.is_partial else self.signal, lambda: verdicts.open_cases
        )

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """The outcome of every type. The others' cases are as the window last noted them."""
        signal = None if self.is_partial else self.signal
        return outcomes_by_type(
            self.review.stored,
            lambda review: (
                self.outcome if review.event_type == self.event_type else review_outcome(review, signal)
            ),
        )

    @property
    def model(self) -> Model:
        return self.learned.model if self.learned.examples else self.settings.starting_model or FIRST_MODEL

    @property
    def open_suggestions(self) -> Flags:
        return self.verdicts.undecided & self.cases.of_kind("overlooked")

    def next_step_is_parameters(self, step: str) -> bool:
        """Return whether the next "undo" or "redo" is of the parameters, which blind review holds fixed."""
        return not self.blind and self.parameter_steps.is_next(step, self.review.history)

    @property
    def unseen_entries(self) -> list[Entry]:
        """Return what other programs have added to the log since `follow_log`."""
        added = self.review.history.entries[self._entries_seen :]
        return [entry for entry in added if not self.review.was_made_here(entry)]

    def go_to(self, case: int | None) -> None:
        self.selection.go_to(case)
        self._is_untouched = False
        self._change |= Change.SELECTION

    def follow_log(self) -> None:
        """Take in the edits that the review has gained. The queue keeps its order."""
        if (raters := self.review.settings.raters) != self._remembered.raters:  # another window changed them
            self._remembered = replace(self._remembered, raters=raters)
            self.change_settings(raters=raters)
        entries = self.review.history.entries
        if len(entries) == self._entries_seen:
            return
        marks = [mark for entry in entries[self._entries_seen :] for mark in entry.before + entry.after]
        self._entries_seen = len(entries)
        self._is_untouched = False
        if self._proposals.cover(marks):  # so no case has changed its edges
            self._decide_among(self.cases)
        else:
            self._decide_among(self._proposals.cases(self.layers.seizures.intervals, self.cases))
        self.selection.follow(self.cases, self.verdicts)
        self._finish(Change.LOG)

    def take_findings(self, findings: Findings) -> None:
        is_opinion_alone = findings.parameters == self.parameters and self.findings.opinion is None
        self.findings = findings
        if not findings.is_preview:
            self.parameter_steps.note(self.review.history, parameters=findings.parameters)
        self._regroup()
        if findings.is_preview:
            self.selection.follow(self.cases, self.verdicts)
        elif is_opinion_alone:
            self._rearrange_unasked()
        else:
            self._rearrange()
        self._finish(Change.FINDINGS)

    def take_recording(self, signal: Signal, findings: Findings) -> None:
        """Go on with more of the same recording. The case on show stays, and the others follow it."""
        resumes = self.is_partial and self._is_untouched and self._left_at_s is not None
        if not self.is_partial:
            findings = replace(findings, reach_mv=self.findings.reach_mv)  # the trace keeps its size
        if findings.parameters != self.parameters:  # those fitted to the beginning are no step to undo to
            self.parameter_steps = self._fresh_steps(findings.parameters)
        self.signal = signal
        self.expert = self.review.stored.expert
        self.findings = findings
        self._absent = absent_from(signal, self.review.settings.recording.changed_s)
        self._entries_seen = len(self.review.history.entries)
        self.is_partial = False
        self._regroup()
        self.selection.follow(self.cases, self.verdicts)
        current = self.selection.current
        self.selection.rearrange(self.cases, self.verdicts, self._queue_settings, self.model)
        self.selection.go_to(current)
        if self.blind or self.settings.arrangement.order != "time":
            self.selection.put_current_first()
        if resumes:
            self.selection.resume_at(self._left_at_s)
            self._change |= Change.JUMP
        self._finish(Change.EVERYTHING)

    def take_montage(self, montage: ShownMontage) -> None:
        """Take in the further channels. Other muscle or movement puts the queue in order again."""
        earlier = self.montage.activity
        self.montage = montage
        self._change |= Change.MONTAGE
        if montage.activity == earlier:
            return
        if earlier:  # as when a timeline grows, which must not change the case on show
            self._is_untouched = False
        self._regroup()
        if self.blind:
            self.selection.follow(self.cases, self.verdicts)
        else:
            self._rearrange_unasked()
        self._finish(Change.FINDINGS)

    def take_learned(self, learned: Learned) -> None:
        """Take in a new model. The rows stay where they are, unless the review has only just opened."""
        self.learned = learned
        if self._is_untouched and uses_model(self.settings.arrangement) and not self.blind:
            self._rearrange_unasked()
        self._change |= Change.LEARNED

    def change_settings(self, **changes: Any) -> None:
        """Set fields of `AuditSettings`. Those that bear on the cases put the queue in order again."""
        self.settings = replace(self.settings, **changes)
        self.parameter_steps.note(
            self.review.history, rules=self.settings.rules, tolerance_s=self.settings.tolerance_s
        )
        weighs_anew = "sought" in changes and self.montage.activity
        if weighs_anew or changes.keys() - {"rules", "starting_model", "sought"}:
            self._regroup()
            self._rearrange()
        if "arrangement" in changes or changes.get("blind_seed") is not None:
            self.go_to(self.selection.first_to_do())
        self._finish(Change.SETTINGS)

    def set_blind(self, blind: bool) -> None:
        """Begin or end blind review. The log says so first, so that no look goes unrecorded."""
        if self.code:
            raise InputError("Its project is blind to treatment. Unblind it on the project's page.")
        self.review.log_event(LogAction.BEGIN_BLIND if blind else LogAction.END_BLIND, {})
        self.follow_log()
        self.change_settings(blind_seed=secrets.randbits(32) if blind else None)

    def take_unlisted_as(self, spans: Intervals, *, free_of_seizures: bool) -> None:
        """Record whether these files with no list have no seizures, or were never scored."""
        self.review.remember(
            coverage=self.review.stored.coverage.answered(spans, free_of_seizures=free_of_seizures)
        )
        self._finish(Change.SETTINGS)

    def take_change(self) -> Change:
        """Return what has changed since this was last called."""
        change = self._change
        self._change = Change.NOTHING
        return change

    def remember(self) -> None:
        """Save the settings that have changed here. The others stay as other windows set them."""
        wanted = {each.name: getattr(self.settings, each.name) for each in fields(AuditSettings)}
        if not self.is_partial:  # thresholds that were fitted to the beginning must not outlast it
            decided, cases = self.progress
            is_detectors_own = self.review.stored.expert_is_detector
            wanted["parameters"] = json.loads(self.review.conditions.parameters_json)
            wanted["last_type"] = self.event_type
            wanted["position_s"] = self.selection.position_s
            wanted["progress"] = summarise(self.scores.original, is_detectors_own, decided, cases)
        changes = {name: value for name, value in wanted.items() if value != getattr(self._remembered, name)}
        self._remembered = replace(self._remembered, **changes)
        self.review.remember(**changes)

    @property
    def _queue_settings(self) -> AuditSettings:
        """The settings for the queue, which hides the cases past the end of a partial signal."""
        settings = replace(self.settings, blind_seed=self.blind_seed)
        to_do = replace(settings.arrangement, status="to do")
        return replace(settings, arrangement=to_do) if self.is_partial else settings

    def _fresh_steps(self, parameters: DetectorParameters) -> ParameterSteps:
        return ParameterSteps(Setup(parameters, self.settings.rules, self.settings.tolerance_s))

    def _regroup(self) -> None:
        conditions = conditions_of(self.parameters, self.blind)
        self.review.conditions = conditions._replace(blind_to_treatment=self.code is not None)
        raters = list(self.settings.raters.values())
        activity = self.montage.activity.seeking(self.findings.weighed_type, self.settings.sought)
        self._proposals = Proposals(self.expert, self.findings, raters, self.settings.tolerance_s, activity)
        self._decide_among(self._proposals.cases(self.layers.seizures.intervals))

    def _rearrange(self) -> None:
        self.selection.rearrange(self.cases, self.verdicts, self._queue_settings, self.model)
        self.arranged_count += 1

    def _rearrange_unasked(self) -> None:
        """Reorder the queue, but keep on show a case that the reviewer may be about to decide."""
        self.selection.rearrange(self.cases, self.verdicts, self._queue_settings, self.model)
        if self._is_untouched and (
            self.signal.stored_count <= _QUICK_SAMPLES or self.selection.current is None
        ):
            self.selection.resume_at(self._left_at_s)
            self._change |= Change.JUMP
        elif self.settings.arrangement.order != "time":
            self.selection.put_current_first()

    def _decide_among(self, cases: Cases) -> None:
        self.cases = cases
        other_types = self.review.history.tracks.time_of_other_types(self.event_type)
        self.verdicts = Verdicts(cases, self.layers, self._absent, other_types)

    def _score(self, earlier: Scores | None) -> Scores:
        verdicts = self.verdicts
        review = self.review.stored
        outcome = review_outcome(review, self.signal, lambda: verdicts.open_cases)
        excluded = Intervals.union(outcome.gaps, outcome.excluded, review.settings.recording.changed_s)
        unlisted = uncovered_by_lists(review, outcome.duration_s, excluded) if self.expert else NO_INTERVALS
        other_types = time_of_other_types(review.expert_by_type, self.event_type)
        original = reference_of(
            self.expert, outcome.duration_s, Intervals.union(excluded, unlisted), other_types
        )
        reviewed = outcome.reference if outcome.scored_s else original
        return Scores.of(original, reviewed, self.findings, self.settings.rules, earlier)

    def _finish(self, change: Change) -> None:
        self._are_scores_due = True
        self._change |= change
