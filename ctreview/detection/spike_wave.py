"""The spike-wave procedure, with which the paper's expert made a first draft."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.core.moving_mean import minus_moving_mean, moving_mean
from ctreview.core.signal import Signal
from ctreview.detection.calibration import centre_and_sigma_mv
from ctreview.detection.parameters import require_positive
from ctreview.detection.result import Detection

SPIKE_WAVE_BAND_HZ = (5, 12)
_SMOOTHING_S, _DRIFT_S = 0.01, 0.1  # half-widths
_START_GAP_US, _CONTINUE_GAP_US, _MERGE_GAP_US, _SHORTEST_US = 200_000, 350_000, 500_000, 500_000
_FEWEST_CROSSINGS = 5
_RHYTHMIC_SHARE = 0.75
_CHUNK = 1 << 22


@dataclass(frozen=True)
class SpikeWaveParameters:
    """The threshold lies `sd` standard deviations below the baseline's mean, or above it when `flipped`."""

    sd: float = 5
    flipped: bool = False
    baseline_s: tuple[float, float] | None = None  # a quiet span; None uses the median and sigma of it all
    conditioning: Conditioning = field(default_factory=Conditioning)

    method: ClassVar[str] = "spike-wave"

    def __post_init__(self) -> None:
        require_positive("sd", self.sd)
        object.__setattr__(self, "sd", float(self.sd))
        if self.baseline_s is not None:
            object.__setattr__(self, "baseline_s", Intervals(self.baseline_s[:1], self.baseline_s[1:])[0])

    @property
    def level(self) -> float:
        """The value that a ROC curve varies."""
        return self.sd

    def with_level(self, sd: float) -> Self:
        return replace(self, sd=sd)

    def sweep_levels(self) -> list[float]:
        return [halves / 2 for halves in range(4, 21)]

    def prepare(self, signal: Signal) -> Signal:
        """The signal that the threshold applies to: smoothed, and rid of slow waves."""
        signal = self.conditioning.apply(signal)

        def smooth() -> Signal:
            smoothed = moving_mean(signal.samples_mv, round(_SMOOTHING_S * signal.rate_hz))
            levelled = minus_moving_mean(smoothed, signal.sample_count(_DRIFT_S))
            return signal.with_samples(levelled, signal.rate_hz)

        return signal.derive("spike-wave", smooth)

    def baseline_mv(self, prepared: Signal) -> tuple[float, float]:
        """The baseline's centre, and the signed step that one `sd` moves the threshold by."""
        if self.baseline_s is None:
            centre_mv, sigma_mv = centre_and_sigma_mv(prepared)
        else:
            quiet = prepared.between(*self.baseline_s)
            quiet = quiet[np.isfinite(quiet)]
            if len(quiet) < 2 or quiet.min() == quiet.max():
                raise InputError(
                    "{}: the baseline from {:g} to {:g} s is flat or has no samples. "
                    "Pick a stretch of ordinary quiet EEG.".format(prepared.name, *self.baseline_s)
                )
            centre_mv, sigma_mv = float(quiet.mean(dtype=np.float64)), float(quiet.std(dtype=np.float64))
        return centre_mv, sigma_mv if self.flipped else -sigma_mv

    def describe(self) -> str:
        parts = ["spike-wave procedure", f"sd {self.sd:g}", f"spikes {'up' if self.flipped else 'down'}"]
        parts += ["baseline {:g}–{:g} s".format(*self.baseline_s)] if self.baseline_s else []
        return ", ".join(parts + self.conditioning.steps)


def detect_spike_waves(prepared: Signal, parameters: SpikeWaveParameters) -> Detection:
    """Rhythmic events become the seizures, and the other events the discharges."""
    centre_mv, step_mv = parameters.baseline_mv(prepared)
    crossings = _crossings(prepared.samples_mv, centre_mv + parameters.sd * step_mv, parameters.flipped)
    times_s = crossings / prepared.rate_hz
    gaps_us = to_us(np.diff(crossings) / prepared.rate_hz)
    firsts, lasts = _events(to_us(times_s), gaps_us)
    low_hz, high_hz = SPIKE_WAVE_BAND_HZ
    in_band = (gaps_us <= round(US_PER_S / low_hz)) & (gaps_us >= round(US_PER_S / high_hz))
    in_band_before = np.concatenate(([0], np.cumsum(in_band)))
    rhythmic = in_band_before[lasts] - in_band_before[firsts] > _RHYTHMIC_SHARE * (lasts - firsts)
    seizures = Intervals.unchecked(times_s[firsts[rhythmic]], times_s[lasts[rhythmic]])
    found = Detection(prepared, seizures, Intervals())
    found.discharges = Intervals.unchecked(times_s[firsts[~rhythmic]], times_s[lasts[~rhythmic]])
    return found


def _crossings(samples: Samples, threshold_mv: float, upwards: bool) -> Ints:
    found = [np.empty(0, dtype=np.int64)]
    for start in range(1, len(samples), _CHUNK):
        part = samples[start - 1 : start + _CHUNK]
        beyond = part > np.float32(threshold_mv) if upwards else part < np.float32(threshold_mv)
        found.append(start + np.flatnonzero(beyond[1:] & ~beyond[:-1]))
    return np.concatenate(found)


def _events(times_us: Ints, gaps_us: Ints) -> tuple[Ints, Ints]:
    """The number of each event's first and last crossing."""
    run_ends = np.append(np.flatnonzero(gaps_us > _CONTINUE_GAP_US), len(gaps_us))
    starters = np.flatnonzero(gaps_us <= _START_GAP_US)
    runs, first_starter = np.unique(run_ends.searchsorted(starters), return_index=True)
    firsts, lasts = starters[first_starter], run_ends[runs]
    enough = lasts - firsts + 1 >= _FEWEST_CROSSINGS
    firsts, lasts = firsts[enough], lasts[enough]
    breaks = np.ones(len(firsts) + 1, dtype=bool)
    breaks[1:-1] = times_us[firsts[1:]] - times_us[lasts[:-1]] >= _MERGE_GAP_US
    firsts, lasts = firsts[breaks[:-1]], lasts[breaks[1:]]
    long_enough = times_us[lasts] - times_us[firsts] >= _SHORTEST_US
    return firsts[long_enough], lasts[long_enough]
