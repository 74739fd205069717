"""From a timeline's text to the stretch that each of its files fills, and what is to be said of them."""

import math
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from ctreview.core.errors import ChoiceNeeded, InputError, collect_warnings
from ctreview.core.progress import as_part_of, report_progress
from ctreview.core.start_time import StartTime
from ctreview.core.summary_cache import SummaryCache
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.opening import is_recording, open_recording
from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.timeline.known import KnownFile, with_known_places, with_new_names
from ctreview.formats.recordings.timeline.members import MemberFile, read_member
from ctreview.formats.recordings.timeline.placing import Placing
from ctreview.formats.recordings.timeline.starts import start_of_timeline, starts_of_files, stated_files
from ctreview.formats.recordings.timeline.text import Place, Timeline, check_name
from ctreview.formats.recordings.units import millivolts_per

_RATE_TOLERANCE = 1e-5  # a rate that is worked out from a column of times differs from file to file
_DRIFT_S = 3  # no more than this overlaps where the samples run ahead of the clock
_NAMES_SHOWN = 3
_ACTIVITY = "Reading the files' headers"


class Part(NamedTuple):
    """A file's share of a signal: the samples `[first, stop)`."""

    place: Place
    position: int  # of the file's own first sample, which an earlier file may cover
    first: int
    stop: int
    member: MemberFile | None  # None for a file that is missing or unreadable now


@dataclass(frozen=True)
class TimelineLayout:
    timeline: Timeline
    choices: SignalChoices  # with the channels by name
    cache: SummaryCache
    start_time: StartTime
    rate_hz: float
    channel: str
    length: int
    parts: list[Part]
    messages: list[str]
    doubtful_days: list[date]  # on which the clock may have changed during a long pause

    @property
    def start(self) -> datetime:
        return self.start_time.moment


def named_few(names: Sequence[str]) -> str:
    """Return the first few names, as in `a, b, c and 4 more`."""
    more = len(names) - _NAMES_SHOWN
    shown = (name if name.isprintable() else repr(name) for name in names[:_NAMES_SHOWN])
    return ", ".join(shown) + (f" and {more:,} more" if more > 0 else "")


def first_recording(timeline: Timeline, channel: str | int | None = None) -> Recording:
    """Open the first of its files that can be read, and that has the channel if any file does."""
    opened: list[Recording] = []
    errors: list[InputError] = []
    for name in timeline.names():
        path = timeline.path_of(name)
        try:
            with collect_warnings():
                if is_recording(path) or name in timeline.files or name in timeline.placed:
                    recording = open_recording(path)
                    opened = opened or [recording]
                    if channel is not None:
                        recording.find_channel(channel)
                    return recording
        except InputError as error:
            errors.append(error)
    if opened:
        return opened[0]
    reason = f"none of its files can be read. {errors[0]}" if errors else _nothing_matches(timeline)
    raise InputError(f"{timeline.path.name}: {reason}")


def lay_out(timeline: Timeline, choices: SignalChoices, known: Sequence[KnownFile] = ()) -> TimelineLayout:
    """Place the files, reading each with `choices`. Raise `ClockUnclear` if the clock may have changed."""
    messages: list[str] = []
    timeline = with_known_places(timeline, known, messages)
    choices = _by_name(choices, first_recording(timeline, choices.channel))
    cache = SummaryCache(str(timeline.path.resolve()), choices)
    timeline = with_new_names(timeline, known, lambda path: read_member(path, choices, cache))
    members = _read_members(timeline, choices, cache, messages)
    starts = starts_of_files(members, timeline)
    _note_untimed([name for name in members if name not in starts], bool(starts), timeline, messages)
    members = _without_misfits({name: members[name] for name in starts}, starts, timeline, messages)
    usual = next(iter(members.values()))
    placing = Placing(
        timeline.path, stated_files(timeline, members, starts), usual.rate_hz, timeline.daylight_saving
    )
    messages += placing.messages
    if placing.too_early:
        messages.append(
            f"left out, so that no edit shifts, is what begins before the timeline's start: "
            f"{named_few(placing.too_early)}. To include that, join the files under a new name, and take in "
            "this review."
        )
    parts, length = _parts(_within_limit(placing.places, messages), members, usual.rate_hz, messages)
    limits.check_limit(timeline.path, length, limits.MAX_TIMELINE_SAMPLES, "samples, counting its gaps")
    used = [part.member for part in parts if part.member]
    messages = [f"{timeline.path.name}: {text}" for text in (*messages, *_changes(used), *_notes(used))]
    start = start_of_timeline(timeline.path, placing.start, starts)
    doubtful = placing.doubtful_days
    return TimelineLayout(
        timeline, choices, cache, start, usual.rate_hz, usual.channel, length, parts, messages, doubtful
    )


def _nothing_matches(timeline: Timeline) -> str:
    return (
        f"no recording matches {timeline.pattern} in {timeline.path_of(timeline.folder)}. Move the timeline "
        "together with its files, or mend its folder and pattern."
    )


def _by_name(choices: SignalChoices, first: Recording) -> SignalChoices:
    """Replace the numbers of channels by names: a number is another animal's once the channels change."""

    def name_of(channel: str | int | None, flag: str) -> str | int:
        index, names = first.find_channel(channel, flag), [each.name for each in first.channels]
        return names[index] if names.count(names[index]) == 1 else index

    reference = None if choices.reference is None else name_of(choices.reference, "--reference")
    return replace(choices, channel=name_of(choices.channel, "--channel"), reference=reference)


def _read_members(
    timeline: Timeline, choices: SignalChoices, cache: SummaryCache, messages: list[str]
) -> dict[str, MemberFile]:
    members, missing, errors, names = {}, [], {}, timeline.names()
    for number, name in enumerate(names):
        path = timeline.path_of(name)
        report_progress(_ACTIVITY, number / len(names))
        try:
            check_name(name)
            with as_part_of(_ACTIVITY, number / len(names)):
                if member := read_member(path, choices, cache):
                    members[name] = member
                elif name in timeline.placed or name in timeline.files:
                    raise InputError(f"{name}: it holds no signal. Copy it again, or take it out.")
        except InputError as error:
            if os.path.lexists(path):
                errors[name] = error
            else:
                missing.append(name)
    if not members:
        questions = [error for error in errors.values() if isinstance(error, ChoiceNeeded)]
        raise next(iter([*questions, *errors.values()]), InputError(f"{timeline.path.name}: no file reads."))
    if missing:
        messages.append(
            f"{counted(len(missing), 'file is', 'files are')} missing: {named_few(missing)}. That time is a "
            "gap, and any decisions in it are kept."
        )
    if errors:
        messages.append(
            f"{counted(len(errors), 'file')} cannot be read: {named_few(list(errors))}. That time is a gap, "
            f"and any decisions in it are kept. {next(iter(errors.values()))}"
        )
    return members


def _note_untimed(names: list[str], has_others: bool, timeline: Timeline, messages: list[str]) -> None:
    """Say which files have no start, or refuse the timeline if none has."""
    remedy = "Put the date and time in the name, as in rat7_2025-01-06_09-30-00."
    untimed = named_few(names)
    if not has_others:
        raise InputError(
            f"{timeline.path.name}: neither the headers nor the names of {untimed} say when they "
            f"began. {remedy}"
        )
    if untimed:
        messages.append(f"left out, since neither header nor name says when it began: {untimed}. {remedy}")


def _without_misfits(
    members: dict[str, MemberFile], starts: dict[str, StartTime], timeline: Timeline, messages: list[str]
) -> dict[str, MemberFile]:
    """Leave out copies, and files at another rate than most of the placed ones (or else most of all)."""
    placed = {name: member for name, member in members.items() if name in timeline.placed}
    rates = Counter(float(f"{member.rate_hz:.5g}") for member in (placed or members).values())
    usual_hz = min(
        (each.rate_hz for each in members.values()),
        key=lambda hz: abs(hz - max(rates, key=rates.__getitem__)),
    )
    kept, misfits, copies, seen = {}, [], [], set()
    for name, member in (placed | members).items():
        identity = starts[name].moment, member.checksum, member.length
        if not math.isclose(member.rate_hz, usual_hz, rel_tol=_RATE_TOLERANCE):
            misfits.append(name)
        elif member.checksum is not None and identity in seen:
            copies.append(name)
        else:
            kept[name] = member
            seen.add(identity)
    if misfits:
        messages.append(
            f"the rate is {usual_hz:g} Hz, but {members[misfits[0]].rate_hz:g} Hz in {named_few(misfits)}. "
            "That time is a gap. Join the files at that rate into a timeline of their own."
        )
    if copies:
        messages.append(f"left out, as a copy that overlaps its original: {named_few(copies)}.")
    return kept


def _within_limit(places: list[Place], messages: list[str]) -> list[Place]:
    if beyond := [place.name for place in places if place.at_s > limits.MAX_TIMELINE_S]:
        messages.append(
            f"left out is what begins more than a year after {places[0].name}: {named_few(beyond)}. Check "
            "their dates, or give them a timeline of their own."
        )
    return sorted((place for place in places if place.name not in beyond), key=lambda place: place.at_s)


def _parts(
    places: list[Place], members: dict[str, MemberFile], rate_hz: float, messages: list[str]
) -> tuple[list[Part], int]:
    """Return the parts and the whole length. Where files overlap, the earlier keeps its samples."""
    parts: list[Part] = []
    overlaps_s: dict[str, float] = {}
    for place in places:
        member, position = members.get(place.name), round(place.at_s * rate_hz)
        stop = position + (member.length if member else round(place.length_s * rate_hz))
        first = min(stop, max(position, parts[-1].stop if parts else 0))
        if first > position and member:
            overlaps_s[place.name] = (first - position) / rate_hz
        if first < stop:
            parts.append(Part(place, position, first, stop, member))
    if brief := [name for name, time_s in overlaps_s.items() if time_s <= _DRIFT_S]:
        messages.append(
            f"the files hold slightly more than their starts leave room for. To keep to the clock, "
            f"{sum(map(overlaps_s.__getitem__, brief)):.1f} s of overlap are left out, at the beginning of "
            f"{named_few(brief)}."
        )
    if long := [f"{name} by {format_duration(s)}" for name, s in overlaps_s.items() if s > _DRIFT_S]:
        messages.append(
            f"an earlier file overlaps {named_few(long)}. The earlier one's samples are used. If the files "
            "are of two animals, give each a timeline of its own."
        )
    short = [
        place
        for place in places
        if place.name not in members or place.length_s > members[place.name].length_s
    ]
    return parts, max([parts[-1].stop, *(round((place.at_s + place.length_s) * rate_hz) for place in short)])


def _changes(members: list[MemberFile]) -> list[str]:
    texts, pairs = [], list(pairwise(members))
    units = [
        f"{later.path.name} ({earlier.unit or 'none'} to {later.unit or 'none'})"
        for earlier, later in pairs
        if millivolts_per(earlier.unit) != millivolts_per(later.unit)
    ]
    if units:
        texts.append(f"the unit changes at {named_few(units)}. Check that the trace keeps its size there.")
    if lists := [later.path.name for earlier, later in pairs if earlier.channels != later.channels]:
        texts.append(
            f"the list of channels changes at {named_few(lists)}. Check that {members[0].channel} is still "
            "the same animal."
        )
    return texts


def _notes(members: list[MemberFile]) -> list[str]:
    """Return one of each kind of the files' notes, however many files have it."""
    kinds: dict[str, list[str]] = {}
    for member in members:
        for note in member.notes:
            kinds.setdefault(re.sub(r"[\d.,e+-]+", "", note.replace(member.path.name, "")), []).append(note)
    return [
        first + (f" The same goes for {counted(len(others), 'more file')}." if others else "")
        for first, *others in kinds.values()
    ]
