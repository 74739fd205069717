"""Scores as the command line prints them."""

from dataclasses import asdict
from typing import Any

from ctreview.core.words import counted
from ctreview.detection.detectors import AnyParameters, parameters_to_json
from ctreview.detection.parameters import Parameters
from ctreview.scoring.curves import Curve
from ctreview.scoring.score import Score

_SCORE_KEYS = "tp fp tn fn tpr fpr dfi misleading grade warning d_i d_n median_onset_error_s"


def scores_as_json(parameters: AnyParameters, score: Score, curve: Curve) -> dict[str, Any]:
    return {
        **{key: getattr(score, key) for key in _SCORE_KEYS.split()},
        "auc": curve.auc,
        "alpha_star": curve.alpha_star,
        "auc_grade": curve.grade,
        "auc_warning": curve.warning,
        "events": asdict(score.events),
        "parameters": parameters_to_json(parameters),
        "rules": asdict(score.rules),
    }


def describe_scores(name: str, parameters: AnyParameters, score: Score, curve: Curve) -> str:
    events = score.events
    lines = [name, f"Parameters: {parameters.describe()}"]
    lines.append(f"TP {score.tp}, FP {score.fp}, TN {score.tn}, FN {score.fn}")
    lines += [f"  {remark} See --edges whole." for remark in score.detail.edge_remarks]
    verdict = score.grade or f"no grade. {score.warning}"
    lines.append(f"TPR {score.tpr:.3f}, FPR {score.fpr:.3f}, DFI {score.dfi:.4f}: {verdict}")
    if curve.auc is not None:
        best = "alpha* {:.4g} mV" if isinstance(parameters, Parameters) else "best sd {:g}"
        lines.append(f"AUC {curve.auc:.4f}: {curve.grade}; {best.format(curve.alpha_star)}")
    lines += [curve.warning] if curve.warning else []
    lines.append(
        f"Found {events.found} of {counted(events.expert_seizures, 'seizure')} with "
        f"{counted(events.detections, 'detection')}: "
        f"F1 {events.f1:.3f}, {events.false_per_hour or 0:.1f} false an hour"
    )
    if score.median_onset_error_s is not None:
        lines.append(f"Median absolute onset error {score.median_onset_error_s:.3f} s")
    return "\n".join(lines)
