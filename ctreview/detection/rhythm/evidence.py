"""The rhythm detector's second opinion on any stretch, whichever detector is in use.

A signal that is not `is_fast_enough` gives NaN or nothing, as do gaps. The first call for a signal and a
band reads all its samples; later ones read none.
"""

import math
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.thinning import is_fast_enough
from ctreview.detection.rhythm.constants import DEFAULT_LEVEL, RODENT_BAND_HZ, BandHz
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.detection.rhythm.summary import STEPS, Summary, summary_of

_LENIENCY = 0.8  # of the level
_TELLING_DURATION_S = 0.5  # an interval this brief has half the likeness of a long one
_USUAL = RhythmParameters()


class Features(NamedTuple):
    """The measures of each interval. None depends on the gain, and all but `amplitude` run from 0 to 1."""

    strength: Floats  # the peak
    regularity: Floats  # how evenly the spikes are spaced
    sameness: Floats  # how alike they are in shape
    spikiness: Floats  # how much of the power comes in brief pulses
    amplitude: Floats  # in the spike band, as a multiple of the background
    share_above: Floats  # of the time, at or above the level
    likeness: Floats  # to a discharge: the peak and the mean strength, and the duration, as one figure


def strength_between(
    signal: Signal, start_s: float, stop_s: float, points: int, band_hz: BandHz = RODENT_BAND_HZ
) -> tuple[Floats, Floats]:
    """Return times and strengths that draw a stretch: the peaks of bins that stay put as the view moves.

    Args:
        signal: The recording.
        start_s: The stretch's start, which may lie outside the recording.
        stop_s: Its end, likewise.
        points: About the most that are wanted, such as the width in pixels.
        band_hz: The rhythm's band.

    Example:
        >>> times_s, strengths = strength_between(signal, 0, 60, points=200)
    """
    if not is_fast_enough(signal):
        return np.empty(0), np.empty(0)
    summary = summary_of(signal, band_hz)
    width = max(1, math.ceil((stop_s - start_s) / summary.frame_s / max(1, points)))
    # One bin more at each end carries the line to the view's edges.
    first = max(0, math.floor(start_s / summary.frame_s / width) - 1) * width
    frame_count = math.ceil(signal.duration_s / summary.frame_s)
    stop = min(frame_count, max(0, math.ceil(stop_s / summary.frame_s / width) + 1) * width)
    firsts = np.arange(first, stop, width)
    edges = summary.held.positions_of(np.append(firsts, stop))
    is_held = edges[:-1] < edges[1:]
    starts = edges[:-1][is_held]
    highest = np.maximum.reduceat(summary.strength[: edges[-1]], starts) / STEPS
    peaks = np.full(len(firsts), np.nan)
    peaks[is_held] = np.where((highest == 0) & np.isnan(summary.amplitude[starts]), np.nan, highest)
    return (firsts + width / 2) * summary.frame_s, peaks


def features_of(signal: Signal, intervals: Intervals, parameters: RhythmParameters = _USUAL) -> Features:
    """Measure how much each interval looks like a discharge.

    Args:
        signal: The recording. The parameters' conditioning is not applied to it.
        intervals: Any stretches. Those from `Intervals.unchecked` may overlap.
        parameters: They give the band and the level.

    Example:
        >>> likeliest = features_of(signal, ct.Intervals([0, 10], [5, 16])).likeness.argmax()
    """
    if not is_fast_enough(signal):
        return Features(*np.full((len(Features._fields), len(intervals)), np.nan))
    summary = summary_of(signal, parameters.band_hz)
    frames, counts = _frames_within(summary, intervals)

    def mean(values: np.ndarray) -> Floats:
        return _of_each(np.add, values, counts) / counts.clip(1)

    strengths = summary.strength[frames] / STEPS
    peaks, mean_strengths = _of_each(np.maximum, strengths, counts), mean(strengths)
    durations_s = counts * summary.frame_s
    return Features(
        strength=peaks,
        regularity=mean(summary.regularity[frames]) / STEPS,
        sameness=mean(summary.sameness[frames]) / STEPS,
        spikiness=mean(summary.spikiness[frames]) / STEPS,
        amplitude=mean(summary.amplitude[frames]),
        share_above=mean(strengths >= parameters.level),
        likeness=(peaks + mean_strengths) / 2 * durations_s / (durations_s + _TELLING_DURATION_S),
    )


def peaks_over_level(signal: Signal, intervals: Intervals, parameters: RhythmParameters = _USUAL) -> Floats:
    """Return each interval's peak strength as a multiple of the level. The arguments are `features_of`'s.

    Example:
        >>> is_quiet = peaks_over_level(signal, ct.Intervals([0, 10], [5, 16])) < 0.5
    """
    if not is_fast_enough(signal):
        return np.full(len(intervals), np.nan)
    summary = summary_of(signal, parameters.band_hz)
    frames, counts = _frames_within(summary, intervals)
    return _of_each(np.maximum, summary.strength[frames], counts) / STEPS / parameters.level


def likely_discharges(signal: Signal, parameters: RhythmParameters = _USUAL) -> Intervals:
    """Return what the detector finds at a somewhat lower level, as suggestions for a reviewer.

    Args:
        signal: The recording. The parameters' conditioning is not applied to it.
        parameters: They give the band and the least duration. A level above the default counts as that.

    Example:
        >>> suggested = likely_discharges(signal)
    """
    if not is_fast_enough(signal):
        return NO_INTERVALS
    level = _LENIENCY * min(parameters.level, DEFAULT_LEVEL)
    return summary_of(signal, parameters.band_hz).trains(level, parameters.min_duration_s)[0]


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
    results, firsts = np.full(len(counts), np.nan), np.cumsum(counts) - counts
    results[counts > 0] = function.reduceat(values.astype(np.float64, copy=False), firsts[counts > 0])
    return results
