"""The explicit steps that may come between the file and the detector."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ctreview.core.arrays import Floats, Samples
from ctreview.core.errors import InputError, require_kind
from ctreview.core.moving_mean import minus_moving_mean
from ctreview.core.progress import report_progress
from ctreview.core.sample_cache import allocate_samples
from ctreview.core.signal import Signal, require_signal

TARGET_RATE_HZ = 1000.0
_BASELINE_HALF_WIDTH_S = 0.5
_NOTCH_QUALITY = 30
_BAND_ORDER = 2
_SETTLED = 1e-7  # a filter's ringing counts as over once it has decayed this far
_CHUNK = 1 << 20


@dataclass(frozen=True)
class Conditioning:
    """The steps, in the order they run. False when all are off."""

    downsample: bool = False  # average down to 1 kHz
    remove_baseline: bool = False  # subtract a centred 1 s moving mean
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
        """The steps that are on, in words."""
        steps = ["averaged down to 1 kHz"] * self.downsample + ["baseline removed"] * self.remove_baseline
        if self.notch_hz:
            steps.append(f"{self.notch_hz:g} Hz notch")
        if self.band_hz:
            steps.append("{:g}–{:g} Hz band-pass".format(*self.band_hz))
        return steps

    def apply(self, signal: Signal) -> Signal:
        require_signal(signal)
        return signal.derive("conditioned", lambda: self._run(signal), variant=self) if self else signal

    def _run(self, signal: Signal) -> Signal:
        if self.downsample and signal.rate_hz > TARGET_RATE_HZ:
            signal = signal.with_samples(_average_down(signal), TARGET_RATE_HZ)
        else:
            signal = signal.with_samples(signal.samples_mv, signal.rate_hz)  # no reference cycle
        if self.remove_baseline:
            signal = signal.with_samples(without_baseline(signal), signal.rate_hz)
        if self.notch_hz or self.band_hz:
            signal = signal.with_samples(_filter(signal, self._sections(signal)), signal.rate_hz)
        return signal

    def _sections(self, signal: Signal) -> Floats:
        from scipy.signal import butter, iirnotch, tf2sos

        highest_hz = max(self.notch_hz or 0, self.band_hz[1] if self.band_hz else 0)
        if highest_hz >= signal.rate_hz / 2:
            raise InputError(
                f"{signal.name}: at {signal.rate_hz:g} samples a second it cannot be filtered at "
                f"{highest_hz:g} Hz. Choose a frequency under {signal.rate_hz / 2:g} Hz."
            )
        sections = []
        if self.notch_hz:
            sections.append(tf2sos(*iirnotch(self.notch_hz, _NOTCH_QUALITY, fs=signal.rate_hz)))
        if self.band_hz:
            sections.append(butter(_BAND_ORDER, self.band_hz, "bandpass", fs=signal.rate_hz, output="sos"))
        return np.vstack(sections)


def without_baseline(signal: Signal, stride: int = 1) -> Samples:
    """Every `stride`-th sample after baseline removal."""
    return minus_moving_mean(signal.samples_mv, signal.sample_count(_BASELINE_HALF_WIDTH_S), stride)


def _average_down(signal: Signal) -> Samples:
    samples, factor = signal.samples_mv, signal.rate_hz / TARGET_RATE_HZ
    result = allocate_samples(max(1, int(len(samples) / factor)))
    bins_a_chunk = max(1, int(_CHUNK / factor))
    for first in range(0, len(result), bins_a_chunk):
        report_progress("Averaging down", first / len(result))
        stop = min(first + bins_a_chunk, len(result))
        edges = np.ceil(np.arange(first, stop + 1) * factor).astype(np.int64)
        part = samples[edges[0] : edges[-1]]
        present, starts = np.isfinite(part), edges[:-1] - edges[0]
        totals = np.add.reduceat(np.where(present, part, 0), starts, dtype=np.float64)
        with np.errstate(invalid="ignore"):  # a bin with no sample is itself missing
            result[first:stop] = totals / np.add.reduceat(present, starts, dtype=np.int64)
    return result


def _filter(signal: Signal, sections: Floats) -> Samples:
    """Filter forwards and backwards, so that no onset moves. Gaps are bridged by a line, then restored."""
    from scipy.signal import sos2zpk, sosfiltfilt

    samples = signal.samples_mv
    slowest_pole = min(float(np.abs(sos2zpk(sections)[1]).max()), 1 - 1e-9)
    margin = min(math.ceil(math.log(_SETTLED) / math.log(slowest_pole)), 4 * _CHUNK)
    result = allocate_samples(len(samples))
    for start in range(0, len(samples), _CHUNK):
        report_progress("Filtering", start / len(samples))
        lead = min(start, margin)
        part = samples[start - lead : start + _CHUNK + margin].astype(np.float64)
        missing = ~np.isfinite(part)
        if not missing.all():
            if missing.any():
                part[missing] = np.interp(missing.nonzero()[0], (~missing).nonzero()[0], part[~missing])
            part = sosfiltfilt(sections, part, padlen=min(margin, len(part) - 1))
        part[missing] = np.nan
        result[start : start + _CHUNK] = part[lead : lead + _CHUNK]
    return result
