"""The paper's studies of one recording. Each is worked out on first use."""

from dataclasses import dataclass, replace
from functools import cached_property

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.detection.detectors import Sweep, sweep
from ctreview.detection.interface import DetectorParameters, StudySetting
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Reference, Rules
from ctreview.study.overlap import overlap_aucs
from ctreview.study.steps import map_in_steps
from ctreview.study.warning_signs import WarningSigns, find_warning_signs

GUARDS = (None, 4, 2)


@dataclass(frozen=True)
class Optimum:
    """A curve's AUC, and how its alpha* does."""

    parameters: DetectorParameters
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
    def __init__(
        self,
        name: str,
        signal: Signal,
        parameters: DetectorParameters,
        reference: Reference,
        reference_name: str,
        rules: Rules,
        is_against_itself: bool = False,
    ) -> None:
        self.is_against_itself = is_against_itself  # the annotations are ctreview's own detections
        self.name, self.signal, self.parameters = name, signal, parameters
        self.reference, self.reference_name, self.rules = reference, reference_name, rules

    @cached_property
    def sweeps(self) -> dict[StudySetting, Sweep]:
        varied = self.parameters.study_settings()
        return map_in_steps(
            "Sweeping the settings", lambda key: sweep(self.signal, varied[key]), list(varied)
        )

    @property
    def narrowest_gap(self) -> float | None:
        """Return the narrowest gap between the thresholds, or None for a detector that has only one."""
        return min((setting.gap for setting in self.sweeps if setting.gap is not None), default=None)

    @cached_property
    def curves(self) -> dict[StudySetting, Curve]:
        return {setting: self.curve(setting, self.rules) for setting in self.sweeps}

    def curve(self, setting: StudySetting, rules: Rules) -> Curve:
        return Curve.of(self.sweeps[setting], self.reference, rules)

    @property
    def main_curves(self) -> dict[StudySetting, Curve]:
        """Return one curve for each setting, at the narrowest gap."""
        return {setting: curve for setting, curve in self.curves.items() if setting.gap == self.narrowest_gap}

    @cached_property
    def optimal(self) -> tuple[StudySetting, Optimum] | None:
        """Return the setting with the least DFI(alpha*); of several, the first with the largest AUC."""
        found = [(setting, best) for setting, curve in self.curves.items() if (best := optimum_of(curve))]
        return min(found, key=lambda each: (round(each[1].dfi, 12), -round(each[1].auc, 12)), default=None)

    @cached_property
    def overlaps(self) -> dict[StudySetting, Floats]:
        return {setting: overlap_aucs(curve) for setting, curve in self.curves.items()}

    @cached_property
    def durations(self) -> dict[tuple[int, int], Optimum | None]:
        """Return the optimum for each `tau_s` and `tau_ns`, without keeping the detections."""
        varied = self.parameters.study_durations()

        def optimum(taus: tuple[int, int]) -> Optimum | None:
            return optimum_of(Curve.of(sweep(self.signal, varied[taus]), self.reference, self.rules))

        return map_in_steps("Sweeping the durations", optimum, list(varied))

    @cached_property
    def warning_signs(self) -> WarningSigns:
        return find_warning_signs(self.signal, self.reference)

    def guarded_rules(self, h_u: float | None) -> Rules:
        return replace(self.rules, h_u=h_u, h_l=min(self.rules.h_l, h_u or self.rules.h_l))
