"""One file of a timeline: what its header says, and its samples when they are asked for."""

import math
import os
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.errors import collect_warnings
from ctreview.core.stamps import file_stamp
from ctreview.core.start_time import StartTime
from ctreview.core.summary_cache import SummaryCache, digest
from ctreview.formats.choices import SignalChoices
from ctreview.formats.clock_file import clock_path
from ctreview.formats.recordings.opening import is_recording, open_recording
from ctreview.formats.recordings.reading import choose_channels, read_beginning, read_signal
from ctreview.formats.recordings.recording import MINUS, Recording, Values, file_errors
from ctreview.formats.recordings.units import amplitude_doubt, millivolts_per, typical_amplitude

_CHECKED_SAMPLES = 4096  # a review knows a file by its first samples, which stay the same as it grows
_FOLDER_HEADERS = ("structure.oebin", "info.rhd", "info.rhs")


@runtime_checkable
class Seekable(Protocol):
    """A format that can give any part of a channel without reading what comes before."""

    def blocks_between(self, index: int, start: int, stop: int) -> Iterator[Values]: ...


@dataclass(frozen=True)
class MemberFile:
    path: Path
    stamp: str  # changes when the file does
    written_ns: int
    start: StartTime | None  # as when it is opened by itself
    header_start: StartTime | None
    name_start: StartTime | None
    rate_hz: float
    length: int
    channel: str
    channels: list[str]
    unit: str  # as the file spells it
    checksum: int | None  # None while it is too short to have one
    is_seekable: bool
    notes: list[str]  # what reading it alone would warn of

    @property
    def length_s(self) -> float:
        return self.length / self.rate_hz


def recording_stamp(path: Path) -> str:
    """Return a text that changes when a file does, or one that it is the header of. Raise `OSError`."""
    paths = [path]
    if path.suffix.lower() == ".vhdr":
        paths += filter(Path.exists, map(path.with_suffix, (".eeg", ".dat", ".vmrk")))
    elif path.name in _FOLDER_HEADERS:
        paths += sorted(path.parent.rglob("*.dat"))
    paths += filter(os.path.isfile, [clock_path(path)])
    return " ".join(str(file_stamp(each)) for each in paths)


def read_member(path: Path, choices: SignalChoices, cache: SummaryCache) -> MemberFile | None:
    """Read a file's header, or recall it from a `cache` for these choices. Return None for no recording."""
    with file_errors(path):
        stamp = recording_stamp(path)
        written_ns = path.stat().st_mtime_ns
        facts = cache.values(f"header-{digest(str(path))}", stamp, lambda: _facts(path, choices))
    if facts is None:
        return None
    facts |= {name: start and StartTime.from_json(start) for name, start in facts.pop("starts").items()}
    return MemberFile(path, stamp, written_ns, **facts)


def _facts(path: Path, choices: SignalChoices) -> dict[str, Any] | None:
    if not is_recording(path):
        return None
    with collect_warnings() as notes:
        recording = open_recording(path)
        scaled = [each for each in choose_channels(recording, choices) if each]
        timings = [recording.timing(each.channel) for each in scaled]
        beginnings = [
            read_beginning(recording, each.channel, _CHECKED_SAMPLES) * each.factor for each in scaled
        ]
    channels = [recording.channels[each.channel] for each in scaled]
    channel, (own_rate_hz, runs) = channels[0], timings[0]
    rate_hz = choices.rate_hz or own_rate_hz
    if not (rate_hz and runs and runs[-1].length):
        raise recording.damaged("the channel holds no samples")
    notes += [f"{path.name}: {note}" for note in recording.notes]
    if own_rate_hz and not math.isclose(own_rate_hz, rate_hz, rel_tol=1e-5):
        notes.append(f"{path.name}: it states {own_rate_hz:g} Hz, but was read at {rate_hz:g} Hz as asked.")
    if choices.unit and millivolts_per(channel.unit) not in (None, millivolts_per(choices.unit)):
        notes.append(f"{path.name}: it says {channel.unit}, but it was read in {choices.unit} as asked.")
    if doubt := amplitude_doubt(typical_amplitude(beginnings[0])):
        notes.append(f"{path.name}: its {doubt}. Check the unit (--unit) and the amplifier's gain (--gain).")
    is_long_enough = len(beginnings[0]) == _CHECKED_SAMPLES
    starts = {
        "start": recording.start_time(scaled[0].channel),
        "header_start": recording.header_start(scaled[0].channel),
        "name_start": recording.name_start(),
    }
    return {
        "starts": {name: start and start.to_json() for name, start in starts.items()},
        "rate_hz": float(rate_hz),
        "length": int(runs[-1].position + runs[-1].length),
        "channel": MINUS.join(each.name for each in channels),
        "channels": [each.name for each in recording.channels],
        "unit": (channel.unit or "").strip(),
        "checksum": zlib.crc32(np.concatenate(beginnings).data) if is_long_enough else None,
        "is_seekable": isinstance(recording, Seekable) and all(len(each.runs) == 1 for each in timings),
        "notes": notes,
    }


def read_whole(member: MemberFile, choices: SignalChoices) -> Samples:
    with collect_warnings():  # its `notes` have them
        return read_signal(member.path, **asdict(choices)).stretch(0, member.length)


def read_part(recording: Recording, choices: SignalChoices, start: int, samples: Samples) -> None:
    """Fill `samples` from a `Seekable` recording, with the values that `read_signal` gives."""
    from ctreview.formats.recordings.timeline.conversion import convert  # numba takes long to import

    assert isinstance(recording, Seekable)
    for position, scaled in enumerate(filter(None, choose_channels(recording, choices))):
        channel, filled = recording.channels[scaled.channel], 0
        scale, offset = channel.scale * scaled.factor, channel.offset * scaled.factor
        with file_errors(recording.path):
            for values in recording.blocks_between(scaled.channel, start, start + len(samples)):
                convert(values, scale, offset, position > 0, samples[filled : filled + len(values)])
                filled += len(values)
        if filled < len(samples):
            raise recording.damaged("it has become shorter since it was opened")
