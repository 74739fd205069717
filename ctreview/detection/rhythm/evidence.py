"""The rhythm detector's second opinion on any stretch, whichever detector is in use.

A signal that is not `is_fast_enough` gives NaN or nothing, as do gaps. The first call for a signal and a
band reads all its samples; later ones read none.
"""

import math

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.framing.thinning import is_fast_enough
from ctreview.detection.rhythm.constants import RODENT_BAND_HZ, BandHz
from ctreview.detection.rhythm.features import Features, peak_strengths
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.detection.rhythm.summary import STEPS, summary_of

_USUAL = RhythmParameters()


def strength_between(
    signal: Signal,
    start_s: float,
    stop_s: float,
    points: int,
    band_hz: BandHz = RODENT_BAND_HZ,
    brief_runs: bool = False,
) -> tuple[Floats, Floats]:
    """Return times and strengths that draw a stretch: the peaks of bins that stay put as the view moves.

    Args:
        signal: The recording.
        start_s: The stretch's start, which may lie outside the recording.
        stop_s: Its end, likewise.
        points: About the most that are wanted, such as the width in pixels.
        band_hz: The rhythm's band.
        brief_runs: Whether brief runs of spikes count.

    Example:
        >>> times_s, strengths = strength_between(signal, 0, 60, points=200)
    """
    if not is_fast_enough(signal):
        return np.empty(0), np.empty(0)
    summary = summary_of(signal, band_hz, brief_runs)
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
    return Features(**parameters.weigh(signal, intervals))


def peaks_over_level(signal: Signal, intervals: Intervals, parameters: RhythmParameters = _USUAL) -> Floats:
    """Return each interval's peak strength as a multiple of the level. The arguments are `features_of`'s.

    Example:
        >>> is_quiet = peaks_over_level(signal, ct.Intervals([0, 10], [5, 16])) < 0.5
    """
    if not is_fast_enough(signal):
        return np.full(len(intervals), np.nan)
    summary = summary_of(signal, parameters.band_hz, parameters.brief_runs)
    return peak_strengths(summary, intervals) / parameters.level


def likely_discharges(signal: Signal, parameters: RhythmParameters = _USUAL) -> Intervals:
    """Return what the detector finds at a somewhat lower level, as suggestions for a reviewer.

    Args:
        signal: The recording. The parameters' conditioning is not applied to it.
        parameters: They give the band and the least duration. A level above the default counts as that.

    Example:
        >>> suggested = likely_discharges(signal)
    """
    return parameters.suggestions(signal)
