"""How much any intervals look like spike-wave discharges, answered from the summary."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.intervals import Intervals
from ctreview.detection.interface import EvidenceMeasure
from ctreview.detection.rhythm.summary import STEPS, Summary

_TELLING_DURATION_S = 0.5  # an interval this brief has half the likeness of a long one

FEATURES = (
    EvidenceMeasure("strength", "Its peak strength"),
    EvidenceMeasure("regularity", "How evenly its spikes are spaced"),
    EvidenceMeasure("sameness", "How alike they are in shape"),
    EvidenceMeasure("spikiness", "How much of the power comes in brief pulses"),
    EvidenceMeasure("amplitude", "In the spike band, over the background", is_multiple=True),
    EvidenceMeasure("share_above", "The share of its time at or above the level"),
    EvidenceMeasure(
        "likeness", "To a discharge: the peak and the mean strength, and the duration, as one figure"
    ),
)


class Features(NamedTuple):
    """The `FEATURES`, with one value for each interval."""

    strength: Floats
    regularity: Floats
    sameness: Floats
    spikiness: Floats
    amplitude: Floats
    share_above: Floats
    likeness: Floats


def measure_features(summary: Summary, intervals: Intervals, level: float) -> Features:
    frames, counts = _frames_within(summary, intervals)

    def mean(values: np.ndarray) -> Floats:
        return _of_each(np.add, values, counts) / counts.clip(1)

    strengths = summary.strength[frames] / STEPS
    peaks = _of_each(np.maximum, strengths, counts)
    mean_strengths = mean(strengths)
    durations_s = counts * summary.frame_s
    return Features(
        strength=peaks,
        regularity=mean(summary.regularity[frames]) / STEPS,
        sameness=mean(summary.sameness[frames]) / STEPS,
        spikiness=mean(summary.spikiness[frames]) / STEPS,
        amplitude=mean(summary.amplitude[frames]),
        share_above=mean(strengths >= level),
        likeness=(peaks + mean_strengths) / 2 * durations_s / (durations_s + _TELLING_DURATION_S),
    )


def peak_strengths(summary: Summary, intervals: Intervals) -> Floats:
    """Return the `strength` alone, which takes far less memory where the intervals cover weeks."""
    frames, counts = _frames_within(summary, intervals)
    return _of_each(np.maximum, summary.strength[frames], counts) / STEPS


def _frames_within(summary: Summary, intervals: Intervals) -> tuple[Ints, Ints]:
    """Return the frames outside gaps that the intervals touch, in their order, and how many each has."""
    starts = summary.held.positions_of(np.floor(intervals.onsets_s / summary.frame_s))
    stops = summary.held.positions_of(np.ceil(intervals.offsets_s / summary.frame_s)).clip(starts)
    counts = stops - starts
    frames = np.arange(counts.sum()) + (stops - np.cumsum(counts)).repeat(counts)
    present = np.isfinite(summary.amplitude[frames])
    if present.all():
        return frames, counts
    return frames[present], np.nan_to_num(_of_each(np.add, present, counts)).astype(np.int64)


def _of_each(function: np.ufunc, values: np.ndarray, counts: Ints) -> Floats:
    """Return the sum or the greatest of each interval's values; NaN where it has none."""
    results = np.full(len(counts), np.nan)
    firsts = np.cumsum(counts) - counts
    results[counts > 0] = function.reduceat(values.astype(np.float64, copy=False), firsts[counts > 0])
    return results
