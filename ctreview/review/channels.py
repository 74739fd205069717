"""A recording's other channels, which are looked at but never scored."""

from dataclasses import dataclass

from ctreview.core.errors import collect_warnings
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import Recording, read_signal
from ctreview.formats.recordings.units import millivolts_per
from ctreview.review.findings import reach_of

_HEADROOM = 1.2


@dataclass(frozen=True)
class OtherChannel:
    index: int
    signal: Signal  # its samples are in `unit`
    unit: str
    reach: float
    delay_s: float  # how long after the detection channel it begins


def read_other_channel(recording: Recording, index: int, choices: SignalChoices) -> OtherChannel:
    """`choices` are the detection channel's. One that holds no voltage keeps its own unit."""
    channel, main = recording.channels[index], recording.channels[recording.find_channel(choices.channel)]
    unit = choices.unit if channel.unit == main.unit and choices.unit else channel.unit
    is_voltage = millivolts_per(unit) is not None
    with collect_warnings():  # they would be about an amplitude that nothing depends on
        signal = read_signal(
            recording.path,
            index,
            choices.rate_hz if channel.rate_hz == main.rate_hz else None,
            unit if is_voltage else "mV",  # which leaves the values as they are
            choices.gain if is_voltage else 1,
        )
    shown_unit = "mV" if is_voltage else (channel.unit or "").strip()
    return OtherChannel(
        index, signal, shown_unit, _HEADROOM * reach_of(signal), channel.first_s - main.first_s
    )
