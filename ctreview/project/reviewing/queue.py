"""The order in which the cases of several sessions are put to the reviewer."""

from collections.abc import Sequence

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.review.audit.audit import Audit
from ctreview.review.audit.case_keys import keys_of
from ctreview.review.model.classifier import Model

ORDERS = {
    "likely": "likely seizures first",
    "unlikely": "likely false cases first",
    "time": "by session and time",
}


class ProjectQueue:
    """The queue keeps its order through edits, and holds while no session's cases are renumbered."""

    def __init__(self, audits: Sequence[Audit], ranks: Sequence[Floats], first: Ints, last: Ints) -> None:
        """Order the cases by their ranks, but for the keys that go `first` and `last`."""
        self._audits = audits
        self._cases = [audit.cases for audit in audits]
        each = [keys_of(session, np.arange(len(cases))) for session, cases in enumerate(self._cases)]
        keys = np.concatenate([np.empty(0, np.int64), *each])
        places = np.zeros(len(keys))
        places[keys.searchsorted(last)] = 1
        places[keys.searchsorted(first)] = np.arange(-len(first), 0)
        self._order = np.lexsort((np.concatenate([np.empty(0), *ranks]), places))
        self._keys = keys[self._order]
        self._to_do: tuple[list[object], Ints] = ([], self._keys)

    def holds_for(self, audits: Sequence[Audit]) -> bool:
        return [audit.cases for audit in audits] == self._cases

    @property
    def to_do(self) -> Ints:
        """The keys of the cases that are still to do, in order."""
        verdicts: list[object] = [audit.verdicts for audit in self._audits]
        if verdicts != self._to_do[0]:
            is_to_do = np.concatenate([audit.verdicts.to_do for audit in self._audits])
            self._to_do = (verdicts, self._keys[is_to_do[self._order]])
        return self._to_do[1]


def ranks_of(audits: Sequence[Audit], order: str, model: Model) -> list[Floats]:
    """Return each case's rank. If a session is under blind review, all are shuffled."""
    if seeds := [audit.blind_seed for audit in audits if audit.blind_seed is not None]:
        rng = np.random.default_rng(seeds[0])
        return [rng.random(len(audit.cases)) for audit in audits]
    sign = {"likely": -1, "unlikely": 1, "time": 0}[order]
    return [sign * model.log_odds(audit.cases.model_inputs) for audit in audits]
