"""How much each interval looks like a spike-wave discharge: the rhythm detector's second opinion."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.detectors import Sweep
from ctreview.detection.edges.trains import spike_trains
from ctreview.detection.interface import DetectorParameters, WeighingParameters
from ctreview.detection.rhythm.evidence import features_of
from ctreview.detection.rhythm.features import Features
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.scoring.events import overlaps_any

Evidence = dict[str, Floats]  # for each name, one value an interval
EVIDENCE_NAMES = (*Features._fields, "duration_s", "agreement")
_TELLING_DURATION_S = 2


class Opinion(NamedTuple):
    """The rhythm detector as it is asked beside another: on which signal, and with which parameters."""

    signal: Signal
    parameters: RhythmParameters
    specialist: WeighingParameters | None = None  # of another type of event; it then gives the likeness

    @classmethod
    def beside(cls, parameters: DetectorParameters, signal: Signal) -> "Opinion":
        """Return the opinion for a detector: the rhythm detector's defaults, unless it is the one in use."""
        if isinstance(parameters, RhythmParameters):
            return cls(parameters.prepare(signal), parameters)
        if isinstance(parameters, WeighingParameters):
            return cls(parameters.prepare(signal), RhythmParameters(), parameters)
        return cls(signal, RhythmParameters())

    def trains(self, marked: Intervals) -> Intervals:
        return spike_trains(self.signal, self.parameters, marked)


def weigh(intervals: Intervals, swept: Sweep, opinion: Opinion | None) -> Evidence:
    """Return the evidence of each interval. Without an opinion, it rests on the duration and the sweep."""
    agreement = np.zeros(len(intervals))
    durations_s = intervals.durations_s
    for _, seizures in swept:
        agreement += overlaps_any(intervals, seizures)
    evidence = dict.fromkeys(Features._fields, np.full(len(intervals), np.nan))
    if opinion:
        evidence = features_of(opinion.signal, intervals, opinion.parameters)._asdict()
    if opinion and opinion.specialist:
        evidence["likeness"] = opinion.specialist.weigh(opinion.signal, intervals)["likeness"]
    rough = np.sqrt(durations_s / (durations_s + _TELLING_DURATION_S) * (agreement + 1) / (len(swept) + 1))
    likeness = np.where(np.isnan(evidence["likeness"]), rough, evidence["likeness"])
    return evidence | {"likeness": likeness, "duration_s": durations_s, "agreement": agreement}
