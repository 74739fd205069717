"""The paper's studies of one recording. Each is worked out on first use."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.detection.detectors import AnyParameters, Sweep, sweep
from ctreview.detection.parameters import Parameters
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Reference, Rules
from ctreview.study.overlap import overlap_aucs
from ctreview.study.steps import map_in_steps

SETTINGS = ("P1", "P2", "P3")
GAPS = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06)  # in mV, or in g for a calibrated recording
TAUS_S, TAUS_NS = range(1, 9), range(1, 24)
GUARDS = (None, 4, 2)


@dataclass(frozen=True)
class Setting:
    """What stays fixed along one curve. The spike-wave procedure has one setting, without a gap."""

    name: str
    gap: float | None = None


@dataclass(frozen=True)
class Optimum:
    """A curve's AUC, and how its alpha* does."""

    parameters: AnyParameters
    auc: float
    dfi: float
    d_i: float | None
    d_n: float | None


def optimum_of(curve: Curve) -> Optimum | None:
    if curve.best is None or curve.auc is None:
        return None
    score = curve.scores[curve.best]
    return Optimum(curve.variants[curve.best], curve.auc, score.dfi, score.d_i, score.d_n)


class RecordingStudy:
    """The grids replace the thresholds and times of `parameters`; g, xi, step and conditioning stay."""

    def __init__(
        self,
        name: str,
        signal: Signal,
        parameters: AnyParameters,
        reference: Reference,
        reference_name: str,
        rules: Rules,
    ) -> None:
        self.name, self.signal, self.parameters = name, signal, parameters
        self.reference, self.reference_name, self.rules = reference, reference_name, rules

    @cached_property
    def sweeps(self) -> dict[Setting, Sweep]:
        parameters = self.parameters
        if not isinstance(parameters, Parameters):
            return {Setting("Spike-wave procedure"): sweep(self.signal, parameters)}

        def swept(setting: Setting) -> Sweep:
            times = Parameters.preset(setting.name)
            return sweep(
                self.signal, _varied(parameters, setting.gap or 0, times.tau_s, times.tau_ns, times.tau_w)
            )

        return map_in_steps(
            "Sweeping the settings", swept, [Setting(*each) for each in product(SETTINGS, GAPS)]
        )

    @cached_property
    def curves(self) -> dict[Setting, Curve]:
        return {setting: self.curve(setting, self.rules) for setting in self.sweeps}

    def curve(self, setting: Setting, rules: Rules) -> Curve:
        return Curve.of(self.sweeps[setting], self.reference, rules)

    @property
    def main_curves(self) -> dict[Setting, Curve]:
        """One curve a setting, at the narrowest gap."""
        return {setting: curve for setting, curve in self.curves.items() if setting.gap in (None, GAPS[0])}

    @cached_property
    def optimal(self) -> tuple[Setting, Optimum] | None:
        """The least DFI(alpha*); of several, the largest AUC, and then the first."""
        found = [(setting, best) for setting, curve in self.curves.items() if (best := optimum_of(curve))]
        return min(found, key=lambda each: (round(each[1].dfi, 12), -round(each[1].auc, 12)), default=None)

    @cached_property
    def overlaps(self) -> dict[Setting, Floats]:
        return {setting: overlap_aucs(curve) for setting, curve in self.curves.items()}

    @cached_property
    def durations(self) -> dict[tuple[int, int], Optimum | None]:
        """By `tau_s` and `tau_ns`. The thousands of detections are not kept."""
        parameters = self.parameters
        if not isinstance(parameters, Parameters):
            return {}

        def optimum(taus: tuple[int, int]) -> Optimum | None:
            swept = sweep(self.signal, _varied(parameters, GAPS[0], *taus, 1))
            return optimum_of(Curve.of(swept, self.reference, self.rules))

        return map_in_steps("Sweeping the durations", optimum, list(product(TAUS_S, TAUS_NS)))

    def guarded_rules(self, h_u: float | None) -> Rules:
        return replace(self.rules, h_u=h_u, h_l=min(self.rules.h_l, h_u or self.rules.h_l))


def _varied(parameters: Parameters, gap: float, tau_s: float, tau_ns: float, tau_w: float) -> Parameters:
    unit, alpha = parameters.scale or 1, Parameters().alpha
    return replace(
        parameters,
        alpha=alpha * unit,
        beta=(alpha - gap) * unit,
        tau_s=tau_s,
        tau_ns=tau_ns,
        tau_w=tau_w,
        step=parameters.step and min(parameters.step, tau_w),
    )
