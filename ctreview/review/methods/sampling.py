"""The sentences on the samples by which cases were settled unseen."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ctreview.core.words import counted
from ctreview.review.methods.accounts import Accounts, reviews_in
from ctreview.review.methods.deciding import opinion_name
from ctreview.review.model.classifier import FIRST_MODEL
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import CONFIRMED_STATUSES
from ctreview.review.model.samples import GROUP_OF, Sample, settling_edits, went_against
from ctreview.review.storage.stored import StoredReview


class _SamplePart(NamedTuple):
    """One session's part of a sample."""

    sample: Sample
    review: StoredReview
    settling: Entry | None  # None if it settled nothing here, or that was undone

    @property
    def overturned(self) -> int:
        """How many of the intervals that it settled no longer have its verdict."""
        if self.settling is None:
            return self.sample.settled
        seizures = self.review.layers.seizures
        count = 0
        for mark in self.settling.after:
            statuses = {each.status for each in seizures.overlapping(mark.onset_us, mark.offset_us)}
            count += (
                statuses.isdisjoint(CONFIRMED_STATUSES) if self.sample.verdict == "accept" else bool(statuses)
            )
        return count

    @property
    def against(self) -> int:
        return len(went_against(self.sample, self.review.history.entries, self.review.event_type))


def samples(accounts: Accounts) -> Iterator[str]:
    by_seed = defaultdict(list)  # the parts of a project's sample share theirs
    for review in reviews_in(accounts):
        edits = settling_edits(review.history, review.event_type)
        for sample in review.settings.samples.values():
            by_seed[sample.seed].append(_SamplePart(sample, review, edits.get(sample.number)))
    standing = [parts for parts in by_seed.values() if any(part.settling for part in parts)]
    for parts in standing:
        yield f"{_describe_drawing(parts)} {_describe_bound(parts)}"
    if failed := len(by_seed) - len(standing):
        yield f"{counted(failed, 'other sample')} settled nothing."
    decisions = (decision for account in accounts for decision in account.decisions)
    if taken_in := sum(mark.decided_how == "sample" and position is None for mark, position in decisions):
        yield f"No bound is claimed for {taken_in:,} that samples had settled in earlier reviews."


def _describe_drawing(parts: Sequence[_SamplePart]) -> str:
    sample = parts[0].sample
    pooled = sample.pooled
    size = sum(pooled.sizes) if pooled else len(sample.onsets_us)
    drawn = sum(pooled.drawn) if pooled else len(sample.drawn)
    where = f" in {counted(pooled.sessions, 'session')}" if pooled else ""
    strata = ", stratified by group and period," if pooled else ""
    attempt = f", at try {sample.attempt}" if sample.attempt > 1 else ""
    settled = sum(part.sample.settled for part in parts)
    here = "" if _is_whole(parts) else " here"
    classifier = _describe_classifier(sample, parts[0].review.event_type)
    verb = "accepted" if sample.verdict == "accept" else "rejected"
    return (
        f"Of {size:,} {GROUP_OF[sample.verdict]}{where}, grouped by {classifier}, a random "
        f"sample of {drawn:,}{strata} was inspected (seed {sample.seed}{attempt}), and {sample.wrong} went "
        f"against the group; {settled:,} were then {verb} unseen{here}."
    )


def _describe_bound(parts: Sequence[_SamplePart]) -> str:
    sample = parts[0].sample
    if overturned := sum(part.overturned for part in parts):
        return f"Since that verdict has been changed for {overturned:,} of them, no bound is claimed."
    if (against := sum(part.against for part in parts)) > (sample.wrong or 0):
        return f"Since {against:,} of the sample were decided against it at some time, no bound is claimed."
    if not _is_whole(parts):
        return "Its bound is for all those sessions together, and is not claimed for a part of them."
    kind = "one-sided 95% bound over all those sessions" if sample.pooled else "exact one-sided 95% bound"
    return (
        f"Of those, at most {sample.bound:.2%} are wrong ({kind}, which allows for repeated tries, assumes a "
        "reviewer who never errs, and says nothing of edges)."
    )


def _describe_classifier(sample: Sample, event_type: str) -> str:
    evidence = f"the evidence of the {opinion_name(event_type)}"
    if sample.model is None:
        return f"either a fixed rule or a logistic regression on {evidence} (the record does not say which)"
    if sample.model == FIRST_MODEL:
        return f"a fixed rule on {evidence}"
    return f"a logistic regression on {evidence}, fitted to earlier decisions"


def _is_whole(parts: Sequence[_SamplePart]) -> bool:
    pooled = parts[0].sample.pooled
    return pooled is None or len(parts) == pooled.sessions
