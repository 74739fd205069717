"""Runs of positions, as starts and stops."""

import numpy as np

from ctreview.core.arrays import Flags, Ints


def run_edges(flags: Flags) -> Ints:
    """Return where each run of true flags starts and stops, in turn."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False))


def without_seams(edges: Ints) -> Ints:
    """Return the edges of several chunks in order, without those where a run only crosses into the next."""
    positions, counts = np.unique(edges, return_counts=True)
    return positions[counts == 1]


def joined_runs(starts: Ints, stops: Ints, apart: Flags) -> tuple[Ints, Ints]:
    """Join each run to the next, unless they are `apart`."""
    breaks = np.ones(len(starts) + 1, dtype=bool)
    breaks[1:-1] = apart
    return starts[breaks[:-1]], stops[breaks[1:]]
