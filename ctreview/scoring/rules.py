"""The settings of a score, and the annotations made ready to score against."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.core.errors import InputError, require_kind
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, Intervals, to_us
from ctreview.scoring.events import lie_mostly_in, overlaps_any

EDGE_MODES = ("paper", "whole")


@dataclass(frozen=True)
class Rules:
    rho_s: float = 0  # the share of an expert seizure that a detection must exceed
    rho_ns: float = 0  # the share of a gap that must lie in an expert gap
    h_u: float | None = 2  # misleading above this multiple of the expert's seizure time; None is off
    h_l: float = 0.25  # and under this one; 0 is off
    edges: str = "paper"

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name != "edges" and (name, value) != ("h_u", None):
                require_kind(name, value, Real, "a number")
        for name, rho in (("rho_s", self.rho_s), ("rho_ns", self.rho_ns)):
            if not 0 <= rho <= 1:
                raise InputError(f"{name} is {rho}. Give a share from 0 to 1.")
        upper = math.inf if self.h_u is None else self.h_u
        if not (0 <= self.h_l <= upper and upper > 0 and math.isfinite(self.h_l)):
            raise InputError(
                f"h_l is {self.h_l} and h_u is {self.h_u}. Give an h_u above 0, and an h_l from 0 to h_u."
            )
        if self.edges not in EDGE_MODES:
            raise InputError(f"edges is “{self.edges}”. Choose paper or whole.")


class Reference:
    """Annotations on a time axis from which the excluded spans have been cut.

    A detection that touches no annotation, and lies mostly in the time of `other_types`, is not scored.
    """

    def __init__(
        self,
        seizures: Intervals,
        duration_s: float | None = None,
        excluded: Intervals | None = None,
        other_types: Intervals = NO_INTERVALS,
    ) -> None:
        require_kind("duration_s", duration_s, Real | None, "the recording's length in seconds")
        if duration_s is not None and not 0 < duration_s <= MAX_TIME_S:
            raise InputError(f"duration_s is {duration_s}. Give the recording's length in seconds.")
        self.excluded = excluded or NO_INTERVALS
        self.other_types = other_types
        self.uncut = seizures
        self.seizures, self.positions = self.cut(seizures)
        self.total_us = int((self.seizures.offsets_us - self.seizures.onsets_us).sum())
        self.uncut_duration_s = duration_s
        self.duration_us = None if duration_s is None else int(self._moved(to_us([duration_s]))[0])

    def cut(self, intervals: Intervals) -> tuple[Intervals, Ints]:
        """Return the intervals on the cut axis, and the positions of those that are not left empty."""
        if not len(self.excluded):
            return intervals, np.arange(len(intervals))
        onsets_us, offsets_us = self._moved(intervals.onsets_us), self._moved(intervals.offsets_us)
        kept = np.flatnonzero(offsets_us > onsets_us)
        return Intervals.from_us(onsets_us[kept], offsets_us[kept]), kept

    def cut_detections(self, detections: Intervals) -> tuple[Intervals, Ints]:
        """Return the detections that are scored, on the cut axis, and their positions."""
        if not self.other_types:
            return self.cut(detections)
        is_own = overlaps_any(detections, self.uncut) | ~lie_mostly_in(detections, self.other_types)
        scored, positions = self.cut(detections.where(is_own))
        return scored, np.flatnonzero(is_own)[positions]

    def _moved(self, times_us: Ints) -> Ints:
        return times_us - self.excluded.time_before_us(times_us)
