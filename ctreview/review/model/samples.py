"""The records of random samples and searches. The log has the drawing and the end of each."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ctreview.review.model.actions import Action
from ctreview.review.model.history import History
from ctreview.scoring.bounds import Estimate, Stratum, estimate_total

GROUP_OF = {"accept": "likely seizures", "reject": "likely false cases"}


@dataclass(frozen=True)
class PooledSample:
    """The whole of a sample across a project. Each of its strata is one group in one period."""

    sessions: int  # how many have a part of it
    sizes: list[int]  # of the strata
    drawn: list[int]  # from each


@dataclass(frozen=True)
class Sample:
    """A random sample by which a group of cases was, or was to be, settled.

    Of a pooled one, it is this session's part. The parts share the seed, and `wrong` and `bound` are of all.
    """

    number: int
    verdict: str  # "accept" or "reject"
    tolerance: float  # the share of the unseen cases that may be wrong
    attempt: int  # counted from 1, since a group of this kind was last settled
    risk: float
    seed: int
    onsets_us: list[int]  # of the group's cases, the most certain first
    offsets_us: list[int]
    drawn: list[int]  # positions in the group
    wrong: int | None = None  # how many of those went against the verdict, once all were seen
    bound: float | None = None  # on the share of wrong ones among the unseen
    settled: int = 0  # how many cases were then decided unseen
    is_over: bool = False
    pooled: PooledSample | None = None


@dataclass(frozen=True)
class Search:
    """Random stretches that no case covers, in which the reviewer looks for missed seizures."""

    number: int
    seed: int
    scored_s: float  # the time that the estimate is spread over
    sizes: list[int]  # how many stretches there are: near the level, and others
    spans_s: list[list[float]]  # those that were drawn, shuffled
    is_near: list[bool]
    seen: int = 0  # how many of them, from the first on
    found: list[int] = field(default_factory=list)  # the positions of those in which a seizure begins
    is_over: bool = False

    @property
    def per_hour(self) -> Estimate | None:
        """Missed seizures, with a 95% interval. None until every stretch is seen."""
        if self.seen < len(self.spans_s):
            return None
        strata = [
            Stratum(
                size, self.is_near.count(near), sum(self.is_near[position] == near for position in self.found)
            )
            for size, near in zip(self.sizes, (True, False), strict=True)
        ]
        return Estimate(*(count * 3600 / self.scored_s for count in estimate_total(strata)))

    def describe(self) -> str:
        if (rate := self.per_hour) is None:
            return f"{self.seen:,} of {len(self.spans_s):,} stretches seen"
        return (
            f"{len(self.found)} of {len(self.spans_s):,} stretches held a seizure, which makes "
            f"{rate.value:.2g} missed an hour (95% interval {rate.low:.2g} to {rate.high:.3g})"
        )


def standing_samples(samples: Iterable[Sample], history: History, event_type: str) -> list[Sample]:
    """Return those of a type's samples whose settling has not been undone."""
    numbers = {
        edit.details["number"]
        for edit in history.undoable
        if edit.action is Action.SETTLE_BY_SAMPLE and edit.after[0].event_type == event_type
    }
    return [sample for sample in samples if sample.number in numbers]
