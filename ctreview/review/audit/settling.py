"""Settling a large group of cases by looking at a random sample of it."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.case_keys import batch_details, by_session, keys_of
from ctreview.review.audit.editor import Editor
from ctreview.review.cases.verdicts import EXEMPT_STATUSES, Verdicts
from ctreview.review.model.actions import LogAction
from ctreview.review.model.classifier import Model, in_group
from ctreview.review.model.samples import GROUP_OF, PooledSample, Sample, settling_edits, went_against
from ctreview.scoring.bounds import most_wrong, most_wrong_in_strata, risk_of_try, sample_size

_WORTHWHILE = 0.7  # a sample of more than this share of its group spares too little
_NARROWEST, _WIDEST = 0.5, 0.9  # of a group whose bound did not hold


class SampleOffer(NamedTuple):
    """A sample that could be drawn."""

    verdict: str
    tolerance: float
    group: Ints  # keys of cases, the most certain first
    size: int
    attempt: int

    @property
    def is_worthwhile(self) -> bool:
        return 0 < self.size <= _WORTHWHILE * len(self.group)


class SampleProgress(NamedTuple):
    """How far a sample has got."""

    sample: Sample  # of a pooled one, any part
    drawn: int
    unseen: Ints  # the keys of its cases that are still to look at
    wrong: list[float]  # how far down its session's group each lies, from 0 to 1
    rest: Ints  # the keys of the cases that it would settle
    bound: float | None  # None until all are seen

    @property
    def holds(self) -> bool:
        return self.bound is not None and self.bound <= self.sample.tolerance


class _PartProgress(NamedTuple):
    """How far one session's part of a sample has got."""

    unseen: Ints  # cases
    unseen_places: list[float]  # among those drawn, from 0 to 1, by which the parts are interleaved
    wrong: list[float]
    rest: Ints


class Settling:
    """The settling of a group by a simple random sample. Each session with cases in it keeps its own part."""

    def __init__(self, editors: Sequence[Editor], model: Callable[[], Model]) -> None:
        self._editors = editors
        self._model = model
        self._measured: dict[int, tuple[Sample, Verdicts, _PartProgress]] = {}
        self._progress: tuple[list[object], SampleProgress] | None = None

    def offer(self, verdict: str, tolerance: float, most: int | None = None) -> SampleOffer:
        """Return a sample for the undecided cases that the model is sure of, or for the `most` surest."""
        keys = []
        certainties = []
        for session, editor in enumerate(self._editors):
            log_odds = self._model().log_odds(editor.audit.cases.model_inputs)
            is_likely = in_group("likely seizures" if verdict == "accept" else "likely not", log_odds)
            cases = np.flatnonzero(is_likely & editor.audit.verdicts.undecided)
            keys.append(keys_of(session, cases))
            certainties.append(np.abs(log_odds[cases]))
        group = np.concatenate(keys)[np.argsort(-np.concatenate(certainties), kind="stable")][:most]
        attempt = max(_next_attempt(editor.audit, verdict) for editor in self._editors)
        size = self._size_for(group, tolerance, risk_of_try(attempt))
        return SampleOffer(verdict, tolerance, group, size, attempt)

    def narrower_offer(self) -> SampleOffer | None:
        """Return a sample for the cases that the model is surer of than of any that proved wrong."""
        progress = self.progress
        if progress is None:
            return None
        share = min(max(min(progress.wrong, default=1), _NARROWEST), _WIDEST)
        return self.offer(
            progress.sample.verdict, progress.sample.tolerance, round(share * len(progress.rest))
        )

    def draw(self, verdict: str, tolerance: float, most: int | None = None) -> None:
        """Draw a sample. It counts as a try from now on, whatever becomes of it."""
        offer = self.offer(verdict, tolerance, most)
        if not offer.is_worthwhile:
            raise InputError("That group is too small for a sample to spare any work. Review it by pages.")
        self.give_up()
        seed = secrets.randbits(32)
        risk = risk_of_try(offer.attempt)
        chosen, pooled = self._choose(offer.group, tolerance, risk, seed)
        drawn = by_session(chosen)
        for session, cases in by_session(offer.group).items():
            audit = self._editors[session].audit
            positions = {case: position for position, case in enumerate(cases.tolist())}
            part = Sample(
                max(audit.review.settings.samples, default=0) + 1,
                verdict,
                tolerance,
                offer.attempt,
                risk,
                seed,
                audit.cases.spans.onsets_us[cases].tolist(),
                audit.cases.spans.offsets_us[cases].tolist(),
                [positions[case] for case in drawn.get(session, ())],
                pooled=pooled,
                model=self._model(),
            )
            details = {"drawn": len(part.drawn), "size": len(cases), "group": GROUP_OF[verdict], "seed": seed}
            _record(audit, LogAction.DRAW_SAMPLE, part, **details)

    @property
    def progress(self) -> SampleProgress | None:
        """The progress of the sample that is under way."""
        parts = self._parts()
        if not parts:
            return None
        basis: list[object] = [(id(part), self._editors[each].audit.verdicts) for each, part in parts.items()]
        if self._progress is None or self._progress[0] != basis:
            self._progress = (basis, self._sum_up(parts))
        return self._progress[1]

    def settle(self) -> int:
        """Decide the rest of the group, as one edit in each review. Return how many."""
        progress = self.progress
        if progress is None or not progress.holds:
            raise InputError(
                "No sample has shown that a group can be settled. Draw one, and look at all of it."
            )
        rest = by_session(progress.rest)
        batch = batch_details(self._editors)
        for session, part in self._open_parts().items():
            editor = self._editors[session]
            cases = rest[session].tolist() if session in rest else []
            settled = replace(part, wrong=len(progress.wrong), bound=progress.bound, settled=len(cases))
            review = editor.audit.review
            review.remember(samples={**review.settings.samples, part.number: settled})
            editor.decide_together(
                part.verdict, cases, "sample", LogAction.SETTLE_BY_SAMPLE, number=part.number, **batch
            )
            _record(
                editor.audit, LogAction.END_SAMPLE, replace(settled, is_over=True), result=_result(progress)
            )
        return len(progress.rest)

    def give_up(self) -> None:
        if progress := self.progress:
            wrong = None if progress.bound is None else len(progress.wrong)
            for session, part in self._open_parts().items():
                ended = replace(part, wrong=wrong, bound=progress.bound, is_over=True)
                _record(
                    self._editors[session].audit, LogAction.GIVE_UP_SAMPLE, ended, result=_result(progress)
                )

    def _is_own(self, sample: Sample) -> bool:
        return sample.pooled is None

    def _size_for(self, group: Ints, tolerance: float, risk: float) -> int:
        return sample_size(len(group), tolerance, risk)

    def _choose(
        self, group: Ints, tolerance: float, risk: float, seed: int
    ) -> tuple[Ints, PooledSample | None]:
        """Return the keys of the sample, in the order to show them."""
        size = self._size_for(group, tolerance, risk)
        return group[np.random.default_rng(seed).choice(len(group), size, replace=False)], None

    def _parts(self) -> dict[int, Sample]:
        """Return each session's part of the sample that is under way. After a crash, some may be over."""
        last = {
            session: sample
            for session, editor in enumerate(self._editors)
            for sample in filter(self._is_own, editor.audit.review.settings.samples.values())
        }
        seed = next((sample.seed for sample in last.values() if not sample.is_over), None)
        return {session: sample for session, sample in last.items() if sample.seed == seed}

    def _open_parts(self) -> dict[int, Sample]:
        return {session: part for session, part in self._parts().items() if not part.is_over}

    def _measure(self, session: int, part: Sample) -> _PartProgress:
        audit = self._editors[session].audit
        known = self._measured.get(session)
        if known is None or known[0] is not part or known[1] is not audit.verdicts:
            known = self._measured[session] = (part, audit.verdicts, _measure_part(audit, part))
        return known[2]

    def _sum_up(self, parts: dict[int, Sample]) -> SampleProgress:
        """Return the progress of the whole. It has no bound while a session with a part is missing."""
        measured = {session: self._measure(session, part) for session, part in parts.items()}
        unseen = np.concatenate([keys_of(session, each.unseen) for session, each in measured.items()])
        places = [place for each in measured.values() for place in each.unseen_places]
        wrong = [place for each in measured.values() for place in each.wrong]
        rest = np.concatenate([keys_of(session, each.rest) for session, each in measured.items()])
        sample = next(iter(parts.values()))
        pooled = sample.pooled
        bound = None
        if not len(unseen) and len(parts) == (pooled.sessions if pooled else 1):
            if pooled:
                most = most_wrong_in_strata(pooled.sizes, pooled.drawn, len(wrong), sample.risk)
            else:
                most = most_wrong(len(sample.onsets_us), len(sample.drawn), len(wrong), sample.risk)
            settled = sum(part.settled for part in parts.values() if part.is_over)
            bound = min(1.0, most / max(1, len(rest) + settled))
        drawn = sum(pooled.drawn) if pooled else len(sample.drawn)
        return SampleProgress(sample, drawn, unseen[np.argsort(places, kind="stable")], wrong, rest, bound)


def _record(audit: Audit, action: LogAction, sample: Sample, **details: object) -> None:
    if sample.pooled:
        details |= {"seed": sample.seed, "pooled": asdict(sample.pooled)}
        details |= {"risk": sample.risk, "wrong": sample.wrong, "bound": sample.bound}
    samples = {**audit.review.settings.samples, sample.number: sample}
    audit.review.log_event(action, {"number": sample.number, **details}, samples=samples)
    audit.follow_log()


def _next_attempt(audit: Audit, verdict: str) -> int:
    review = audit.review
    samples = [each for each in review.settings.samples.values() if each.verdict == verdict]
    standing = settling_edits(review.history, review.event_type)
    settled = max((each.number for each in samples if each.number in standing), default=0)
    return 1 + sum(each.number > settled for each in samples)


def _measure_part(audit: Audit, sample: Sample) -> _PartProgress:
    """Return a part's progress. A drawn case that is gone, unsure or excluded counts against it.

    So does one that ever went against it, or a sample could be judged again until it passed.
    """
    spans = audit.cases.spans
    verdicts = audit.verdicts
    onsets_us = np.array(sample.onsets_us)
    offsets_us = np.array(sample.offsets_us)
    cases = spans.offsets_us.searchsorted(onsets_us, side="right")
    case_onsets_us, case_offsets_us = (
        np.append(edges, -1)[cases] for edges in (spans.onsets_us, spans.offsets_us)
    )
    is_there = (cases < len(spans)) & (case_onsets_us < offsets_us)
    against = went_against(sample, audit.review.history.entries, audit.review.event_type)
    unseen: dict[int, float] = {}
    wrong = []
    for place, position in enumerate(sample.drawn):
        case = int(cases[position])
        if not is_there[position] or verdicts.status(case) in EXEMPT_STATUSES:
            wrong.append(position)
        elif not verdicts.was_seen(case):
            unseen.setdefault(case, place / len(sample.drawn))
            if position in against:
                wrong.append(position)
        elif position in against or verdicts.status(case) not in sample.expected_statuses:
            wrong.append(position)
    is_rest = (case_onsets_us == onsets_us) & (case_offsets_us == offsets_us)
    is_rest[sample.drawn] = False
    rest = cases[is_rest][verdicts.undecided[cases[is_rest]]]
    wrong_places = [position / len(cases) for position in wrong]
    return _PartProgress(np.array(list(unseen), dtype=np.int64), list(unseen.values()), wrong_places, rest)


def _result(progress: SampleProgress) -> str:
    if progress.bound is None:
        return f"{len(progress.unseen):,} not seen"
    return f"{len(progress.wrong)} of {progress.drawn:,} went against it, bound {progress.bound:.2%}"
