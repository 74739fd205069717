"""What the outcomes say together: the exclusions, the general set, and what it costs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import fmean

from ctreview.detection.parameter_set import ParameterSet
from ctreview.detection.result import ARTEFACT_LIMIT
from ctreview.project.session import ProjectSession
from ctreview.study.cohort.running import CohortRun
from ctreview.study.cohort.sweeps import RHOS, Plan, Point, SweepSummary

FEW_SEIZURES = 60


def flags_of(outcome: SweepSummary) -> list[str]:
    """Return the paper's reasons to leave a recording out."""
    flags = [f"{FEW_SEIZURES} seizures or fewer"] if outcome.expert_seizures <= FEW_SEIZURES else []
    if outcome.artefact_share > ARTEFACT_LIMIT:
        flags.append(f"over {ARTEFACT_LIMIT:.0%} artefact")
    return flags


def animal_of(member: ProjectSession) -> str:
    """Return the member's animal; a recording of an unknown animal stands for itself."""
    return member.animal or member.name


def best_point(outcome: SweepSummary, rho: float) -> Point | None:
    curve = outcome.curves[RHOS.index(rho)]
    return None if curve.best is None else curve.points[curve.best]


def nearest_level(level: float, grid: Iterable[float]) -> float:
    """Return the nearest level; of two that are as near, the lower."""
    return min(grid, key=lambda each: (round(abs(each - level), 9), each))


@dataclass(frozen=True)
class Cost:
    """How one recording does at a threshold that was not chosen for it alone."""

    point: Point | None
    dfi_rise: float | None  # None where the point is misleading, or either threshold is undefined


class Cohort:
    """The recordings of a cohort, summed up.

    Levels are in the parameter set's own unit: g if it is calibrated, and else mV.
    """

    def __init__(self, plan: Plan, run: CohortRun[SweepSummary], *, apply_exclusions: bool) -> None:
        self.plan, self.run, self.apply_exclusions = plan, run, apply_exclusions
        self.kept = {
            member: outcome
            for member, outcome in run.outcomes.items()
            if not (apply_exclusions and flags_of(outcome))
        }
        self._grid = plan.parameter_set.parameters.sweep_levels()
        self._best_levels = {
            rho: {
                member: point.level / (outcome.scale or 1)
                for member, outcome in self.kept.items()
                if (point := best_point(outcome, rho))
            }
            for rho in RHOS
        }

    def general_level(self, rho: float, without_animal: str | None = None) -> float | None:
        """Return the mean of the best thresholds, moved to the grid."""
        levels = [
            level for member, level in self._best_levels[rho].items() if animal_of(member) != without_animal
        ]
        return nearest_level(fmean(levels), self._grid) if levels else None

    @property
    def general_set(self) -> ParameterSet | None:
        """Return the general parameter set under the paper's default rule, where any overlap counts."""
        level, base = self.general_level(RHOS[0]), self.plan.parameter_set
        return None if level is None else replace(base, parameters=base.parameters.with_level(level))

    def cost(self, member: ProjectSession, rho: float, *, left_out: bool) -> Cost:
        """Score a recording at the general threshold; with `left_out`, that of the other animals."""
        level = self.general_level(rho, animal_of(member) if left_out else None)
        if level is None:
            return Cost(None, None)
        outcome = self.kept[member]
        point, best = (
            outcome.curves[RHOS.index(rho)].points[self._grid.index(level)],
            best_point(outcome, rho),
        )
        return Cost(point, point.dfi - best.dfi if best and point.counts else None)
