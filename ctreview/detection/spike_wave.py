"""The spike-wave procedure, with which the paper's expert made a first draft."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.conditioning import Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals, to_us
from ctreview.core.moving_mean import minus_moving_mean, moving_mean
from ctreview.core.progress import with_progress
from ctreview.core.runs import joined_runs
from ctreview.core.signal import Signal
from ctreview.detection.calibration import centre_and_sigma_mv
from ctreview.detection.interface import DetectorParameters, Level, Threshold
from ctreview.detection.result import Detection
from ctreview.detection.settings import Number, Span, Switch

SPIKE_WAVE_BAND_HZ = (5, 12)
_SMOOTHING_S = 0.01
_DRIFT_S = 0.1  # both are half-widths
_START_GAP_US = 200_000
_CONTINUE_GAP_US = 350_000
_MERGE_GAP_US = 500_000
_SHORTEST_US = 500_000
_FEWEST_CROSSINGS = 5
_RHYTHMIC_SHARE = 0.75
_LEAST_DRAGGED_SD = 0.1


@dataclass(frozen=True)
class SpikeWaveParameters(DetectorParameters):
    """The parameters of the spike-wave procedure.

    Args:
        sd: How many standard deviations of the baseline the threshold lies below its mean.
        flipped: The spikes point up, so the threshold lies above the mean.
        baseline_s: The onset and offset of a quiet span. None takes the median and sigma of it all.
        conditioning: What is done to the signal first.

    Example:
        >>> len(ct.detect(signal, ct.SpikeWaveParameters(sd=4)).seizures)
        7
    """

    sd: float = 5
    flipped: bool = False
    baseline_s: tuple[float, float] | None = None
    conditioning: Conditioning = field(default_factory=Conditioning)

    method = "spike-wave"
    title = "Spike-wave procedure"
    citation = "the spike-wave procedure described by Flynn et al."
    settings = (
        Number(
            "sd",
            "--sd",
            "Threshold",
            "How many standard deviations of the baseline a spike must pass.",
            "SD",
            step=0.5,
        ),
        Switch("flipped", "--flip", "Spikes point up", "Look for upward crossings."),
        Span(
            "baseline_s",
            "--baseline",
            "Baseline",
            "Measure the baseline on this quiet span, and not on the whole recording.",
        ),
    )
    swept = Level("sd", "sd", "SD", "sd")
    preparation = ("smoothed for spike-wave",)

    def __post_init__(self) -> None:
        self._check_positive("sd")
        if self.baseline_s is not None:
            object.__setattr__(self, "baseline_s", Intervals(self.baseline_s[:1], self.baseline_s[1:])[0])

    def with_level(self, sd: float) -> Self:
        """Return a copy with another `sd`.

        Example:
            >>> ct.SpikeWaveParameters(flipped=True).with_level(3).sd
            3.0
        """
        return replace(self, sd=sd)

    def sweep_levels(self) -> list[float]:
        return [halves / 2 for halves in range(4, 21)]

    def prepare(self, signal: Signal) -> Signal:
        """Return the signal that the threshold applies to: smoothed, and rid of slow waves."""
        signal = self.conditioning.apply(signal)

        def smooth() -> Signal:
            smoothed = moving_mean(signal, round(_SMOOTHING_S * signal.rate_hz))
            return minus_moving_mean(smoothed, signal.sample_count(_DRIFT_S))

        return signal.derive("spike-wave", smooth)

    def run(self, prepared: Signal) -> Detection:
        return _detect(prepared, *_crossings(prepared, self, [self.sd], "crossings"))

    def seizures_at(self, prepared: Signal, levels: Sequence[float]) -> list[Intervals]:
        return [_detect(prepared, each).seizures for each in _crossings(prepared, self, levels, "sweep")]

    def thresholds(self, prepared: Signal) -> list[Threshold]:
        centre_mv, step_mv = self.baseline_mv(prepared)

        def with_sd(level_mv: float) -> SpikeWaveParameters:
            return self.with_level(max(round((level_mv - centre_mv) / step_mv, 2), _LEAST_DRAGGED_SD))

        return [Threshold("sd", centre_mv + self.sd * step_mv, True, with_sd)]

    def baseline_mv(self, prepared: Signal) -> tuple[float, float]:
        """Return the baseline's centre, and the signed step that one `sd` moves the threshold by."""
        if self.baseline_s is None:
            centre_mv, sigma_mv = centre_and_sigma_mv(prepared)
        else:
            measure = partial(_measure_baseline, prepared, self.baseline_s)
            centre_mv, sigma_mv = prepared.derive("baseline", measure, variant=self.baseline_s)
        return centre_mv, sigma_mv if self.flipped else -sigma_mv

    def describe(self) -> str:
        parts = ["spike-wave procedure", f"sd {self.sd:g}", f"spikes {'up' if self.flipped else 'down'}"]
        parts += ["baseline {:g}–{:g} s".format(*self.baseline_s)] if self.baseline_s else []
        return ", ".join(parts + self.conditioning.steps)


def _measure_baseline(prepared: Signal, span_s: tuple[float, float]) -> tuple[float, float]:
    quiet = prepared.between(*span_s)
    quiet = quiet[np.isfinite(quiet)]
    if len(quiet) < 2 or quiet.min() == quiet.max():
        raise InputError(
            "{}: the baseline from {:g} to {:g} s is flat or has no samples. "
            "Pick a stretch of ordinary quiet EEG.".format(prepared.name, *span_s)
        )
    return float(quiet.mean(dtype=np.float64)), float(quiet.std(dtype=np.float64))


def _detect(prepared: Signal, crossings: Ints) -> Detection:
    """Group the crossings into events. The rhythmic ones are the seizures, and the others the discharges."""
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


def _crossings(
    signal: Signal, parameters: SpikeWaveParameters, levels: Sequence[float], purpose: str
) -> list[Ints]:
    """Find the crossings of each level in one pass. The cache has one entry for each `purpose`."""
    centre_mv, step_mv = parameters.baseline_mv(signal)
    thresholds_mv = [centre_mv + sd * step_mv for sd in levels]
    is_beyond = np.greater if parameters.flipped else np.less

    def search(start: int, stop: int) -> list[Ints]:
        signal.hold_if_short()
        part = signal.stretch(start - 1, stop)
        sides = (is_beyond(part, np.float32(threshold_mv)) for threshold_mv in thresholds_mv)
        return [max(start, 1) + np.flatnonzero(beyond[1:] & ~beyond[:-1]) for beyond in sides]

    variant = thresholds_mv, parameters.flipped
    found = [
        signal.kept(f"{purpose}-{start}", start - 1, stop, partial(search, start, stop), variant)
        for start, stop in with_progress("Detecting", signal.trimmed_spans())
    ]
    return [np.concatenate(parts) for parts in zip(*found, strict=True)]


def _events(times_us: Ints, gaps_us: Ints) -> tuple[Ints, Ints]:
    """Return the number of each event's first and last crossing."""
    run_ends = np.append(np.flatnonzero(gaps_us > _CONTINUE_GAP_US), len(gaps_us))
    starters = np.flatnonzero(gaps_us <= _START_GAP_US)
    runs, first_starter = np.unique(run_ends.searchsorted(starters), return_index=True)
    firsts = starters[first_starter]
    lasts = run_ends[runs]
    enough = lasts - firsts + 1 >= _FEWEST_CROSSINGS
    firsts = firsts[enough]
    lasts = lasts[enough]
    firsts, lasts = joined_runs(firsts, lasts, times_us[firsts[1:]] - times_us[lasts[:-1]] >= _MERGE_GAP_US)
    long_enough = times_us[lasts] - times_us[firsts] >= _SHORTEST_US
    return firsts[long_enough], lasts[long_enough]
