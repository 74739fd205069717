"""The time after the dose and the baseline: one window each, which is the same for every session."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from statistics import median_high, median_low

import numpy as np

from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.formats.analysis_windows import TimeWindow
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.tallies import Parts

AFTER, BEFORE, FROM_THE_START = "after the dose", "before the dose", "from the start"
ENOUGH_SHARE = 0.8  # of a window, that a session must span to count in it
_WHOLE_SHARE = 0.99  # of a window, from which a session is said to span it
_USUAL_SHARE = 0.5  # of what its group's sessions span, for a session to have a say in the shared window
_NO_TIME = TimeWindow(0, 0)


@dataclass(frozen=True)
class Period:
    """A window, and the sessions that count in it."""

    name: str
    window: TimeWindow
    how_chosen: str
    counted: frozenset[str]
    too_short: Sequence[str] = ()  # sessions that span some of this period, but too little to count
    partial: Sequence[str] = ()  # sessions that count, though they do not span all of the window
    limiting: Sequence[str] = ()  # sessions that make the window much shorter than others would allow

    def span_us(self, session: MeasuredSession) -> tuple[int, int]:
        """Return the window in the session's own time; empty if the session does not count."""
        window = self.window if session.name in self.counted else _NO_TIME
        return (
            session.origin_us + round(window.from_s * US_PER_S),
            session.origin_us + round(window.to_s * US_PER_S),
        )

    def parts(self, session: MeasuredSession) -> Parts:
        return Parts(np.array(self.span_us(session)), [self.name])

    def holds(self, session: MeasuredSession, events: Intervals) -> np.ndarray:
        """Return which of the session's events begin in the window."""
        from_us, to_us = self.span_us(session)
        return (from_us <= events.onsets_us) & (events.onsets_us < to_us)

    def __str__(self) -> str:
        """Return words such as `0 to 160 min after the dose`."""
        if not self.window.duration_s:
            return self.name
        window = TimeWindow(-self.window.to_s, -self.window.from_s) if self.name == BEFORE else self.window
        unit = "s" if window.to_s < 600 else "min" if window.to_s <= 6 * 3600 else "h"
        return f"{window.in_unit(unit)} {self.name}"


def compared_period(sessions: Sequence[MeasuredSession], chosen: TimeWindow | None) -> Period:
    """Return the period over which groups are compared."""
    spans = {}
    for session in sessions:
        span = scored_span(session)
        spans[session] = TimeWindow(max(0, span.from_s), span.to_s)
    if any(session.dose_s is not None for session in sessions):
        return _period(AFTER, spans, chosen)
    if chosen or len({session.group for session in sessions}) > 1:
        return _period(FROM_THE_START, spans, chosen)
    longest = TimeWindow(0, max(session.measured.duration_s for session in sessions))
    names = frozenset(session.name for session in sessions)
    return Period(FROM_THE_START, longest, "all of each session, as no groups are compared", names)


def baseline_period(sessions: Sequence[MeasuredSession], chosen: TimeWindow | None) -> Period:
    spans = {}
    for session in sessions:
        if session.dose_s is not None:
            span = scored_span(session)
            spans[session] = TimeWindow(span.from_s, min(0, span.to_s))
    return _period(BEFORE, spans, chosen)


def scored_span(session: MeasuredSession) -> TimeWindow:
    """Return the time from the session's first to its last scored moment, from its origin."""
    measured = session.measured
    starts_us = np.append(0, measured.unscored.offsets_us)
    ends_us = np.append(measured.unscored.onsets_us, session.end_us)
    is_scored = starts_us < ends_us
    if not is_scored.any():
        return _NO_TIME
    # A seizure counts where it begins, even if that is in unscored time.
    first_us = int(min([starts_us[is_scored][0], *measured.seizures.onsets_us[:1].clip(0)]))
    last_us = int(ends_us[is_scored][-1])
    return TimeWindow((first_us - session.origin_us) / US_PER_S, (last_us - session.origin_us) / US_PER_S)


def without_handling(session: MeasuredSession, handling: TimeWindow | None) -> MeasuredSession:
    """Return the session with the time around its dose unscored, like any excluded span."""
    if handling is None or session.dose_s is None:
        return session
    measured = session.measured
    from_s, to_s = np.clip(np.add(session.dose_s, (handling.from_s, handling.to_s)), 0, measured.duration_s)
    if round(to_s - from_s, 6) <= 0:
        return session
    unscored = Intervals.union(measured.unscored, Intervals([from_s], [to_s]))
    is_kept = ~measured.seizures.lie_within(unscored)
    changed = replace(
        measured,
        seizures=measured.seizures.where(is_kept),
        unscored=unscored,
        shapes=measured.shapes[is_kept],
        verdicts=list(compress(measured.verdicts, is_kept)),
        dismissed=measured.dismissed.where(~measured.dismissed.lie_within(unscored)),
        left_out=Intervals.union(measured.left_out, measured.seizures.where(~is_kept)),
    )
    return replace(session, measured=changed)


def _period(name: str, spans: Mapping[MeasuredSession, TimeWindow], chosen: TimeWindow | None) -> Period:
    session_count = len(spans)
    spans = {session: span for session, span in spans.items() if span.duration_s > 0}
    window, limiting = (chosen, []) if chosen else _shared_window(spans)
    shares = {session.name: _share_of(window, span) for session, span in spans.items()}
    shorter_count = session_count - sum(share >= _WHOLE_SHARE for share in shares.values())
    sharing = f"all but {shorter_count:,} of the" if shorter_count and window.duration_s else "the"
    return Period(
        name,
        window,
        "as chosen" if chosen else f"the longest that {sharing} sessions share",
        frozenset(each for each, share in shares.items() if share >= ENOUGH_SHARE),
        [each for each, share in shares.items() if share < ENOUGH_SHARE],
        [each for each, share in shares.items() if ENOUGH_SHARE <= share < _WHOLE_SHARE],
        limiting,
    )


def _shared_window(spans: Mapping[MeasuredSession, TimeWindow]) -> tuple[TimeWindow, list[str]]:
    """Return the time that the sessions share, and the sessions that make it short.

    One that is far shorter than the others of its group has no say. A whole group that is short has.
    """
    by_group = defaultdict(list)
    for session, span in spans.items():
        by_group[session.group].append(span)
    usual = {
        group: TimeWindow(median_low(span.from_s for span in own), median_high(span.to_s for span in own))
        for group, own in by_group.items()
    }
    deciding = {
        session.name: span
        for session, span in spans.items()
        if _share_of(usual[session.group], span) >= _USUAL_SHARE
    }
    from_s = max((span.from_s for span in deciding.values()), default=0)
    to_s = min((span.to_s for span in deciding.values()), default=0)
    if to_s <= from_s:
        return _NO_TIME, []
    longest = max(usual.values(), key=lambda span: span.duration_s)
    limiting = [name for name, span in deciding.items() if _share_of(longest, span) < ENOUGH_SHARE]
    return TimeWindow(from_s, to_s), limiting


def _share_of(window: TimeWindow, span: TimeWindow) -> float:
    """Return how much of the window lies in the span."""
    overlap_s = min(window.to_s, span.to_s) - max(window.from_s, span.from_s)
    return overlap_s / window.duration_s if overlap_s > 0 else 0
