"""Reading one further channel, which is looked at and measured but never detected on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ctreview.core.conditioning import filtering, notch_sections
from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.signal import Signal
from ctreview.formats.choices import SignalChoices
from ctreview.formats.recordings.recording import Channel
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.units import millivolts_per
from ctreview.review.cases.findings import coarse_extremes
from ctreview.review.model.montage import TraceFilters
from ctreview.sources.loader import load
from ctreview.sources.source import Source

_HEADROOM = 1.2
_RARE_PERCENT = 0.5
_NEAR_ZERO = 0.05  # of a channel's highest values
_FILTER_ORDER = 2
_LAZY_PAGE_SAMPLES = 1 << 16  # filtered between two frames, as the view moves on


@dataclass(frozen=True)
class ChannelSignal:
    signal: Signal  # its samples are in `unit`
    unit: str
    delay_s: float  # how long after the detection channel it begins
    low: float  # all but the rarest values lie between these two
    high: float
    middle: float = 0  # about which it usually swings

    @classmethod
    def measured(cls, signal: Signal, unit: str, delay_s: float) -> "ChannelSignal":
        lows, highs = coarse_extremes(signal)
        if np.isnan(lows).all():
            return cls(signal, unit, delay_s, 0, 0)
        low = float(np.nanpercentile(lows, _RARE_PERCENT))
        high = float(np.nanpercentile(highs, 100 - _RARE_PERCENT))
        if low == high:  # as for a count that is nearly always zero
            low = float(np.nanmin(lows))
            high = float(np.nanmax(highs))
        return cls(signal, unit, delay_s, low, high, float(np.nanmedian((lows + highs) / 2)))

    def centre_at(self, gain: float) -> float:
        """Return the value in the middle of its band. The resting level stays in its place at any gain."""
        resting = self.low if self.is_rectified else self.middle
        return resting + ((self.low + self.high) / 2 - resting) / gain

    @property
    def reach(self) -> float:
        """How much room it needs to either side of its centre."""
        return _HEADROOM * (self.high - self.low) / 2 or 1.0

    @property
    def is_rectified(self) -> bool:
        """Whether it rises from zero and never swings about a middle."""
        return abs(self.low) < _NEAR_ZERO * self.high

    def value_at(self, time_s: float) -> float:
        position = round((time_s - self.delay_s) * self.signal.rate_hz)
        return float(next(iter(self.signal.stretch(position, position + 1)), np.nan))

    def filtered(self, filters: TraceFilters) -> "ChannelSignal":
        """Return it after zero-phase filters."""
        from scipy.signal import butter

        signal = self.signal
        if (highest_hz := max(filters.frequencies_hz)) >= signal.rate_hz / 2:
            raise InputError(
                f"At {signal.rate_hz:g} samples a second it cannot be filtered at {highest_hz:g} Hz. "
                f"Choose a frequency under {signal.rate_hz / 2:g} Hz."
            )
        sections = [notch_sections(filters.notch_hz, signal.rate_hz)] if filters.notch_hz else []
        for kind, edge_hz in (("highpass", filters.high_pass_hz), ("lowpass", filters.low_pass_hz)):
            if edge_hz:
                sections.append(butter(_FILTER_ORDER, edge_hz, kind, fs=signal.rate_hz, output="sos"))
        # A step's name is its place in the cache, which the detector's own filters must keep.
        processing = filtering(signal, np.vstack(sections))._replace(step="Filtering a trace")
        if not signal.is_in_memory:
            processing = processing._replace(page_samples=max(_LAZY_PAGE_SAMPLES, processing.margin))
        return self.measured(signal.processed(processing), self.unit, self.delay_s)


def read_channel(
    source: Source,
    main: Signal,
    headers: Sequence[Channel],
    main_index: int,
    index: int,
    reference: int | None,
) -> ChannelSignal:
    """Read a channel, or the difference of two, as `source` reads the detection channel `main`.

    Only voltages become mV.
    """
    choices = source.signal_choices
    header = headers[index]
    main_header = headers[main_index]
    unit = choices.unit if header.unit == main_header.unit and choices.unit else header.unit
    is_voltage = millivolts_per(unit) is not None
    own_choices = SignalChoices(
        index,
        choices.rate_hz if header.rate_hz == main_header.rate_hz else None,
        unit if is_voltage else "mV",  # which leaves the values as they are
        choices.gain if is_voltage else 1,
        reference,
        choices.raw,
    )
    with collect_warnings():  # they would be about an amplitude that nothing depends on
        signal = load(replace(source, signal_choices=own_choices), may_be_flat=True).signal
    delay_s = header.first_s - main_header.first_s
    if isinstance(signal, TimelineSignal) and signal.start and main.start:
        delay_s = (signal.start - main.start).total_seconds()
    return ChannelSignal.measured(signal, "mV" if is_voltage else (header.unit or "").strip(), delay_s)
