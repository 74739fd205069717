"""Where the rig's clock changed within a timeline."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from ctreview.core.clock_changes import ClockChange
from ctreview.formats.recordings.timeline.text import Place

_CHANGE_STEP_S = 1800  # daylight saving moves a clock by an hour, and in one place by half of one
_CHANGE_HOUR = 2  # in the night. In most places, every reading from 02:00 on is after the change
_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)


def find_clock_changes(places: Sequence[Place], start: datetime) -> tuple[ClockChange, ...]:
    """Return where the starts that the files state jump against their places."""
    correction = start + timedelta(seconds=places[0].at_s) - places[0].start.replace(tzinfo=None)
    readings = []
    for place in places:
        reading = place.start.replace(tzinfo=None) + correction
        ahead_s = (reading - start).total_seconds() - place.at_s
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
        at_s, from_s, until_s = ((each - start).total_seconds() for each in (night, *unclear))
        changes.append(ClockChange(at_s, after_s, from_s, until_s))
    return tuple(changes)
