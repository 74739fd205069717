"""The annotations of EDF+ and BDF+, including those that writers get slightly wrong.

A sound list is `+onset`, perhaps byte 21 and a duration, then texts that each end in byte 20, and a zero.
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ctreview.core.errors import warn
from ctreview.core.words import counted
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.text import decode

_NUMBER = rb"(?:\d{1,20}(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,2})?"
_TIMES = re.compile(rb"\s*([+-]? *%s)\s*(?:\x15\s*(\+?%s)?\s*)?" % (_NUMBER, _NUMBER))
_SHOWN_BYTES = 40


def read_annotations(path: Path, records: Iterable[bytes]) -> list[Event]:
    """Return the events in each record's annotation bytes, with a warning of any that cannot be read."""
    events: list[Event] = []
    unread: list[bytes] = []
    for record in records:
        times, _, rest = record.partition(b"\x14\x14")
        if rest and rest == bytes(len(rest)) and 0x14 not in times:
            continue  # as in most records, there is only the record's own time
        for times, texts in _lists(record):
            if match := _TIMES.fullmatch(times):
                duration_s = _seconds(match[2]) if match[2] else None
                events += [Event(_seconds(match[1]), duration_s, decode(text)) for text in texts]
            elif texts or times.strip():
                unread.append(b" ".join([times, *texts]))
        limits.check_limit(path, len(events) + len(unread), limits.MAX_EVENTS, "annotations or more")
    if unread:
        first = decode(re.sub(rb"[\x00-\x1f]", b" ", unread[0][:_SHOWN_BYTES])).strip()
        warn(
            f"{path.name}: left out {counted(len(unread), 'annotation')} with no readable time, such as "
            f"“{first}”. Mend the file in an EDF editor, or give the seizures as a separate list."
        )
    return events


def _lists(record: bytes) -> Iterator[tuple[bytes, list[bytes]]]:
    """Yield each list's times and texts. Where the zero between two is missing, a time shows the place."""
    for part in filter(None, record.rstrip(b"\0").split(b"\0")):
        times, *fields = part.split(b"\x14")
        texts: list[bytes] = []
        for i, field in enumerate(fields):
            if b"\x15" in field or (_is_signed_time(field) and any(fields[i + 1 : i + 2])):
                yield times, texts
                times, texts = field, []
            elif field:
                texts.append(field)
        yield times, texts


def _is_signed_time(field: bytes) -> bool:
    return field.startswith((b"+", b"-")) and bool(_TIMES.fullmatch(field))


def _seconds(number: bytes) -> float:
    return float(number.replace(b",", b".").replace(b" ", b""))
