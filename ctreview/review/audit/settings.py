"""What the reviewer has chosen for an audit, and how a review stores it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from ctreview.core.intervals import Intervals
from ctreview.review.assist.classifier import Model
from ctreview.review.cases.queue import Arrangement
from ctreview.scoring.rules import Rules

EXPERT = "Expert"  # the name of the first person's lane, which no rater can have
_FORMER_ORDERS = {"suspicion": "doubt", "amplitude_mv": "amplitude", "rhythm": "strength"}  # of format 1


@dataclass(frozen=True)
class AuditSettings:
    rules: Rules = field(default_factory=Rules)
    tolerance_s: float = 0.5  # how closely both edges of a match agree
    raters: Mapping[str, Intervals] = field(default_factory=dict)
    arrangement: Arrangement = field(default_factory=Arrangement)
    blind_seed: int | None = None  # of the shuffled order; None outside blind review
    starting_model: Model | None = None  # what was learned on another animal

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        arrangement = Arrangement(**stored.get("arrangement", {}))
        arrangement = replace(arrangement, order=_FORMER_ORDERS.get(arrangement.order, arrangement.order))
        return cls(
            Rules(**stored.get("rules", {})),
            stored.get("tolerance_s", cls.tolerance_s),
            {name: Intervals(*times_s) for name, times_s in stored.get("raters", {}).items()},
            arrangement,
            stored.get("blind_seed"),
            Model.from_json(stored["starting_model"]) if stored.get("starting_model") else None,
        )

    def to_stored(self) -> dict[str, Any]:
        return {
            "rules": asdict(self.rules),
            "tolerance_s": self.tolerance_s,
            "raters": {name: [x.onsets_s.tolist(), x.offsets_s.tolist()] for name, x in self.raters.items()},
            "arrangement": asdict(self.arrangement),
            "blind_seed": self.blind_seed,
            "starting_model": asdict(self.starting_model) if self.starting_model else None,
        }
