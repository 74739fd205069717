"""Counting events, since one FN can hide many missed seizures."""

from dataclasses import dataclass

import numpy as np

from ctreview.core.arrays import Flags
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.scoring.rates import share


@dataclass(frozen=True)
class EventMetrics:
    expert_seizures: int
    found: int  # expert seizures that some detection overlaps
    detections: int
    false_detections: int  # those that overlap no expert seizure
    sensitivity: float
    precision: float
    f1: float
    false_per_hour: float | None  # None when the length of the recording is not known


def overlaps_any(intervals: Intervals, others: Intervals) -> Flags:
    first = others.offsets_us.searchsorted(intervals.onsets_us, side="right")
    return others.onsets_us.searchsorted(intervals.offsets_us) > first


def lie_mostly_in(intervals: Intervals, others: Intervals) -> Flags:
    """Return which intervals the others cover more than half of. Two detectors seldom agree on an edge."""
    return 2 * intervals.time_covered_us(others) > intervals.offsets_us - intervals.onsets_us


def event_metrics(detections: Intervals, expert: Intervals, duration_us: int | None) -> EventMetrics:
    found = int(np.count_nonzero(overlaps_any(expert, detections)))
    false = int(np.count_nonzero(~overlaps_any(detections, expert)))
    sensitivity, precision = share(found, len(expert)), share(len(detections) - false, len(detections))
    f1 = share(2 * sensitivity * precision, sensitivity + precision)
    per_hour = false * 3600 * US_PER_S / duration_us if duration_us else None
    return EventMetrics(len(expert), found, len(detections), false, sensitivity, precision, f1, per_hour)
