"""A logistic model of which cases are seizures, as plain numbers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ctreview.core.arrays import Floats

# The factor brings each to a spread of about 1, so that one penalty suits them all.
_INPUTS = {"likeness": 5, "strength": 5, "regularity": 5, "sameness": 5, "spikiness": 5, "share_above": 3}
_INPUTS |= dict.fromkeys(("steadiness", "evolution", "flattening", "isolation", "abruptness"), 3)
_LOGARITHMIC_INPUTS = ("amplitude", "duration_s", "over_level", "unrest")
_ACTIVITY_INPUTS = ("muscle", "movement")
_LEAST_ACTIVITY = 0.2  # a count of movements is often 0
INPUT_NAMES = (*_INPUTS, *_LOGARITHMIC_INPUTS, *_ACTIVITY_INPUTS)
LIKELY = 0.9  # a case is in a likely group from this probability on


def inputs_of(evidence: Mapping[str, Floats]) -> Floats:
    """Return a row for each case: NaN where nothing was measured, and 0 for features that it lacks."""
    columns = [evidence[name] * factor for name, factor in _INPUTS.items()]
    columns += [np.log(np.maximum(evidence[name], 0.01)) for name in _LOGARITHMIC_INPUTS]
    columns += [np.log(np.maximum(evidence[name], _LEAST_ACTIVITY)) for name in _ACTIVITY_INPUTS]
    inputs = np.nan_to_num(np.column_stack(columns))
    inputs[np.isfinite(evidence["over_level"]), INPUT_NAMES.index("strength")] = (
        0  # it has no upper end there
    )
    inputs[np.isnan(evidence["strength"])] = np.nan
    return inputs


@dataclass(frozen=True)
class Model:
    weights: Mapping[str, float]  # by the name of the input; one that is left out has none
    intercept: float

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        model = cls(
            {name: float(weight) for name, weight in stored["weights"].items()}, float(stored["intercept"])
        )
        if not (
            set(model.weights) <= set(INPUT_NAMES)
            and math.isfinite(model.intercept + sum(model.weights.values()))
        ):
            raise ValueError(f"a model needs finite weights for any of {', '.join(INPUT_NAMES)}")
        return model

    def log_odds(self, inputs: Floats) -> Floats:
        """Return each case's log odds of being a seizure; 0 where its features are missing."""
        weights = np.array([self.weights.get(name, 0) for name in INPUT_NAMES])
        return np.nan_to_num(inputs @ weights + self.intercept)


# Until something is learned: even odds at a likeness of 0.35, and 9 to 1 at 0.15 to either side.
FIRST_MODEL = Model({"likeness": 3}, -5.25)
GROUPS = ("likely seizures", "likely not", "unclear")


def in_group(group: str, log_odds: Floats) -> np.ndarray:
    limit = math.log(LIKELY / (1 - LIKELY))
    return (log_odds >= limit, log_odds <= -limit, np.abs(log_odds) < limit)[GROUPS.index(group)]
