"""Looking for what everything missed, in random stretches that no case covers."""

import secrets
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.rhythm.evidence import peaks_over_level
from ctreview.review.assist.evidence import Opinion
from ctreview.review.assist.sampling import drawn_in, next_number
from ctreview.review.storage.stored import StoredReview
from ctreview.scoring.bounds import Estimate, Stratum, estimate_total

STRETCH_S = 20
_SHORTEST_S = 1  # between two cases, less than this holds no seizure of its own
_NEAR = 0.6  # of the rhythm detector's level, which background EEG seldom reaches


@dataclass(frozen=True)
class Search:
    """A review keeps it as the setting `search NUMBER`, and logs its drawing and its end."""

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
    def drawing(self) -> str:
        return (
            f"draw search {self.number} for missed seizures: {len(self.spans_s):,} of {sum(self.sizes):,} "
            f"stretches, seed {self.seed}"
        )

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

    def as_setting(self) -> dict[str, Any]:
        return {f"search {self.number}": asdict(self)}


def searches_of(review: StoredReview) -> list[Search]:
    return drawn_in(review, "search", Search)


def draw_search(review: StoredReview, opinion: Opinion, cases: Intervals, count: int) -> Search:
    """Half are drawn where the evidence comes near its level, however little of the time that is."""
    signal = opinion.signal
    unscored = Intervals.union(review.excluded, signal.gaps).before(signal.duration_s)
    stretches = _stretches_outside(Intervals.union(cases, unscored), signal)
    if not stretches:
        raise InputError(
            "The cases and the excluded spans cover the whole recording, so nothing is left to search."
        )
    is_near = peaks_over_level(signal, stretches, opinion.parameters) >= _NEAR
    near, others = np.flatnonzero(is_near), np.flatnonzero(~is_near)
    near_count = min(len(near), max(count // 2, count - len(others)))
    seed = secrets.randbits(32)
    random = np.random.default_rng(seed)
    drawn = [
        random.choice(near, near_count, replace=False),
        random.choice(others, min(len(others), count - near_count), replace=False),
    ]
    positions = random.permutation(np.concatenate(drawn))
    return Search(
        next_number(review, "search"),
        seed,
        signal.duration_s - unscored.total_s,
        [len(near), len(others)],
        [list(stretches[position]) for position in positions],
        is_near[positions].tolist(),
    )


def _stretches_outside(covered: Intervals, signal: Signal) -> Intervals:
    """Each free time is cut into equal stretches of up to `STRETCH_S`."""
    covered = covered.before(signal.duration_s)
    starts_s, stops_s = np.append(0, covered.offsets_s), np.append(covered.onsets_s, signal.duration_s)
    kept = stops_s - starts_s >= _SHORTEST_S
    starts_s, lengths_s = starts_s[kept], (stops_s - starts_s)[kept]
    counts = np.ceil(lengths_s / STRETCH_S).astype(np.int64)
    places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    edges_s = [
        np.repeat(starts_s, counts) + (places + end) * np.repeat(lengths_s / counts, counts) for end in (0, 1)
    ]
    return Intervals.from_us(*(np.rint(each * US_PER_S).astype(np.int64) for each in edges_s))
