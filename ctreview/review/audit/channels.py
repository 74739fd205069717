"""A recording's other channels, which are looked at but never scored."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.errors import collect_warnings
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings import Recording
from ctreview.formats.recordings.units import millivolts_per
from ctreview.review.cases.findings import coarse_extremes
from ctreview.sources.loader import load
from ctreview.sources.source import Source

_HEADROOM, _RARE_PERCENT = 1.2, 0.5


@dataclass(frozen=True)
class OtherChannel:
    index: int
    signal: Signal  # its samples are in `unit`
    unit: str
    centre: float
    reach: float  # either side of the centre
    delay_s: float  # how long after the detection channel it begins


def read_other_channel(recording: Recording, index: int, choices: SignalChoices) -> OtherChannel:
    """Read another channel like the detection channel, whose `choices` these are. Only volts become mV."""
    channel = recording.channels[index]
    main = recording.channels[recording.find_channel(choices.channel)]
    unit = choices.unit if channel.unit == main.unit and choices.unit else channel.unit
    is_voltage = millivolts_per(unit) is not None
    own_choices = SignalChoices(
        index,
        choices.rate_hz if channel.rate_hz == main.rate_hz else None,
        unit if is_voltage else "mV",  # which leaves the values as they are
        choices.gain if is_voltage else 1,
        raw=choices.raw,
    )
    with collect_warnings():  # they would be about an amplitude that nothing depends on
        signal = load(Source(recording.path, own_choices), may_be_flat=True).signal
    shown_unit = "mV" if is_voltage else (channel.unit or "").strip()
    lows, highs = coarse_extremes(signal)
    low = np.nanpercentile(lows, _RARE_PERCENT)
    high = np.nanpercentile(highs, 100 - _RARE_PERCENT)
    centre = float(low + high) / 2
    reach = _HEADROOM * float(high - low) / 2 or 1.0
    return OtherChannel(index, signal, shown_unit, centre, reach, channel.first_s - main.first_s)
