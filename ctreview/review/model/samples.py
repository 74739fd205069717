"""The records of random samples and searches. The log has the drawing and the end of each."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from ctreview.review.model.actions import LogAction
from ctreview.review.model.classifier import Model
from ctreview.review.model.history import Entry, History
from ctreview.review.model.marks import CONFIRMED_STATUSES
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
    model: Model | None = None  # that made the group; release 0.2 did not record it

    @property
    def expected_statuses(self) -> tuple[str, ...]:
        return CONFIRMED_STATUSES if self.verdict == "accept" else ("rejected",)


@dataclass(frozen=True)
class Search:
    """A search for missed seizures in stretches that no case covered. Only release 0.2 made them."""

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


def settling_edits(history: History, event_type: str) -> dict[int, Entry]:
    """Return the edits by which a type's samples settled cases, by their numbers, unless they were undone."""
    return {
        edit.details["number"]: edit
        for edit in history.undoable
        if edit.action is LogAction.SETTLE_BY_SAMPLE and edit.after[0].event_type == event_type
    }


def went_against(sample: Sample, log: Sequence[Entry], event_type: str) -> set[int]:
    """Return the positions of the drawn cases that were ever decided against the group, even if undone."""
    positions = sorted(sample.drawn, key=sample.onsets_us.__getitem__)
    onsets_us = [sample.onsets_us[position] for position in positions]
    offsets_us = [sample.offsets_us[position] for position in positions]
    against: set[int] = set()
    for entry in takewhile(lambda entry: not _is_drawing_of(sample, entry), reversed(log)):
        if entry.step != "do":
            continue
        verdicts: dict[int, set[bool]] = defaultdict(set)
        for mark in entry.after:
            if mark.status != "excluded" and not (mark.decided_how and mark.event_type == event_type):
                continue
            for place in range(
                bisect_right(offsets_us, mark.onset_us), bisect_left(onsets_us, mark.offset_us)
            ):
                shared_us = min(mark.offset_us, offsets_us[place]) - max(mark.onset_us, onsets_us[place])
                is_most = 2 * shared_us > offsets_us[place] - onsets_us[place]
                # Cutting a lesser part out of a case is no verdict on it.
                if is_most or entry.action not in (LogAction.DELETE, LogAction.EXCLUDE):
                    verdicts[positions[place]].add(mark.status in sample.expected_statuses)
        against.update(position for position, agreements in verdicts.items() if not any(agreements))
    return against


def _is_drawing_of(sample: Sample, entry: Entry) -> bool:
    details = entry.details  # of format 2, they have no seed
    is_own = details.get("number") == sample.number and details.get("seed", sample.seed) == sample.seed
    return is_own and entry.action is LogAction.DRAW_SAMPLE
