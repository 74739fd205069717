"""What Spike2's event, marker and level channels mean, whichever kind of file they come in."""

from collections.abc import Iterable

from ctreview.core.errors import warn
from ctreview.formats.events import Event
from ctreview.formats.recordings.recording import Recording


def marker_label(title: str, code: float | None, text: str = "") -> str:
    """Return a text mark's text.

    Else the channel's title, with the key that was pressed or the marker's code.
    """
    if text.strip() or code is None or not 0 <= code < 256:
        return text.strip() or title
    return f"{title} {chr(int(code)) if 32 < code < 127 else int(code)}"


def level_events(recording: Recording, title: str, edges: Iterable[tuple[float, bool]]) -> list[Event]:
    """Return the times for which a level is high, from each edge's time and whether it rises."""
    events, channels = [], recording.channels
    rose_s: float | None = None
    for i, (time_s, rises) in enumerate(edges):
        if i == 0 and not rises:
            rose_s = min((each.first_s for each in channels), default=0)
        if rises and rose_s is None:
            rose_s = time_s
        elif not rises and rose_s is not None:
            if time_s > rose_s:
                events.append(Event(rose_s, time_s - rose_s, title))
            rose_s = None
    if rose_s is not None:
        end_s = max((_end_s(recording, i) for i in range(len(channels))), default=rose_s)
        warn(f"{recording.path.name}: “{title}” is still high at the end, so its last mark runs to the end.")
        events.append(Event(rose_s, end_s - rose_s if end_s > rose_s else None, title))
    return events


def alternating(times_s: Iterable[float], starts_low: bool) -> list[tuple[float, bool]]:
    return [(time_s, (i % 2 == 0) == starts_low) for i, time_s in enumerate(times_s)]


def _end_s(recording: Recording, index: int) -> float:
    rate_hz, runs = recording.timing(index)
    return recording.channels[index].first_s + (sum(runs[-1]) / rate_hz if rate_hz and runs else 0)
