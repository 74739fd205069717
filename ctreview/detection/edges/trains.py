"""The trains of spikes that give discharges their edges.

The rhythm detector follows a train by its beat and against its own height, so these edges depend on neither
the size of a discharge nor its pace. They come from its summary, and no sample is read for them.
"""

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.rhythm.evidence import features_of, likely_discharges
from ctreview.detection.rhythm.parameters import RhythmParameters

_SHORTEST_CONVULSION_S = (
    10  # the usual least for such a seizure; anything briefer is a train beside an artefact
)


def spike_trains(signal: Signal, parameters: RhythmParameters, marked: Intervals) -> Intervals:
    """Return the trains that are discharges of their own, whether or not they lie in the `marked` time."""
    trains = likely_discharges(signal, parameters)
    longer_seizures = marked.where(_outlast_their_trains(signal, parameters, marked, trains))
    return trains.where(trains.time_covered_us(longer_seizures) == 0)


def _outlast_their_trains(
    signal: Signal, parameters: RhythmParameters, marked: Intervals, trains: Intervals
) -> Flags:
    """Return which intervals lie mostly outside their trains, and stay loud there.

    A convulsive seizure may hold a few seconds of steady spikes, which must not be taken for all of it.
    """
    shares = marked.time_covered_us(trains) / (marked.offsets_us - marked.onsets_us)
    outlasts = (shares > 0) & (shares < 0.5) & (marked.durations_s >= _SHORTEST_CONVULSION_S)
    candidates = marked.where(outlasts)
    share = shares[outlasts]
    firsts = trains.offsets_us.searchsorted(candidates.onsets_us, side="right")
    first_trains = Intervals.from_us(trains.onsets_us[firsts], trains.offsets_us[firsts])
    in_train = features_of(signal, first_trains, parameters).amplitude
    outside = (features_of(signal, candidates, parameters).amplitude - share * in_train) / (1 - share)
    # Loud is nearer to the train's amplitude than to the background's, which is 1.
    outlasts[np.flatnonzero(outlasts)] = outside > (in_train + 1) / 2
    return outlasts
