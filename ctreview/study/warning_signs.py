"""Whether variance and autocorrelation rise before an onset, against stretches far from any seizure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.indicators import WINDOW_S, measure_windows
from ctreview.scoring.rules import Reference

LEAD_S = 10  # how long a stretch is
MARGIN_S = 0.5  # between a stretch and its onset, since onsets are marked only roughly
COMPARED_S = 3  # at either end of a stretch
FAR_S = 15  # from a matched stretch to any seizure
FEWEST_PAIRS = 10
_RECOVERY_S = 2  # after an offset, before a stretch may begin
_STEP_S = 0.5
_FARTHEST_MATCH_S = 900  # so that both stretches have the same gain and time of day
_MOST_ONSETS, _NEAREST_CONSIDERED = 500, 5
_UPPER_QUANTILE = 0.995  # of a 99% interval, since four are looked at
_TELLING_AUC = 0.6  # a few onsets that were marked late stay under this
# The middle of each window, from the end of its stretch
_CENTRES_S = np.arange(-LEAD_S + WINDOW_S / 2, -WINDOW_S / 2 + _STEP_S / 2, _STEP_S)
_COMPARED_WINDOWS = round((COMPARED_S - WINDOW_S) / _STEP_S) + 1
TIMES_S = _CENTRES_S - MARGIN_S  # from the onset


class Separation(NamedTuple):
    """The chance that a stretch before an onset has the higher value, with its 99% interval."""

    auc: float
    low: float
    high: float

    @property
    def is_higher(self) -> bool:
        return self.auc >= _TELLING_AUC and self.low > 0.5


@dataclass(frozen=True)
class Sign:
    """One indicator, with a row for each pair of stretches and a column for each of `TIMES_S`."""

    before_onsets: Floats
    matched: Floats
    level: Separation | None  # at the end of the stretch; None with too few pairs
    rise: Separation | None  # from its start to its end


@dataclass(frozen=True)
class WarningSigns:
    matched: Intervals  # a stretch far from any seizure, for each onset that was measured
    variance: Sign
    autocorrelation: Sign


def find_warning_signs(signal: Signal, reference: Reference) -> WarningSigns:
    """Compute the indicators on the unfiltered signal, since a filter smears a seizure back in time."""
    ends_s = _paired(_ends_before_onsets(reference), _ends_far_from_seizures(signal, reference))
    measured = measure_windows(signal, (ends_s[:, :, None] + _CENTRES_S).ravel())
    shape = (*ends_s.shape, len(_CENTRES_S))
    variance, autocorrelation = measured.variance_mv2.reshape(shape), measured.autocorrelation.reshape(shape)
    usable = np.isfinite(autocorrelation).all(axis=(0, 2))  # a flat window has none
    variance, autocorrelation = variance[:, usable], autocorrelation[:, usable]
    matched = Intervals(ends_s[1, usable] - LEAD_S, ends_s[1, usable])
    return WarningSigns(matched, _sign(variance, np.log(variance)), _sign(autocorrelation, autocorrelation))


def separation(first: Floats, second: Floats) -> Separation | None:
    """Return the AUC of paired values, with its interval.

    That is Wilson's for the sample size that DeLong's variance over the pairs implies. A symmetric one is
    too narrow near an AUC of 1, where the variance vanishes.
    """
    from scipy.special import stdtrit

    if len(first) < FEWEST_PAIRS:
        return None
    wins = (np.sign(first[:, None] - second) + 1) / 2
    auc = float(wins.mean())
    variance = float((wins.mean(axis=1) + wins.mean(axis=0)).var(ddof=1)) / len(first)
    values = 2 * len(first)
    sample_size = min(values, auc * (1 - auc) / variance) if variance else values
    weight = float(stdtrit(len(first) - 1, _UPPER_QUANTILE)) ** 2 / sample_size
    centre = (auc + weight / 2) / (1 + weight)
    margin = math.sqrt(weight * auc * (1 - auc) + weight**2 / 4) / (1 + weight)
    return Separation(auc, max(0.0, centre - margin), min(1.0, centre + margin))


def _sign(values: Floats, comparable: Floats) -> Sign:
    first = np.median(comparable[:, :, :_COMPARED_WINDOWS], axis=2)
    last = np.median(comparable[:, :, -_COMPARED_WINDOWS:], axis=2)
    return Sign(values[0], values[1], separation(*last), separation(*(last - first)))


def _ends_before_onsets(reference: Reference) -> Floats:
    """Return the ends of the stretches before onsets that are clear of seizures and unscored time."""
    ends_s = reference.uncut.onsets_s - MARGIN_S
    needed = Intervals.unchecked(ends_s - LEAD_S - _RECOVERY_S, reference.uncut.onsets_s.copy())
    is_clear = needed.time_covered_us(Intervals.union(reference.uncut, reference.excluded)) == 0
    clear_s = ends_s[is_clear & (ends_s >= LEAD_S)]
    return clear_s[np.linspace(0, len(clear_s) - 1, min(len(clear_s), _MOST_ONSETS)).round().astype(int)]


def _ends_far_from_seizures(signal: Signal, reference: Reference) -> Floats:
    """Return the ends of stretches that lie far from any seizure, and do not overlap."""
    taken = Intervals.union(reference.uncut, reference.excluded)
    pauses_s = zip([0, *taken.offsets_s], [*taken.onsets_s, signal.duration_s], strict=True)
    ends_s = [np.arange(start_s + FAR_S + LEAD_S, stop_s - FAR_S, LEAD_S) for start_s, stop_s in pauses_s]
    return np.concatenate(ends_s)


def _paired(wanted_s: Floats, offered_s: Floats) -> Floats:
    """Pair the times as near to each other as they can lie, with none used twice, as two rows."""
    from scipy.optimize import linear_sum_assignment

    near = offered_s.searchsorted(wanted_s)[:, None] + np.arange(-_NEAREST_CONSIDERED, _NEAREST_CONSIDERED)
    offered_s = offered_s[np.unique(near[(near >= 0) & (near < len(offered_s))])]
    distances_s = np.abs(wanted_s[:, None] - offered_s)
    rows, columns = linear_sum_assignment(distances_s.clip(max=_FARTHEST_MATCH_S))
    is_near = distances_s[rows, columns] < _FARTHEST_MATCH_S
    return np.array([wanted_s[rows], offered_s[columns]])[:, is_near]
