"""What a spot check is made of: one recording here, and a project in `study.results.checking`."""

import math
import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.review.assist.evidence import Opinion
from ctreview.review.audit.audit import Audit
from ctreview.review.model.actions import LogAction
from ctreview.review.model.spot_checks import CONTEXT_S, SpotCheck
from ctreview.review.review import Review
from ctreview.review.spot_check.drawing import draw_spot_check, rhythmic_stretches
from ctreview.review.spot_check.listings import Listing
from ctreview.review.spot_check.standing import CheckStanding

_TRACE_PIXELS = 4000  # more than a screen gives a stretch
_REACH = 18  # median deviations of the background, which leaves room for most spikes


class StretchTrace(NamedTuple):
    """All that the reviewer is shown of a stretch."""

    times_s: Floats  # from its start
    heights: Floats  # from -1 to 1, but for the largest


class SessionSignal(NamedTuple):
    name: str
    shown: Signal
    opinion: Opinion


class CheckSubject(ABC):
    """The recording or project that a spot check is of. `draw` and `traces` take long, and only read."""

    standing: CheckStanding  # as it was when this was made
    event_type: str

    @abstractmethod
    def save(self, check: SpotCheck) -> None:
        """Store a new check, or the answers to one."""

    @abstractmethod
    def describe(self, check: SpotCheck) -> list[str]:
        """Return sentences on what a finished check shows."""

    @abstractmethod
    def _signals(self, sessions: Collection[str]) -> Iterator[SessionSignal]:
        """Yield the sessions' signals one by one, so that only one is open."""

    def draw(self, count: int) -> SpotCheck:
        listings = self.standing.listings
        is_rhythmic = {
            listing: rhythmic_stretches(listing, session.opinion)
            for session in self._signals({listing.session for listing in listings})
            for listing in listings
            if listing.session == session.name
        }
        in_order = {listing: is_rhythmic[listing] for listing in listings}
        check = draw_spot_check(in_order, count, len(self.standing.checks) + 1, secrets.randbits(32))
        return replace(check, event_type=self.event_type)

    def traces(self, check: SpotCheck) -> list[StretchTrace]:
        by_position: dict[int, StretchTrace] = {}
        for session in self._signals({stretch.session for stretch in check.stretches}):
            spans_s = {
                position: stretch.span_s
                for position, stretch in enumerate(check.stretches)
                if stretch.session == session.name
            }
            by_position.update(zip(spans_s, _traces_of(session.shown, spans_s.values()), strict=True))
        return [by_position[position] for position in range(len(check.stretches))]


class CheckedRecording(CheckSubject):
    """A recording that is checked alone. Its checks are kept in its review."""

    def __init__(self, audit: Audit, open_review: Callable[[], Review]) -> None:
        """Take the audit as it stands. A recording that grows is opened anew, hence `open_review`."""
        self._open_review = open_review
        self._signal = SessionSignal(
            "",
            audit.findings.detection.signal,
            audit.findings.opinion or Opinion.beside(audit.parameters, audit.signal, audit.event_type),
        )
        outcome = audit.outcome
        self.event_type = outcome.event_type
        listing = Listing.of_whole(outcome.events, outcome.unscored, outcome.duration_s)
        self.standing = CheckStanding.of(audit.review.settings.spot_checks, self.event_type, [listing])

    def save(self, check: SpotCheck) -> None:
        review = self._open_review()
        earlier = review.settings.spot_checks
        checks = with_check(earlier, check)
        details = {"number": check.number, "drawn": len(check.stretches), "seed": check.seed}
        if len(checks) > len(earlier):
            review.log_event(LogAction.DRAW_SPOT_CHECK, details, spot_checks=checks)
        elif check.is_done:
            review.log_event(LogAction.END_SPOT_CHECK, details, spot_checks=checks)
        else:
            review.remember(spot_checks=checks)

    def describe(self, check: SpotCheck) -> list[str]:
        return replace(self.standing, checks=[check]).findings

    def _signals(self, sessions: Collection[str]) -> Iterator[SessionSignal]:
        yield self._signal


def with_check(checks: Sequence[SpotCheck], check: SpotCheck) -> tuple[SpotCheck, ...]:
    """Return the checks with a new one at the end, or with new answers to one. A finished one stays."""
    if all(each.seed != check.seed for each in checks):
        return *checks, check
    return tuple(check if each.seed == check.seed and not each.is_done else each for each in checks)


def _traces_of(signal: Signal, spans_s: Iterable[tuple[float, float]]) -> list[StretchTrace]:
    """Return the traces on one scale, which goes by their background and so tells nothing of the list."""
    outlines = []
    deviations_mv = []
    for start_s, stop_s in spans_s:
        first = max(0, math.floor((start_s - CONTEXT_S) * signal.rate_hz))
        stop = math.ceil((stop_s + CONTEXT_S) * signal.rate_hz)
        positions, values_mv = signal.outline(first, stop, _TRACE_PIXELS)
        if np.isfinite(values_mv).any():
            values_mv = values_mv - np.nanmedian(values_mv)
            deviations_mv.append(np.nanmedian(np.abs(values_mv)))
        outlines.append((positions / signal.rate_hz - start_s, values_mv))
    reach_mv = _REACH * np.median(deviations_mv) if deviations_mv else 0
    return [StretchTrace(times_s, values_mv / (reach_mv or 1)) for times_s, values_mv in outlines]
