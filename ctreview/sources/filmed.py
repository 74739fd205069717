"""A recording as its videos see it: which of its seconds a camera's clock means."""

from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ctreview.core.signal import Signal
from ctreview.core.start_time import StartTime, Zone
from ctreview.formats.recordings.timeline.signals import TimelineSignal

_CHANGE_STEP_S = 1800  # daylight saving moves a clock by an hour, and in one place by half of one
_CHANGE_HOUR = 2  # in the night. In most places, every reading from 02:00 on is after the change
_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)


class ClockChange(NamedTuple):
    """A change for daylight saving within a timeline. Its times are readings of the rig's clock."""

    at: datetime
    ahead_s: float  # of the clock at the timeline's start, from then on
    unclear_from: datetime  # a reading between these two may be from before the change or after it
    unclear_until: datetime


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
        reading = video_start.moment
        ahead_s = next((each.ahead_s for each in reversed(self.changes) if each.at <= reading), 0)
        is_unclear = any(each.unclear_from <= reading < each.unclear_until for each in self.changes)
        are_local = self.start.zone is video_start.zone is Zone.LOCAL
        time_s = (reading - self.start.moment.replace(tzinfo=None)).total_seconds() - ahead_s
        return time_s, is_unclear or not are_local


def filmed_parts(signal: Signal) -> tuple[Filmed, list[Filmed]]:
    """Return a signal that has a file as its videos see it, and likewise each file of a timeline."""
    assert signal.path
    start = signal.start_time if signal.start else None
    if not isinstance(signal, TimelineSignal):
        return Filmed(signal.path, start, signal.duration_s), []
    whole = Filmed(signal.path, start, signal.duration_s, changes=_changes(signal, start) if start else ())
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


def _changes(signal: TimelineSignal, start: StartTime) -> tuple[ClockChange, ...]:
    """Return where the starts that the files state jump against their places."""
    first = signal.parts[0].place
    correction = start.moment + timedelta(seconds=first.at_s) - first.start.replace(tzinfo=None)
    readings = []
    for part in signal.parts:
        reading = part.place.start.replace(tzinfo=None) + correction
        ahead_s = (reading - start.moment).total_seconds() - part.place.at_s
        readings.append((reading, round(ahead_s / _CHANGE_STEP_S) * _CHANGE_STEP_S))
    changes = []
    for (before, before_s), (after, after_s) in pairwise(readings):
        if after_s == before_s:
            continue
        night = (after + 2 * _HOUR).replace(hour=_CHANGE_HOUR, minute=0, second=0, microsecond=0)
        night -= _DAY if night > after + 2 * _HOUR else timedelta()
        if after - before > _DAY:  # it may have been any night between them
            unclear = (before + _HOUR, night)
        elif after_s < before_s:  # an hour's readings come twice: from 01:00 or from 02:00, by the country
            unclear = (night - _HOUR, night + _HOUR)
        else:
            unclear = (night, night)
        changes.append(ClockChange(night, after_s, *unclear))
    return tuple(changes)
