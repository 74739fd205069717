"""The states of vigilance. A hypnogram is `Intervals` that have them as labels."""

import numpy as np

from ctreview.core.intervals import Intervals

WAKE = "wake"
NREM = "NREM"
REM = "REM"
STATES = (WAKE, NREM, REM)
SLEEP_STATES = (NREM, REM)

# Where a bout came from
LISTED = "listed"
PROPOSED = "proposed"
MANUAL = "manual"

STATE_COLUMNS = ("onset_s", "offset_s", "state", "source")  # of a hypnogram that ctreview writes


def time_in(hypnogram: Intervals, *states: str) -> Intervals:
    """Return the bouts that are in any of these states, without their labels."""
    return hypnogram.where(np.array([label in states for label in hypnogram.labels], dtype=bool))
