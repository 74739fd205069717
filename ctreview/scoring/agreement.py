"""How well raters agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ctreview.core.intervals import Intervals
from ctreview.scoring.events import event_metrics
from ctreview.scoring.rules import Reference


@dataclass(frozen=True)
class Agreement:
    first: str
    second: str
    kappa: float | None  # Cohen's, over time; None where chance alone would agree everywhere
    event_f1: float


def agreement(
    raters: Mapping[str, Intervals], duration_s: float, excluded: Intervals | None = None
) -> list[Agreement]:
    """Compute Cohen's kappa over time, and event F1, for each pair of raters."""
    cut = {name: Reference(seizures, duration_s, excluded) for name, seizures in raters.items()}
    return [
        Agreement(a, b, _kappa(cut[a], cut[b]), event_metrics(cut[a].seizures, cut[b].seizures, None).f1)
        for a, b in combinations(cut, 2)
    ]


def majority_vote(raters: Sequence[Intervals]) -> Intervals:
    """Return the time that more than half of the raters call seizure."""
    onsets_us = np.sort(np.concatenate([each.onsets_us for each in raters]))
    offsets_us = np.sort(np.concatenate([each.offsets_us for each in raters]))
    times_us = np.union1d(onsets_us, offsets_us)
    votes = onsets_us.searchsorted(times_us, side="right") - offsets_us.searchsorted(times_us, side="right")
    edges_us = times_us[np.diff(2 * votes > len(raters), prepend=False)]
    return Intervals.from_us(edges_us[::2].copy(), edges_us[1::2].copy())


def _kappa(a: Reference, b: Reference) -> float | None:
    total = a.duration_us or 0
    before_offsets, before_onsets = map(
        a.seizures.time_before_us, (b.seizures.offsets_us, b.seizures.onsets_us)
    )
    differing = a.total_us + b.total_us - 2 * int((before_offsets - before_onsets).sum())
    differing_by_chance = a.total_us * (total - b.total_us) + b.total_us * (total - a.total_us)
    return 1 - differing * total / differing_by_chance if differing_by_chance else None
