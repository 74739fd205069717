"""The parameters of the critical-transition detector."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Self

import numpy as np

from ctreview.core.conditioning import TARGET_RATE_HZ, Conditioning
from ctreview.core.errors import InputError
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal, require_signal
from ctreview.detection.calibration import centre_and_sigma_mv, is_off_centre
from ctreview.detection.interface import (
    DetectorParameters,
    Level,
    Preset,
    StudySetting,
    Threshold,
    fixed_factors,
)
from ctreview.detection.noise.drift import drifts
from ctreview.detection.noise.level import noise_level
from ctreview.detection.result import Detection
from ctreview.detection.settings import require_positive
from ctreview.detection.transition.search import Criteria, TransitionDetection, seizures_for_each
from ctreview.detection.transition.settings import SETTINGS

# tau_ns, tau_s and tau_w of the paper's settings
_PRESET_TIMES_S = {"P1": (0.7, 1, 0.5), "P2": (2, 1, 1), "P3": (3, 2, 1), "GENERAL": (3, 2, 1)}
_ALPHA_IN_SIGMAS = 5
_LEAST_BETA_SHARE = 0.01  # of alpha, when a threshold is dragged

# The grids of the paper's studies
_STUDIED_PRESETS = ("P1", "P2", "P3")
_STUDIED_GAPS = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06)  # in mV, or in g for a calibrated recording
_STUDIED_TAUS_S = range(1, 9)
_STUDIED_TAUS_NS = range(1, 24)


@dataclass(frozen=True)
class Parameters(DetectorParameters):
    """The parameters of the critical-transition detector. The defaults are the paper's general set.

    Args:
        alpha: The upper threshold, in mV.
        beta: The lower threshold, in mV.
        tau_s: How long large fluctuations must last, in seconds.
        tau_ns: How long small fluctuations must last, in seconds.
        tau_w: The window's length, in seconds.
        step: How far the window moves at a time, in seconds. None is one sample.
        xi: The jump between two samples that marks an artefact, in mV. None turns that rule off.
        scale: The factor g of a calibration, which sets the grid of the ROC curve.
        conditioning: What is done to the signal first.
        follow_noise: Whether alpha, beta and xi rise and fall with the background. They then have the
            values given where the noise is that of the recording as a whole.

    Example:
        >>> ct.Parameters(alpha=0.1, beta=0.08).tau_s
        2.0
    """

    alpha: float = 0.075
    beta: float = 0.065
    tau_s: float = 2
    tau_ns: float = 3
    tau_w: float = 1
    step: float | None = None
    xi: float | None = 0.2
    scale: float | None = None
    conditioning: Conditioning = field(default_factory=Conditioning)
    follow_noise: bool = False

    method = "transition"
    title = "Critical transition"
    citation = "the critical-transition detector of Flynn et al."
    settings = SETTINGS
    swept = Level("alpha", "α", "mV", "alpha_mv")

    def __post_init__(self) -> None:
        given = [name for name in ("step", "xi", "scale") if getattr(self, name) is not None]
        self._check_positive("alpha", "beta", "tau_s", "tau_ns", "tau_w", *given)
        self._check_switch("follow_noise")
        if self.beta > self.alpha:
            raise InputError(
                f"beta ({self.beta:g} mV) is above alpha ({self.alpha:g} mV). Lower beta or raise alpha."
            )
        for name, time_s in (("tau_s", self.tau_s), ("tau_ns", self.tau_ns)):
            if time_s < self.tau_w:
                raise InputError(
                    f"{name} ({time_s:g} s) is shorter than the window tau_w ({self.tau_w:g} s). "
                    f"Lengthen {name} or shorten tau_w."
                )
        if self.step is not None and self.step > self.tau_w:
            raise InputError(
                f"step ({self.step:g} s) is longer than the window tau_w ({self.tau_w:g} s). Shorten step."
            )

    @classmethod
    def preset(cls, name: str) -> Self:
        """Return one of the paper's settings.

        Args:
            name: `P1`, `P2`, or `P3`, which is also named `general`.

        Example:
            >>> ct.Parameters.preset("P1").tau_ns
            0.7
        """
        if str(name).upper() not in _PRESET_TIMES_S:
            raise InputError(
                f"There is no fixed preset “{name}”. Choose P1, P2, P3 or general; "
                "for auto, use Parameters.calibrated(signal)."
            )
        tau_ns, tau_s, tau_w = _PRESET_TIMES_S[name.upper()]
        return cls(tau_s=tau_s, tau_ns=tau_ns, tau_w=tau_w)

    @classmethod
    def calibrated(cls, signal: Signal, conditioning: Conditioning | None = None) -> Self:
        """Return the `auto` preset: the general set, scaled to the noise, and following it if it drifts.

        Args:
            signal: The recording.
            conditioning: Unless it is given, baseline removal is turned on where the signal needs it.

        Example:
            >>> round(ct.Parameters.calibrated(signal).alpha, 2)
            0.1
        """
        require_signal(signal)
        if conditioning is None:
            conditioning = Conditioning(remove_baseline=is_off_centre(signal))
        general = cls(scale=1, conditioning=conditioning)
        return general.following_any_drift(signal).for_recording(signal, TARGET_RATE_HZ)

    @classmethod
    def presets(cls) -> Mapping[str, Preset]:
        return {
            "auto": Preset("fitted to the noise", cls(scale=1)),
            "general": Preset("the paper's own set", cls.preset("general")),
            "P1": Preset("1 s of seizure, 0.7 s of quiet", cls.preset("P1")),
            "P2": Preset("1 s of seizure, 2 s of quiet", cls.preset("P2")),
            "P3": Preset("the same as general", cls.preset("P3")),
        }

    def run(self, prepared: Signal) -> Detection:
        return TransitionDetection(prepared, self._criteria(prepared))

    def seizures_at(self, prepared: Signal, levels: Sequence[float]) -> list[Intervals]:
        return seizures_for_each(prepared, [self.with_level(level)._criteria(prepared) for level in levels])

    def _criteria(self, prepared: Signal) -> Criteria:
        counts = map(prepared.sample_count, (self.tau_w, self.tau_s, self.tau_ns, self.step or 0))
        return Criteria(self.alpha, self.beta, self.xi, self.follow_noise, *counts)

    @property
    def gap(self) -> float:
        return self.alpha - self.beta

    def with_level(self, alpha: float) -> Self:
        """Return a copy with another `alpha`, in mV. Beta moves with it.

        Example:
            >>> ct.Parameters().with_level(0.1).beta
            0.09
        """
        require_positive("alpha", alpha)
        beta = round(alpha - self.gap, 12)
        if beta <= 0:
            raise InputError(
                f"alpha ({alpha:g} mV) leaves no room for beta, which follows {self.gap:g} mV below it. "
                "Raise alpha, or set beta too."
            )
        return replace(self, alpha=round(alpha, 12), beta=beta)

    def with_values(self, **values: Any) -> Self:
        """Return a copy with these values. If alpha is given without beta, beta moves with it."""
        if "alpha" in values and "beta" not in values:
            return replace(self.with_level(values.pop("alpha")), **values)
        return replace(self, **values)

    def detects_like(self, other: DetectorParameters) -> bool:
        """Compare the thresholds as float32, since moving alpha changes the gap in its twelfth decimal."""
        return (
            isinstance(other, Parameters)
            and np.float32(self.alpha) == np.float32(other.alpha)
            and np.float32(self.beta) == np.float32(other.beta)
            and replace(other, alpha=self.alpha, beta=self.beta) == self
        )

    def sweep_levels(self) -> list[float]:
        """Return the alphas of the ROC curve."""
        unit, last = (1, 0.1) if self.scale is None else (self.scale, 0.15)
        first = self.gap + 0.01 * unit
        step = 0.005 * unit
        count = math.floor((last * unit - first) / step + 1e-6) + 1
        return [round(first + k * step, 12) for k in range(count)]

    def thresholds(self, prepared: Signal) -> list[Threshold]:
        least_mv = _LEAST_BETA_SHARE * self.alpha

        def with_alpha(level_mv: float) -> Parameters:
            return self.with_level(max(_as_displayed(abs(level_mv)), self.gap + least_mv))

        def with_beta(level_mv: float) -> Parameters:
            return replace(self, beta=min(max(_as_displayed(abs(level_mv)), least_mv), self.alpha))

        factors_at = noise_level(prepared).factors_at if self.follow_noise else fixed_factors
        alphas = [Threshold("α", sign * self.alpha, True, with_alpha, factors_at) for sign in (1, -1)]
        return alphas + [Threshold("β", sign * self.beta, False, with_beta, factors_at) for sign in (1, -1)]

    def describe(self) -> str:
        parts = [f"alpha {self.alpha:.4g} mV", f"beta {self.beta:.4g} mV"]
        parts += [f"{name} {getattr(self, name):g} s" for name in ("tau_s", "tau_ns", "tau_w")]
        parts += [f"step {self.step:g} s"] if self.step else []
        parts += [f"xi {self.xi:.4g} mV" if self.xi else "no artefact rule"]
        parts += [f"calibrated, g {self.scale:.4g}"] if self.scale else []
        parts += ["thresholds follow the noise"] if self.follow_noise else []
        return ", ".join(parts + self.conditioning.steps)

    @property
    def calibration(self) -> float | None:
        return self.scale

    def following_any_drift(self, signal: Signal) -> Self:
        return replace(self, follow_noise=self.follow_noise or drifts(self.prepare(signal)))

    def with_default_thresholds(self) -> Self:
        general = Parameters()
        return replace(self, alpha=general.alpha, beta=general.beta, xi=self.xi and general.xi, scale=1)

    def for_any_recording(self) -> Self:
        return self if self.scale is None else self.with_calibration(1, TARGET_RATE_HZ, TARGET_RATE_HZ)

    def for_recording(self, signal: Signal, from_rate_hz: float) -> Self:
        if self.scale is None:
            return self
        prepared = self.prepare(signal)
        _, sigma_mv = centre_and_sigma_mv(prepared)
        if self.follow_noise:  # without flat stretches and long bursts, if anything else is there
            sigma_mv = noise_level(prepared).sigma_mv or sigma_mv
        scale = _ALPHA_IN_SIGMAS * sigma_mv / Parameters().alpha
        return self.with_calibration(scale, from_rate_hz, signal.rate_hz)

    def with_calibration(self, scale: float, from_rate_hz: float, rate_hz: float) -> Self:
        old = self.scale or 1
        xi_widening = _xi_widening(rate_hz) / _xi_widening(from_rate_hz)
        return replace(
            self,
            alpha=self.alpha / old * scale,
            beta=self.beta / old * scale,
            xi=self.xi and self.xi / old * scale * xi_widening,
            scale=scale,
        )

    def study_settings(self) -> Mapping[StudySetting, Self]:
        varied = {}
        for name, gap in product(_STUDIED_PRESETS, _STUDIED_GAPS):
            times = Parameters.preset(name)
            varied[StudySetting(name, gap)] = self._for_study(gap, times.tau_s, times.tau_ns, times.tau_w)
        return varied

    def study_durations(self) -> Mapping[tuple[int, int], Self]:
        grid = product(_STUDIED_TAUS_S, _STUDIED_TAUS_NS)
        return {taus: self._for_study(_STUDIED_GAPS[0], *taus, tau_w=1) for taus in grid}

    def _for_study(self, gap: float, tau_s: float, tau_ns: float, tau_w: float) -> Self:
        """Return a copy with a study's thresholds and times, and all else as it is."""
        unit = self.scale or 1
        alpha = Parameters().alpha
        return replace(
            self,
            alpha=alpha * unit,
            beta=(alpha - gap) * unit,
            tau_s=tau_s,
            tau_ns=tau_ns,
            tau_w=tau_w,
            step=self.step and min(self.step, tau_w),
        )


def _xi_widening(rate_hz: float) -> float:
    """Return the factor on xi for a low rate, at which a true spike jumps far between two samples."""
    return max(1, TARGET_RATE_HZ / rate_hz)


def _as_displayed(level_mv: float) -> float:
    """Round a dragged threshold, so that it can be typed again from its display."""
    return float(f"{level_mv:.4g}")
