"""What a spot check is drawn from: each session's listed seizures, and its scored time in each period."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.words import counted
from ctreview.review.model.spot_checks import STRETCH_S, SpotCheck


@dataclass(frozen=True, eq=False)
class Listing:
    """One session in one period."""

    events: Intervals
    scored: Intervals
    session: str = ""
    group: str = ""
    period: str = ""
    is_baseline: bool = False

    @classmethod
    def of_whole(cls, events: Intervals, unscored: Intervals, duration_s: float) -> "Listing":
        """Return the listing of a recording that is checked alone."""
        return cls(events, Intervals([0], [duration_s]).without(unscored))

    @cached_property
    def stretches(self) -> Intervals:
        """The scored time, with each span cut into equal stretches of up to `STRETCH_S`."""
        counts = np.ceil(self.scored.durations_s / STRETCH_S).astype(np.int64)
        places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        starts_us = np.repeat(self.scored.onsets_us, counts)
        steps_us = np.repeat((self.scored.offsets_us - self.scored.onsets_us) / counts, counts)
        return Intervals.from_us(
            starts_us + np.rint(places * steps_us).astype(np.int64),
            starts_us + np.rint((places + 1) * steps_us).astype(np.int64),
        )

    @cached_property
    def amounts(self) -> Floats:
        """A row for each stretch, with the columns of `Amounts`."""
        stretches = self.stretches
        onsets_us = self.events.onsets_us.clip(0)
        counts = onsets_us.searchsorted(stretches.offsets_us) - onsets_us.searchsorted(stretches.onsets_us)
        return np.column_stack((counts, stretches.time_covered_us(self.events) / US_PER_S))


def digests_of(listings: Sequence[Listing]) -> dict[str, str]:
    """Return a text for each session that changes with its seizures, scored time, group or periods."""
    hashes = {listing.session: hashlib.sha256() for listing in listings}
    for listing in listings:
        hashes[listing.session].update(ascii((listing.group, listing.period, len(listing.events))).encode())
        for spans in (listing.events, listing.scored):
            hashes[listing.session].update(np.append(spans.onsets_us, spans.offsets_us).astype("<i8").data)
    return {session: each.hexdigest()[:16] for session, each in hashes.items()}


def why_stale(check: SpotCheck, listings: Sequence[Listing]) -> str:
    """Return what has changed since the check was drawn, naming no session; nothing if it still holds."""
    now = digests_of(listings)
    if now == check.digests:
        return ""
    if set(check.digests) == {""}:
        return "the seizures or the scored time have changed"
    changed = sum(now[session] != digest for session, digest in check.digests.items() if session in now)
    counts = {
        "the seizures, scored time, group or windows changed in {}": changed,
        "{} joined": len(now.keys() - check.digests.keys()),
        "{} left": len(check.digests.keys() - now.keys()),
    }
    return " and ".join(words.format(counted(count, "session")) for words, count in counts.items() if count)
