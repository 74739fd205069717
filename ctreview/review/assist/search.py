"""Looking for what everything missed, in random stretches that no case covers."""

import secrets

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.signal import Signal
from ctreview.review.assist.evidence import Opinion
from ctreview.review.model.samples import Search
from ctreview.review.storage.stored import StoredReview

STRETCH_S = 20
_SHORTEST_S = 1  # between two cases, less than this holds no seizure of its own
_NEAR = 0.6  # of the second opinion's level, which background EEG seldom reaches


def draw_search(review: StoredReview, opinion: Opinion, cases: Intervals, count: int) -> Search:
    """Draw `count` stretches, half of them where the evidence comes near its level."""
    signal = opinion.signal
    unscored = Intervals.union(review.excluded, signal.gaps).before(signal.duration_s)
    stretches = _stretches_outside(Intervals.union(cases, unscored), signal)
    if not stretches:
        raise InputError(
            "The cases and the excluded spans cover the whole recording, so nothing is left to search."
        )
    is_near = opinion.peaks_over_level(stretches) >= _NEAR
    near = np.flatnonzero(is_near)
    others = np.flatnonzero(~is_near)
    near_count = min(len(near), max(count // 2, count - len(others)))
    seed = secrets.randbits(32)
    random = np.random.default_rng(seed)
    drawn = [
        random.choice(near, near_count, replace=False),
        random.choice(others, min(len(others), count - near_count), replace=False),
    ]
    positions = random.permutation(np.concatenate(drawn))
    return Search(
        max(review.settings.searches, default=0) + 1,
        seed,
        signal.duration_s - unscored.total_s,
        [len(near), len(others)],
        [list(stretches[position]) for position in positions],
        is_near[positions].tolist(),
    )


def _stretches_outside(covered: Intervals, signal: Signal) -> Intervals:
    """Return the time that is not covered, cut into equal stretches of up to `STRETCH_S`."""
    covered = covered.before(signal.duration_s)
    starts_s = np.append(0, covered.offsets_s)
    stops_s = np.append(covered.onsets_s, signal.duration_s)
    kept = stops_s - starts_s >= _SHORTEST_S
    starts_s, lengths_s = starts_s[kept], (stops_s - starts_s)[kept]
    counts = np.ceil(lengths_s / STRETCH_S).astype(np.int64)
    places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    edges_s = [
        np.repeat(starts_s, counts) + (places + end) * np.repeat(lengths_s / counts, counts) for end in (0, 1)
    ]
    return Intervals.from_us(*(np.rint(each * US_PER_S).astype(np.int64) for each in edges_s))
