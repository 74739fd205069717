"""The second opinion: how much each interval looks like an event of the type under review."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.event_types import SEIZURE
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.detectors import DETECTORS, Sweep, weigher_for
from ctreview.detection.edges.trains import spike_trains
from ctreview.detection.interface import DetectorParameters, WeighingParameters
from ctreview.detection.rhythm.evidence import features_of, peaks_over_level
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.scoring.events import overlaps_any

Evidence = dict[str, Floats]  # for each name, one value an interval
FEATURES = {
    feature.name: feature
    for detector in reversed(DETECTORS)
    if issubclass(detector, WeighingParameters)
    for feature in detector.features
}
EVIDENCE_NAMES = (*FEATURES, "over_level", "duration_s", "agreement")
_TELLING_DURATION_S = 2


class Opinion(NamedTuple):
    """The detector that is asked beside the one in use: on which signal, and with which parameters."""

    signal: Signal
    parameters: RhythmParameters
    specialist: WeighingParameters | None = None  # of another type than the seizure; it is asked instead
    knows_type: bool = True  # no detector knows a lab's own type, which is only measured

    @classmethod
    def beside(cls, parameters: DetectorParameters, signal: Signal, event_type: str = SEIZURE) -> "Opinion":
        """Return the opinion on a track's type. A detector of long seizures or spikes tells the type too."""
        if parameters.event_type != SEIZURE:
            event_type = parameters.event_type
        weigher = weigher_for(event_type, parameters)
        seen = parameters.prepare(signal) if weigher is parameters else signal
        if isinstance(weigher, RhythmParameters):
            return cls(seen, weigher)
        return cls(seen, RhythmParameters(), weigher, weigher is not None)

    def trains(self, marked: Intervals) -> Intervals:
        """Return the events as it sees them. They propose the edges, and the overlooked cases."""
        if self.specialist:
            return self.specialist.suggestions(self.signal)
        return spike_trains(self.signal, self.parameters, marked) if self.knows_type else NO_INTERVALS

    def peaks_over_level(self, stretches: Intervals) -> Floats:
        """Return how near the evidence in each stretch comes to its level."""
        if self.specialist:
            return self.weigh(stretches)["over_level"]
        return peaks_over_level(self.signal, stretches, self.parameters)

    def weigh(self, intervals: Intervals) -> Evidence:
        """Return the features that suit the type."""
        if self.specialist:
            features = self.specialist.weigh(self.signal, intervals)
            return features | {"over_level": features["strength"] / self.specialist.level}
        features = features_of(self.signal, intervals, self.parameters)._asdict()
        return features if self.knows_type else features | {"likeness": np.full(len(intervals), np.nan)}


def weigh(intervals: Intervals, swept: Sweep, opinion: Opinion | None) -> Evidence:
    """Return the evidence of each interval. Without an opinion, it rests on the duration and the sweep."""
    agreement = np.zeros(len(intervals))
    durations_s = intervals.durations_s
    for _, seizures in swept:
        agreement += overlaps_any(intervals, seizures)
    evidence = dict.fromkeys(EVIDENCE_NAMES, np.full(len(intervals), np.nan))
    if opinion:
        evidence |= opinion.weigh(intervals)
    rough = np.sqrt(durations_s / (durations_s + _TELLING_DURATION_S) * (agreement + 1) / (len(swept) + 1))
    likeness = np.where(np.isnan(evidence["likeness"]), rough, evidence["likeness"])
    return evidence | {"likeness": likeness, "duration_s": durations_s, "agreement": agreement}
