"""The explicit steps that may come between the file and the detector."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.errors import InputError, require_kind
from ctreview.core.moving_mean import minus_moving_mean, thinned_minus_moving_mean
from ctreview.core.signal import Processing, Signal, require_signal

TARGET_RATE_HZ = 1000.0
_BASELINE_HALF_WIDTH_S = 0.5
_NOTCH_QUALITY = 30
_BAND_ORDER = 2
_SETTLED = 1e-7  # a filter's ringing counts as over once it has decayed this far
_CHUNK = 1 << 20


@dataclass(frozen=True)
class Conditioning:
    """What is done to a signal before the detector sees it, in this order. False when all is off.

    Args:
        downsample: Average down to 1 kHz.
        remove_baseline: Subtract a centred 1 s moving mean.
        notch_hz: The frequency of mains hum to remove.
        band_hz: The low and the high edge of a zero-phase band-pass.

    Example:
        >>> parameters = ct.Parameters.calibrated(signal, ct.Conditioning(notch_hz=50))
    """

    downsample: bool = False
    remove_baseline: bool = False
    notch_hz: float | None = None
    band_hz: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        require_kind("notch_hz", self.notch_hz, Real | None, "one frequency")
        if self.notch_hz is not None and not 0 < self.notch_hz < math.inf:
            raise InputError(f"The notch is at {self.notch_hz} Hz. Give a frequency above 0.")
        if self.band_hz is not None:
            if np.shape(self.band_hz) != (2,) or not all(isinstance(edge, Real) for edge in self.band_hz):
                raise InputError(f"band_hz is {self.band_hz}. Give a low and a high frequency.")
            low_hz, high_hz = map(float, self.band_hz)
            if not 0 < low_hz < high_hz < math.inf:
                raise InputError(
                    f"The band-pass runs from {low_hz:g} to {high_hz:g} Hz. "
                    "Give a low edge above 0 and a high edge above that."
                )
            object.__setattr__(self, "band_hz", (low_hz, high_hz))  # JSON gives a list

    def __bool__(self) -> bool:
        return bool(self.steps)

    @property
    def steps(self) -> list[str]:
        """Return the steps that are on, in words."""
        steps = ["averaged down to 1 kHz"] if self.downsample else []
        if self.remove_baseline:
            steps.append("baseline removed")
        if self.notch_hz:
            steps.append(f"{self.notch_hz:g} Hz notch")
        if self.band_hz:
            steps.append("{:g}–{:g} Hz band-pass".format(*self.band_hz))
        return steps

    def apply(self, signal: Signal) -> Signal:
        """Return `signal` after these steps.

        Example:
            >>> centred = ct.Conditioning(remove_baseline=True).apply(signal)
        """
        require_signal(signal)
        if not (self._slows(signal) or self.remove_baseline or self.notch_hz or self.band_hz):
            return signal
        return signal.derive("conditioned", lambda: self._run(signal), variant=self)

    def _slows(self, signal: Signal) -> bool:
        return self.downsample and signal.rate_hz > TARGET_RATE_HZ

    def _run(self, signal: Signal) -> Signal:
        if self._slows(signal):
            signal = signal.processed(_averaging_down(signal))
        if self.remove_baseline:
            signal = minus_moving_mean(signal, signal.sample_count(_BASELINE_HALF_WIDTH_S))
        if self.notch_hz or self.band_hz:
            signal = signal.processed(filtering(signal, self._sections(signal)))
        return signal

    def _sections(self, signal: Signal) -> Floats:
        from scipy.signal import butter

        highest_hz = max(self.notch_hz or 0, self.band_hz[1] if self.band_hz else 0)
        if highest_hz >= signal.rate_hz / 2:
            raise InputError(
                f"{signal.name}: at {signal.rate_hz:g} samples a second it cannot be filtered at "
                f"{highest_hz:g} Hz. Choose a frequency under {signal.rate_hz / 2:g} Hz."
            )
        sections = []
        if self.notch_hz:
            sections.append(notch_sections(self.notch_hz, signal.rate_hz))
        if self.band_hz:
            sections.append(butter(_BAND_ORDER, self.band_hz, "bandpass", fs=signal.rate_hz, output="sos"))
        return np.vstack(sections)


def without_baseline(signal: Signal, stride: int) -> Samples:
    """Return every `stride`-th sample after baseline removal."""
    return thinned_minus_moving_mean(signal, signal.sample_count(_BASELINE_HALF_WIDTH_S), stride)


def _averaging_down(signal: Signal) -> Processing:
    factor = signal.rate_hz / TARGET_RATE_HZ

    def page(first: int, stop: int) -> Samples:
        edges = np.ceil(np.arange(first, stop + 1) * factor).astype(np.int64)
        part = signal.stretch(int(edges[0]), int(edges[-1]))
        present, starts = np.isfinite(part), edges[:-1] - edges[0]
        totals = np.add.reduceat(np.where(present, part, 0), starts, dtype=np.float64)
        with np.errstate(all="ignore"):  # a bin with no sample is itself missing
            return (totals / np.add.reduceat(present, starts, dtype=np.int64)).astype(np.float32)

    length, bins_a_page = max(1, int(signal.length / factor)), max(1, int(_CHUNK / factor))
    return Processing("Averaging down", None, length, TARGET_RATE_HZ, bins_a_page, 0, page)


def notch_sections(notch_hz: float, rate_hz: float) -> Floats:
    from scipy.signal import iirnotch, tf2sos

    return tf2sos(*iirnotch(notch_hz, _NOTCH_QUALITY, fs=rate_hz))


def filtering(signal: Signal, sections: Floats) -> Processing:
    """Filter forwards and backwards, so that no onset moves. Gaps are bridged by a line, then restored."""
    from scipy.signal import sos2zpk, sosfiltfilt

    slowest_pole = min(float(np.abs(sos2zpk(sections)[1]).max()), 1 - 1e-9)
    margin = min(math.ceil(math.log(_SETTLED) / math.log(slowest_pole)), 4 * _CHUNK)

    def page(start: int, stop: int) -> Samples:
        lead = min(start, margin)
        part = signal.stretch(start - lead, stop + margin).astype(np.float64)
        missing = ~np.isfinite(part)
        if not missing.all():
            if missing.any():
                part[missing] = np.interp(missing.nonzero()[0], (~missing).nonzero()[0], part[~missing])
            part = sosfiltfilt(sections, part, padlen=min(margin, len(part) - 1))
        part[missing] = np.nan
        return part[lead : lead + stop - start].astype(np.float32)

    return Processing("Filtering", sections.tolist(), signal.length, signal.rate_hz, _CHUNK, margin, page)
