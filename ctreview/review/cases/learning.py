"""Fitting the model to what one reviewer has looked at and decided."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Flags, Floats
from ctreview.core.progress import report_progress
from ctreview.core.words import counted
from ctreview.review.cases.cases import Cases
from ctreview.review.cases.verdicts import Verdicts
from ctreview.review.model.classifier import FIRST_MODEL, INPUT_NAMES, Model
from ctreview.review.model.history import Entry
from ctreview.review.model.marks import CONFIRMED_STATUSES, SEEN

_FEWEST_EXAMPLES, _FEWEST_OF_A_KIND = 12, 3
_FEWEST_TO_REPLACE = 48  # a model from another animal, which rests on more than a few examples
_EXAMPLE_WEIGHT = 3.0  # lets a hundred clear examples give clear odds, and keeps a dozen from doing so
_GROWTH = 1.5  # of the examples, between two fits that are checked


@dataclass(frozen=True)
class Learned:
    model: Model = FIRST_MODEL
    examples: int = 0  # that it was fitted to; none if it is the model that was there to begin with
    checked: int = 0  # decisions that a model foretold before it had seen them
    foretold: int = 0  # how many of those it got right

    def describe(self, has_starting_model: bool, has_cases_left: bool) -> str:
        if self.examples:
            text = f"Learned from {counted(self.examples, 'decision')} of yours."
        elif has_starting_model:
            text = "Using what was saved with the parameter set."
        else:
            return (
                "Nothing is learned yet: accept and reject a few cases of each kind."
                if has_cases_left
                else ""
            )
        if not self.checked:
            return text
        return f"{text} It foretold {self.foretold:,} of {self.checked:,} that it had not yet seen."


def learn(
    cases: Cases, verdicts: Verdicts, log: Sequence[Entry], reviewer: str, starting: Model | None
) -> Learned:
    """Fit the model to a reviewer's decisions in one session."""
    return learn_from(*examples_in(cases, verdicts, log, reviewer), starting)


def learn_from(inputs: Floats, is_seizure: Flags, starting: Model | None) -> Learned:
    """Fit the model to examples, checking each fit on the examples that follow it."""
    fewest = _FEWEST_TO_REPLACE if starting else _FEWEST_EXAMPLES
    model = starting
    fitted_to = 0
    checked = 0
    foretold = 0
    start = 0
    while start < len(inputs):
        report_progress("Learning", start / len(inputs))
        stop = min(len(inputs), max(fewest, round(start * _GROWTH)))
        if model:
            checked += stop - start
            foretold += int(np.sum((model.log_odds(inputs[start:stop]) > 0) == is_seizure[start:stop]))
        seizures = int(is_seizure[:stop].sum())
        if stop >= fewest and min(seizures, stop - seizures) >= _FEWEST_OF_A_KIND:
            model = _fit(inputs[:stop], is_seizure[:stop])
            fitted_to = stop
        start = stop
    return Learned(model or FIRST_MODEL, fitted_to, checked, foretold)


def examples_in(
    cases: Cases, verdicts: Verdicts, log: Sequence[Entry], reviewer: str
) -> tuple[Floats, Flags]:
    """Return the inputs and verdicts of the cases that this reviewer saw, oldest decision first."""
    in_order: dict[int, None] = {}
    for entry in log:
        for mark in entry.after:
            if (
                mark.decided_how in SEEN
                and mark.reviewer == reviewer
                and (case := cases.at(mark.onset_s)) is not None
            ):
                in_order[case] = None
    chosen = []
    is_seizure = []
    for case in in_order:
        status = verdicts.status(case)
        is_own = all(mark.reviewer == reviewer for mark in verdicts.deciding_marks(case))
        if status in (*CONFIRMED_STATUSES, "rejected") and is_own and verdicts.was_seen(case):
            chosen.append(case)
            is_seizure.append(status != "rejected")
    inputs = cases.model_inputs[chosen]
    measured = np.isfinite(inputs).all(axis=1)
    return inputs[measured], np.array(is_seizure, dtype=bool)[measured]


def _fit(inputs: Floats, is_seizure: Flags) -> Model:
    from sklearn.linear_model import LogisticRegression

    # Heavier examples are a lighter penalty, whose own argument differs between scikit-learn's releases.
    weights = np.full(len(inputs), _EXAMPLE_WEIGHT)
    fitted = LogisticRegression(solver="newton-cholesky").fit(inputs, is_seizure, sample_weight=weights)
    by_name = zip(INPUT_NAMES, fitted.coef_[0].tolist(), strict=True)
    return Model({name: weight for name, weight in by_name if weight}, float(fitted.intercept_[0]))
