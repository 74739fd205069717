"""Which of a timeline's files are no longer those that a review knows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ctreview.core.intervals import Intervals
from ctreview.core.parallel import map_on_cores
from ctreview.formats.recordings.timeline.known import KnownFile
from ctreview.formats.recordings.timeline.layout import Part
from ctreview.formats.recordings.timeline.signals import TimelineSignal

_ACTIVITY = "Checking the files"


def changed_parts(
    signal: TimelineSignal, known: Sequence[KnownFile], until_s: float = math.inf
) -> list[Part]:
    """Return the parts whose file has moved, has been cut, or holds other samples.

    Of a file that begins after `until_s`, only the first samples are compared, which is quick.
    """

    def has_changed(pair: tuple[Part, KnownFile]) -> bool:
        part, file = pair
        if part.place.at_s >= until_s:
            file = replace(file, sample_count=None)
        return part.place.at_s != file.at_s or not has_same_samples(signal, part, file)

    pairs = [(part, file) for part, file in _with_known(signal, known) if file and part.member]
    verdicts = map_on_cores(_ACTIVITY, has_changed, pairs)
    return [part for (part, _), is_changed in zip(pairs, verdicts, strict=True) if is_changed]


def changed_spans(signal: TimelineSignal, known: Sequence[KnownFile]) -> Intervals:
    """Return the time of the `changed_parts`."""
    return signal.spans_of(changed_parts(signal, known))


def has_same_samples(signal: TimelineSignal, part: Part, file: KnownFile) -> bool:
    """Return whether a part begins with all the samples of a known file, as far as that can be told."""
    if part.member is None:
        return True
    if len({part.member.checksum, file.checksum} - {None}) > 1:
        return False
    if file.sample_count is None:
        return True
    if part.member.length < file.sample_count:
        return False
    return signal.checksum_of(part.member, file.sample_count) in (file.whole_checksum, None)


def files_to_remember(
    signal: TimelineSignal, known: Sequence[KnownFile] = (), until_s: float = math.inf
) -> list[KnownFile]:
    """Return the files as a review should store them. Those that begin after `until_s` are not read.

    The old record of a missing or changed file stays, so that the warning repeats until the file is back.
    """
    changed_names = {part.place.name for part in changed_parts(signal, known, until_s)}

    def describe(pair: tuple[Part, KnownFile | None]) -> KnownFile:
        (place, _, first, _, member), earlier = pair
        if earlier and (member is None or place.name in changed_names):
            return earlier
        start = place.start.isoformat()
        file = KnownFile(place.name, start, place.at_s, place.length_s, first / signal.rate_hz, None)
        if member is None:
            return file
        checksum = signal.checksum_of(member, member.length) if place.at_s < until_s else None
        if checksum is None:
            return earlier or replace(file, checksum=member.checksum)
        return replace(file, checksum=member.checksum, sample_count=member.length, whole_checksum=checksum)

    pairs = list(_with_known(signal, known))
    files = {*map_on_cores(_ACTIVITY, describe, pairs), *(set(known) - {file for _, file in pairs})}
    return sorted(files, key=lambda file: (file.at_s, file.name))


def _with_known(
    signal: TimelineSignal, known: Sequence[KnownFile]
) -> Iterator[tuple[Part, KnownFile | None]]:
    """Yield each part with the known file of its name, or else of its place."""
    by_name = {file.name: file for file in known}
    by_place = {file.at_s: file for file in known}
    for part in signal.parts:
        yield part, by_name.get(part.place.name) or by_place.get(part.place.at_s)
