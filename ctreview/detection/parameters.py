"""The parameters of the critical-transition detector."""

import math
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Self

from ctreview.core.conditioning import TARGET_RATE_HZ, Conditioning
from ctreview.core.errors import InputError, require_kind
from ctreview.core.signal import Signal, require_signal
from ctreview.detection.calibration import centre_and_sigma_mv, is_off_centre

# tau_ns, tau_s and tau_w of the paper's settings
_PRESET_TIMES_S = {"P1": (0.7, 1, 0.5), "P2": (2, 1, 1), "P3": (3, 2, 1), "GENERAL": (3, 2, 1)}
PRESETS = ("auto", "general", "P1", "P2", "P3")
_ALPHA_IN_SIGMAS = 5
_SMALLEST, _LARGEST = 1e-12, 1e9  # well inside what float32 thresholds and int64 sample counts hold


def require_positive(name: str, value: Any) -> None:
    require_kind(name, value, Real, "a number")
    if not _SMALLEST <= value <= _LARGEST:
        raise InputError(f"{name} is {value}. Give a number above 0 (from {_SMALLEST:g} to {_LARGEST:g}).")


@dataclass(frozen=True)
class Parameters:
    """Thresholds in mV and times in seconds. The defaults are the paper's general set."""

    alpha: float = 0.075  # upper threshold
    beta: float = 0.065  # lower threshold
    tau_s: float = 2  # how long large fluctuations must last
    tau_ns: float = 3  # how long small fluctuations must last
    tau_w: float = 1  # window length
    step: float | None = None  # window step; None is one sample
    xi: float | None = 0.2  # artefact jump, mV a sample; None turns the rule off
    scale: float | None = None  # g, when calibrated
    conditioning: Conditioning = field(default_factory=Conditioning)

    method: ClassVar[str] = "transition"

    def __post_init__(self) -> None:
        for name in ("alpha", "beta", "tau_s", "tau_ns", "tau_w", "step", "xi", "scale"):
            value = getattr(self, name)
            if value is not None or name not in ("step", "xi", "scale"):
                require_positive(name, value)
                object.__setattr__(self, name, float(value))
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
        """One of the paper's settings: `P1`, `P2`, or `P3`, also named `general`."""
        if str(name).upper() not in _PRESET_TIMES_S:
            raise InputError(
                f"There is no fixed preset “{name}”. Choose P1, P2, P3 or general; "
                "for auto, use Parameters.calibrated(signal)."
            )
        tau_ns, tau_s, tau_w = _PRESET_TIMES_S[name.upper()]
        return cls(tau_s=tau_s, tau_ns=tau_ns, tau_w=tau_w)

    @classmethod
    def calibrated(cls, signal: Signal, conditioning: Conditioning | None = None) -> Self:
        """The `auto` preset: the general set, scaled to the signal's noise.

        Unless `conditioning` is given, baseline removal is turned on where the signal needs it.
        """
        require_signal(signal)
        if conditioning is None:
            conditioning = Conditioning(remove_baseline=is_off_centre(signal))
        conditioned = conditioning.apply(signal)
        scale = _ALPHA_IN_SIGMAS * centre_and_sigma_mv(conditioned)[1] / cls().alpha
        return cls.scaled(scale, conditioned.rate_hz, conditioning)

    @classmethod
    def scaled(cls, scale: float, rate_hz: float, conditioning: Conditioning) -> Self:
        """The general set at the scale g."""
        general = cls()
        return cls(
            alpha=general.alpha * scale,
            beta=general.beta * scale,
            xi=(general.xi or 0) * scale * max(1, TARGET_RATE_HZ / rate_hz),
            scale=scale,
            conditioning=conditioning,
        )

    @classmethod
    def named(cls, preset: str, signal: Signal) -> Self:
        """Any of `PRESETS`, for this signal."""
        return cls.calibrated(signal) if preset.lower() == "auto" else cls.preset(preset)

    @property
    def gap(self) -> float:
        return self.alpha - self.beta

    @property
    def level(self) -> float:
        """The value that a ROC curve varies."""
        return self.alpha

    def with_level(self, alpha: float) -> Self:
        """Move alpha, and beta with it."""
        require_positive("alpha", alpha)
        beta = round(alpha - self.gap, 12)
        if beta <= 0:
            raise InputError(
                f"alpha ({alpha:g} mV) leaves no room for beta, which follows {self.gap:g} mV below it. "
                "Raise alpha, or set beta too."
            )
        return replace(self, alpha=round(alpha, 12), beta=beta)

    def sweep_levels(self) -> list[float]:
        """The alphas of the ROC curve."""
        unit, last = (1, 0.1) if self.scale is None else (self.scale, 0.15)
        first, step = self.gap + 0.01 * unit, 0.005 * unit
        count = math.floor((last * unit - first) / step + 1e-6) + 1
        return [round(first + k * step, 12) for k in range(count)]

    def prepare(self, signal: Signal) -> Signal:
        """The signal that the thresholds apply to."""
        return self.conditioning.apply(signal)

    def describe(self) -> str:
        parts = [f"alpha {self.alpha:.4g} mV", f"beta {self.beta:.4g} mV"]
        parts += [f"{name} {getattr(self, name):g} s" for name in ("tau_s", "tau_ns", "tau_w")]
        parts += [f"step {self.step:g} s"] if self.step else []
        parts += [f"xi {self.xi:.4g} mV" if self.xi else "no artefact rule"]
        parts += [f"calibrated, g {self.scale:.4g}"] if self.scale else []
        return ", ".join(parts + self.conditioning.steps)
