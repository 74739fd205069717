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
        self.signal = signal
        self.seizures = seizures  # the events of the detector's `event_type`
        self.artefacts = artefacts

    def note_open_edges(self, quiet_s: float) -> None:
        """Set `open_start` and `open_end` where less than `quiet_s` parts a seizure from that end."""
        if len(self.seizures):
            self.open_start = self.seizures[0][0] < quiet_s
            self.open_end = self.seizures[-1][1] > self.signal.duration_s - quiet_s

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

    @cached_property
    def cautions(self) -> list[str]:
        return self.cautions_about(self.seizures)

    def cautions_about(self, events: Intervals) -> list[str]:
        """Return what a user should know before trusting these events, which may be a review's."""
        if self.artefact_share <= ARTEFACT_LIMIT:
            return []
        return [
            f"Artefacts cover {self.artefact_share:.1%} of the recording. "
            f"The paper leaves out recordings with more than {ARTEFACT_LIMIT:.0%}."
        ]
