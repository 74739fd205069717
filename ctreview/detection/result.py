"""What a detector found."""

from functools import cached_property

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal

ARTEFACT_LIMIT = 0.05  # the paper leaves out recordings with a larger share of artefact


class Detection:
    """The seizures, and what else the detector noticed in the signal it saw."""

    open_start = False  # the recording shows too little quiet before the first seizure to confirm its onset
    open_end = False  # likewise after the last

    def __init__(self, signal: Signal, seizures: Intervals, artefacts: Intervals) -> None:
        self.signal, self.seizures, self.artefacts = signal, seizures, artefacts

    @cached_property
    def almost_onsets_s(self) -> Floats:
        return np.empty(0)

    @cached_property
    def almost_offsets_s(self) -> Floats:
        return self.almost_offsets_between(0, self.signal.duration_s)

    def almost_offsets_between(self, start_s: float, stop_s: float) -> Floats:
        return np.empty(0)

    @cached_property
    def discharges(self) -> Intervals:
        """Events that came close to being seizures."""
        return Intervals()

    @property
    def artefact_share(self) -> float:
        return self.artefacts.total_s / self.signal.duration_s

    @property
    def cautions(self) -> list[str]:
        if self.artefact_share <= ARTEFACT_LIMIT:
            return []
        return [
            f"Artefacts cover {self.artefact_share:.1%} of the recording. "
            f"The paper leaves out recordings with more than {ARTEFACT_LIMIT:.0%}."
        ]
