"""Changes of the rig's clock for daylight saving, within a recording.

A reading is a time on that clock, in seconds after its reading at the start.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Flags, Floats


class ClockChange(NamedTuple):
    """A change of the clock. All but `ahead_s` are readings."""

    at_s: float
    ahead_s: float  # of the clock at the start, from then on
    unclear_from_s: float  # a reading between these two may be from before the change or after it
    unclear_until_s: float


def ahead_at(readings_s: ArrayLike, changes: Sequence[ClockChange]) -> Floats:
    """Return how far each reading is ahead of the time that has elapsed."""
    passed = np.searchsorted([change.at_s for change in changes], readings_s, side="right")
    return np.array([0.0, *(change.ahead_s for change in changes)])[passed]


def are_unclear(readings_s: ArrayLike, changes: Sequence[ClockChange]) -> Flags:
    """Return which readings may be from either side of a change."""
    readings_s = np.asarray(readings_s)
    unclear = np.zeros(readings_s.shape, dtype=bool)
    for change in changes:
        unclear |= (change.unclear_from_s <= readings_s) & (readings_s < change.unclear_until_s)
    return unclear
