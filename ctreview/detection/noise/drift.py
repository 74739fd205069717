"""Telling a change of gain from seizures, artefacts and sleep."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Floats
from ctreview.core.signal import Signal
from ctreview.detection.noise.epochs import usable_epochs

_DRIFT_RATIO = 1.6
_PART_S = 60
_LASTING_PARTS = 3  # a median over these passes over one long seizure or artefact
_RANGE_PERCENTILES = (1, 99)  # a few odd minutes in a day are no drift


def drifts(signal: Signal) -> bool:
    """Return whether the background changes too much for one threshold to suit the whole recording."""
    return drift_ratio(signal) > _DRIFT_RATIO


def drift_ratio(signal: Signal) -> float:
    """Return the highest lasting gain over the lowest; 1 for a recording that is too short to tell.

    A gain moves slow and fast waves alike, while sleep raises the slow ones and muscle the fast ones. So
    only the change that both sizes share counts.
    """
    epochs = usable_epochs(signal)
    width = epochs.count_in(_PART_S)
    if len(epochs.numbers) < _LASTING_PARTS * width:
        return 1.0
    whole = _changes(epochs.log_sizes, width)
    fast = _changes(epochs.log_fast_sizes, width)
    shared = np.clip(whole, np.minimum(fast, 0), np.maximum(fast, 0))
    lowest, highest = np.percentile(shared, _RANGE_PERCENTILES)
    return float(np.exp(highest - lowest))


def _changes(log_sizes: Floats, width: int) -> Floats:
    """Return how far the lower quartile of each part of `width` epochs lies from the usual one."""
    parts = sliding_window_view(log_sizes, width)[::width]
    quartiles = np.sort(parts)[:, width // 4]
    lasting = np.median(sliding_window_view(quartiles, _LASTING_PARTS), axis=1)
    return lasting - np.median(lasting)
