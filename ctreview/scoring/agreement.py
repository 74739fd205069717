"""How well raters agree."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import combinations

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import NO_INTERVALS, US_PER_S, Intervals
from ctreview.scoring.events import overlaps_any
from ctreview.scoring.rates import share
from ctreview.scoring.rules import Reference


@dataclass(frozen=True, eq=False)
class Agreement:
    """Two raters over the time that both have scored. Its counts add up over sessions."""

    first: str
    second: str
    sessions: int
    scored_us: int
    first_us: int  # of seizure
    second_us: int
    both_us: int
    first_events: int
    second_events: int
    first_found: int  # those that one of the other's overlaps
    second_found: int
    edge_differences_s: Floats  # second minus first: a row for each event that they share, onset and offset

    @property
    def scored_s(self) -> float:
        return self.scored_us / US_PER_S

    @property
    def kappa(self) -> float | None:
        """Cohen's kappa, over time; None where chance alone would agree everywhere."""
        total = self.scored_us
        differing = self.first_us + self.second_us - 2 * self.both_us
        by_chance = self.first_us * (total - self.second_us) + self.second_us * (total - self.first_us)
        return 1 - differing * total / by_chance if by_chance else None

    @property
    def event_f1(self) -> float | None:
        """The F1 of events that overlap; None where neither has an event."""
        if not (self.first_events or self.second_events):
            return None
        first = share(self.first_found, self.first_events)
        second = share(self.second_found, self.second_events)
        return share(2 * first * second, first + second)

    @property
    def edge_distances_s(self) -> list[float] | None:
        """The median distance between their onsets, and between their offsets."""
        differences_s = self.edge_differences_s
        return np.median(np.abs(differences_s), axis=0).tolist() if len(differences_s) else None

    @property
    def edge_biases_s(self) -> list[float] | None:
        """How much later the second's onsets are on average, and the offsets."""
        differences_s = self.edge_differences_s
        return differences_s.mean(axis=0).tolist() if len(differences_s) else None


def agreement(
    raters: Mapping[str, Intervals], duration_s: float, unscored: Mapping[str, Intervals] | None = None
) -> list[Agreement]:
    """Compare each pair of raters, leaving out the time that is `unscored` by either."""
    unscored = unscored or {}
    pairs = []
    for first, second in combinations(raters, 2):
        left_out = Intervals.union(unscored.get(first, NO_INTERVALS), unscored.get(second, NO_INTERVALS))
        a = Reference(raters[first], duration_s, left_out)
        b = Reference(raters[second], duration_s, left_out)
        pairs.append(
            Agreement(
                first,
                second,
                1,
                a.duration_us or 0,
                a.total_us,
                b.total_us,
                int(a.seizures.time_covered_us(b.seizures).sum()),
                len(a.seizures),
                len(b.seizures),
                int(overlaps_any(a.seizures, b.seizures).sum()),
                int(overlaps_any(b.seizures, a.seizures).sum()),
                _edge_differences_s(raters[first], raters[second], left_out),
            )
        )
    return pairs


def pooled(pairs: Iterable[Agreement]) -> list[Agreement]:
    """Add up the sessions of each pair, as if they were one recording."""
    by_names: dict[tuple[str, str], list[Agreement]] = {}
    for pair in pairs:
        by_names.setdefault((pair.first, pair.second), []).append(pair)
    counts = [each.name for each in fields(Agreement) if each.type is int]
    return [
        Agreement(
            first,
            second,
            edge_differences_s=np.concatenate([pair.edge_differences_s for pair in alike]),
            **{name: sum(getattr(pair, name) for pair in alike) for name in counts},
        )
        for (first, second), alike in by_names.items()
    ]


def majority_vote(raters: Sequence[Intervals]) -> Intervals:
    """Return the time that more than half of the raters call seizure."""
    onsets_us = np.sort(np.concatenate([each.onsets_us for each in raters]))
    offsets_us = np.sort(np.concatenate([each.offsets_us for each in raters]))
    times_us = np.union1d(onsets_us, offsets_us)
    votes = onsets_us.searchsorted(times_us, side="right") - offsets_us.searchsorted(times_us, side="right")
    edges_us = times_us[np.diff(2 * votes > len(raters), prepend=False)]
    return Intervals.from_us(edges_us[::2].copy(), edges_us[1::2].copy())


def _edge_differences_s(first: Intervals, second: Intervals, left_out: Intervals) -> Floats:
    """Compare the events that overlap one to one, and lie wholly in scored time."""
    partners = second.offsets_us.searchsorted(first.onsets_us, side="right")
    has_one = second.onsets_us.searchsorted(first.offsets_us) - partners == 1
    own = np.flatnonzero(has_one)
    partners = partners[own]
    partner_counts = first.onsets_us.searchsorted(second.offsets_us) - first.offsets_us.searchsorted(
        second.onsets_us, side="right"
    )
    is_cut = overlaps_any(first, left_out)[own] | overlaps_any(second, left_out)[partners]
    kept = (partner_counts[partners] == 1) & ~is_cut
    onsets_us = second.onsets_us[partners] - first.onsets_us[own]
    offsets_us = second.offsets_us[partners] - first.offsets_us[own]
    return np.column_stack((onsets_us, offsets_us))[kept] / US_PER_S
