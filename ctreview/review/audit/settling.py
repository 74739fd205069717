"""Settling a large group of cases by looking at a random sample of it."""

import secrets
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.verdicts import SEIZURE_CASE_STATUSES
from ctreview.review.model.actions import Action
from ctreview.review.model.classifier import in_group
from ctreview.review.model.samples import GROUP_OF, Sample, standing_samples
from ctreview.scoring.bounds import most_wrong, risk_of_try, sample_size

_WORTHWHILE = 0.7  # a sample of more than this share of its group spares too little
_NARROWEST, _WIDEST = 0.5, 0.9  # of a group whose bound did not hold


class SampleOffer(NamedTuple):
    """A sample that could be drawn."""

    verdict: str
    tolerance: float
    group: Ints  # cases, the most certain first
    size: int
    attempt: int

    @property
    def is_worthwhile(self) -> bool:
        return 0 < self.size <= _WORTHWHILE * len(self.group)


class SampleProgress(NamedTuple):
    """How far a sample has got."""

    sample: Sample
    unseen: Ints  # its cases that are still to look at
    wrong: list[int]  # positions in the group
    rest: Ints  # the cases that it would settle
    bound: float | None  # None until all are seen

    @property
    def holds(self) -> bool:
        return self.bound is not None and self.bound <= self.sample.tolerance


class Settling:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._audit = editor.audit
        last = list(self._audit.review.settings.samples.values())[-1:]
        self._sample = next((sample for sample in last if not sample.is_over), None)
        self._progress: tuple[object, SampleProgress] | None = None

    def offer(self, verdict: str, tolerance: float, most: int | None = None) -> SampleOffer:
        """Return a sample for the undecided cases that the model is sure of, or for the `most` surest."""
        audit = self._audit
        log_odds = audit.model.log_odds(audit.cases.model_inputs)
        is_likely = in_group("likely seizures" if verdict == "accept" else "likely not", log_odds)
        group = np.flatnonzero(is_likely & audit.verdicts.undecided)
        group = group[np.argsort(-np.abs(log_odds[group]), kind="stable")][:most]
        attempt = self._next_attempt(verdict)
        return SampleOffer(
            verdict, tolerance, group, sample_size(len(group), tolerance, risk_of_try(attempt)), attempt
        )

    def narrower_offer(self) -> SampleOffer | None:
        """Return a sample for the cases that the model is surer of than of any that proved wrong."""
        progress = self.progress
        if progress is None:
            return None
        sample = progress.sample
        share = min(progress.wrong, default=len(sample.onsets_us)) / len(sample.onsets_us)
        most = round(min(max(share, _NARROWEST), _WIDEST) * len(progress.rest))
        return self.offer(sample.verdict, sample.tolerance, most)

    def draw(self, verdict: str, tolerance: float, most: int | None = None) -> None:
        """Draw a sample. It counts as a try from now on, whatever becomes of it."""
        audit = self._audit
        offer = self.offer(verdict, tolerance, most)
        if audit.blind:
            raise InputError("The groups rest on the evidence, which is hidden. End the blind review first.")
        if not offer.is_worthwhile:
            raise InputError("That group is too small for a sample to spare any work. Review it by pages.")
        self.give_up()
        seed = secrets.randbits(32)
        sample = Sample(
            max(audit.review.settings.samples, default=0) + 1,
            verdict,
            tolerance,
            offer.attempt,
            risk_of_try(offer.attempt),
            seed,
            audit.cases.spans.onsets_us[offer.group].tolist(),
            audit.cases.spans.offsets_us[offer.group].tolist(),
            np.random.default_rng(seed).choice(len(offer.group), offer.size, replace=False).tolist(),
        )
        self._record(
            Action.DRAW_SAMPLE,
            sample,
            drawn=offer.size,
            size=len(offer.group),
            group=GROUP_OF[verdict],
            seed=seed,
        )

    @property
    def progress(self) -> SampleProgress | None:
        """The progress of the sample that is under way."""
        if self._sample is None:
            return None
        basis = self._sample.number, self._audit.verdicts
        if self._progress is None or self._progress[0] != basis:
            self._progress = basis, self._measure(self._sample)
        return self._progress[1]

    def settle(self) -> int:
        """Decide the rest of the group, as one edit. Return how many."""
        progress = self.progress
        if progress is None or not progress.holds:
            raise InputError(
                "No sample has shown that a group can be settled. Draw one, and look at all of it."
            )
        sample = replace(
            progress.sample, wrong=len(progress.wrong), bound=progress.bound, settled=len(progress.rest)
        )
        review = self._audit.review
        review.remember(samples={**review.settings.samples, sample.number: sample})
        self._editor.decide_together(
            sample.verdict, progress.rest.tolist(), "sample", Action.SETTLE_BY_SAMPLE, number=sample.number
        )
        self._record(Action.END_SAMPLE, replace(sample, is_over=True), result=_result(progress))
        return sample.settled

    def give_up(self) -> None:
        if progress := self.progress:
            wrong = None if progress.bound is None else len(progress.wrong)
            sample = replace(progress.sample, wrong=wrong, bound=progress.bound, is_over=True)
            self._record(Action.GIVE_UP_SAMPLE, sample, result=_result(progress))

    def _record(self, action: Action, sample: Sample, **details: object) -> None:
        review = self._audit.review
        samples = {**review.settings.samples, sample.number: sample}
        review.log_event(action, {"number": sample.number, **details}, samples=samples)
        self._sample = None if sample.is_over else sample
        self._audit.follow_log()

    def _next_attempt(self, verdict: str) -> int:
        review = self._audit.review
        samples = [each for each in review.settings.samples.values() if each.verdict == verdict]
        settled = max((each.number for each in standing_samples(samples, review.history)), default=0)
        return 1 + sum(each.number > settled for each in samples)

    def _measure(self, sample: Sample) -> SampleProgress:
        """Return a sample's progress. A drawn case that is gone, unsure or excluded counts against it."""
        spans = self._audit.cases.spans
        verdicts = self._audit.verdicts
        onsets_us = np.array(sample.onsets_us)
        offsets_us = np.array(sample.offsets_us)
        cases = spans.offsets_us.searchsorted(onsets_us, side="right")
        case_onsets_us, case_offsets_us = (
            np.append(edges, -1)[cases] for edges in (spans.onsets_us, spans.offsets_us)
        )
        is_there = (cases < len(spans)) & (case_onsets_us < offsets_us)
        expected = SEIZURE_CASE_STATUSES if sample.verdict == "accept" else ("rejected",)
        unseen = []
        wrong = []
        for position in sample.drawn:
            case = int(cases[position])
            if not is_there[position] or verdicts.status(case) == "excluded":
                wrong.append(position)
            elif not verdicts.was_seen(case):
                unseen.append(case)
            elif verdicts.status(case) not in expected:
                wrong.append(position)
        is_rest = (case_onsets_us == onsets_us) & (case_offsets_us == offsets_us)
        is_rest[sample.drawn] = False
        rest = cases[is_rest][verdicts.undecided[cases[is_rest]]]
        bound = None
        if not unseen:
            bound = min(
                1.0, most_wrong(len(cases), len(sample.drawn), len(wrong), sample.risk) / max(1, len(rest))
            )
        return SampleProgress(
            sample, np.array(list(dict.fromkeys(unseen)), dtype=np.int64), wrong, rest, bound
        )


def _result(progress: SampleProgress) -> str:
    if progress.bound is None:
        return f"{len(progress.unseen):,} not seen"
    return (
        f"{len(progress.wrong)} of {len(progress.sample.drawn):,} went against it, bound {progress.bound:.2%}"
    )
