"""One set of detections, judged against one set of annotations."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals, as_intervals
from ctreview.scoring.classes import Classes
from ctreview.scoring.events import EventMetrics, event_metrics
from ctreview.scoring.kernels import classify
from ctreview.scoring.rates import distance_from_ideal, grade_of_dfi, share
from ctreview.scoring.rules import Reference, Rules

if TYPE_CHECKING:
    import pandas as pd


def score(
    detections: Intervals,
    expert: Intervals,
    duration_s: float | None = None,
    *,
    rho_s: float = 0,
    rho_ns: float = 0,
    h_u: float | None = 2,
    h_l: float = 0.25,
    edges: str = "paper",
    excluded: Intervals | None = None,
) -> "Score":
    """Class each detection as TP or FP, and each gap between them as TN or FN.

    Args:
        detections: The algorithm's seizures.
        expert: The annotated ones.
        duration_s: The recording's length, which `edges="whole"` and the false detections an hour need.
        rho_s: The share of an annotated seizure that a TP must exceed, unless one holds the other.
        rho_ns: Likewise for a TN, as a share of its own length.
        h_u: The result is misleading above this multiple of the annotated seizure time. None is off.
        h_l: And under this one. 0 is off.
        edges: "whole" also scores the stretches before the first and after the last seizure.
        excluded: Spans to cut out first, such as sleep and the signal's `gaps`.

    Example:
        >>> ct.score([(10, 16), (30, 36)], [(11, 16)])
        <Score: TP 1, FP 1, TN 0, FN 1, DFI 1.1180, misleading>
    """
    detections, expert = as_intervals("detections", detections), as_intervals("expert", expert)
    reference = Reference(
        expert, duration_s, None if excluded is None else as_intervals("excluded", excluded)
    )
    latest_s = max(each.onsets_s.max(initial=0) for each in (detections, expert))
    if duration_s is not None and latest_s >= duration_s:
        raise InputError(
            f"duration_s is {duration_s}, yet a seizure starts at {latest_s:g} s. Give both in seconds."
        )
    return Score(detections, reference, Rules(rho_s, rho_ns, h_u, h_l, edges))


def compile_scoring() -> Classes:
    """Compile the kernels, in a worker, so that the window's thread need not."""
    one = Intervals([0], [1])
    return score(one, one).detail


class Score:
    """How detections compare with a reference. Counts are made at once, and the rest on first use."""

    def __init__(self, detections: Intervals, reference: Reference, rules: Rules) -> None:
        whole, expert = rules.edges == "whole", reference.seizures
        if whole and reference.duration_us is None:
            raise InputError('edges="whole" needs the length of the recording. Pass duration_s.')
        self.reference, self.rules, self.uncut = reference, rules, detections
        self.seizures = reference.cut_detections(detections)[0]
        self.seizure_strengths, self.gap_strengths, self._total_us = classify(
            self.seizures.onsets_us,
            self.seizures.offsets_us,
            expert.onsets_us,
            expert.offsets_us,
            whole,
            reference.duration_us or 0,
        )
        self.tp = int(np.count_nonzero(self.seizure_strengths > rules.rho_s))
        self.tn = int(np.count_nonzero(self.gap_strengths > rules.rho_ns))
        self.fp, self.fn = len(self.seizures) - self.tp, len(self.gap_strengths) - self.tn
        self.tpr, self.fpr = share(self.tp, self.tp + self.fn), share(self.fp, self.fp + self.tn)
        self.dfi = distance_from_ideal(self.fpr, self.tpr)
        self.too_much = rules.h_u is not None and bool(self._total_us > rules.h_u * reference.total_us)
        self.misleading = self.too_much or bool(self._total_us < rules.h_l * reference.total_us)

    @property
    def positions(self) -> Ints:
        """Return the positions of the scored detections, afresh, since a sweep has many scores."""
        return self.reference.cut_detections(self.uncut)[1]

    @property
    def grade(self) -> str | None:
        """Return the paper's grade, or None where a grade would mislead."""
        return None if self.warning else grade_of_dfi(self.dfi)

    @cached_property
    def whole(self) -> "Score":
        """Return the score with the time before the first and after the last seizure included."""
        return Score(self.uncut, self.reference, replace(self.rules, edges="whole"))

    @property
    def ends_decide_grade(self) -> bool:
        """Return whether the grade is owed to the paper's rule for the two ends of the recording."""
        if self.reference.duration_us is None or not self.detail.edge_remarks:
            return False
        return self.whole.grade != self.grade

    @property
    def warning(self) -> str | None:
        """Say why the rates must not be taken at face value."""
        if not self.reference.total_us:
            return "There is no annotated seizure to score against."
        if not self.misleading:
            return None
        ratio = self._total_us / self.reference.total_us
        if self.too_much:
            return (
                f"The detections last {ratio:.1f} times as long as the annotated seizures, so the rates "
                "mislead. The thresholds may be inside the noise."
            )
        return (
            f"The detections last only {ratio:.0%} as long as the annotated seizures, so the rates "
            "mislead. The thresholds may be too high."
        )

    @property
    def ppv(self) -> float:
        return share(self.tp, len(self.seizures))

    @property
    def false_per_gap(self) -> float:
        """Return FP / (detections - 1), which the paper calls NPV."""
        return min(1.0, share(self.fp, len(self.seizures) - 1))

    @property
    def d_i(self) -> float | None:
        """Return the relative excess of the algorithm's seizure time."""
        expert_us = self.reference.total_us
        return (self._total_us - expert_us) / expert_us if expert_us else None

    @property
    def d_n(self) -> float | None:
        """Return the relative excess of the algorithm's number of seizures."""
        expert_count = len(self.reference.seizures)
        return (len(self.seizures) - expert_count) / expert_count if expert_count else None

    @cached_property
    def events(self) -> EventMetrics:
        return event_metrics(self.seizures, self.reference.seizures, self.reference.duration_us)

    @cached_property
    def detail(self) -> Classes:
        return Classes(self.uncut, self.reference, self.rules, self.seizure_strengths, self.gap_strengths)

    @cached_property
    def classes(self) -> "pd.DataFrame":
        """List the scored intervals in order, as `onset_s`, `offset_s`, `kind`, `class` and `reason`."""
        return self.detail.to_frame()

    @property
    def onset_errors_s(self) -> Floats:
        """Return each TP's onset less that of the first expert seizure that makes it TP."""
        return self._edge_errors_s[0]

    @property
    def offset_errors_s(self) -> Floats:
        """Return each TP's offset less that of the last expert seizure that makes it TP."""
        return self._edge_errors_s[1]

    @property
    def median_onset_error_s(self) -> float | None:
        """Return the median size of the onset errors, whatever their sign."""
        return float(np.median(np.abs(self.onset_errors_s))) if self.tp else None

    @cached_property
    def _edge_errors_s(self) -> tuple[Floats, Floats]:
        hits = self.seizure_strengths > self.rules.rho_s
        onsets, offsets = self.seizures.onsets_us[hits], self.seizures.offsets_us[hits]
        expert = self.reference.seizures

        def falls_short(k: np.ndarray) -> np.ndarray:
            length = expert.offsets_us[k] - expert.onsets_us[k]
            overlap = np.minimum(offsets, expert.offsets_us[k]) - np.maximum(onsets, expert.onsets_us[k])
            return (overlap < np.minimum(length, offsets - onsets)) & (overlap / length <= self.rules.rho_s)

        # Only the outermost two can fall short: any seizure between them lies within the detection.
        first = expert.offsets_us.searchsorted(onsets, side="right")
        last = expert.onsets_us.searchsorted(offsets) - 1
        first, last = first + falls_short(first), last - falls_short(last)
        return (onsets - expert.onsets_us[first]) / US_PER_S, (offsets - expert.offsets_us[last]) / US_PER_S

    def __repr__(self) -> str:
        counts = f"TP {self.tp}, FP {self.fp}, TN {self.tn}, FN {self.fn}"
        return f"<Score: {counts}, DFI {self.dfi:.4f}{', misleading' * self.misleading}>"
