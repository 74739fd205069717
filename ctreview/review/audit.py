"""A review seen against the detector: its cases and its scores, kept in step with every edit."""

import secrets
from dataclasses import asdict
from functools import cached_property
from typing import Any

from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.detectors import AnyParameters, parameters_to_json
from ctreview.review.cases import Cases, Verdicts
from ctreview.review.findings import Findings
from ctreview.review.marks import Layers
from ctreview.review.queue import Arrangement, Queue
from ctreview.review.review import Review
from ctreview.review.survey import Glance
from ctreview.scoring.agreement import Agreement, agreement
from ctreview.scoring.curves import Curve, reference_for
from ctreview.scoring.rules import Reference, Rules
from ctreview.scoring.score import Score

DEFAULT_TOLERANCE_S = 0.5
EXPERT = "Expert"


class Standing:
    """The detector against one set of annotations."""

    def __init__(
        self, findings: Findings, reference: Reference, rules: Rules, earlier: "Standing | None"
    ) -> None:
        self._findings, self.reference, self._rules = findings, reference, rules
        if earlier and earlier.reference is reference and earlier._rules == rules:
            if earlier._findings.swept is findings.swept:
                self.curve = earlier.curve
            if earlier._findings is findings:
                self.score = earlier.score

    @cached_property
    def score(self) -> Score:
        return Score(self._findings.detection.seizures, self.reference, self._rules)

    @cached_property
    def curve(self) -> Curve:
        return Curve.of(self._findings.swept, self.reference, self._rules)


class Audit:
    """Change an attribute of the first group, or edit the review; then call `refresh`."""

    def __init__(self, review: Review, signal: Signal, findings: Findings, rules: Rules) -> None:
        settings = review.stored.settings
        self.review, self.signal, self.expert = review, signal, review.stored.expert
        self.findings, self.rules = findings, rules
        self.tolerance_s: float = settings.get("tolerance_s", DEFAULT_TOLERANCE_S)
        self.raters = {name: Intervals(*times_s) for name, times_s in settings.get("raters", {}).items()}
        self.arrangement = Arrangement(**settings.get("arrangement", {}))
        self.blind_seed: int | None = settings.get("blind_seed")

        self.current: int | None = None  # a position in `cases`
        # Where the reviewer last went. New parameters may swallow that case, and later give it back.
        self._chosen_s: tuple[float, float] | None = None
        self._basis: tuple[object, ...] = ()
        self._standings: dict[str, Standing] = {}
        self.refresh(rearrange=True)
        self.go_to(self._resume_at(settings.get("position_s")))

    @property
    def blind(self) -> bool:
        return self.blind_seed is not None

    @property
    def parameters(self) -> AnyParameters:
        return self.findings.parameters

    @property
    def layers(self) -> Layers:
        return self.review.history.layers

    @property
    def original(self) -> Standing:
        return self._standings["original"]

    @property
    def reviewed(self) -> Standing:
        return self._standings["reviewed"]

    @property
    def progress(self) -> tuple[int, int]:
        """How many cases are decided, and how many there are."""
        return len(self.cases) - int(self.verdicts.to_do.sum()), len(self.cases)

    @property
    def glance(self) -> Glance:
        score = self.original.score
        return Glance(*self.progress, self.original.curve.auc, None if score.warning else score.dfi)

    @property
    def people(self) -> dict[str, Intervals]:
        """Everyone who marked the recording, by the name of their lane."""
        return ({EXPERT: self.expert} if self.expert else {}) | self.raters

    def text(self, case: int, field: str) -> str:
        """A case's labels or notes. An imported one would show a blind reviewer who proposed the case."""
        return "" if self.blind and self.verdicts.to_do[case] else self.verdicts.text(case, field)

    def agreement(self) -> list[Agreement]:
        return agreement(self.people, self.signal.duration_s, self.original.reference.excluded)

    def set_blind(self, blind: bool) -> None:
        self.blind_seed = secrets.randbits(32) if blind else None
        self.refresh(rearrange=True)
        if blind:
            self.go_to(self.first_to_do())

    def refresh(self, *, rearrange: bool = False) -> None:
        """Bring cases and scores up to date. The queue keeps its order unless it is to be rearranged."""
        self.review.parameters_text, self.review.blind = self.parameters.describe(), self.blind
        self._group()
        self.verdicts = Verdicts(self.cases, self.layers)
        if not rearrange:
            self.queue: Queue = self.queue.carried_to(self.cases.spans, self.current)
        elif self.blind_seed is None:
            self.queue = Queue.arranged(self.cases, self.verdicts, self.arrangement)
        else:
            self.queue = Queue.shuffled(self.cases, self.blind_seed)
        overlapping = self.cases.spans.overlapping(*self._chosen_s) if self._chosen_s else ()
        self.current = next((case for case in overlapping if self.queue.shown[case]), None)
        self._rescore()

    def first_to_do(self, after: int | None = None) -> int | None:
        """The next case on show that is still to do, or else the first of all."""
        following = self.queue.next_among(self.verdicts.to_do, after)
        return self.queue.neighbour(None, 0) if following is None else following

    def go_to(self, case: int | None) -> None:
        self.current, self._chosen_s = case, None if case is None else self.cases.spans[case]
        if case is not None:
            self.queue = self.queue.revealing(case)

    def settings(self) -> dict[str, Any]:
        """What the review remembers, so that it reopens as it was left."""
        return {
            "parameters": parameters_to_json(self.parameters),
            "rules": asdict(self.rules),
            "tolerance_s": self.tolerance_s,
            "raters": {name: [x.onsets_s.tolist(), x.offsets_s.tolist()] for name, x in self.raters.items()},
            "arrangement": asdict(self.arrangement),
            "blind_seed": self.blind_seed,
            "position_s": None if self.current is None else self.cases.spans[self.current][0],
            "glance": asdict(self.glance),
        }

    def _resume_at(self, position_s: float | None) -> int | None:
        case = None if position_s is None else self.cases.at(position_s)
        if case is not None and self.queue.shown[case] and self.verdicts.to_do[case]:
            return case
        return self.first_to_do(after=case)

    def _group(self) -> None:
        basis = (self.findings, self.tolerance_s, self.raters)
        raters, reviewed = list(self.raters.values()), self.layers.seizures.intervals
        unchanged = len(basis) == len(self._basis) and all(
            a is b for a, b in zip(basis, self._basis, strict=True)
        )
        if not unchanged:
            self._basis = basis
            self._proposed = Intervals.union(self.expert, self.findings.detection.seizures, *raters)
        spans = Intervals.union(self._proposed, reviewed)
        if not unchanged or spans != self.cases.spans:
            self.cases: Cases = Cases(spans, self.expert, self.findings, raters, self.tolerance_s)

    def _rescore(self) -> None:
        seizures, excluded = self.layers.seizures, self.layers.excluded.intervals
        annotations = {
            "original": (self.expert, excluded),
            "reviewed": (seizures.certain, Intervals.union(excluded, seizures.unsure)),
        }
        for name, (intervals, left_out) in annotations.items():
            reference, earlier = reference_for(self.signal, intervals, left_out), self._standings.get(name)
            if earlier and (earlier.reference.uncut, earlier.reference.excluded) == (
                intervals,
                reference.excluded,
            ):
                reference = earlier.reference
            self._standings[name] = Standing(self.findings, reference, self.rules, earlier)
