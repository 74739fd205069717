"""Which start holds for each file of a timeline, and for the whole."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from ctreview.core.name_times import are_counted
from ctreview.core.start_time import StartSource, StartTime
from ctreview.formats.clock_file import read_correction
from ctreview.formats.recordings.timeline.members import MemberFile
from ctreview.formats.recordings.timeline.placing import Stated, seconds_of
from ctreview.formats.recordings.timeline.text import Timeline

_FINE_ROUNDING_S = 0.1  # of a start with a fraction of a second: a computer's clock is no steadier
_LONGEST_MINUTE_FILE_S = 120


def starts_of_files(members: Mapping[str, MemberFile], timeline: Timeline) -> dict[str, StartTime]:
    """Return the start of each file that has one, in order of time."""
    in_headers = [member.header_start.moment for member in members.values() if member.header_start]
    is_one_start = len(in_headers) > 1 and len(set(in_headers)) == 1  # that of the whole session
    # Files of a minute each may well be named 0001, 0002 by the clock.
    are_long = any(member.length_s > _LONGEST_MINUTE_FILE_S for member in members.values())
    has_counters = are_long and are_counted(member.path.stem for member in members.values())
    starts = {}
    for name, member in members.items():
        start = member.start
        if has_counters and start and start.source is StartSource.NAME:
            start = member.header_start
        is_wanting = not (start and start.has_date) or (is_one_start and start.source is StartSource.HEADER)
        if is_wanting and not has_counters:
            start = member.name_start or start
        if start is None and name in timeline.placed:
            start = StartTime.of_datetime(timeline.placed[name].start)
        if start:
            starts[name] = start
    if any(start.has_date for start in starts.values()):
        starts = {name: start for name, start in starts.items() if start.has_date}
    moments = _comparable(starts)
    return dict(sorted(starts.items(), key=lambda item: (seconds_of(moments[item[0]]), len(item[0]))))


def stated_files(
    timeline: Timeline, members: Mapping[str, MemberFile], starts: Mapping[str, StartTime]
) -> list[Stated]:
    """Return what is known of each file before it is placed, missing ones included."""
    moments = _comparable({name: starts[name] for name in members})
    stated = {
        name: Stated(name, moments[name], _rounding_s(starts[name]), each.length_s, each.written_ns, None)
        for name, each in members.items()
    }
    placed_starts = _placed_starts(timeline, moments)
    for name, start, at_s, length_s in timeline.placed.values():
        now = stated.get(name, Stated(name, start, 1, length_s, 0, None))
        stated[name] = now._replace(
            start=placed_starts[name], length_s=max(length_s, now.length_s), at_s=at_s
        )
    return list(stated.values())


def start_of_timeline(path: Path, moment: datetime, starts: Mapping[str, StartTime]) -> StartTime:
    """Return the `moment` of its second 0 with the source and zone of its first file, and any correction."""
    start = replace(next(iter(starts.values())), moment=moment.replace(tzinfo=None))
    if (offset := moment.utcoffset()) is not None:
        start = replace(start, utc_offset_s=offset.total_seconds())
    return read_correction(path).applied_to(start) or start


def _comparable(starts: Mapping[str, StartTime]) -> dict[str, datetime]:
    """Return the moments with their offsets from UTC if all have one, so that no change of clock matters."""
    instants = {name: start.instant for name, start in starts.items() if start.instant}
    return instants if len(instants) == len(starts) else {name: each.moment for name, each in starts.items()}


def _rounding_s(start: StartTime) -> float:
    is_fine = start.moment.microsecond and start.source is StartSource.HEADER
    return _FINE_ROUNDING_S if is_fine else start.rounding_s


def _placed_starts(timeline: Timeline, moments: Mapping[str, datetime]) -> dict[str, datetime]:
    """Return the starts that were written down, unless every file now reads otherwise.

    Then they were read on another clock, such as UTC, and new files must be placed against today's reading.
    """
    places = sorted(timeline.placed.values(), key=lambda place: place.at_s)
    present = [place for place in places if place.name in moments]
    if not present or any(place.start == moments[place.name] for place in present):
        return {place.name: place.start for place in places}
    starts = {}
    neighbour = present[0]
    for place in places:
        if place.name in moments:
            neighbour = place
        apart_s = seconds_of(place.start) - seconds_of(neighbour.start)
        starts[place.name] = moments[neighbour.name] + timedelta(seconds=apart_s)
    return starts
