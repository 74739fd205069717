"""The interface that every format implements."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ctreview.core.errors import ChoiceNeeded, InputError
from ctreview.core.name_times import counter_in_name, start_in_name
from ctreview.core.signal import Signal
from ctreview.core.start_time import ZONE_STEP_S, StartTime
from ctreview.formats.choices import SignalChoices
from ctreview.formats.clock_file import read_correction
from ctreview.formats.events import Event
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.units import millivolts_per

Values = NDArray[Any]

BLOCK_SAMPLES = 1 << 20  # a good size for what `Recording.blocks` yields
MINUS = " minus "  # joins the names of a channel and its reference
_NAMES_SHOWN = 12


@dataclass(frozen=True)
class Channel:
    name: str
    rate_hz: float | None
    unit: str | None  # as the file spells it
    sample_count: int  # those stored, so gaps do not count
    scale: float = 1  # a stored value times `scale`, plus `offset`, is in `unit`
    offset: float = 0
    first_s: float = 0  # the file's own time at the first sample
    rate_doubt: str | None = None  # why there is no rate, though the file says something of it
    unused_gain: str | None = None  # a factor in the file that may or may not have been applied
    alias: str | None = None  # a second name that the file gives it


class Run(NamedTuple):
    """Samples stored without a pause."""

    position: int  # in sample intervals since the channel's first sample
    length: int


class Timing(NamedTuple):
    rate_hz: float | None
    runs: list[Run]


class Recording(ABC):
    """An opened file. A format fills in the attributes and `blocks`; the rest only if it has them."""

    format_name: str
    unit_advice = ""  # a sentence that helps to answer the question of the unit

    def __init__(self, path: Path) -> None:
        self.path = path
        self.channels: list[Channel] = []
        self.clock: StartTime | None = None  # when the file's own time was zero
        self.own_channel: int | None = None  # where the file is one channel of several in its folder
        self.notes: list[str] = []  # what `read_signal` warns of

    @abstractmethod
    def blocks(self, index: int) -> Iterator[Values]:
        """Yield a channel's stored values in order, pauses closed up. Each block may overwrite the last."""

    def timing(self, index: int) -> Timing:
        """Return where the stored values belong. This may read the whole file."""
        channel = self.channels[index]
        return Timing(channel.rate_hz, [Run(0, channel.sample_count)])

    def marks(self) -> list[Event]:
        """Return the marks in the file, in its own time."""
        return []

    def title(self, index: int) -> str:
        """Return a channel's name, with its index where a namesake begins at another time."""
        channel = self.channels[index]
        namesake = next(each for each in self.channels if each.name == channel.name)
        return channel.name if namesake.first_s == channel.first_s else f"{channel.name} #{index}"

    def joined_signal(self, choices: SignalChoices) -> Signal | None:
        """Return the signal of a recording that is made of others; None for a single file."""
        return None

    @property
    def start(self) -> datetime | None:
        """Return the clock at the first sample of the first channel."""
        start = self.start_time()
        return start.dated if start else None

    def start_time(self, index: int = 0) -> StartTime | None:
        """Return when a channel began: by the user's correction, or else the header, or else the name."""
        start = self.header_start()
        if not (start and start.has_date) and not counter_in_name(self.path.stem):
            start = self.name_start() or start
        start = read_correction(self.path).applied_to(start)
        return _later(start, self._first_s(index) - self._first_s(0))

    def header_start(self, index: int = 0) -> StartTime | None:
        """Return when a channel began by the file's own word."""
        return _later(self.clock, self._first_s(index))

    def may_have_begun(self, moment: datetime | None, index: int) -> bool:
        """Return whether a start that was noted earlier, perhaps in another zone, can be a channel's."""
        stated = self.header_start(index)
        if moment is None or stated is None or not stated.has_date:
            return True
        moment = moment.replace(tzinfo=None)
        corrected = self.start_time(index) or stated
        return moment == corrected.moment or not (moment - stated.moment).total_seconds() % ZONE_STEP_S

    def set_clock(self, start: StartTime | None) -> None:
        """Set `clock` from the start of the first channel."""
        self.clock = _later(start, -self._first_s(0))

    def name_start(self) -> StartTime | None:
        """Return the time in the file's name."""
        return start_in_name(self.path.name)

    def events(self, channel: str | int | None = None) -> list[Event]:
        """Return the marks in order, in seconds from the first sample of `channel` or of the first one."""
        first_s = self._first_s(0)
        if channel is not None and any(each.first_s != first_s for each in self.channels):
            named = self._named(channel) or self._named(str(channel).partition(MINUS)[0])
            first_s = self.channels[named[0] if named else self.find_channel(channel)].first_s
        with file_errors(self.path):
            marks = self.marks()
        limits.check_limit(self.path, len(marks), limits.MAX_EVENTS, "marks")
        # Rounding takes away the noise of the subtraction, and nothing that a file can hold.
        events = [mark._replace(onset_s=round(mark.onset_s - first_s, 9)) for mark in marks]
        return sorted((each for each in events if math.isfinite(each.onset_s)), key=lambda each: each.onset_s)

    def find_channel(self, channel: str | int | None, flag: str = "--channel") -> int:
        """Return the index of a channel given by name or index; for None, of the only one that can be EEG."""
        if not self.channels and self.notes:
            raise InputError(f"{self.path.name}: no signal can be read from it: {self.notes[0]}")
        if not self.channels:
            raise InputError(
                f"{self.path.name}: it holds no signal. If it holds marks, open the recording "
                "that they belong to, and give this file as its annotations."
            )
        if channel is None:
            if self.own_channel is not None:
                return self.own_channel
            found = [i for i, each in enumerate(self.channels) if not each.unit or millivolts_per(each.unit)]
            if len(found) == 1 or len(self.channels) == 1:
                return found[0] if found else 0
            problem = f"it has {len(self.channels)} channels"
        else:
            found = self._named(channel)
            if len(found) == 1:
                return found[0]
            if found:
                raise ChoiceNeeded(
                    f"{self.path.name}: several channels are called “{channel}”. "
                    f"Choose one by its index with {flag}: {self._listed(found)}."
                )
            digits = str(channel).strip()
            if digits.isdecimal() and len(digits) < 10 and int(digits) < len(self.channels):
                return int(digits)
            problem = f"it has no channel “{channel}”"
        raise ChoiceNeeded(
            f"{self.path.name}: {problem}. Choose one by name or index with {flag}: "
            f"{self._listed(range(len(self.channels)))}."
        )

    def damaged(self, problem: str) -> InputError:
        return InputError(f"{self.path.name}: {problem}. Copy the file again, or export it anew.")

    def _first_s(self, index: int) -> float:
        return self.channels[index].first_s if self.channels else 0

    def _named(self, name: str | int) -> list[int]:
        if not isinstance(name, str):
            return []
        exact = [i for i, each in enumerate(self.channels) if each.name == name]
        loose = name.strip().casefold()
        titled = [i for i, each in enumerate(self.channels) if f"{each.name} #{i}" == name]
        return (
            exact
            or titled
            or [i for i, each in enumerate(self.channels) if each.name.casefold() == loose]
            or [i for i, each in enumerate(self.channels) if each.name.casefold().endswith(f".{loose}")]
            or [i for i, each in enumerate(self.channels) if each.alias and each.alias.casefold() == loose]
        )

    def _listed(self, indices: Sequence[int]) -> str:
        shown = [(i, self.channels[i]) for i in indices[:_NAMES_SHOWN]]
        names = [f"{i} “{each.name}”" + (f" ({each.alias})" if each.alias else "") for i, each in shown]
        return ", ".join(names) + (f" and {len(indices) - len(names)} more" if indices[len(names) :] else "")


def _later(start: StartTime | None, time_s: float) -> StartTime | None:
    try:
        return start.later(time_s) if start else None
    except (OverflowError, ValueError):
        return None


@contextmanager
def file_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or path}: cannot be read ({error.strerror or error}). "
            "Check the name, and that you may open it."
        ) from error
    except MemoryError as error:
        raise InputError(f"{path.name}: it does not fit in memory. Export a part of it.") from error


@contextmanager
def library_errors(path: Path, format_name: str) -> Iterator[None]:
    """Turn whatever another library's parser raises on a damaged file into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:
        reason = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise InputError(
            f"{path.name}: cannot be read as {format_name} ({reason}). "
            "Copy the file again, or export it anew."
        ) from error
