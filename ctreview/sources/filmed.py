"""A recording as its videos see it: which of its seconds a camera's clock means."""

from pathlib import Path
from typing import NamedTuple

from ctreview.core.clock_changes import ClockChange, ahead_at, are_unclear
from ctreview.core.signal import Signal
from ctreview.core.start_time import StartTime, Zone
from ctreview.formats.recordings.timeline.signals import TimelineSignal


class Filmed(NamedTuple):
    """A recording, or one file of a timeline, as far as videos can be told to go with it."""

    path: Path
    start: StartTime | None
    duration_s: float
    onset_s: float = 0.0  # within the timeline
    changes: tuple[ClockChange, ...] = ()

    def second_of(self, video_start: StartTime) -> tuple[float, bool]:
        """Return the second at which a video starts, and whether that is a guess. It needs a `start`."""
        assert self.start
        own_instant = self.start.instant
        if own_instant and video_start.instant:
            return (video_start.instant - own_instant).total_seconds(), False
        time_s = (video_start.moment - self.start.moment.replace(tzinfo=None)).total_seconds()
        reading_s = self.onset_s + time_s
        are_local = self.start.zone is video_start.zone is Zone.LOCAL
        is_guess = bool(are_unclear(reading_s, self.changes)) or not are_local
        return time_s - float(ahead_at(reading_s, self.changes)), is_guess


def filmed_parts(signal: Signal) -> tuple[Filmed, list[Filmed]]:
    """Return a signal that has a file as its videos see it, and likewise each file of a timeline."""
    assert signal.path
    start = signal.start_time if signal.start else None
    if not isinstance(signal, TimelineSignal):
        return Filmed(signal.path, start, signal.duration_s), []
    whole = Filmed(signal.path, start, signal.duration_s, changes=signal.clock_changes)
    return whole, _members(signal, whole)


def _members(signal: TimelineSignal, whole: Filmed) -> list[Filmed]:
    """Return a timeline's files. They keep its clock, so that a video lies alike by either."""
    members = []
    for part in signal.parts:
        if part.member:
            onset_s = part.position / signal.rate_hz
            start = whole.start.later(onset_s) if whole.start else None
            members.append(Filmed(part.member.path, start, part.member.length_s, onset_s, whole.changes))
    return members
