"""The job that one worker does: read one recording, sweep it, and keep a small summary."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.detection.calibration import refuse_flat
from ctreview.detection.detectors import detect, sweep
from ctreview.formats.annotations import read_excluded, read_intervals
from ctreview.formats.choices import AnnotationChoices, SignalChoices
from ctreview.formats.pairing import annotations_for, exclusions_for
from ctreview.formats.recordings import read_signal
from ctreview.review.stored import StoredReview, find_review, read_review
from ctreview.scoring.curves import Curve, reference_for
from ctreview.scoring.rules import Reference, Rules
from ctreview.study.parameter_sets import ParameterSet
from ctreview.study.residence import residence_counts

RHOS = (0.0, 0.75)  # the paper's two: any overlap, and the clinical setting
EXAMPLE_SPAN_S = (-3, 9)  # around the onset
_EXAMPLE_BINS = 600


@dataclass(frozen=True)
class Plan:
    """What is done to every recording. Choices that are not given come from its review, if it has one."""

    parameter_set: ParameterSet
    rules: Rules = field(default_factory=Rules)
    reviewed: bool = False
    signal_flags: dict[str, Any] = field(default_factory=dict)
    annotation_flags: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Point:
    level: float
    detections: int
    tp: int
    tn: int
    dfi: float
    counts: bool  # whether it is on the curve


@dataclass(frozen=True)
class CurveSummary:
    points: list[Point]
    auc: float | None
    best: int | None
    warning: str | None


@dataclass(frozen=True)
class Example:
    """The signal around the onset of an annotated seizure of median length."""

    onset_s: float
    times_s: list[float]  # from the onset
    samples_mv: list[float]


@dataclass(frozen=True)
class Outcome:
    """Its size does not depend on the recording's."""

    channel: str | None
    duration_s: float
    excluded_s: float
    reference_name: str
    expert_seizures: int
    artefact_share: float
    scale: float | None
    conditioning: str
    curves: list[CurveSummary]  # one for each of RHOS
    residence_counts: list[list[int]]
    example: Example | None
    warnings: list[str]

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        curves = [
            CurveSummary(**{**curve, "points": [Point(**point) for point in curve["points"]]})
            for curve in stored["curves"]
        ]
        return cls(
            **{**stored, "curves": curves, "example": stored["example"] and Example(**stored["example"])}
        )


def study_member(path: Path, plan: Plan) -> Outcome | str:
    """The outcome, or else why there is none. Only plain data comes back from another process."""
    try:
        with collect_warnings() as warnings:
            return _outcome(path, plan, warnings)
    except InputError as error:
        return str(error)
    except MemoryError:
        return "There was not enough memory for it. Use fewer workers."
    except Exception as error:
        return f"It met a fault in ctreview or in a reader ({type(error).__name__}: {error})."


def reviewed_reference(review: StoredReview, signal: Signal, excluded: Intervals) -> Reference:
    review.warn_if_changed(signal)
    return reference_for(signal, review.certain, Intervals.union(excluded, review.excluded, review.unsure))


def _outcome(path: Path, plan: Plan, warnings: list[str]) -> Outcome:
    signal, reference, reference_name = _read(path, plan)
    parameters = plan.parameter_set.for_signal(signal)
    swept = sweep(signal, parameters)
    curves = [Curve.of(swept, reference, replace(plan.rules, rho_s=rho, rho_ns=rho)) for rho in RHOS]
    return Outcome(
        signal.channel,
        signal.duration_s,
        reference.excluded.total_s,
        reference_name,
        len(reference.seizures),
        detect(signal, parameters).artefact_share,
        getattr(parameters, "scale", None),
        ", ".join(parameters.conditioning.steps),
        [_summary(curve) for curve in curves],
        residence_counts(reference.seizures).tolist(),
        _example(parameters.conditioning.apply(signal), reference),
        warnings,
    )


def _read(path: Path, plan: Plan) -> tuple[Signal, Reference, str]:
    review_path = find_review(path)
    review = read_review(review_path) if review_path else None
    annotations = None if review and plan.reviewed else annotations_for(path)
    if not (annotations or (review and (plan.reviewed or len(review.expert)))):
        raise InputError("It has no annotations, inside it or beside it under the same name.")
    choices = replace(review.signal_choices if review else SignalChoices(), **plan.signal_flags)
    signal = read_signal(path, **asdict(choices))
    refuse_flat(signal)
    if review and plan.reviewed:
        return signal, reviewed_reference(review, signal, Intervals()), "reviewed"
    expert = review.expert if review else Intervals()
    if annotations:
        reading = replace(
            review.annotation_choices if review else AnnotationChoices(), **plan.annotation_flags
        )
        expert = read_intervals(annotations, **asdict(reading), signal=signal)
    excluded = review.excluded if review else Intervals()
    if exclusions := exclusions_for(path):
        excluded = Intervals.union(excluded, read_excluded(exclusions, signal))
    return signal, reference_for(signal, expert, excluded), "original"


def _summary(curve: Curve) -> CurveSummary:
    points = [
        Point(variant.level, len(score.seizures), score.tp, score.tn, score.dfi, i in curve.kept)
        for i, (variant, score) in enumerate(zip(curve.variants, curve.scores, strict=True))
    ]
    return CurveSummary(points, curve.auc, curve.best, curve.warning)


def _example(signal: Signal, reference: Reference) -> Example | None:
    if not len(reference.seizures):
        return None
    by_length = np.argsort(reference.seizures.durations_s, kind="stable")
    onset_s = reference.uncut[reference.positions[by_length[len(by_length) // 2]]][0]
    start_s = max(0, onset_s + EXAMPLE_SPAN_S[0])
    samples = signal.between(start_s, onset_s + EXAMPLE_SPAN_S[1])
    kept = np.arange(len(samples))
    if (width := len(samples) // _EXAMPLE_BINS) > 2:  # each bin's extremes, so that no spike is lost
        bins = samples[: len(samples) // width * width].reshape(-1, width)
        kept = np.unique(kept[: bins.size : width] + np.array((bins.argmin(axis=1), bins.argmax(axis=1))))
    times_s = (round(start_s * signal.rate_hz) + kept) / signal.rate_hz - onset_s
    return Example(onset_s, times_s.round(6).tolist(), [float(f"{value:.5g}") for value in samples[kept]])
