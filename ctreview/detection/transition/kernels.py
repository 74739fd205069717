"""The critical-transition detector's state machine, run on the block index.

Every test has the form "size > limit", where a size is a sample's magnitude or the jump into it.
A test of ">=" passes the float32 just below its threshold as the limit.
Where the thresholds follow the noise, each size is divided by the factor of its block.
"""

from typing import Any

import numpy as np

from ctreview.core.arrays import Ints, Samples
from ctreview.core.blocks import BLOCK, GROUP
from ctreview.core.jit import kernel

SEIZURE, ARTEFACT, ALMOST_ONSET, NO_EVENT = range(4)
_NONE = -1

Factors = Samples | None  # None is compiled apart, so fixed thresholds pay nothing for following


@kernel
def _size(samples: Samples, factors: Factors, of_jumps: bool, i: int) -> np.float32:
    if not np.isfinite(samples[i]):
        return np.float32(0)
    if not of_jumps:
        size = abs(samples[i])
    elif i == 0 or not np.isfinite(samples[i - 1]):
        return np.float32(0)
    else:
        size = abs(samples[i] - samples[i - 1])
    if factors is None:
        return size
    return size / factors[i // BLOCK]


@kernel
def _next_over(
    samples: Samples,
    factors: Factors,
    blocks: Samples,
    groups: Samples,
    of_jumps: bool,
    limit: float,
    start: int,
    stop: int,
) -> int:
    """Return the first position in `[start, stop)` whose size is over the limit, or else `stop`."""
    block = start // BLOCK
    while block * BLOCK < stop:
        if groups[block // GROUP] <= limit:
            block = (block // GROUP + 1) * GROUP
            continue
        if blocks[block] > limit:
            for i in range(max(start, block * BLOCK), min(stop, (block + 1) * BLOCK)):
                if _size(samples, factors, of_jumps, i) > limit:
                    return i
        block += 1
    return stop


@kernel
def _next_within(samples: Samples, factors: Factors, limit: float, start: int) -> int:
    """Return the first position from `start` whose magnitude is not over the limit, or else the end."""
    while start < len(samples) and _size(samples, factors, False, start) > limit:
        start += 1
    return start


@kernel
def _loud_from(
    samples: Samples, factors: Factors, blocks: Samples, of_jumps: bool, limit: float, start: int, stop: int
) -> int:
    """Return a late position in `[start, stop)` from which on some size in that range is over the limit."""
    # A whole block answers without touching the samples, which are not in the processor's cache.
    for block in range(stop // BLOCK - 1, (start + BLOCK - 1) // BLOCK - 1, -1):
        if blocks[block] > limit:
            return block * BLOCK
    for block in range((stop - 1) // BLOCK, start // BLOCK - 1, -1):
        if blocks[block] > limit:
            for i in range(min(stop, (block + 1) * BLOCK) - 1, max(start, block * BLOCK) - 1, -1):
                if _size(samples, factors, of_jumps, i) > limit:
                    return i
    return _NONE


@kernel
def _first_quiet(
    samples: Samples,
    factors: Factors,
    blocks: Samples,
    of_jumps: bool,
    limit: float,
    start: int,
    last: int,
    width: int,
    step: int,
) -> int:
    """Return the first `p` of `start, start + step, ... <= last` with no size over in `[p, p + width]`."""
    while start <= last:
        loud = _loud_from(
            samples, factors, blocks, of_jumps, limit, start, min(start + width + 1, len(samples))
        )
        if loud == _NONE:
            return start
        start = loud + 1 if step == 1 else start + ((loud - start) // step + 1) * step
    return _NONE


@kernel
def _artefact_end(
    samples: Samples,
    factors: Factors,
    jumps: Samples,
    under_alpha: float,
    under_xi: float,
    start: int,
    stop: int,
    width: int,
) -> int:
    """Return the artefact's end if it lies in `[start, stop)`, or else a later position to go on from."""
    while start < stop:
        quiet = _first_quiet(samples, factors, jumps, True, under_xi, start, stop - 1, width, 1)
        if quiet == _NONE:
            return stop
        start = _next_within(samples, factors, under_alpha, quiet)
        if start == quiet:
            break
    return start


@kernel
def _seizure_end(
    samples: Samples,
    factors: Factors,
    peaks: Samples,
    group_peaks: Samples,
    under_alpha: float,
    under_beta: float,
    start: int,
    stop: int,
    quiet_width: int,
) -> int:
    """Return the seizure's end if it lies in `[start, stop)`, or else a later position to go on from."""
    while start < stop:
        quiet = _first_quiet(samples, factors, peaks, False, under_alpha, start, stop - 1, quiet_width, 1)
        if quiet == _NONE:
            return stop
        high = _next_over(samples, factors, peaks, group_peaks, False, under_beta, quiet - 1, len(samples))
        start = _next_within(samples, factors, under_beta, high)  # the first fall from `quiet` on
        if start == quiet:
            break
    return start


@kernel
def find_transitions(
    samples: Samples,
    factors: Factors,
    origin: int,
    until: int,
    index: tuple[Samples, Samples, Samples, Samples],
    limits: tuple[Any, ...],
    counts: tuple[int, int, int, int],
    with_almost_onsets: bool,
    state: tuple[int, int, int],
    events: Ints,
) -> tuple[int, tuple[int, int, int]]:
    """Search up to the position `until`, in samples and an index that begin at the position `origin`.

    `state` is the kind and the start of an event whose end is still to find, and the position to go on
    from. Writes (kind, start, stop) columns into `events` while they fit. Returns how many there are, and
    the state for the next chunk.
    """
    peaks, group_peaks, jumps, group_jumps = index
    alpha, beta, under_alpha, under_beta, under_xi = limits
    window, lasting, quiet_width, step = counts
    kind, start, i = state[0], state[1] - origin, state[2] - origin
    n, stop, found = len(samples), until - origin, 0
    while True:
        if kind == SEIZURE:
            i = _seizure_end(
                samples, factors, peaks, group_peaks, under_alpha, under_beta, i, stop, quiet_width
            )
        elif kind == ARTEFACT:
            i = _artefact_end(samples, factors, jumps, under_alpha, under_xi, i, stop, window)
        if kind != NO_EVENT and (i < stop or kind == ALMOST_ONSET):
            if found < events.shape[1]:
                events[0, found], events[1, found], events[2, found] = kind, origin + start, origin + i
            found += 1
            kind = NO_EVENT
        if i < stop:
            i = _next_over(samples, factors, peaks, group_peaks, False, alpha, i, stop)
        if i >= stop:
            return found, (kind, origin + start, origin + i)
        if i > 0 and _size(samples, factors, False, i - 1) > alpha:
            i = _next_within(samples, factors, alpha, i)
            continue
        start, horizon = i, min(i + lasting + 1, n)
        jump = _next_over(samples, factors, jumps, group_jumps, True, under_xi, i, horizon)
        if jump < horizon and jump <= i + window:
            kind, i = ARTEFACT, i + 1
            continue
        last_window, quiet = i + (lasting - window) // step * step, i
        if i + lasting < n:
            quiet = _first_quiet(samples, factors, peaks, False, beta, i, last_window, window, step)
        if quiet == _NONE:
            kind, i = SEIZURE, last_window + 1
        elif with_almost_onsets:
            kind, i = ALMOST_ONSET, i + 1
        else:
            # The same quiet window fails every rise before it, unless that rise starts an artefact.
            i = max(i + 1, min(quiet, jump - window)) if step == 1 else i + 1
