"""The critical-transition detector's state machine, run on the block index.

Every test has the form "size > limit", where a size is a sample's magnitude or the jump into it.
A test of ">=" passes the float32 just below its threshold as the limit.
"""

from typing import Any

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.envelope import BLOCK, GROUP
from ctreview.core.jit import kernel

SEIZURE, ARTEFACT, ALMOST_ONSET = range(3)
_NONE = -1


@kernel
def _size(samples: Samples, of_jumps: bool, i: int) -> np.float32:
    if not np.isfinite(samples[i]):
        return np.float32(0)
    if not of_jumps:
        return abs(samples[i])
    if i == 0 or not np.isfinite(samples[i - 1]):
        return np.float32(0)
    return abs(samples[i] - samples[i - 1])


@kernel
def _next_over(
    samples: Samples, blocks: Samples, groups: Samples, of_jumps: bool, limit: float, start: int, stop: int
) -> int:
    """The first position in `[start, stop)` whose size is over the limit, or else `stop`."""
    block = start // BLOCK
    while block * BLOCK < stop:
        if groups[block // GROUP] <= limit:
            block = (block // GROUP + 1) * GROUP
            continue
        if blocks[block] > limit:
            for i in range(max(start, block * BLOCK), min(stop, (block + 1) * BLOCK)):
                if _size(samples, of_jumps, i) > limit:
                    return i
        block += 1
    return stop


@kernel
def _next_within(samples: Samples, limit: float, start: int) -> int:
    """The first position from `start` whose magnitude is not over the limit, or else the end."""
    while start < len(samples) and _size(samples, False, start) > limit:
        start += 1
    return start


@kernel
def _loud_from(samples: Samples, blocks: Samples, of_jumps: bool, limit: float, start: int, stop: int) -> int:
    """A late position in `[start, stop)` from which on some size in that range is over the limit."""
    # A whole block answers without touching the samples, which are not in the processor's cache.
    for block in range(stop // BLOCK - 1, (start + BLOCK - 1) // BLOCK - 1, -1):
        if blocks[block] > limit:
            return block * BLOCK
    for block in range((stop - 1) // BLOCK, start // BLOCK - 1, -1):
        if blocks[block] > limit:
            for i in range(min(stop, (block + 1) * BLOCK) - 1, max(start, block * BLOCK) - 1, -1):
                if _size(samples, of_jumps, i) > limit:
                    return i
    return _NONE


@kernel
def _first_quiet(
    samples: Samples,
    blocks: Samples,
    of_jumps: bool,
    limit: float,
    start: int,
    last: int,
    width: int,
    step: int,
) -> int:
    """The first of `start, start + step, ... <= last` whose window `[p, p + width]` has no size over."""
    while start <= last:
        loud = _loud_from(samples, blocks, of_jumps, limit, start, min(start + width + 1, len(samples)))
        if loud == _NONE:
            return start
        start = loud + 1 if step == 1 else start + ((loud - start) // step + 1) * step
    return _NONE


@kernel
def _artefact_end(
    samples: Samples, jumps: Samples, under_alpha: float, under_xi: float, start: int, width: int
) -> int:
    while True:
        quiet = _first_quiet(samples, jumps, True, under_xi, start, len(samples) - 1, width, 1)
        if quiet == _NONE:
            return len(samples)
        start = _next_within(samples, under_alpha, quiet)
        if start == quiet:
            return start


@kernel
def _seizure_end(
    samples: Samples,
    peaks: Samples,
    group_peaks: Samples,
    under_alpha: float,
    under_beta: float,
    start: int,
    quiet_width: int,
) -> int:
    n = len(samples)
    while True:
        quiet = _first_quiet(samples, peaks, False, under_alpha, start, n - 1, quiet_width, 1)
        if quiet == _NONE:
            return n
        high = _next_over(samples, peaks, group_peaks, False, under_beta, quiet - 1, n)
        start = _next_within(samples, under_beta, high)  # the first fall from `quiet` on
        if start == quiet:
            return start


@kernel
def find_transitions(
    samples: Samples,
    index: tuple[Samples, Samples, Samples, Samples],
    limits: tuple[Any, ...],
    counts: tuple[int, int, int, int],
    with_almost_onsets: bool,
    events: Ints,
) -> int:
    """Write (kind, start, stop) columns into `events` while they fit; return how many there are."""
    peaks, group_peaks, jumps, group_jumps = index
    alpha, beta, under_alpha, under_beta, under_xi = limits
    window, lasting, quiet_width, step = counts
    n, found, i = len(samples), 0, 0
    while True:
        i = _next_over(samples, peaks, group_peaks, False, alpha, i, n)
        if i >= n:
            return found
        if i > 0 and _size(samples, False, i - 1) > alpha:
            i = _next_within(samples, alpha, i)
            continue
        horizon = min(i + lasting + 1, n)
        jump = _next_over(samples, jumps, group_jumps, True, under_xi, i, horizon)
        last_window = i + (lasting - window) // step * step
        if jump < horizon and jump <= i + window:
            kind, stop = ARTEFACT, _artefact_end(samples, jumps, under_alpha, under_xi, i + 1, window)
        else:
            quiet = i
            if i + lasting < n:
                quiet = _first_quiet(samples, peaks, False, beta, i, last_window, window, step)
            if quiet == _NONE:
                kind = SEIZURE
                stop = _seizure_end(
                    samples, peaks, group_peaks, under_alpha, under_beta, last_window + 1, quiet_width
                )
            elif with_almost_onsets:
                kind, stop = ALMOST_ONSET, i + 1
            else:
                # The same quiet window fails every rise before it, unless that rise starts an artefact.
                i = max(i + 1, min(quiet, jump - window)) if step == 1 else i + 1
                continue
        if found < events.shape[1]:
            events[0, found], events[1, found], events[2, found] = kind, i, stop
        found += 1
        i = stop
