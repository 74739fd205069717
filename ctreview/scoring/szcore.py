"""SzCORE scores (Dan et al. 2024), worked out by the timescoring package."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.scoring.rules import Reference

_EVENT_RATE_HZ = 10  # fixed inside timescoring
_SAMPLE_RATE_HZ = 1


@dataclass(frozen=True)
class SzcoreSettings:
    """SzCORE's tolerances, all off by default.

    timescoring's own (30, 60, 90 and 300 s) fuse absence seizures.
    """

    tolerance_before_s: float = 0
    tolerance_after_s: float = 0
    merge_under_s: float = 0  # events closer than this become one
    split_over_s: float | None = None  # longer events are cut into pieces of this length

    def __post_init__(self) -> None:
        for name, time_s in asdict(self).items():
            least_s = 1 if name == "split_over_s" else 0
            if time_s is not None and not least_s <= time_s < math.inf:
                raise InputError(f"SzCORE's {name} is {time_s}. Give a time of {least_s} s or more.")

    def describe(self) -> str:
        before_s, after_s = self.tolerance_before_s, self.tolerance_after_s
        parts = [
            f"tolerance {before_s:g} s before and {after_s:g} s after"
            if before_s or after_s
            else "no tolerance",
            f"events under {self.merge_under_s:g} s apart merged" if self.merge_under_s else "no merging",
            f"events over {self.split_over_s:g} s split" if self.split_over_s else "no splitting",
        ]
        return f"{', '.join(parts)}; events at {_EVENT_RATE_HZ} Hz, samples at {_SAMPLE_RATE_HZ} Hz"


@dataclass(frozen=True)
class Szcore:
    """The scores by events and by samples. A rate is None where its denominator is 0."""

    settings: str  # in words
    reference_events: int  # after merging and splitting
    tp: int
    fp: int
    sensitivity: float | None
    precision: float | None
    f1: float | None
    false_per_day: float
    sample_sensitivity: float | None
    sample_precision: float | None
    sample_f1: float | None

    def describe(self) -> str:
        sensitivity, precision, f1 = (
            "undefined" if rate is None else f"{rate:.3f}"
            for rate in (self.sensitivity, self.precision, self.f1)
        )
        return (
            f"sensitivity {sensitivity}, precision {precision}, F1 {f1}, "
            f"{self.false_per_day:.1f} false detections a day ({self.settings})"
        )


_ALL_OFF = SzcoreSettings()


def szcore(detections: Intervals, reference: Reference, settings: SzcoreSettings = _ALL_OFF) -> Szcore:
    """Score by events and by samples, after cutting out the reference's excluded spans."""
    from timescoring.annotations import Annotation
    from timescoring.scoring import EventScoring, SampleScoring

    if reference.duration_us is None:
        raise InputError("SzCORE needs the length of the recording. Pass duration_s.")
    count = max(_EVENT_RATE_HZ, math.ceil(reference.duration_us * _EVENT_RATE_HZ / US_PER_S))

    def annotation(seizures: Intervals) -> Any:
        spans_s = np.clip((seizures.onsets_s, seizures.offsets_s), 0, count / _EVENT_RATE_HZ).T.tolist()
        return Annotation(
            [(onset, offset) for onset, offset in spans_s if offset > onset], _EVENT_RATE_HZ, count
        )

    expert, found = annotation(reference.seizures), annotation(reference.cut_detections(detections)[0])
    rules = EventScoring.Parameters(
        toleranceStart=settings.tolerance_before_s,
        toleranceEnd=settings.tolerance_after_s,
        minDurationBetweenEvents=settings.merge_under_s,
        maxEventDuration=settings.split_over_s or math.inf,
    )
    events, samples = EventScoring(expert, found, rules), SampleScoring(expert, found, _SAMPLE_RATE_HZ)
    return Szcore(
        settings.describe(),
        events.refTrue,
        events.tp,
        events.fp,
        *_rates(events),
        events.fpRate,
        *_rates(samples),
    )


def _rates(scoring: Any) -> tuple[float | None, float | None, float | None]:
    def defined(rate: float) -> float | None:
        return None if math.isnan(rate) else float(rate)

    return defined(scoring.sensitivity), defined(scoring.precision), defined(scoring.f1)
