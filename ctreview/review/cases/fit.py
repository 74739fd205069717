"""How well the reviewed intervals of each case fit its train of spikes."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.intervals import US_PER_S
from ctreview.review.cases.members import Members

_TELLING_S = 1  # a briefer pause does not end a discharge, so no edge is surer than this
_TELLING_SHARE = 1 / 3  # of the discharge; more than careful people differ by over where one fades


class Misfit(NamedTuple):
    """How far a case's intervals are from its discharge."""

    discharge_s: float
    missed_s: float
    extra_s: float


class Fit:
    """Arrays with one value a case. An interval that lies on no train has nothing to fit."""

    def __init__(self, reviewed: Members, trains: Members) -> None:
        covered_s = reviewed.layer.time_covered_us(trains.layer) / US_PER_S
        self._discharge_s = trains.totals(trains.layer.durations_s)
        self._missed_s = self._discharge_s - reviewed.totals(covered_s)
        self._extra_s = reviewed.totals(np.where(covered_s > 0, reviewed.layer.durations_s - covered_s, 0))
        limit_s = np.maximum(_TELLING_S, _TELLING_SHARE * self._discharge_s)
        self.is_poor: Flags = (reviewed.counts > 0) & (np.maximum(self._missed_s, self._extra_s) > limit_s)

    def misfit(self, case: int) -> Misfit:
        return Misfit(float(self._discharge_s[case]), float(self._missed_s[case]), float(self._extra_s[case]))
