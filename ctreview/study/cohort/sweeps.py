"""What a cohort does to one recording: sweep it, and keep a small summary."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.detection.detectors import detect, sweep
from ctreview.detection.parameter_set import ParameterSet
from ctreview.formats.choices import AnnotationChoices
from ctreview.review.audit.scores import AGAINST_ITSELF
from ctreview.review.opening.outcomes import no_annotations, session_outcome
from ctreview.review.outcome import NOTHING_SCORED
from ctreview.scoring.curves import Curve
from ctreview.scoring.rules import Reference, Rules
from ctreview.sources.loader import load
from ctreview.study.cohort.jobs import Job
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
    annotation_choices: AnnotationChoices = field(default_factory=AnnotationChoices)

    @property
    def same_animal(self) -> bool | None:
        """A file's only review gives the annotations for any of its channels."""
        return self.reviewed or None

    def study(self, job: Job, warnings: list[str]) -> "SweepSummary":
        return _outcome(self, job, warnings)

    def outcome_to_json(self, outcome: "SweepSummary") -> dict[str, Any]:
        return asdict(outcome)

    def outcome_from_json(self, stored: dict[str, Any]) -> "SweepSummary":
        curves = [
            CurveSummary(**{**curve, "points": [Point(**point) for point in curve["points"]]})
            for curve in stored["curves"]
        ]
        example = stored["example"] and Example(**stored["example"])
        return SweepSummary(**{**stored, "curves": curves, "example": example})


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
class SweepSummary:
    """What a cohort keeps of one recording's sweep. Its size does not depend on the recording's."""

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


def _outcome(plan: Plan, job: Job, warnings: list[str]) -> SweepSummary:
    source, review = job.source, job.review
    if review is None and source.find_annotations() is None:  # spares the long reading
        raise no_annotations(source)
    loaded = load(source)
    if review is None and loaded.is_timeline_without_lists():
        raise no_annotations(source)
    signal = loaded.signal
    chosen = session_outcome(
        loaded, review, reviewed=plan.reviewed, event_type=plan.parameter_set.parameters.event_type
    )
    if not chosen.scored_s:
        raise InputError(NOTHING_SCORED)
    if chosen.is_detectors_own:
        warnings.append(AGAINST_ITSELF)
    reference = chosen.reference
    parameters = plan.parameter_set.for_signal(signal)
    swept = sweep(signal, parameters)
    curves = [Curve.of(swept, reference, replace(plan.rules, rho_s=rho, rho_ns=rho)) for rho in RHOS]
    return SweepSummary(
        signal.channel,
        signal.duration_s,
        reference.excluded.total_s,
        chosen.reference_name,
        len(reference.seizures),
        detect(signal, parameters).artefact_share,
        parameters.calibration,
        ", ".join(parameters.conditioning.steps),
        [_summary(curve) for curve in curves],
        residence_counts(reference.seizures).tolist(),
        _example(parameters.conditioning.apply(signal), reference),
        warnings,
    )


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
