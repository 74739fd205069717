"""Bouts of raised line length, and what each is like. Lengths count epochs of half a second.

A loudness is the line length as a multiple of the background.
"""

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.jit import kernel
from ctreview.core.runs import joined_runs, run_edges
from ctreview.detection.framing.kernels import window_sums

_RAISED = 1.5  # waking background seldom holds this loudness for seconds
_SMOOTHING = 5  # bridges the slowest clonic jerks, two seconds apart
_SHORTEST_RUN = 8  # a lone spike or knock raises no more than the smoothing's width
_LONGEST_PAUSE = 10  # a seizure may falter for a few seconds, and is commonly still counted as one
_HELD = 12  # a loudness counts if it is reached for this long in all, which no knock does
_LONGEST_RAMP = 60  # a seizure builds up or dies down within half a minute; what takes longer is sleep
_EDGE_SHARE = 1 / 3  # a weak seizure's edge lies this far up its loudness, on a log scale
_AFTERMATH = 20  # the flattening is deepest in the first ten seconds
_PARTS = 4  # of a bout, between which it may evolve


def find_bouts(loudness: Samples) -> Ints:
    """Return the start and stop of each bout, as rows."""
    smoothed = window_sums(np.nan_to_num(loudness), _SMOOTHING)
    smoothed /= _SMOOTHING
    starts, stops = run_edges(smoothed >= _RAISED).reshape(-1, 2).T
    lasting = stops - starts >= _SHORTEST_RUN
    starts = starts[lasting]
    stops = stops[lasting]
    starts, stops = joined_runs(starts, stops, starts[1:] - stops[:-1] >= _LONGEST_PAUSE)
    bouts = np.column_stack((starts, stops))
    _place_edges(loudness, smoothed, bouts)
    lasting_bouts: Ints = bouts[bouts[:, 1] - bouts[:, 0] >= _HELD]
    return lasting_bouts


@kernel
def _place_edges(loudness: Samples, smoothed: Samples, bouts: Ints) -> None:
    """Move each edge to where the bout's loud core parts from the EEG beside it, which may be sleep."""
    earliest = 0
    for k in range(len(bouts)):
        start = bouts[k, 0]
        stop = bouts[k, 1]
        held = _held(_present(loudness[start:stop]))
        core = np.flatnonzero(smoothed[start:stop] >= max(_RAISED, held / 2))
        if len(core):
            inner_start = min(stop, start + core[0] + _SMOOTHING)
            inner_stop = max(inner_start, start + core[-1] + 1 - _SMOOTHING)
            before = loudness[max(earliest, inner_start - 2 * _LONGEST_RAMP) : inner_start][::-1].copy()
            after = loudness[inner_stop : min(stop, inner_stop + 2 * _LONGEST_RAMP)].copy()
            rise = min(_RAISED, held**_EDGE_SHARE)
            bouts[k, 0] = inner_start - _ramp_length(before, rise)
            bouts[k, 1] = inner_stop + _ramp_length(after, rise)
        earliest = bouts[k, 1] + 1


@kernel
def _ramp_length(outwards: Samples, rise: float) -> int:
    """Return how many of the epochs that lead away from a core are `rise` times as loud as those beyond."""
    beyond = _ranked(_present(outwards[_LONGEST_RAMP:]), 0.5)
    threshold = rise * beyond if beyond > 1 else rise
    length = 0
    total = 0.0
    best = 0.0
    for i in range(min(len(outwards), _LONGEST_RAMP)):
        if np.isfinite(outwards[i]):
            total += np.log(outwards[i] / threshold)
        if total > best:
            best = total
            length = i + 1
    return length


@kernel
def measure_spans(loudness: Samples, size: Samples, period_s: Samples, starts: Ints, stops: Ints) -> Floats:
    """Return four rows: each span's held loudness, steadiness and evolution, and the loudness after it."""
    measures = np.empty((4, len(starts)))
    for k in range(len(starts)):
        start = starts[k]
        stop = stops[k]
        following = _present(loudness[stop : stop + _AFTERMATH])
        measures[0, k] = _held(_present(loudness[start:stop]))
        measures[1, k] = _steadiness(loudness[start:stop], period_s[start:stop])
        measures[2, k] = _evolution(loudness[start:stop], size[start:stop])
        measures[3, k] = _ranked(following, 0.5) if 2 * len(following) >= _AFTERMATH else 1.0
    return measures


@kernel
def _steadiness(loudness: Samples, period_s: Samples) -> float:
    """Return about the share of the epochs that keep one rhythm. Twice a period counts as that period."""
    cosines = 0.0
    sines = 0.0
    count = 0
    for i in range(len(loudness)):
        if loudness[i] >= _RAISED:
            count += 1
            if np.isfinite(period_s[i]):
                angle = 2 * np.pi * np.log2(period_s[i])
                cosines += np.cos(angle)
                sines += np.sin(angle)
    return float(np.hypot(cosines, sines) / max(1, count))


@kernel
def _evolution(loudness: Samples, size: Samples) -> float:
    """Return how much the size or the pace changes between parts: 0 for not at all, 0.5 for twofold."""
    sizes = np.empty(_PARTS)
    paces = np.empty(_PARTS)
    for k in range(_PARTS):
        start = k * len(size) // _PARTS
        stop = (k + 1) * len(size) // _PARTS
        sizes[k] = _ranked(_present(size[start:stop]), 0.5)
        paces[k] = _ranked(_present(loudness[start:stop]), 0.5) / sizes[k]  # slope over size is a frequency
        if not np.isfinite(paces[k]):
            return 0.0
    return float(1 - min(sizes.min() / sizes.max(), paces.min() / paces.max()))


@kernel
def _held(loudness: Samples) -> float:
    """Return the loudness that is reached for six seconds in all, or for half of a briefer stretch."""
    return _ranked(loudness, max(0.5, 1 - _HELD / max(1, len(loudness))))


@kernel
def _ranked(values: Samples, share: float) -> float:
    """Return the value that this share of them lie under; NaN if there are none."""
    if not len(values):
        return np.nan
    return float(np.sort(values)[int(share * len(values) + 1e-6)])


@kernel
def _present(values: Samples) -> Samples:
    present: Samples = values[np.isfinite(values)]
    return present
