"""Drawing a spot check: at random within each group and period, and more often where errors are likely."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

import numpy as np

from ctreview.core.arrays import Flags, Floats
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S
from ctreview.review.assist.evidence import Opinion
from ctreview.review.model.spot_checks import (
    CONTEXT_S,
    Amounts,
    CheckedCell,
    DrawnStretch,
    SpotCheck,
    StretchKind,
)
from ctreview.review.spot_check.listings import Listing, digests_of

_KINDS = list(StretchKind)
_SHARES = {StretchKind.LISTED: 0.4, StretchKind.RHYTHMIC: 0.2, StretchKind.QUIET: 0.4}
_BASELINE_SHARE = 0.5  # of the stretches that the period in which groups are compared gets
_FEWEST = 2  # from each kind of stretch in each group and period
_BESIDE_US = 3 * US_PER_S  # what a clipped edge leaves out lies this near to the listed seizure
_NEAR_LEVEL = 0.6  # of the second opinion's level, which background EEG seldom reaches


def rhythmic_stretches(listing: Listing, opinion: Opinion) -> Flags:
    """Return in which of the stretches the evidence, such as a discharge's rhythm, comes near its level."""
    return opinion.peaks_over_level(listing.stretches) >= _NEAR_LEVEL


def draw_spot_check(is_rhythmic: Mapping[Listing, Flags], count: int, number: int, seed: int) -> SpotCheck:
    """Draw `count` stretches from the listings, or all that there are.

    Within a group, a period and a kind, every stretch has the same chance.
    """
    by_cell = defaultdict(list)
    for listing in is_rhythmic:
        if listing.scored:
            by_cell[listing.group, listing.period].append(listing)
    if not by_cell:
        raise InputError("No time is scored yet, so there is nothing to check. Review some cases first.")
    pools = [_Pool(listings, is_rhythmic) for listings in by_cell.values()]
    sizes = [size for pool in pools for size in pool.cell.sizes.values()]
    shares = [pool.share * _SHARES[kind] for pool in pools for kind in _KINDS]
    counts = np.reshape(_allocate(count, sizes, shares), (len(pools), len(_KINDS)))
    random = np.random.default_rng(seed)
    drawn = [
        pool.stretch_at(position, cell)
        for cell, pool in enumerate(pools)
        for code, own_count in enumerate(counts[cell])
        for position in random.choice(np.flatnonzero(pool.kind_codes == code), own_count, replace=False)
    ]
    return SpotCheck(
        number,
        seed,
        datetime.now().astimezone().isoformat(timespec="seconds"),
        digests_of(list(is_rhythmic)),
        tuple(pool.cell for pool in pools),
        typical_amounts(np.concatenate([pool.amounts for pool in pools])),
        tuple(drawn[position] for position in random.permutation(len(drawn))),
    )


def typical_amounts(amounts: Floats) -> Amounts:
    """Return how much lies in the stretch that a seizure, or a second of one, is in on average."""
    totals = amounts.sum(axis=0)
    return Amounts(*((amounts**2).sum(axis=0) / np.where(totals > 0, totals, 1)).tolist())


class _Pool:
    """The stretches of all the sessions of one group in one period."""

    def __init__(self, listings: Sequence[Listing], is_rhythmic: Mapping[Listing, Flags]) -> None:
        self._listings = listings
        self._firsts = np.cumsum([0, *(len(listing.stretches) for listing in listings)])
        self.kind_codes = np.concatenate([_kind_codes(each, is_rhythmic[each]) for each in listings])
        self.amounts = np.concatenate([listing.amounts for listing in listings])
        self.share = _BASELINE_SHARE if listings[0].is_baseline else 1
        self.cell = CheckedCell(
            listings[0].group,
            listings[0].period,
            sum(listing.scored.total_s for listing in listings),
            Amounts(*self.amounts.sum(axis=0).tolist()),
            {kind: int(np.sum(self.kind_codes == code)) for code, kind in enumerate(_KINDS)},
        )

    def stretch_at(self, position: int, cell: int) -> DrawnStretch:
        owner = int(self._firsts.searchsorted(position, "right")) - 1
        listing = self._listings[owner]
        start_s, stop_s = listing.stretches[position - self._firsts[owner]]
        on_show = listing.events.overlapping(start_s - CONTEXT_S, stop_s + CONTEXT_S)
        return DrawnStretch(
            listing.session,
            cell,
            _KINDS[self.kind_codes[position]],
            (start_s, stop_s),
            Amounts(*self.amounts[position].tolist()),
            listed_s=tuple(listing.events[each] for each in on_show),
        )


def _kind_codes(listing: Listing, is_rhythmic: Flags) -> np.ndarray:
    before_us = listing.events.time_before_us(listing.stretches.onsets_us - _BESIDE_US)
    is_listed = listing.events.time_before_us(listing.stretches.offsets_us + _BESIDE_US) > before_us
    codes = [_KINDS.index(StretchKind.LISTED), _KINDS.index(StretchKind.RHYTHMIC)]
    return np.select([is_listed, is_rhythmic], codes, _KINDS.index(StretchKind.QUIET))


def _allocate(count: int, sizes: Sequence[int], shares: Sequence[float]) -> list[int]:
    """Deal the stretches out to strata by their shares. What a small one cannot take goes to the others."""
    counts = np.minimum(sizes, _FEWEST)
    if counts.sum() > count:
        raise InputError(f"So many groups and periods need at least {counts.sum():,} stretches. Draw more.")
    for _ in range(min(count, sum(sizes)) - counts.sum()):
        counts[np.argmin(np.where(counts < sizes, (counts + 0.5) / shares, np.inf))] += 1
    return list(counts)
