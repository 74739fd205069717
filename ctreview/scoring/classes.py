"""Where each classed interval lies in the recording, and why it got its class."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ctreview.core.arrays import Flags, Floats
from ctreview.core.intervals import Intervals, to_us
from ctreview.core.words import counted
from ctreview.scoring.kernels import HOLDS_A_SEIZURE, gaps_between
from ctreview.scoring.rules import Reference, Rules

if TYPE_CHECKING:
    import pandas as pd


class Classes:
    """The class of each detection and of each gap between detections, with its reason.

    `seizures` and `gaps` are in the recording's own time; the reasons are worked out on the cut axis.
    """

    def __init__(
        self,
        detections: Intervals,
        reference: Reference,
        rules: Rules,
        seizure_strengths: Floats,
        gap_strengths: Floats,
    ) -> None:
        self._reference, self._rules = reference, rules
        self._seizure_strengths, self._gap_strengths = seizure_strengths, gap_strengths
        self.is_tp = seizure_strengths > rules.rho_s
        self.is_tn = gap_strengths > rules.rho_ns
        self._cut_seizures, scored = reference.cut_detections(detections)
        self.seizures = Intervals.from_us(detections.onsets_us[scored], detections.offsets_us[scored])
        self.gaps = self._gaps_of(self.seizures, int(to_us(reference.uncut_duration_s or 0)))
        self._cut_gaps, kept = reference.cut(self.gaps)
        self.gaps = Intervals.from_us(self.gaps.onsets_us[kept], self.gaps.offsets_us[kept])

    def _gaps_of(self, seizures: Intervals, duration_us: int) -> Intervals:
        whole = self._rules.edges == "whole"
        return Intervals.from_us(*gaps_between(seizures.onsets_us, seizures.offsets_us, whole, duration_us))

    @cached_property
    def _expert_gaps(self) -> Intervals:
        return self._gaps_of(self._reference.seizures, self._reference.duration_us or 0)

    @property
    def edge_fn_count(self) -> int:
        return int(np.count_nonzero(self.is_edge_fn))

    @property
    def holds_missed(self) -> Flags:
        return self._gap_strengths == HOLDS_A_SEIZURE

    @cached_property
    def is_edge_fn(self) -> Flags:
        """Return which gaps are FN only because they lie outside the expert's first and last seizure."""
        expert, gaps = self._reference.seizures, self._cut_gaps
        if self._rules.edges == "whole" or not len(expert):
            return np.zeros(len(gaps), dtype=bool)
        outside = (gaps.offsets_us <= expert.offsets_us[0]) | (gaps.onsets_us >= expert.onsets_us[-1])
        before_or_after = (gaps.onsets_us < expert.onsets_us[0]) | (gaps.offsets_us > expert.offsets_us[-1])
        return outside & before_or_after & (self._gap_strengths == 0)

    @property
    def edge_missed_count(self) -> int:
        """Count the seizures before the first or after the last detection, which the paper overlooks."""
        expert, found = self._reference.seizures, self._cut_seizures
        if self._rules.edges == "whole" or not len(found):
            return 0
        outside = (expert.offsets_us <= found.onsets_us[0]) | (expert.onsets_us >= found.offsets_us[-1])
        return int(np.count_nonzero(outside))

    @cached_property
    def edge_remarks(self) -> list[str]:
        """Say what scoring the whole recording would change."""
        remarks = []
        if fn_count := self.edge_fn_count:
            remarks.append(
                f"{fn_count} FN hold no missed seizure: "
                "they lie before the first annotation or after the last."
            )
        if missed_count := self.edge_missed_count:
            missed = counted(missed_count, "seizure")
            remarks.append(f"No FN counts the {missed} missed before the first detection or after the last.")
        return remarks

    def seizure_class(self, position: int) -> str:
        return "TP" if self.is_tp[position] else "FP"

    def gap_class(self, position: int) -> str:
        return "TN" if self.is_tn[position] else "FN"

    def seizure_reason(self, position: int) -> str:
        strength, span = self._seizure_strengths[position], self._cut_seizures[position]
        if strength == np.inf:
            if _lies_within(span, self._reference.seizures):
                return "C1: lies within an expert seizure"
            return f"C2: holds {counted(_count_held(span, self._reference.seizures), 'whole expert seizure')}"
        if self.is_tp[position]:
            return f"C3: covers {strength:.0%} of an expert seizure"
        if strength > 0:
            return f"covers {strength:.0%} of an expert seizure, not more than rho_s"
        return "overlaps no expert seizure"

    def gap_reason(self, position: int) -> str:
        strength, span, expert = (
            self._gap_strengths[position],
            self._cut_gaps[position],
            self._reference.seizures,
        )
        if strength == HOLDS_A_SEIZURE:
            return f"holds {counted(_count_held(span, expert), 'missed seizure')}"
        if strength == np.inf:
            if _lies_within(span, self._expert_gaps):
                return "D1: lies within an expert non-seizure interval"
            return "D2: holds a whole expert non-seizure interval"
        if self.is_tn[position]:
            return f"D3: {strength:.0%} of it lies in an expert non-seizure interval"
        if strength > 0:
            return f"{strength:.0%} of it lies in an expert non-seizure interval, not more than rho_ns"
        if len(expert) and expert.onsets_s[0] <= span[0] and span[1] <= expert.offsets_s[-1]:
            return "lies within expert seizure time"
        return "outside the expert's span"

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            (*span, "seizure", self.seizure_class(i), self.seizure_reason(i))
            for i, span in enumerate(self.seizures)
        ]
        rows += [
            (*span, "non-seizure", self.gap_class(i), self.gap_reason(i)) for i, span in enumerate(self.gaps)
        ]
        return pd.DataFrame(sorted(rows), columns=["onset_s", "offset_s", "kind", "class", "reason"])


def _lies_within(span: tuple[float, float], others: Intervals) -> bool:
    onset_us, offset_us = to_us(span)
    first = others.overlapping(*span).start
    return bool(others.onsets_us[first] <= onset_us and offset_us <= others.offsets_us[first])


def _count_held(span: tuple[float, float], others: Intervals) -> int:
    onset_us, offset_us = to_us(span)
    return int(
        others.offsets_us.searchsorted(offset_us, side="right") - others.onsets_us.searchsorted(onset_us)
    )
