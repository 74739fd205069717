"""A montage: the traces on show from top to bottom, as plain values that a review or a project stores."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from cattrs.preconf.json import make_converter

from ctreview.core.channel_roles import ChannelRole
from ctreview.core.errors import InputError

MAIN = ""  # stands for the detection channel, whichever that is
MOST_TRACES = 64
GAIN_RANGE = 1e-3, 1e3
HEIGHT_RANGE = 0.1, 10
USUAL_HEIGHTS = {
    ChannelRole.EEG: 0.7,
    ChannelRole.EMG: 0.5,
    ChannelRole.MOVEMENT: 0.3,
    ChannelRole.TEMPERATURE: 0.3,
    None: 0.5,
}


@dataclass(frozen=True)
class TraceFilters:
    high_pass_hz: float | None = None
    low_pass_hz: float | None = None
    notch_hz: float | None = None

    def __post_init__(self) -> None:
        if not all(0 < each < math.inf for each in self.frequencies_hz):
            raise InputError("A filter's frequency must be above 0 Hz.")
        if self.high_pass_hz and self.low_pass_hz and self.high_pass_hz >= self.low_pass_hz:
            raise InputError(
                f"A high-pass at {self.high_pass_hz:g} Hz and a low-pass at {self.low_pass_hz:g} Hz leave "
                "nothing. Put the high-pass below the low-pass."
            )

    @property
    def frequencies_hz(self) -> list[float]:
        return [each for each in (self.high_pass_hz, self.low_pass_hz, self.notch_hz) if each is not None]

    @property
    def steps(self) -> list[str]:
        """The filters that are on, in words."""
        named = {"high-pass": self.high_pass_hz, "low-pass": self.low_pass_hz, "notch": self.notch_hz}
        return [f"{frequency_hz:g} Hz {name}" for name, frequency_hz in named.items() if frequency_hz]


class Derivation(NamedTuple):
    """All that a trace's samples depend on."""

    channel: str
    reference: str | None = None
    filters: TraceFilters = TraceFilters()


@dataclass(frozen=True)
class MontageTrace:
    channel: str
    role: ChannelRole | None = None
    reference: str | None = None  # a channel to subtract
    filters: TraceFilters = TraceFilters()
    gain: float = 1
    height: float = 1  # its share of the room
    is_inverted: bool = False
    is_in_tiles: bool = False  # as the second trace of the gallery
    is_main: bool = False  # the signal as the detector sees it, which has the detector's filters

    def __post_init__(self) -> None:
        for name, (least, most) in {"gain": GAIN_RANGE, "height": HEIGHT_RANGE}.items():
            if not least <= getattr(self, name) <= most:
                raise InputError(f"A trace's {name} must be from {least:g} to {most:g}.")
        if self.reference == self.channel:
            raise InputError("A channel minus itself is flat. Choose another reference.")

    @classmethod
    def usual(cls, channel: str, role: ChannelRole | None) -> Self:
        return cls(channel, role, height=USUAL_HEIGHTS[role])

    @property
    def derivation(self) -> Derivation:
        return Derivation(self.channel, self.reference, self.filters)

    @property
    def polarity(self) -> int:
        return -1 if self.is_inverted else 1


MAIN_TRACE = MontageTrace(MAIN, ChannelRole.EEG, is_main=True)


@dataclass(frozen=True)
class Montage:
    traces: tuple[MontageTrace, ...] = (MAIN_TRACE,)

    def __post_init__(self) -> None:
        if sum(trace.is_main for trace in self.traces) != 1:
            raise InputError("A montage has exactly one trace of the detection channel.")
        if len(self.traces) > MOST_TRACES:
            raise InputError(f"A montage has room for {MOST_TRACES} traces. Choose fewer.")

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        return make_converter(detailed_validation=False).structure(stored, cls)

    def to_json(self) -> Any:
        return make_converter(omit_if_default=True).unstructure(self)

    @property
    def main(self) -> MontageTrace:
        return next(trace for trace in self.traces if trace.is_main)

    @property
    def further(self) -> list[MontageTrace]:
        return [trace for trace in self.traces if not trace.is_main]

    def with_role(self, role: ChannelRole) -> list[MontageTrace]:
        return [trace for trace in self.further if trace.role is role]

    def with_traces(self, traces: Iterable[MontageTrace]) -> Self:
        return replace(self, traces=(*self.traces, *traces))

    def with_gain(self, position: int, gain: float) -> Self:
        """Return the montage with one trace at this gain, or at the nearest that is allowed."""
        traces = list(self.traces)
        traces[position] = replace(traces[position], gain=min(max(gain, GAIN_RANGE[0]), GAIN_RANGE[1]))
        return replace(self, traces=tuple(traces))
